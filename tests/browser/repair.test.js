import { deepEqual, equal, match, ok } from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as app from "../support/app.js";
import { file, run } from "../support/tools.js";

const { button, download, open, press, row, same, sample, saved, scenario, sees, text, withLine } = app;
const CLEAN = sample("intel-clean.hex");
const BAD_CHECKSUMS = sample("intel-bad-checksums.hex");
const OTHER_CHOICES = "Export anyway, or other choices";

const DAMAGE = {
  "a look-alike character": [(line) => line.replace("1", "l"), "With 1"],
  "a missing start character": [(line) => line.slice(1), "With “:” at the start"],
  "a wrong start character": [(line) => line.replace(":", ";"), "With “:” at the start"],
  "a wrong byte count": [(line) => line.replace(":10", ":18"), "With the byte count 10"],
  "a wrong address": [(line) => line.replace("2320", "2720"), "With the address 2320, which the record before it gives,"],
  "a record split over two lines": [(line) => `${line.slice(0, 25)}\n${line.slice(25)}`, "With the lines joined"],
};

for (const [name, [damage, fixDescription]] of Object.entries(DAMAGE)) {
  scenario(`the fix for ${name} is previewed and can be applied`, async (page) => {
    await open(page, withLine(CLEAN, 3, damage));
    await sees(row(page, 3), `${fixDescription} the checksum matches.`);
    equal(await row(page, 3).locator(".change code").nth(1).textContent(), text(CLEAN).split("\n")[2]);
    await press(page, "Fix");
    await sees(page, "No problems");
    same(CLEAN, "-intel", await download(page), "-intel");
  });
}

scenario("when two fixes match the checksum, the user must choose one", async (page) => {
  await open(page, file("two.hex", ":020100001818CA\n:00000001FF\n"));
  await sees(page, "Several changes match");
  equal(await page.getByRole("button", { name: /^Apply \d/ }).count(), 0);
  await button(page, "Fix").nth(1).click();
  await sees(page, "No problems");
  same("-generate", "0x100", "0x102", "-repeat-data", "0x18", "0x1B", await download(page), "-intel");
});

scenario("checksums can be recomputed for one record or for all records, with a warning", async (page) => {
  await open(page, BAD_CHECKSUMS);
  await sees(row(page, 2), "This accepts the data without checking it.");
  await press(row(page, 2), "Recompute checksum");
  await sees(page.locator(".verdict"), "1 error");
  await press(row(page, 4), "Recompute checksum");
  await sees(page, "No problems");
  same(BAD_CHECKSUMS, "-intel", "-ignore-checksums", await download(page), "-intel");
  await press(page, "Undo");
  await press(page, "Undo");
  await sees(page.locator(".verdict"), "2 errors");
  await press(page, OTHER_CHOICES);
  await press(page, "Recompute all checksums");
  await sees(page, "No problems");
  same(BAD_CHECKSUMS, "-intel", "-ignore-checksums", await download(page), "-intel");
});

scenario("a double click on Recompute checksum accepts one record, and Download mentions it", async (page) => {
  const damage = (line) => `${line.slice(0, -2)}00`;
  await open(page, withLine(withLine(CLEAN, 2, damage), 3, damage));
  await press(row(page, 2), "Recompute checksum");
  await sees(page.locator(".verdict"), "1 error");
  await app.settled(page);
  // The second click lands on the next record's button.
  await button(row(page, 3), "Recompute checksum").hover();
  await page.mouse.down({ clickCount: 2 });
  await page.mouse.up({ clickCount: 2 });
  await app.settled(page);
  await sees(page.locator(".export"), "intel-clean.hex has 1 error, on line 3.");

  await press(row(page, 3), "Recompute checksum");
  await sees(page.locator(".export"), "You recomputed record checksums in intel-clean.hex. The data of those records is not verified.");
});

scenario("a line is validated while it is edited, and the edit can be undone and redone", async (page) => {
  await open(page, sample("intel-dropped-digit.hex"));
  await row(page, 3).locator(".line").dblclick();
  const field = page.getByRole("textbox", { name: "Line 3" });
  await app.type(field, ":10232000446ECEC2A3D811736110E5781BCCCEA642");
  await sees(page.locator(".editing"), "Checksum is 42, but the record's bytes give 43.");
  await app.type(field, ":10232000446FCEC2A3D811736110E5781BCCCEA642");
  await sees(page.locator(".editing"), "This line is valid.");
  await field.press("Enter");
  await sees(page, "No problems");
  await page.keyboard.press("Control+z");
  await sees(page.locator(".verdict"), "1 error");
  await page.keyboard.press("Control+y");
  await sees(page, "No problems");
  same(CLEAN, "-intel", await download(page), "-intel");
});

