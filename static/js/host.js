// Starts the interface, and gives it what only JavaScript can: a worker, and the clipboard.

import { WORKER_SOURCE } from "#build";
import initialise, { View } from "#ui";

/** @typedef {(name: "ui" | "engine") => Promise<BufferSource | Response>} Fetcher */

/**
 * What differs between the page, the single file and the element. `src/ui/client/host.rs` is the other end.
 * @typedef {object} Place
 * @property {(name: string) => string | null} setting
 * @property {(report: string) => void} [loaded]
 * @property {(name: string, format: string, file: Blob) => void} [exported]
 * @property {() => void} [update]
 */

/** @type {Promise<{ engine: WebAssembly.Module, worker: string }> | undefined} */
let shared;

/** @param {BufferSource | Response} source */
function compile(source) {
  if (!(source instanceof Response)) return WebAssembly.compile(source);
  // Compiling while it arrives demands this type, which not every server gives.
  return WebAssembly.compileStreaming(new Response(source.body, { headers: { "Content-Type": "application/wasm" } }));
}

/** @param {Fetcher} fetcher */
async function load(fetcher) {
  const ui = fetcher("ui").then(compile).then((module) => initialise({ module_or_path: module }));
  const [engine] = await Promise.all([fetcher("engine").then(compile), ui]);
  // A blob is the only kind of worker that starts from file:// and from a script of another origin.
  // Holding it and the module also means that a restart needs no network and cannot get another version.
  return { engine, worker: URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" })) };
}

/**
 * @param {Promise<Blob>} content
 * @returns {Promise<boolean>}
 */
async function copy(content) {
  const promised = content.then((blob) => blob.text());
  if (navigator.clipboard && typeof ClipboardItem === "function") {
    // Safari takes a write only during the click, but lets its content come later.
    const plain = promised.then((text) => new Blob([text], { type: "text/plain" }));
    // The caller hears of a failure from `write`.
    plain.catch(() => {});
    return navigator.clipboard.write([new ClipboardItem({ "text/plain": plain })]).then(() => true);
  }
  const text = await promised;
  if (navigator.clipboard) {
    return navigator.clipboard.writeText(text).then(() => true);
  }
  // A page from a plain http server has only the old way.
  const put = (/** @type {ClipboardEvent} */ event) => {
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", put);
  const copied = document.execCommand("copy");
  document.removeEventListener("copy", put);
  return copied;
}

/**
 * Loads the modules, once however many views there are.
 * @param {Fetcher} fetcher
 * @returns {Promise<(root: HTMLElement, place: Place) => View>} Shows the interface in an element.
 */
export async function prepare(fetcher) {
  shared ??= load(fetcher);
  const { engine, worker } = await shared.catch((error) => {
    shared = undefined;
    throw error;
  });
  const startWorker = () => {
    const started = new Worker(worker);
    started.postMessage(engine);
    return started;
  };
  return (root, place) => {
    root.replaceChildren();
    return new View(root, { loaded() {}, exported() {}, startWorker, copy, ...place });
  };
}
