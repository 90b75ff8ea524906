// A file of several megabytes is streamed into the worker, or read in slices where that fails.

import { equal } from "node:assert/strict";
import { download, open, placed, same, sample, scenario } from "../support/app.js";

const LARGE = placed("large.hex", (2 << 20) + 123, 1, "-offset 0x100000", "-intel");

/** Runs `change` in a worker that then opens the large file, and gives how many slices it read. */
async function slicesRead(page, change) {
  await open(page, sample("intel-clean.hex"));
  const worker = page.workers().at(-1);
  await worker.evaluate(() => {
    const read = FileReaderSync.prototype.readAsArrayBuffer;
    self.slices = 0;
    FileReaderSync.prototype.readAsArrayBuffer = function (blob) {
      self.slices++;
      return read.call(this, blob);
    };
  });
  await worker.evaluate(change);
  await open(page, LARGE);
  same(LARGE, "-intel", await download(page));
  return worker.evaluate(() => self.slices);
}

scenario("a large file is streamed, and arrives whole", async (page) => {
  equal(await slicesRead(page, () => {}), 0);
});

scenario("a browser that cannot stream it reads slices", async (page) => {
  equal(await slicesRead(page, () => void delete self.ReadableStreamBYOBReader), 2);
});

for (const mishap of ["fails", "ends early"]) {
  scenario(`nothing is kept of a stream that ${mishap}`, async (page) => {
    const third = mishap === "fails" ? "Promise.reject(new Error())" : "Promise.resolve({ done: true, value: new Uint8Array() })";
    const change = `{
      const { prototype } = ReadableStreamBYOBReader, read = prototype.read;
      let pieces = 0;
      prototype.read = function (view) { return ++pieces === 3 ? ${third} : read.call(this, view); };
    }`;
    equal(await slicesRead(page, change), 2);
  });
}

scenario("the views' buttons stay where they first appear, although the findings come later", async (page) => {
  await page.evaluate(() => {
    window.tops = new Set();
    const memory = () => [...document.querySelectorAll("button")].find((button) => button.textContent === "Memory");
    new MutationObserver(() => memory() && window.tops.add(memory().getBoundingClientRect().top)).observe(document.body, { childList: true, subtree: true });
  });
  await open(page, LARGE);
  await page.getByText("High entropy").first().waitFor();
  equal(await page.evaluate(() => window.tops.size), 1);
});
