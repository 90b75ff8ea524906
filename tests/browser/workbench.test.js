import { deepEqual, equal, match, ok } from "node:assert/strict";
import { cpSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { convert } from "../../dist/hexdrop.js";
import * as app from "../support/app.js";
import { file, folder, noise, run } from "../support/tools.js";

const { addStep, button, download, generate, open, placed, press, same, sample, saved, scenario, sees, showView, text, unfold } = app;
const FAR_APART = sample("intel-start-05.hex");

scenario("how-to: merge a bootloader and an application, and add a CRC", async (page) => {
  const boot = placed("boot.hex", 3000, 1, "-offset 0x8000000 -execution-start-address 0x8000101", "-intel");
  const application = placed("app.s37", 9001, 2, "-offset 0x8002000 -execution-start-address 0x8002101");
  await open(page, boot, application);
  await press(page, "Merge");
  await sees(page, "The files have different start addresses.");
  ok(await button(page, "Download").isDisabled());
  await press(page, "0x08000101 from boot.hex");
  await page.getByTitle("0x08000000–0x08004328, boot.hex, app.s37", { exact: true }).waitFor();
  await addStep(page, "checksum", { Range: "8000000..8007FFC", "Stored at": "8007FFC" });
  await press(page, "Fill with FF first");
  const joined = generate("joined", [boot, "-intel", application, "-execution-start-address 0x8000101"]);
  const withCrc = generate("stamped", [joined, "-fill 0xFF 0x8000000 0x8007FFC -crc32-l-e 0x8007FFC"]);
  same(withCrc, await download(page), "-intel");
  const crc = readFileSync(generate("crc", [withCrc, "-crop 0x8007FFC 0x8008000 -offset -0x8007FFC"], "-binary"));
  const effect = page.getByText(`CRC-32 = ${crc.reverse().toString("hex").toUpperCase()}`);
  for (const shown of [effect, page.getByText("Added 20,763 bytes of FF"), page.locator(".details").getByText("0x08000101")]) ok(await app.isInView(shown));
});

scenario("how-to: split a 68000 image for two EPROMs, and join it again", async (page) => {
  const image = placed("rom.s28", 0x4000, 3, "-offset 0xFC0000");
  await open(page, image);
  await addStep(page, "offset");
  await addStep(page, "split");
  equal(await app.field(page, "Which bytes").inputValue(), "even");
  await app.choose(app.field(page, "Output format"), "binary");
  await sees(page, "“Download both” saves rom-even.bin and rom-odd.bin.");
  const second = page.waitForEvent("download").then(() => saved(page, () => {}));
  const even = await saved(page, () => press(page, "Download both"));
  const odd = await second;
  deepEqual([basename(even), basename(odd)], ["rom-even.bin", "rom-odd.bin"]);
  [even, odd].forEach((half, byte) => same(image, "-offset", "-0xFC0000", "-split", "2", String(byte), half, "-binary"));

  await press(page, "Close rom.s28");
  await open(page, even, odd);
  await press(page, "Merge");
  await sees(page, "rom-odd.bin disagrees with an earlier file");
  await sees(page, "If these are the ROMs of one set");
  await unfold(page, "Steps before the merge");
  await addStep(page, "spread", {}, "Add a step for rom-even.bin");
  await addStep(page, "spread", {}, "Add a step for rom-odd.bin");
  await addStep(page, "offset", { By: "0xFC0000" });
  same(image, await download(page, "srec"));
});

scenario("the four ROM files for a 32-bit bus are downloaded as one ZIP", async (page) => {
  const image = placed("rom.s19", 0x400, 3, "-offset 0");
  await open(page, image);
  await app.choose(app.field(page, "Output format"), "binary");
  await addStep(page, "split");
  await app.field(page, "Which bytes").click();
  await page.getByRole("option", { name: "2 of 4" }).click();
  const zip = await app.downloadZip(page, "All 4 ROMs as a ZIP");
  run("unzip", [zip, "-d", dirname(zip)]);
  for (const byte of ["0", "1", "2", "3"]) same(image, "-split", "4", byte, join(dirname(zip), `rom-${byte}.bin`), "-binary");
});

scenario("how-to: compare a binary read from a chip with its HEX file", async (page) => {
  const hex = placed("app.hex", 20_000, 4, "-offset 0x8000000 -exclude 0x8001000 0x8001100", "-intel");
  const chip = readFileSync(generate("chip", [hex, "-intel -offset -0x8000000 -fill 0xFF 0 0x8000"], "-binary"));
  const corrupted = Buffer.from(chip);
  for (const at of [0x20, 0x4001]) corrupted[at] ^= 4;
  await open(page, hex, file("good.bin", chip));
  await showView(page, "Compare");
  deepEqual(await page.locator(".sides > *").allTextContents(), ["Address", "good.bin", "app.hex"]);
  await press(page, "Align the files");
  await sees(page, "Both contain the same data, with gaps taken as FF.");
  equal(await page.getByLabel("Load address").inputValue(), "0x08000000");
  await page.getByLabel("Treat gaps as erased").uncheck();
  await sees(page, "They differ in 2 ranges: 13,024 bytes only in good.bin.");
  equal(await button(page, "Align the files").count(), 0);

  await open(page, file("worn.bin", corrupted));
  await app.type(page.getByLabel("Load address"), "0x8000000");
  await showView(page, "Compare");
  await page.getByLabel("Treat gaps as erased").check();
  await sees(page, "2 bytes changed");
  await press(page, "Previous difference");
  await sees(page, "Difference 2 of 2: 0x08004001.");
  const shown = page.locator(`[data-at="${0x8004000}"] .differs`);
  await shown.first().waitFor();
  deepEqual((await shown.allTextContents()).map((byte) => parseInt(byte, 16)), [corrupted[0x4001], chip[0x4001]]);
  await press(page, "Next difference");
  await sees(page, "Difference 1 of 2: 0x08000020.");

  const marks = page.locator(".cluster path.differences");
  equal((await marks.getAttribute("d")).split("M").length - 1, 2);
  const { x, y, width } = await marks.boundingBox();
  await page.mouse.click(x + width - 2, y + 2);
  await shown.first().waitFor();
});

scenario("the map shows a distant 8-byte range, and a click goes to its bytes and then to its record", async (page) => {
  await open(page, generate("far.hex", [file("flash", noise(30_000)), "-binary -offset 0x8000000 -generate 0x1FFFF800 0x1FFFF808 -repeat-string option!!"], "-intel -obs=16"));
  const options = page.getByTitle("0x1FFFF800–0x1FFFF807, Range 2", { exact: true });
  ok((await options.boundingBox()).width > 100);
  await options.click({ position: { x: 1, y: 5 } });
  await sees(page, "Selected 0x1FFFF800, value 6F.");
  await sees(page, "No data in 0x08007530–0x1FFFF7FF");
  await app.choose(app.field(page, "Selection"), "record");
  await sees(page, "Line 1878,");
  await page.locator(".scroller").press("ArrowUp");
  await page.locator(".scroller").press("ArrowUp");
  await sees(page, "Line 1876,");
  await press(page, "Show bytes");
  await sees(page, "Selected 0x08007520");
});

scenario("memory can be searched by address, symbol, bytes and text, and a selection's checksums are shown", async (page) => {
  const program = file("program", Buffer.from("\x20\xFE\xF6" + "\x01".repeat(12) + "MONITOR READY", "latin1"));
  const records = generate("records", [program, "-binary -offset 0xF010 -generate 0xFFF8 0x10000 -repeat-data 0xF0 0x10"]);
  await open(page, file("monitor.s19", `$$ MONITOR\n  PUTC $F012\n$$\n${text(records)}`));
  await showView(page, "Memory");
  for (const [query, found] of [["PUTC", "0xF012, value F6"], ["FFF8", "0xFFF8, value F0"], ["20 FE", "0xF010–0xF011"], ["READY", "0xF027–0xF02B"]]) {
    await app.goTo(page, query);
    await sees(page, `Selected ${found}`);
  }
  await app.clickByte(page, 0xf01f);
  await app.clickByte(page, 0xf025, { modifiers: ["Shift"] });
  await press(page, "Checksums");
  await sees(page, "7 bytes in 0xF01F–0xF025. It has no gaps.");
  await sees(page, run("sha256sum", [], { input: "MONITOR" }).slice(0, 64).toUpperCase());
  await app.choose(app.field(page, "Selection"), "clear");
  await sees(page, /Gaps \(4,0\d\d bytes\) count as FF\./);
  await app.choose(page.getByLabel("Another algorithm"), "crc-82/darc");
  await page.locator("dt", { hasText: "crc-82/darc" }).waitFor();
});

scenario("steps can be reordered, disabled and undone, and the input records do not change", async (page) => {
  await open(page, sample("intel-clean.hex"));
  await addStep(page, "crop", { Range: "0x2300+0x20" });
  await addStep(page, "offset", { By: "0x10" });
  await press(page, "Preview");
  const shows = async (range, first) => Promise.all([button(page, range).waitFor(), sees(page.getByLabel("First lines"), first)]);
  await shows("0x2310–0x232F", "S1132310");
  await press(page, "Move up step 2");
  await shows("0x2310–0x231F", "S5030001");
  await page.getByLabel("Use this step").uncheck();
  await shows("0x2300–0x231F", "S1132300");
  await press(page, "Undo");
  await shows("0x2310–0x231F", "S5030001");
  await sees(page.locator(".summary"), "16 bytes in 1 range");
  await showView(page, "Records");
  await sees(app.row(page, 1), "4A58B791DF6AF1D8303E61CDC4BB86C3");
});

scenario("when the data does not fit the output format, the suggested fixes make the export work", async (page) => {
  await open(page, FAR_APART);
  await app.choose(page.getByLabel("Output format"), "binary");
  await button(page, "Only 0x08000000–0x0800000F").waitFor();
  await press(page, "A ZIP with a file per range");
  equal(run("unzip", ["-Z1", await download(page)]), "0x08000000.bin\n0x1FFFF800.bin\n");
  await app.choose(page.getByLabel("Output format"), "signetics");
  await press(page, "Move down to 0");
  await press(page, "Keep only what fits");
  await sees(page, "intel-start-05.sig");
  same(FAR_APART, ..."-intel -offset -0x8000000 -crop 0 0x10000".split(" "), await download(page), "-signetics");
});

scenario("merge conflicts are errors until the user chooses which file takes priority", async (page) => {
  await open(page, generate("a.s19", ["-generate 0 8 -constant 1"]), generate("b.tek", ["-generate 4 12 -constant 2"], "-tektronix"));
  await press(page, "Merge");
  await sees(page, "Address 0x0004 is 02 there, but 01 in a.s19.");
  ok(await button(page, "Download").isDisabled());
  await press(page, "The later file wins");
  deepEqual([...readFileSync(await download(page, "binary"))], [1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2]);
});

scenario("the order of three merged files sets their priority, and the command gives the same bytes", async (page) => {
  const directory = folder();
  const inputs = [["a.s19", "0 6 -constant 1"], ["b.s19", "2 8 -constant 2"], ["c.s19", "4 10 -constant 3"]].map(([name, data]) => {
    cpSync(generate(name, [`-generate ${data}`]), join(directory, name));
    return join(directory, name);
  });
  const gives = async (expected) => {
    deepEqual([...readFileSync(await download(page))], expected);
    deepEqual([...readFileSync(await app.runShownCommand(page, directory))], expected);
  };
  await open(page, ...inputs);
  await press(page, "Merge");
  await press(page, "The earlier file wins");
  await app.choose(app.field(page, "Output format"), "binary");
  await gives([1, 1, 1, 1, 1, 1, 2, 2, 3, 3]);

  await press(page, "Merge of 3 files");
  await press(page, "Move up b.s19");
  await press(page, "Move down a.s19");
  deepEqual(await page.locator(".members label").allTextContents(), ["b.s19", "c.s19", "a.s19"]);
  await page.keyboard.press("Escape");
  await gives([1, 1, 2, 2, 2, 2, 2, 2, 3, 3]);
});

scenario("two files with one name can be told apart in tabs, a ZIP, messages and the command", async (page) => {
  const [first, second] = [1, 2].map((value) => generate("app.s19", [`-generate 0 8 -constant ${value}`]));
  await open(page, first);
  await app.drop(page, second);
  await page.locator(".tab.current", { hasText: "app (2).s19" }).waitFor();
  await app.settled(page);
  deepEqual(await page.locator(".tab .name").allTextContents(), ["app.s19", "app (2).s19"]);

  await press(page, "More");
  const zip = await app.downloadZip(page, "All 2 files as a ZIP");
  run("unzip", [zip, "-d", dirname(zip)]);
  same(first, join(dirname(zip), "app.hex"), "-intel");
  same(second, join(dirname(zip), "app (2).hex"), "-intel");

  await press(page, "Merge");
  await sees(page, "app (2).s19 disagrees with an earlier file in 8 bytes. Address 0x0000 is 02 there, but 01 in app.s19.");
  await press(page, "The later file wins");
  cpSync(second, join(dirname(first), "app (2).s19"));
  same(second, await app.runShownCommand(page, dirname(first)), "-intel");
  await sees(page, "Two files are called app.s19. Replace app (2).s19 with the path of that file.");
});

scenario("all valid files are exported in one ZIP, and a file with errors is reported before the download", async (page) => {
  const sameBaseName = file("intel-clean.mos", text(sample("mos-clean.mos")));
  await open(page, sample("intel-clean.hex"), sample("intel-cut.hex"), sameBaseName);
  await press(page, "More");
  await press(page, "All 3 files as a ZIP");
  await sees(page.getByRole("dialog"), "intel-cut.hex is left out. intel-cut.hex has 1 error, on line 4.");
  await sees(page.getByRole("dialog"), "intel-clean-2.s19");
  const zip = await saved(page, () => press(page, "Download the ZIP"));
  run("unzip", [zip, "-d", dirname(zip)]);
  same(sample("intel-clean.hex"), "-intel", join(dirname(zip), "intel-clean.s19"));
  same(sameBaseName, "-MOS_Technologies", join(dirname(zip), "intel-clean-2.s19"));
  match(text(join(dirname(zip), "PROBLEMS.txt")), /^intel-cut\.hex is left out/);
});

scenario("a recipe produces the same output as a link, a file, a command line and a JavaScript call", async (page, context) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  const input = file("-it's $(a) \"file\".hex", text(FAR_APART));
  await open(page, input);
  await addStep(page, "crop", { Range: "$8000000+1K" });
  await addStep(page, "header", { Text: "it's v1 & `more` $HOME" });
  await addStep(page, "swap");
  await page.getByLabel("Use this step").uncheck();
  await press(page, "Options");
  await app.type(page.getByLabel("Bytes per record"), "5");
  const output = await download(page);
  const expected = text(output);

  equal(text(await app.runShownCommand(page, dirname(input))), expected);
  const recipe = await saved(page, () => press(page, "Save the recipe"));
  equal(run(app.HEXDROP, ["convert", input, "--recipe", recipe, "-o", "-"], { cwd: folder() }), expected);
  equal(Buffer.from(await convert(readFileSync(input), { recipe: text(recipe) })).toString(), expected);

  await press(page, "Copy a link");
  await sees(page, "The link is on the clipboard.");
  const link = await page.evaluate(() => navigator.clipboard.readText());
  equal(link, `${app.URL_OF_APP}#recipe=${encodeURIComponent(text(recipe))}`);
  // The receiver's saved settings must not affect the recipe's output.
  await press(page, "Options");
  await app.choose(page.getByLabel("Line end"), "crlf");
  const receiver = await context.newPage();
  await receiver.goto(link);
  await sees(receiver, "Each file that you open gets this recipe: crop 0x08000000..0x08000400;");
  await open(receiver, input);
  await app.expand(receiver, "1. Keep only a range");
  equal(await app.field(receiver, "Range").inputValue(), "0x08000000..0x08000400");
  equal(text(await download(receiver)), expected);

  await open(page, FAR_APART);
  await app.drop(page, recipe);
  await sees(page, "Steps (3)");
  equal(text(await download(page)), expected);
});
