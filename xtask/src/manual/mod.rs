//! Turns the Markdown in `docs/` into the manual.
//!
//! The manual is one HTML document with an `<article>` for each page, and `static/js/manual.js` shows one at a time. The
//! site and the single HTML file can therefore share it, and it is one file to keep for offline use.

mod links;
mod page;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

pub use links::{Edition, without_links};
use page::Page;

use crate::shell::files_in;

/// The page whose lists are the navigation.
const CONTENTS: &str = "README.md";

/// The parts of the manual's document, as HTML.
pub struct Manual {
    pub navigation: String,
    pub articles: String,
    /// The pictures that the articles load, relative to `docs/` and to the manual's folder.
    pub pictures: BTreeSet<String>,
}

/// Renders the pages in the folder `docs`. Fails if a page is not in the table of contents, or a link has no target.
pub fn render(docs: &Path, edition: Edition) -> Result<Manual> {
    let read = |path: &str| {
        let markdown = fs::read_to_string(docs.join(path))?;
        Page::render(docs, path, &markdown, edition).with_context(|| format!("in docs/{path}"))
    };
    let contents = read(CONTENTS)?;
    let paths = files_in(docs)?.into_iter().filter(|path| path.ends_with(".md") && path != CONTENTS);
    let mut pages = paths.map(|path| read(&path)).collect::<Result<Vec<_>>>()?;
    let position = |page: &Page| contents.links.iter().position(|link| *link == page.id);
    for page in &pages {
        ensure!(position(page).is_some(), "docs/{CONTENTS} does not list docs/{}", page.path);
    }
    pages.sort_by_key(position);

    let navigation = page::navigation(docs, &fs::read_to_string(docs.join(CONTENTS))?, edition)?;
    pages.insert(0, contents);
    check_links(&pages)?;
    Ok(Manual {
        navigation,
        articles: pages.iter().map(|page| page.html.as_str()).collect(),
        pictures: pages.into_iter().flat_map(|page| page.pictures).collect(),
    })
}

fn check_links(pages: &[Page]) -> Result<()> {
    let mut anchors = BTreeSet::new();
    for page in pages {
        for anchor in &page.anchors {
            ensure!(anchors.insert(anchor), "docs/{} repeats the anchor {anchor}", page.path);
        }
    }
    let mut broken = Vec::new();
    for page in pages {
        let missing = page.links.iter().filter(|link| !anchors.contains(link));
        broken
            .extend(missing.map(|link| format!("docs/{} links to {link}, which does not exist", page.path)));
    }
    ensure!(broken.is_empty(), "{}", broken.join("\n"));
    Ok(())
}
