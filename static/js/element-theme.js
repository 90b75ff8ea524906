// Keeps a `<hex-drop>` light or dark as its host is.
//
// Every site has its own switch, but each ends in another colour of text. A probe inherits that
// colour, and a transition on the probe is the only event that tells of a change.

/** Text that is brighter than this, from 0 to 1, is meant for a dark page. */
const BRIGHT = 0.55;

/** @param {Element} probe */
function hasBrightText(probe) {
  const { color } = getComputedStyle(probe);
  const [red = 0, green = 0, blue = 0] = (color.match(/-?[\d.]+(e-?\d+)?/g) ?? []).map(Number);
  // The probe's style brings every notation to one of these two.
  const full = color.startsWith("color(srgb") ? 1 : 255;
  return (0.299 * red + 0.587 * green + 0.114 * blue) / full > BRIGHT;
}

/**
 * @param {HTMLElement} element
 * @param {HTMLElement} container Its `data-theme` is set.
 * @param {AbortSignal} signal
 */
export function followTheme(element, container, signal) {
  const probe = document.createElement("span");
  probe.className = "theme-probe";
  element.shadowRoot?.append(probe);
  const update = () => {
    const chosen = element.getAttribute("theme");
    const ofHost = hasBrightText(probe) ? "dark" : "light";
    container.dataset.theme = chosen === "light" || chosen === "dark" ? chosen : ofHost;
  };
  update();
  probe.addEventListener("transitionend", update);
  const [attributes, size] = [new MutationObserver(update), new ResizeObserver(update)];
  attributes.observe(element, { attributeFilter: ["theme"] });
  // Nothing that is hidden has transitions, so it looks again when it is shown.
  size.observe(element);
  signal.addEventListener("abort", () => {
    attributes.disconnect();
    size.disconnect();
    probe.remove();
  });
}
