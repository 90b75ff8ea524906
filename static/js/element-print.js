// Provides the text to print for a `<hex-drop>` that has not started yet.

/** Must match the limit in `crates/core/src/limits.rs`. */
const MAX_LINES = 2000;
/** Matches control characters that occur in neither text nor paper tape, or a run of bytes that are not UTF-8. */
// oxlint-disable-next-line no-control-regex
const BINARY = /[\x01-\x08]|\ufffd{8}/;

/**
 * Returns the file's text, or a message that explains why it cannot be printed.
 * @param {string} source
 */
export function printableText(source) {
  // Pages are laid out as soon as `beforeprint` returns, so the request must be synchronous.
  const request = new XMLHttpRequest();
  try {
    request.open("GET", source, false);
    request.send();
  } catch {
    // The status is 0 after a failure, which is handled below.
  }
  if (request.status !== 200) return `Cannot load ${source}.`;
  const lines = request.responseText.trimEnd().split(/\r\n?|\n/, MAX_LINES + 1);
  const text = lines.slice(0, MAX_LINES).join("\n");
  if (BINARY.test(text)) return `${source} is binary, and is not printed.`;
  return lines.length > MAX_LINES ? `${text}\nOnly the first 2,000 lines are printed.` : text;
}
