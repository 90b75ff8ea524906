// The built manual: its links, its search, its live examples, the app's links to it, and its offline editions.

import { deepEqual, equal, ok } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import * as app from "../support/app.js";
import { PAGES, blocksOf } from "../support/manual.js";
import { serve } from "../support/server.js";
import { DIST, ROOT, run } from "../support/tools.js";

const { URL_OF_APP, field, open, sample, scenario, sees } = app;
const MANUAL = `${URL_OF_APP}manual/`;
const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

const link = (scope, name) => scope.getByRole("link", { name, exact: true });
const showsPage = (page, title) => page.getByRole("heading", { level: 1, name: title, exact: true }).waitFor();
const allIds = (page) => page.locator("[id]").evaluateAll((nodes) => nodes.map((node) => node.id));

/** Returns the first word of each line in a section of the command's help. */
function namesInHelp(heading) {
  const section = run(app.HEXDROP, ["convert", "--help"]).split(`${heading}:\n`)[1].split("\n\n")[0];
  return section.trim().split("\n").map((line) => line.trim().split(" ")[0]);
}

async function openManualFrom(page, anchor) {
  const [manual] = await Promise.all([page.waitForEvent("popup"), anchor.click()]);
  return manual;
}

/** Waits until the manual has moved to a heading, and checks that the heading is in view. */
async function showsHeading(manual, text) {
  const heading = manual.locator(".targeted", { hasText: text });
  await heading.waitFor();
  ok(await app.isInView(heading), text);
}

scenario("without scripts, every page is shown, and every link and every section that the app links to exists", async (page) => {
  equal(await page.locator("article:visible").count(), PAGES.length);
  const ids = new Set(await allIds(page));
  const links = await page.locator('a[href^="#"]').evaluateAll((all) => all.map((anchor) => anchor.hash.slice(1)));
  const codes = [...readFileSync(join(ROOT, "crates/core/src/code.rs"), "utf8").matchAll(/^ {4}\w+ = "(.*)",$/gm)].map(([, code]) => code);
  const [steps, formats] = [namesInHelp("Steps"), namesInHelp("Formats")];
  ok(links.length > PAGES.length && codes.includes("checksum") && steps.includes("crop") && formats.includes("msbin"));
  const fromApp = [
    ...codes.map((code) => `reference/diagnostics/${code}`),
    ...steps.map((name) => `reference/steps/${name}`),
    ...formats.map((id) => `formats/${id}`),
  ];
  deepEqual([...links, ...fromApp].filter((id) => !ids.has(id)), []);
}, { url: MANUAL, javaScriptEnabled: false });

scenario("the app's links open their sections in one other window, and the open file stays", async (page, context) => {
  await open(page, sample("intel-letter-o.hex"));
  const manual = await openManualFrom(page, link(page, "Manual"));
  await showsPage(manual, "Hexdrop manual");
  await link(page.locator(".row.bad"), "Help with this message").click();
  await showsHeading(manual, /^digit$/);
  await link(page, "Help with reading this format").click();
  await showsPage(manual, "Intel HEX");
  await page.bringToFront();
  await app.choose(field(page, "Output format"), "ti-txt");
  await link(page, "Help with writing this format").click();
  await showsHeading(manual, "TI-TXT");
  await link(await app.addStep(page, "crop"), "Help with this step").click();
  await showsHeading(manual, /^crop$/);
  equal(context.pages().length, 2);
  await sees(page.locator(".tab.current"), "intel-letter-o.hex");
});

scenario("the search tolerates a typo, Enter opens the first result, and Back returns to the same place", async (page) => {
  const search = field(page, "Search the manual");
  await app.type(search, "qqqq");
  await sees(page, "Nothing matches “qqqq”.");
  await app.type(search, "merge bootlaoder");
  await page.keyboard.press("Enter");
  await showsPage(page, "Merge a bootloader and an application");
  equal(await search.inputValue(), "");
  equal(await page.locator('nav [aria-current="page"]').textContent(), "Merge a bootloader and an application");

  const next = page.locator(".next");
  await next.scrollIntoViewIfNeeded();
  const position = await page.evaluate(() => scrollY);
  await next.click();
  await showsPage(page, "Add a CRC");
  await page.goBack();
  await showsPage(page, "Merge a bootloader and an application");
  deepEqual([position > 0, await page.evaluate(() => scrollY)], [true, position]);

  await app.type(search, "crc");
  await page.keyboard.press("Escape");
  await showsPage(page, "Merge a bootloader and an application");
  equal(await page.evaluate(() => scrollY), position);
  await page.goBack();
  await showsPage(page, "Search results");
  equal(await search.inputValue(), "merge bootlaoder");
  await page.goto(`${MANUAL}#guides/no-such-guide`);
  await sees(page, "The manual has no section at this address.");
}, { url: MANUAL });

