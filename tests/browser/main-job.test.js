import { deepEqual, equal, match, ok } from "node:assert/strict";
import { basename } from "node:path";
import * as app from "../support/app.js";
import { file, noise } from "../support/tools.js";

const { MICROBIT, bootloader, button, download, open, press, row, same, sample, scenario, sees, text } = app;

scenario("real firmware is dropped, and downloads as equal S-records", async (page) => {
  for (const [path, name] of [[MICROBIT, "firmware.s37"], [bootloader("stk500v2/stk500boot_v2_mega2560.hex"), "stk500boot_v2_mega2560.s28"]]) {
    await open(page, path);
    await sees(page, "No errors");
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

scenario("several files become tabs, and a bad one costs the others nothing", async (page) => {
  await open(page, sample("srec-symbols.s19"), sample("web-page.hex"), sample("either-undecidable.hex"));
  await sees(page, "The file matches Intel HEX and Signetics equally well");
  await press(page, "Read as Signetics");
  await sees(page, "0x1028–0x1037");
  await press(page, "web-page.hex");
  await press(page, "Open as raw binary");
  await sees(page, "46 bytes in 1 range");
  await press(page, "Close web-page.hex");
  await press(page, "srec-symbols.s19");
  await app.unfold(page, "Details");
  for (const fact of ["start 0x0400", "header “HDR”", "3 of 3 records are valid as S-record."]) await sees(page, fact);
  await press(page, "Symbols");
  await sees(page.locator(".row.place", { hasText: "S1TAB" }), "0000D0C3");
  same(sample("srec-symbols.s19"), await download(page), "-intel");
});

scenario("the empty page says what it reads and does", async (page) => {
  for (const words of [/Intel HEX, S-record, Raw binary, ELF, UF2/, "Merges and compares files"]) await sees(page.locator(".welcome"), words);
  equal(await page.evaluate(() => document.documentElement.scrollHeight), 650);
});

scenario("files are picked, pasted and tried from the samples", async (page, context) => {
  for (const [name, verdict] of [["Intel HEX", "No errors"], ["S-records with symbols", "No errors"], ["KIM-1 tape", "No errors"], ["A damaged file", "3 errors"]]) {
    await press(page, name);
    await sees(page.locator(".verdict"), verdict);
    await page.getByRole("button", { name: /^Close/ }).click();
  }
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, "Open")]);
  await chooser.setFiles(sample("binary-starts-s.bin"));
  await app.type(page.getByLabel("Load address"), "$8000");
  same(sample("binary-starts-s.bin"), "-binary", "-offset", "0x8000", await download(page), "-intel");

  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.evaluate((records) => navigator.clipboard.writeText(records), text(sample("mos-clean.mos")));
  await press(page, "Paste");
  await page.getByRole("textbox", { name: "Records" }).waitFor();
  await page.keyboard.press("Control+v");
  await press(page, "Open the text");
  await sees(page, "0xA900–0xA94C");
  await press(page, "Copy");
  await sees(page, "The output is on the clipboard.");
  await page.keyboard.press("Control+v");
  await page.locator(".tab").nth(2).waitFor();
  same(sample("mos-clean.mos"), "-MOS_Technologies", await download(page), "-intel");
});

scenario("the preview, the size and the losses follow the options", async (page) => {
  await open(page, sample("srec-symbols.s19"));
  await app.choose(page.getByLabel("Output format"), "mos");
  await app.unfold(page, "Options");
  await app.type(page.getByLabel("Bytes per record"), "4");
  await sees(page.getByLabel("Preview"), ";040400DD400D550187");
  for (const loss of ["cannot store the start address, 0x0400", "The header “HDR” is not written", "srec-symbols.mos, 92 bytes"]) await sees(page, loss);
  await app.choose(page.getByLabel("Preset"), "kim-1");
  match(text(await download(page)), /^;040400DD400D550187\r\n\0{6};.*;0000040004\r\n\0{6}.$/s);
  await app.type(page.getByLabel("Bytes per record"), "0");
  await sees(page, "Give a whole number from 1 to 255.");
  ok(await button(page, "Download").isDisabled());
});

scenario("the last line of a million is reached by scrolling, and errors by button and key", async (page) => {
  const path = app.generate("million.s37", [file("data", noise(1_000_000)), "-binary -execution-start-address 1"], "-obs=1 -address-length=4");
  const spoil = (line) => line.replace(/.$/, "x");
  await open(page, app.withLine(app.withLine(app.withLine(path, 5, spoil), 654_321, spoil), 1_000_003, spoil));
  const inView = async (line) => {
    await row(page, line).waitFor();
    await page.waitForFunction((line) => {
      const [own, frame] = [`.row[data-line="${line}"]`, ".scroller"].map((selector) => document.querySelector(selector)?.getBoundingClientRect());
      return own && own.top >= frame.top - 1 && own.bottom <= frame.bottom + 1;
    }, line);
  };
  await page.locator(".scroller").evaluate((scroller) => scroller.scrollTo(0, scroller.scrollHeight));
  await inView(1_000_003);
  ok((await page.locator(".row").count()) < 200);
  for (const [act, line] of [["Next error", 5], ["Next error", 654_321], ["n", 1_000_003], ["F8", 5], ["p", 1_000_003], ["Previous error", 654_321]]) {
    await (act.includes(" ") ? press(page, act) : page.keyboard.press(act));
    await sees(page.locator(".status"), `Line ${line},`);
    await inView(line);
  }
});

scenario("fields are named on hover, and skipped text is dimmed and summed up", async (page) => {
  await open(page, sample("signetics-log.sig"));
  const titles = await row(page, 1).locator("code > span").evaluateAll((spans) => spans.map((span) => span.title).filter(Boolean));
  deepEqual(titles, ["skipped text", "start character", "address", "byte count", "address checksum", "data", "checksum"]);
  await sees(page, "Skipped 60 characters of titles, comments or prompts.");
});

scenario("without JavaScript there is a sentence", (page) => page.locator("noscript p").waitFor(), { javaScriptEnabled: false, url: `${app.URL_OF_APP}index.html` });

for (const [lack, script] of [["WebAssembly", "delete globalThis.WebAssembly"], ["SIMD", "WebAssembly.validate = () => false"]]) {
  scenario(`without ${lack} there is a sentence that names the browsers`, async (page) => {
    await page.addInitScript(script);
    await page.reload();
    await sees(page.getByRole("alert"), /needs WebAssembly with SIMD.*Firefox 102, Safari 16\.4/);
  });
}
