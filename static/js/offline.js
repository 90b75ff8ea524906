// Registers the service worker and communicates with it.

import { SERVICE_WORKER } from "#build";

const CACHE_CHECK_INTERVAL_MS = 60 * 1000;
const UPDATE_INTERVAL_MS = 60 * 60 * 1000;

/** @type {ServiceWorkerRegistration | undefined} */
let registration;
/** True during an update. A message would keep the old worker alive, and the new worker must wait until it stops. */
let isSwitching = false;

/**
 * Keeps the service worker registered and its cache complete. Reports whether the app works offline or only online, and
 * when a new version is waiting.
 * @param {(status: "offline" | "online" | "update") => void} announce
 */
export function enableOffline(announce) {
  const workers = navigator.serviceWorker;
  if (!workers || !SERVICE_WORKER) return;
  let [isCacheComplete, wasActive] = [false, false];
  const onCacheStatus = (/** @type {"whole" | "not whole"} */ status) => {
    isCacheComplete = status === "whole";
    wasActive ||= Boolean(registration?.active);
    announce(isCacheComplete ? "offline" : "online");
  };
  const requestCacheCheck = () => isSwitching || registration?.active?.postMessage("check");
  const offerUpdate = () => registration?.active && registration.waiting && announce("update");
  const watchNewWorker = () => {
    const newWorker = registration?.installing ?? registration?.waiting;
    if (newWorker) newWorker.onstatechange = () => (newWorker.state === "activated" ? requestCacheCheck() : offerUpdate());
  };
  const register = async () => {
    try {
      registration = await workers.register(SERVICE_WORKER, { updateViaCache: "none" });
    } catch {
      // The app works without a service worker, so it is not an error if the browser refuses to register one.
      return onCacheStatus("not whole");
    }
    registration?.addEventListener("updatefound", watchNewWorker);
    watchNewWorker();
    requestCacheCheck();
    offerUpdate();
  };
  workers.onmessage = ({ data }) => (data === "whole" || data === "not whole") && onCacheStatus(data);

  // Another app on this origin may clear the cache or unregister the worker, and there is no event for that. A failed
  // attempt may have downloaded the whole app, so the check repeats every minute only while the cache is complete.
  const onReturn = () => wasActive && !document.hidden && register();
  addEventListener("focus", onReturn);
  document.addEventListener("visibilitychange", onReturn);
  addEventListener("online", register);
  setInterval(() => isCacheComplete && register(), CACHE_CHECK_INTERVAL_MS);
  // An installed app may stay open for weeks.
  setInterval(() => register().then(() => registration?.update()).catch(() => {}), UPDATE_INTERVAL_MS);
  register();
}

/** Reloads the page with the new version. Other windows keep running the old version, which they have in memory. */
export function switchVersion() {
  const waiting = registration?.waiting;
  if (!waiting) return location.reload();
  isSwitching = true;
  waiting.addEventListener("statechange", () => waiting.state === "activated" && location.reload());
  waiting.postMessage("take over");
}
