// Fits the listing of a `<hex-drop>` into the space reserved for it. `element.css` uses the properties that are set
// here.

/** The listing's base height. It grows from there to fill the remaining space. */
const MIN_LISTING_HEIGHT = "160px";

/** @param {Element} part */
const heightOf = (part) => `${part.getBoundingClientRect().height}px`;

/**
 * Unless the page author has set a height, the listing initially shrinks to make space for other parts, so that the
 * page does not shift. After the first interaction its height is fixed, so that a section that the user expands does
 * not move away from the pointer.
 * @param {HTMLElement} container
 * @param {AbortSignal} signal
 */
export function fitListing(container, signal) {
  const { style } = container;
  const canShrink = !getComputedStyle(container).getPropertyValue("--hexdrop-height");
  if (canShrink) style.setProperty("--listing", MIN_LISTING_HEIGHT);
  const freezeHeight = () => {
    const [listing, main] = [container.querySelector(".scroller"), container.querySelector(".main")];
    if (!listing || !main || style.getPropertyValue("--main")) return;
    style.setProperty("--main", heightOf(main));
    if (canShrink) style.setProperty("--listing", heightOf(listing));
  };
  for (const type of ["pointerdown", "focusin"]) container.addEventListener(type, freezeHeight, { signal });
  signal.addEventListener("abort", () => container.removeAttribute("style"));
}
