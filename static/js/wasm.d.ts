// What esbuild's binary loader makes of a `.wasm` file.

declare const bytes: Uint8Array<ArrayBuffer>;
export default bytes;
