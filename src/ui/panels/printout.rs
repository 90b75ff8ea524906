//! A whole listing on paper, in place of the few rows that are on the screen.
//!
//! A browser lays its pages out as soon as `beforeprint` returns, which leaves no time to ask the
//! engine or for Yew to render. So the rows are fetched ahead, and written straight to the document.

use std::ops::Range;

use gloo_events::EventListener;
use hexdrop_core::limits::MOST_ROWS;
use hexdrop_core::number::grouped;
use wasm_bindgen::JsValue;
use web_sys::{Document, Element};
use yew::prelude::*;

use crate::ui::client::use_query;
use crate::worker::protocol::{Page, Question};

pub const PRINTED_ROWS: Range<u32> = 0..MOST_ROWS as u32;

/// A printed line: pieces of text, each with a class.
pub struct Line {
    class: &'static str,
    pieces: Vec<(&'static str, String)>,
}

impl Line {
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

pub trait Printable {
    fn lines(&self) -> Vec<Line>;
}

impl<Row: Printable> Printable for Page<Row> {
    fn lines(&self) -> Vec<Line> {
        self.rows.iter().flat_map(Row::lines).collect()
    }
}

#[derive(PartialEq, Properties)]
pub struct Props<Q: Question> {
    /// For [`PRINTED_ROWS`]. None until the screen has its rows, so that those come first.
    pub question: Option<Q>,
    /// How many rows the listing has.
    pub total: u32,
}

#[function_component]
pub fn Printout<Q>(Props { question, total }: &Props<Q>) -> Html
where
    Q: Question,
    Q::Answer: Printable,
{
    let (rows, node, total) = (use_query(question.clone()).current().cloned(), use_node_ref(), *total);
    let (paper, is_ready) = (node.clone(), rows.is_some());
    use_effect(move || {
        let listeners = web_sys::window().zip(paper.cast::<Element>()).map(|(window, paper)| {
            let blank = paper.clone();
            [
                EventListener::new(&window, "beforeprint", move |_| {
                    _ = write(&paper, &lines(rows.as_deref(), total))
                }),
                EventListener::new(&window, "afterprint", move |_| blank.set_text_content(None)),
            ]
        });
        move || drop(listeners)
    });
    html! { <div ref={node} class="printout" aria-busy={(!is_ready).then_some("true")} /> }
}

fn lines(rows: Option<&impl Printable>, total: u32) -> Vec<Line> {
    let note = |text: String| Line::new("said").with("", text);
    let Some(rows) = rows else { return vec![note("The listing was not ready to be printed.".to_owned())] };
    let mut lines = rows.lines();
    if total > PRINTED_ROWS.end {
        let [printed, total] = [PRINTED_ROWS.end, total].map(|count| grouped(count.into()));
        lines.push(note(format!("Only the first {printed} of {total} lines are printed.")));
    }
    lines
}

fn write(paper: &Element, lines: &[Line]) -> Result<(), JsValue> {
    let document = paper.owner_document().ok_or(JsValue::NULL)?;
    paper.set_text_content(None);
    for line in lines {
        paper.append_child(&line.to_element(&document)?.into())?;
    }
    Ok(())
}
