// Looks into the page's IndexedDB.

import { until } from "./tools.js";

export const databases = (page) => page.evaluate(async () => (await indexedDB.databases()).map(({ name }) => name));

/** Returns the stored workspace's record as text. If `change` is given, those bytes replace the record. */
export const storedRecord = (page, change) =>
  page.evaluate(async (change) => {
    const result = (request) => new Promise((resolve) => request.addEventListener("success", () => resolve(request.result)));
    const database = await result(indexedDB.open("hexdrop-workspace"));
    const records = database.transaction("records", "readwrite").objectStore("records");
    const stored = await result(records.get("workspace"));
    if (change) await result(records.put({ ...stored, record: Uint8Array.from(change) }, "workspace"));
    database.close();
    return String.fromCharCode(...(stored?.record ?? []));
  }, change);

export const isStored = (page, text) => until(async () => (await databases(page)).includes("hexdrop-workspace") && (await storedRecord(page)).includes(text), `“${text}” to be stored`);
