// Defines `<hex-drop>`. The element is a placeholder until it scrolls into view, and then it loads `element-view.js`.

import { SHELL_STYLES } from "#build";
import { importView, moduleBytes } from "#modules";
import { sourceOf } from "./element-input.js";
import { printableText } from "./element-print.js";
import { startOrShowError } from "./support.js";

/** The attributes that restart the element when they change. */
const SETTINGS = ["src", "job", "from", "to", "formats", "readonly", "compact"];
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
 * Stops typed keys from reaching the host page. The page cannot see that a field has the focus, so documentation sites
 * would treat the keys as their shortcuts. Keys with Ctrl or Command still reach the page unless the interface uses
 * them.
 * @param {Event} event
 */
function containKeyEvent(event) {
  const isShortcut = event instanceof KeyboardEvent && (event.ctrlKey || event.metaKey) && !event.altKey;
  if (!isShortcut || event.defaultPrevented) event.stopPropagation();
}

/**
 * Returns whether the interface must fit the reserved space. Otherwise it is as tall as its contents: a read-only text
 * shows its lines, and `--hexdrop-height` limits only the listing.
 * @param {HTMLElement} element
 */
function hasFixedHeight(element) {
  if (getComputedStyle(element).getPropertyValue("--hexdrop-height")) return false;
  return !element.hasAttribute("readonly") || element.hasAttribute("job") || Boolean(sourceOf(element));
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
    observer = new IntersectionObserver((entries) => entries.some((entry) => entry.isIntersecting) && this.start(), { rootMargin: "400px" });
    /** Aborts the running view, or the view that is still loading. */
    running = new AbortController();

    constructor() {
      super();
      const shadow = this.attachShadow({ mode: "open" });
      shadow.adoptedStyleSheets = [styles];
      shadow.append(this.room);
      for (const kind of ["keydown", "keyup", "keypress"]) shadow.addEventListener(kind, containKeyEvent);
    }

    connectedCallback() {
      this.stop();
      this.observer.observe(this);
      addEventListener("beforeprint", this.preparePrint);
    }

    disconnectedCallback() {
      this.stop();
      removeEventListener("beforeprint", this.preparePrint);
    }

    /**
     * @param {string} _name
     * @param {string | null} before
     * @param {string | null} value
     */
    attributeChangedCallback(_name, before, value) {
      if (this.isConnected && value !== before) this.connectedCallback();
    }

    /** Prepares the text to print if the view is not running. A running view prints its own listing. */
    preparePrint = () => {
      const source = sourceOf(this);
      if (source && !this.room.classList.contains("running")) this.paper.textContent = printableText(source);
    };

    /** Stops the worker, and shows the element's own content until the next start. */
    stop() {
      this.observer.disconnect();
      this.running.abort();
      this.container.className = "";
      this.container.replaceChildren();
      this.paper.replaceChildren();
      this.room.className = sourceOf(this) ? "room fetches" : "room";
    }

    start() {
      this.stop();
      const { signal } = (this.running = new AbortController());
      this.room.classList.add("loading");
      const starting = startOrShowError(this.container, async () => {
        const { show } = await importView();
        await show(this, this.container, moduleBytes, signal);
        if (signal.aborted) return;
        this.container.className = "hexdrop element";
        this.room.classList.add("running");
        this.room.classList.toggle("fitted", hasFixedHeight(this));
      });
      starting.then(() => signal.aborted || this.room.classList.remove("loading"));
    }
  }
  customElements.define("hex-drop", HexDrop);
}
