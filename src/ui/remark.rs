//! A diagnostic with its ways out.

use yew::prelude::*;

use super::dom::{button, label, tag, text};
use crate::diagnostic::{Action, Diagnostic};

/// A message with the sign of its `severity`, then `more`.
pub fn block(severity: &str, message: &str, more: Vec<Html>) -> Html {
    let (class, name) = match severity {
        "error" => ("remark error", "Error: "),
        "warning" => ("remark warning", "Warning: "),
        "good" => ("remark good", ""),
        _ => ("remark note", "Note: "),
    };
    tag("div", class, [tag("p", "", [label("span", "hidden", name), text(message)])].into_iter().chain(more))
}

pub fn sentence(severity: &str, message: &str) -> Html {
    block(severity, message, Vec::new())
}

/// A button for each remedy, unless there is nothing to `take` them.
pub fn remedies(diagnostic: &Diagnostic, take: Option<&Callback<Action>>) -> Html {
    let Some(take) = take.filter(|_| !diagnostic.0.remedies.is_empty()) else { return Html::default() };
    let buttons = diagnostic.0.remedies.iter().map(|remedy| {
        let action = remedy.action.clone();
        button("", &crate::text::printable(remedy.label.as_bytes()), take.reform(move |_| action.clone()))
    });
    tag("div", "actions", buttons)
}

pub fn view(diagnostic: &Diagnostic, take: Option<&Callback<Action>>) -> Html {
    block(diagnostic.severity().name(), diagnostic.message(), vec![remedies(diagnostic, take)])
}
