// Measures the time and memory for reading container and list formats, at full size and at a tenth of that size.

import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { file, folder, noise, run } from "../tests/support/tools.js";
import { HEXDROP, MIB, median, ms, peakMemory, table, timeProcess } from "./work.js";

const RUNS = 3;
/** Wozmon can address only 64 KiB, so its input repeats the lines for this many bytes. */
const WOZMON_SIZE = 0x8000;

/** @param {string} data @param {string} flags */
function convertedFile(data, flags) {
  const path = join(folder(), "input");
  run(HEXDROP, ["convert", data, "-o", path, ...flags.split(" ")]);
  return path;
}

/**
 * Creates an input from the header of a test case, followed by `data`. `setLength` updates the header's length field.
 * @param {string} name
 * @param {number} headerSize
 * @param {Buffer} data
 * @param {(head: Buffer) => void} setLength
 */
function withHeader(name, headerSize, data, setLength) {
  const head = readFileSync(new URL(`../tests/cases/containers/${name}`, import.meta.url)).subarray(0, headerSize);
  setLength(head);
  return file("input", Buffer.concat([head, data]));
}

/** @param {Buffer} data */
function debuggerDump(data) {
  const digits = data.toString("hex");
  const row = (/** @type {unknown} */ _, /** @type {number} */ index) =>
    `0x${(index * 16).toString(16)}:${digits.slice(index * 32, index * 32 + 32).replace(/.{8}/g, "\t0x$&")}\n`;
  return file("input", Array.from({ length: data.length / 16 }, row).join(""));
}

/** @type {Record<string, (path: string, data: Buffer) => string>} */
const INPUTS = {
  "Intel HEX in a ZIP": (path) => {
    const zip = join(folder(), "input.zip");
    run("zip", ["-qj1", zip, convertedFile(path, "--to intel")]);
    return zip;
  },
  "Intel HEX in gzip": (path) => {
    const hex = convertedFile(path, "--to intel");
    run("gzip", ["-1", hex]);
    return `${hex}.gz`;
  },
  "`dfuse`": (path) => convertedFile(path, "--to dfuse"),
  "`universal-hex`": (path) => convertedFile(path, "--to universal-hex --first-board v2"),
  "`xilinx-bit`": (_, data) => withHeader("xilinx.bit", 0x54, data, (head) => head.writeUInt32BE(data.length, 0x50)),
  "`ti-coff`": (_, data) => withHeader("c2000-coff.out", 0x11a, data, (head) => head.writeUInt32LE(data.length / 2, 0xd2)),
  "`coe`, decimal": (path) => convertedFile(path, "--to coe --radix dec"),
  "`verilog`, binary": (path) => convertedFile(path, "--to verilog --radix bin --word-bits 32"),
  "`lattice-mem`": (path) => convertedFile(path, "--to lattice-mem"),
  "`logisim`": (path) => convertedFile(path, "--to logisim"),
  "`wozmon`": (_, data) => {
    const lines = readFileSync(convertedFile(file("data.bin", data.subarray(0, WOZMON_SIZE)), "--to wozmon"), "latin1");
    return file("input", lines.repeat(data.length / WOZMON_SIZE));
  },
  "`hex-list`": (path) => convertedFile(path, "--to hex-list"),
  "`c-array`": (path) => convertedFile(path, "--to c-array"),
  "`fastload`": (path) => convertedFile(path, "--to fastload"),
  "`b-record`": (path) => convertedFile(path, "--to b-record"),
  "`idt`": (path) => convertedFile(path, "--to idt"),
  "gdb's dump": (_, data) => debuggerDump(data),
};

export function readers() {
  const output = join(folder(), "out.bin");
  const sizes = [MIB / 2, 5 * MIB].map((size) => Buffer.from(noise(size)));
  const rows = Object.entries(INPUTS).map(([name, make]) => {
    const [small, large] = sizes.map((data) => {
      const input = make(file("data.bin", data), data);
      const command = [HEXDROP, "convert", input, "-o", output];
      const time = median(Array.from({ length: RUNS }, () => timeProcess(output, command)));
      if (statSync(output).size < Math.min(data.length, WOZMON_SIZE)) throw new Error(`${name} gave too little data`);
      return { time, memory: peakMemory(command) / 1e6 };
    });
    if (!small || !large) throw new Error("expected two sizes");
    return [name, `${ms(small.time)}, ${ms(large.time)}`, `${small.memory.toFixed(0)} MB, ${large.memory.toFixed(0)} MB`];
  });
  table("0.5 and 5 MiB of data to raw binary, by the command", [["", "time", "peak memory"], ...rows]);
}
