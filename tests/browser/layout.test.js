// Checks that the important controls stay visible, mainly on a small laptop screen.

import { deepEqual, equal, ok } from "node:assert/strict";
import * as app from "../support/app.js";
import { file } from "../support/tools.js";

const { addStep, button, choose, field, isInView, open, press, sample, scenario, sees, text, unfold } = app;

for (const viewport of [{ width: 1366, height: 650 }, { width: 1920, height: 1000 }, { width: 360, height: 700 }]) {
  scenario(`at ${viewport.width} by ${viewport.height}, the file name and Download stay visible when sections are expanded`, async (page) => {
    const check = async (state) => {
      await app.settled(page);
      deepEqual([state, await isInView(field(page, "File name")), await isInView(button(page, "Download"))], [state, true, true]);
    };
    await open(page, sample("intel-clean.hex"), "/bin/true");
    equal(await field(page, "Output format").inputValue(), "intel");
    await check("opened");
    await choose(field(page, "Output format"), "uf2");
    await sees(page, "No family is set.");
    await check("UF2");
    for (const name of ["fill", "checksum", "split", "patch"]) await addStep(page, name);
    for (const title of ["Details", "Options", "Recipe and command"]) await unfold(page, title);
    await check("unfolded");
    const range = field(page.locator(".step").first(), "Range");
    await app.type(range, "0x08000000..=0x08007FFF");
    ok(await range.evaluate((input) => input.scrollWidth <= input.clientWidth));
  }, { viewport });
}

scenario("the warning of a step that is scrolled out of view is repeated next to Download", async (page) => {
  await open(page, sample("intel-clean.hex"));
  const patch = await addStep(page, "patch", { Address: "2300", "Bytes or text": "00" });
  for (const name of ["crop", "fill", "checksum"]) await addStep(page, name);
  equal(await isInView(patch.locator(".remark")), false);
  ok(await isInView(page.getByText("Step 1: This overwrites 1 byte in 0x2300")));
});

scenario("with twenty files open, each tab shows its status and the main controls stay visible", async (page) => {
  const records = (number) => text(sample(number % 7 === 3 ? "intel-bad-checksums.hex" : "intel-clean.hex"));
  await open(page, ...Array.from({ length: 20 }, (_, number) => file(`board-revision-${number}.hex`, records(number))));
  await page.waitForFunction(() => !document.querySelector(".health.stale"));
  const statuses = await page.locator(".tab .health").evaluateAll((indicators) => indicators.map((indicator) => indicator.ariaLabel));
  deepEqual(statuses, Array.from({ length: 20 }, (_, number) => (number % 7 === 3 ? "2 errors" : "No errors")));
  for (const shown of [page.locator(".tab.current"), button(page, "Merge"), button(page, "Close all")]) ok(await isInView(shown));

  await press(page, "20 files");
  await press(page.getByRole("dialog"), "board-revision-3.hex");
  await sees(page, "board-revision-3.hex has 2 errors");
  ok(await isInView(page.locator(".tab.current")));
  await press(page, "Merge");
  await app.settled(page);
  for (const shown of [page.locator(".tab.current"), field(page, "Add a step"), button(page, "Download")]) ok(await isInView(shown));

  const dialogs = app.answering(page, true);
  await press(page, "Close all");
  await sees(page, "Drop a firmware file");
  deepEqual(dialogs, ["There is unsaved work in 1 tab: Merged. Close all anyway?"]);
});
