// Searches the sections of the manual. The results take the place of the page.

import MiniSearch from "minisearch";

const MAX_RESULTS = 20;
/** These words are in too many sections to tell them apart. */
const STOP_WORDS = new Set(["a", "an", "the", "how", "do", "i", "my", "to", "of", "in", "is"]);
/** These pages mention most topics, but are seldom what a search is for. */
const SECONDARY_PAGES = /(^|manual\/)(building|architecture|extending|writing|performance|guides\/srec-cat-and-objcopy)(\/|$)/;
/** How many characters of a section are shown before and after the start of the first match. */
const EXCERPT = { before: 50, after: 150 };

/**
 * The text from one heading to the next.
 * @typedef {{ id: string, page: string, heading: string, keywords?: string, text: string }} Section
 */

/** @param {HTMLElement} page */
function sectionsOf(page) {
  /** @type {Section[]} */
  const sections = [];
  for (const child of page.children) {
    const [text, last] = [child.textContent ?? "", sections.at(-1)];
    if (!last) sections.push({ id: page.id, page: "", heading: text, text: "" });
    else if (child.matches("h2, h3, h4")) sections.push({ id: child.id, page: sections[0]?.heading ?? "", heading: text, text: "" });
    else if (child.matches(".keywords")) last.keywords = text;
    // Without spaces between a table's cells, their words would run together.
    else last.text += ` ${child.matches(".table") ? [...child.querySelectorAll("th, td")].map((cell) => cell.textContent).join(" ") : text}`;
  }
  return sections;
}

/**
 * Most readers who search have a task, so guides come first. A page comes before its own sections.
 * @param {string} id
 * @param {string} _term
 * @param {Record<string, unknown>} [section]
 */
function weightOf(id, _term, section) {
  if (SECONDARY_PAGES.test(id)) return 0.5;
  return (id.includes("guides/") ? 1.5 : 1) * (section?.page ? 1 : 2);
}

/** @param {HTMLElement[]} pages */
function buildIndex(pages) {
  /** @type {MiniSearch<Section>} */
  const index = new MiniSearch({
    fields: ["heading", "page", "keywords", "text"],
    processTerm: (term) => (STOP_WORDS.has(term.toLowerCase()) ? null : term.toLowerCase()),
    storeFields: ["heading", "page", "text"],
    searchOptions: {
      boost: { heading: 4, keywords: 6, page: 2 },
      prefix: true,
      fuzzy: (term) => (term.length > 4 ? 0.2 : false),
      boostDocument: weightOf,
    },
  });
  // The table of contents only repeats the titles.
  index.addAll(pages.slice(1).flatMap(sectionsOf));
  return index;
}

/**
 * @param {string} tag
 * @param {object} properties
 * @param {(Node | string)[]} children
 */
function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** @param {import("minisearch").SearchResult} result */
function describe({ id, page, heading, text, terms }) {
  const match = text.toLowerCase().indexOf(terms[0]);
  const start = match > EXCERPT.before ? text.indexOf(" ", match - EXCERPT.before) : 0;
  const end = Math.max(match, 0) + EXCERPT.after;
  const excerpt = `${start > 0 ? "…" : ""}${text.slice(start, end)}${end < text.length ? "…" : ""}`;
  return make("li", {}, make("a", { href: `#${id}` }, page ? `${page} › ${heading}` : heading), make("p", { className: "muted" }, excerpt));
}

/**
 * @param {HTMLFormElement} form
 * @param {HTMLElement[]} pages
 * @param {{ main: HTMLElement, onClear: () => void }} view `onClear` shows the page again.
 * @returns {{ query: () => string, show: (query: string) => void }} Reads and sets the search. An empty query only clears the field.
 */
export function enableSearch(form, pages, { main, onClear }) {
  const input = /** @type {HTMLInputElement} */ (form.querySelector("input"));
  const status = make("p", { className: "muted" });
  status.setAttribute("role", "status");
  const list = make("ol", {});
  const results = make("section", { className: "results" }, make("h1", {}, "Search results"), status, list);
  /** @type {MiniSearch<Section> | undefined} */
  let index;

  const showResults = (/** @type {string} */ query) => {
    index ??= buildIndex(pages);
    const withAllWords = index.search(query, { combineWith: "AND" });
    const found = withAllWords.length > 0 ? withAllWords : index.search(query);
    const hasExactTitle = (/** @type {import("minisearch").SearchResult} */ { page, heading }) => !page && heading.toLowerCase() === query.toLowerCase();
    found.sort((a, b) => Number(hasExactTitle(b)) - Number(hasExactTitle(a)));
    if (!results.isConnected) main.replaceChildren(results);
    list.replaceChildren(...found.slice(0, MAX_RESULTS).map(describe));
    status.textContent = found.length > 0 ? "Press Enter to open the first result." : `Nothing matches “${query}”.`;
    scrollTo(0, 0);
  };
  input.addEventListener("input", () => {
    const query = input.value.trim();
    if (!results.isConnected) history.replaceState({ scrollY }, "");
    if (query) return showResults(query);
    history.replaceState({ scrollY: history.state?.scrollY }, "");
    onClear();
    input.focus();
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (results.isConnected) list.querySelector("a")?.click();
  });
  form.hidden = false;
  return {
    query: () => (results.isConnected ? input.value.trim() : ""),
    show(query) {
      input.value = query;
      if (query) showResults(query);
    },
  };
}
