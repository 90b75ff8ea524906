// The entry point of the web app. It starts the interface, registers the service worker and handles launches of the
// installed app.

import { ENGINE_WASM, UI_WASM } from "#build";
import { prepare } from "./host.js";
import { handleLaunches } from "./launch.js";
import { enableOffline, switchVersion } from "./offline.js";
import { fetchOrThrow, startOrShowError } from "./support.js";

const MODULES = { ui: UI_WASM, engine: ENGINE_WASM };
/** Safari uses a preloaded file only if the request has exactly these options. @type {RequestInit} */
const PRELOAD_OPTIONS = { mode: "no-cors", credentials: "include" };

const root = /** @type {HTMLElement} */ (document.getElementById("app"));

startOrShowError(root, async () => {
  const show = await prepare((name) => fetchOrThrow(MODULES[name], PRELOAD_OPTIONS));
  const view = show(root, { setting: (name) => (name === "mode" ? "page" : null), update: switchVersion });
  enableOffline((status) => view.announce(status));
  handleLaunches(view);
});
