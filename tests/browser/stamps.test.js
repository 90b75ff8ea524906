// Stores, finds and verifies checksums and serial numbers through the user interface.

import { deepEqual, equal, match, ok } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import * as app from "../support/app.js";
import { CACHE, file, folder, noise, run } from "../support/tools.js";

const { addStep, button, choose, download, expand, field, generate, noteOf, open, placed, press, same, saved, scenario, sees, settled, showView, type } = app;

/** Creates a firmware file with eight zero bytes at offset 0x20. */
const build = (name, size) => placed(name, size, size, "-exclude 0x20 0x28 -fill 0 0x20 0x28 -offset 0x8000000", "-intel");

scenario("one recipe stores the correct length and CRC in the headers of two different builds", async (page) => {
  const checkOutput = (input, size, output) => {
    const header = `-intel -exclude 0x8000020 0x8000028 -generate 0x8000020 0x8000024 -constant-l-e ${size} 4`;
    same(generate("theirs", ["(", input, header, ") -crc32-l-e 0x8000024"]), output, "-intel");
  };
  const [small, large] = [build("v1.hex", 1000), build("v2.hex", 2345)];
  await open(page, small);
  const store = await addStep(page, "store", { Address: "frist+20" });
  await sees(store, "no symbol “frist”. Did you mean “first”?");
  await type(field(store, "Address"), "20");
  await sees(store, "For an offset within it, write (first+0x20)");
  await type(field(store, "Address"), "first+20");
  await sees(store, "Stored 1000 (0x000003E8) at 0x08000020");
  const checksumStep = await addStep(page, "checksum", { "Stored at": "first+24" });
  await sees(checksumStep, "Choose how to count the checksum field");
  await choose(field(checksumStep, "Checksum field"), "none");
  checkOutput(small, 1000, await download(page, "intel"));

  await expand(page, "Recipe");
  await open(page, await saved(page, () => press(page, "Save the recipe")), large);
  await sees(page, "Stored 2345");
  checkOutput(large, 2345, await download(page));
});

scenario("the vector checksum of an LPC image matches the one from lpc_checksum", async (page) => {
  const [ours, theirs] = [file("lpc.bin", noise(512)), file("lpc.bin", noise(512))];
  run(join(CACHE, "python/bin/lpc_checksum"), [theirs]);
  ok(!readFileSync(ours).equals(readFileSync(theirs)));
  await open(page, ours);
  await addStep(page, "checksum", { Algorithm: "neg-wordsum32", Range: "first+1C", "Stored at": "first+1C" });
  deepEqual(readFileSync(await download(page, "binary")), readFileSync(theirs));
});

scenario("the vectors of an LPC2000 image add up to zero, with the sum at 0x14", async (page) => {
  const input = Buffer.from(noise(512));
  await open(page, file("lpc.bin", input));
  await addStep(page, "checksum", { Algorithm: "neg-wordsum32", Range: "first+20", "Stored at": "first+14", "Checksum field": "none" });
  const others = [0, 4, 8, 12, 16, 24, 28].reduce((sum, at) => sum + input.readUInt32LE(at), 0);
  input.writeUInt32LE(-others >>> 0, 0x14);
  deepEqual(readFileSync(await download(page, "binary")), input);
});

/** Adds serial number and CRC steps, and opens the batch dialog. Returns a function that checks a unit's file. */
async function prepareUnits(page) {
  const input = build("app.hex", 300);
  await open(page, input);
  await addStep(page, "store", { Number: "{serial}", Address: "first+20" });
  await addStep(page, "checksum");
  ok(await button(page, "Download").isDisabled());
  await type(field(page, "Value of serial"), "1042");
  const checkOutput = (serial, output) => {
    const stored = `-intel -exclude 0x8000020 0x8000024 -generate 0x8000020 0x8000024 -constant-l-e ${serial} 4`;
    same(generate("theirs", ["(", input, stored, ") -crc32-l-e 0x800012C"]), output, "-intel");
  };
  checkOutput(1042, await download(page, "intel"));
  await press(page, "A file for each unit");
  return checkOutput;
}

async function unpackedZip(page) {
  const [zip, directory] = [await saved(page, () => press(page, "Download the ZIP")), folder()];
  run("unzip", ["-q", zip, "-d", directory]);
  return { names: run("unzip", ["-Z1", zip]).trim().split("\n"), path: (name) => join(directory, name) };
}

scenario("a batch creates one file for each consecutive serial number", async (page) => {
  const checkOutput = await prepareUnits(page);
  await type(field(page, "First serial"), "0999");
  await type(field(page, "How many units"), "3x");
  await sees(noteOf(field(page, "How many units")), "whole number");
  ok(await button(page, "Download the ZIP").isDisabled());
  await page.keyboard.press("Backspace");
  await type(field(page, "Name of each file"), "unit-{serial}");
  await sees(page, "The ZIP contains 3 files");
  ok(await app.isInView(button(page, "Download the ZIP")));
  const { names, path } = await unpackedZip(page);
  deepEqual(names, ["unit-0999.hex", "unit-1000.hex", "unit-1001.hex", "hexdrop-units.csv"]);
  for (const serial of ["0999", "1001"]) checkOutput(Number(serial), path(`unit-${serial}.hex`));
  match(readFileSync(path(names[3]), "utf8"), /"unit-1000.hex","1000","0x[0-9A-F]{8}"/);
});

