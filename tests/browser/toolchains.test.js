// Tests the one-click fixes that the page suggests for files from real toolchains.

import { equal, match, ok } from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as app from "../support/app.js";
import { file, run } from "../support/tools.js";

const { choose, download, field, open, press, scenario, sees, text } = app;
const sample = (name) => app.sample(`toolchains/${name}`);

scenario("one click reuses a Pico 2 file's UF2 family for the output", async (page) => {
  await open(page, sample("pico2.uf2"));
  await sees(page, "No problems");
  await choose(field(page, "Output format"), "uf2");
  await press(page, "Use the input's, RP2350-ARM-S");
  await sees(page, "Begins with picotool's dummy block");
  ok(readFileSync(await download(page)).subarray(512).equals(readFileSync(sample("pico2.uf2")).subarray(512)));
});

scenario("one click converts PIC32 addresses to physical addresses, and another converts them back", async (page) => {
  await open(page, sample("pic32.elf"));
  await press(page, "Use physical addresses");
  await sees(page, "0x1D000000");
  match(run("srec_info", [await download(page), "-intel"]), /1D000000 - 1D00001F\s+1FC00000 - 1FC0000F/);
  await press(page, "Use the processor's");
  await sees(page, "0x9D000000");
});

scenario("one click makes the output words of a little-endian program little-endian", async (page) => {
  await open(page, sample("no-load-addresses.elf"));
  await choose(field(page, "Output format"), "verilog");
  await app.expand(page, "Options");
  await app.type(field(page, "Bits per word"), "32");
  await press(page, "Make them little-endian");
  match(text(await download(page)), /^@02000000\nF4BEA973 /);
});

scenario("non-ASCII file names in a downloaded ZIP are preserved by unzip", async (page) => {
  await open(page, ...["Größe.hex", "固件.hex"].map((name) => file(name, ":0100000055AA\n:00000001FF\n")));
  await app.expand(page, "More");
  const zip = await app.downloadZip(page, "All 2 files as a ZIP");
  const listing = run("bash", ["-c", 'cd "$(dirname "$0")" && LC_ALL=C.UTF-8 unzip -q "$0" -d out && stat -c "%a %n" out/*', zip]);
  equal(listing, "644 out/Größe.s19\n644 out/固件.s19\n");
});
