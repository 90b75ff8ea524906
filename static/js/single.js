// The entry point of the single-file build, whose modules are embedded in the page as base64. The same file shows
// the manual if the fragment asks for it.

import { prepare } from "./host.js";
import { startManual } from "./manual.js";
import { startOrShowError } from "./support.js";

/** @param {string} name */
async function embedded(name) {
  const text = atob(document.getElementById(`${name}-wasm`)?.textContent ?? "");
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

function showApp() {
  const root = /** @type {HTMLElement} */ (document.getElementById("app"));
  startOrShowError(root, async () => (await prepare(embedded))(root, { setting: (name) => (name === "mode" ? "single" : null) }));
}

function showManual() {
  const { content } = /** @type {HTMLTemplateElement} */ (document.getElementById("manual"));
  // The manual brings its own styles.
  document.head.querySelector("style")?.remove();
  document.body.replaceChildren(content);
  startManual();
}

if (location.hash.startsWith("#manual/")) showManual();
else showApp();
