//! Edits a line in place, and checks it at every key.

use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::dom::{button, group, label, tag, value_of};
use super::query::use_query;
use super::remark;
use super::store::App;
use crate::engine::protocol::{Repair, Request, Response, Row};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub app: App,
    pub row: Row,
    /// Given the edit, unless it was given up or changes nothing.
    pub on_done: Callback<Option<Repair>>,
}

#[function_component]
pub fn LineEditor(props: &Props) -> Html {
    let row = &props.row;
    let original: String = row.parts.iter().map(|part| part.1.as_str()).collect();
    let (typed, node) = (use_state(|| original.clone()), use_node_ref());
    let input = node.clone();
    let fault = row.parts.iter().take_while(|part| !part.2).map(|part| part.1.chars().count() as u32).sum();
    use_effect_with((), move |()| {
        if let Some(input) = input.cast::<HtmlInputElement>() {
            _ = input.focus();
            _ = input.set_selection_range(fault, fault);
        }
    });
    let check = use_query(
        &props.app,
        Some(Request::Check(props.app.tab().source(), row.span.clone(), (*typed).clone())),
    );
    let verdict = match check.response() {
        Response::Rows(_, rows) => match rows.iter().flat_map(|row| &row.diagnostics).next() {
            Some(diagnostic) => remark::view(diagnostic, None),
            None if rows.iter().any(|row| row.address.is_some()) => {
                remark::sentence("good", "This line checks.")
            }
            None => remark::sentence("note", "This line has no errors, and loads no data."),
        },
        _ => check.refusal(),
    };

    let edit = (*typed != original).then(|| Repair::Edit(row.span.clone(), (*typed).clone()));
    let (on_done, entered) = (props.on_done.clone(), edit.clone());
    let onkeydown = Callback::from(move |event: KeyboardEvent| match event.key().as_str() {
        "Enter" => on_done.emit(entered.clone()),
        "Escape" => on_done.emit(None),
        _ => {}
    });
    let setter = typed.setter();
    let field = html! {
        <input type="text" ref={node} value={(*typed).clone()} aria-label={format!("Line {}", row.line)} spellcheck="false" autocomplete="off"
            {onkeydown} oninput={move |event: InputEvent| setter.set(value_of(&event))} />
    };
    let buttons = [
        button("primary", "Apply", props.on_done.reform(move |_| edit.clone())),
        button("", "Cancel", props.on_done.reform(|_| None)),
    ];
    let parts = [
        tag("div", "line", [label("span", "number", &row.line.to_string()), field]),
        html! { <div role="status">{verdict}</div> },
        tag("div", "actions", buttons),
    ];
    tag("div", "row editing", [group(parts)])
}
