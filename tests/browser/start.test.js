// Tests the start page, and the sample task that each of its cards opens.

import { deepEqual, equal, ok } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import * as app from "../support/app.js";
import { ROOT } from "../support/tools.js";

const { button, download, field, generate, press, row, same, saved, scenario, sees } = app;
const [BOOTLOADER, APPLICATION, MONITOR] = ["boot.hex", "pump-1.1.hex", "monitor.s19"].map((name) => join(ROOT, "static/samples", name));

/** Presses a card, and asserts which tabs, view and steps it opens. */
async function startTask(page, title, { tabs, view, steps = [] }) {
  await press(page, title);
  await app.settled(page);
  deepEqual(await page.locator(".tab .name").allTextContents(), tabs);
  equal(await page.locator(".switches [aria-pressed=true]").textContent(), view);
  deepEqual(await page.locator(".step .title").allTextContents(), steps);
}

scenario("the start page names the main formats and six tasks, and fits without scrolling", async (page) => {
  await sees(page.locator(".welcome"), /Intel HEX, S-record, ELF, UF2, raw binary and \d+ more formats/);
  const cards = await page.locator(".task").all();
  equal(cards.length, 6);
  for (const card of cards) ok(await app.isInView(card));
  equal(await page.evaluate(() => document.documentElement.scrollHeight), 650);
});

scenario("the repair card opens a damaged file on its errors", async (page) => {
  await startTask(page, "Repair a damaged file", { tabs: ["damaged.hex"], view: "Records" });
  await sees(page.locator(".verdict"), "3 errors");
  await sees(row(page, 4), "With 0 the checksum matches.");
  ok(await button(page, "Download").isDisabled());
  await press(page, "Apply 2 repairs where the checksum then matches");
  await sees(page.locator(".verdict"), "1 error");
});

scenario("the release card merges two files, fills the gaps and stores a CRC", async (page) => {
  const steps = ["1. Fill the gaps in a range", "2. Store a checksum"];
  await startTask(page, "Build a release image", { tabs: ["boot.hex", "pump-1.1.hex", "Merged"], view: "Overview", steps });
  await sees(page.locator(".verdict"), "No problems");
  const joined = generate("joined", [BOOTLOADER, "-intel", APPLICATION, "-intel"]);
  same(joined, ..."-fill 0xFF 0x8000000 0x80003FC -crc32-l-e 0x80003FC".split(" "), await download(page), "-intel");
});

scenario("the compare card shows the differences between two builds", async (page) => {
  await startTask(page, "Compare two builds", { tabs: ["pump-1.0.hex", "pump-1.1.hex"], view: "Compare" });
  await sees(page, "They differ in 3 ranges: 6 bytes changed.");
  await press(page, "Next difference");
  await sees(page, "Difference 1 of 3: 0x08000254–0x08000257.");
});

scenario("the patch card opens a ROM whose checksum follows the typed text", async (page) => {
  await startTask(page, "Patch a ROM", { tabs: ["monitor.s19"], view: "Memory", steps: ["1. Store a checksum"] });
  await sees(page.locator(".verdict"), "No problems");
  await app.clickByte(page, 0x40, { column: "text" });
  await page.keyboard.type("CUSTOM");
  const patched = generate("patched", [MONITOR, "-crop 0 0x40 0x46 0xBE -generate 0x40 0x46 -repeat-string CUSTOM"]);
  same(patched, ..."-checksum-positive-b-e 0xBE 2 1".split(" "), await download(page));
});

scenario("the serial number card stores a variable, and offers a file for each unit", async (page) => {
  await startTask(page, "Add serial numbers", { tabs: ["pump-1.1.hex"], view: "Overview", steps: ["1. Store a number, such as the length"] });
  await sees(page.locator(".verdict"), "No problems");
  equal(await field(page, "Value of serial").inputValue(), "1001");
  const expected = generate("unit", [APPLICATION, "-intel -exclude 0x8000240 0x8000244 -generate 0x8000240 0x8000244 -constant-l-e 1001 4"]);
  same(expected, await download(page), "-intel");
  await press(page, "A file for each unit");
  await field(page.getByRole("dialog"), "How many units").waitFor();
});

scenario("the split card saves the even and the odd ROM", async (page) => {
  await startTask(page, "Split for two EPROMs", { tabs: ["monitor.s19"], view: "Overview", steps: ["1. Split: keep one ROM of a set"] });
  await sees(page.locator(".verdict"), "No problems");
  const second = page.waitForEvent("download").then(() => saved(page, () => {}));
  const roms = [await saved(page, () => press(page, "Download both")), await second];
  deepEqual(roms.map((rom) => basename(rom)), ["monitor-even.bin", "monitor-odd.bin"]);
  roms.forEach((rom, byte) => deepEqual(readFileSync(rom), readFileSync(generate("rom", [MONITOR, `-split 2 ${byte}`], "-binary"))));
});
