// Drives WebKitGTK, which is Safari's engine, through WebDriver on a virtual screen.

import { spawn } from "node:child_process";
import { existsSync, readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { freePort } from "./server.js";
import { folder, until, which } from "./tools.js";

export const KEYS = { control: "\uE009", release: "\uE000", enter: "\uE007", end: "\uE010", left: "\uE012" };

function miniBrowser() {
  const directories = ["/usr/libexec", ...readdirSync("/usr/lib").map((name) => join("/usr/lib", name))];
  const path = directories.map((directory) => join(directory, "webkit2gtk-4.1/MiniBrowser")).find(existsSync);
  if (!path) throw new Error("WebKit's MiniBrowser is missing; `cargo xtask test` installs it");
  return path;
}

export async function launchWebKit() {
  const [home, port, binary] = [folder(), await freePort(), miniBrowser()];
  const driverArgs = ["-a", "-s", "-screen 0 1400x900x24", which("WebKitWebDriver"), "--host=127.0.0.1", `--port=${port}`];
  const driver = spawn(which("xvfb-run"), driverArgs, { env: { ...process.env, HOME: home }, detached: true, stdio: "ignore" });
  driver.unref();
  process.on("exit", () => process.kill(-driver.pid));

  const send = async (method, path, body) => {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: body && JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${path}: ${value.error}: ${value.message}`);
    return value;
  };
  await until(() => send("GET", "/status").catch(() => null), "WebKitWebDriver");
  const capabilities = { alwaysMatch: { "webkitgtk:browserOptions": { binary, args: ["--automation"] } } };
  const { sessionId } = await send("POST", "/session", { capabilities });
  const post = (path, body = {}) => send("POST", `/session/${sessionId}${path}`, body);
  await post("/window/rect", { width: 1366, height: 700 });

  const evaluate = (script, ...args) => post("/execute/sync", { script: `return (${script})(...arguments)`, args });
  const query = (selector, text) => {
    const roots = [document, document.querySelector("hex-drop")?.shadowRoot].filter(Boolean);
    return roots.flatMap((root) => [...root.querySelectorAll(selector)]).find((node) => !text || node.textContent === text);
  };
  /** Waits for an element in the page or in the shadow root of its `<hex-drop>`. If `text` is given, it must match too. */
  const find = (selector, text = "") => until(() => evaluate(query, selector, text), `${selector} ${text}`);
  const on = (element, action, body) => post(`/element/${Object.values(element)[0]}/${action}`, body);

  /** Clicks just inside an element's left edge. WebDriver's own click command aims at the centre. */
  async function clickStart(selector) {
    const { x, y } = await evaluate((node) => node.getBoundingClientRect().toJSON(), await find(selector));
    const move = { type: "pointerMove", x: Math.round(x + 4), y: Math.round(y + 8) };
    const actions = [move, { type: "pointerDown", button: 0 }, { type: "pointerUp", button: 0 }];
    await post("/actions", { actions: [{ type: "pointer", id: "mouse", actions }] });
  }

  /** Waits for a download, and returns its path. The file is moved, so that a later download can have the same name. */
  async function downloaded(name) {
    const [saved, moved] = [join(home, name), join(folder(), name)];
    await until(() => !readdirSync(home).some((entry) => entry.endsWith(".wkdownload")) && existsSync(saved), name);
    renameSync(saved, moved);
    return moved;
  }

  return {
    evaluate,
    find,
    goto: (url) => post("/url", { url }),
    click: async (selector, text) => on(await find(selector, text), "click"),
    clickStart,
    keys: async (selector, text) => on(await find(selector), "value", { text }),
    textOf: async (selector) => evaluate((node) => node.value ?? node.textContent, await find(selector)),
    downloaded,
    close: () => send("DELETE", `/session/${sessionId}`),
  };
}
