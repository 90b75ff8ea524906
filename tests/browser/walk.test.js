// A seeded random walk through the page. `HEXDROP_SEEDS=3,4,5` takes other walks.

import { deepEqual, equal, ok, throws } from "node:assert/strict";
import { cpSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import * as app from "../support/app.js";
import { file, folder, noise } from "../support/tools.js";

const { button, choose, field, placed, press, scenario, settled, type } = app;
const MOVES = 70;

const INPUTS = [
  placed("boot.hex", 200, 1, "-offset 0x1000 -execution-start-address 0x1001", "-intel"),
  placed("app.s19", 300, 2, "-offset 0x1200 -execution-start-address 0x1201"),
  file("data.bin", noise(100, 3)),
];
const RECIPE = file("walk.recipe", "hexdrop-recipe 1\nfill 4096+16 170\noff swap 4\nto srec\nset record-bytes 10\n");

/** What is typed into each kind of field. The last of each is a mistake, where the kind allows one. */
const TEXTS = {
  address: ["1800", "0x1f00", "$40", "2000h", "end+10", "0x"],
  byte: ["0", "ff", "10", "0x55", "1ff"],
  bytes: ["DE AD", "00", "0x12, 0x34", "c0ffee", "ABC"],
  count: ["1", "1", "0x1", "01", "0"],
  distance: ["10", "+100", "0", "1K", "-"],
  filler: ["ff", "00 3F", "random 3", "3FFF"],
  header: ["v1", 'it\'s "$x"', " ", "\\x41"],
  lane: ["even", "odd", "1 of 4", "3/4", "of"],
  name: ["crc32", "SUM16", "crc-16/xmodem", "sha256", "crc"],
  number: ["end-first", "10", "0x10", "1 0"],
  range: ["1000..1010", "1000-10ff", "0+8K", "1010+10", "first..end", "10.."],
  text: ["one", "two_words", "-x"],
};

function walker(page, seed) {
  const dice = noise(1 << 16, seed);
  let throwsMade = 0;
  const pick = (list) => list[dice.readUInt16LE(2 * throwsMade++) % list.length];
  const any = async (selector) => pick(await page.locator(selector).all());
  const click = async (selector) => (await any(selector))?.click();
  const chooseAny = async (menu) => {
    const values = await menu?.locator("option").evaluateAll((options) => options.map((option) => option.value).filter(Boolean));
    if (values) await choose(menu, pick(values));
  };
  const typeInto = async (input, mayErr = true) => {
    const texts = input && TEXTS[await input.locator("..").getAttribute("data-kind")];
    if (!texts) return;
    const isFamily = (await input.getAttribute("name")) === "family";
    await type(input, isFamily ? pick(["rp2040", "0x10"]) : pick(mayErr ? texts : texts.slice(0, -1)));
    await page.keyboard.press("Escape");
  };
  const edits = {
    type: async () => typeInto(await any(".field[data-kind] input")),
    choose: async () => chooseAny(await any(".step select, .settings details select, .head:has(.members) select")),
    format: () => chooseAny(field(page, "Output format")),
    tick: () => click(".workspace input[type=checkbox]"),
    remedy: () => click(".remark button:enabled"),
    rearrange: () => click(".step-head button:enabled"),
    recipe: () => app.drop(page, RECIPE).then(() => app.sees(page, "The recipe's steps")).then(() => press(page, "Dismiss")),
    async add() {
      await chooseAny(await any(".commands"));
      await settled(page);
      for (const input of await page.locator(".step input[aria-invalid]").elementHandles()) {
        await typeInto(page.locator(`#${await input.getAttribute("id")}`), false);
      }
    },
  };
  return { pick, edits, click };
}

for (const seed of (process.env.HEXDROP_SEEDS ?? "1,2").split(",").map(Number)) {
  scenario(`walk ${seed}: after any actions, undos and cancels, Download gives what the command shown gives`, async (page) => {
    const { pick, edits, click } = walker(page, seed);
    const made = { downloads: 0, refusals: 0, undos: 0, cancels: 0 };
    const shown = async () => {
      await settled(page);
      return page.locator(".command, .outcome").allTextContents();
    };
    const unfoldAll = async () => {
      await settled(page);
      const shut = page.locator(".side details:not([open]) > summary");
      while (await shut.count()) await shut.first().click();
    };
    const moves = {
      ...edits,
      tab: () => click(".tab .name"),
      redo: () => page.keyboard.press("Control+y"),
      async undo() {
        if (await button(page, "Undo").isDisabled()) return;
        const before = await shown();
        await press(page, "Undo");
        await settled(page);
        await press(page, "Redo");
        deepEqual(await shown(), before);
        await page.keyboard.press("Control+z");
        made.undos++;
      },
      async cancel() {
        // Without a load address there is no image to work on, and so nothing to cancel.
        if ((await page.locator(".outcome").textContent()).includes("Load address")) return;
        await app.holdAnswers(page);
        await choose(field(page, "Add a step"), "swap");
        await press(page, "Cancel");
        ok(await button(page, "Download").isDisabled());
        await press(page, pick(["Try again", "Undo"]));
        made.cancels++;
      },
    };
    const odds = "type type type add add choose format tick remedy rearrange recipe tab undo undo redo cancel".split(" ");
    // A walk that stayed blocked would compare nothing.
    const oddsWhenBlocked = "remedy remedy undo undo undo rearrange type cancel".split(" ");

    await app.open(page, ...INPUTS);
    await press(page, "Merge");
    await press(page, "0x1001 from boot.hex");
    await unfoldAll();
    const trail = [];
    while (trail.length < MOVES) {
      trail.push(pick((await button(page, "Download").isEnabled()) ? odds : oddsWhenBlocked));
      await moves[trail.at(-1)]();
      await unfoldAll();

      const place = folder();
      for (const input of INPUTS) cpSync(input, join(place, basename(input)));
      const where = `after ${trail.join(", ")}: ${await shown()}`;
      if (await button(page, "Download").isEnabled()) {
        const [ours, theirs] = [await app.download(page), await app.runShownCommand(page, place)];
        equal(basename(ours), basename(theirs), where);
        ok(readFileSync(ours).equals(readFileSync(theirs)), where);
        made.downloads++;
      } else {
        ok(await page.locator(".outcome .error").count(), where);
        const [command] = await page.locator(".command").allTextContents();
        if (command) throws(() => app.runCommand(command, place), ({ status }) => status === 1 || status === 2, where);
        made.refusals++;
      }
    }
    ok(made.downloads >= MOVES / 3 && made.refusals > 0 && made.undos > 0 && made.cancels > 0, JSON.stringify(made));
  });
}
