// Measures the memory editor with 16 MiB of data: the latency of typing, and stalls of the main thread.

import { serve } from "../tests/support/server.js";
import { DIST, file, launch, noise } from "../tests/support/tools.js";
import { describeStalls, stallsOf, watchStalls } from "./stalls.js";
import { median, ms, table } from "./work.js";

const KEYS = "Typed over sixteen mebibytes";
/** The pause between keystrokes of a fast typist. */
const PAUSE_MS = 80;

/**
 * Types in the text column, and returns the milliseconds from each keystroke to the end of the frame that shows it.
 * @param {import("playwright-core").Page} page
 */
async function timeKeys(page) {
  await page.evaluate(() => {
    /** @type {Promise<number>[]} */
    const delays = [];
    let typed = "";
    const marked = () => [...document.querySelectorAll(".characters .changed")].map((run) => run.textContent).join("");
    /** @param {KeyboardEvent} event */
    const time = (event) => {
      if (event.key.length > 1) return;
      const expected = (typed += event.key);
      delays.push(new Promise((resolve) => {
        const poll = () => (marked().startsWith(expected) ? setTimeout(() => resolve(performance.now() - event.timeStamp)) : requestAnimationFrame(poll));
        requestAnimationFrame(poll);
      }));
    };
    addEventListener("keydown", time, { capture: true });
    Object.assign(window, { delays: () => (removeEventListener("keydown", time, { capture: true }), Promise.all(delays)) });
  });
  await page.keyboard.type(KEYS, { delay: PAUSE_MS });
  return page.evaluate(() => /** @type {Promise<number[]>} */ (/** @type {any} */ (window).delays()));
}

export async function editor() {
  const server = await serve({ "/": DIST });
  const browser = await launch();
  const page = await browser.newPage({ viewport: { width: 1366, height: 650 } });
  await page.goto(server.origin);
  await watchStalls(page);
  const { keyboard } = page;
  const settled = () => page.waitForFunction(() => document.querySelector(".download:enabled") && !document.querySelector(".stale"));
  const goTo = async (/** @type {string} */ address) => {
    await keyboard.press("Control+g");
    await keyboard.type(`${address}\n`);
    await page.getByText(`Selected 0x${address}`).waitFor();
  };

  /** @type {string[][]} */
  const rows = [];
  const measure = async (/** @type {string} */ name, /** @type {() => Promise<unknown>} */ action) => {
    const startTime = performance.now();
    await action();
    await settled();
    rows.push([name, ms(performance.now() - startTime), describeStalls(await stallsOf(page))]);
  };
  const measureKeys = async (/** @type {string} */ name) => {
    const delays = await timeKeys(page);
    await settled();
    const time = `${ms(median(delays))}, at most ${ms(Math.max(...delays))}`;
    rows.push([name, time, describeStalls(await stallsOf(page))]);
  };

  await measure("open the file", () => page.setInputFiles("input[type=file]", file("large.bin", noise(16 << 20))));
  await measure("show memory", () => page.getByRole("button", { name: "Memory", exact: true }).click());
  await measure("go to an address", () => goTo("00800000"));
  await keyboard.press("Tab");
  await measureKeys("show a typed byte");
  await page.getByRole("button", { name: "Add a step" }).click();
  await page.getByLabel("Search the steps").pressSequentially("checksum\n");
  await settled();
  await goTo("00400000");
  await settled();
  await measureKeys("show a typed byte, with a CRC-32 step");
  await measure("40 pages down", async () => {
    for (let pages = 0; pages < 40; pages++) await keyboard.press("PageDown");
  });
  await measure("count the matches of `4? ?? 00`", async () => {
    await keyboard.press("Control+f");
    await keyboard.type("4? ?? 00\n");
    await page.getByText(/\d of [\d,]+/).waitFor();
  });
  await measure("list the strings", async () => {
    await page.getByRole("button", { name: "Strings" }).click();
    await page.locator(".row.place").first().waitFor();
  });
  await browser.close();
  table("The memory editor, with 16 MiB", [["", "time", "main-thread tasks over 50 ms"], ...rows]);
}
