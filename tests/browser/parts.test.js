// Tests files that contain several images, and errors in binary files.

import { deepEqual, equal, match, ok } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import * as app from "../support/app.js";
import { file, noise, run } from "../support/tools.js";

const { button, choose, download, field, open, press, same, scenario, sees } = app;

const pico = app.placed("pico.srec", 512, 1, "-offset 0x10000000");
const samd = app.placed("samd.srec", 256, 2, "-offset 0x2000");

function twoFamilies() {
  const blocks = (path, family) => run(app.HEXDROP, ["convert", path, "--family", family, "--to", "uf2", "-o", "-"], { encoding: "hex" });
  return file("both.uf2", Buffer.from(blocks(pico, "RP2040") + blocks(samd, "SAMD21"), "hex"));
}

/** Creates a DfuSe file with dfuse-pack. The flash and the option bytes have different alternate settings. */
function twoTargets() {
  const path = file("board.dfu");
  run("dfuse-pack", ["-b", `0x8000000@0:${file("flash", noise(300, 3))}`, "-b", `0x1FFFC000@1:${file("options", noise(16, 4))}`, path]);
  return path;
}

scenario("Download is blocked until a UF2 family is selected, and the output contains only that family", async (page) => {
  const path = twoFamilies();
  await open(page, path);
  await sees(page, "The file contains 2 families: RP2040, SAMD21. Choose one.");
  ok(await button(page, "Download").isDisabled());
  ok(await app.isInView(field(page, "Part")));
  equal(await page.getByText("512 bytes in 1 range").count(), 0);

  await choose(field(page, "Part"), "SAMD21");
  await sees(page, "Only SAMD21 is read.");
  const saved = await download(page);
  equal(basename(saved), "both-SAMD21.hex");
  same(saved, "-intel", samd);
  same(await app.runShownCommand(page, dirname(path)), "-intel", samd);

  await page.keyboard.press("Control+z");
  await press(page, "Read RP2040");
  await sees(page, "Only RP2040 is read.");
  equal(await field(page, "Part").inputValue(), "RP2040");
  same(await download(page), "-intel", pico);
});

scenario("each part opens in its own tab, and still works after the first tab is closed", async (page) => {
  await open(page, twoFamilies());
  await press(page, "Open each in a tab");
  await sees(page, "SAMD21 · both.uf2");
  equal(await button(page, "Open each in a tab").count(), 0);
  await app.settled(page);
  await press(page, "More");
  const zip = await app.downloadZip(page, "All 2 files as a ZIP");
  run("unzip", ["-q", zip, "-d", dirname(zip)]);
  same(join(dirname(zip), "both-RP2040.hex"), "-intel", pico);
  same(join(dirname(zip), "both-SAMD21.hex"), "-intel", samd);

  await app.showView(page, "Compare");
  await sees(page, "512 bytes only in RP2040 · both.uf2, 256 bytes only in SAMD21 · both.uf2");

  await press(page, "Close RP2040 · both.uf2");
  await app.showView(page, "Overview");
  await sees(page, "Only SAMD21 is read.");
  same(await download(page), "-intel", samd);
});

scenario("DfuSe targets that do not overlap form one image, and the USB vendor id is entered in hex", async (page) => {
  await open(page, twoTargets());
  await sees(page, "316 bytes in 2 ranges");
  match(run("srec_info", [await download(page), "-intel"]), /08000000 - 0800012B\s+1FFFC000 - 1FFFC00F/);

  await choose(field(page, "Part"), "2");
  await choose(field(page, "Output format"), "dfuse");
  await app.type(field(page, "USB vendor id"), "12O9");
  await sees(page, "“O” is not a hex digit.");
  await app.type(field(page, "USB vendor id"), "1209");
  await sees(page, "but the output is for 0x1209");
  const saved = await download(page);
  match(run("dfu-suffix", ["-c", saved]), /Vendor ID:\s+0x1209/);
  match(run("dfuse-pack", [saved]), /alt setting: 1.*address: 0x1fffc000, size: 16/s);
});

scenario("the invalid field of a damaged UF2 block is highlighted in its row", async (page) => {
  const bytes = readFileSync(app.sample("toolchains/pico2.uf2"));
  bytes[0x414] = 7;
  await open(page, file("bad.uf2", bytes));
  await sees(page, "bad.uf2 has 1 error, at offset 0x414.");
  const row = page.locator(".row.bad");
  await sees(row, "The block number must be less than the number of blocks.");
  match(await row.locator("code").first().textContent(), /^00000400 {2}block .* number 7 {2}total 3/);
  deepEqual(await row.locator("mark").allTextContents(), ["7"]);
});
