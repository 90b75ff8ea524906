// Writes and reads a technician's file: the single-file app without its manual, with a job and some of its inputs.

/** The place in the page's shell where the modules and the job go. `xtask/src/assemble.rs` has the same text. */
export const DATA_SLOT = '<template id="data"></template>';

/** @typedef {{ name: string, base64: string }} EmbeddedFile */
/** @typedef {{ job: EmbeddedFile, inputs: [input: string, file: EmbeddedFile][] }} EmbeddedJob */

/**
 * The page's shell, and its modules as base64.
 * @typedef {{ shell: string, ui: string, engine: string }} AppParts
 */

/**
 * @param {Blob} blob
 * @returns {Promise<string>}
 */
export function toBase64(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.addEventListener("load", () => resolve(String(reader.result).split(",")[1] ?? ""));
    reader.addEventListener("error", () => reject(reader.error));
    reader.readAsDataURL(blob.slice());
  });
}

/** @param {string} base64 */
export function fromBase64(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

/**
 * Returns the host's callback that makes a technician's file.
 * @param {() => Promise<AppParts>} loadParts
 * @returns {import("./host.js").HostCallbacks["technicianFile"]}
 */
export function technicianFileFrom(loadParts) {
  return async (jobName, jobBytes, inputs) => {
    /** @type {EmbeddedJob} */
    const embedded = { job: { name: jobName, base64: await toBase64(new Blob([jobBytes])) }, inputs: [] };
    for (const [input, name, contents] of inputs) embedded.inputs.push([input, { name, base64: await toBase64(contents) }]);
    const { shell, ui, engine } = await loadParts();
    // Without "<", no name can end the element that contains it.
    const data = { "ui-wasm": ui, "engine-wasm": engine, job: JSON.stringify(embedded).replaceAll("<", "\\u003c") };
    const elements = Object.entries(data).map(([id, text]) => `<script type="text/plain" id="${id}">${text}</script>`);
    const slot = shell.indexOf(DATA_SLOT);
    return new Blob([shell.slice(0, slot), ...elements, shell.slice(slot + DATA_SLOT.length)], { type: "text/html" });
  };
}

/** Returns the job and the inputs of this page, if it is a technician's file. */
export function embeddedJob() {
  const text = document.getElementById("job")?.textContent;
  if (!text) return undefined;
  /** @type {EmbeddedJob} */
  const { job, inputs } = JSON.parse(text);
  const toFile = (/** @type {EmbeddedFile} */ { name, base64 }) => new File([fromBase64(base64)], name);
  return { job: toFile(job), inputs: new Map(inputs.map(([input, file]) => [input, toFile(file)])) };
}
