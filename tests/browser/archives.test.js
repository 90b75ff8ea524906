// Tests archives, Universal Hex (one file with programs for two boards) and the word width of memory files.

import { deepEqual, equal, match, ok } from "node:assert/strict";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import * as app from "../support/app.js";
import { ROOT, file, folder, run } from "../support/tools.js";

const { button, choose, download, field, open, press, same, scenario, sees } = app;

const boot = app.placed("boot.s19", 256, 1, "-offset 0x100");
const main = app.placed("main.s19", 512, 2, "-offset 0x100");
const readme = file("README.txt", "Flash the boot loader first.\n");

function zip(...members) {
  const path = `${file("release")}.zip`;
  run("zip", ["-qj", path, ...members]);
  return path;
}

scenario("a file in a ZIP can be selected and downloaded", async (page) => {
  const path = zip(readme, boot, main);
  await open(page, path);
  await sees(page, "The archive contains 2 firmware files: boot.s19, main.s19. Choose one.");
  ok(await button(page, "Download").isDisabled());
  await choose(field(page, "Part"), "main.s19");
  await sees(page, "512 bytes in 1 range");
  ok((await field(page, "Part").textContent()).includes(`main.s19, a file of ${readFileSync(main).length.toLocaleString("en")} bytes`));
  const saved = await download(page);
  equal(basename(saved), "release-main-s19.hex");
  same(saved, "-intel", main);
  same(await app.runShownCommand(page, dirname(path)), "-intel", main);

  await press(page, "Open each in a tab");
  await sees(page, "boot.s19 · release.zip");
  equal(await page.getByText("README.txt · release.zip").count(), 0);
});

scenario("a sound archive with several files asks for a choice without an error, and hides __MACOSX", async (page) => {
  const cwd = folder();
  mkdirSync(join(cwd, "__MACOSX"));
  for (const member of [boot, main]) {
    cpSync(member, join(cwd, basename(member)));
    writeFileSync(join(cwd, "__MACOSX", `._${basename(member)}`), Buffer.from("0005160700020000", "hex"));
  }
  run("zip", ["-qr", "mac.zip", "boot.s19", "main.s19", "__MACOSX"], { cwd });
  await open(page, join(cwd, "mac.zip"));
  await sees(page.locator(".verdict"), "Choose a part");
  await sees(page.locator(".part-choice .note"), "The archive contains 2 firmware files: boot.s19, main.s19. Choose one.");
  await sees(page.locator(".export"), "Choose a part before you download.");
  await page.locator(".tab").getByRole("img", { name: "Choose a part" }).waitFor();
  equal(await page.locator(".error").count(), 0);
  deepEqual(await field(page, "Part").locator("option").evaluateAll((options) => options.map(({ value }) => value)), ["", "boot.s19", "main.s19"]);
  await press(page, "Read boot.s19");
  await sees(page, "No problems");
  same(await download(page), "-intel", boot);
});

scenario("the only firmware file in a ZIP opens automatically, and its repair is saved inside the ZIP", async (page) => {
  await open(page, zip(readme, app.withLine(main, 3, (line) => line.replace("0", "O"))));
  await sees(page.locator(".verdict"), "1 error");
  match(await field(page, "Part").locator("option:checked").textContent(), /^The only firmware: main\.s19/);
  await press(page, "Apply 1 repair where the checksum then matches");
  await sees(page, "No problems");
  await app.showView(page, "Overview");
  await sees(page, "Read main.s19, the only firmware.");
  same(await download(page), main);
  const repaired = await app.saved(page, () => press(page, "Save the repaired file"));
  equal(basename(repaired), "release-repaired.zip");
  equal(run("unzip", ["-p", repaired, "main.s19"]), app.text(main));
});

scenario("two overlapping Arm programs can be merged into one Universal Hex file", async (page) => {
  const [first, second] = [["boot.s19", "pump-1.0.hex"], ["main.s19", "pump-1.1.hex"]].map(([name, build]) =>
    app.generate(name, [join(ROOT, "static/samples", build), "-intel -offset -0x8000200"]),
  );
  await open(page, first, second);
  await press(page, "Merge");
  await sees(page, "choose Universal Hex (micro:bit) as the output format");
  await choose(field(page, "Output format"), "universal-hex");
  await sees(page, "boot.s19 is for the V1, and main.s19 for the V2.");
  await press(page, "Swap them");
  await sees(page, "boot.s19 is for the V2");
  const both = await download(page);
  for (const [board, program] of [["V1", second], ["V2", first]]) {
    same(file("board", run(app.HEXDROP, ["convert", both, "--part", board, "--to", "srec", "-o", "-"])), program);
  }
  await page.reload();
  await sees(page, "Drop a firmware file");
  await open(page, boot);
  equal(await field(page, "Output format").inputValue(), "intel");
});

scenario("each program of a Universal Hex in a ZIP opens in a tab", async (page) => {
  await open(page, zip(readme, app.sample("containers/universal.hex")));
  await press(page, "Open each in a tab");
  for (const board of ["V1", "V2"]) await sees(button(page, `universal.hex:${board} · release.zip`), board);
  await sees(page, "2 files");
});

scenario("the word width can be entered for a file that does not specify it", async (page) => {
  await open(page, app.sample("memory-text/decimal.coe"));
  await app.type(field(page.locator(".head"), "Bits per word"), "12");
  await choose(field(page, "Output format"), "mif");
  await press(page, "Write words of 12 bits");
  match(app.text(await download(page)), /^DEPTH = 64;\nWIDTH = 12;[^]*0000 : 0C9 07D /);
});

scenario("a memory file's 24-bit word width is suggested for the output", async (page) => {
  await open(page, file("rom.mif", "WIDTH=24;\nDEPTH=2;\nCONTENT BEGIN\n0 : ABCDEF 012345;\nEND;\n"));
  await choose(field(page, "Output format"), "coe");
  await press(page, "Write words of 24 bits");
  match(app.text(await download(page)), /\nABCDEF, 012345;\n$/);
});
