// Shows one page of the manual at a time, chosen by the URL's fragment. Without this script, all pages are shown.

import { enableSearch } from "./manual-search.js";

/** Below this width, the navigation is collapsed above the page. `manual.css` has the same limit. */
const NARROW = "(max-width: 839px)";

/** @param {string} selector */
const find = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));

/** Uses the theme that was chosen in the app. */
function applyTheme() {
  try {
    const theme = localStorage.getItem("hexdrop.settings.v1")?.match(/^theme=(.*)$/m)?.[1];
    find(".manual").dataset.theme = theme ?? "auto";
  } catch {
    // Storage is blocked, so the system's theme applies.
  }
}

/** @param {HTMLElement} page */
const titleOf = (page) => page.querySelector("h1")?.textContent ?? "";

/** @param {HTMLElement | undefined} page */
function linkToNext(page) {
  return page ? [Object.assign(document.createElement("a"), { className: "next", href: `#${page.id}`, textContent: `Next: ${titleOf(page)}` })] : [];
}

function missingSection() {
  return Object.assign(document.createElement("p"), { className: "missing", textContent: "The manual has no section at this address. Here are its contents." });
}

export function startManual() {
  const [main, contents] = [find("main"), /** @type {HTMLDetailsElement} */ (find("nav details"))];
  const pages = [...main.querySelectorAll("article")];
  /** @type {Map<string, HTMLElement>} */
  const targets = new Map([.../** @type {NodeListOf<HTMLElement>} */ (main.querySelectorAll("[id]"))].map((target) => [target.id, target]));
  const narrow = matchMedia(NARROW);
  const fitNavigation = () => (contents.open = !narrow.matches);

  /** Shows the fragment's page. Other pages leave the document, which stops the workers of their elements. */
  const show = () => {
    const anchor = location.hash.slice(1);
    const target = targets.get(anchor) ?? /** @type {HTMLElement} */ (pages[0]);
    const page = /** @type {HTMLElement} */ (target.closest("article"));
    if (main.firstChild !== page) main.replaceChildren(page, ...linkToNext(pages[pages.indexOf(page) + 1]));
    if (anchor && !targets.has(anchor)) main.prepend(missingSection());
    document.title = page === pages[0] ? titleOf(page) : `${titleOf(page)} · Hexdrop manual`;
    fitNavigation();
    for (const link of contents.querySelectorAll("a")) {
      const isCurrent = link.hash === `#${page.id}`;
      link.setAttribute("aria-current", isCurrent ? "page" : "false");
      if (isCurrent) link.scrollIntoView({ block: "nearest" });
    }

    const heading = /** @type {HTMLElement} */ (target.closest("h2, h3, h4") ?? page.querySelector("h1"));
    main.querySelector(".targeted")?.classList.remove("targeted");
    heading.classList.add("targeted");
    heading.tabIndex = -1;
    heading.focus({ preventScroll: true });
    if (history.state) scrollTo(0, history.state.scrollY);
    else if (heading.localName === "h1") scrollTo(0, 0);
    else heading.scrollIntoView();
    search.show(history.state?.query ?? "");
  };
  const search = enableSearch(/** @type {HTMLFormElement} */ (find("form")), pages, { main, onClear: show });

  // The browser cannot restore the position on a page that is not in the document, so each history entry has its
  // position and its search.
  history.scrollRestoration = "manual";
  addEventListener("click", ({ target }) => {
    const link = target instanceof Element ? target.closest("a") : null;
    if (!link?.getAttribute("href")?.startsWith("#")) return;
    const isSamePlace = link.hash === location.hash;
    const query = search.query();
    history.replaceState(isSamePlace ? null : { scrollY: query ? history.state?.scrollY : scrollY, query }, "");
    if (isSamePlace) setTimeout(show);
  });
  addEventListener("hashchange", show);
  addEventListener("storage", applyTheme);
  narrow.addEventListener("change", fitNavigation);
  applyTheme();
  show();
}
