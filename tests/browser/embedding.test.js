import { deepEqual, equal, ok } from "node:assert/strict";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import * as app from "../support/app.js";
import { serve } from "../support/server.js";
import { CACHE, DIST, ROOT, file, folder, run } from "../support/tools.js";

const { download, drop, same, sample, scenario, sees, text } = app;
const GUIDE = readFileSync(join(ROOT, "docs/embedding.md"), "utf8");
const library = await serve({ "/hexdrop/": DIST, "/cases/": sample("") }, { "Access-Control-Allow-Origin": "*" });
const BLANK = { url: null, allowed: /404/ };

/** Shows `body` on a page of another origin than the script's, under the policy that the guide asks for. */
async function host(page, body, styles = "") {
  const site = dirname(file("index.html", `<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>Host</title><link rel="stylesheet" href="host.css">
    <script type="module" src="${library.origin}/hexdrop/hexdrop.js"></script>${body}`));
  writeFileSync(join(site, "host.css"), styles);
  const policy = GUIDE.match(/^Content-Security-Policy: (.*)$/m)[1].replaceAll("https://cdn.example.org", library.origin);
  const server = await serve({ "/": site }, { "Content-Security-Policy": policy });
  await page.addInitScript(() => {
    window.events = [];
    for (const type of ["loaded", "exported", "keydown", "drop"]) addEventListener(type, (event) => window.events.push(event));
  });
  library.requests.length = 0;
  await page.goto(server.origin);
}

const details = (page, type) => page.evaluate((type) => window.events.filter((event) => event.type === type).map((event) => ({ id: event.target.id, ...event.detail })), type);

scenario("elements work from another origin, each on its own, and tell of loading and exporting", async (page) => {
  await host(page, `<hex-drop id="a" src="${library.origin}/cases/intel-clean.hex" to="mos" formats="mos, tektronix" compact></hex-drop>
    <hex-drop id="b" from="signetics">
      ${text(sample("either-undecidable.hex"))}
    </hex-drop>`);
  const [a, b] = [page.locator("#a"), page.locator("#b")];
  const output = await download(a);
  same(sample("intel-clean.hex"), "-intel", output, "-MOS_Technologies");
  deepEqual(await a.getByLabel("Output format").locator("option").allTextContents(), ["MOS Technology", "Tektronix"]);
  await app.choose(a.getByLabel("Output format"), "tektronix");
  equal(await b.getByLabel("Output format").inputValue(), "srec");
  deepEqual([await a.getByText("Options").count(), await b.getByText("Options").count()], [0, 1]);

  await page.waitForFunction(() => window.events.length === 3);
  const loaded = (await details(page, "loaded")).map(({ id, file, format, segments }) => [id, file, format, segments[0].address]).sort();
  deepEqual(loaded, [["a", "intel-clean.hex", "intel", 0x2300], ["b", "records.txt", "signetics", 0x1028]]);
  const [{ name, format, bytes }] = await details(page, "exported");
  deepEqual([name, format, Buffer.from(bytes).toString()], ["intel-clean.mos", "mos", text(output)]);
  deepEqual(await page.evaluate(async () => [await navigator.serviceWorker.getRegistrations(), localStorage.length]), [[], 0]);
}, BLANK);

scenario("readonly is only the annotated listing, and styles leak in neither direction", async (page) => {
  const styles = "* { color: red !important; letter-spacing: 9px; font-size: 40px } code { display: none } hex-drop { --hexdrop-background: rgb(1, 2, 3) }";
  await host(page, `<p class="muted hidden">Host</p><hex-drop readonly theme="dark">${text(sample("intel-letter-o.hex"))}</hex-drop>`, styles);
  await sees(page, "has the letter O");
  equal(await page.locator("hex-drop").locator("button, select, input").count(), 0);
  const style = (selector, ...names) => page.locator(selector).first().evaluate((node, names) => names.map((name) => getComputedStyle(node)[name]), names);
  deepEqual(await style(".f-data", "color", "letterSpacing", "fontSize"), ["rgb(226, 230, 236)", "normal", "13px"]);
  deepEqual(await style(".hexdrop", "backgroundColor"), ["rgb(1, 2, 3)"]);
  deepEqual(await style("body > p", "position", "boxSizing"), ["static", "content-box"]);
  await page.locator("hex-drop").evaluate((element) => element.setAttribute("theme", "light"));
  deepEqual(await style(".f-data", "color"), ["rgb(27, 32, 41)"]);
}, BLANK);

