import { deepEqual, doesNotMatch, equal, match, ok } from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as app from "../support/app.js";
import { print } from "../support/paper.js";
import { serve } from "../support/server.js";
import { DIST, ROOT, file, folder, noise } from "../support/tools.js";

const { open, sample, scenario, text } = app;
const DOCUMENTED_LIMIT = readFileSync(join(ROOT, "docs/reference/element.md"), "utf8").match(/prints the first ([\d,]+) lines/)[1];
const LIMIT = Number(DOCUMENTED_LIMIT.replace(",", ""));
const LONG = app.placed("long.hex", 40_000, 1, "-offset 0x100", "-intel -output-block-size 16");
const RECORDS = text(LONG).trimEnd().split("\n");
const printedRecords = ({ unspaced }) => unspaced.match(/:[0-9A-F]{10,}/g);

scenario("a listing prints in dark text up to the documented line limit, with a note that it is truncated", async (page) => {
  await open(page, LONG);
  await app.showView(page, "Records");
  await app.row(page, 1).waitFor();
  const printout = await print(page);
  deepEqual(printedRecords(printout), RECORDS.slice(0, LIMIT));
  match(printout.sheets.at(-1), new RegExp(`Only the first ${DOCUMENTED_LIMIT} of 2,502 lines are printed`));
  doesNotMatch(printout.sheets.join(""), /Download|Add a step/);
  ok(printout.ink(2).darkest < 60 && printout.ink(2).cover < 0.2);
  equal(await page.locator(".printout > *").count(), 0);
}, { colorScheme: "dark" });

scenario("errors are printed below their lines, and a repaired file prints with its repairs", async (page) => {
  await open(page, sample("intel-letter-o.hex"));
  match((await print(page)).sheets[0], /\n *3 +:.*O.*\n *error: The data has the letter O/);
  await page.locator(".offer button").first().click();
  await app.sees(page, "No problems");
  await app.settled(page);
  deepEqual(printedRecords(await print(page)), text(sample("intel-clean.hex")).trimEnd().split("\n"));
});

scenario("the Memory view prints all its rows", async (page) => {
  const bytes = noise(8000);
  await open(page, file("rom.bin", bytes));
  await app.showView(page, "Memory");
  await page.locator('[data-at="0"]').waitFor();
  const rows = (await print(page)).sheets.join("").matchAll(/[0-9A-F]{8} +((?:[0-9A-F]{2} +){16})/g);
  equal([...rows].map((row) => row[1].replaceAll(" ", "")).join(""), bytes.toString("hex").toUpperCase());
});

scenario("the Compare view prints its verdict and the names of both files", async (page) => {
  const bytes = noise(64);
  await open(page, file("old.bin", bytes), file("new.bin", bytes.map((byte, at) => (at === 20 ? byte ^ 1 : byte))));
  await app.showView(page, "Compare");
  await app.sees(page, "1 byte changed");
  const [sheet] = (await print(page)).sheets;
  match(sheet, /They differ in 1 range: 1 byte changed\./);
  match(sheet, /Address +new\.bin +old\.bin/);
});

scenario("elements that were never in view print their text up to the limit, or the reason why they cannot", async (page) => {
  const site = folder();
  writeFileSync(join(site, "long.hex"), text(LONG).replace("\n", " ; \xA9 Latin-1\n"), "latin1");
  writeFileSync(join(site, "rom.bin"), noise(500));
  const elements = ["long.hex", "rom.bin", "missing.hex"].map((name) => `<hex-drop src="${name}"></hex-drop>`).join("");
  writeFileSync(join(site, "index.html"), `<!DOCTYPE html><script type="module" src="hexdrop/hexdrop.js"></script>
    <style>@media screen { p { height: 5000px } } body { color: #eee }</style><p></p>${elements}`);
  const server = await serve({ "/hexdrop/": DIST, "/": site });
  await page.goto(server.origin);
  const printout = await print(page);
  deepEqual(printedRecords(printout), RECORDS.slice(0, LIMIT));
  match(printout.sheets.join(""), new RegExp(`Only the first ${DOCUMENTED_LIMIT} lines are printed.\\s+rom.bin is binary, and is not printed.\\s+Cannot load missing.hex.`));
  ok(printout.ink(2).darkest < 60);
  deepEqual(server.requests.filter((path) => path.includes("assets")), []);
}, { url: null, allowed: /404/ });
