// Where `import "hexdrop"` gets the rest of itself: from scripts, which hold the WebAssembly as base64.
// Bundlers agree on how to follow an import, and on no other way to refer to a file.

const IMPORTS = {
  api: () => import("#wasm/api"),
  ui: () => import("#wasm/ui"),
  engine: () => import("#wasm/worker"),
};

/** @type {typeof import("./modules-fetched.js").moduleBytes} */
export const moduleBytes = async (name) => (await IMPORTS[name]()).default;

export const importView = () => import("./element-view.js");

export const importApi = () => import("./api-bindings.js");
