// Makes a `<hex-drop>` follow the light or dark theme of the host page.
//
// Every site switches themes differently, but all of them change the text colour. A probe element inherits that colour,
// and a CSS transition on the probe is the only way to get an event when it changes.

/** Text with a brightness above this value (from 0 to 1) indicates a dark page. */
const BRIGHTNESS_THRESHOLD = 0.55;

/** @param {Element} probe */
function hasBrightText(probe) {
  const { color } = getComputedStyle(probe);
  const [red = 0, green = 0, blue = 0] = (color.match(/-?[\d.]+(e-?\d+)?/g) ?? []).map(Number);
  // The probe's style converts every colour to `color(srgb …)` or `rgb(…)` notation.
  const scale = color.startsWith("color(srgb") ? 1 : 255;
  return (0.299 * red + 0.587 * green + 0.114 * blue) / scale > BRIGHTNESS_THRESHOLD;
}

/**
 * @param {HTMLElement} element
 * @param {HTMLElement} container The element whose `data-theme` is set.
 * @param {AbortSignal} signal
 */
export function followTheme(element, container, signal) {
  const probe = document.createElement("span");
  probe.className = "theme-probe";
  element.shadowRoot?.append(probe);
  const update = () => {
    const chosen = element.getAttribute("theme");
    const hostTheme = hasBrightText(probe) ? "dark" : "light";
    container.dataset.theme = chosen === "light" || chosen === "dark" ? chosen : hostTheme;
  };
  update();
  probe.addEventListener("transitionend", update);
  const [attributes, size] = [new MutationObserver(update), new ResizeObserver(update)];
  attributes.observe(element, { attributeFilter: ["theme"] });
  // Hidden elements have no transitions, so check again when the element becomes visible.
  size.observe(element);
  signal.addEventListener("abort", () => {
    attributes.disconnect();
    size.disconnect();
    probe.remove();
  });
}
