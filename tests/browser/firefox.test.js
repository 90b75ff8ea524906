// Playwright cannot drive a stock Firefox, so these tests use WebDriver BiDi with Puppeteer.

import { equal, match } from "node:assert/strict";
import { existsSync, readdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { after, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import puppeteer from "puppeteer-core";
import { MICROBIT, URL_OF_APP, placed, same, sample, withLine } from "../support/app.js";
import { APP, assertIsUnit, macOf, technicianFile } from "../support/jobs.js";
import { serve } from "../support/server.js";
import { DIST, file, folder, until, which } from "../support/tools.js";

const downloads = folder();
const firefox = await puppeteer.launch({
  browser: "firefox",
  executablePath: which("firefox-esr", "firefox"),
  defaultViewport: { width: 1280, height: 800 },
  extraPrefsFirefox: { "browser.download.folderList": 2, "browser.download.dir": downloads, "browser.download.alwaysOpenPanel": false },
});
after(() => firefox.close());

async function visit(url) {
  const page = await firefox.newPage();
  await page.goto(url);
  return page;
}

async function download(page, name, within = "") {
  await (await page.waitForSelector(`${within} .export:not([aria-busy]) .download:enabled`, { visible: true })).click();
  const path = join(downloads, name);
  const isDone = () => existsSync(path) && statSync(path).size > 0 && !readdirSync(downloads).some((entry) => entry.endsWith(".part"));
  for (let tries = 0; tries < 200 && !isDone(); tries++) await sleep(100);
  return path;
}

const pick = async (page, path) => (await page.waitForSelector("input[type=file]")).uploadFile(path);
const click = async (page, selector, options) => (await page.waitForSelector(selector, { visible: true })).click(options);
const showMemory = (page) => click(page, ".switch::-p-text(Memory)");
const textOf = async (page, selector) => (await page.waitForSelector(selector)).evaluate((node) => node.textContent);

test("Firefox: an error is shown and blocks Download, and the repaired data matches the original", async () => {
  const page = await visit(URL_OF_APP);
  await pick(page, withLine(MICROBIT, 9000, (line) => line.slice(1)));
  match(await textOf(page, ".row[data-line='9000'] .remark"), /without its start character/);
  await page.waitForSelector(".export:not([aria-busy]) .download:disabled");
  await page.click(".offer button");
  same(MICROBIT, "-intel", await download(page, "firmware-out.hex"), "-intel");
  await page.$eval(".scroller", (scroller) => scroller.scrollTo(0, scroller.scrollHeight));
  match(await textOf(page, ".row[data-line='15250']"), /:00000001FF/);
  await click(page, "[aria-label=Menu]");
  await page.waitForSelector(".offline", { visible: true });
  equal(await textOf(page, ".offline"), "Ready for offline use");
});

test("Firefox: the single-file build works from file://", async () => {
  const page = await visit(`file://${join(DIST, "hexdrop.html")}`);
  await pick(page, sample("mos-clean.mos"));
  same(sample("mos-clean.mos"), "-MOS_Technologies", await download(page, "mos-clean.s19"));
});

test("Firefox: a file that is large enough to be streamed is read completely", async () => {
  const [page, large] = [await visit(URL_OF_APP), placed("large.hex", 4 << 20, 1, "-offset 0x100000", "-intel")];
  await pick(page, large);
  same(large, "-intel", await download(page, "large.s28"));
});

test("Firefox: the element works from another origin", async () => {
  const library = await serve({ "/hexdrop/": DIST, "/": sample("") }, { "Access-Control-Allow-Origin": "*" });
  const markup = `<!DOCTYPE html><script type="module" src="${library.origin}/hexdrop/hexdrop.js"></script><hex-drop src="${library.origin}/srec-clean.s19"></hex-drop>`;
  const page = await visit((await serve({ "/": dirname(file("index.html", markup)) })).origin);
  same(sample("srec-clean.s19"), await download(page, "srec-clean.hex", "hex-drop >>>"), "-intel");
});

test("Firefox: bytes can be typed, copied and pasted in the memory editor", async () => {
  const page = await visit(URL_OF_APP);
  const withControl = async (key) => {
    await page.keyboard.down("Control");
    await page.keyboard.press(key);
    await page.keyboard.up("Control");
  };
  await pick(page, file("typed.bin", Buffer.from([0, 1, 2, 3])));
  await page.waitForSelector(".download:enabled");
  await showMemory(page);
  await click(page, "[data-at]", { offset: { x: 4, y: 8 } });
  await page.keyboard.type("ab");
  await page.keyboard.press("ArrowLeft");
  await withControl("c");
  await page.waitForSelector(".status .good");
  await withControl("End");
  await withControl("v");
  await page.waitForSelector(".step + .step");
  same(file("wanted", Buffer.from([0xab, 1, 2, 0xab])), "-binary", await download(page, "typed-out.bin"), "-binary");
});

test("Firefox: two files are merged, a byte is edited, and the download has all the data", async () => {
  const [page, boot, main] = [await visit(URL_OF_APP), placed("boot.hex", 64, 1, "-offset 0", "-intel"), placed("main.s19", 64, 2, "-offset 0x100")];
  await (await page.waitForSelector("input[type=file]")).uploadFile(boot, main);
  await click(page, ".tabs .merge");
  await page.waitForSelector(".merge-files");
  await showMemory(page);
  await click(page, "[data-at='256']", { offset: { x: 4, y: 8 } });
  await page.keyboard.type("5a");
  await page.waitForSelector(".changed");
  const edited = [main, "-exclude", "0x100", "0x101", "-generate", "0x100", "0x101", "-constant", "0x5A"];
  same("(", boot, "-intel", ...edited, ")", await download(page, "merged.hex"), "-intel");
});

test("Firefox: a technician's file makes a unit from file://, and warns of its number after a reload", async () => {
  const page = await visit(await technicianFile());
  const scan = async () => {
    await page.waitForSelector(".slots li:last-child .good");
    await pick(page, APP);
    await page.waitForSelector(".values input:focus");
    await page.keyboard.type(`5\n${macOf(5)}\n`);
  };
  await scan();
  await until(() => existsSync(join(downloads, "hexdrop-manifest.json")), "the last download");
  assertIsUnit(join(downloads, "motor-5.hex"), 5);
  await page.reload();
  await scan();
  match(await textOf(page, ".job-output [role=alert] .warning"), /5 was already used/);
});
