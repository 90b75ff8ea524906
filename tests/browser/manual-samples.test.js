// Runs the commands and checks the example records on every page of the manual.

import { deepEqual, equal, ok } from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { PAGES, blocksOf, runCommandsOf, shell } from "../support/manual.js";

/** The pages whose samples in other languages are run by another test. */
const RUN_ELSEWHERE = {
  "guides/embed.md": ["html"], // embedding.test.js
  "reference/element.md": ["html", "http"], // embedding.test.js
  "reference/docs-generators.md": ["js", "markdown", "python", "rst", "yaml"], // docs-sites.test.js
  "reference/javascript.md": ["js"], // package/npm.test.js
  "reference/rust.md": ["rust", "toml"], // package/release.test.js
};

/** A block of records or bytes names its format, and says `damaged` if it shows an error on purpose. */
function checkRecords({ language, words: [format, ...flags], text }, cwd) {
  writeFileSync(join(cwd, "example"), language === "bytes" ? Buffer.from(text.replace(/\s/g, ""), "hex") : text);
  const report = JSON.parse(shell(`hexdrop info --json --from ${format} example 2> /dev/null`, cwd).printed);
  equal(report.counts.errors > 0, flags.includes("damaged"), `${text}\n${JSON.stringify(report.diagnostics)}`);
  ok(report.size > 0 || flags.includes("damaged"), text);
}

for (const page of PAGES) {
  test(`the samples of ${page} work`, () => {
    const [blocks, cwd] = [blocksOf(page), runCommandsOf(page)];
    const commands = blocks.filter(({ language }) => ["sh", "console"].includes(language));
    const records = blocks.filter(({ language }) => ["records", "bytes"].includes(language));
    for (const block of records) checkRecords(block, cwd);

    const isUsed = ({ words }) => words.some((word) => word.startsWith("file=") && commands.some(({ text }) => text.includes(word.slice(5))));
    const isChecked = (block) => commands.includes(block) || records.includes(block) || isUsed(block) || RUN_ELSEWHERE[page]?.includes(block.language);
    // Plain text is for diagrams and for summaries of syntax.
    deepEqual(blocks.filter((block) => block.language !== "text" && !isChecked(block)), []);
  });
}
