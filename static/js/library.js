// `inspect` and `convert`. `api.d.ts` documents them.

import { importApi, moduleBytes } from "#modules";
import { checkSupport } from "./support.js";

/** @import { ConvertSettings, Diagnostic, Input } from "./api.js" */

/** @typedef {typeof import("./api-bindings.js")} Api */

/** @type {Promise<Api> | undefined} */
let loading;
/** @type {Api | undefined} */
let loadedApi;

async function load() {
  checkSupport();
  // The module goes first, because a failed fetch can be tried again but a browser remembers a failed import.
  const module = await moduleBytes("api");
  const api = await importApi();
  await api.initialise({ module_or_path: module });
  return (loadedApi = api);
}

/** @param {unknown} value */
const tagOf = (value) => Object.prototype.toString.call(value).slice("[object ".length, -1);

/**
 * A view of the input's bytes, which the caller may still change.
 * @param {Exclude<Input, Blob>} input
 */
function viewOf(input) {
  if (typeof input === "string") return new TextEncoder().encode(input);
  if (ArrayBuffer.isView(input)) return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  if (tagOf(input) === "ArrayBuffer") return new Uint8Array(input);
  throw new TypeError("The input must be a Uint8Array, an ArrayBuffer, a Blob or a string.");
}

/**
 * An error for a wrong setting, with `diagnostics` like the errors that the module reports.
 * @param {ErrorConstructor} Kind
 * @param {string} message
 */
function usageError(Kind, message) {
  const nowhere = { line: null, column: null, end_column: null, offset: null, found: null, expected: null };
  /** @type {Diagnostic[]} */
  const diagnostics = [{ severity: "error", code: "usage", message, ...nowhere, fixes: [] }];
  return Object.assign(new Kind(message), { diagnostics });
}

/**
 * Refuses a Map, an array and the like, whose contents would be ignored.
 * @param {string} what
 * @param {unknown} record
 */
function checkRecord(what, record) {
  if (tagOf(record) !== "Object") throw usageError(TypeError, `The ${what} must be a plain object, not ${tagOf(record)}.`);
}

/**
 * @param {string} name
 * @param {unknown} value
 */
function textOf(name, value) {
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value === "number" && !(Math.abs(value) <= Number.MAX_SAFE_INTEGER)) {
    throw usageError(RangeError, `“${name}” is ${value}, which is not an exact number. Give a large one as a bigint or a string.`);
  }
  if (!["string", "number", "bigint"].includes(typeof value)) {
    throw usageError(TypeError, `“${name}” must be a string or a number, not ${tagOf(value)}.`);
  }
  return String(value);
}

/**
 * The settings as names and values in turn, which `src/web/api.rs` reads.
 * A name that is not known goes in too, so that it is refused rather than ignored.
 * @param {ConvertSettings} settings
 */
function words(settings) {
  checkRecord("settings", settings);
  const { to, recipe, steps, options, variables, ...rest } = settings;
  checkRecord("options", options ?? {});
  checkRecord("variables", variables ?? {});

  /** @type {string[]} */
  const all = [];
  /** @type {(name: string, value: unknown, prefix?: string) => void} */
  const add = (name, value, prefix = "") => {
    if (value !== undefined && value !== null) all.push(prefix + name, textOf(name, value));
  };
  add("to", to, ":");
  add("recipe", recipe?.toString(), ":");
  for (const [name, value] of Object.entries({ ...rest, ...options, onDiagnostic: null })) add(name, value);
  for (const [name, value] of Object.entries(variables ?? {})) {
    add(name, value, typeof value === "number" || typeof value === "bigint" ? ":number:" : ":variable:");
  }
  for (const step of [steps].flat()) add("step", step, ":");
  return all;
}

function loadOnce() {
  return (loading ??= load().catch((error) => {
    loading = undefined;
    throw error;
  }));
}

/**
 * Takes the settings and the input before its first `await`, since the caller may reuse both for the next call.
 * @template Result
 * @param {(api: Api) => (bytes: Uint8Array, settings: string[]) => Result} choose
 * @param {Input} input
 * @param {ConvertSettings} settings
 */
async function call(choose, input, settings) {
  const taken = words(settings);
  let bytes = input instanceof Blob ? new Uint8Array(await input.arrayBuffer()) : viewOf(input);
  if (!loadedApi) bytes = bytes.slice();
  const api = loadedApi ?? (await loadOnce());
  try {
    return choose(api)(bytes, taken);
  } catch (thrown) {
    if (typeof thrown !== "string") throw thrown;
    /** @type {Diagnostic[]} */
    const diagnostics = JSON.parse(thrown);
    const first = diagnostics.find(({ severity }) => severity === "error");
    throw Object.assign(new Error(first?.line ? `Line ${first.line}: ${first.message}` : first?.message), { diagnostics });
  }
}

/** @type {typeof import("./api.js").inspect} */
export const inspect = async (input, settings = {}) => JSON.parse(await call((api) => api.inspect, input, settings));

/** @type {typeof import("./api.js").convert} */
export const convert = async (input, settings = {}) => {
  const { onDiagnostic } = settings;
  const [output, diagnostics] = await call((api) => api.convert, input, settings);
  for (const diagnostic of onDiagnostic ? JSON.parse(diagnostics) : []) onDiagnostic?.call(settings, diagnostic);
  return output;
};
