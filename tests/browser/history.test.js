// Tests undo, cancellation, recipes and leaving the page. An outdated result must never be shown or downloaded.

import { deepEqual, equal, match, ok } from "node:assert/strict";
import * as app from "../support/app.js";
import { file, run } from "../support/tools.js";

const { addStep, button, choose, download, expand, field, holdAnswers, open, placed, press, same, sample, scenario, sees, showView, text, type } = app;
const CLEAN = sample("intel-clean.hex");
const RECIPE = file("small.recipe", "hexdrop-recipe 1\ncrop 0x2300+16\nto tektronix\nset record-bytes 4\n");
const count = (page, message) => page.getByText(message).count();

async function addSwapAndCancel(page, whilePending) {
  await holdAnswers(page);
  await press(page, "Add a step");
  await field(page, "Search the steps").pressSequentially("swap\n");
  await button(page, "Cancel").waitFor();
  await whilePending();
  await press(page, "Cancel");
  await sees(page, "The work was cancelled.");
  await whilePending();
  ok(await button(page, "Download").isDisabled());
}

scenario("a pending or cancelled comparison does not show the previous result", async (page) => {
  await open(page, CLEAN, file("copy.hex", text(CLEAN)));
  await showView(page, "Compare");
  await sees(page, "Both contain the same data.");
  await addSwapAndCancel(page, async () => equal(await count(page, "Both contain the same data"), 0));
  equal(await page.locator(".scroller .row").count(), 0);
  await press(page, "Try again");
  await sees(page, "They differ in");
});

scenario("the checksum panel and a checksum step show no old values while work is pending or cancelled", async (page) => {
  await open(page, CLEAN);
  await addStep(page, "checksum");
  await showView(page, "Memory");
  await press(page, "Checksums");
  await page.locator(".sums").waitFor();
  await sees(page, /CRC-32 = \w{8}/);
  await addSwapAndCancel(page, async () => deepEqual([await page.locator(".sums").count(), await count(page, "CRC-32 =")], [0, 0]));
  await press(page, "Undo");
  await page.locator(".sums").waitFor();
  equal(await count(page, "The work was cancelled."), 0);
});

/** Opens the list of files to merge, and returns the checkbox of a file. */
async function mergeCheckbox(page, name) {
  await expand(page, await page.locator(".merge-files").textContent());
  return page.getByRole("checkbox", { name });
}

scenario("a merge keeps the chosen start address after adding a step, toggling the file and Undo", async (page) => {
  const boot = placed("boot.hex", 300, 1, "-offset 0x8000000 -execution-start-address 0x8000101", "-intel");
  await open(page, boot, placed("app.s37", 900, 2, "-offset 0x8002000 -execution-start-address 0x8002101"));
  const start = async () => run("srec_info", [await download(page), "-intel"]).match(/Start Address: (\w+)/)[1];
  await press(page, "Merge");
  await press(page, "0x08000101 from boot.hex");
  await addStep(page, "swap");
  await (await mergeCheckbox(page, "boot.hex")).uncheck();
  await (await mergeCheckbox(page, "boot.hex")).check();
  equal(await start(), "08000101");

  await press(page, "Undo");
  await sees(page.locator(".details"), "0x08002101");
  deepEqual([await (await mergeCheckbox(page, "boot.hex")).isChecked(), await start()], [false, "08002101"]);
  await press(page, "Undo");
  await sees(page.locator(".details"), "0x08000101");
  deepEqual([await page.locator(".step").count(), await start()], [1, "08000101"]);
});

scenario("an unfinished line edit survives switching views, and blocks Download", async (page) => {
  await open(page, CLEAN);
  await showView(page, "Records");
  await app.row(page, 1).locator(".line").dblclick();
  await type(field(page, "Line 1"), ":012300005587");
  await sees(page.locator(".outcome"), "Apply or cancel the edit of line 1");
  for (const view of ["Memory", "Records"]) await showView(page, view);
  ok(await button(page, "Download").isDisabled());
  await press(page, "Apply");
  match(text(await download(page, "intel")), /^:012300005587\n/);
});

scenario("an invalid load address is not treated as 0 in a merge or a new step", async (page) => {
  await open(page, placed("low.hex", 16, 1, "-offset 0", "-intel"), sample("binary-starts-s.bin"));
  await type(field(page, "Load address"), "0x");
  equal(await field(await addStep(page, "crop"), "Range").inputValue(), "");
  await press(page, "Merge");
  await sees(page.locator(".head"), "Load address of binary-starts-s.bin is not valid.");
  equal(await count(page, "disagrees"), 0);
});

scenario("a recipe that is dropped together with two files is applied to both", async (page) => {
  const second = placed("second.s19", 64, 1, "-offset 0x2300");
  await app.drop(page, [CLEAN, RECIPE, second]);
  await sees(page, "applied to each of the 2 files");
  same(second, "-crop", "0x2300", "0x2310", await download(page), "-tektronix");
  await press(page, "intel-clean.hex");
  same(CLEAN, "-intel", "-crop", "0x2300", "0x2310", await download(page), "-tektronix");
});

scenario("undoing a recipe restores the steps, the format and its options", async (page) => {
  await open(page, CLEAN);
  await choose(field(page, "Output format"), "mos");
  await expand(page, "Options");
  await type(field(page, "Bytes per record"), "7");
  await addStep(page, "swap");
  const before = text(await download(page));
  await app.drop(page, RECIPE);
  await sees(page, "1. Keep only a range");
  await sees(page, "applied to intel-clean.hex");
  match(text(await download(page)), /^\/230004/);
  await page.keyboard.press("Control+z");
  equal(text(await download(page)), before);
  equal(await field(page, "Bytes per record").inputValue(), "7");
});

/** Reloads the page, and returns whether it asked for confirmation. The confirmation is dismissed. */
async function asksBeforeLeaving(page) {
  await app.settled(page);
  const [asked, reloaded] = [page.waitForEvent("dialog"), page.waitForEvent("load")];
  await page.evaluate(() => void setTimeout(() => location.reload()));
  return Promise.any([asked.then((dialog) => dialog.dismiss()).then(() => true), reloaded.then(() => false)]);
}

const UNSAVED_CHANGES = {
  "merging and adding a step": (page) => press(page, "Merge").then(() => addStep(page, "swap")),
  "adding a step": (page) => addStep(page, "swap"),
  "entering a load address": (page) => type(field(page, "Load address"), "8000"),
  "entering a file name": (page) => type(field(page, "File name"), "mine.hex"),
};

for (const [name, makeChange] of Object.entries(UNSAVED_CHANGES)) {
  scenario(`leaving or closing asks for confirmation after ${name}, until the result is downloaded`, async (page) => {
    await open(page, CLEAN, sample("binary-starts-s.bin"));
    await makeChange(page);
    ok(await asksBeforeLeaving(page));
    for (const close of [() => page.locator(".tab.current .close").click(), () => app.pressInMenu(page, "Close all")]) {
      const confirmation = page.waitForEvent("dialog").then((dialog) => dialog.dismiss().then(() => dialog.message()));
      await close();
      match(await confirmation, /work.*anyway\?$/);
    }
    await download(page);
    equal(await asksBeforeLeaving(page), false);
  });
}
