// Measures the checksum search in the web app, and a large batch of units with the command.

import { readFileSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { serve } from "../tests/support/server.js";
import { DIST, file, folder, launch, noise, run } from "../tests/support/tools.js";
import { HEXDROP, MIB, median, ms, peakMemory, table } from "./work.js";

const RUNS = 5;

/** No checksum matches in these cases, so no search stops early. */
const SEARCHES = [
  { name: "Stored at the end", address: MIB - 4, steps: [] },
  { name: "Stored in a header", address: 0x24, steps: [] },
  { name: "Stored in a header, with gaps in the data", address: 0x24, steps: ["--step", "cut 0x800+0x100,0x80000+0x100"] },
];

async function checksumSearch() {
  const [server, browser] = [await serve({ "/": DIST }), await launch()];
  const rows = [];
  for (const { name, address, steps } of SEARCHES) {
    const input = join(folder(), "input.hex");
    const times = [];
    run(HEXDROP, ["convert", file("data.bin", noise(MIB)), "-o", input, ...steps]);
    let tries = "";
    for (let round = 0; round < RUNS; round++) {
      const page = await browser.newPage();
      await page.goto(server.origin);
      await page.locator("input[type=file]").setInputFiles(input);
      await page.getByRole("button", { name: "Find a checksum" }).click();
      await page.getByLabel("What you know").selectOption("place");
      await page.getByLabel("Checksum address").fill(address.toString(16));
      const startTime = performance.now();
      await page.getByRole("button", { name: "Find it" }).click();
      const result = await page.waitForFunction(() => document.querySelector(".matches")?.textContent?.match(/Tried (\S+) kinds/)?.[1]);
      times.push(performance.now() - startTime);
      tries = String(await result.jsonValue());
      await page.close();
    }
    rows.push([name, tries, ms(median(times))]);
  }
  await browser.close();
  table("Finding a checksum of unknown size in 1 MiB, in Chromium", [["", "kinds tried", "time"], ...rows]);
}

function units() {
  const input = file("app.bin", noise(MIB / 4 - 8));
  const rows = [1000, 10_000].map((count) => {
    const out = folder();
    const steps = ["--step", "store {serial} at end 4 le", "--step", "checksum crc32 first..end at end le"];
    const startTime = performance.now();
    const memory = peakMemory([HEXDROP, "convert", input, ...steps, "--counter", "serial=1", "--count", `${count}`, "-o", join(out, "{serial}.bin")]);
    const time = performance.now() - startTime;
    const last = readFileSync(join(out, `${count}.bin`));
    if (readdirSync(out).length !== count + 1 || last.readUInt32LE(last.length - 8) !== count) throw new Error("a unit is wrong");
    rmSync(out, { recursive: true });
    return [count, ms(time), `${(memory / 1e6).toFixed(1)} MB`];
  });
  table("Units of 256 KiB, each with a serial number and a CRC-32, by the command", [["units", "time", "peak memory"], ...rows]);
}

export async function stamps() {
  await checksumSearch();
  units();
}