scenario("a batch can use a table exported from a spreadsheet, after its invalid row is fixed", async (page) => {
  const checkOutput = await prepareUnits(page);
  const useTable = async (label, last) => {
    const table = file("lot.csv", Buffer.from(`\uFEFFLot 7\t\r\nSerial No.\tNote\r\n7\t<b>\r\n\t\r\n7\t\r\n${last}\t\r\n`, "utf16le"));
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, label)]);
    await chooser.setFiles(table);
  };
  await useTable("Use a table…", "1O");
  await sees(page, /Row 6.*“1O”, which is not a number/);
  ok(await button(page, "Download the ZIP").isDisabled());
  await useTable("Use another table…", "10");
  await sees(page, "“serial” is repeated in 1 of the units: 7 (Row 3 and Row 5)");
  equal(await page.locator(".tab").count(), 1);
  const { names, path } = await unpackedZip(page);
  deepEqual(names.slice(0, 3), ["app-7.hex", "app-7-2.hex", "app-10.hex"]);
  checkOutput(10, path("app-10.hex"));
});

scenario("a table that is dropped on the batch dialog is used, and the dialog stays open", async (page) => {
  const checkOutput = await prepareUnits(page);
  await app.drop(page, file("lot.csv", "serial\n7\n8\n"), { x: 683, y: 325 });
  await sees(page, "The ZIP contains 2 files");
  equal(await page.locator(".tab").count(), 1);
  checkOutput(8, (await unpackedZip(page)).path("app-8.hex"));
});

scenario("a variable can take its values from any column of the table", async (page) => {
  const checkOutput = await prepareUnits(page);
  await app.drop(page, file("lot.csv", "serial,Board\n1,70\n2,80\n"), { x: 683, y: 325 });
  const contents = page.getByRole("status", { name: "Contents of the ZIP" });
  await sees(contents, "app-2.hex");
  await choose(field(page, "Column for serial"), "Board");
  await sees(contents, "app-80.hex");
  const { names, path } = await unpackedZip(page);
  deepEqual(names, ["app-70.hex", "app-80.hex", "hexdrop-units.csv"]);
  checkOutput(80, path("app-80.hex"));
});

scenario("an existing checksum is identified, and is recomputed after a patch", async (page) => {
  const data = placed("data", 5000, 4, "-offset 0x4000");
  const checksumFilters = "-fill 0xFF 0x4000 0x5FFC -stm32-l-e 0x5FFC";
  await open(page, generate("theirs.s19", [data, checksumFilters, "-exclude 0x5388 0x5FFC"]));
  await press(page, "Find a checksum");
  await press(page, "Find it");
  await sees(page, /STM32 CRC = [0-9A-F]{8}, stored at 0x5FFC low byte first. Covers 0x4000–0x5FFB, with gaps as FF/);
  await sees(page, /About 1 search in [\d,]+ has a match like this by chance/);
  await press(page, "Add as a step");
  const patch = await addStep(page, "patch", { Address: "4010", "Bytes or text": '"v2"' });
  await sees(patch, "2. Write bytes or text");
  await press(page, "Move down step 2");
  await sees(page, "is no longer valid");
  await press(page, "Move up step 3");
  await settled(page);
  equal(await page.getByText("is no longer valid").count(), 0);
  same(generate("want", ["(", data, "-exclude 0x4010 0x4012 -generate 0x4010 0x4012 -repeat-string v2 )", checksumFilters]), await download(page, "srec"));
});

scenario("the checksum search finds the original CRC after an edit, and its step updates the CRC without a warning", async (page) => {
  const data = Buffer.from(noise(1000, 7));
  const withCrc = (name) => generate(name, [file("data", data), "-binary -crc32-l-e 1000"]);
  await open(page, withCrc("theirs.s19"));
  await showView(page, "Memory");
  await app.clickByte(page, 0x10);
  await page.keyboard.type("1234");
  await sees(page.locator(".step"), "Wrote 2 bytes at 0x0010");
  await press(page, "Checksums");
  await press(page.locator(".tool"), "Find a checksum");
  await sees(page, "The search uses the original bytes");
  await press(page, "Find it");
  const found = page.locator(".matches .remark", { hasText: /Found: CRC-32 = [0-9A-F]{8}, stored at 0x03E8/ });
  await press(found, "Add as a step");
  await sees(page.locator(".step").last(), /CRC-32 = \w{8}/);
  data.set([0x12, 0x34], 0x10);
  same(withCrc("wanted"), await download(page));
  equal(await page.locator(".verdict").textContent(), "No problems");
});