scenario("a repaired file keeps all other bytes, and closing with unsaved repairs asks for confirmation", async (page) => {
  const toUtf16 = (records) => Buffer.from(`\uFEFFGerät 7\r\n${records.replaceAll("\n", "  \r\n")}`, "utf16le");
  await open(page, file("wide.hex", toUtf16(text(CLEAN).replace(":10231", "10231").replace("2330", "233O"))));
  await press(page, "Apply 2 repairs where the checksum then matches");
  await sees(page, "No problems");
  const dialogs = [];
  page.on("dialog", (dialog) => dialogs.push(dialog.type()) && dialog.dismiss());
  await press(page, "Close wide.hex");
  await Promise.all([page.waitForEvent("dialog"), page.close({ runBeforeUnload: true })]);
  deepEqual(dialogs, ["confirm", "beforeunload"]);

  same(CLEAN, "-intel", await download(page), "-intel");
  deepEqual(readFileSync(await saved(page, () => press(page, "Save the repaired file"))), toUtf16(text(CLEAN)));
  await press(page, "Close wide.hex");
  await sees(page, "Drop a firmware file");
  equal(dialogs.length, 2);
});

scenario("Optiboot's conflicting records are both shown, and either value can be kept", async (page) => {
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

scenario("Export anyway omits or includes the damaged records, and lists their addresses", async (page) => {
  await open(page, BAD_CHECKSUMS);
  await press(page.locator(".export"), "Show the problems");
  await page.locator(".problem-list .remark.error").first().waitFor();
  await page.keyboard.press("Escape");
  await press(page, OTHER_CHOICES);
  await press(page, "Export anyway, without the damaged records");
  await sees(page, "Exporting despite damage: 0x2310–0x231F left out, 0x2330–0x233F left out.");
  await sees(page.locator(".export"), "0x2310–0x231F left out, 0x2330–0x233F left out.");
  same(CLEAN, "-intel", "-exclude", "0x2310", "0x2320", "-exclude", "0x2330", "0x2340", await download(page));
  await press(page, "Block export again");
  await press(page, OTHER_CHOICES);
  await press(page, "Export anyway, with the damaged records");
  await sees(page, "0x2310–0x231F taken unchecked");
  same(BAD_CHECKSUMS, "-intel", "-ignore-checksums", await download(page));
});

scenario("the problems are copied or saved as text", async (page, context) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await open(page, BAD_CHECKSUMS);
  await page.locator(".verdict").click();
  const list = text(await saved(page, () => press(page, "Save the problems as text")));
  match(list, /^intel-bad-checksums\.hex:2:42: error\[checksum\].*\nintel-bad-checksums\.hex:4:42: /s);
  await press(page, "Copy the problems");
  await sees(page, "is on the clipboard");
  equal(await page.evaluate(() => navigator.clipboard.readText()), list);
});

scenario("the page suggests the word size for a word-addressed file", async (page) => {
  await open(page, file("c2000.hex", ":0480000011223344D2\n:0480020055667788C0\n:00000001FF\n"));
  ok(await button(page, "Download").isDisabled());
  await press(page, "Read 2 bytes per address");
  await sees(page, "No problems");
  same("-generate", "0x10000", "0x10008", "-repeat-data", ..."11 22 33 44 55 66 77 88".split(" ").map((byte) => `0x${byte}`), await download(page));
});

scenario("saving a partly repaired file says that errors remain, and the focus survives the last repair", async (page) => {
  await press(page, "Repair a damaged file");
  await press(page, "Apply 2 repairs where the checksum then matches");
  await sees(page.locator(".verdict"), "1 error");
  await app.saved(page, () => press(page, "Save the repaired file"));
  await sees(page, "Saved damaged-repaired.hex, which still has 1 error.");
  await press(page, OTHER_CHOICES);
  await press(page, "Recompute all checksums");
  await sees(page.locator(".verdict"), "No problems");
  equal(await page.evaluate(() => document.activeElement.className), "head");
});
