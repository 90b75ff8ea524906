// The inside of `<hex-drop>`: its styles, the interface, its input and its events.

import { STYLES } from "#build";
import { fitListing } from "./element-fit.js";
import { sourceOf, textOf } from "./element-input.js";
import { followTheme } from "./element-theme.js";
import { prepare } from "./host.js";
import { fetched, messageOf } from "./support.js";

const styles = new CSSStyleSheet();
styles.replaceSync(STYLES);

/** @param {string} source */
async function download(source) {
  const url = new URL(source, document.baseURI);
  const last = url.protocol.startsWith("http") ? (url.pathname.split("/").pop() ?? "") : "";
  const name = last.replace(/(%[0-9a-f]{2})+/gi, (escaped) => new URLSearchParams(`n=${escaped}`).get("n") ?? "");
  return new File([await (await fetched(url)).blob()], name || "firmware");
}

/**
 * @param {HTMLElement} element
 * @returns {Promise<{ files: File[], complaint?: string }>}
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
    return { files: [], complaint: `Cannot load ${source}. ${messageOf(error)}` };
  }
}

/**
 * @param {HTMLElement} element
 * @param {HTMLElement} container
 * @param {import("./host.js").Fetcher} fetcher
 * @param {AbortSignal} signal Removes the interface again.
 */
export async function show(element, container, fetcher, signal) {
  const input = inputOf(element);
  const mount = await prepare(fetcher);
  const shadow = element.shadowRoot;
  if (signal.aborted || !shadow) return;
  if (!shadow.adoptedStyleSheets.includes(styles)) shadow.adoptedStyleSheets = [...shadow.adoptedStyleSheets, styles];
  followTheme(element, container, signal);
  fitListing(container, signal);
  // What a dropped file comes to is at the top, which in a tall element may be out of view.
  const showTop = (/** @type {DragEvent} */ event) => {
    if (event.dataTransfer?.files.length && container.getBoundingClientRect().top < 0) container.scrollIntoView();
  };
  container.addEventListener("drop", showTop, { signal });

  const emit = (/** @type {string} */ type, /** @type {unknown} */ detail) =>
    element.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));
  // A listener may remove the element, which must not happen in the middle of the interface's own call.
  const view = mount(container, {
    setting: (name) => (name === "mode" ? "element" : element.getAttribute(name)),
    loaded: (report) => queueMicrotask(() => emit("loaded", JSON.parse(report))),
    exported: async (name, format, file) => emit("exported", { name, format, bytes: new Uint8Array(await file.arrayBuffer()) }),
  });
  signal.addEventListener("abort", () => view.destroy());
  input.then(({ files, complaint }) => {
    if (signal.aborted) return;
    if (complaint) view.complain(complaint);
    else view.open(files);
  });
}
