// What release 4de30a4 promised to pages, scripts and stored data. See tests/released/README.md.

import { deepEqual, equal, ok, rejects } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { convert, inspect } from "../../dist/hexdrop.js";
import { URL_OF_APP, download, open, scenario, sees, text } from "../support/app.js";
import { serve } from "../support/server.js";
import { DIST, ROOT, file } from "../support/tools.js";

const input = (name) => join(ROOT, "tests/released/inputs", name);
const STAMPED = text(join(ROOT, "tests/released/stamped.s19"));
const RECORDS = ":02010000ABCD85\n:00000001FF\n";
const AS_MOS = ";020100ABCD017B\n;0000010001\n";
const decoded = (bytes) => Buffer.from(bytes).toString();

test("inspect takes each kind of input, and its settings", async () => {
  const bytes = Buffer.from(RECORDS);
  for (const kind of [RECORDS, bytes, new Uint8Array(bytes).buffer, new Blob([bytes])]) {
    const { format, size, segments, start, counts } = await inspect(kind);
    deepEqual([format, size, segments, start, counts.errors], ["intel", 2, [{ address: 256, length: 2 }], null, 0]);
  }
  deepEqual((await inspect("abc", { from: "binary", options: { "load-address": 16 } })).segments, [{ address: 16, length: 3 }]);
  await rejects(inspect(RECORDS, { from: "jpeg" }), ({ diagnostics }) => diagnostics[0].code === "usage");
});

test("convert takes steps, options and a recipe, and tells its diagnostics", async () => {
  const said = [];
  const settings = { to: "srec", steps: ["offset 16"], options: { "record-bytes": 1, "header-record": false, "count-record": "no", start: undefined } };
  const output = await convert(RECORDS, settings);
  ok(output instanceof Uint8Array);
  equal(decoded(output), "S1040110AB3F\nS1040111CD1C\nS9030000FC\n");
  await convert(RECORDS, { to: "binary", onDiagnostic: ({ severity, code }) => said.push([severity, code]) });
  deepEqual(said, [["note", "not-carried"]]);
  equal(decoded(await convert(readFileSync(input("intel-clean.hex")), { recipe: text(input("stamp.recipe")) })), STAMPED);

  const error = await convert(RECORDS.replace("85", "86"), { to: "srec" }).catch((error) => error);
  const { severity, code, line, column, end_column, found, expected } = error.diagnostics[0];
  ok(error instanceof Error);
  deepEqual([severity, code, line, column, end_column, found, expected], ["error", "checksum", 1, 14, 16, "86", "85"]);
});

test("the type declarations keep their names", () => {
  const declarations = readFileSync(join(DIST, "hexdrop.d.ts"), "utf8");
  for (const name of "Input FormatId Range Fix Diagnostic Report InspectSettings ConvertSettings HexdropError inspect convert Exported".split(" ")) {
    ok(new RegExp(`^export \\w+ ${name}\\b`, "m").test(declarations), name);
  }
});

async function host(page, body) {
  const site = dirname(file("index.html", `<!DOCTYPE html><meta charset="utf-8"><link rel="icon" href="data:,"><script type="module" src="/hexdrop/hexdrop.js"></script>${body}`));
  const { origin } = await serve({ "/hexdrop/": DIST, "/inputs/": input(""), "/": site });
  await page.addInitScript(() => {
    for (const type of ["loaded", "exported"]) addEventListener(type, ({ detail }) => (window[type] = detail));
  });
  await page.goto(origin);
}

const detail = async (page, type) => (await page.waitForFunction((type) => window[type], type)).jsonValue();

scenario("the element obeys src, from, to, formats and compact, and sends loaded and exported", async (page) => {
  await host(page, `<hex-drop src="/inputs/either-undecidable.hex" from="signetics" to="mos" formats="mos, intel" compact></hex-drop>`);
  const { file, format, segments } = await detail(page, "loaded");
  deepEqual([file, format, segments[0].address], ["either-undecidable.hex", "signetics", 0x1028]);
  const output = text(await download(page));
  const exported = await detail(page, "exported");
  deepEqual([exported.name, exported.format, decoded(exported.bytes)], ["either-undecidable.mos", "mos", output]);
  deepEqual(await page.getByLabel("Output format").locator("option").evaluateAll((all) => all.map(({ value }) => value)), ["intel", "mos"]);
  equal(await page.getByLabel("Add a step").count(), 0);
}, { url: null });

scenario("the element reads its own text, and obeys readonly, theme and its custom properties", async (page) => {
  await host(page, `<hex-drop readonly theme="dark" style="--hexdrop-text: rgb(1, 2, 3)">${RECORDS}</hex-drop>`);
  await sees(page, "ABCD");
  equal((await detail(page, "loaded")).size, 2);
  equal(await page.getByRole("button").count(), 0);
  const style = await page.locator("hex-drop code").first().evaluate((node) => [getComputedStyle(node).colorScheme, getComputedStyle(node).color]);
  deepEqual(style, ["dark", "rgb(1, 2, 3)"]);
}, { url: null });

scenario("embed.html takes the attributes as parameters", async (page) => {
  equal(text(await download(page)), AS_MOS);
}, { url: `${URL_OF_APP}embed.html?text=${encodeURIComponent(RECORDS)}&from=intel&to=mos&compact` });

scenario("a link carries its recipe", async (page) => {
  await sees(page, "Drop a firmware file");
  await open(page, input("intel-clean.hex"));
  equal(text(await download(page)), STAMPED);
}, { url: `${URL_OF_APP}#recipe=${encodeURIComponent(text(input("stamp.recipe")))}` });

scenario("a recipe file that is dropped gives its bytes", async (page) => {
  await open(page, input("intel-clean.hex"));
  await page.locator("input[type=file]").setInputFiles(input("stamp.recipe"));
  await sees(page, "Steps (14)");
  equal(text(await download(page)), STAMPED);
});

scenario("stored settings open whole", async (page) => {
  const stored = "theme=dark\nto=intel\nintel.record-bytes=1\nintel.address-width=32\nsrec.count-record=no\nsrec.line-end=crlf\n";
  await page.evaluate((stored) => localStorage.setItem("hexdrop.settings.v1", stored), stored);
  await page.reload();
  await sees(page, "Drop a firmware file");
  await open(page, file("two.mos", AS_MOS));
  equal(await page.getByLabel("Theme").inputValue(), "dark");
  equal(text(await download(page)), ":020000040000FA\n:01010000AB53\n:01010100CD30\n:00000001FF\n");
  equal(text(await download(page, "srec")), "S0030000FC\r\nS1050100ABCD81\r\nS9030000FC\r\n");
});
