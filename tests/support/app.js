// Drives the release build in Chromium, served from a sub-path.

import { deepEqual } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { after, test } from "node:test";
import { serve } from "./server.js";
import { CACHE, DIST, ROOT, file, folder, launch, noise, run } from "./tools.js";

export const HEXDROP = join(ROOT, "target/debug/hexdrop");
export const firmware = (name, path) => join(CACHE, "firmware", name, "usr", path);
export const bootloader = (name) => firmware("arduino-core-avr", `share/arduino/hardware/arduino/avr/bootloaders/${name}`);
export const MICROBIT = firmware("firmware-microbit-micropython", "share/firmware-microbit-micropython/firmware.hex");
export const TOBOOT = firmware("firmware-tomu", "lib/firmware-tomu/toboot.elf");
export const sample = (name) => join(ROOT, "tests/cases", name);
export const text = (path) => readFileSync(path, "latin1");

export const server = await serve({ "/tools/hexdrop/": DIST });
export const URL_OF_APP = `${server.origin}/tools/hexdrop/`;
export const browser = await launch();
after(() => browser.close());

/** A test with a fresh browser profile. Any error in the page, a breach of its policy included, fails it. */
export function scenario(name, body, { url = URL_OF_APP, allowed = /^$/, timeout = 240_000, ...options } = {}) {
  test(name, { timeout }, async () => {
    const context = await browser.newContext({ viewport: { width: 1366, height: 650 }, serviceWorkers: "block", ...options });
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

/** Waits until the page has drawn what it was last told, and has the engine's answer to it. */
export async function settled(scope) {
  await pageOf(scope).evaluate(() => new Promise((resolve) => setTimeout(() => setTimeout(resolve))));
  await scope.locator(".export:not([aria-busy]) .file").waitFor();
}

export const field = (scope, label) => scope.getByLabel(label, { exact: true });
export const button = (scope, name) => scope.getByRole("button", { name, exact: true });
export const press = (scope, name) => button(scope, name).click();
export const sees = (scope, words) => scope.getByText(words).first().waitFor();
export const unfold = (scope, title) => scope.locator("summary", { hasText: title }).click();
export const row = (scope, line) => scope.locator(`.row[data-line="${line}"]`);

/** Clicks into a field, and types over what it holds, key by key. */
export async function type(input, text) {
  const { keyboard } = input.page();
  await input.click();
  await keyboard.press("Control+a");
  await (text ? keyboard.type(text) : keyboard.press("Backspace"));
}

/** Opens a menu with a click, and goes to a value with the arrow keys. */
export async function choose(menu, value) {
  const { keyboard } = menu.page();
  await menu.locator(`option[value="${value}"]`).waitFor({ state: "attached" });
  const distance = await menu.evaluate((menu, value) => [...menu.options].findIndex((option) => option.value === value) - menu.selectedIndex, value);
  await menu.click();
  await menu.evaluate(async (menu) => {
    while (!menu.matches(":open")) await new Promise(requestAnimationFrame);
  });
  for (let presses = 0; presses < Math.abs(distance); presses++) await keyboard.press(distance > 0 ? "ArrowDown" : "ArrowUp");
  await keyboard.press("Enter");
}

/** Types into a field or chooses from a menu, whichever `control` is. */
export async function enter(control, value) {
  const isMenu = await control.evaluate((node) => node.localName === "select");
  await (isMenu ? choose : type)(control, value);
}

/** Fails unless a field holds `text` and has the focus, with the caret at `caret`. */
export async function holds(input, text, caret = text.length) {
  const state = await input.evaluate((node) => [node.value, node.getRootNode().activeElement === node, node.selectionStart, node.selectionEnd]);
  deepEqual(state, [text, true, caret, caret]);
}

/** Whether a person sees all of something without scrolling. */
export const isInView = (locator) =>
  locator.evaluate((node) => {
    const { left, right, top, bottom } = node.getBoundingClientRect();
    const corners = [[left + 4, top + 4], [right - 4, bottom - 4]];
    return corners.every(([x, y]) => node.contains(node.getRootNode().elementFromPoint(x, y)));
  });

/** The line beneath a field. */
export const noteOf = (input) => input.locator("xpath=following-sibling::p");

/** Answers the page's questions with yes, or with no, and gives the list that they are added to. */
export function answering(page, isYes) {
  const questions = [];
  page.on("dialog", (dialog) => {
    questions.push(dialog.message() || dialog.type());
    return isYes ? dialog.accept() : dialog.dismiss();
  });
  return questions;
}

/** Makes the worker hold its answers back, and gives the function that lets them go. */
export async function holdAnswers(page) {
  const worker = page.workers().at(-1);
  await page.waitForFunction(() => !document.querySelector(".health.stale, .export[aria-busy]"));
  await worker.evaluate(() => {
    const [post, held] = [self.postMessage, []];
    self.postMessage = (...message) => held.push(message);
    self.release = () => {
      self.postMessage = post;
      for (const message of held) self.postMessage(...message);
    };
  });
  return () => worker.evaluate(() => self.release());
}

export const runCommand = (line, cwd) => run("bash", ["-c", line], { cwd, env: { PATH: `${dirname(HEXDROP)}:${process.env.PATH}` } });

/** Runs the command line that the page shows in `cwd`, and gives the file that it writes. */
export async function runShownCommand(page, cwd) {
  if (!(await page.locator(".command").isVisible())) await unfold(page, "Recipe and command");
  await settled(page);
  runCommand(await page.locator(".command").textContent(), cwd);
  return join(cwd, await field(page, "File name").inputValue());
}

/** The path of the file that `act` downloads, under its own name. */
export async function saved(scope, act) {
  const [download] = await Promise.all([pageOf(scope).waitForEvent("download"), act()]);
  const path = join(folder(), download.suggestedFilename());
  await download.saveAs(path);
  return path;
}

export async function download(scope, format) {
  if (format) await choose(field(scope, "Output format"), format);
  await settled(scope);
  return saved(scope, () => press(scope, "Download"));
}

export async function downloadZip(page, name) {
  await press(page, name);
  return saved(page, () => press(page, "Download the ZIP"));
}

/** Adds a step through its form, and gives its card. */
export async function addStep(page, name, fields = {}, menu = "Add a step") {
  await settled(page);
  const steps = page.locator(".step-section", { has: field(page, menu) }).locator(".step");
  const ids = () => steps.evaluateAll((all) => all.map((step) => step.dataset.step));
  const before = await ids();
  await choose(field(page, menu), name);
  await steps.nth(before.length).waitFor();
  const step = steps.nth((await ids()).findIndex((id) => !before.includes(id)));
  for (const [label, value] of Object.entries(fields)) await enter(field(step, label), value);
  await settled(page);
  return step;
}

/** Where a byte is on the screen, in rows of sixteen. `column` is `at` for the hex, or `text`. */
export async function placeOfByte(page, address, column = "at") {
  const cells = page.locator(`[data-${column}="${address - (address % 16)}"]`);
  await cells.scrollIntoViewIfNeeded();
  const { x, y, width } = await cells.boundingBox();
  return [x + (((address % 16) + 0.3) * width) / 16, y + 10];
}

export async function clickByte(page, address, { column, modifiers = [] } = {}) {
  const place = await placeOfByte(page, address, column);
  for (const key of modifiers) await page.keyboard.down(key);
  await page.mouse.click(...place);
  for (const key of modifiers) await page.keyboard.up(key);
}

/** Fails unless `srec_cmp` finds two files equal. */
export const same = (...words) => run("srec_cmp", words);

/** Has `srec_cat` make a file. */
export function generate(name, input, output = "") {
  const path = file(name);
  run("srec_cat", [...input.flatMap((word) => (word.startsWith("/") ? word : word.split(" "))), "-o", path, ...output.split(" ").filter(Boolean)]);
  return path;
}

/** A file of `length` random bytes, which `srec_cat` places by the filters in `rest`. */
export const placed = (name, length, seed, rest, output) => generate(name, [file("data", noise(length, seed)), `-binary ${rest}`], output);

/** A copy of a file with one line changed. */
export function withLine(path, line, change) {
  const lines = text(path).split("\n");
  return file(basename(path), Buffer.from(lines.with(line - 1, change(lines[line - 1])).join("\n"), "latin1"));
}
