// `<hex-drop>`. It is only a shell until it comes into view; then `element-view.js` is loaded.

import { SHELL_STYLES } from "#build";
import { importView, moduleBytes } from "#modules";
import { sourceOf } from "./element-input.js";
import { printableText } from "./element-print.js";
import { startOrExplain } from "./support.js";

/** Those that start the element afresh when they change. */
const SETTINGS = ["src", "from", "to", "formats", "readonly", "compact"];
export const ATTRIBUTES = [...SETTINGS, "theme"];

/**
 * @param {string} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
function make(tag, className, ...children) {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}

/**
 * Outside, typing in the element looks like keys on it, which docs sites take for their shortcuts.
 * A key with Ctrl or Command is not typing, so the site gets those that the interface does not use.
 * @param {Event} event
 */
function keepTyping(event) {
  const isShortcut = event instanceof KeyboardEvent && (event.ctrlKey || event.metaKey) && !event.altKey;
  if (!isShortcut || event.defaultPrevented) event.stopPropagation();
}

export function defineElement() {
  const styles = new CSSStyleSheet();
  styles.replaceSync(SHELL_STYLES);

  class HexDrop extends HTMLElement {
    static observedAttributes = SETTINGS;

    container = make("div", "");
    paper = make("div", "paper");
    /** `shell.css` describes the parts. */
    room = make("div", "room", make("div", "plain", make("slot", "")), make("div", "inside", this.container), this.paper);
    sight = new IntersectionObserver((entries) => entries.some((entry) => entry.isIntersecting) && this.start(), { rootMargin: "400px" });
    /** Ends the running view, or the wait for one. */
    running = new AbortController();

    constructor() {
      super();
      const shadow = this.attachShadow({ mode: "open" });
      shadow.adoptedStyleSheets = [styles];
      shadow.append(this.room);
      for (const kind of ["keydown", "keyup", "keypress"]) shadow.addEventListener(kind, keepTyping);
    }

    connectedCallback() {
      this.stop();
      this.sight.observe(this);
      addEventListener("beforeprint", this.fillPaper);
    }

    disconnectedCallback() {
      this.stop();
      removeEventListener("beforeprint", this.fillPaper);
    }

    /**
     * @param {string} _name
     * @param {string | null} before
     * @param {string | null} value
     */
    attributeChangedCallback(_name, before, value) {
      if (this.isConnected && value !== before) this.connectedCallback();
    }

    /** A running view prints its own listing. */
    fillPaper = () => {
      const source = sourceOf(this);
      if (source && !this.room.classList.contains("running")) this.paper.textContent = printableText(source);
    };

    /** Frees the worker, and shows the element's own content until it starts again. */
    stop() {
      this.sight.disconnect();
      this.running.abort();
      this.container.className = "";
      this.container.replaceChildren();
      this.paper.replaceChildren();
      this.room.className = sourceOf(this) ? "room fetches" : "room";
    }

    start() {
      this.stop();
      const { signal } = (this.running = new AbortController());
      startOrExplain(this.container, async () => {
        const { show } = await importView();
        await show(this, this.container, moduleBytes, signal);
        if (signal.aborted) return;
        this.container.className = "hexdrop element";
        this.room.classList.add("running");
      });
    }
  }
  customElements.define("hex-drop", HexDrop);
}
