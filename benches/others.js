// Times other common tools on Intel HEX to S-records. Most take seconds, so each runs only once.

import { join } from "node:path";
import { CACHE, folder, run } from "../tests/support/tools.js";
import { libraryPage } from "./library.js";
import { HEXDROP, mainInput, ms, table, timeProcess } from "./work.js";

/** @param {string} input */
async function nrfIntelHex(input) {
  const library = await libraryPage();
  const time = await library.page.evaluate(async (url) => {
    const script = "/peers/nrf-intel-hex/intel-hex.js";
    const { default: MemoryMap } = await import(script);
    const text = await (await fetch(url)).text();
    const startTime = performance.now();
    MemoryMap.fromHex(text).asHexString();
    return performance.now() - startTime;
  }, library.urlOf(input));
  await library.close();
  return time;
}

export async function others() {
  const [input, output, ours] = [mainInput(), join(folder(), "out.srec"), join(folder(), "ours.srec")];
  const rows = [["`hexdrop convert`", ms(timeProcess(ours, [HEXDROP, "convert", input, "-o", ours]))]];
  const commands = {
    "`srec_cat`": ["srec_cat", input, "-intel", "-o", output, "-obs=16"],
    bincopy: [join(CACHE, "python/bin/bincopy"), "convert", "-i", "ihex", "-o", "srec,16", input, output],
  };
  for (const [name, command] of Object.entries(commands)) {
    rows.push([name, ms(timeProcess(output, command))]);
    run("srec_cmp", [ours, output]);
  }
  rows.push(["nrf-intel-hex in Chromium, which writes Intel HEX again; output not compared", ms(await nrfIntelHex(input))]);
  table("Intel HEX to S-records, one run each", [["", "time"], ...rows]);
}
