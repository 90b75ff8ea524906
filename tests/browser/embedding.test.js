import { deepEqual, equal, ok } from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import * as app from "../support/app.js";
import { samplesOf } from "../support/manual.js";
import { serve } from "../support/server.js";
import { DIST, ROOT, file } from "../support/tools.js";

const { button, download, drop, same, sample, scenario, sees, text } = app;
const GUIDE = readFileSync(join(ROOT, "docs/reference/element.md"), "utf8");
const library = await serve({ "/hexdrop/": DIST, "/cases/": sample("") }, { "Access-Control-Allow-Origin": "*" });
const BINARY = "containers/raw-1.bin";
const NO_START_PAGE = { url: null, allowed: /404/ };

/** Opens a page that contains `body`, with the CSP from the guide. The script comes from a different origin. Returns the page's server. */
async function openHostPage(page, body, styles = "", waitUntil = "load") {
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
  await page.goto(server.origin, { waitUntil });
  return server;
}

/** Delays the responses to URLs that match `pattern`. Returns a function that releases them. */
async function holdRequests(page, pattern) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route(pattern, (route) => released.then(() => route.continue()));
  return release;
}

const heightOf = async (locator) => (await locator.boundingBox()).height;
const pressCopy = async (page) => {
  await app.expand(page, "More");
  await app.press(page, "Copy");
};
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
  deepEqual([await a.getByText("Options").count(), await button(b, "Options").count(), await button(b, "Input options").count()], [0, 1, 1]);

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
  await sees(page, "No problems");
  const [element] = await Promise.all([page.evaluateHandle(() => document.body.removeChild(document.querySelector("hex-drop"))), worker.waitForEvent("close")]);
  await element.evaluate((element) => document.body.appendChild(element).scrollIntoView());
  await sees(page, "No problems");
  equal(page.workers().length, 1);
}, NO_START_PAGE);

scenario("drops and keystrokes are handled only inside the element", async (page) => {
  await openHostPage(page, `<p>Outside</p><button>Host</button><hex-drop>${text(sample("intel-bad-checksums.hex"))}</hex-drop>`);
  await sees(page, "2 errors");
  await button(page, "Host").press("n");
  const isHandled = () => !document.querySelector("p").dispatchEvent(new DragEvent("dragover", { bubbles: true, cancelable: true, dataTransfer: new DataTransfer() }));
  deepEqual([await page.evaluate(isHandled), await page.locator(".row.current").count()], [false, 0]);
  await page.locator(".scroller").press("n");
  await sees(page, "Line 2,");
  equal((await eventDetails(page, "keydown")).length, 1);
  await drop(page, sample("mos-clean.mos"));
  await page.locator(".tab.current", { hasText: "mos-clean.mos" }).waitFor();
  await sees(app.row(page, 1), "A900");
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
  deepEqual([await listingHeight("#a"), (await listingHeight("#b")) < 650, await listingHeight("#d"), (await listingHeight("#c")) >= 301 * 20], [100, true, 900, true]);
  await sees(page.locator("#e"), "Drop a firmware file");
  await button(page.locator("#e"), "Choose files").waitFor();
  equal(await heightOf(page.locator("#e")), 540);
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
  const options = button(page, "Options");
  await options.scrollIntoViewIfNeeded();
  const before = await options.boundingBox();
  await options.click();
  await app.field(page, "Bytes per record").waitFor();
  equal((await options.boundingBox()).y, before.y);

  await pressCopy(page);
  ok(await app.isInView(page.getByText("The output is on the clipboard.")));
  await drop(page, sample("srec-clean.s19"));
  ok(await app.isInView(page.locator(".tab.current", { hasText: "srec-clean.s19" })));
}, NO_START_PAGE);

scenario("the element fits a narrow column, and fills a flex row", async (page) => {
  const element = `<hex-drop src="${library.origin}/cases/intel-clean.hex" compact></hex-drop>`;
  await openHostPage(page, `<p>${element}</p><div>${element}</div>`, "p { width: 330px } div { display: flex; width: 900px }");
  const widths = [];
  for (const container of ["body > p", "body > div"]) {
    await page.locator(container).scrollIntoViewIfNeeded();
    await app.settled(page.locator(container));
    widths.push((await page.locator(`${container} .hexdrop`).boundingBox()).width);
  }
  deepEqual(widths, [330, 900]);
}, NO_START_PAGE);

