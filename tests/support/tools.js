// Programs, folders and files that the tests and the benchmark share.

import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const DIST = join(ROOT, "dist");
export const CACHE = process.env.HEXDROP_CACHE ?? join(homedir(), ".cache/hexdrop");

const SCRATCH = mkdtempSync(join(tmpdir(), "hexdrop-"));
process.on("exit", () => rmSync(SCRATCH, { recursive: true, force: true }));

export const folder = () => mkdtempSync(join(SCRATCH, "t"));

/**
 * Writes a file in a folder of its own, and gives its path.
 * @param {string} name
 * @param {string | Uint8Array} contents
 */
export function file(name, contents = "") {
  const path = join(folder(), name);
  writeFileSync(path, contents);
  return path;
}

/**
 * Runs a program and gives what it prints. It throws if the program fails or is missing.
 * @param {string} program
 * @param {string[]} words
 * @param {import("node:child_process").ExecFileSyncOptions} options
 */
export const run = (program, words, options = {}) => String(execFileSync(program, words, { stdio: "pipe", maxBuffer: 1 << 28, ...options }));

/**
 * Calls `attempt` until it gives something.
 * @template Result
 * @param {() => Result | Promise<Result>} attempt
 * @param {string} what
 */
export async function until(attempt, what, patienceMs = 30_000) {
  for (const end = Date.now() + patienceMs; Date.now() < end; await sleep(100)) {
    const result = await attempt();
    if (result) return result;
  }
  throw new Error(`gave up waiting for ${what}`);
}

/** @param {string[]} names Those that a program goes by. */
export function which(...names) {
  const places = (process.env.PATH ?? "").split(delimiter);
  const path = names.flatMap((name) => places.map((place) => join(place, name))).find(existsSync);
  if (!path) throw new Error(`${names[0]} is missing; \`cargo xtask test\` installs it`);
  return path;
}

export const CHROMIUM = { executablePath: which("chromium", "chromium-browser", "google-chrome"), args: ["--disable-gpu", "--disable-quic"] };

export const launch = () => chromium.launch(CHROMIUM);

/**
 * The same bytes for the same seed.
 * @param {number} length
 */
export function noise(length, seed = 1) {
  const words = new Uint32Array(Math.ceil(length / 4));
  for (let index = 0, state = seed * 2654435761; index < words.length; index++) {
    state ^= state << 13;
    state ^= state >>> 17;
    words[index] = state ^= state << 5;
  }
  return Buffer.from(words.buffer, 0, length);
}

/**
 * Watches the engine's memory, and gives the function that tells its size in bytes.
 * @param {import("playwright-core").Page} page
 */
export async function watchMemory(page) {
  const [worker] = page.workers();
  if (!worker) throw new Error("the page has no worker");
  await worker.evaluate(() => {
    const [copy, scope] = [Uint8Array.prototype.set, /** @type {any} */ (self)];
    // Every request is copied into the module's memory, which shows its size.
    /** @type {any} */ (Uint8Array.prototype).set = function (/** @type {any} */ ...words) {
      scope.largest = Math.max(scope.largest ?? 0, this.buffer.byteLength);
      return Reflect.apply(copy, this, words);
    };
  });
  return () => worker.evaluate(() => /** @type {number} */ (/** @type {any} */ (self).largest));
}
