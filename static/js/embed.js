// The page for an iframe: one `<hex-drop>`, whose attributes come from the URL.

import { ATTRIBUTES, defineElement } from "./element.js";

defineElement();

const element = document.createElement("hex-drop");
for (const [name, value] of new URLSearchParams(location.search)) {
  if (ATTRIBUTES.includes(name)) element.setAttribute(name, value);
  if (name === "text") element.textContent = value;
}
document.body.append(element);
