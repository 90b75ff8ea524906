// Caches one complete version of the app, and handles only requests for that version's files.

import { PRECACHE } from "#build";

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const scope = worker.registration.scope;

/** These headers describe how a file was transferred, so they do not apply to the cached copy. */
const TRANSPORT_HEADERS = ["Content-Encoding", "Content-Length", "Transfer-Encoding", "Vary"];

const files = PRECACHE.split("\n").map((line) => {
  const [path = "", integrity = ""] = line.split(" ");
  return { url: new URL(path, scope).href, integrity, hasHashedName: path.startsWith("assets/") };
});

// Other copies of Hexdrop, and other sites, may share the origin.
const prefix = `hexdrop ${scope} `;
const name = prefix + files.map(({ integrity }) => integrity.slice(7, 13)).join("");

/** @param {string} url */
const cached = (url) => caches.match(url, { cacheName: name });

async function missingFiles() {
  const responses = await Promise.all(files.map(({ url }) => cached(url)));
  return files.filter((_, index) => !responses[index]);
}

/**
 * Fetches a file. A file from another version fails the integrity check.
 * @param {typeof files[number]} file
 */
async function fetchFile({ url, integrity, hasHashedName }) {
  const response = await fetch(url, { integrity, cache: hasHashedName ? "default" : "no-cache" });
  if (!response.ok) throw new Error(`${url}: ${response.status}`);
  // A redirected response cannot be used for a navigation, but a copy of it can.
  const headers = new Headers(response.headers);
  for (const header of TRANSPORT_HEADERS) headers.delete(header);
  return { url, response: new Response(await response.blob(), { headers }) };
}

/**
 * Caches the files. Nothing is stored until all of them have been fetched.
 * @param {typeof files} wanted
 */
async function store(wanted) {
  const fetchedFiles = await Promise.all(wanted.map(fetchFile));
  const cache = await caches.open(name);
  await Promise.all(fetchedFiles.map(({ url, response }) => cache.put(url, response)));
}

async function activate() {
  const stale = (await caches.keys()).filter((key) => key.startsWith(prefix) && key !== name);
  await Promise.all(stale.map((key) => caches.delete(key)));
  await worker.clients.claim();
}

/**
 * Tells a page whether the cache is complete, and fetches any missing files.
 * @param {ExtendableMessageEvent["source"]} page
 */
async function check(page) {
  const missing = await missingFiles();
  if (missing.length > 0) {
    page?.postMessage("not whole");
    try {
      await store(missing);
    } catch {
      // The server is unreachable or has a new version. The page will ask again.
      return;
    }
  }
  page?.postMessage("whole");
}

/** Checks run one after another, so that no file is fetched twice. */
let lastCheck = Promise.resolve();

worker.addEventListener("install", (event) => event.waitUntil(store(files)));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("message", (event) => {
  if (event.data === "take over") worker.skipWaiting();
  const next = () => check(event.source);
  if (event.data === "check") event.waitUntil((lastCheck = lastCheck.then(next, next)));
});

worker.addEventListener("fetch", (event) => {
  const address = event.request.url.replace(/[?#].*/, "");
  const url = address.endsWith("/") ? `${address}index.html` : address;
  if (event.request.method === "GET" && files.some((file) => file.url === url)) {
    event.respondWith(cached(url).then((response) => response ?? fetch(event.request)));
  }
});