scenario("the words that a new user searches for lead to the page for that task", async (page) => {
  const expected = {
    "guides/convert": ["hex2bin", "hex to bin", "bin to hex"],
    "guides/merge": ["merge two hex files", "how to merge files", "combine"],
    "guides/repair": ["corrupted", "broken hex file", "wrong checksum"],
    "guides/crc": ["crc16"],
    "guides/read-back": ["verify flash"],
    "guides/offline": ["without internet"],
    "formats/intel": ["intel hex"],
    "formats/srec": ["s19"],
    "reference/page/layout": ["dark mode"],
    "reference/steps/offset": ["relocate"],
    "reference/steps/fill": ["padding"],
    "reference/steps/cut": ["delete range"],
    "reference/steps/swap": ["endianness"],
  };
  const misses = [];
  for (const [anchor, queries] of Object.entries(expected)) {
    for (const query of queries) {
      await app.type(field(page, "Search the manual"), query);
      const first = await page.locator(".results a").first().getAttribute("href");
      if (first !== `#${anchor}`) misses.push(`${query}: ${first}`);
    }
  }
  deepEqual(misses, []);
}, { url: MANUAL });

scenario("example records are live elements, which stop when their page is left", async (page) => {
  equal(await page.locator("hex-drop").count(), blocksOf("formats/srec.md").filter(({ language }) => language === "records").length);
  await page.locator("hex-drop .f-checksum").first().waitFor();
  const [worker] = page.workers();
  await Promise.all([worker.waitForEvent("close"), link(page.locator("nav"), "Limits").click()]);
}, { url: `${MANUAL}#formats/srec` });

scenario("a link to a page shows its title, and an example file downloads with its name and its bytes", async (page) => {
  await showsHeading(page, "Merge a bootloader");
  const path = await app.saved(page, () => link(page, "boot.hex").first().click());
  ok(path.endsWith("/boot.hex"));
  deepEqual(readFileSync(path), readFileSync(join(ROOT, "static/samples/boot.hex")));
}, { url: `${MANUAL}#guides/merge` });

scenario("the manual is not requested before the app has started, and then works offline", async (page) => {
  const server = await serve({ "/": DIST });
  await page.goto(server.origin);
  await sees(page, "Ready for offline use");
  const first = (name) => server.requests.findIndex((path) => path.includes(name));
  ok(first("engine-") < first("sw.js") && first("sw.js") < first("manual"), server.requests.join());
  server.close();

  const manual = await openManualFrom(page, link(page, "Manual"));
  await link(manual.locator("nav"), "Add a CRC").click();
  await manual.locator("img").first().scrollIntoViewIfNeeded();
  await manual.locator("img").first().evaluate((picture) => picture.decode());
  await manual.goto(`${server.origin}/manual/#formats/intel`);
  await manual.locator("hex-drop .f-checksum").first().waitFor();
}, { url: null, serviceWorkers: "allow" });

scenario("the single file opens its own manual, with search and pictures", async (page, context) => {
  await context.setOffline(true);
  await sees(page, "Drop a firmware file");
  await open(page, sample("intel-letter-o.hex"));
  const manual = await openManualFrom(page, link(page.locator(".row.bad"), "Help with this message"));
  await showsHeading(manual, /^digit$/);
  await app.type(field(manual, "Search the manual"), "split and join eproms");
  await manual.keyboard.press("Enter");
  await showsPage(manual, "Split and join EPROMs");
  await manual.locator("img").first().scrollIntoViewIfNeeded();
  await manual.locator("img").first().evaluate((picture) => picture.decode());
  await link(manual, "Open the app").click();
  await sees(manual, "Drop a firmware file");
}, { url: `file://${DIST}/hexdrop.html` });

for (const [colorScheme, width] of [["light", 1366], ["dark", 360]]) {
  scenario(`in the ${colorScheme} theme at ${width} px, axe-core finds nothing and no page scrolls sideways`, async (page) => {
    await page.evaluate(AXE);
    const anchors = await page.locator("nav a").evaluateAll((all) => all.map((anchor) => anchor.hash));
    for (const anchor of anchors) {
      await page.goto(`${MANUAL}${anchor}`);
      await page.locator(`article[id="${anchor.slice(1)}"]`).waitFor();
      equal(await page.evaluate(() => document.documentElement.scrollWidth), width, anchor);
      if (!["#tutorial", "#guides/crc", "#formats/intel", "#reference/numbers"].includes(anchor)) continue;
      const { violations } = await page.evaluate(() => window.axe.run());
      deepEqual(violations.map(({ id, nodes }) => `${anchor} ${id}: ${nodes[0].html}`), []);
    }
  }, { url: MANUAL, colorScheme, viewport: { width, height: 650 } });
}
