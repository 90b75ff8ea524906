//! One row of the listing, with its diagnostics and their fixes beneath it.

use hexdrop_core::diagnostic::{Diagnostic, RemedyAction};
use yew::prelude::*;

use super::fixes::Fixes;
use crate::ui::widgets::{Button, DiagnosticMessage};
use crate::worker::protocol::{FieldKind, Repair, Row, RowPiece};

/// A line of garbage can have a diagnostic at every character.
pub const MAX_DIAGNOSTICS: usize = 4;

/// The callbacks for the buttons of a row.
#[derive(Clone, PartialEq)]
pub struct RowActions {
    pub repair: Callback<Repair>,
    pub remedy: Callback<RemedyAction>,
    pub go_to: Callback<u32>,
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub index: u32,
    pub row: Row,
    pub is_current: bool,
    pub on_select_row: Callback<u32>,
    pub on_edit: Callback<u32>,
    /// `None` if the listing is read-only.
    pub actions: Option<RowActions>,
}

pub fn field_class(field: FieldKind) -> Option<&'static str> {
    Some(match field {
        FieldKind::Start | FieldKind::Keyword => "f-start",
        FieldKind::Type => "f-type",
        FieldKind::Count => "f-count",
        FieldKind::Address => "f-address",
        FieldKind::AddressChecksum | FieldKind::Checksum => "f-checksum",
        FieldKind::Data => "f-data",
        FieldKind::Symbol | FieldKind::Text => "f-symbol",
        FieldKind::Skipped => "f-skipped",
        FieldKind::Plain | FieldKind::Record | FieldKind::Damaged => return None,
    })
}

#[function_component]
pub fn RecordRow(Props { index, row, is_current, on_select_row, on_edit, actions }: &Props) -> Html {
    let has_error = row.diagnostics.iter().any(Diagnostic::is_error);
    let index = *index;
    let onclick = on_select_row.reform(move |_| index);
    let ondblclick = on_edit.reform(move |_| index);
    html! {
        <div
            class={classes!("row", is_current.then_some("current"), has_error.then_some("bad"))}
            data-line={row.line.to_string()}
        >
            <div class="line" {onclick} {ondblclick}>
                <span class="number">{row.line}</span>
                <code>{for row.pieces.chunk_by(|piece, next| piece.field == next.field).map(field)}</code>
            </div>
            for diagnostic in row.diagnostics.iter().take(MAX_DIAGNOSTICS) {
                {explanation(row, diagnostic, actions.as_ref())}
            }
        </div>
    }
}

/// Renders the pieces of one field.
fn field(pieces: &[RowPiece]) -> Html {
    let piece = |piece: &RowPiece| match piece.is_flagged {
        true => html! { <mark>{&piece.text}</mark> },
        false => html! { {&piece.text} },
    };
    html! {
        <span class={field_class(pieces[0].field)} title={pieces[0].field.name()}>
            {for pieces.iter().map(piece)}
        </span>
    }
}

fn explanation(row: &Row, diagnostic: &Diagnostic, actions: Option<&RowActions>) -> Html {
    let earlier = row.earlier.as_ref().filter(|_| diagnostic.details.earlier.is_some());
    let go_to = |row: u32| actions.map(|actions| actions.go_to.reform(move |()| row));
    html! {
        <DiagnosticMessage
            diagnostic={diagnostic.clone()}
            on_remedy={actions.map(|actions| actions.remedy.clone())}
        >
            if let Some(earlier) = earlier {
                <div class="change">
                    <Button
                        class="link"
                        label={format!("Line {}", earlier.line)}
                        on_press={go_to(earlier.row)}
                    />
                    <code>{&earlier.text}</code>
                </div>
            }
            if let Some(actions) = actions {
                <Fixes fixes={diagnostic.details.fixes.clone()} on_repair={&actions.repair} />
            }
        </DiagnosticMessage>
    }
}