scenario("WebAssembly is loaded only when an element comes into view, and removal frees the worker", async (page) => {
  await host(page, `<p>Far above</p><hex-drop>${text(sample("srec-clean.s19"))}</hex-drop>`, "p { height: 5000px }");
  await page.evaluate(() => customElements.whenDefined("hex-drop").then(() => new Promise((resolve) => setTimeout(resolve, 300))));
  deepEqual(library.requests, ["/hexdrop/hexdrop.js"]);
  const [worker] = await Promise.all([page.waitForEvent("worker"), page.locator("hex-drop").scrollIntoViewIfNeeded()]);
  await sees(page, "No errors");
  const [element] = await Promise.all([page.evaluateHandle(() => document.body.removeChild(document.querySelector("hex-drop"))), worker.waitForEvent("close")]);
  await element.evaluate((element) => document.body.appendChild(element).scrollIntoView());
  await sees(page, "No errors");
  equal(page.workers().length, 1);
}, BLANK);

scenario("drops and keys are taken only inside the element", async (page) => {
  await host(page, `<p>Outside</p><button>Host</button><hex-drop>${text(sample("intel-bad-checksums.hex"))}</hex-drop>`);
  await sees(page, "2 errors");
  await app.button(page, "Host").press("n");
  const isTaken = () => !document.querySelector("p").dispatchEvent(new DragEvent("dragover", { bubbles: true, cancelable: true, dataTransfer: new DataTransfer() }));
  deepEqual([await page.evaluate(isTaken), await page.locator(".row.current").count()], [false, 0]);
  await page.locator(".scroller").press("n");
  await sees(page, "Line 2,");
  equal((await details(page, "keydown")).length, 1);
  await drop(page, sample("mos-clean.mos"));
  await sees(page, "0xA900–0xA94C");
}, BLANK);

scenario("a failed src shows the cause, and a new one is loaded", async (page) => {
  await host(page, `<hex-drop id="a" src="missing.hex"></hex-drop><hex-drop id="b" src="${app.server.origin}/forbidden.hex" readonly></hex-drop>`);
  await sees(page.locator("#a"), "Cannot load missing.hex. The server answered 404 Not Found.");
  await sees(page.locator("#b"), "CORS or a Content-Security-Policy may forbid it");
  await page.locator("#a").evaluate((element, url) => element.setAttribute("src", url), `${library.origin}/cases/srec-clean.s19`);
  await sees(page.locator("#a"), "header “demo”");
}, { url: null, allowed: /404|Content Security Policy/ });

scenario("the iframe form takes the same options from its URL", async (page) => {
  const frame = (query) => `<iframe title="Hexdrop" width="900" height="600" src="${library.origin}/hexdrop/embed.html?${new URLSearchParams(query)}"></iframe>`;
  const site = dirname(file("index.html", frame({ src: "../cases/tektronix-clean.tek", to: "signetics" }) + frame({ text: ":02010000ABCD3F", readonly: "" })));
  await page.goto((await serve({ "/": site }, { "Content-Security-Policy": "script-src 'none'" })).origin);
  same(sample("tektronix-clean.tek"), "-tektronix", await download(page.frameLocator("iframe >> nth=0").locator("body")), "-signetics");
  await sees(page.frameLocator("iframe >> nth=1"), "Checksum is 3F");
}, BLANK);

scenario("the guide's snippet works in a real MkDocs site", async (page) => {
  const project = folder();
  const block = (language) => GUIDE.split("### MkDocs")[1].match(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "s"))[1];
  mkdirSync(join(project, "docs"));
  cpSync(DIST, join(project, "docs/hexdrop"), { recursive: true });
  cpSync(sample("intel-clean.hex"), join(project, "docs/blink.hex"));
  writeFileSync(join(project, "mkdocs.yml"), `site_name: Board\ntheme: { name: mkdocs, highlightjs: false }\n${block("yaml")}`);
  writeFileSync(join(project, "docs/index.md"), "# Home\n");
  writeFileSync(join(project, "docs/flashing.md"), `# Flashing\n\n${block("markdown")}`);
  run(join(CACHE, "python/bin/mkdocs"), ["build", "--strict"], { cwd: project });

  await page.goto(`${(await serve({ "/board/": join(project, "site") })).origin}/board/flashing/`);
  same(sample("intel-clean.hex"), "-intel", await download(page.locator("hex-drop[src]")));
  await page.locator("hex-drop[readonly]").scrollIntoViewIfNeeded();
  await page.locator("hex-drop[readonly] .row[data-line='2'] .f-checksum").waitFor();
  // MkDocs takes P for "previous page".
  await page.locator("hex-drop[src] .scroller").press("p");
  await app.settled(page.locator("hex-drop[src]"));
  ok(page.url().endsWith("/flashing/"));
}, BLANK);
