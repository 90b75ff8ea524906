// The engine's worker. Its first message is the compiled module, which then takes the messages over.

import { initSync } from "#worker";

self.onmessage = (/** @type {MessageEvent<WebAssembly.Module>} */ event) => initSync({ module: event.data });
