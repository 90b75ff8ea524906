// Drives the release build in Chromium, served from a sub-path.

import { deepEqual } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { after, test } from "node:test";
import { serve } from "./server.js";
import { CACHE, DIST, ROOT, file, folder, launch, run } from "./tools.js";

export const HEXDROP = join(ROOT, "target/debug/hexdrop");
export const MICROBIT = join(CACHE, "firmware/firmware-microbit-micropython/usr/share/firmware-microbit-micropython/firmware.hex");
export const bootloader = (name) => join(CACHE, "firmware/arduino-core-avr/usr/share/arduino/hardware/arduino/avr/bootloaders", name);
export const sample = (name) => join(ROOT, "tests/cases", name);
export const text = (path) => readFileSync(path, "latin1");

export const server = await serve({ "/tools/hexdrop/": DIST });
export const URL_OF_APP = `${server.origin}/tools/hexdrop/`;
export const browser = await launch();
after(() => browser.close());

/** A test with a fresh browser profile. Any error in the page, a breach of its policy included, fails it. */
export function scenario(name, body, { url = URL_OF_APP, allowed = /^$/, ...options } = {}) {
  test(name, { timeout: 120_000 }, async () => {
    const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, serviceWorkers: "block", ...options });
    context.setDefaultTimeout(Number(process.env.HEXDROP_PATIENCE ?? 30) * 1000);
    const errors = [];
    context.on("weberror", (error) => errors.push(error.error().message));
    context.on("console", (message) => message.type() === "error" && errors.push(message.text()));
    try {
      const page = await context.newPage();
      if (url) await page.goto(url);
      if (url === URL_OF_APP) await page.getByText("Drop a firmware file").waitFor();
      await body(page, context);
      deepEqual(errors.filter((error) => !allowed.test(error)), []);
    } finally {
      await context.close();
    }
  });
}

const pageOf = (scope) => scope.page?.() ?? scope;

/** Drags files onto the page the way the system does, with trusted events. */
export async function drop(page, paths, { x, y } = { x: 200, y: 200 }) {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: [paths].flat(), dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"]) await session.send("Input.dispatchDragEvent", { type, x, y, data });
}

/** Drops files, and waits until the last is shown. */
export async function open(page, ...paths) {
  await drop(page, paths);
  await page.locator(".tab.current", { hasText: basename(paths.at(-1)) }).waitFor();
  await settled(page);
}

export const settled = (scope) => scope.locator(".export:not([aria-busy])").waitFor();
export const button = (scope, name) => scope.getByRole("button", { name, exact: true });
export const press = (scope, name) => button(scope, name).click();
export const sees = (scope, words) => scope.getByText(words).first().waitFor();
export const unfold = (scope, title) => scope.locator("summary", { hasText: title }).click();
export const row = (scope, line) => scope.locator(`.row[data-line="${line}"]`);

/** The path of the file that `act` downloads, under its own name. */
export async function saved(scope, act) {
  const [download] = await Promise.all([pageOf(scope).waitForEvent("download"), act()]);
  const path = join(folder(), download.suggestedFilename());
  await download.saveAs(path);
  return path;
}

export async function download(scope, format) {
  if (format) await scope.getByLabel("Output format").selectOption(format);
  await settled(scope);
  return saved(scope, () => press(scope, "Download"));
}

/** Adds a step through its form. */
export async function addStep(page, name, fields = {}, menu = "Add a step") {
  if (!(await page.getByLabel(menu, { exact: true }).isVisible())) await unfold(page, /^Steps/);
  await page.getByLabel(menu, { exact: true }).selectOption(name);
  const step = page.getByLabel(menu, { exact: true }).locator("xpath=../../preceding-sibling::ol[1]/li[last()]");
  for (const [label, value] of Object.entries(fields)) {
    const field = step.getByLabel(label, { exact: true });
    await (label === "Byte order" ? field.selectOption(value) : field.fill(value));
  }
  await settled(page);
}

export async function clickByte(page, address, options) {
  const bytes = page.locator(`[data-at="${address - (address % 16)}"]`);
  const { width } = await bytes.boundingBox();
  await bytes.click({ position: { x: (((address % 16) + 0.3) * width) / 16, y: 10 }, ...options });
}

/** Fails unless `srec_cmp` finds two files equal. */
export const same = (...words) => run("srec_cmp", words);

/** Has `srec_cat` make a file. */
export function generate(name, input, output = "") {
  const path = file(name);
  run("srec_cat", [...input.flatMap((word) => (word.startsWith("/") ? word : word.split(" "))), "-o", path, ...output.split(" ").filter(Boolean)]);
  return path;
}

/** A copy of a file with one line changed. */
export function withLine(path, line, change) {
  const lines = text(path).split("\n");
  return file(basename(path), Buffer.from(lines.with(line - 1, change(lines[line - 1])).join("\n"), "latin1"));
}
