// The running part of `<hex-drop>`: its styles, interface, input and events.

import { STYLES } from "#build";
import { fitListing } from "./element-fit.js";
import { sourceOf, textOf } from "./element-input.js";
import { followTheme } from "./element-theme.js";
import { prepare } from "./host.js";
import { fetchOrThrow, messageOf } from "./support.js";

const styles = new CSSStyleSheet();
styles.replaceSync(STYLES);

/** @param {string} source */
async function download(source) {
  const url = new URL(source, document.baseURI);
  const last = url.protocol.startsWith("http") ? (url.pathname.split("/").pop() ?? "") : "";
  const name = last.replace(/(%[0-9a-f]{2})+/gi, (escaped) => new URLSearchParams(`n=${escaped}`).get("n") ?? "");
  return new File([await (await fetchOrThrow(url)).blob()], name || "firmware");
}

/**
 * @param {HTMLElement} element
 * @returns {Promise<{ files: File[], errorMessage?: string }>}
 */
async function inputOf(element) {
  const source = sourceOf(element);
  if (!source) {
    const text = textOf(element);
    return { files: text ? [new File([text], "records.txt")] : [] };
  }
  try {
    return { files: [await download(source)] };
  } catch (error) {
    return { files: [], errorMessage: `Cannot load ${source}. ${messageOf(error)}` };
  }
}

/**
 * @param {HTMLElement} element
 * @param {HTMLElement} container
 * @param {import("./host.js").Fetcher} fetcher
 * @param {AbortSignal} signal Aborting it removes the interface.
 */
export async function show(element, container, fetcher, signal) {
  const input = inputOf(element);
  const mount = await prepare(fetcher);
  const shadow = element.shadowRoot;
  if (signal.aborted || !shadow) return;
  if (!shadow.adoptedStyleSheets.includes(styles)) shadow.adoptedStyleSheets = [...shadow.adoptedStyleSheets, styles];
  followTheme(element, container, signal);
  fitListing(container, signal);
  // The result of a drop appears at the top, which may be scrolled out of view in a tall element.
  const scrollToTop = (/** @type {DragEvent} */ event) => {
    if (event.dataTransfer?.files.length && container.getBoundingClientRect().top < 0) container.scrollIntoView();
  };
  container.addEventListener("drop", scrollToTop, { signal });

  const emit = (/** @type {string} */ type, /** @type {unknown} */ detail) =>
    element.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));
  // Events are dispatched asynchronously, because a listener may remove the element, and that must not happen during a
  // call from the interface.
  const view = mount(container, {
    setting: (name) => (name === "mode" ? "element" : element.getAttribute(name)),
    loaded: (report) => queueMicrotask(() => emit("loaded", JSON.parse(report))),
    exported: async (name, format, file) => emit("exported", { name, format, bytes: new Uint8Array(await file.arrayBuffer()) }),
  });
  signal.addEventListener("abort", () => view.destroy());
  input.then(({ files, errorMessage }) => {
    if (signal.aborted) return;
    if (errorMessage) view.complain(errorMessage);
    else view.open(files);
  });
}
