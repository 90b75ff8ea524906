import { deepEqual, equal, match, ok } from "node:assert/strict";
import { basename } from "node:path";
import * as app from "../support/app.js";
import { file, noise } from "../support/tools.js";

const { MICROBIT, bootloader, button, download, open, press, row, same, sample, scenario, sees, showView, text } = app;

scenario("real firmware converts to S-records with the same data", async (page) => {
  for (const [path, name] of [[MICROBIT, "firmware.s37"], [bootloader("stk500v2/stk500boot_v2_mega2560.hex"), "stk500boot_v2_mega2560.s28"]]) {
    await open(page, path);
    await sees(page, "No problems");
    const output = await download(page);
    equal(basename(output), name);
    same(path, "-intel", output, "-motorola");
  }
});

scenario("with one digit changed, the error is on that line and Download is blocked", async (page) => {
  await open(page, app.withLine(MICROBIT, 9000, (line) => line.slice(0, 20) + (line[20] === "1" ? "2" : "1") + line.slice(21)));
  await sees(row(page, 9000), /Checksum is \w\w, but the record's bytes give \w\w\./);
  equal(await row(page, 9000).locator("mark").textContent(), text(MICROBIT).split("\n")[8999].trim().slice(-2));
  ok(await button(page, "Download").isDisabled());
  await sees(page.locator(".export"), "firmware.hex has 1 error, on line 9000.");
});

scenario("each file opens in its own tab, and an unrecognised file does not affect the others", async (page) => {
  await open(page, sample("srec-symbols.s19"), sample("web-page.hex"), sample("either-undecidable.hex"));
  await sees(page, "The file matches Intel HEX and Signetics equally well");
  await press(page, "Read as Signetics");
  await showView(page, "Overview");
  await sees(page.locator(".regions"), "0x1028–0x1037");
  await press(page, "web-page.hex");
  await press(page, "Open as raw binary");
  await sees(page, "46 bytes in 1 range");
  await press(page, "Close web-page.hex");
  await press(page, "srec-symbols.s19");
  for (const fact of ["Start address0x0400", "Header“HDR”", "3 of 3 records are valid as S-record."]) await sees(page.locator(".details"), fact);
  await showView(page, "Symbols");
  await sees(page.locator(".row.place", { hasText: "S1TAB" }), "0000D0C3");
  same(sample("srec-symbols.s19"), await download(page), "-intel");
});

scenario("files can be opened from the file picker and the clipboard", async (page, context) => {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, "Choose files")]);
  await chooser.setFiles(sample("binary-starts-s.bin"));
  await app.type(page.getByLabel("Load address"), "$8000");
  same(sample("binary-starts-s.bin"), "-binary", "-offset", "0x8000", await download(page), "-intel");

  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.evaluate((records) => navigator.clipboard.writeText(records), text(sample("mos-clean.mos")));
  await app.pressInMenu(page, "Paste text");
  await page.getByRole("textbox", { name: "Records" }).waitFor();
  await page.keyboard.press("Control+v");
  await press(page, "Open the text");
  await sees(page, "0xA900–0xA94C");
  await app.settled(page);
  await press(page, "More");
  await press(page, "Copy");
  await sees(page, "The output is on the clipboard.");
  await page.keyboard.press("Control+v");
  await page.locator(".tab").nth(2).waitFor();
  same(sample("mos-clean.mos"), "-MOS_Technologies", await download(page), "-intel");
});

scenario("text on the clipboard is opened, and a picture next to it is ignored", async (page, context) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.evaluate(async (records) => {
    const canvas = new OffscreenCanvas(8, 8);
    canvas.getContext("2d");
    const item = new ClipboardItem({ "image/png": await canvas.convertToBlob(), "text/plain": new Blob([records], { type: "text/plain" }) });
    await navigator.clipboard.write([item]);
  }, text(sample("mos-clean.mos")));
  await page.keyboard.press("Control+v");
  same(sample("mos-clean.mos"), "-MOS_Technologies", await download(page));
  deepEqual(await page.locator(".tab .name").allTextContents(), ["pasted.txt"]);
});

