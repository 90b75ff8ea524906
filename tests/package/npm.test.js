// Installs the npm tarball in a new project and uses it. Every bundler runs with its default settings.

import { deepEqual, equal } from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";
import { publint } from "publint";
import * as vite from "vite";
import webpack from "webpack";
import { download, generate, same, sample, scenario, text } from "../support/app.js";
import { examplesFolder, samplesOf } from "../support/manual.js";
import { released } from "../support/release.js";
import { serve } from "../support/server.js";
import { ROOT, file, run } from "../support/tools.js";

const INPUT = sample("intel-clean.hex");
const TARBALL = released(".tgz");
const NO_START_PAGE = { url: null, allowed: /404/ };
const runTool = (name, args, cwd) => run(join(ROOT, "node_modules/.bin", name), args, { cwd });

function project(files) {
  const root = dirname(file("package.json", '{ "type": "module" }'));
  run("npm", ["install", "--offline", "--no-audit", TARBALL], { cwd: root });
  for (const [name, contents] of Object.entries(files)) writeFileSync(join(root, name), contents);
  return root;
}

const TYPED_CALLS = `import { convert, inspect } from "hexdrop";
  const records = ":02010000ABCD85\\n:00000001FF";
  const size: number = (await inspect(records)).size;
  // @ts-expect-error There is no such format.
  const wrong = () => convert(records, { to: "jpeg" });
  console.log(new TextDecoder().decode(await convert(records, { to: "srec", steps: [\`offset \${size}\`] })));`;
const STRICT = ["--strict", "--module", "nodenext", "--target", "es2022"];

test("each script in the manual runs with the package", () => {
  const scripts = samplesOf("reference/javascript.md", "js");
  const root = project(Object.fromEntries(scripts.map((script, index) => [`${index}.js`, script])));
  cpSync(examplesFolder(), root, { recursive: true });
  for (const index of scripts.keys()) run("node", [`${index}.js`], { cwd: root });
  const filled = generate("filled", [join(root, "pump-1.1.hex"), "-intel -fill 0xFF 0x8000200 0x8000600"]);
  same(filled, join(root, "pump.s37"));
});

test("publint reports no problems", async () => {
  const tarball = new Uint8Array(readFileSync(TARBALL)).buffer;
  deepEqual((await publint({ pack: { tarball }, strict: true })).messages, []);
});

test("the package works in Node, and its types compile without the DOM library", () => {
  const root = project({ "use.ts": TYPED_CALLS });
  runTool("tsc", [...STRICT, "--lib", "es2022", "--typeRoots", join(ROOT, "node_modules/@types"), "--types", "node", "use.ts"], root);
  same("-generate", "0x102", "0x104", "-repeat-data", "0xAB", "0xCD", file("out", run("node", ["use.js"], { cwd: root })));
});

test("the entry file still works when it is copied elsewhere with the assets/ folder next to it", () => {
  const entry = run("node", ["--input-type=commonjs", "-p", 'require.resolve("hexdrop")'], { cwd: project({}) }).trim();
  const copy = dirname(file("package.json", '{ "type": "module" }'));
  cpSync(entry, join(copy, "hexdrop.js"));
  cpSync(join(dirname(entry), "assets"), join(copy, "assets"), { recursive: true });
  const program = 'import("./hexdrop.js").then(({ inspect }) => inspect(":02010000ABCD85")).then(({ size }) => console.log(size))';
  equal(run("node", ["-e", program], { cwd: copy }), "2\n");
});

test("the types cover the element and its events", () => {
  const source = `${TYPED_CALLS}
    import type { Exported, HexDropAttributes, HexDropElement, Report } from "hexdrop";
    const element: HexDropElement = document.createElement("hex-drop");
    document.body.append(element);
    document.querySelector("hex-drop")?.addEventListener("loaded", ({ detail }) => detail.segments[0]?.address.toFixed());
    const onExported = (event: CustomEvent<Exported>) => event.detail.bytes.length;
    element.addEventListener("exported", onExported, { once: true });
    element.removeEventListener("exported", onExported);
    element.addEventListener("click", (event) => event.clientX);
    // @ts-expect-error A report has no bytes.
    element.addEventListener("loaded", (event) => event.detail.bytes);
    // @ts-expect-error What is exported is no report.
    element.addEventListener("exported", (event): Report => event.detail);
    // @ts-expect-error There is no such theme.
    const attributes: HexDropAttributes = { to: "srec", theme: "sepia" };`;
  equal(runTool("tsc", [...STRICT, "--noEmit", "use.ts"], project({ "use.ts": source })), "");
});

scenario("a script tag loads the element directly from the package", async (page) => {
  const root = project({ "index.html": '<script type="module" src="node_modules/hexdrop/hexdrop.js"></script><hex-drop src="app.hex"></hex-drop>' });
  cpSync(INPUT, join(root, "app.hex"));
  await page.goto((await serve({ "/": root })).origin);
  same(INPUT, "-intel", await download(page));
}, NO_START_PAGE);

const PROGRAM = `import { convert } from "hexdrop";
  const records = document.querySelector("pre").textContent;
  window.converted = convert(records, { to: "srec" }).then((bytes) => new TextDecoder().decode(bytes));`;
const ELEMENT = `<!DOCTYPE html><meta charset="utf-8"><hex-drop><pre>${text(INPUT)}</pre></hex-drop>`;
const served = async (folder) => ({ url: `${(await serve({ "/deep/": folder })).origin}/deep/` });

function viteProject() {
  const program = `import "hexdrop/hexdrop.css";\n${PROGRAM}`;
  return project({ "main.js": program, "index.html": `${ELEMENT}<script type="module" src="/main.js"></script>` });
}

const BUNDLERS = {
  async "Vite's dev server"() {
    const server = await vite.createServer({ root: viteProject(), logLevel: "error", server: { host: "127.0.0.1" } });
    await server.listen();
    return { url: server.resolvedUrls.local[0], close: () => server.close() };
  },
  async "a Vite build"() {
    const root = viteProject();
    runTool("vite", ["build"], root);
    return { url: (await serve({ "/": join(root, "dist") })).origin };
  },
  async webpack() {
    const root = project({ "main.js": PROGRAM, "index.html": `${ELEMENT}<script src="dist/main.js"></script>` });
    const stats = await promisify(webpack)({ mode: "production", context: root, entry: "./main.js", output: { path: join(root, "dist") } });
    const { errors, warnings } = stats.toJson({ all: false, errors: true, warnings: true });
    deepEqual([...errors, ...warnings].filter(({ message }) => !message.includes("size limit")), []);
    return served(root);
  },
  esbuild() {
    const root = project({ "main.js": PROGRAM, "index.html": `${ELEMENT}<script src="out.js"></script>` });
    runTool("esbuild", ["main.js", "--bundle", "--outfile=out.js"], root);
    return served(root);
  },
};

for (const [name, bundle] of Object.entries(BUNDLERS)) {
  scenario(`convert and the element work with ${name}`, async (page) => {
    const { url, close } = await bundle();
    try {
      await page.goto(url);
      same(INPUT, "-intel", await download(page));
      same(INPUT, "-intel", file("out", await page.evaluate(() => window.converted)));
    } finally {
      await close?.();
    }
  }, NO_START_PAGE);
}
