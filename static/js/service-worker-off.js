// What `trunk serve` has for a service worker. It retires that of a release build which was served
// at the same address, and which would otherwise go on answering with its own files.

const retiring = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

retiring.addEventListener("install", () => retiring.skipWaiting());
retiring.addEventListener("activate", (event) => event.waitUntil(retiring.registration.unregister()));
