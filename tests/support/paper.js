// Prints a page to PDF in Chromium, and reads the PDF with Poppler.

import { readFileSync } from "node:fs";
import { file, run } from "./tools.js";

export async function print(page) {
  await page.locator(".printout[aria-busy]").first().waitFor({ state: "detached" });
  const path = file("printed.pdf", await page.pdf({ format: "A4" }));
  const sheets = run("pdftotext", ["-layout", path, "-"]).split("\f").slice(0, -1);
  /** Returns a sheet's darkest grey level (0 is black, 255 is white) and the fraction of its pixels that are dark. */
  const ink = (sheet) => {
    run("pdftoppm", ["-gray", "-singlefile", "-f", String(sheet), path, path]);
    const pixels = readFileSync(`${path}.pgm`).subarray(20);
    return { darkest: pixels.reduce((least, grey) => Math.min(least, grey)), cover: pixels.filter((grey) => grey < 128).length / pixels.length };
  };
  // The printout has spaces between record fields. `unspaced` omits them, for comparison with the input file.
  return { path, sheets, ink, unspaced: sheets.join("").replaceAll(" ", "") };
}
