// Helpers for fetching files and for reporting why Hexdrop cannot start.

/** A module that contains only a function type with a v128 parameter, so only engines with SIMD accept it. */
const SIMD_PROBE = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 1, 123, 0];

/** Throws unless this engine can run the modules. */
export function checkSupport() {
  if (typeof WebAssembly !== "object" || !WebAssembly.validate(new Uint8Array(SIMD_PROBE))) {
    throw new Error(
      "Hexdrop needs WebAssembly with SIMD, which is missing or switched off here. " +
        "Use Chrome or Edge 98, Firefox 102, Safari 16.4, Node.js 20, or later.",
    );
  }
}

/**
 * @param {string | URL} url
 * @param {RequestInit} [options]
 * @param {string} [cause] The explanation to give if there is no response.
 */
export async function fetchOrThrow(url, options, cause = "The server may be down, or CORS or a Content-Security-Policy may forbid it.") {
  const response = await fetch(url, options).catch(() => {
    throw new Error(`The request failed. ${cause}`);
  });
  if (!response.ok) {
    throw new Error(`The server answered ${`${response.status} ${response.statusText}`.trim()}.`);
  }
  return response;
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}

/**
 * Runs `start`, and shows the error in `root` if it fails.
 * @param {HTMLElement} root
 * @param {() => Promise<unknown>} start
 */
export async function startOrShowError(root, start) {
  try {
    checkSupport();
    await start();
  } catch (error) {
    const paragraph = document.createElement("p");
    paragraph.className = "startup";
    paragraph.setAttribute("role", "alert");
    paragraph.textContent = `Hexdrop cannot start. ${messageOf(error)}`;
    root.replaceChildren(paragraph);
  }
}
