// `inspect` and `convert`. `api.d.ts` documents them.

import initialise, * as api from "#api";
import { moduleBytes } from "#modules";
import { checkSupport } from "./support.js";

/** @import { ConvertSettings, Diagnostic, Input } from "./api.js" */

/** @type {Promise<unknown> | undefined} */
let ready;

async function load() {
  checkSupport();
  await initialise({ module_or_path: await moduleBytes("api") });
}

/** @param {Input} input */
async function bytesOf(input) {
  if (typeof input === "string") return new TextEncoder().encode(input);
  if (ArrayBuffer.isView(input)) return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  if (input instanceof Blob) return new Uint8Array(await input.arrayBuffer());
  if (Object.prototype.toString.call(input) === "[object ArrayBuffer]") return new Uint8Array(input);
  throw new TypeError("The input must be a Uint8Array, an ArrayBuffer, a Blob or a string.");
}

/**
 * The settings as names and values in turn, which `src/web/api.rs` reads.
 * A name that is not known goes in too, so that it is refused rather than ignored.
 * @param {ConvertSettings} settings
 */
function words({ to, recipe, steps = [], options, variables, ...rest }) {
  /** @type {unknown[][]} */
  const named = Object.entries({ ":to": to, ":recipe": recipe, ...rest, ...options, onDiagnostic: null });
  const values = Object.entries(variables ?? {}).map(([name, value]) => [`:variable:${name}`, value]);
  return [...named, ...values, ...[steps].flat().map((step) => [":step", step])]
    .filter(([, value]) => value !== undefined && value !== null)
    .flatMap(([name, value]) => [String(name), value === true ? "yes" : value === false ? "no" : String(value)]);
}

/**
 * @template Result
 * @param {(bytes: Uint8Array, settings: string[]) => Result} work
 * @param {Input} input
 * @param {ConvertSettings} settings
 */
async function call(work, input, settings) {
  await (ready ??= load().catch((error) => {
    ready = undefined;
    throw error;
  }));
  const bytes = await bytesOf(input);
  try {
    return work(bytes, words(settings));
  } catch (thrown) {
    if (typeof thrown !== "string") throw thrown;
    /** @type {Diagnostic[]} */
    const diagnostics = JSON.parse(thrown);
    const first = diagnostics.find(({ severity }) => severity === "error");
    throw Object.assign(new Error(first?.line ? `Line ${first.line}: ${first.message}` : first?.message), { diagnostics });
  }
}

/** @type {typeof import("./api.js").inspect} */
export const inspect = async (input, settings = {}) => JSON.parse(await call(api.inspect, input, settings));

/** @type {typeof import("./api.js").convert} */
export const convert = async (input, settings = {}) => {
  const [output, diagnostics] = await call(api.convert, input, settings);
  for (const diagnostic of settings.onDiagnostic ? JSON.parse(diagnostics) : []) settings.onDiagnostic?.(diagnostic);
  return output;
};
