// The running part of `<hex-drop>`: its styles, interface, input and events.

import { STYLES } from "#build";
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
  const response = await fetchOrThrow(url, {}, explainFailure(url));
  return new File([await response.blob()], name || "firmware");
}

/**
 * Returns the likely cause if a request gets no response. The browser does not tell the page the actual cause.
 * @param {URL} url
 */
function explainFailure(url) {
  if (url.protocol === "file:") return "A page cannot read files from the disk. Serve the site over HTTP.";
  if (!navigator.onLine) return "This computer is offline.";
  if (url.origin === location.origin) return "The server did not answer, or the page's Content-Security-Policy forbids the request.";
  return `${url.host} is another site. It must be reachable and send an Access-Control-Allow-Origin header (CORS), and this page's Content-Security-Policy must allow it.`;
}

/**
 * @param {HTMLElement} element
 * @returns {Promise<{ files: File[], errorMessage?: string }>}
 */
async function inputOf(element) {
  const source = element.getAttribute("job") || sourceOf(element);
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
 * Fetches an input that a job names by its path. Each part of the path is escaped, so it cannot name another server.
 * @param {string} jobUrl
 * @param {string} path
 */
async function downloadInput(jobUrl, path) {
  try {
    const escaped = path.split("/").map(encodeURIComponent).join("/");
    return await download(new URL(`./${escaped}`, new URL(jobUrl, document.baseURI)).href);
  } catch (error) {
    throw new Error(`Cannot load ${path}. ${messageOf(error)}`, { cause: error });
  }
}

/**
 * @param {HTMLElement} element
 * @param {HTMLElement} container
 * @param {import("./host.js").Fetcher} fetcher
 * @param {AbortSignal} signal Aborting it removes the interface.
 */
export async function show(element, container, fetcher, signal) {
  const jobUrl = element.getAttribute("job") ?? "";
  const [{ files, errorMessage }, mount] = await Promise.all([inputOf(element), prepare(fetcher)]);
  const shadow = element.shadowRoot;
  if (signal.aborted || !shadow) return;
  if (!shadow.adoptedStyleSheets.includes(styles)) shadow.adoptedStyleSheets = [...shadow.adoptedStyleSheets, styles];
  followTheme(element, container, signal);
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
    includedInput: async (_input, path) => (path ? downloadInput(jobUrl, path) : undefined),
    loaded: (report) => queueMicrotask(() => emit("loaded", JSON.parse(report))),
    exported: async (name, format, file) => emit("exported", { name, format, bytes: new Uint8Array(await file.arrayBuffer()) }),
  });
  signal.addEventListener("abort", () => view.destroy());
  if (errorMessage) view.complain(errorMessage);
  else if (jobUrl && files[0]) view.openJob(files[0]);
  else view.open(files);
}
