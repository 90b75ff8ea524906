// Measures the time until the page is usable on a first visit, with a slow network and a slow processor.

import { serve } from "../tests/support/server.js";
import { DIST, launch } from "../tests/support/tools.js";
import { median, ms, table } from "./work.js";

const RUNS = 7;
const NETWORK = { offline: false, latency: 40, downloadThroughput: 10e6 / 8, uploadThroughput: 10e6 / 8 };

export async function start() {
  const server = await serve({ "/": DIST }, { "Content-Encoding": "gzip" });
  const browser = await launch();
  const dropTargetTimes = [];
  const engineTimes = [];
  for (let round = 0; round < RUNS; round++) {
    const page = await browser.newPage({ viewport: { width: 1366, height: 650 }, serviceWorkers: "block" });
    const session = await page.context().newCDPSession(page);
    await session.send("Network.enable");
    await session.send("Network.emulateNetworkConditions", NETWORK);
    await session.send("Emulation.setCPUThrottlingRate", { rate: 4 });
    // A new window keeps Chromium's own processes busy for a moment.
    await page.waitForTimeout(1500);
    await page.goto(server.origin, { waitUntil: "commit" });
    const empty = await page.waitForFunction(() => document.querySelector(".welcome") && performance.now());
    dropTargetTimes.push(Number(await empty.jsonValue()));
    // The number of formats comes from the engine, so both modules are running once it is shown.
    const shown = await page.waitForFunction(() => /\d/.test(document.querySelector(".welcome .formats")?.textContent ?? "") && performance.now());
    engineTimes.push(Number(await shown.jsonValue()));
    await page.close();
  }
  await browser.close();
  table("A first visit, at 10 Mbit/s and 40 ms with the processor slowed four times", [
    ["", "time", "target"],
    ["from the request to the drop target", ms(median(dropTargetTimes)), ""],
    ["to a running engine", ms(median(engineTimes)), "1.5 s"],
  ]);
}
