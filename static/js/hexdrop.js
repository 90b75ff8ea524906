// The ES module for other sites and for Node: `inspect`, `convert`, and in a page `<hex-drop>`.

import { defineElement } from "./element.js";

export { convert, inspect } from "./library.js";

if (typeof customElements === "object" && !customElements.get("hex-drop")) {
  defineElement();
}
