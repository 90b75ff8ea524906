// What a `<hex-drop>` that has not started prints of its file.

/** As in `crates/core/src/limits.rs`. */
const MOST_LINES = 2000;
/** Control characters that neither text nor paper tape has, or a run of bytes that are not UTF-8. */
// oxlint-disable-next-line no-control-regex
const BINARY = /[\x01-\x08]|\ufffd{8}/;

/**
 * The file's text, or why there is none.
 * @param {string} source
 */
export function printableText(source) {
  // Pages are laid out as soon as `beforeprint` returns, so only a blocking request is in time.
  const request = new XMLHttpRequest();
  try {
    request.open("GET", source, false);
    request.send();
  } catch {
    // Its status is then 0.
  }
  if (request.status !== 200) return `Cannot load ${source}.`;
  const lines = request.responseText.trimEnd().split(/\r\n?|\n/, MOST_LINES + 1);
  const text = lines.slice(0, MOST_LINES).join("\n");
  if (BINARY.test(text)) return `${source} is binary, and is not printed.`;
  return lines.length > MOST_LINES ? `${text}\nOnly the first 2,000 lines are printed.` : text;
}
