import { deepEqual, equal, match } from "node:assert/strict";
import * as app from "../support/app.js";
import { serve } from "../support/server.js";
import { DIST } from "../support/tools.js";

const { MICROBIT, download, expand, open, same, sample, scenario, sees } = app;
const KEY = "hexdrop.settings.v1";

function recordRequests(context) {
  const requests = [];
  context.on("request", (request) => /^(blob|data):/.test(request.url()) || requests.push(request.url()));
  return requests;
}

async function chooseTheme(page, theme) {
  await expand(page, "Menu");
  await app.choose(page.getByLabel("Theme"), theme);
  await page.keyboard.press("Escape");
}

scenario("opening and exporting a file makes no request", async (page, context) => {
  await sees(page, "Ready for offline use");
  const [requests, before] = [recordRequests(context), app.server.requests.length];
  await open(page, MICROBIT);
  same(MICROBIT, "-intel", await download(page));
  deepEqual([requests, app.server.requests.slice(before)], [[], []]);
}, { serviceWorkers: "allow" });

scenario("the Content Security Policy stops the page and its worker from reaching another origin", async (page) => {
  const otherServer = await serve({ "/": DIST }, { "Access-Control-Allow-Origin": "*" });
  await open(page, sample("intel-clean.hex"));
  for (const scope of [page, ...page.workers()]) {
    equal(await scope.evaluate((url) => fetch(url).then(() => "sent", () => "refused"), otherServer.origin), "refused");
  }
  deepEqual([page.workers().length, otherServer.requests], [1, []]);
}, { allowed: /Content Security Policy/ });

scenario("the downloaded single-file build runs offline from file://, starts its worker, and makes no request", async (page, context) => {
  const path = await app.saved(page, () => page.getByRole("link", { name: "Save as one HTML file" }).click());
  await context.setOffline(true);
  const requests = recordRequests(context);
  await page.goto(`file://${path}`);
  await sees(page, "Drop a firmware file");
  await open(page, MICROBIT);
  same(MICROBIT, "-intel", await download(page));
  deepEqual([requests, page.workers().length], [[`file://${path}`], 1]);
});

scenario("the format, its options and the theme are stored, but no information about the file is stored", async (page) => {
  await open(page, sample("intel-clean.hex"));
  await chooseTheme(page, "dark");
  await app.choose(page.getByLabel("Output format"), "intel");
  await expand(page, "Options");
  await app.type(page.getByLabel("Bytes per record"), "32");
  await app.type(page.getByLabel("Start address"), "0x2300");
  deepEqual(await page.evaluate(async () => [{ ...localStorage }, sessionStorage.length, await indexedDB.databases()]), [
    { [KEY]: "theme=dark\nto=intel\nintel.record-bytes=32\n" }, 0, [],
  ]);
  await page.reload();
  await sees(page, "Drop a firmware file");
  await open(page, sample("mos-clean.mos"));
  match(app.text(await download(page)), /^:20A900.*\n.*\n.*\n:00000001FF\n$/);
  equal(await page.locator("#app").evaluate((root) => getComputedStyle(root).colorScheme), "dark");
});

const BAD_STORAGE = {
  corrupt: `localStorage.setItem("${KEY}", "\\0{[=\\nto=ti-coff\\nsrec.record-bytes=many\\nsrec.line-end=7\\nsrec.start=5\\ntheme=plaid")`,
  blocked: `Object.defineProperty(window, "localStorage", { get() { throw new DOMException("denied", "SecurityError"); } })`,
  full: `Storage.prototype.setItem = () => { throw new DOMException("full", "QuotaExceededError"); }`,
};

for (const [kind, script] of Object.entries(BAD_STORAGE)) {
  scenario(`${kind} storage falls back to the defaults`, async (page) => {
    await page.addInitScript(script);
    await page.reload();
    await chooseTheme(page, "light");
    await open(page, sample("intel-clean.hex"));
    match(app.text(await download(page)), /^S0030000FC\nS1132300.*S9030000FC\n$/s);
  });
}
