// `<hex-drop>`. It is only a shell until it comes into view; then `element-view.js` is loaded.

import { ELEMENT_SCRIPT } from "#build";
import { startOrExplain } from "./support.js";

export const ATTRIBUTES = ["src", "from", "to", "formats", "theme", "readonly", "compact"];

const SHELL_STYLES = ":host{display:block;min-height:2em}:host([hidden]){display:none}pre{margin:0;overflow:auto}";

export function defineElement() {
  class HexDrop extends HTMLElement {
    static observedAttributes = ATTRIBUTES;

    shadow = this.attachShadow({ mode: "open" });
    container = document.createElement("div");
    sight = new IntersectionObserver((entries) => entries.some((entry) => entry.isIntersecting) && this.start(), { rootMargin: "400px" });
    /** Ends the running view, or the wait for one. */
    running = new AbortController();

    constructor() {
      super();
      const styles = new CSSStyleSheet();
      styles.replaceSync(SHELL_STYLES);
      this.shadow.adoptedStyleSheets = [styles];
      this.container.className = "hexdrop element";
      this.shadow.append(this.container);
      // Outside, typing here looks like keys on the element, which docs sites take for their shortcuts.
      for (const kind of ["keydown", "keyup", "keypress"]) {
        this.shadow.addEventListener(kind, (event) => event.stopPropagation());
      }
    }

    connectedCallback() {
      this.stop();
      this.sight.observe(this);
    }

    disconnectedCallback() {
      this.stop();
    }

    /**
     * @param {string} name
     * @param {string | null} before
     * @param {string | null} value
     */
    attributeChangedCallback(name, before, value) {
      if (name === "theme") this.container.dataset.theme = value ?? "auto";
      else if (this.isConnected && value !== before) this.connectedCallback();
    }

    /** Frees the worker, and shows the element's own text until it starts again. */
    stop() {
      this.sight.disconnect();
      this.running.abort();
      const plain = document.createElement("pre");
      plain.append(document.createElement("slot"));
      this.container.replaceChildren(plain);
    }

    start() {
      this.stop();
      const { signal } = (this.running = new AbortController());
      startOrExplain(this.container, async () => {
        /** @type {typeof import("./element-view.js")} */
        const { show } = await import(new URL(ELEMENT_SCRIPT, import.meta.url).href);
        await show(this, this.container, signal);
      });
    }
  }
  customElements.define("hex-drop", HexDrop);
}
