//! Renders one Markdown page as HTML.

use std::path::Path;

use anyhow::{Result, bail, ensure};
use pulldown_cmark::{CodeBlockKind, Event, HeadingLevel, Options, Parser, Tag, TagEnd, html};

use super::CONTENTS;
use super::links::{Edition, Target, data_url, page_anchor, slug};

/// A rendered page, and what it defines and refers to.
pub struct Page {
    pub path: String,
    /// The anchor of the whole page.
    pub id: String,
    pub html: String,
    pub anchors: Vec<String>,
    /// The anchors that the page links to, in order.
    pub links: Vec<String>,
    pub pictures: Vec<String>,
}

struct Renderer<'a> {
    docs: &'a Path,
    edition: Edition,
    page: Page,
}

impl Page {
    pub fn render(docs: &Path, path: &str, markdown: &str, edition: Edition) -> Result<Self> {
        let mut renderer = Renderer::new(docs, path, edition);
        let body = renderer.render(Parser::new_ext(markdown, Options::ENABLE_TABLES))?;
        let html = format!("<article id=\"{}\">\n{body}</article>\n", edition.id(&renderer.page.id));
        Ok(Self { html, ..renderer.page })
    }
}

/// Renders the table of contents from its first level 2 heading on. The headings become captions without anchors.
pub fn navigation(docs: &Path, contents: &str, edition: Edition) -> Result<String> {
    let is_group =
        |event: &Event| matches!(event, Event::Start(Tag::Heading { level: HeadingLevel::H2, .. }));
    let events = Parser::new(contents).skip_while(|event| !is_group(event)).map(|event| match event {
        Event::Start(Tag::Heading { .. }) => raw("<p class=\"caption\">"),
        Event::End(TagEnd::Heading(_)) => raw("</p>"),
        other => other,
    });
    Renderer::new(docs, CONTENTS, edition).render(events)
}

fn raw<'a>(html: impl Into<String>) -> Event<'a> {
    Event::InlineHtml(html.into().into())
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// Renders a comment that lists other words for a section's topic. Only the search uses them.
fn keywords(html: &str) -> Result<String> {
    let words = html.trim().strip_prefix("<!-- keywords:").and_then(|rest| rest.strip_suffix("-->"));
    let Some(words) = words else { bail!("HTML is not allowed: {html}") };
    Ok(format!("<p class=\"keywords\" hidden>{}</p>\n", escape(words.trim())))
}

fn plain_text(events: &[Event]) -> String {
    let texts = events.iter().map(|event| match event {
        Event::Text(text) | Event::Code(text) => text.as_ref(),
        _ => "",
    });
    texts.collect()
}

/// Takes the events up to the end of `tag`, and drops that end.
fn contents_of<'a>(tag: &Tag, events: &mut impl Iterator<Item = Event<'a>>) -> Vec<Event<'a>> {
    events.take_while(|event| *event != Event::End(tag.to_end())).collect()
}

impl<'a> Renderer<'a> {
    fn new(docs: &'a Path, path: &str, edition: Edition) -> Self {
        let id = page_anchor(path);
        let page = Page {
            path: path.to_owned(),
            anchors: vec![id.clone()],
            id,
            html: String::new(),
            links: Vec::new(),
            pictures: Vec::new(),
        };
        Self { docs, edition, page }
    }

