// Prints a page in Chromium, and has Poppler read the result.

import { readFileSync } from "node:fs";
import { file, run } from "./tools.js";

export async function print(page) {
  await page.locator(".printout[aria-busy]").first().waitFor({ state: "detached" });
  const path = file("printed.pdf", await page.pdf({ format: "A4" }));
  const sheets = run("pdftotext", ["-layout", path, "-"]).split("\f").slice(0, -1);
  /** The darkest grey on a sheet, from 0 for black to 255, and the share of the sheet that is dark. */
  const ink = (sheet) => {
    run("pdftoppm", ["-gray", "-singlefile", "-f", String(sheet), path, path]);
    const pixels = readFileSync(`${path}.pgm`).subarray(20);
    return { darkest: pixels.reduce((least, grey) => Math.min(least, grey)), cover: pixels.filter((grey) => grey < 128).length / pixels.length };
  };
  // Fields are set apart on paper, and the file's own lines have no blanks.
  return { path, sheets, ink, unspaced: sheets.join("").replaceAll(" ", "") };
}
