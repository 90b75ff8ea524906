// Checks that the important controls stay visible, mainly on a small laptop screen.

import { deepEqual, equal, ok } from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import * as app from "../support/app.js";
import { ROOT, file, until } from "../support/tools.js";

const { addStep, button, choose, field, isInView, open, press, sample, scenario, sees, text } = app;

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
    for (const section of ["Options", "Preview", "Recipe"]) {
      await press(page, section);
      await check(section);
    }
    await page.locator(".step .title").first().click();
    const range = field(page.locator(".step").first(), "Range");
    await app.type(range, "0x08000000..=0x08007FFF");
    ok(await range.evaluate((input) => input.scrollWidth <= input.clientWidth));
  }, { viewport });
}

scenario("the warning of a step that is scrolled out of view is counted next to Download, and listed by the verdict", async (page) => {
  await open(page, sample("intel-clean.hex"));
  const patch = await addStep(page, "patch", { Address: "2300", "Bytes or text": "00" });
  for (const name of ["crop", "fill", "fill", "crop", "checksum"]) await addStep(page, name);
  equal(await isInView(patch.locator(".remark")), false);
  await press(page, "Check 1 warning before you use this file");
  ok(await isInView(page.locator(".problem-list").getByText("This overwrites 1 byte in 0x2300")));
  await press(page.locator(".problem-list"), "Step 1");
  await until(() => isInView(patch.locator(".remark")), "the warning to scroll into view");
});

scenario("with twenty files open, each tab shows its status and the main controls stay visible", async (page) => {
  const records = (number) => text(sample(number % 7 === 3 ? "intel-bad-checksums.hex" : "intel-clean.hex"));
  await open(page, ...Array.from({ length: 20 }, (_, number) => file(`board-revision-${number}.hex`, records(number))));
  await page.waitForFunction(() => !document.querySelector(".health.stale"));
  const statuses = await page.locator(".tab .health").evaluateAll((indicators) => indicators.map((indicator) => indicator.ariaLabel));
  deepEqual(statuses, Array.from({ length: 20 }, (_, number) => (number % 7 === 3 ? "2 errors" : "No problems")));
  for (const shown of [page.locator(".tab.current"), button(page, "Merge"), button(page, "20 files")]) ok(await isInView(shown));

  await press(page, "20 files");
  await press(page.getByRole("dialog"), "board-revision-3.hex");
  await sees(page, "board-revision-3.hex has 2 errors");
  ok(await isInView(page.locator(".tab.current")));
  await press(page, "Merge");
  await app.settled(page);
  for (const shown of [page.locator(".tab.current"), button(page, "Add a step"), button(page, "Download")]) ok(await isInView(shown));

  const dialogs = app.answering(page, true);
  await app.pressInMenu(page, "Close all");
  await sees(page, "Drop a firmware file");
  deepEqual(dialogs, ["There is unsaved work in 1 tab: Merged. Close all anyway?"]);
});

scenario("the side panel is resized by mouse and by keyboard, and keeps its width after a reload", async (page) => {
  const hasWidth = (width) => until(async () => (await page.locator(".side").boundingBox()).width === width, `a width of ${width}`);
  await open(page, sample("intel-clean.hex"));
  await hasWidth(330);
  const resizer = page.getByRole("separator", { name: "Width of the side panel" });
  const { x } = await resizer.boundingBox();
  await page.mouse.move(x + 2, 300);
  await page.mouse.down();
  await page.mouse.move(x - 150, 300, { steps: 4 });
  await page.mouse.up();
  const widthOfResizer = async () => Number(await resizer.getAttribute("aria-valuenow"));
  await until(async () => Math.abs((await widthOfResizer()) - 480) < 5, "the drag to take effect");
  const dragged = await widthOfResizer();
  await resizer.press("ArrowLeft");
  await until(async () => (await widthOfResizer()) > dragged, "the key to take effect");
  const width = await widthOfResizer();
  await hasWidth(width);

  await page.reload();
  await sees(page, "Drop a firmware file");
  await open(page, sample("intel-clean.hex"));
  await hasWidth(width);
});

test("the style sheets avoid the features that Chrome 98, Firefox 102 or Safari 16.4 lack", () => {
  const tooNew = /:has\(|@container|container-type|\dcq[a-z]|\d[sdl]v[hw]|subgrid|light-dark\(|@layer|@scope|contain: inline-size|^\s*&/m;
  const folder = join(ROOT, "static/css");
  const code = (name) => readFileSync(join(folder, name), "utf8").replace(/\/\*.*?\*\//gs, "");
  deepEqual(readdirSync(folder).filter((name) => tooNew.test(code(name))), []);
});
