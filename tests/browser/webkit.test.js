import { deepEqual, equal, match } from "node:assert/strict";
import { dirname, join } from "node:path";
import { after, test } from "node:test";
import { MICROBIT, URL_OF_APP, placed, same, sample, withLine } from "../support/app.js";
import { APP, assertIsUnit, macOf, technicianFile } from "../support/jobs.js";
import { serve } from "../support/server.js";
import { DIST, file, until } from "../support/tools.js";
import { KEYS, launchWebKit } from "../support/webkit.js";

const webkit = await launchWebKit();
after(() => webkit.close());

const SINGLE_FILE = `file://${join(DIST, "hexdrop.html")}`;
const READY = ".export:not([aria-busy])";
const pick = (path) => webkit.keys("input[type=file]", path);

const showMemory = () => webkit.click(".switch", "Memory");

async function download(name) {
  await webkit.click(`${READY} .download:enabled`);
  return webkit.downloaded(name);
}

/** Presses Copy and pastes into a text area. Returns the path of a file that contains the pasted text. */
async function copy() {
  await webkit.find(`${READY} .download:enabled`);
  await webkit.click(".more-output");
  await webkit.click(".copy:enabled");
  match(await webkit.textOf(".banner"), /The output is on the clipboard/);
  await webkit.evaluate(() => {
    const area = Object.assign(document.createElement("textarea"), { id: "pasted" });
    document.body.prepend(area);
  });
  await webkit.keys("#pasted", `${KEYS.control}v${KEYS.release}`);
  return file("pasted.txt", await until(() => webkit.textOf("#pasted"), "the paste"));
}

test("WebKit: an error is shown and blocks Download, and the repaired data matches the original", async () => {
  await webkit.goto(URL_OF_APP);
  await pick(withLine(MICROBIT, 9000, (line) => line.slice(1)));
  match(await webkit.textOf(".row[data-line='9000'] .remark"), /without its start character/);
  await webkit.find(`${READY} .download:disabled`);
  await webkit.click(".offer button");
  same(MICROBIT, "-intel", await download("firmware-out.hex"), "-intel");
  equal(await webkit.evaluate((number) => getComputedStyle(number).webkitUserSelect, await webkit.find(".number")), "none");
  await webkit.click("[aria-label=Menu]");
  equal(await webkit.textOf(".panel:not([hidden]) .offline"), "Ready for offline use");
});

test("WebKit: the single-file build opens, converts and copies from file://", async () => {
  await webkit.goto(SINGLE_FILE);
  await pick(sample("mos-clean.mos"));
  same(sample("mos-clean.mos"), "-MOS_Technologies", await download("mos-clean.s19"));
  same(sample("mos-clean.mos"), "-MOS_Technologies", await copy());
});

test("WebKit: the single-file build converts a large file, and merges it with another file", async () => {
  const [large, small] = [placed("large.hex", 4 << 20, 1, "-offset 0x100000", "-intel"), sample("intel-clean.hex")];
  await webkit.goto(SINGLE_FILE);
  await pick(large);
  same(large, "-intel", await download("large.s28"));
  await pick(small);
  await webkit.click(".tabs .merge");
  await webkit.find(".merge-files");
  await webkit.find(`${READY} .download:enabled`);
  same("(", large, "-intel", small, "-intel", ")", await download("merged.hex"), "-intel");
});

test("WebKit: the element works from another origin, follows the host's colours, and fires exported on a copy", async () => {
  const library = await serve({ "/hexdrop/": DIST, "/": sample("") }, { "Access-Control-Allow-Origin": "*" });
  const markup = `<!DOCTYPE html><script type="module" src="${library.origin}/hexdrop/hexdrop.js"></script>
    <hex-drop compact><a href="${library.origin}/srec-clean.s19">Firmware</a></hex-drop>
    <script>exported = []; addEventListener("exported", (event) => exported.push(event.detail.name))</script>`;
  await webkit.goto((await serve({ "/": dirname(file("index.html", markup)) })).origin);
  await webkit.find("[data-theme=light]");
  await webkit.evaluate(() => (document.body.style.color = "oklch(0.9 0.02 250)"));
  await webkit.find("[data-theme=dark]");
  same(sample("srec-clean.s19"), await copy(), "-intel");
  deepEqual(await webkit.evaluate(() => window.exported), ["srec-clean.hex"]);
  // In this low window, the notice about the copy lies over the download button.
  await webkit.click("[aria-label=Dismiss]");
  same(sample("srec-clean.s19"), await download("srec-clean.hex"), "-intel");
});

test("WebKit: bytes can be typed, copied and pasted in the memory editor", async () => {
  const withControl = (key) => webkit.keys(".scroller", `${KEYS.control}${key}${KEYS.release}`);
  await webkit.goto(URL_OF_APP);
  await pick(file("typed.bin", Buffer.from([0, 1, 2, 3])));
  await webkit.find(`${READY} .download:enabled`);
  await showMemory();
  await webkit.find("[data-at]");
  await webkit.keys(".scroller", `${KEYS.left}ab${KEYS.left}`);
  await withControl("c");
  await webkit.find(".status .good");
  await withControl(KEYS.end);
  await withControl("v");
  await webkit.find(".step + .step");
  same(file("wanted", Buffer.from([0xab, 1, 2, 0xab])), "-binary", await download("typed-out.bin"), "-binary");
});

test("WebKit: two files are merged, a byte is edited, and the download has all the data", async () => {
  const [boot, main] = [placed("boot.hex", 64, 1, "-offset 0", "-intel"), placed("main.s19", 64, 2, "-offset 0x100")];
  await webkit.goto(URL_OF_APP);
  await pick(`${boot}\n${main}`);
  await webkit.click(".tabs .merge");
  await webkit.find(".merge-files");
  await showMemory();
  await webkit.clickStart("[data-at='256']");
  await webkit.keys(".scroller", "5a");
  await webkit.find(".changed");
  const edited = [main, "-exclude", "0x100", "0x101", "-generate", "0x100", "0x101", "-constant", "0x5A"];
  same("(", boot, "-intel", ...edited, ")", await download("merged.hex"), "-intel");
});

test("WebKit: a first visit uses the preloaded modules, and does not fetch them again", async () => {
  const server = await serve({ "/": DIST });
  await webkit.goto(server.origin);
  await until(() => server.requests.includes("/sw.js"), "the service worker");
  const before = server.requests.slice(0, server.requests.indexOf("/sw.js"));
  equal(before.filter((path) => path.endsWith(".wasm")).length, 2);
});

test("WebKit: a technician's file makes a unit from file://, and warns of its number after a reload", async () => {
  const url = await technicianFile();
  const scan = async () => {
    await webkit.goto(url);
    await webkit.find(".slots li:last-child .good");
    await pick(APP);
    await webkit.keys(".values input:focus", `5${KEYS.enter}${macOf(5)}${KEYS.enter}`);
  };
  await scan();
  await webkit.downloaded("hexdrop-manifest.json");
  assertIsUnit(await webkit.downloaded("motor-5.hex"), 5);
  await scan();
  match(await webkit.textOf(".job-output [role=alert] .warning"), /5 was already used/);
});