scenario("a compact element shows a binary's bytes, but no editing controls", async (page) => {
  await openHostPage(page, `<hex-drop src="${library.origin}/cases/${BINARY}" compact></hex-drop>`);
  await app.settled(page);
  await app.clickByte(page, 2);
  await sees(page, "Selected 0x0002");
  await page.keyboard.type("12");
  await app.settled(page);
  equal(await page.locator(".step, .changed, .inspector, .headings, .checks, .map, .switch, .commands").count(), 0);
}, NO_START_PAGE);

scenario("when the browser refuses a copy, there is no success message and no exported event", async (page) => {
  await page.addInitScript(() => (navigator.clipboard.write = () => Promise.reject(new DOMException("No", "NotAllowedError"))));
  await openHostPage(page, `<hex-drop compact>${text(sample("intel-clean.hex"))}</hex-drop>`);
  await app.settled(page);
  await pressCopy(page);
  await sees(page, "The browser refused the clipboard.");
  deepEqual([await eventDetails(page, "exported"), await page.getByText(/Exported|on the clipboard/).count()], [[], 0]);
}, NO_START_PAGE);

scenario("a src that fails to load shows the cause, and a new src is then loaded", async (page) => {
  await openHostPage(page, `<hex-drop id="a" src="missing.hex"></hex-drop><hex-drop id="b" src="${app.server.origin}/forbidden.hex" readonly></hex-drop>`);
  await sees(page.locator("#a"), "Cannot load missing.hex. The server answered 404 Not Found.");
  await sees(page.locator("#b"), `The request failed. ${new URL(app.server.origin).host} is another site. It must be reachable and send an Access-Control-Allow-Origin header (CORS), and this page's Content-Security-Policy must allow it.`);
  await page.locator("#a").evaluate((element, url) => element.setAttribute("src", url), `${library.origin}/cases/srec-clean.s19`);
  await app.showView(page.locator("#a"), "Overview");
  await sees(page.locator("#a .details"), "“demo”");
  equal(await page.locator("#a").getByText("Cannot load").count(), 0);
}, { url: null, allowed: /404|Content Security Policy/ });

scenario("a fetch that gets no response names the likely cause: the page's server, or an offline computer", async (page, context) => {
  const server = await openHostPage(page, "<hex-drop></hex-drop>");
  const load = (src) => page.locator("hex-drop").evaluate((element, src) => element.setAttribute("src", src), src);
  await sees(page, "Drop a firmware file");
  server.close();
  await load("first.hex");
  await sees(page, "Cannot load first.hex. The request failed. The server did not answer");
  await context.setOffline(true);
  await load("second.hex");
  await sees(page, "Cannot load second.hex. The request failed. This computer is offline.");
}, { url: null, allowed: /404|ERR_CONNECTION_REFUSED|ERR_INTERNET_DISCONNECTED/ });

scenario("the element says that it is loading until its file has arrived", async (page) => {
  const release = await holdRequests(page, "**/intel-clean.hex");
  const requested = page.waitForRequest("**/intel-clean.hex");
  await openHostPage(page, `<hex-drop src="${library.origin}/cases/intel-clean.hex"></hex-drop>`);
  await requested;
  const notice = () => page.locator("hex-drop .inside").evaluate((node) => getComputedStyle(node, "::before").content);
  equal(await notice(), '"Loading Hexdrop…"');
  release();
  await app.settled(page);
  equal(await notice(), "none");
}, NO_START_PAGE);

scenario("a warning names an unknown `to` and the format that is used instead, until the reader chooses a format", async (page) => {
  await openHostPage(page, `<hex-drop to="s-record">${text(sample("intel-clean.hex"))}</hex-drop>`);
  const warning = page.getByText(/asks for the output format “s-record”, which is not a known format\. .*S-record is used instead\./);
  await warning.waitFor();
  ok(await app.isInView(warning));
  same(sample("intel-clean.hex"), "-intel", await download(page));
  await app.choose(app.field(page, "Output format"), "mos");
  await warning.waitFor({ state: "detached" });
}, NO_START_PAGE);

