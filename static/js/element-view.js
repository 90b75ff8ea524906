// The inside of `<hex-drop>`: its styles, the interface, its input and its events.

import { ENGINE_WASM, STYLES, UI_WASM } from "#build";
import { prepare } from "./host.js";
import { fetched, messageOf } from "./support.js";

const MODULES = { ui: UI_WASM, engine: ENGINE_WASM };

const styles = new CSSStyleSheet();
styles.replaceSync(STYLES);

/**
 * The element's text without the blank lines and the indentation of the markup around it.
 * @param {HTMLElement} element
 */
function ownText(element) {
  const lines = (element.textContent ?? "").replace(/^\s*\n/, "").trimEnd().split("\n");
  const indent = lines.reduce((least, line) => (line.trim() ? Math.min(least, line.search(/\S/)) : least), Infinity);
  return lines.map((line) => line.slice(indent)).join("\n");
}

/** @param {string} source */
async function download(source) {
  const url = new URL(source, document.baseURI);
  const last = url.protocol.startsWith("http") ? (url.pathname.split("/").pop() ?? "") : "";
  const name = last.replace(/(%[0-9a-f]{2})+/gi, (escaped) => new URLSearchParams(`n=${escaped}`).get("n") ?? "");
  return new File([await (await fetched(url)).blob()], name || "firmware");
}

/**
 * @param {HTMLElement} element
 * @param {HTMLElement} container
 * @param {AbortSignal} signal Removes the interface again.
 */
export async function show(element, container, signal) {
  const mount = await prepare(async (name) => (await fetched(new URL(`../${MODULES[name]}`, import.meta.url))).arrayBuffer());
  const shadow = element.shadowRoot;
  if (signal.aborted || !shadow) return;
  if (!shadow.adoptedStyleSheets.includes(styles)) shadow.adoptedStyleSheets = [...shadow.adoptedStyleSheets, styles];

  const emit = (/** @type {string} */ type, /** @type {unknown} */ detail) =>
    element.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));
  // A listener may remove the element, which must not happen in the middle of the interface's own call.
  const view = mount(container, {
    setting: (name) => (name === "mode" ? "element" : element.getAttribute(name)),
    loaded: (report) => queueMicrotask(() => emit("loaded", JSON.parse(report))),
    exported: async (name, format, file) => emit("exported", { name, format, bytes: new Uint8Array(await file.arrayBuffer()) }),
  });
  signal.addEventListener("abort", () => view.destroy());

  const [source, text] = [element.getAttribute("src"), ownText(element)];
  try {
    const files = source ? [await download(source)] : text ? [new File([text], "records.txt")] : [];
    if (!signal.aborted) view.open(files);
  } catch (error) {
    if (!signal.aborted) view.complain(`Cannot load ${source}. ${messageOf(error)}`);
  }
}
