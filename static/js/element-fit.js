// Fits the listing of a `<hex-drop>` to the room that was kept for it. `element.css` uses what is set here.

/** The listing grows from this to fill what is left. */
const LEAST_LISTING = "160px";

/** @param {Element} part */
const heightOf = (part) => `${part.getBoundingClientRect().height}px`;

/**
 * Unless the author has set its height, the listing at first gives way to whatever else needs room,
 * so that the page stays still. From the reader's first touch it keeps its height, so that what they
 * unfold does not move from under the pointer.
 * @param {HTMLElement} container
 * @param {AbortSignal} signal
 */
export function fitListing(container, signal) {
  const { style } = container;
  const givesWay = !getComputedStyle(container).getPropertyValue("--hexdrop-height");
  if (givesWay) style.setProperty("--listing", LEAST_LISTING);
  const hold = () => {
    const [listing, main] = [container.querySelector(".scroller"), container.querySelector(".main")];
    if (!listing || !main || style.getPropertyValue("--main")) return;
    style.setProperty("--main", heightOf(main));
    if (givesWay) style.setProperty("--listing", heightOf(listing));
  };
  for (const touch of ["pointerdown", "focusin"]) container.addEventListener(touch, hold, { signal });
  signal.addEventListener("abort", () => container.removeAttribute("style"));
}
