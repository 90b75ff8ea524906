// The full engine's worker. The first message is the compiled module, which then handles all later messages.

import { initSync } from "#worker-full";

self.onmessage = (/** @type {MessageEvent<WebAssembly.Module>} */ event) => initSync({ module: event.data });
