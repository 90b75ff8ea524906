// Starts the interface and provides the features that need JavaScript: the worker and the clipboard.

import { WORKER_SOURCE } from "#build";
import initialise, { View } from "#ui";

/** @typedef {(name: "ui" | "engine") => Promise<BufferSource | Response>} Fetcher */

/**
 * The callbacks that differ between the web app, the single file and the element. `src/ui/client/host.rs` calls them.
 * @typedef {object} HostCallbacks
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
  // Streaming compilation requires this content type, which not every server sends.
  return WebAssembly.compileStreaming(new Response(source.body, { headers: { "Content-Type": "application/wasm" } }));
}

/** @param {Fetcher} fetcher */
async function load(fetcher) {
  const ui = fetcher("ui").then(compile).then((module) => initialise({ module_or_path: module }));
  const [engine] = await Promise.all([fetcher("engine").then(compile), ui]);
  // Only a worker with a blob URL can start from file:// or from a script of another origin. Keeping the blob and the
  // module also means that a restart needs no network and cannot load a different version.
  return { engine, worker: URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" })) };
}

/**
 * @param {Promise<Blob>} content
 * @returns {Promise<boolean>}
 */
async function copy(content) {
  const textPromise = content.then((blob) => blob.text());
  if (navigator.clipboard && typeof ClipboardItem === "function") {
    // Safari allows a clipboard write only during the click, but accepts a promise for the content.
    const plain = textPromise.then((text) => new Blob([text], { type: "text/plain" }));
    // `write` reports a failure to the caller, so avoid an unhandled rejection here.
    plain.catch(() => {});
    return navigator.clipboard.write([new ClipboardItem({ "text/plain": plain })]).then(() => true);
  }
  const text = await textPromise;
  if (navigator.clipboard) {
    return navigator.clipboard.writeText(text).then(() => true);
  }
  // A page served over plain HTTP has no Clipboard API, so use `execCommand`.
  const onCopy = (/** @type {ClipboardEvent} */ event) => {
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", onCopy);
  const copied = document.execCommand("copy");
  document.removeEventListener("copy", onCopy);
  return copied;
}

/**
 * Loads the WebAssembly modules. All views share them, so they are loaded only once.
 * @param {Fetcher} fetcher
 * @returns {Promise<(root: HTMLElement, callbacks: HostCallbacks) => View>} A function that shows the interface in an element.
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
  return (root, callbacks) => {
    root.replaceChildren();
    return new View(root, { loaded() {}, exported() {}, startWorker, copy, ...callbacks });
  };
}