scenario("a readonly element shows a binary's bytes, and ignores typing", async (page) => {
  await openHostPage(page, `<hex-drop readonly src="${library.origin}/cases/${BINARY}"></hex-drop>`);
  const firstRow = async () => (await page.locator("[data-at='0']").textContent()).replace(/\s/g, "");
  const expected = readFileSync(sample(BINARY)).toString("hex", 0, 16).toUpperCase();
  equal(await firstRow(), expected);
  await app.clickByte(page, 2);
  await page.keyboard.type("12");
  await page.keyboard.press("ArrowRight");
  await sees(page, "Selected 0x0003");
  equal(await firstRow(), expected);
  equal(await page.locator("hex-drop").locator("button, select, input, .changed").count(), 0);
}, NO_START_PAGE);

scenario("in a 690 px column, the element is at most 700 px high and Download is in view, also with errors or a step", async (page) => {
  await openHostPage(page, `<hex-drop src="${library.origin}/cases/mos-300-checksum.mos"></hex-drop>`, "body { width: 690px }");
  const assertFits = async (state) => {
    await app.settled(page);
    const { width, height } = await page.locator("hex-drop").boundingBox();
    ok(width === 690 && height <= 700, `${state}: ${width} by ${height} px`);
    ok(await app.isInView(button(page, "Download")), state);
  };
  await assertFits("a long file");
  await app.addStep(page, "fill");
  await assertFits("an expanded step");
  await app.open(page, sample("intel-bad-checksums.hex"));
  await assertFits("a file with errors");
}, { ...NO_START_PAGE, viewport: { width: 1366, height: 740 } });

scenario("an empty element and one that links to a binary have the same height before and after they start", async (page) => {
  const link = `<a href="${library.origin}/cases/${BINARY}">Firmware</a>`;
  const elements = `<hex-drop></hex-drop><hex-drop>${link}</hex-drop><hex-drop compact>${link}</hex-drop><hex-drop readonly>${link}</hex-drop>`;
  const release = await holdRequests(page, "**/hexdrop.js");
  const markup = `<link rel="stylesheet" href="${library.origin}/hexdrop/hexdrop.css"><main><section>${elements}</section><aside>${elements}</aside></main>`;
  await openHostPage(page, markup, "main { display: flex } section { width: 900px } aside { width: 690px }", "commit");
  const heights = () => page.locator("hex-drop").evaluateAll((all) => all.map((element) => element.offsetHeight));
  await page.waitForFunction(() => document.readyState === "interactive" && document.styleSheets.length === 2);
  const before = await heights();
  deepEqual(before, [540, 540, 440, 452, 696, 696, 596, 452]);
  release();
  for (const element of await page.locator("hex-drop").all()) {
    await element.scrollIntoViewIfNeeded();
    await element.locator(".welcome, [data-at='0']").waitFor();
  }
  deepEqual(await heights(), before);
}, { ...NO_START_PAGE, viewport: { width: 1700, height: 650 } });

scenario("the iframe page reads the element's options from its URL", async (page) => {
  const frame = (query) => `<iframe title="Hexdrop" width="660" height="560" src="${library.origin}/hexdrop/embed.html?${new URLSearchParams(query)}"></iframe>`;
  const site = dirname(file("index.html", frame({ src: "../cases/tektronix-clean.tek", to: "signetics", compact: "" }) + frame({ text: ":02010000ABCD3F", readonly: "" })));
  await page.goto((await serve({ "/": site }, { "Content-Security-Policy": "script-src 'none'" })).origin);
  const first = page.frameLocator("iframe >> nth=0").locator("body");
  await app.settled(first);
  ok(await app.isInView(button(first, "Download")));
  same(sample("tektronix-clean.tek"), "-tektronix", await download(first), "-signetics");
  await sees(page.frameLocator("iframe >> nth=1"), "Checksum is 3F");
}, NO_START_PAGE);

scenario("the manual's markup for the element and for the iframe converts a file", async (page) => {
  const input = file("blink.hex", text(sample("intel-clean.hex")));
  const server = await serve({ "/hexdrop/": DIST, "/": dirname(input) });
  for (const [manualPage, scope] of [["guides/embed.md", page], ["reference/element.md", page.frameLocator("iframe").locator("body")]]) {
    const markup = samplesOf(manualPage, "html").join("").replaceAll(/https:\/\/(cdn\.)?example\.org/g, server.origin);
    writeFileSync(join(dirname(input), "index.html"), `<!DOCTYPE html><title>Host</title>${markup}`);
    await page.goto(server.origin);
    same(input, "-intel", await download(scope));
  }
}, NO_START_PAGE);
