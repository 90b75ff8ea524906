//! Edits a line in place, and validates it after every keystroke.

use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::ui::client::{QueryState, use_query};
use crate::ui::state::LineDraft;
use crate::ui::widgets::{Button, DiagnosticMessage, Field, Message, Tone};
use crate::worker::protocol::{CheckEdit, Repair, Row, Source};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub source: Source,
    pub row: Row,
    pub draft: LineDraft,
    pub on_input: Callback<LineDraft>,
    /// Called with the edit, or with `None` if it was cancelled or changes nothing.
    pub on_done: Callback<Option<Repair>>,
}

#[function_component]
pub fn LineEditor(Props { source, row, draft, on_input, on_done }: &Props) -> Html {
    let input_ref = use_node_ref();
    let valid_prefix = row.pieces.iter().take_while(|piece| !piece.is_flagged);
    let error_offset = valid_prefix.map(|piece| piece.text.encode_utf16().count() as u32).sum();
    // A draft that has changes is only being scrolled back into view, so it must not take the focus.
    let is_new = !draft.is_changed();
    use_effect_with(input_ref.clone(), move |input_ref| {
        if let Some(input) = input_ref.cast::<HtmlInputElement>().filter(|_| is_new) {
            _ = input.focus();
            _ = input.set_selection_range(error_offset, error_offset);
        }
    });
    let text = draft.text.clone();
    let check =
        use_query(Some(CheckEdit { source: source.clone(), span: row.span.clone(), text: text.clone() }));
    let validation = match &check.state {
        QueryState::Current(rows) => validation_message(rows),
        QueryState::Pending => html! { <Message tone={Tone::Note} text="Checking…" /> },
        QueryState::Failed(reason) => html! { <Message tone={Tone::Error} text={reason} /> },
    };

    let edit = draft.is_changed().then(|| Repair::Edit(row.span.clone(), text.clone()));
    let (apply, cancel) = (on_done.reform(move |()| edit.clone()), on_done.reform(|()| None));
    let on_input = {
        let draft = draft.clone();
        on_input.reform(move |text| LineDraft { text, ..draft.clone() })
    };
    let onkeydown = {
        let (apply, cancel) = (apply.clone(), cancel.clone());
        move |event: KeyboardEvent| match event.key().as_str() {
            "Enter" => apply.emit(()),
            "Escape" => cancel.emit(()),
            _ => {}
        }
    };
    html! {
        <div class="row editing">
            <div class="line">
                <span class="number">{row.line}</span>
                <Field
                    class="unlabelled grow"
                    label={format!("Line {}", row.line)}
                    {text}
                    {input_ref}
                    {onkeydown}
                    {on_input}
                />
            </div>
            <div role="status">{validation}</div>
            <div class="actions">
                <Button class="primary" label="Apply" on_press={apply} />
                <Button label="Cancel" on_press={cancel} />
            </div>
        </div>
    }
}

fn validation_message(rows: &[Row]) -> Html {
    if let Some(diagnostic) = rows.iter().flat_map(|row| &row.diagnostics).next() {
        html! { <DiagnosticMessage diagnostic={diagnostic.clone()} /> }
    } else if rows.iter().any(|row| row.address.is_some()) {
        html! { <Message tone={Tone::Success} text="This line is valid." /> }
    } else {
        html! { <Message tone={Tone::Note} text="This line has no errors, and loads no data." /> }
    }
}
