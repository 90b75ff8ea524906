// Keeps one whole version of the app, and answers only for that version's own files.

import { PRECACHE } from "#build";

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const scope = worker.registration.scope;

/** The hash of each file, by its URL. */
const files = new Map(
  PRECACHE.split("\n").map((line) => {
    const [path = "", hash = ""] = line.split(" ");
    return [new URL(path, scope).href, hash];
  }),
);

// Other copies of Hexdrop, and other sites, may share the origin.
const prefix = `hexdrop ${scope} `;
const name = prefix + [...files.values()].map((hash) => hash.slice(7, 13)).join("");

/** Fetches everything before it stores anything. A file of another version fails its hash. */
async function install() {
  const fetches = [...files].map(async ([url, integrity]) => {
    const response = await fetch(url, { integrity, cache: url.includes("/assets/") ? "default" : "no-cache" });
    if (!response.ok) throw new Error(`${url}: ${response.status}`);
    // A response that came by a redirect cannot answer a navigation; a copy of it can.
    const headers = { "Content-Type": response.headers.get("Content-Type") ?? "" };
    return { url, response: new Response(await response.blob(), { headers }) };
  });
  const fetchedFiles = await Promise.all(fetches);
  const cache = await caches.open(name);
  await Promise.all(fetchedFiles.map(({ url, response }) => cache.put(url, response)));
}

async function activate() {
  const stale = (await caches.keys()).filter((key) => key.startsWith(prefix) && key !== name);
  await Promise.all(stale.map((key) => caches.delete(key)));
  await worker.clients.claim();
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("message", (event) => event.data === "take over" && worker.skipWaiting());

worker.addEventListener("fetch", (event) => {
  const address = event.request.url.replace(/[?#].*/, "");
  const url = address === scope ? `${scope}index.html` : address;
  if (event.request.method === "GET" && files.has(url)) {
    event.respondWith(caches.match(url, { cacheName: name }).then((kept) => kept ?? fetch(event.request)));
  }
});