    fn render<'e>(&mut self, mut events: impl Iterator<Item = Event<'e>>) -> Result<String> {
        let mut output = Vec::new();
        while let Some(event) = events.next() {
            let Event::Start(tag) = &event else {
                match event {
                    Event::End(TagEnd::Table) => output.extend([event, raw("</div>")]),
                    Event::Html(html) => output.push(raw(keywords(&html)?)),
                    other => output.push(other),
                }
                continue;
            };
            match tag {
                Tag::Heading { level, .. } => {
                    output.push(raw(self.heading(*level, contents_of(tag, &mut events))?))
                }
                Tag::CodeBlock(CodeBlockKind::Fenced(info)) => {
                    output.push(raw(self.code_block(info, &plain_text(&contents_of(tag, &mut events)))))
                }
                Tag::Image { dest_url, .. } => {
                    output.push(raw(self.picture(dest_url, &plain_text(&contents_of(tag, &mut events)))?))
                }
                Tag::Link { dest_url, .. } => output.push(raw(self.link_start(dest_url)?)),
                // A wide table scrolls, and the keyboard must be able to scroll it.
                Tag::Table(_) => output.extend([raw("<div class=\"table\" tabindex=\"0\">"), event]),
                _ => output.push(event),
            }
        }
        let mut rendered = String::new();
        html::push_html(&mut rendered, output.into_iter());
        Ok(rendered)
    }

    fn heading(&mut self, level: HeadingLevel, contents: Vec<Event>) -> Result<String> {
        let format_id = match &contents[..] {
            [.., Event::Code(id), Event::Text(end)]
                if self.page.id.starts_with("formats/") && &**end == ")" =>
            {
                Some(id.to_string())
            }
            _ => None,
        };
        let anchor = self.unique_anchor(&slug(&plain_text(&contents)));
        let (id, text) = (self.edition.id(&anchor), self.render(contents.into_iter())?);
        self.page.anchors.push(anchor);
        // The app links to a format by its id, whichever page describes it.
        let alias =
            format_id.map(|format| format!("formats/{format}")).filter(|alias| *alias != self.page.id);
        let marker = alias.iter().map(|alias| format!("<span id=\"{}\"></span>", self.edition.id(alias)));
        let marker: String = marker.collect();
        self.page.anchors.extend(alias);
        Ok(format!("<{level} id=\"{id}\">{marker}{text}</{level}>\n"))
    }

    /// Numbers a repeated heading as GitHub does.
    fn unique_anchor(&self, slug: &str) -> String {
        let first = format!("{}/{slug}", self.page.id);
        let (mut anchor, mut repeats) = (first.clone(), 0);
        while self.page.anchors.contains(&anchor) {
            repeats += 1;
            anchor = format!("{first}-{repeats}");
        }
        anchor
    }

    fn code_block(&self, info: &str, code: &str) -> String {
        let (words, code): (Vec<&str>, _) = (info.split(' ').collect(), escape(code));
        match words[..] {
            ["records", format, ..] if self.edition == Edition::Site => {
                format!("<hex-drop readonly from=\"{}\"><pre>{code}</pre></hex-drop>\n", escape(format))
            }
            _ => format!("<pre tabindex=\"0\"><code>{code}</code></pre>\n"),
        }
    }

    fn picture(&mut self, link: &str, description: &str) -> Result<String> {
        let Target::File(path) = Target::of(&self.page.path, link) else { bail!("{link} is not a picture") };
        ensure!(path.ends_with(".webp") && self.docs.join(&path).is_file(), "{link} is not a WebP file");
        let source = match self.edition {
            Edition::Site => escape(&path),
            Edition::SingleFile => data_url(self.docs, &path, "image/webp")?,
        };
        self.page.pictures.push(path);
        Ok(format!("<img loading=\"lazy\" src=\"{source}\" alt=\"{}\">", escape(description)))
    }

    fn link_start(&mut self, link: &str) -> Result<String> {
        Ok(match Target::of(&self.page.path, link) {
            Target::External => format!("<a href=\"{}\" rel=\"noreferrer\">", escape(link)),
            // Example files are small. As part of the link, they need no request and no entry in the offline cache.
            Target::File(path) => {
                let name = escape(path.rsplit('/').next().unwrap_or_default());
                format!(
                    "<a download=\"{name}\" href=\"{}\">",
                    data_url(self.docs, &path, "application/octet-stream")?
                )
            }
            Target::Anchor(anchor) => {
                let start = format!("<a href=\"#{}\">", escape(&self.edition.id(&anchor)));
                self.page.links.push(anchor);
                start
            }
        })
    }
}
