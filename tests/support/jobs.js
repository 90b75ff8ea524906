// A release of three inputs as a job, and what other tools make of it.

import { equal } from "node:assert/strict";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { URL_OF_APP, browser, drop, generate, placed, press, same, saved, sees } from "./app.js";
import { file, folder, noise, until } from "./tools.js";

export const sha256 = (path) => createHash("sha256").update(readFileSync(path)).digest("hex");

export const BOOT = placed("loader-v3.s37", 700, 1, "-offset 0x8000000");
export const APP = placed("build.s37", 3000, 2, "-offset 0x8002000");
export const CONFIG = file("cal.bin", noise(16, 3));

export const JOB_TEXT = `hexdrop-job = 1
title = "Motor controller"
instructions = "Scan the label, then program the HEX file."
steps = ["fill 0x8000000..0x8007FFC 0xFF", "checksum crc32 0x8000000..0x8007FFC at 0x8007FFC le"]

[[input]]
name = "boot"
label = "Bootloader"
sha256 = "${sha256(BOOT)}"

[[input]]
name = "app"
label = "Application"
within = "0x8002000+16K"

[[input]]
name = "config"
label = "Calibration"
path = "cal.bin"
options = { from = "binary", load-address = 0x8007800 }
steps = ["store {serial} at end 4 le", "patch end {mac}"]

[[variable]]
name = "serial"
label = "Serial number"
kind = "number"

[[variable]]
name = "mac"
label = "MAC address"
kind = "mac"

[[output]]
path = "motor-{serial}.hex"

[[output]]
path = "motor-{serial}.bin"
steps = ["start none"]
`;
export const JOB = file("motor.toml", JOB_TEXT);

/** Returns a unit's MAC address as a scanner sends it. */
export const macOf = (serial) => `0200${serial.toString(16).padStart(8, "0")}`;

/** Asserts that an Intel HEX file is the unit with this serial number, according to SRecord and zlib. */
export function assertIsUnit(path, serial) {
  const number = Buffer.alloc(4);
  number.writeUInt32LE(serial);
  const config = file("config", Buffer.concat([readFileSync(CONFIG), number, Buffer.from(macOf(serial), "hex")]));
  const wanted = generate("wanted", ["(", BOOT, APP, config, "-binary -offset 0x8007800 ) -fill 0xFF 0x8000000 0x8007FFC -crc32-l-e 0x8007FFC"]);
  same(wanted, path, "-intel");
  const image = readFileSync(generate("image", [path, "-intel -offset -0x8000000"], "-binary"));
  equal(image.readUInt32LE(0x7ffc), crc32(image.subarray(0, 0x7ffc)));
}

/** Saves every download of a page. `next` waits for that many more, and returns their paths by name. */
export function collectDownloads(page) {
  const [started, all] = [[], []];
  page.on("download", (download) => {
    const [name, path] = [download.suggestedFilename(), join(folder(), download.suggestedFilename())];
    all.push(name);
    started.push(download.saveAs(path).then(() => [name, path]));
  });
  const next = async (count) => {
    await until(() => started.length >= count, `${count} downloads`);
    return Object.fromEntries(await Promise.all(started.splice(0, count)));
  };
  return { all, next };
}

/** Types a unit's values as a barcode scanner does: without a pause, and with Enter after each. */
export const scan = (page, serial, mac = macOf(serial)) => page.keyboard.type(`${serial}\n${mac}\n`);

/** Saves a technician's file in Chromium, with every input but the application. Returns its URL. */
export async function technicianFile() {
  const page = await browser.newPage({ serviceWorkers: "block" });
  await page.goto(URL_OF_APP);
  await sees(page, "Drop a firmware file");
  await drop(page, [JOB, BOOT, CONFIG]);
  await sees(page, "The approved file");
  await press(page, "Save for a technician");
  const path = await saved(page, () => press(page, "Save the HTML file"));
  await page.close();
  return `file://${path}`;
}
