// Runs `convert` in Chromium.

import { dirname, join } from "node:path";
import { serve } from "../tests/support/server.js";
import { DIST, ROOT, file, launch } from "../tests/support/tools.js";

/** Opens a page that runs the library and exposes the size of its WebAssembly memory. */
export async function libraryPage() {
  const home = dirname(file("index.html", "<!DOCTYPE html><title>Benchmark</title>"));
  const server = await serve({ "/dist/": DIST, "/peers/": join(ROOT, "node_modules"), "/files/": dirname(home), "/": home });
  const browser = await launch();
  const page = await browser.newPage();
  await page.goto(server.origin);
  await page.evaluate(() => {
    const instantiate = WebAssembly.instantiate;
    /** @type {any} */ (WebAssembly).instantiate = async (/** @type {any} */ bytes, /** @type {any} */ imports) => {
      const result = await instantiate(bytes, imports);
      Object.assign(window, { memory: /** @type {any} */ (result).instance.exports.memory });
      return result;
    };
  });
  /** @param {string} path A file in the scratch folder. */
  const urlOf = (path) => `/files${path.slice(dirname(home).length)}`;

  /**
   * Converts a file `runs` times, and returns the times, the memory size and the SHA-256 of the last output.
   * @param {string} path
   * @param {import("../static/js/api.js").ConvertSettings} settings
   * @param {number} runs
   */
  const convert = (path, settings, runs) =>
    page.evaluate(
      async ([url, settings, runs]) => {
        const script = "/dist/hexdrop.js";
        /** @type {typeof import("../static/js/api.js")} */
        const { convert } = await import(script);
        const input = new Uint8Array(await (await fetch(url)).arrayBuffer());
        const times = [];
        let output = new Uint8Array();
        for (let run = 0; run < runs; run++) {
          const startTime = performance.now();
          output = await convert(input, settings).catch((error) => (error.diagnostics ? new Uint8Array() : Promise.reject(error)));
          times.push(performance.now() - startTime);
          await new Promise((resume) => setTimeout(resume, 20));
        }
        const hash = [...new Uint8Array(await crypto.subtle.digest("SHA-256", output))].map((byte) => byte.toString(16).padStart(2, "0"));
        return { times, hash: hash.join(""), size: output.length, memory: /** @type {any} */ (window).memory.buffer.byteLength };
      },
      /** @type {const} */ ([urlOf(path), settings, runs]),
    );

  /**
   * Measures the baseline: copying a file into memory that is already allocated, and filling a new array of `size`
   * bytes.
   * @param {string} path
   * @param {number} size
   * @param {number} runs
   */
  const floor = (path, size, runs) =>
    page.evaluate(
      async ([url, size, runs]) => {
        const input = new Uint8Array(await (await fetch(url)).arrayBuffer());
        const memory = input.slice();
        const times = [];
        for (let run = 0; run < runs; run++) {
          const startTime = performance.now();
          memory.set(input);
          new Uint8Array(size).fill(1);
          times.push(performance.now() - startTime);
          await new Promise((resume) => setTimeout(resume, 20));
        }
        return times;
      },
      /** @type {const} */ ([urlOf(path), size, runs]),
    );
  return { page, urlOf, convert, floor, close: () => browser.close() };
}
