// The entry point of the web app. It starts the interface, registers the service worker and handles launches of the
// installed app.

import { ENGINE_WASM, FULL_ENGINE_WASM, SINGLE_FILE_SHELL, UI_WASM } from "#build";
import { prepare } from "./host.js";
import { handleLaunches } from "./launch.js";
import { enableOffline, switchVersion } from "./offline.js";
import { store } from "./store.js";
import { fetchOrThrow, startOrShowError } from "./support.js";
import { technicianFileFrom, toBase64 } from "./technician.js";

const MODULES = { ui: UI_WASM, engine: ENGINE_WASM, fullEngine: FULL_ENGINE_WASM };
/** Safari uses a preloaded file only if the request has exactly these options. @type {RequestInit} */
const PRELOAD_OPTIONS = { mode: "no-cors", credentials: "include" };

const root = /** @type {HTMLElement} */ (document.getElementById("app"));

/** The offline cache has all these parts, so a technician's file can be made without the server. */
async function singleFileParts() {
  const base64 = async (/** @type {string} */ url) => toBase64(await (await fetchOrThrow(url)).blob());
  const shell = await (await fetchOrThrow(SINGLE_FILE_SHELL)).text();
  return { shell, ui: await base64(UI_WASM), engine: await base64(FULL_ENGINE_WASM) };
}

startOrShowError(root, async () => {
  const show = await prepare((name) => fetchOrThrow(MODULES[name], PRELOAD_OPTIONS));
  const view = show(root, {
    setting: (name) => (name === "mode" ? "page" : null),
    update: switchVersion,
    store,
    technicianFile: technicianFileFrom(singleFileParts),
  });
  enableOffline((status) => view.announce(status));
  handleLaunches(view);
});
