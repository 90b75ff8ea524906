// The service worker for `trunk serve`. It unregisters the service worker of a release build that was served at the
// same address, which would otherwise keep serving its cached files.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

worker.addEventListener("install", () => worker.skipWaiting());
worker.addEventListener("activate", (event) => event.waitUntil(worker.registration.unregister()));
