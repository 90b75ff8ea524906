import { deepEqual, equal, match, ok } from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import * as app from "../support/app.js";
import { mkdocs, sphinx, vitepress } from "../support/docs-sites.js";
import { print } from "../support/paper.js";
import { serve } from "../support/server.js";
import { until } from "../support/tools.js";

const { download, same, scenario, text } = app;
const FIRMWARE = app.placed("blink.hex", 8000, 1, "-offset 0x100", "-intel -output-block-size 16");
const RECORDS = text(FIRMWARE).trimEnd().split("\n");
const NO_START_PAGE = { url: null, allowed: /404/ };

const PALETTE = ["default", "slate"].map((scheme) => ({ scheme, toggle: { icon: "material/brightness-4", name: `Leave ${scheme}` } }));
const SITES = {
  MkDocs: { build: () => mkdocs(FIRMWARE, { name: "mkdocs", highlightjs: false }) },
  Material: { build: () => mkdocs(FIRMWARE, { name: "material", font: false, palette: PALETTE }), toggle: "label[title^=Leave]:visible" },
  Furo: { build: () => sphinx(FIRMWARE, "furo"), toggle: "button.theme-toggle:visible" },
  "Read the Docs": { build: () => sphinx(FIRMWARE, "sphinx_rtd_theme") },
  VitePress: { build: () => vitepress(FIRMWARE), toggle: ".VPSwitchAppearance:visible" },
};

const workbench = (page) => page.locator("hex-drop:not([readonly])").first();
const example = (page) => page.locator("hex-drop[readonly]").first();
const schemeOf = (element) => element.locator(".hexdrop").evaluate((node) => getComputedStyle(node).colorScheme);
const heights = (page) => page.locator("hex-drop").evaluateAll((elements) => elements.map((element) => element.offsetHeight));

/** Opens a page, delaying hexdrop.js until the page has rendered. Returns the elements' heights before it loads. */
async function openWithDelayedScript(page, url) {
  let releaseScript;
  const rendered = new Promise((resolve) => (releaseScript = resolve));
  await page.route("**/hexdrop.js", (route) => rendered.then(() => route.continue()));
  await page.addInitScript(() => {
    window.shift = 0;
    const add = (list) => list.getEntries().forEach((entry) => (window.shift += entry.value));
    new PerformanceObserver(add).observe({ type: "layout-shift", buffered: true });
  });
  await page.goto(url, { waitUntil: "commit" });
  await page.locator("hex-drop pre").last().waitFor();
  await page.evaluate(() => document.fonts.ready);
  const before = await heights(page);
  releaseScript();
  await page.waitForLoadState();
  return before;
}

for (const [name, { build, toggle }] of Object.entries(SITES)) {
  let site, path, origin, url;
  test(`${name}: the manual's snippet builds`, async () => {
    ({ site, path } = build());
    ({ origin } = await serve({ "/": site }));
    url = `${origin}/${path}`;
    match(await (await fetch(url)).text(), /<hex-drop/);
  });

  scenario(`${name}: the element converts, keeps the layout stable, triggers no site shortcuts and follows the theme`, async (page) => {
    const before = await openWithDelayedScript(page, url);
    await app.settled(workbench(page));
    const shift = await page.evaluate(() => window.shift);
    ok(shift < 0.05, `the layout shifted by ${shift}`);
    await example(page).scrollIntoViewIfNeeded();
    await example(page).locator(".row[data-line='2'] .f-checksum").waitFor();
    deepEqual(await heights(page), before);
    ok(await workbench(page).evaluate((element) => parseFloat(getComputedStyle(element).marginBottom) > 10));

    same(FIRMWARE, "-intel", await download(workbench(page)));
    // MkDocs and Material use P as the "previous page" shortcut, and Read the Docs may use the arrow keys.
    for (const key of ["p", "ArrowLeft"]) await workbench(page).locator(".scroller").press(key);
    await app.type(app.field(workbench(page), "File name"), "s/f.s19");
    await app.holds(app.field(workbench(page), "File name"), "s/f.s19");
    equal(page.url(), url);

    equal(await schemeOf(workbench(page)), "light");
    for (const scheme of toggle ? ["dark", "light"] : []) {
      await page.locator(toggle).first().click();
      for (const element of [workbench(page), example(page)]) await until(async () => (await schemeOf(element)) === scheme, scheme);
    }
  }, NO_START_PAGE);

  scenario(`${name}: a link to a heading below the element scrolls to that heading`, async (page) => {
    // Turn off scroll anchoring to imitate Safari, which does not compensate for layout changes above the viewport.
    await page.addInitScript(() => {
      const styles = new CSSStyleSheet();
      styles.replaceSync("* { overflow-anchor: none }");
      document.adoptedStyleSheets = [styles];
    });
    await openWithDelayedScript(page, `${url}#verify`);
    await example(page).locator(".row[data-line='2']").waitFor();
    await app.settled(workbench(page));
    const isAtTop = () => Math.abs(document.getElementById("verify").getBoundingClientRect().top - 70) <= 80;
    await page.waitForFunction(isAtTop);
  }, NO_START_PAGE);

  scenario(`${name}: every record prints in dark text, from a visible element and from one never scrolled into view`, async (page) => {
    await page.goto(url);
    await app.settled(workbench(page));
    if (toggle) await page.locator(toggle).first().click();
    const { sheets, unspaced, ink } = await print(page);
    equal(RECORDS.length, 502);
    deepEqual(RECORDS.filter((record) => unspaced.split(record).length - 1 < 2), []);
    // The last sheet may contain only the padding of the site's footer.
    deepEqual(sheets.slice(0, -1).filter((sheet) => !sheet.trim()), []);
    for (const sheet of [3, sheets.length - 2]) {
      const { darkest, cover } = ink(sheet);
      ok(darkest < 60 && cover > 0.005 && cover < 0.2, `sheet ${sheet}: ${darkest}, ${cover}`);
    }
  }, NO_START_PAGE);

  scenario(`${name}: without JavaScript, the fallback link and records are shown`, async (page) => {
    await page.goto(url);
    same(FIRMWARE, "-intel", await app.saved(page, () => workbench(page).getByRole("link").click()), "-intel");
    match(await example(page).innerText(), /^:02010000ABCD85\n:00000001FF\s*$/);
    ok((await workbench(page).boundingBox()).height < 60);
  }, { ...NO_START_PAGE, javaScriptEnabled: false });

  if (name === "Furo") {
    scenario("on a site opened from file://, the fallback link and records are shown", async (page) => {
      await page.goto(`file://${join(site, path)}`);
      ok(await workbench(page).getByRole("link").isVisible());
      match(await example(page).innerText(), /^:02010000ABCD85\n:00000001FF\s*$/);
    }, { url: null, allowed: /CORS|ERR_FAILED/ });
  }

  if (name === "VitePress") {
    scenario("VitePress: the element starts after client-side navigation, and Ctrl+K in it opens the site's search", async (page) => {
      await page.goto(origin);
      await page.getByRole("link", { name: "Flashing" }).click();
      await app.settled(workbench(page));
      await workbench(page).locator(".scroller").press("Control+k");
      await page.locator(".VPLocalSearchBox").waitFor();
    }, NO_START_PAGE);
  }
}
