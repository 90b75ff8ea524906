// The served page: the interface, its service worker, and files that the system hands to the installed app.

import { ENGINE_WASM, SINGLE_TEMPLATE, UI_WASM } from "#build";
import { prepare } from "./host.js";
import { keepOffline, switchVersion } from "./offline.js";
import { fetched, startOrExplain } from "./support.js";

/** @typedef {{ setConsumer(consumer: (launch: { files: FileSystemFileHandle[] }) => void): void }} LaunchQueue */

const MODULES = { ui: UI_WASM, engine: ENGINE_WASM };

/**
 * @param {Blob} blob
 * @returns {Promise<string>}
 */
function base64(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(",")[1] ?? "");
    reader.onerror = reject;
    reader.readAsDataURL(blob);
  });
}

async function singleFile() {
  let page = await (await fetched(SINGLE_TEMPLATE)).text();
  for (const [name, path] of Object.entries(MODULES)) {
    page = page.replace(`@${name}@`, await base64(await (await fetched(path)).blob()));
  }
  return new Blob([page], { type: "text/html" });
}

const root = /** @type {HTMLElement} */ (document.getElementById("app"));

startOrExplain(root, async () => {
  const show = await prepare(async (name) => (await fetched(MODULES[name])).arrayBuffer());
  const view = show(root, { setting: (name) => (name === "mode" ? "page" : null), update: switchVersion, singleFile });
  // The app works without it, so a browser that refuses a service worker is no failure.
  keepOffline((news) => view.announce(news)).catch(() => {});
  /** @type {{ launchQueue?: LaunchQueue }} */ (window).launchQueue?.setConsumer(({ files }) => {
    Promise.all(files.map((handle) => handle.getFile())).then(
      (opened) => view.open(opened),
      () => view.complain("The system would not hand the file over. Drop it on this window instead."),
    );
  });
});
