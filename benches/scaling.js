// Measures how the time grows when a difficult file is ten times larger, and compares the record formats' speed.

import { statSync } from "node:fs";
import { join } from "node:path";
import { file, folder, noise, run } from "../tests/support/tools.js";
import { libraryPage } from "./library.js";
import { HEXDROP, SHAPES, median, ms, table, timeProcess } from "./work.js";

const RUNS = 7;
const RUNS_PER_ROUND = 3;

export async function scaling() {
  const [library, output] = [await libraryPage(), join(folder(), "out.hex")];
  const rows = [];
  for (const [name, make] of Object.entries(SHAPES)) {
    const inputs = [100_000, 1_000_000].map((count) => ({
      path: file("input.s37", make(count)),
      command: /** @type {number[]} */ ([]),
      browser: /** @type {number[]} */ ([]),
    }));
    // Alternate the two sizes, so that drift in the machine's speed does not distort the ratio.
    for (let round = 0; round < RUNS; round++) {
      for (const { path, command, browser } of inputs) {
        command.push(timeProcess(output, [HEXDROP, "convert", path, "-o", output], name === "every line bad" ? 1 : 0));
        browser.push(median((await library.convert(path, { to: "intel" }, RUNS_PER_ROUND)).times));
      }
    }
    const cells = (/** @type {"command" | "browser"} */ frontEnd) => {
      const [smallTime = NaN, largeTime = NaN] = inputs.map((input) => median(input[frontEnd]));
      return [`${ms(smallTime)}, ${ms(largeTime)}`, (largeTime / smallTime).toFixed(1)];
    };
    rows.push([name, ...cells("command"), ...cells("browser")]);
  }
  await library.close();
  table("100,000 and 1,000,000 S-records to Intel HEX", [["", "command", "ratio", "Chromium", "ratio"], ...rows]);
  falseStarts();
}

/** Times text that seems to start a record every few characters. A backtracking reader would take quadratic time. */
function falseStarts() {
  const output = join(folder(), "out.hex");
  const rows = ["0000.", ".:000000", ".:oooooooo"].map((word) => {
    const [smallTime = NaN, largeTime = NaN] = [400_000, 4_000_000].map((size) => {
      const command = [HEXDROP, "convert", file("input", word.repeat(size / word.length)), "--from", "intel", "-o", output];
      return median(Array.from({ length: RUNS }, () => timeProcess(output, command, 1)));
    });
    return [`\`${word}\``, `${ms(smallTime)}, ${ms(largeTime)}`, (largeTime / smallTime).toFixed(1)];
  });
  table("400 kB and 4 MB of one repeated word, read as Intel HEX", [["", "command", "ratio"], ...rows]);
}

/** Three of the five formats can address only 64 KiB, so each format is timed on many conversions of 64 KiB. */
export async function formats() {
  const [library, data] = [await libraryPage(), file("data.bin", noise(0x10000))];
  const time = (/** @type {string} */ path, /** @type {object} */ settings) =>
    library.page.evaluate(
      async ([url, settings]) => {
        const script = "/dist/hexdrop.js";
        const { convert } = await import(script);
        const input = new Uint8Array(await (await fetch(url)).arrayBuffer());
        const batches = [];
        for (let batch = 0; batch < 9; batch++) {
          const startTime = performance.now();
          for (let run = 0; run < 100; run++) await convert(input, settings);
          batches.push((performance.now() - startTime) * 10);
        }
        return batches;
      },
      /** @type {const} */ ([library.urlOf(path), settings]),
    );
  const rows = [];
  for (const id of ["intel", "srec", "signetics", "mos", "tektronix"]) {
    const path = join(folder(), id);
    run(HEXDROP, ["convert", data, "--to", id, "--record-bytes", "16", "-o", path]);
    const times = [await time(path, { to: "binary" }), await time(data, { from: "binary", to: id, options: { "record-bytes": 16 } })];
    rows.push([`\`${id}\``, `${(statSync(path).size / 1000).toFixed(0)} kB`, ...times.map((batches) => `${median(batches).toFixed(0)} µs`)]);
  }
  await library.close();
  table("64 KiB in each record format, in Chromium", [["", "file", "detect and read", "write"], ...rows]);
}
