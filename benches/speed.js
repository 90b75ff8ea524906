// The main work, by us and by the peers in one run.

import { equal } from "node:assert/strict";
import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { CACHE, folder, run } from "../tests/support/tools.js";
import { libraryPage } from "./library.js";
import { HEXDROP, mainInput, median, ms, peakMemory, table, timeProcess } from "./work.js";

const RUNS = 11;
const SLOW_RUNS = 3;

/** @param {Awaited<ReturnType<typeof libraryPage>>} library @param {string} input */
function nrfIntelHex(library, input) {
  return library.page.evaluate(async (url) => {
    const script = "/peers/nrf-intel-hex/intel-hex.js";
    const { default: MemoryMap } = await import(script);
    const text = await (await fetch(url)).text();
    const began = performance.now();
    MemoryMap.fromHex(text).asHexString();
    return performance.now() - began;
  }, library.urlOf(input));
}

export async function speed() {
  const [input, output, ours] = [mainInput(), join(folder(), "out.srec"), join(folder(), "ours.srec")];
  const convert = [HEXDROP, "convert", input, "-o", output];
  const tools = [
    { name: "`objcopy`", runs: RUNS, command: ["objcopy", "-I", "ihex", "-O", "srec", input, output] },
    { name: "`hexdrop convert`, whole process", runs: RUNS, command: convert },
    { name: "`srec_cat`", runs: SLOW_RUNS, command: ["srec_cat", input, "-intel", "-o", output, "-obs=16"] },
    { name: "bincopy (one run)", runs: 1, command: [join(CACHE, "python/bin/bincopy"), "convert", "-i", "ihex", "-o", "srec,16", input, output] },
    { name: "`cp` of the input", runs: RUNS, command: ["cp", input, output] },
  ].map((tool) => ({ ...tool, times: /** @type {number[]} */ ([]) }));

  run(HEXDROP, ["convert", input, "-o", ours]);
  // Taking turns spreads any drift of the machine over all of them.
  for (let round = 0; round < RUNS; round++) {
    for (const tool of tools.filter(({ runs }) => round < runs)) {
      tool.times.push(timeProcess(output, tool.command));
      if (round === 0 && tool.command[0] !== "cp") run("srec_cmp", [ours, output]);
    }
  }
  const library = await libraryPage();
  await library.convert(input, { to: "srec" }, 3);
  const browser = await library.convert(input, { to: "srec" }, RUNS);
  equal(browser.hash, createHash("sha256").update(readFileSync(ours)).digest("hex"), "the browser and the command disagree");
  const peer = await nrfIntelHex(library, input);
  await library.close();

  const objcopy = median(tools[0]?.times ?? []);
  const results = [
    ...tools,
    { name: "`convert` in Chromium, warm", times: browser.times },
    { name: "nrf-intel-hex in Chromium (reads, then writes Intel HEX; one run)", times: [peer] },
  ];
  const rows = results.map(({ name, times }) => ({ name, time: median(times) })).sort((a, b) => a.time - b.time);
  const size = statSync(input).size;
  table(`Intel HEX (${(size / 1e6).toFixed(1)} MB) to S-records; all outputs equal`, [
    ["", "median", "times as fast as `objcopy`"],
    ...rows.map(({ name, time }) => [name, ms(time), (objcopy / time).toFixed(2)]),
  ]);
  const share = (/** @type {number} */ bytes) => [`${(bytes / 1e6).toFixed(0)} MB`, (bytes / size).toFixed(2)];
  table("Memory", [
    ["", "peak", "times the input"],
    ["`hexdrop convert`, resident", ...share(peakMemory(convert))],
    [`\`convert\`: WebAssembly memory after ${RUNS + 3} runs`, ...share(browser.memory)],
    ["the same, with the returned array", ...share(browser.memory + browser.size)],
  ]);
}
