// A static file server on loopback. A test can replace or remove its folders while it runs.

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { gzipSync } from "node:zlib";

/** @type {Record<string, string>} */
const TYPES = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".css": "text/css",
  ".wasm": "application/wasm",
  ".svg": "image/svg+xml",
  ".webp": "image/webp",
  ".png": "image/png",
  ".webmanifest": "application/manifest+json",
};

/**
 * @param {Record<string, string>} mounts Maps URL path prefixes to folders. The first matching prefix is used.
 * @param {Record<string, string>} headers
 * @param {number} wantedPort 0 selects any free port.
 */
export async function serve(mounts, headers = {}, wantedPort = 0) {
  /** @type {string[]} */
  const requests = [];
  /** Caches compressed responses, as a real server does. @type {Map<string, Buffer>} */
  const compressed = new Map();
  const encode = (/** @type {string} */ path, /** @type {Buffer | string} */ body) => {
    if (headers["Content-Encoding"] !== "gzip") return body;
    if (!compressed.has(path)) compressed.set(path, gzipSync(body));
    return compressed.get(path);
  };
  const server = createServer(async (request, response) => {
    const path = decodeURIComponent(new URL(request.url ?? "", "http://localhost").pathname).replace(/\/$/, "/index.html");
    requests.push(path);
    const mount = Object.keys(mounts).find((prefix) => path.startsWith(prefix)) ?? "";
    const body = await readFile(join(mounts[mount] ?? "/missing", path.slice(mount.length))).catch(() => null);
    response.writeHead(body ? 200 : 404, { "Content-Type": TYPES[extname(path)] ?? "text/plain", "Cache-Control": "no-store", ...headers });
    response.end(encode(path, body ?? "Not found"));
  });
  await new Promise((listening) => server.listen(wantedPort, "127.0.0.1", () => listening(null)));
  server.unref();
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  const close = () => {
    server.close();
    server.closeAllConnections();
  };
  return { origin: `http://127.0.0.1:${port}`, port, mounts, requests, close };
}

/** Returns a free port for another program to listen on. */
export async function freePort() {
  const { port, close } = await serve({});
  close();
  return port;
}
