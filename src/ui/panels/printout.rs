//! Prints a whole listing, instead of only the rows that are on the screen.
//!
//! A browser lays out its pages as soon as `beforeprint` returns, which leaves no time for a request to the worker or
//! for Yew to render. So the rows are fetched in advance, and written directly to the document.

use std::ops::Range;

use gloo_events::EventListener;
use hexdrop_core::limits::MAX_FETCHED_ROWS;
use hexdrop_core::number::grouped;
use wasm_bindgen::JsValue;
use web_sys::{Document, Element};
use yew::prelude::*;

use crate::ui::client::use_query;
use crate::worker::protocol::{Page, Request};

pub const PRINTED_ROWS: Range<u32> = 0..MAX_FETCHED_ROWS as u32;

/// A printed line: pieces of text, each with a CSS class.
pub struct PrintedLine {
    class: &'static str,
    pieces: Vec<(&'static str, String)>,
}

impl PrintedLine {
    pub fn new(class: &'static str) -> Self {
        Self { class, pieces: Vec::new() }
    }

    pub fn with(mut self, class: &'static str, text: String) -> Self {
        self.pieces.push((class, text));
        self
    }

    fn to_element(&self, document: &Document) -> Result<Element, JsValue> {
        let line = document.create_element("div")?;
        line.set_class_name(self.class);
        for (class, text) in &self.pieces {
            let piece = document.create_element("span")?;
            piece.set_class_name(class);
            piece.set_text_content(Some(text));
            line.append_child(&piece)?;
        }
        Ok(line)
    }
}

/// Data that can be converted to printed lines.
pub trait Printable {
    fn lines(&self) -> Vec<PrintedLine>;
}

impl<Row: Printable> Printable for Page<Row> {
    fn lines(&self) -> Vec<PrintedLine> {
        self.rows.iter().flat_map(Row::lines).collect()
    }
}

#[derive(PartialEq, Properties)]
pub struct Props<Q: Request> {
    /// The request for [`PRINTED_ROWS`]. `None` until the on-screen rows have arrived, so that those load first.
    pub request: Option<Q>,
    /// How many rows the listing has.
    pub total: u32,
}

#[function_component]
pub fn Printout<Q>(Props { request, total }: &Props<Q>) -> Html
where
    Q: Request,
    Q::Response: Printable,
{
    let (rows, node, total) = (use_query(request.clone()).current().cloned(), use_node_ref(), *total);
    let (container, is_ready) = (node.clone(), rows.is_some());
    use_effect(move || {
        let listeners = web_sys::window().zip(container.cast::<Element>()).map(|(window, container)| {
            let to_clear = container.clone();
            [
                EventListener::new(&window, "beforeprint", move |_| {
                    _ = write(&container, &lines(rows.as_deref(), total))
                }),
                EventListener::new(&window, "afterprint", move |_| to_clear.set_text_content(None)),
            ]
        });
        move || drop(listeners)
    });
    html! { <div ref={node} class="printout" aria-busy={(!is_ready).then_some("true")} /> }
}

fn lines(rows: Option<&impl Printable>, total: u32) -> Vec<PrintedLine> {
    let note = |text: String| PrintedLine::new("said").with("", text);
    let Some(rows) = rows else { return vec![note("The listing was not ready to be printed.".to_owned())] };
    let mut lines = rows.lines();
    if total > PRINTED_ROWS.end {
        let [printed, total] = [PRINTED_ROWS.end, total].map(|count| grouped(count.into()));
        lines.push(note(format!("Only the first {printed} of {total} lines are printed.")));
    }
    lines
}

fn write(container: &Element, lines: &[PrintedLine]) -> Result<(), JsValue> {
    let document = container.owner_document().ok_or(JsValue::NULL)?;
    container.set_text_content(None);
    for line in lines {
        container.append_child(&line.to_element(&document)?.into())?;
    }
    Ok(())
}
