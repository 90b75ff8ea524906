//! One row of the listing, with its diagnostics and their fixes beneath it.

use yew::prelude::*;

use super::dom::{button, group, label, tag, text};
use super::remark;
use crate::diagnostic::{Action, Diagnostic, Fix, FixKind};
use crate::engine::protocol::{Repair, Row};
use crate::format::Field;

/// What the buttons of a row do.
pub struct RowActions {
    pub repair: Callback<Repair>,
    pub remedy: Callback<Action>,
    pub go_to: Callback<u32>,
}

pub fn class(field: Field) -> &'static str {
    match field {
        Field::Start | Field::Keyword => "f-start",
        Field::Type => "f-type",
        Field::Count => "f-count",
        Field::Address => "f-address",
        Field::AddressChecksum | Field::Checksum => "f-checksum",
        Field::Data => "f-data",
        Field::Symbol => "f-symbol",
        Field::Skipped => "f-skipped",
        Field::Plain | Field::Record | Field::Damaged => "",
    }
}

/// A row's text, coloured by field.
pub fn code(row: &Row) -> Html {
    let fields = row.parts.chunk_by(|part, next| part.0 == next.0).map(|parts| {
        let pieces = parts
            .iter()
            .map(|(_, piece, is_flagged)| if *is_flagged { label("mark", "", piece) } else { text(piece) });
        html! { <span class={class(parts[0].0)} title={parts[0].0.name()}>{group(pieces)}</span> }
    });
    tag("code", "", fields)
}

/// Before and after, with what differs marked.
fn change(fix: &Fix) -> Html {
    let [before, after] = [&fix.before, &fix.after].map(|text| text.chars().collect::<Vec<_>>());
    let start = before.iter().zip(&after).take_while(|(a, b)| a == b).count();
    let end =
        before[start..].iter().rev().zip(after[start..].iter().rev()).take_while(|(a, b)| a == b).count();
    let side = |name: &str, marked: &'static str, all: &[char]| {
        let part = |part: &[char]| part.iter().collect::<String>();
        let parts = [
            text(&part(&all[..start])),
            label(marked, "", &part(&all[start..all.len() - end])),
            text(&part(&all[all.len() - end..])),
        ];
        group([label("span", "muted", name), tag("code", "", parts)])
    };
    tag("div", "change", [side("Before", "del", &before), side("After", "ins", &after)])
}

fn offers(diagnostic: &Diagnostic, repair: &Callback<Repair>) -> Html {
    let fixes = &diagnostic.0.fixes;
    let matching = fixes.iter().filter(|fix| fix.kind != FixKind::Recompute).count();
    let caution = match (matching, fixes.first().map(|fix| fix.kind)) {
        (2.., _) => "Several changes match, so the checksum cannot tell which is right.",
        (1, Some(FixKind::Guess)) => "This may match by chance. Compare it with the original if you can.",
        _ => "",
    };
    let offer = |fix: &Fix| {
        let edit = Repair::Edit(fix.span.clone(), fix.after.clone());
        let apply = repair.reform(move |_| edit.clone());
        match fix.kind {
            FixKind::Recompute => tag(
                "div",
                "offer apart",
                [
                    button("", "Recompute checksum", apply),
                    label("span", "muted", "This accepts the data as it stands."),
                ],
            ),
            _ => tag(
                "div",
                "offer",
                [button("", "Fix", apply), label("span", "", &fix.description), change(fix)],
            ),
        }
    };
    group(
        (!caution.is_empty())
            .then(|| label("p", "muted", caution))
            .into_iter()
            .chain(fixes.iter().map(offer)),
    )
}

fn explanation(row: &Row, diagnostic: &Diagnostic, actions: Option<&RowActions>) -> Html {
    let earlier =
        row.earlier.as_ref().filter(|_| diagnostic.0.earlier.is_some()).map(|(index, line, record)| {
            let index = *index;
            let go = actions.map(|actions| actions.go_to.reform(move |_| index));
            tag("div", "change", [button("link", &format!("Line {line}"), go), label("code", "", record)])
        });
    let fixes = actions.map(|actions| offers(diagnostic, &actions.repair));
    let more = [
        earlier.unwrap_or_default(),
        fixes.unwrap_or_default(),
        remark::remedies(diagnostic, actions.map(|actions| &actions.remedy)),
    ];
    remark::block(diagnostic.severity().name(), diagnostic.message(), more.to_vec())
}

/// `point` is told of the row when it is clicked, and whether that asks to edit it.
pub fn view(
    index: u32,
    row: &Row,
    is_current: bool,
    point: &Callback<(u32, bool)>,
    actions: Option<&RowActions>,
) -> Html {
    let has_error = row.diagnostics.iter().any(Diagnostic::is_error);
    let class = classes!("row", is_current.then_some("current"), has_error.then_some("bad"));
    html! {
        <div key={index} {class} data-line={row.line.to_string()}>
            <div class="line" onclick={point.reform(move |event: MouseEvent| (index, event.detail() > 1))}>
                {label("span", "number", &row.line.to_string())}
                {code(row)}
            </div>
            {group(row.diagnostics.iter().take(4).map(|diagnostic| explanation(row, diagnostic, actions)))}
        </div>
    }
}
