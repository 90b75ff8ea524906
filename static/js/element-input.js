// What a `<hex-drop>` is to open, as its markup says.

/**
 * The address of its file: `src`, or else that of a link which is all the element holds.
 * @param {HTMLElement} element
 */
export function sourceOf(element) {
  const link = element.querySelector("a[href]");
  const isAlone = link?.textContent?.trim() === element.textContent?.trim();
  return element.getAttribute("src") || (link && isAlone ? link.getAttribute("href") : null);
}

/**
 * Its records, without the blank lines and the indentation of the markup around them.
 * Docs generators may put a button in a `<pre>`, whose label is left out.
 * @param {HTMLElement} element
 */
export function textOf(element) {
  const range = new Range();
  range.selectNodeContents(element);
  const contents = range.cloneContents();
  for (const button of contents.querySelectorAll("button")) button.remove();
  for (const block of contents.querySelectorAll("pre")) block.replaceWith(`\n${block.textContent}\n`);
  const lines = (contents.textContent ?? "").replace(/^\s*\n/, "").trimEnd().split("\n");
  const indent = lines.reduce((least, line) => (line.trim() ? Math.min(least, line.search(/\S/)) : least), Infinity);
  return lines.map((line) => line.slice(indent)).join("\n");
}
