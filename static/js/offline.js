// The page's side of the service worker.

import { SERVICE_WORKER } from "#build";

const CACHE_CHECK_INTERVAL_MS = 60 * 1000;
const UPDATE_INTERVAL_MS = 60 * 60 * 1000;

/** @type {ServiceWorkerRegistration | undefined} */
let registration;
/** A message keeps the old worker alive, and the new one has to wait for its end. */
let isSwitching = false;

/**
 * Keeps the service worker registered and its cache full, and tells whether the app works offline
 * or only online, and when a new version is waiting.
 * @param {(news: "offline" | "online" | "update") => void} announce
 */
export function keepOffline(announce) {
  const workers = navigator.serviceWorker;
  if (!workers || !SERVICE_WORKER) return;
  let [isWhole, hasWorked] = [false, false];
  const take = (/** @type {"whole" | "not whole"} */ verdict) => {
    isWhole = verdict === "whole";
    hasWorked ||= Boolean(registration?.active);
    announce(isWhole ? "offline" : "online");
  };
  const askAboutCache = () => isSwitching || registration?.active?.postMessage("check");
  const offerUpdate = () => registration?.active && registration.waiting && announce("update");
  const watch = () => {
    const coming = registration?.installing ?? registration?.waiting;
    if (coming) coming.onstatechange = () => (coming.state === "activated" ? askAboutCache() : offerUpdate());
  };
  const register = async () => {
    try {
      registration = await workers.register(SERVICE_WORKER, { updateViaCache: "none" });
    } catch {
      // The app works without it, so a browser that refuses a service worker is no failure.
      return take("not whole");
    }
    registration?.addEventListener("updatefound", watch);
    watch();
    askAboutCache();
    offerUpdate();
  };
  workers.onmessage = ({ data }) => (data === "whole" || data === "not whole") && take(data);

  // Any other app of this origin may clear the cache or unregister the worker, and no event tells of it.
  // An attempt that fails may have fetched the whole app, so those are not repeated by the minute.
  const onReturn = () => hasWorked && !document.hidden && register();
  addEventListener("focus", onReturn);
  document.addEventListener("visibilitychange", onReturn);
  addEventListener("online", register);
  setInterval(() => isWhole && register(), CACHE_CHECK_INTERVAL_MS);
  // An installed app may stay open for weeks.
  setInterval(() => register().then(() => registration?.update()).catch(() => {}), UPDATE_INTERVAL_MS);
  register();
}

/** Reloads into the new version. Other windows go on with the old one, which they hold in memory. */
export function switchVersion() {
  const waiting = registration?.waiting;
  if (!waiting) return location.reload();
  isSwitching = true;
  waiting.addEventListener("statechange", () => waiting.state === "activated" && location.reload());
  waiting.postMessage("take over");
}
