// The served page: the interface, its service worker, and files that the system hands to the installed app.

import { ENGINE_WASM, UI_WASM } from "#build";
import { prepare } from "./host.js";
import { keepOffline, switchVersion } from "./offline.js";
import { fetched, startOrExplain } from "./support.js";

/** @typedef {{ setConsumer(consumer: (launch: { files: FileSystemFileHandle[] }) => void): void }} LaunchQueue */

const MODULES = { ui: UI_WASM, engine: ENGINE_WASM };

const root = /** @type {HTMLElement} */ (document.getElementById("app"));

startOrExplain(root, async () => {
  const show = await prepare(async (name) => (await fetched(MODULES[name])).arrayBuffer());
  const view = show(root, { setting: (name) => (name === "mode" ? "page" : null), update: switchVersion });
  // The app works without it, so a browser that refuses a service worker is no failure.
  keepOffline((news) => view.announce(news)).catch(() => {});
  /** @type {{ launchQueue?: LaunchQueue }} */ (window).launchQueue?.setConsumer(({ files }) => {
    Promise.all(files.map((handle) => handle.getFile())).then(
      (opened) => view.open(opened),
      () => view.complain("The system would not hand the file over. Drop it on this window instead."),
    );
  });
});
