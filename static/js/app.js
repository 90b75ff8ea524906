// The served page: the interface, its service worker, and what the system hands to the installed app.

import { ENGINE_WASM, UI_WASM } from "#build";
import { prepare } from "./host.js";
import { takeLaunches } from "./launch.js";
import { keepOffline, switchVersion } from "./offline.js";
import { fetched, startOrExplain } from "./support.js";

const MODULES = { ui: UI_WASM, engine: ENGINE_WASM };
/** Safari takes a preloaded file only for a request of just this kind. @type {RequestInit} */
const AS_PRELOADED = { mode: "no-cors", credentials: "include" };

const root = /** @type {HTMLElement} */ (document.getElementById("app"));

startOrExplain(root, async () => {
  const show = await prepare((name) => fetched(MODULES[name], AS_PRELOADED));
  const view = show(root, { setting: (name) => (name === "mode" ? "page" : null), update: switchVersion });
  keepOffline((news) => view.announce(news));
  takeLaunches(view);
});
