// Stores the workspace and the log of units in IndexedDB. `src/ui/client/host.rs` calls these functions, and shows the
// message of any error to the user.
//
// Keeping work is on if the workspace's database exists. Nothing here creates a database just to read it.

import { deleteDB, openDB } from "idb";
import { messageOf } from "./support.js";

const WORKSPACE = "hexdrop-workspace";
const LOG = "hexdrop-units";
/** The only object store of each database. */
const RECORDS = "records";
/** The key of the workspace's record. Every other key is that of a file's contents. */
const RECORD_KEY = "workspace";
const OFFERED_KEY = "hexdrop.keeping-offered";

/** Identifies this tab as the owner of the workspace's record. */
const owner = crypto.getRandomValues(new Uint32Array(2)).join("-");

/** @typedef {{ owner: string, record: Uint8Array, keys: string[] }} StoredWorkspace */
/** @typedef {[id: number, contents: Blob]} OpenFile */
/** @typedef {import("idb").IDBPObjectStore<unknown, ["records"], "records", "readwrite">} Records */

/** @param {unknown} error */
function explain(error) {
  const name = error instanceof DOMException ? error.name : undefined;
  if (name === "QuotaExceededError") return "The disk or the browser's storage is full.";
  if (name === "SecurityError" || name === "InvalidStateError") return "The browser blocks storage for this page.";
  if (name === "VersionError") return "The stored data needs a newer Hexdrop.";
  return name ? `The browser's storage failed (${messageOf(error)}).` : messageOf(error);
}

/**
 * Runs `work` in one transaction, and resolves once its changes are on the disk.
 * @template Result
 * @param {string} name
 * @param {"create" | "if it exists"} mode
 * @param {(records: Records) => Promise<Result>} work
 * @returns {Promise<Result | undefined>} Undefined if there is no such database.
 */
async function transact(name, mode, work) {
  let isMissing = false;
  let database;
  try {
    database = await openDB(name, 1, {
      upgrade(created, _from, _to, transaction) {
        transaction.done.catch(() => {});
        isMissing = mode !== "create";
        if (isMissing) transaction.abort();
        else created.createObjectStore(RECORDS, { autoIncrement: true });
      },
    });
    const transaction = database.transaction(RECORDS, "readwrite", { durability: "strict" });
    const undoAndThrow = (/** @type {unknown} */ error) => {
      // A failed request has already aborted the transaction, but an exception has not.
      if (!transaction.error) transaction.abort();
      throw error;
    };
    const [result] = await Promise.all([work(transaction.store).catch(undoAndThrow), transaction.done]);
    return result;
  } catch (error) {
    if (isMissing) return undefined;
    throw Object.assign(new Error(explain(error)), { cause: error });
  } finally {
    database?.close();
  }
}

/** @param {string} name */
const remove = (name) => deleteDB(name).catch((error) => Promise.reject(new Error(explain(error))));

/** Resolves to undefined if keeping is off, to an empty list if nothing is kept, or to the record and then its files. */
async function readWorkspace() {
  const found = await transact(WORKSPACE, "if it exists", async (records) => {
    /** @type {StoredWorkspace | undefined} */
    const stored = await records.get(RECORD_KEY);
    if (stored === undefined) return [];
    const keys = Array.isArray(stored?.keys) ? stored.keys : [];
    return [stored?.record, ...(await Promise.all(keys.map((key) => records.get(String(key)))))];
  }).catch((error) => {
    // Storage that is blocked holds nothing, so there is nothing to tell a user who never asked for it.
    if (!["SecurityError", "InvalidStateError", "TypeError", "ReferenceError"].includes(error.cause?.name)) throw error;
  });
  // Copy each file, because a stored blob may become unreadable once its record is replaced.
  const copy = (/** @type {unknown} */ item) => (item instanceof Blob ? item.arrayBuffer().then((bytes) => new Blob([bytes]), () => null) : item);
  return found && Promise.all(found.map(copy));
}

/** Turns keeping on. What is stored stays until this tab's next write replaces it. */
function takeOver() {
  return transact(WORKSPACE, "create", async (records) => {
    const stored = await records.get(RECORD_KEY);
    if (stored !== undefined) await records.put({ ...stored, owner }, RECORD_KEY);
  });
}

/**
 * Replaces the stored workspace. A file's contents are written only once.
 * @param {Uint8Array | undefined} record Undefined if nothing is open.
 * @param {OpenFile[]} files
 */
async function writeWorkspace(record, files) {
  const outcome = await transact(WORKSPACE, "if it exists", async (records) => {
    /** @type {StoredWorkspace | undefined} */
    const stored = await records.get(RECORD_KEY);
    if (stored && stored.owner !== owner) return record ? "taken" : "done";
    const [present, keys] = [await records.getAllKeys(), files.map(([id]) => `${owner} ${id}`)];
    const unused = present.filter((key) => !keys.includes(String(key)));
    await Promise.all(unused.map((key) => records.delete(key)));
    for (const [id, contents] of files) {
      if (!present.includes(`${owner} ${id}`)) await records.put(contents, `${owner} ${id}`);
    }
    if (record) await records.put({ owner, record, keys }, RECORD_KEY);
    return "done";
  });
  if (outcome === "taken") throw new Error("Hexdrop in another browser tab is keeping its work on this computer, and only one tab can.");
  if (!outcome) throw new Error("Keeping work was turned off in another tab, or the browser's data was cleared.");
}

function openChannel() {
  try {
    return new BroadcastChannel(WORKSPACE);
  } catch {
    // A browser that blocks storage may block this too. No tab keeps any work then.
    return undefined;
  }
}

/** Tells the other tabs that this tab has replaced or deleted their work. */
const channel = openChannel();
let isTakingOver = false;

/** The end of the queue of changes to the workspace. @type {Promise<unknown>} */
let lastChange = Promise.resolve();
let newestWrite = 0;

/** @param {() => Promise<unknown>} change */
const inTurn = (change) => (lastChange = lastChange.then(change, change));

export const store = {
  readWorkspace,
  takeOver: () => inTurn(() => takeOver().then(() => (isTakingOver = true))),
  forgetWorkspace: () => inTurn(() => remove(WORKSPACE).then(() => channel?.postMessage("changed"))),
  changedElsewhere: () => new Promise((resolve) => channel?.addEventListener("message", resolve, { once: true })),

  /** Keys can come faster than the disk, so a write is skipped if a newer one is waiting. @type {typeof writeWorkspace} */
  async writeWorkspace(record, files) {
    const number = ++newestWrite;
    await inTurn(async () => {
      if (number !== newestWrite) return;
      await writeWorkspace(record, files);
      if (isTakingOver) channel?.postMessage("changed");
      isTakingOver = false;
    });
  },

  /** Returns true once for each browser profile. */
  isFirstOffer() {
    try {
      if (localStorage.getItem(OFFERED_KEY)) return false;
      localStorage.setItem(OFFERED_KEY, "yes");
      return true;
    } catch {
      return false;
    }
  },

  readLog: async () => (await transact(LOG, "if it exists", (records) => records.getAll())) ?? [],
  addToLog: (/** @type {Uint8Array} */ units) => transact(LOG, "create", (records) => records.add(units)),
  clearLog: () => remove(LOG),
};