scenario("a double click on Download saves the file once", async (page) => {
  const names = [];
  page.on("download", (download) => names.push(download.suggestedFilename()));
  await open(page, sample("mos-clean.mos"));
  // The second click comes after the first download, when the button is ready for another.
  await app.saved(page, () => press(page, "Download"));
  await app.settled(page);
  await page.mouse.down({ clickCount: 2 });
  await page.mouse.up({ clickCount: 2 });
  // Downloads arrive in order, so a duplicate would arrive before this one.
  await download(page, "signetics");
  deepEqual(names, ["mos-clean.s19", "mos-clean.sig"]);
});

scenario("the preview, the output size and the data loss notes reflect the output options", async (page) => {
  await open(page, sample("srec-symbols.s19"));
  await app.choose(page.getByLabel("Output format"), "mos");
  await press(page, "Options");
  await app.type(page.getByLabel("Bytes per record"), "4");
  await press(page, "Preview");
  await sees(page.getByLabel("First lines"), ";040400DD400D550187");
  for (const loss of ["cannot store the start address, 0x0400", "The header “HDR” is not written", "srec-symbols.mos, 92 bytes"]) await sees(page, loss);
  await press(page, "Options");
  await app.choose(page.getByLabel("Preset"), "kim-1");
  match(text(await download(page)), /^;040400DD400D550187\r\n\0{6};.*;0000040004\r\n\0{6}.$/s);
  await app.type(page.getByLabel("Bytes per record"), "0");
  await sees(page, "Give a whole number from 1 to 255.");
  ok(await button(page, "Download").isDisabled());
});

scenario("in a million-line file, scrolling reaches the last line, and buttons and keys go to each error", async (page) => {
  const path = app.generate("million.s37", [file("data", noise(1_000_000)), "-binary -execution-start-address 1"], "-obs=1 -address-length=4");
  const damage = (line) => line.replace(/.$/, "x");
  await open(page, app.withLine(app.withLine(app.withLine(path, 5, damage), 654_321, damage), 1_000_003, damage));
  const waitUntilInView = async (line) => {
    await row(page, line).waitFor();
    await page.waitForFunction((line) => {
      const [rowBox, scrollerBox] = [`.row[data-line="${line}"]`, ".scroller"].map((selector) => document.querySelector(selector)?.getBoundingClientRect());
      return rowBox && rowBox.top >= scrollerBox.top - 1 && rowBox.bottom <= scrollerBox.bottom + 1;
    }, line);
  };
  await page.locator(".scroller").evaluate((scroller) => scroller.scrollTo(0, scroller.scrollHeight));
  await waitUntilInView(1_000_003);
  ok((await page.locator(".row").count()) < 200);
  for (const [buttonOrKey, line] of [["Next error", 5], ["Next error", 654_321], ["n", 1_000_003], ["F8", 5], ["p", 1_000_003], ["Previous error", 654_321]]) {
    await (buttonOrKey.includes(" ") ? press(page, buttonOrKey) : page.keyboard.press(buttonOrKey));
    await sees(page.locator(".status"), `Line ${line},`);
    await waitUntilInView(line);
  }
});

scenario("record fields and skipped text have tooltips, and the skipped characters are counted", async (page) => {
  await open(page, sample("signetics-log.sig"));
  await sees(page, "Skipped 60 characters of titles, comments or prompts.");
  await showView(page, "Records");
  await row(page, 1).waitFor();
  const titles = await row(page, 1).locator("code > span").evaluateAll((spans) => spans.map((span) => span.title).filter(Boolean));
  deepEqual(titles, ["skipped text", "start character", "address", "byte count", "address checksum", "data", "checksum"]);
});

scenario("without JavaScript, a message is shown", (page) => page.locator("noscript p").waitFor(), { javaScriptEnabled: false, url: `${app.URL_OF_APP}index.html` });

for (const [feature, script] of [["WebAssembly", "delete globalThis.WebAssembly"], ["SIMD", "WebAssembly.validate = () => false"]]) {
  scenario(`without ${feature}, a message lists the supported browsers`, async (page) => {
    await page.addInitScript(script);
    await page.reload();
    await sees(page.getByRole("alert"), /needs WebAssembly with SIMD.*Firefox 102, Safari 16\.4/);
  });
}
