// Checks that Trunk alone builds a working app. `cargo xtask trunk` only adds the tools to the PATH.

import { deepEqual, equal, ok } from "node:assert/strict";
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { appendFileSync, cpSync, mkdirSync, readFileSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { download, open, same, sample, scenario, sees } from "../support/app.js";
import { freePort, serve } from "../support/server.js";
import { DIST, ROOT, folder, run, until } from "../support/tools.js";

const XTASK = join(ROOT, "target/debug/xtask");
const BUILD_MS = 20 * 60_000;

function hashes(site) {
  const files = readdirSync(site, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map((entry) => join(entry.parentPath, entry.name)).sort();
  return paths.map((path) => [path.slice(site.length), createHash("sha256").update(readFileSync(path)).digest("hex")]);
}

test("trunk build --release produces a site identical to the one that the other tests use", () => {
  const site = folder();
  run(XTASK, ["trunk", "build", "--release", "--dist", site]);
  ok(hashes(site).length > 15);
  deepEqual(hashes(site), hashes(DIST));
});

/** Copies the sources for editing. The path and file times stay the same, so cargo can reuse its build cache. */
function workingCopy() {
  const copy = join(ROOT, "target/trunk-serve");
  mkdirSync(copy, { recursive: true });
  for (const path of ["Cargo.toml", "Cargo.lock", "Trunk.toml", "index.html", ".cargo", "crates", "docs", "src", "static", "xtask", "tests/judged", "package.json", "package-lock.json", "node_modules", "dist"]) {
    rmSync(join(copy, path), { recursive: true, force: true });
    if (path === "node_modules") symlinkSync(join(ROOT, path), join(copy, path));
    else if (path !== "dist") cpSync(join(ROOT, path), join(copy, path), { recursive: true, preserveTimestamps: true });
  }
  return copy;
}

scenario("trunk serve replaces an installed release, and reloads the app when a CSS or Rust file is saved", async (page) => {
  const [copy, port] = [workingCopy(), await freePort()];
  const release = await serve({ "/": DIST }, {}, port);
  await page.goto(release.origin);
  await sees(page, "Ready for offline use");
  release.close();

  const env = { ...process.env, CARGO_MANIFEST_DIR: join(copy, "xtask") };
  const args = ["trunk", "serve", "--address", "127.0.0.1", "--port", String(port)];
  const trunk = spawn(XTASK, args, { env, detached: true, stdio: ["ignore", "inherit", "inherit"] });
  try {
    await until(() => trunk.exitCode !== null || fetch(release.origin).catch(() => null), "Trunk", BUILD_MS);
    equal(trunk.exitCode, null);
    await page.evaluate(async () => void (await (await navigator.serviceWorker.getRegistration()).update()));
    await until(() => page.evaluate(async () => !(await navigator.serviceWorker.getRegistration())), "the release's service worker to unregister");
    await page.reload();
    await sees(page, "Drop a firmware file");
    await open(page, sample("intel-clean.hex"));
    same(sample("intel-clean.hex"), "-intel", await download(page));

    appendFileSync(join(copy, "static/css/layout.css"), "\nh1 { letter-spacing: 3px; }\n");
    const isRestyled = () => [...document.querySelectorAll("h1")].some((title) => getComputedStyle(title).letterSpacing === "3px");
    await page.waitForFunction(isRestyled, null, { timeout: BUILD_MS });

    const source = join(copy, "src/bin/hexdrop-ui.rs");
    const mainThatSetsTitle = 'fn main() { web_sys::window().unwrap().document().unwrap().set_title("Saved"); }';
    writeFileSync(source, readFileSync(source, "utf8").replace("fn main() {}", mainThatSetsTitle));
    await page.waitForFunction(() => document.title === "Saved", null, { timeout: BUILD_MS });
    await sees(page, "Drop a firmware file");
    deepEqual(await page.evaluate(() => navigator.serviceWorker.getRegistrations()), []);
  } finally {
    if (trunk.exitCode === null) process.kill(-trunk.pid);
  }
}, { url: null, serviceWorkers: "allow", timeout: BUILD_MS, allowed: /WebSocket/ });
