// Reads the input of a `<hex-drop>` from its markup.

/**
 * Returns the URL of the element's file: `src`, or the target of a link that is the element's only content.
 * @param {HTMLElement} element
 */
export function sourceOf(element) {
  const link = element.querySelector("a[href]");
  const isOnlyContent = link?.textContent?.trim() === element.textContent?.trim();
  return element.getAttribute("src") || (link && isOnlyContent ? link.getAttribute("href") : null);
}

/**
 * Returns the element's text, without the surrounding blank lines and the indentation of the markup. Documentation
 * generators may add a button to a `<pre>`, so button labels are removed.
 * @param {HTMLElement} element
 */
export function textOf(element) {
  const range = new Range();
  range.selectNodeContents(element);
  const contents = range.cloneContents();
  for (const button of contents.querySelectorAll("button")) button.remove();
  for (const block of contents.querySelectorAll("pre")) block.replaceWith(`\n${block.textContent}\n`);
  const lines = (contents.textContent ?? "").replace(/^\s*\n/, "").trimEnd().split("\n");
  const indent = lines.reduce((minimum, line) => (line.trim() ? Math.min(minimum, line.search(/\S/)) : minimum), Infinity);
  return lines.map((line) => line.slice(indent)).join("\n");
}
