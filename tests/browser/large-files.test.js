// A file of several megabytes is streamed into the worker. If streaming fails, the file is read in slices.

import { equal } from "node:assert/strict";
import { download, open, placed, same, sample, scenario } from "../support/app.js";

const LARGE = placed("large.hex", (2 << 20) + 123, 1, "-offset 0x100000", "-intel");

/** Runs `patchWorker` in the worker, then opens the large file. Returns the number of slices that were read. */
async function slicesRead(page, patchWorker) {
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
  await worker.evaluate(patchWorker);
  await open(page, LARGE);
  same(LARGE, "-intel", await download(page));
  return worker.evaluate(() => self.slices);
}

scenario("a large file is streamed, and its data is complete", async (page) => {
  equal(await slicesRead(page, () => {}), 0);
});

scenario("a browser without BYOB stream readers reads the file in slices", async (page) => {
  equal(await slicesRead(page, () => void delete self.ReadableStreamBYOBReader), 2);
});

for (const failure of ["fails", "ends early"]) {
  scenario(`if the stream ${failure}, the partial data is discarded and the file is read in slices`, async (page) => {
    const thirdRead = failure === "fails" ? "Promise.reject(new Error())" : "Promise.resolve({ done: true, value: new Uint8Array() })";
    const patchWorker = `{
      const { prototype } = ReadableStreamBYOBReader, read = prototype.read;
      let pieces = 0;
      prototype.read = function (view) { return ++pieces === 3 ? ${thirdRead} : read.call(this, view); };
    }`;
    equal(await slicesRead(page, patchWorker), 2);
  });
}

scenario("the view buttons do not move when the findings appear", async (page) => {
  await page.evaluate(() => {
    window.tops = new Set();
    const memory = () => [...document.querySelectorAll("button")].find((button) => button.textContent === "Memory");
    new MutationObserver(() => memory() && window.tops.add(memory().getBoundingClientRect().top)).observe(document.body, { childList: true, subtree: true });
  });
  await open(page, LARGE);
  await page.getByText("High entropy").first().waitFor();
  equal(await page.evaluate(() => window.tops.size), 1);
});
