// The benchmark inputs, and helpers for timing and for printing results.

import { spawnSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { ROOT, file, folder, noise, run } from "../tests/support/tools.js";

export const HEXDROP = join(ROOT, "target/release/hexdrop");
export const MIB = 1 << 20;

/** @param {string[]} command */
export function peakMemory(command) {
  const report = file("time.txt");
  run("time", ["-f", "%M", "-o", report, ...command]);
  return Number(readFileSync(report, "utf8")) * 1024;
}

/** @param {number[]} values */
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;

/** @param {number} milliseconds */
export const ms = (milliseconds) => `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;

/**
 * @param {string} title
 * @param {(string | number)[][]} rows The first row is the heading.
 */
export function table(title, [heading = [], ...rows]) {
  console.log(`\n## ${title}\n`);
  for (const row of [heading, heading.map(() => "---"), ...rows]) console.log(`| ${row.join(" | ")} |`);
}

/**
 * Returns the wall-clock time of a whole process. Its old output is removed before the timing starts.
 * @param {string} output
 * @param {string[]} command
 */
export function timeProcess(output, [program = "", ...args], status = 0) {
  rmSync(output, { force: true });
  const startTime = performance.now();
  const result = spawnSync(program, args, { stdio: "ignore" });
  if (result.status !== status) throw new Error(`${program} ${args.join(" ")} exited with ${result.status}`);
  return performance.now() - startTime;
}

/** Creates an Intel HEX file of random data with objcopy: 16 bytes per record, CR LF line endings. */
export function mainInput(size = 16 * MIB) {
  const path = join(folder(), "input.hex");
  run("objcopy", ["-I", "binary", "-O", "ihex", file("input.bin", noise(size)), path]);
  return path;
}

/**
 * Returns an S3 record. A nonzero `damage` makes its checksum invalid.
 * @param {number} address
 * @param {Uint8Array} data
 */
function record(address, data, damage = 0) {
  const bytes = Buffer.alloc(data.length + 6, data.length + 5);
  bytes.writeUInt32BE(address, 1);
  bytes.set(data, 5);
  bytes[data.length + 5] = ~bytes.subarray(0, -1).reduce((sum, byte) => sum + byte, damage);
  return `S3${bytes.toString("hex").toUpperCase()}`;
}

/**
 * Generators of files with difficult layouts, by name. Each takes the number of records.
 * @type {Record<string, (count: number) => string>}
 */
export const SHAPES = {
  "in order": (count) => records(count).join("\n"),
  "reverse order": (count) => records(count).reverse().join("\n"),
  "random order": (count) => shuffled(records(count)).join("\n"),
  "one-byte ranges": (count) => records(count, 1, 2).join("\n"),
  "every line bad": (count) => records(count, 16, 16, 1).join("\n"),
  "one line": (count) => records(count).join(" "),
};

/** @param {number} count */
function records(count, length = 16, stride = length, damage = 0) {
  const data = noise(count * length);
  return Array.from({ length: count }, (_, index) => record(index * stride, data.subarray(index * length, (index + 1) * length), damage));
}

/** @param {string[]} lines */
function shuffled(lines) {
  const keys = noise(lines.length * 4, 7);
  return lines.map((line, index) => ({ line, key: keys.readUInt32LE(index * 4) })).sort((a, b) => a.key - b.key).map(({ line }) => line);
}
