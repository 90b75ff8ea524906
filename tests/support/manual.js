// Reads the manual's Markdown pages, and runs their commands on the example files.

import { deepEqual, equal, match } from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, folder } from "./tools.js";

const DOCS = join(ROOT, "docs");

/** The path of each page, relative to `docs/`. */
export const PAGES = readdirSync(DOCS, { recursive: true }).filter((path) => path.endsWith(".md")).sort();

export const pageText = (page) => readFileSync(join(DOCS, page), "utf8");

/** Returns a page's code blocks. `words` are what follows the language on the opening line. */
export function blocksOf(page) {
  return [...pageText(page).matchAll(/^( *)```(.*)\n([^]*?)^\1```$/gm)].map(([, indent, info, body]) => {
    const [language, ...words] = info.split(" ");
    return { language, words, text: body.replaceAll(new RegExp(`^${indent}`, "gm"), "") };
  });
}

/** Returns the text of a page's code blocks in one language. */
export const samplesOf = (page, language) => blocksOf(page).filter((block) => block.language === language).map((block) => block.text);

/** Returns a new folder with the example files. */
export function examplesFolder() {
  const examples = folder();
  for (const source of ["static/samples", "docs/examples"]) cpSync(join(ROOT, source), examples, { recursive: true });
  // These stand for the reader's own files, in formats that Hexdrop cannot write.
  cpSync(join(ROOT, "tests/cases/containers/xilinx.bit"), join(examples, "design.bit"));
  cpSync(join(ROOT, "tests/cases/containers/c2000-coff.out"), join(examples, "program.out"));
  return examples;
}

/** Runs a script, and returns its exit status and everything that it printed. The folder is also the home folder. */
export function shell(script, cwd) {
  const env = { PATH: `${join(ROOT, "target/debug")}:${process.env.PATH}`, HOME: cwd, LC_ALL: "C.UTF-8" };
  const { status, stdout } = spawnSync("bash", ["-e", "-o", "pipefail", "-c", `exec 2>&1\n${script}`], { cwd, env, encoding: "utf8" });
  return { status, printed: stdout };
}

/** Runs each `$ command` of a transcript and compares its output. A line with only `…` stands for any lines. */
function checkTranscript(transcript, cwd) {
  const commands = [...transcript.matchAll(/^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)/gm)];
  equal(commands.map(([whole]) => whole).join(""), transcript, "a transcript begins with a command");
  for (const [, command, shown] of commands) {
    const printed = shell(command, cwd).printed.replace(/[ \r]+$/gm, "");
    const pieces = shown.split(/^…\n/m).map((piece) => piece.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
    if (pieces.length === 1) equal(printed, shown);
    else match(printed, new RegExp(`^${pieces.join("(?:.*\\n)*")}$`));
  }
}

/** Runs a page's commands in order, after saving each block that has `file=NAME`. Returns the folder that they ran in. */
export function runCommandsOf(page) {
  const cwd = examplesFolder();
  for (const { language, words, text } of blocksOf(page)) {
    const name = words.find((word) => word.startsWith("file="))?.slice("file=".length);
    if (name) writeFileSync(join(cwd, name), text);
    if (language === "console") checkTranscript(text, cwd);
    if (language === "sh") {
      const { status, printed } = shell(text, cwd);
      deepEqual(status, 0, `${text}\n${printed}`);
    }
  }
  return cwd;
}
