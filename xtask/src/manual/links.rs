//! Maps the paths and headings that Markdown links use to the anchors and URLs of the manual.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use base64::prelude::{BASE64_STANDARD, Engine};
use pulldown_cmark::{Event, Parser, Tag};

/// Where the manual is published.
#[derive(Clone, Copy, PartialEq)]
pub enum Edition {
    /// `dist/manual/`, with pictures as files and examples as live elements.
    Site,
    /// Inside `hexdrop.html`, which must not request anything.
    SingleFile,
}

impl Edition {
    /// Returns the HTML id of an anchor. In the single file, a prefix tells the manual's links from the app's.
    pub fn id(self, anchor: &str) -> String {
        match self {
            Self::Site => anchor.to_owned(),
            Self::SingleFile => format!("manual/{anchor}"),
        }
    }
}

/// What a link points to. Paths are relative to `docs/`.
pub enum Target {
    Anchor(String),
    File(String),
    External,
}

impl Target {
    /// Resolves a link on the page at the path `page`.
    pub fn of(page: &str, link: &str) -> Self {
        if link.contains("://") {
            return Self::External;
        }
        let (path, heading) = link.split_once('#').unwrap_or((link, ""));
        let path = if path.is_empty() { page.to_owned() } else { resolve(page, path) };
        match heading {
            _ if !path.ends_with(".md") => Self::File(path),
            "" => Self::Anchor(page_anchor(&path)),
            heading => Self::Anchor(format!("{}/{heading}", page_anchor(&path))),
        }
    }
}

fn resolve(page: &str, relative: &str) -> String {
    let mut parts: Vec<&str> = page.split('/').collect();
    parts.pop();
    for part in relative.split('/') {
        match part {
            "." => {}
            ".." if parts.last().is_some_and(|last| *last != "..") => _ = parts.pop(),
            name => parts.push(name),
        }
    }
    parts.join("/")
}

/// Returns the anchor of a page. A README is named after its folder.
pub fn page_anchor(path: &str) -> String {
    match path.trim_end_matches(".md") {
        "README" => "contents".to_owned(),
        stem => stem.trim_end_matches("/README").to_owned(),
    }
}

/// Returns the fragment that GitHub gives a heading, so that one link works there and in the manual.
pub fn slug(heading: &str) -> String {
    let kept = heading.chars().filter(|&c| c.is_alphanumeric() || " -_".contains(c));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

pub fn data_url(docs: &Path, path: &str, media_type: &str) -> Result<String> {
    let contents = fs::read(docs.join(path)).with_context(|| format!("cannot read {path}"))?;
    Ok(format!("data:{media_type};base64,{}", BASE64_STANDARD.encode(contents)))
}

/// Replaces each link with its text, for a page that is published without the rest of the manual.
pub fn without_links(markdown: &str) -> String {
    let mut text = markdown.to_owned();
    for (event, range) in Parser::new(markdown).into_offset_iter() {
        if let Event::Start(Tag::Link { .. }) = event
            && let Some((label, _)) = markdown[range.start + 1..range.end].rsplit_once("](")
        {
            text = text.replacen(&markdown[range], label, 1);
        }
    }
    text
}
