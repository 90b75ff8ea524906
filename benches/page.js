// Measures the web app with the main input: the time until the file is shown, and stalls of the main thread.

import { join } from "node:path";
import { serve } from "../tests/support/server.js";
import { DIST, folder, launch, watchMemory } from "../tests/support/tools.js";
import { describeStalls, stallsOf, watchStalls } from "./stalls.js";
import { mainInput, median, ms, table, timeProcess } from "./work.js";

const RUNS = 7;

/**
 * Returns the milliseconds from selecting the file to the frame that shows its verdict and memory map.
 * @param {import("playwright-core").Page} page
 * @param {string} input
 */
async function timeToOverview(page, input) {
  await page.evaluate(() => {
    const shown = new Promise((resolve) => {
      let startTime = 0;
      addEventListener("change", () => (startTime = performance.now()), { capture: true, once: true });
      const poll = () => (document.querySelector(".verdict.good") && document.querySelector(".map") ? resolve(performance.now() - startTime) : requestAnimationFrame(poll));
      poll();
    });
    Object.assign(window, { shown });
  });
  await page.setInputFiles("input[type=file]", input);
  return page.evaluate(() => /** @type {Promise<number>} */ (/** @type {any} */ (window).shown));
}

/**
 * Returns typical user actions on a large file, by name. Each action waits until its result is shown.
 * @param {import("playwright-core").Page} page
 * @param {string} input
 * @returns {Record<string, () => Promise<unknown>>}
 */
function actions(page, input) {
  const press = (/** @type {string} */ name) => page.getByRole("button", { name, exact: true }).click();
  const settled = () => page.waitForSelector(".download:enabled");
  let steps = 0;
  const addStep = async (/** @type {string} */ name) => {
    await press("Add a step");
    await page.getByLabel("Search the steps").pressSequentially(`${name}\n`);
    await page.locator(".step").nth(steps++).locator(".effect").waitFor();
    await settled();
  };
  const scroll = async () => {
    await page.hover(".scroller");
    for (let turn = 0; turn < 40; turn++) await page.mouse.wheel(0, turn % 10 ? 120 : 400_000);
  };
  return {
    "show the records": () => press("Records").then(() => page.waitForSelector(".row")),
    "scroll the records, 40 turns": scroll,
    Download: async () => (await Promise.all([page.waitForEvent("download"), press("Download")]))[0].path(),
    "show memory": () => press("Memory").then(() => page.waitForSelector(".row.memory")),
    "scroll memory, 40 turns": scroll,
    "search for bytes that are not there": async () => {
      await page.getByLabel("Go to or find").pressSequentially("01 02 03 04 05 06 07 08\n");
      await page.getByText("No match in memory").waitFor();
    },
    "eight checksums": async () => {
      await press("Checksums");
      await page.getByText("SHA-256").waitFor();
      await press("Checksums");
    },
    "add a CRC step": () => addStep("checksum"),
    "add a split step": () => addStep("split"),
    "add a spread step": () => addStep("spread"),
    "open a second copy, and compare": async () => {
      await page.setInputFiles("input[type=file]", input);
      await press("Compare");
      await page.getByText("They differ").waitFor();
    },
    "merge the two": () => press("Merge").then(() => page.getByText("Merge of").waitFor()).then(settled),
  };
}

/**
 * @param {import("playwright-core").Page} page
 * @param {string} input
 */
async function memoryAfterReopening(page, input) {
  const memory = await watchMemory(page);
  const sizes = [];
  await page.getByRole("button", { name: "Patch a ROM" }).click();
  for (let round = 0; round < 4; round++) {
    await page.getByText("monitor-out.s19").waitFor({ state: "attached" });
    await page.setInputFiles("input[type=file]", input);
    await page.getByText("input.s28").waitFor({ state: "attached" });
    sizes.push(`${((await memory()) / 1e6).toFixed(0)} MB`);
    await page.getByRole("button", { name: "Close input.hex" }).click();
  }
  return sizes;
}

export async function page() {
  const [input, output] = [mainInput(), join(folder(), "out.srec")];
  const server = await serve({ "/": DIST });
  const browser = await launch();
  const open = async () => {
    const page = await browser.newPage({ viewport: { width: 1366, height: 650 } });
    await page.goto(server.origin);
    await watchStalls(page);
    return page;
  };

  /** @type {[number[], number[], number[]]} */
  const [times, objcopy, stalls] = [[], [], []];
  for (let round = 0; round < RUNS; round++) {
    const page = await open();
    times.push(await timeToOverview(page, input));
    await page.waitForSelector(".download:enabled");
    stalls.push(...(await stallsOf(page)));
    await page.close();
    objcopy.push(timeProcess(output, ["objcopy", "-I", "ihex", "-O", "srec", input, output]));
  }
  const [first, peer] = [median(times), median(objcopy)];
  const rows = [[`drop to verdict and memory map (${(first / peer).toFixed(2)} of \`objcopy\`'s ${ms(peer)})`, ms(first), describeStalls(stalls)]];

  const page = await open();
  await timeToOverview(page, input);
  await page.waitForSelector(".download:enabled");
  await stallsOf(page);
  for (const [name, action] of Object.entries(actions(page, input))) {
    const startTime = performance.now();
    await action();
    rows.push([name, ms(performance.now() - startTime), describeStalls(await stallsOf(page))]);
  }
  await page.close();
  const memory = await memoryAfterReopening(await open(), input);
  await browser.close();
  table("The page, with the same file", [["", "time", "main-thread tasks over 50 ms"], ...rows]);
  table("The engine's memory each time the file is reopened, while a small file stays open", [["1", "2", "3", "4"], memory]);
}
