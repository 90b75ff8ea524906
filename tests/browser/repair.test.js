import { deepEqual, equal, match, ok } from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as app from "../support/app.js";
import { file, run } from "../support/tools.js";

const { button, download, open, press, row, same, sample, saved, scenario, sees, text, unfold, withLine } = app;
const CLEAN = sample("intel-clean.hex");
const BAD_SUMS = sample("intel-bad-checksums.hex");

const DAMAGE = {
  "a look-alike": [(line) => line.replace("1", "l"), "With 1"],
  "a lost start character": [(line) => line.slice(1), "With “:” at the start"],
  "a garbled start character": [(line) => line.replace(":", ";"), "With “:” at the start"],
  "a wrong byte count": [(line) => line.replace(":10", ":18"), "With the byte count 10"],
  "a wrong address": [(line) => line.replace("2320", "2720"), "With the address 2320, which the record before it gives,"],
  "a wrapped record": [(line) => `${line.slice(0, 25)}\n${line.slice(25)}`, "With the lines joined"],
};

for (const [name, [spoil, change]] of Object.entries(DAMAGE)) {
  scenario(`${name} is shown before and after, and fixed`, async (page) => {
    await open(page, withLine(CLEAN, 3, spoil));
    await sees(row(page, 3), `${change} the checksum matches.`);
    equal(await row(page, 3).locator(".change code").nth(1).textContent(), text(CLEAN).split("\n")[2]);
    await press(page, "Fix");
    await sees(page, "No errors");
    same(CLEAN, "-intel", await download(page));
  });
}

scenario("of two matching fixes neither is chosen, until the user does", async (page) => {
  await open(page, file("two.hex", ":020100001818CA\n:00000001FF\n"));
  await sees(page, "Several changes match");
  equal(await page.getByRole("button", { name: /^Apply \d/ }).count(), 0);
  await button(page, "Fix").nth(1).click();
  await sees(page, "No errors");
  same("-generate", "0x100", "0x102", "-repeat-data", "0x18", "0x1B", await download(page));
});

scenario("checksums are recomputed for one record or all, with a plain warning", async (page) => {
  await open(page, BAD_SUMS);
  await sees(row(page, 2), "This accepts the data as it stands.");
  await press(row(page, 2), "Recompute checksum");
  await sees(page.locator(".verdict"), "1 error");
  await press(row(page, 4), "Recompute checksum");
  await sees(page, "No errors");
  same(BAD_SUMS, "-intel", "-ignore-checksums", await download(page));
  await press(page, "Undo");
  await press(page, "Undo");
  await sees(page.locator(".verdict"), "2 errors");
  await unfold(page, "or other choices");
  await press(page, "Recompute all checksums");
  await sees(page, "No errors");
  same(BAD_SUMS, "-intel", "-ignore-checksums", await download(page));
});

scenario("a line is edited with the check redone at each key, then undone and redone", async (page) => {
  await open(page, sample("intel-dropped-digit.hex"));
  await row(page, 3).locator(".line").dblclick();
  const field = page.getByRole("textbox", { name: "Line 3" });
  await app.type(field, ":10232000446ECEC2A3D811736110E5781BCCCEA642");
  await sees(page.locator(".editing"), "Checksum is 42, but the record's bytes give 43.");
  await app.type(field, ":10232000446FCEC2A3D811736110E5781BCCCEA642");
  await sees(page.locator(".editing"), "This line is valid.");
  await field.press("Enter");
  await sees(page, "No errors");
  await page.keyboard.press("Control+z");
  await sees(page.locator(".verdict"), "1 error");
  await page.keyboard.press("Control+y");
  await sees(page, "No errors");
  same(CLEAN, "-intel", await download(page));
});

scenario("the repaired file keeps its other bytes, and unsaved repairs are not closed unasked", async (page) => {
  const wide = (records) => Buffer.from(`\uFEFFGerät 7\r\n${records.replaceAll("\n", "  \r\n")}`, "utf16le");
  await open(page, file("wide.hex", wide(text(CLEAN).replace(":10231", "10231").replace("2330", "233O"))));
  await press(page, "Apply 2 repairs where the checksum then matches");
  await sees(page, "No errors");
  const questions = [];
  page.on("dialog", (dialog) => questions.push(dialog.type()) && dialog.dismiss());
  await press(page, "Close wide.hex");
  await Promise.all([page.waitForEvent("dialog"), page.close({ runBeforeUnload: true })]);
  deepEqual(questions, ["confirm", "beforeunload"]);

  same(CLEAN, "-intel", await download(page));
  deepEqual(readFileSync(await saved(page, () => press(page, "Save the repaired file"))), wide(text(CLEAN)));
  await press(page, "Close wide.hex");
  await sees(page, "Drop a firmware file");
  equal(questions.length, 2);
});

scenario("Optiboot's conflict shows both lines, and either value can win", async (page) => {
  const path = app.bootloader("optiboot/optiboot_atmega328.hex");
  const lines = text(path).split("\n");
  await open(page, path);
  const conflict = page.locator(".row.bad");
  await sees(conflict, "Address 0x7FFE is 04 here, but 90 on line 32.");
  await sees(conflict, lines[31].trim());
  await press(page, "Keep the first");
  await sees(page, "The first wins.");
  same(file("first.hex", lines.filter((line) => !line.startsWith(":027FFE")).join("\n")), "-intel", await download(page));
  await press(page, "Undo");
  await press(page, "Keep the last");
  await sees(page, "The last wins.");
  const last = file("last.srec");
  run("srec_cat", ["-contradictory-bytes=ignore", path, "-intel", "-o", last]);
  same(last, await download(page));
});

scenario("export anyway is a choice, and lists the addresses", async (page) => {
  await open(page, BAD_SUMS);
  await unfold(page, "or other choices");
  await press(page, "Export anyway, without the damaged records");
  await sees(page, "Exporting despite damage: 0x2310–0x231F left out, 0x2330–0x233F left out.");
  same(CLEAN, "-intel", "-exclude", "0x2310", "0x2320", "-exclude", "0x2330", "0x2340", await download(page));
  await press(page, "Block export again");
  await press(page, "Export anyway, with the damaged records");
  await sees(page, "0x2310–0x231F taken unchecked");
  same(BAD_SUMS, "-intel", "-ignore-checksums", await download(page));
});

scenario("the problems are copied or saved as text", async (page, context) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await open(page, BAD_SUMS);
  await unfold(page, "or other choices");
  const list = text(await saved(page, () => press(page, "Save the problems as text")));
  match(list, /^intel-bad-checksums\.hex:2:42: error\[checksum\].*\nintel-bad-checksums\.hex:4:42: /s);
  await press(page, "Copy the problems");
  await sees(page, "is on the clipboard");
  equal(await page.evaluate(() => navigator.clipboard.readText()), list);
});

scenario("a word-addressed file is offered its word size", async (page) => {
  await open(page, file("c2000.hex", ":0480000011223344D2\n:0480020055667788C0\n:00000001FF\n"));
  ok(await button(page, "Download").isDisabled());
  await press(page, "Read 2 bytes per address");
  await sees(page, "No errors");
  same("-generate", "0x10000", "0x10008", "-repeat-data", ..."11 22 33 44 55 66 77 88".split(" ").map((byte) => `0x${byte}`), await download(page));
});
