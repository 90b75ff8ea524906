// The type of a `.wasm` file that is imported with esbuild's binary loader.

declare const bytes: Uint8Array<ArrayBuffer>;
export default bytes;
