// The page's side of the service worker.

const CHECK_INTERVAL_MS = 60 * 60 * 1000;

/** @type {ServiceWorkerRegistration | undefined} */
let registration;

/**
 * Registers the service worker, and tells when the app works offline or a new version is waiting.
 * @param {(news: "offline" | "update") => void} announce
 */
export async function keepOffline(announce) {
  const own = (registration = await navigator.serviceWorker.register("sw.js", { updateViaCache: "none" }));
  const look = () => {
    if (own.active) announce("offline");
    if (own.active && own.waiting) announce("update");
  };
  const watch = () => (own.installing ?? own.waiting)?.addEventListener("statechange", look);
  own.addEventListener("updatefound", watch);
  watch();
  look();
  // An installed app may stay open for weeks.
  setInterval(() => own.update().catch(() => {}), CHECK_INTERVAL_MS);
}

/** Reloads into the new version. Other windows go on with the old one, which they hold in memory. */
export function switchVersion() {
  const waiting = registration?.waiting;
  if (!waiting) return location.reload();
  waiting.addEventListener("statechange", () => waiting.state === "activated" && location.reload());
  waiting.postMessage("take over");
}
