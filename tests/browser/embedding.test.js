import { deepEqual, equal, ok } from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import * as app from "../support/app.js";
import { serve } from "../support/server.js";
import { DIST, ROOT, file } from "../support/tools.js";

const { download, drop, same, sample, scenario, sees, text } = app;
const GUIDE = readFileSync(join(ROOT, "docs/embedding.md"), "utf8");
const library = await serve({ "/hexdrop/": DIST, "/cases/": sample("") }, { "Access-Control-Allow-Origin": "*" });
const NO_START_PAGE = { url: null, allowed: /404/ };

/** Opens a page that contains `body`, with the CSP from the guide. The script comes from a different origin. */
async function openHostPage(page, body, styles = "") {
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

const eventDetails = (page, type) => page.evaluate((type) => window.events.filter((event) => event.type === type).map((event) => ({ id: event.target.id, ...event.detail })), type);

scenario("elements load from another origin, are independent, and fire loaded and exported events", async (page) => {
  await openHostPage(page, `<hex-drop id="a" src="${library.origin}/cases/intel-clean.hex" to="mos" formats="mos, tektronix" compact></hex-drop>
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
  const loaded = (await eventDetails(page, "loaded")).map(({ id, file, format, segments }) => [id, file, format, segments[0].address]).sort();
  deepEqual(loaded, [["a", "intel-clean.hex", "intel", 0x2300], ["b", "records.txt", "signetics", 0x1028]]);
  const [{ name, format, bytes }] = await eventDetails(page, "exported");
  deepEqual([name, format, Buffer.from(bytes).toString()], ["intel-clean.mos", "mos", text(output)]);
  deepEqual(await page.evaluate(async () => [await navigator.serviceWorker.getRegistrations(), localStorage.length]), [[], 0]);
}, NO_START_PAGE);

scenario("a readonly element shows only the annotated listing, and styles do not leak in or out", async (page) => {
  const styles = "* { color: red !important; letter-spacing: 9px; font-size: 40px } code { display: none } hex-drop { --hexdrop-background: rgb(1, 2, 3) }";
  await openHostPage(page, `<p class="muted hidden">Host</p><hex-drop readonly theme="dark">${text(sample("intel-letter-o.hex"))}</hex-drop>`, styles);
  await sees(page, "has the letter O");
  equal(await page.locator("hex-drop").locator("button, select, input").count(), 0);
  const style = (selector, ...names) => page.locator(selector).first().evaluate((node, names) => names.map((name) => getComputedStyle(node)[name]), names);
  deepEqual(await style(".f-data", "color", "letterSpacing", "fontSize"), ["rgb(226, 230, 236)", "normal", "13px"]);
  deepEqual(await style(".hexdrop", "backgroundColor"), ["rgb(1, 2, 3)"]);
  deepEqual(await style("body > p", "position", "boxSizing"), ["static", "content-box"]);
  await page.locator("hex-drop").evaluate((element) => element.setAttribute("theme", "light"));
  deepEqual(await style(".f-data", "color"), ["rgb(27, 32, 41)"]);
}, NO_START_PAGE);

scenario("WebAssembly loads only when the element scrolls into view, and removing the element ends its worker", async (page) => {
  await openHostPage(page, `<p>Far above</p><hex-drop>${text(sample("srec-clean.s19"))}</hex-drop>`, "p { height: 5000px }");
  // An observer that is created after the element's own observer is also notified after it.
  await page.evaluate(async (origin) => {
    await customElements.whenDefined("hex-drop");
    await new Promise((resolve) => new IntersectionObserver(resolve).observe(document.querySelector("hex-drop")));
    await fetch(`${origin}/hexdrop/hexdrop.d.ts`);
  }, library.origin);
  // Any request that the element made has arrived before the test's own request.
  deepEqual(library.requests, ["/hexdrop/hexdrop.js", "/hexdrop/hexdrop.d.ts"]);
  const [worker] = await Promise.all([page.waitForEvent("worker"), page.locator("hex-drop").scrollIntoViewIfNeeded()]);
  await sees(page, "No errors");
  const [element] = await Promise.all([page.evaluateHandle(() => document.body.removeChild(document.querySelector("hex-drop"))), worker.waitForEvent("close")]);
  await element.evaluate((element) => document.body.appendChild(element).scrollIntoView());
  await sees(page, "No errors");
  equal(page.workers().length, 1);
}, NO_START_PAGE);

scenario("drops and keystrokes are handled only inside the element", async (page) => {
  await openHostPage(page, `<p>Outside</p><button>Host</button><hex-drop>${text(sample("intel-bad-checksums.hex"))}</hex-drop>`);
  await sees(page, "2 errors");
  await app.button(page, "Host").press("n");
  const isHandled = () => !document.querySelector("p").dispatchEvent(new DragEvent("dragover", { bubbles: true, cancelable: true, dataTransfer: new DataTransfer() }));
  deepEqual([await page.evaluate(isHandled), await page.locator(".row.current").count()], [false, 0]);
  await page.locator(".scroller").press("n");
  await sees(page, "Line 2,");
  equal((await eventDetails(page, "keydown")).length, 1);
  await drop(page, sample("mos-clean.mos"));
  await sees(page, "0xA900–0xA94C");
}, NO_START_PAGE);

scenario("the host page receives Ctrl and Meta shortcuts that the element does not use, but not typed text", async (page) => {
  await openHostPage(page, `<hex-drop>${text(sample("intel-clean.hex"))}</hex-drop>`);
  await app.settled(page);
  await app.type(app.field(page, "File name"), "k/s.hex");
  for (const keys of ["Control+k", "Meta+k", "Control+Alt+q", "Control+z"]) await page.keyboard.press(keys);
  const receivedKeys = await page.evaluate(() => window.events.map((event) => event.key).filter((key) => key?.length === 1));
  deepEqual(receivedKeys, ["a", "k", "k"]);
}, NO_START_PAGE);

scenario("the input is the element's only link, or else its text without a site generator's buttons", async (page) => {
  await openHostPage(page, `<hex-drop id="a" readonly> <p><a href="${library.origin}/cases/srec-clean.s19">Firmware</a></p> </hex-drop>
    <hex-drop id="b" readonly><pre><button>Copy</button>${text(sample("mos-clean.mos")).replace(/.+/g, "<code>$&</code>")}</pre></hex-drop>
    <hex-drop id="c" readonly>${text(sample("intel-clean.hex"))}<a href="other.hex">Source</a></hex-drop>`, "hex-drop { --hexdrop-height: 100px }");
  await page.waitForFunction(() => window.events.length === 3);
  const loaded = (await eventDetails(page, "loaded")).map(({ id, file, format, size }) => [id, file, format, size]).sort();
  deepEqual(loaded, [["a", "srec-clean.s19", "srec", 77], ["b", "records.txt", "mos", 77], ["c", "records.txt", "intel", 77]]);
  await page.locator("#b .row[data-line='1'] .f-address").waitFor();
  equal(await page.locator("#b .row", { hasText: "Copy" }).count(), 0);
}, NO_START_PAGE);

scenario("--hexdrop-height limits the height of a listing, and an empty element keeps its default height", async (page) => {
  const [short, long] = ["srec-clean.s19", "mos-300-checksum.mos"].map((name) => `readonly src="${library.origin}/cases/${name}"`);
  const styles = "#a { --hexdrop-height: 100px } #b { --hexdrop-height: 2000px } #c { --hexdrop-height: none } #d { --hexdrop-height: 900px }";
  await openHostPage(page, `<hex-drop id="e">\n</hex-drop><hex-drop id="a" ${long}></hex-drop><hex-drop id="b" ${short}></hex-drop>
    <hex-drop id="d" ${long}></hex-drop><hex-drop id="c" ${long}></hex-drop>`, styles);
  const listingHeight = async (id) => {
    await page.locator(id).scrollIntoViewIfNeeded();
    await page.locator(`${id} .row`).first().waitFor();
    return (await page.locator(`${id} .scroller`).boundingBox()).height;
  };
  deepEqual([await listingHeight("#a"), (await listingHeight("#b")) < 650, await listingHeight("#d"), (await listingHeight("#c")) >= 301 * 22], [100, true, 900, true]);
  await sees(page.locator("#e"), "Drop a firmware file");
  await sees(page.locator("#e"), "also zipped");
  equal((await page.locator("#e").boundingBox()).height, 392);
}, NO_START_PAGE);

scenario("the element's theme follows the surrounding text colour, unless the theme attribute is set", async (page) => {
  const styles = ".night { color: #ccc } .modern { color: oklch(0.95 0.02 250) } .grey { color: #777 }";
  await openHostPage(page, `<section><hex-drop readonly><pre>${text(sample("intel-clean.hex"))}</pre></hex-drop></section>`, styles);
  const change = (selector, properties) => page.locator(selector).evaluate((node, properties) => void Object.assign(node, properties), properties);
  const waitForTheme = (theme) => page.locator(`.hexdrop[data-theme=${theme}]`).waitFor();
  // The system prefers a dark theme, but this page is light.
  await waitForTheme("light");
  for (const [className, theme] of [["night", "dark"], ["grey", "light"], ["modern", "dark"]]) {
    await change("body", { className });
    await waitForTheme(theme);
  }
  await page.locator("hex-drop").evaluate((element) => element.setAttribute("theme", "light"));
  await waitForTheme("light");
  await page.locator("hex-drop").evaluate((element) => element.removeAttribute("theme"));
  await waitForTheme("dark");
  await change("section", { hidden: true });
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  await change("body", { className: "" });
  await change("section", { hidden: false });
  await waitForTheme("light");

  await page.goto(`${library.origin}/hexdrop/embed.html`);
  await waitForTheme("dark");
  await page.emulateMedia({ colorScheme: "light" });
  await waitForTheme("light");
}, { ...NO_START_PAGE, colorScheme: "dark" });

scenario("an expanded section stays under the pointer, and the copy notice and a new tab are in view", async (page) => {
  await openHostPage(page, `<hex-drop src="${library.origin}/cases/mos-300-checksum.mos"></hex-drop>`, "body { width: 690px }");
  await app.settled(page);
  const summary = page.locator("summary", { hasText: "Options" });
  await summary.scrollIntoViewIfNeeded();
  const before = await summary.boundingBox();
  await summary.click();
  await app.field(page, "Bytes per record").waitFor();
  equal((await summary.boundingBox()).y, before.y);

  await app.press(page, "Copy");
  ok(await app.isInView(page.getByText("The output is on the clipboard.")));
  await drop(page, sample("srec-clean.s19"));
  ok(await app.isInView(page.locator(".tab.current", { hasText: "srec-clean.s19" })));
}, NO_START_PAGE);

scenario("the element fits a narrow column, and has a default width in a flex row", async (page) => {
  const element = `<hex-drop src="${library.origin}/cases/intel-clean.hex" compact></hex-drop>`;
  await openHostPage(page, `<p>${element}</p><div>${element}</div>`, "p { width: 330px } div { display: flex }");
  const widths = [];
  for (const container of ["body > p", "body > div"]) {
    await page.locator(container).scrollIntoViewIfNeeded();
    await app.settled(page.locator(container));
    widths.push((await page.locator(`${container} .hexdrop`).boundingBox()).width);
  }
  deepEqual(widths, [330, 702]);
}, NO_START_PAGE);

scenario("a compact element shows a binary's bytes, but no editing controls", async (page) => {
  await openHostPage(page, `<hex-drop src="${library.origin}/cases/containers/raw-1.bin" compact></hex-drop>`);
  await app.settled(page);
  await app.clickByte(page, 2);
  await sees(page, "Selected 0x0002");
  await page.keyboard.type("12");
  await app.settled(page);
  equal(await page.locator(".step, .changed, .inspector, .headings, .findings, .map, .switch, .commands").count(), 0);
}, NO_START_PAGE);

scenario("when the browser refuses a copy, there is no success message and no exported event", async (page) => {
  await page.addInitScript(() => (navigator.clipboard.write = () => Promise.reject(new DOMException("No", "NotAllowedError"))));
  await openHostPage(page, `<hex-drop compact>${text(sample("intel-clean.hex"))}</hex-drop>`);
  await app.settled(page);
  await app.press(page, "Copy");
  await sees(page, "The browser refused the clipboard.");
  deepEqual([await eventDetails(page, "exported"), await page.getByText(/Exported|on the clipboard/).count()], [[], 0]);
}, NO_START_PAGE);

scenario("a src that fails to load shows the cause, and a new src is then loaded", async (page) => {
  await openHostPage(page, `<hex-drop id="a" src="missing.hex"></hex-drop><hex-drop id="b" src="${app.server.origin}/forbidden.hex" readonly></hex-drop>`);
  await sees(page.locator("#a"), "Cannot load missing.hex. The server answered 404 Not Found.");
  await sees(page.locator("#b"), "CORS or a Content-Security-Policy may forbid it");
  await page.locator("#a").evaluate((element, url) => element.setAttribute("src", url), `${library.origin}/cases/srec-clean.s19`);
  await sees(page.locator("#a"), "header “demo”");
}, { url: null, allowed: /404|Content Security Policy/ });

scenario("the iframe page reads the element's options from its URL", async (page) => {
  const frame = (query) => `<iframe title="Hexdrop" width="660" height="560" src="${library.origin}/hexdrop/embed.html?${new URLSearchParams(query)}"></iframe>`;
  const site = dirname(file("index.html", frame({ src: "../cases/tektronix-clean.tek", to: "signetics", compact: "" }) + frame({ text: ":02010000ABCD3F", readonly: "" })));
  await page.goto((await serve({ "/": site }, { "Content-Security-Policy": "script-src 'none'" })).origin);
  const first = page.frameLocator("iframe >> nth=0").locator("body");
  await app.settled(first);
  ok(await app.isInView(app.button(first, "Download")));
  same(sample("tektronix-clean.tek"), "-tektronix", await download(first), "-signetics");
  await sees(page.frameLocator("iframe >> nth=1"), "Checksum is 3F");
}, NO_START_PAGE);
