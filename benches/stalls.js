// Records stalls: tasks that block a page's main thread for over 50 ms.

import { ms } from "./work.js";

/**
 * Starts recording stalls once the page is ready.
 * @param {import("playwright-core").Page} page
 */
export async function watchStalls(page) {
  await page.getByText("Ready for offline use").waitFor();
  // A new window keeps Chromium's own processes busy for a moment.
  await page.waitForTimeout(1500);
  await page.evaluate(() => {
    /** @type {number[]} */
    const stalls = [];
    new PerformanceObserver((list) => stalls.push(...list.getEntries().map((entry) => entry.duration))).observe({ type: "longtask" });
    Object.assign(window, { stalls });
  });
}

/**
 * Returns the duration of each stall since the previous call.
 * @param {import("playwright-core").Page} page
 */
export const stallsOf = (page) => page.evaluate(() => /** @type {number[]} */ (/** @type {any} */ (window).stalls.splice(0)));

/** @param {number[]} stalls */
export const describeStalls = (stalls) => (stalls.length ? `${stalls.length}, longest ${ms(Math.max(...stalls))}` : "none");
