import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "node:test";
import { DOWNLOADS, gzippedKilobytes } from "../../benches/sizes.js";
import { convert, inspect } from "../../dist/hexdrop.js";
import * as app from "../support/app.js";
import { DIST, file, noise, run } from "../support/tools.js";

const { MICROBIT, same, sample, scenario } = app;
const uf2 = createRequire(import.meta.url)("uf2");

test("in Node, inspect returns the same report as the command for every input type", async () => {
  const bytes = readFileSync(sample("srec-symbols.s19"));
  const { file: _, ...report } = JSON.parse(run(app.HEXDROP, ["info", "--json", sample("srec-symbols.s19")]));
  for (const input of [bytes, new Uint8Array(bytes).buffer, new Blob([bytes]), bytes.toString()]) deepEqual(await inspect(input), report);
  equal((await inspect(new Uint8Array())).format, null);
  await rejects(inspect(42), TypeError);
});

test("in Node, convert applies steps and options, and reports what the output format cannot store", async () => {
  const codes = [];
  const settings = { to: "signetics", steps: ["crop 0..0x8000"], options: { "record-bytes": 32 }, onDiagnostic: ({ code }) => codes.push(code) };
  same(MICROBIT, "-intel", "-crop", "0", "0x8000", file("out", await convert(readFileSync(MICROBIT), settings)), "-signetics");
  deepEqual(codes, ["not-carried"]);
});

test("convert substitutes variables in steps", async () => {
  const settings = { from: "binary", to: "binary", steps: ["store {n} at end 2 be", 'patch end "{to}"'], variables: { n: 258, to: "a" } };
  deepEqual([...(await convert(new Uint8Array([9]), settings))], [9, 1, 2, 97]);
});

const STORE_SETTINGS = { from: "binary", to: "binary", steps: ["store {n} at end 1 le"] };

test("a loop can reuse its input and variables objects, even before the module has loaded", async () => {
  const fresh = await import("../../dist/hexdrop.js?fresh");
  for (const _ of ["while it loads", "once it has loaded"]) {
    const [input, variables] = [new Uint8Array(1), {}];
    const outputs = [1, 2, 3].map((n) => {
      [input[0], variables.n] = [10 * n, n];
      return fresh.convert(input, { ...STORE_SETTINGS, variables });
    });
    deepEqual((await Promise.all(outputs)).map((output) => [...output]), [[10, 1], [20, 2], [30, 3]]);
  }
});

test("convert rejects unsafe numbers and wrong types, and stores large integers exactly", async () => {
  const input = new Uint8Array([9]);
  for (const n of [NaN, Infinity, 2 ** 53]) await rejects(convert(input, { ...STORE_SETTINGS, variables: { n } }), RangeError);
  await rejects(convert(input, { ...STORE_SETTINGS, variables: { n: [1] } }), TypeError);
  await rejects(convert(input, { to: "srec", options: new Map([["load-address", 256]]) }), /plain object, not Map/);
  await rejects(convert(input, { ...STORE_SETTINGS, steps: ["patch end {n}"], variables: { n: 0x1234 } }), /as bytes, but its value is a number/);
  await rejects(convert(5, STORE_SETTINGS), TypeError);

  const wide = await convert(input, { ...STORE_SETTINGS, steps: ["store {n} at end 8 be"], variables: { n: 2n ** 53n + 1n } });
  deepEqual([...wide], [9, 0, 0x20, 0, 0, 0, 0, 0, 1]);
  const mac = await convert(input, { ...STORE_SETTINGS, steps: ["store {mac} at end 6 be"], variables: { mac: 0x1a2b3c4d5e } });
  deepEqual([...mac], [9, 0, 0x1a, 0x2b, 0x3c, 0x4d, 0x5e]);
});

test("strict mode turns a warning into an error", async () => {
  const truncated = ":0100000055AA\n";
  ok((await convert(truncated, { to: "srec", strict: false })).length > 0);
  await rejects(convert(truncated, { to: "srec", strict: true }), /Strict mode/);
  equal((await inspect(truncated, { strict: true })).counts.errors, 1);
});

test("convert rejects with an Error that has the diagnostics", async () => {
  const failure = (input, settings) => convert(input, settings).then(() => null, (error) => error);
  const damaged = await failure(readFileSync(sample("intel-bad-checksums.hex")), { to: "srec" });
  ok(damaged instanceof Error);
  match(damaged.message, /^Line 2: Checksum is 90/);
  deepEqual(damaged.diagnostics.map(({ line }) => line), [2, 4]);
  for (const settings of [{}, { to: "jpeg" }, { to: "srec", step: ["swap 2"] }, { to: "srec", steps: ["swap"] }]) {
    equal((await failure(new Uint8Array([1]), settings)).diagnostics[0].code, "usage");
  }
  equal((await failure(new Uint8Array(513 << 20), { to: "srec" })).diagnostics[0].code, "limit");
});

test("the type declarations list the same formats as the command's help", () => {
  const declared = readFileSync(join(DIST, "hexdrop.d.ts"), "utf8").match(/type FormatId =(.*?);/s)[1].match(/[a-z][\w-]+/g);
  deepEqual(declared.sort(), run(app.HEXDROP, ["--help"]).split("Formats:")[1].match(/(?<=^ {2})\S+/gm).sort());
});

test("an independent UF2 library reads our output, and we read its output", async () => {
  const data = noise(1000);
  const ours = await convert(data, { from: "binary", to: "uf2", steps: ["offset 0x10000010"], options: { family: "RP2040" } });
  const blocks = Array.from({ length: ours.length / 512 }, (_, index) => uf2.decodeBlock(ours.slice(index * 512, index * 512 + 512)));
  const fields = blocks.map((block) => [block.flags, block.flashAddress, block.blockNumber, block.totalBlocks, block.boardFamily]);
  deepEqual(fields, [0, 1, 2, 3].map((index) => [0x2000, 0x10000000 + 256 * index, index, 4, 0xe48bff56]));
  deepEqual(Buffer.concat(blocks.map((block) => block.payload)), Buffer.concat([Buffer.alloc(16, 255), data, Buffer.alloc(8, 255)]));

  const block = (index) => ({ flags: 0, flashAddress: 0x2000 + 400 * index, payload: data.subarray(400 * index, 400 * index + 400), blockNumber: index, totalBlocks: 3, boardFamily: 0 });
  const theirs = Buffer.concat([2, 0, 1].map((index) => uf2.encodeBlock(block(index))));
  same(file("data", data), "-binary", "-offset", "0x2000", file("out", await convert(theirs, { to: "srec" })));
});

test("the downloads stay within their size limits", () => {
  for (const { name, files, limit } of DOWNLOADS) {
    const size = gzippedKilobytes(files);
    ok(size > limit / 10 && size <= limit, `${name}: ${size} kB`);
  }
});

scenario("in a page, the module initialises itself and converts", async (page) => {
  const converted = await page.evaluate(async (records) => {
    const { convert, inspect } = await import("./hexdrop.js");
    const [report, output] = await Promise.all([inspect(records), convert(records, { to: "srec" })]);
    return [report.format, output instanceof Uint8Array && new TextDecoder().decode(output)];
  }, app.text(sample("mos-clean.mos")));
  equal(converted[0], "mos");
  same(sample("mos-clean.mos"), "-MOS_Technologies", file("out", converted[1]));
});