scenario("a found checksum stays shown while the cursor moves, and Download warns when an edit leaves it behind", async (page) => {
  const data = Buffer.from(noise(1000, 7));
  const withCrc = (name) => generate(name, [file("data", data), "-binary -crc32-l-e 1000"]);
  await open(page, withCrc("theirs.s19"));
  await press(page, "Find a checksum");
  await press(page, "Find it");
  await sees(page, "Found: CRC-32");
  await showView(page, "Memory");
  await app.clickByte(page, 0x10);
  await settled(page);
  equal(await page.getByText("Found: CRC-32").count(), 1);
  equal(await app.button(page, "Update it with a step").count(), 0);
  await press(page, "Close the checksum tools");
  await app.clickByte(page, 0x10);
  await page.keyboard.type("1234");
  await sees(page.locator(".export"), "Your changes do not update the stored checksum");
  await press(page, "Update it with a step");
  await sees(page.locator(".step").last(), /CRC-32 = \w{8}/);
  data.set([0x12, 0x34], 0x10);
  same(withCrc("wanted"), await download(page));
  equal(await app.button(page, "Update it with a step").count(), 0);

  await press(page, "1. Write bytes or text");
  await page.locator(".step").first().getByRole("checkbox").uncheck();
  await sees(page.locator(".export"), "Some bytes that you typed are not in the output");
});

scenario("a custom CRC's parameters can be entered, and a failed verify step blocks Download", async (page) => {
  const input = generate("in.s19", [placed("data", 100, 5, "-offset 0"), "-crc16-b-e 100 -xmodem 0x8005"]);
  await open(page, input);
  const fields = { Algorithm: "custom-crc", Polynomial: "1021", Range: "0..end-2", "Stored at": "end-2", "Byte order": "be" };
  const step = await addStep(page, "verify", fields);
  await sees(step, "but the data gives");
  ok(await button(page, "Download").isDisabled());
  await type(field(step, "Polynomial"), "8005");
  await sees(step, "as stored at 0x0064");
  const [pageOutput, commandOutput] = [await download(page), await app.runShownCommand(page, dirname(input))];
  deepEqual([basename(pageOutput), readFileSync(pageOutput)], [basename(commandOutput), readFileSync(commandOutput)]);
});

scenario("a PIC's read-back data equals its file when the erased value is the pattern FF 3F", async (page) => {
  const program = placed("pic.s19", 100, 6, "-offset 0x20");
  await open(page, program, generate("chip.s19", [program, "-motorola -generate ( 0 0x200 -minus 0x20 0x84 ) -repeat-data 0xFF 0x3F"]));
  await showView(page, "Compare");
  await page.getByLabel("Treat gaps as erased").check();
  await sees(page, "They differ");
  await type(field(page, "Erased value"), "3FFF");
  await sees(page, "Type each byte by itself");
  await type(field(page, "Erased value"), "FF 3F");
  await sees(page, "Both contain the same data, with gaps taken as FF3F");
  equal(await page.locator(".differs").count(), 0);
});

scenario("a long checksum search shows its progress and can be cancelled", async (page) => {
  await open(page, file("large.bin", noise(32 << 20)));
  await press(page, "Find a checksum");
  await choose(field(page, "What you know"), "place");
  await type(field(page, "Checksum address"), "24");
  await page.keyboard.press("Enter");
  await sees(page, "Finding the checksum");
  await page.setViewportSize({ width: 360, height: 700 });
  const { x, width } = await page.locator(".progress").boundingBox();
  const cancel = await app.button(page, "Cancel").boundingBox();
  deepEqual([x >= 0, cancel.x + cancel.width <= Math.min(360, x + width)], [true, true]);
  await press(page, "Cancel");
  await sees(page.getByRole("status", { name: "Matches" }), "was stopped");
});

scenario("the warning about a found checksum survives a new load address and a merge", async (page) => {
  const data = Buffer.from(noise(1000, 7));
  const withCrc = (name, output) => generate(name, [file("data", data), "-binary -crc32-l-e 1000"], output);
  const other = placed("other.s19", 16, 1, "-offset 0x100");
  await open(page, other, withCrc("theirs.bin", "-binary"));
  await press(page, "Find a checksum");
  await press(page, "Find it");
  await sees(page, "Found: CRC-32");
  await press(page, "Close the checksum tools");
  await type(field(page, "Load address"), "8000");
  await addStep(page, "patch", { Address: "8010", "Bytes or text": "12 34" });
  await sees(page.locator(".export"), "Your changes do not update the stored checksum");
  await press(page, "Merge");
  await sees(page.locator(".tab.current"), "Merged");
  await press(page, "Find it again");
  await press(page, "Find it");
  await press(page.locator(".matches .remark", { hasText: "Found: CRC-32" }), "Add as a step");
  await page.locator(".tab .name", { hasText: "Merged" }).click();
  await sees(page.locator(".tab.current"), "Merged");
  data.set([0x12, 0x34], 0x10);
  same(generate("wanted", [other, withCrc("patched"), "-offset 0x8000"]), await download(page, "srec"));
  equal(await page.getByText("Your changes do not update").count(), 0);
});
