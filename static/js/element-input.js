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
 * Docs generators put captions and buttons beside a `<pre>`, so where there is one, only that counts.
 * @param {HTMLElement} element
 */
export function textOf(element) {
  const blocks = [...element.querySelectorAll("pre")].map((block) => block.querySelector("code") ?? block);
  const text = (blocks.length ? blocks : [element]).map((block) => block.textContent).join("\n");
  const lines = text.replace(/^\s*\n/, "").trimEnd().split("\n");
  const indent = lines.reduce((least, line) => (line.trim() ? Math.min(least, line.search(/\S/)) : least), Infinity);
  return lines.map((line) => line.slice(indent)).join("\n");
}
