// Where `hexdrop.js` gets the rest of itself: from the `assets/` folder beside it.
// The npm package has `modules-inlined.js` in its place.

import { API_SCRIPT, API_WASM, ELEMENT_SCRIPT, ENGINE_WASM, UI_WASM } from "#build";
import { fetched } from "./support.js";

const PATHS = { api: API_WASM, ui: UI_WASM, engine: ENGINE_WASM };

/**
 * @param {keyof typeof PATHS} name
 * @returns {Promise<BufferSource>}
 */
export async function moduleBytes(name) {
  const url = new URL(PATHS[name], import.meta.url);
  // In a variable, the name is left alone by bundlers that build for browsers.
  const fileSystem = "node:fs/promises";
  return url.protocol === "file:" ? (await import(fileSystem)).readFile(url) : (await fetched(url)).arrayBuffer();
}

/** @returns {Promise<typeof import("./element-view.js")>} */
export const importView = () => import(new URL(ELEMENT_SCRIPT, import.meta.url).href);

/** @returns {Promise<typeof import("./api-bindings.js")>} */
export const importApi = () => import(new URL(API_SCRIPT, import.meta.url).href);
