// Helpers for running programs and creating temporary files, shared by the tests and the benchmarks.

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
 * Writes a file in a new temporary folder, and returns its path.
 * @param {string} name
 * @param {string | Uint8Array} contents
 */
export function file(name, contents = "") {
  const path = join(folder(), name);
  writeFileSync(path, contents);
  return path;
}

/**
 * Runs a program and returns its standard output. Throws if the program fails or is missing.
 * @param {string} program
 * @param {string[]} args
 * @param {import("node:child_process").ExecFileSyncOptions} options
 */
export const run = (program, args, options = {}) => String(execFileSync(program, args, { stdio: "pipe", maxBuffer: 1 << 28, ...options }));

/**
 * Calls `attempt` until it returns a truthy value, and returns that value. Throws after the timeout.
 * @template Result
 * @param {() => Result | Promise<Result>} attempt
 * @param {string} description What is being waited for, for the error message.
 */
export async function until(attempt, description, timeoutMs = 30_000) {
  for (const end = Date.now() + timeoutMs; Date.now() < end; await sleep(100)) {
    const result = await attempt();
    if (result) return result;
  }
  throw new Error(`timed out waiting for ${description}`);
}

/** @param {string[]} names Alternative names of the program, in order of preference. */
export function which(...names) {
  const directories = (process.env.PATH ?? "").split(delimiter);
  const path = names.flatMap((name) => directories.map((directory) => join(directory, name))).find(existsSync);
  if (!path) throw new Error(`${names[0]} is missing; \`cargo xtask test\` installs it`);
  return path;
}

export const CHROMIUM = { executablePath: which("chromium", "chromium-browser", "google-chrome"), args: ["--disable-gpu", "--disable-quic"] };

export const launch = () => chromium.launch(CHROMIUM);

/**
 * Returns pseudorandom bytes. The same seed always produces the same bytes.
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
 * Watches the engine's memory, and returns a function that reports its peak size in bytes.
 * @param {import("playwright-core").Page} page
 */
export async function watchMemory(page) {
  const [worker] = page.workers();
  if (!worker) throw new Error("the page has no worker");
  await worker.evaluate(() => {
    const [copy, scope] = [Uint8Array.prototype.set, /** @type {any} */ (self)];
    // Every request is copied into the module's memory with `set`, so intercepting `set` reveals the memory's size.
    /** @type {any} */ (Uint8Array.prototype).set = function (/** @type {any} */ ...args) {
      scope.largest = Math.max(scope.largest ?? 0, this.buffer.byteLength);
      return Reflect.apply(copy, this, args);
    };
  });
  return () => worker.evaluate(() => /** @type {number} */ (/** @type {any} */ (self).largest));
}
