// Times each job with the command, with its peer, with the baseline (`floor.rs`) and in Chromium, all in one run.

import { equal, ok } from "node:assert/strict";
import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { ROOT, folder, run } from "../tests/support/tools.js";
import { jobs } from "./jobs.js";
import { libraryPage } from "./library.js";
import { HEXDROP, median, ms, peakMemory, table, timeProcess } from "./work.js";

/** @import { Job } from "./jobs.js" */

const FLOOR = join(ROOT, "target/release/examples/floor");
const RUNS = 11;
const WARM_UP_RUNS = 3;
const RUNS_PER_ROUND = 3;

/**
 * @param {Job} job
 * @param {string} output
 */
function commandFor({ input, settings: { to, steps = [] } }, output) {
  return [HEXDROP, "convert", input, "--to", to, ...steps.flatMap((step) => ["--step", step]), "-o", output];
}

/**
 * Returns the median times, and checks that our outputs contain the same data as the peer's. Each job gets a new page,
 * because WebAssembly memory never shrinks.
 * @param {Job} job
 */
async function measure(job) {
  const [ours = "", theirs = "", filler = ""] = ["ours", "theirs", "filler"].map((name) => join(folder(), name));
  const memory = peakMemory(commandFor(job, ours));
  const { size } = statSync(ours);
  const library = await libraryPage();
  const page = await library.convert(job.input, job.settings, WARM_UP_RUNS);
  /** @type {Record<"peer" | "floor" | "command" | "browser" | "browserFloor", number>[]} */
  const rounds = [];
  // Alternating the measurements spreads any drift in the machine's speed evenly over them.
  while (rounds.length < RUNS) {
    rounds.push({
      browser: median((await library.convert(job.input, job.settings, RUNS_PER_ROUND)).times),
      browserFloor: median(await library.floor(job.input, size, RUNS_PER_ROUND)),
      peer: timeProcess(theirs, job.peerCommand(theirs)),
      floor: timeProcess(filler, [FLOOR, job.input, filler, String(size)]),
      command: timeProcess(ours, commandFor(job, ours)),
    });
  }
  await library.close();

  const output = readFileSync(ours);
  if (job.outputFlag === "-binary") ok(output.equals(readFileSync(theirs)), `${job.name}: the peer gives other bytes`);
  else run("srec_cmp", [ours, job.outputFlag, theirs, job.outputFlag]);
  equal(page.hash, createHash("sha256").update(output).digest("hex"), `${job.name}: the browser and the command disagree`);

  const timeOf = (/** @type {keyof typeof rounds[number]} */ name) => median(rounds.map((round) => round[name]));
  const browser = { time: timeOf("browser"), floor: timeOf("browserFloor"), memory: page.memory, size };
  return { peer: timeOf("peer"), floor: timeOf("floor"), command: timeOf("command"), memory, browser };
}

export async function speed() {
  /** @type {[(string | number)[][], string[][]]} */
  const [commandRows, browserRows] = [[], []];
  for (const job of jobs()) {
    const { peer, floor, command, memory, browser } = await measure(job);
    const size = statSync(job.input).size;
    const perInputByte = (/** @type {number} */ bytes) => (bytes / size).toFixed(1);
    const ratios = [(peer / command).toFixed(1), job.target, ms(floor), (command / floor).toFixed(2)];
    commandRows.push([`${job.name} (${(size / 1e6).toFixed(0)} MB)`, `${job.peer}, ${ms(peer)}`, ms(command), ...ratios, perInputByte(memory)]);
    const times = [ms(browser.time), (peer / browser.time).toFixed(1), ms(browser.floor), (browser.time / browser.floor).toFixed(2)];
    browserRows.push([job.name, ...times, perInputByte(browser.memory), perInputByte(browser.memory + browser.size)]);
  }
  table("The command; all outputs agree with the peers'", [
    ["job (input)", "peer", "time", "times as fast", "target", "floor", "times the floor", "memory, times the input"],
    ...commandRows,
  ]);
  table("`convert` in Chromium; all outputs match the command's", [
    ["job", "time", "times as fast as the peer", "floor", "times the floor", "memory, times the input", "with the returned array"],
    ...browserRows,
  ]);
}
