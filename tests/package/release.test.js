// Each thing that is released converts a file, outside the checkout.

import { doesNotMatch, match } from "node:assert/strict";
import { cpSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { download, open, same, sample, scenario, sees } from "../support/app.js";
import { serve } from "../support/server.js";
import { ROOT, file, folder, run } from "../support/tools.js";

const INPUT = sample("intel-clean.hex");

function released(ending) {
  const name = readdirSync(join(ROOT, "release")).find((entry) => entry.endsWith(ending));
  const path = join(folder(), name);
  cpSync(join(ROOT, "release", name), path);
  return path;
}

async function convertsAt(page, url) {
  await page.goto(url);
  await sees(page, "Drop a firmware file");
  await open(page, INPUT);
  same(INPUT, "-intel", await download(page));
}

scenario("the site zip", async (page) => {
  const zip = released(".zip");
  run("unzip", [zip, "-d", dirname(zip)]);
  await convertsAt(page, `${(await serve({ "/": dirname(zip) })).origin}/hexdrop/`);
}, { url: null });

scenario("the single file", (page) => convertsAt(page, `file://${released(".html")}`), { url: null });

scenario("the npm tarball, in Node with its types, and as the element", async (page) => {
  const project = dirname(file("package.json", '{ "type": "module" }'));
  run("npm", ["install", "--offline", "--no-audit", released(".tgz")], { cwd: project });
  writeFileSync(join(project, "use.ts"), `import { convert, inspect } from "hexdrop";
    const records = ":02010000ABCD85\\n:00000001FF";
    const size: number = (await inspect(records)).size;
    // @ts-expect-error There is no such format.
    const wrong = () => convert(records, { to: "jpeg" });
    console.log(new TextDecoder().decode(await convert(records, { to: "srec", steps: [\`offset \${size}\`] })));`);
  run(join(ROOT, "node_modules/.bin/tsc"), ["--strict", "--module", "nodenext", "--target", "es2022", "use.ts"], { cwd: project });
  same("-generate", "0x102", "0x104", "-repeat-data", "0xAB", "0xCD", file("out", run("node", ["use.js"], { cwd: project })));

  cpSync(INPUT, join(project, "app.hex"));
  writeFileSync(join(project, "index.html"), '<script type="module" src="node_modules/hexdrop/hexdrop.js"></script><hex-drop src="app.hex"></hex-drop>');
  await page.goto((await serve({ "/": project })).origin);
  same(INPUT, "-intel", await download(page));
}, { url: null, allowed: /404/ });

/** A repository of the files that git tracks or would track, as they are now. */
function repository() {
  const copy = folder();
  const paths = run("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], { cwd: ROOT }).split("\0").filter(Boolean);
  const deleted = run("git", ["ls-files", "-z", "--deleted"], { cwd: ROOT }).split("\0");
  for (const path of paths.filter((path) => !deleted.includes(path))) cpSync(join(ROOT, path), join(copy, path));
  for (const words of [["init"], ["add", "."], ["-c", "user.name=Test", "-c", "user.email=test@example.org", "commit", "-m", "Copy"]]) run("git", words, { cwd: copy });
  return `file://${copy}`;
}

const URL_OF_REPOSITORY = repository();
/** Dependencies are built once and kept. */
const env = { ...process.env, CARGO_TARGET_DIR: join(ROOT, "target/outside") };

test("cargo install --git", () => {
  const root = folder();
  run("cargo", ["install", "--locked", "--debug", "--git", URL_OF_REPOSITORY, "--root", root, "hexdrop"], { cwd: root, env });
  same(INPUT, "-intel", file("out", run(join(root, "bin/hexdrop"), ["convert", INPUT, "--to", "srec", "-o", "-"])));
});

test("a crate that depends on the library, without Yew, web-sys or clap", () => {
  const project = dirname(file("Cargo.toml", `[package]\nname = "user"\nedition = "2024"\n[dependencies]\nhexdrop = { git = "${URL_OF_REPOSITORY}", default-features = false }\n`));
  mkdirSync(join(project, "src"));
  writeFileSync(join(project, "src/main.rs"), `fn main() -> Result<(), Box<dyn std::error::Error>> {
    let converted = hexdrop::convert(&std::fs::read(${JSON.stringify(INPUT)})?, &hexdrop::Settings::new().to("srec"))?;
    Ok(std::fs::write("out", converted.bytes)?)
  }`);
  run("cargo", ["run"], { cwd: project, env });
  same(INPUT, "-intel", join(project, "out"));
  const tree = run("cargo", ["tree"], { cwd: project, env });
  match(tree, /hexdrop v/);
  doesNotMatch(tree, /yew|web-sys|wasm-bindgen|clap/);
});
