//! Edits a line in place, and checks it at every key.

use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::ui::client::{Answer, use_query};
use crate::ui::state::Draft;
use crate::ui::widgets::{Button, DiagnosticRemark, Field, Remark, Tone};
use crate::worker::protocol::{CheckEdit, Repair, Row, Source};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub source: Source,
    pub row: Row,
    pub draft: Draft,
    pub on_input: Callback<Draft>,
    /// Given the edit, unless it was given up or changes nothing.
    pub on_done: Callback<Option<Repair>>,
}

#[function_component]
pub fn LineEditor(Props { source, row, draft, on_input, on_done }: &Props) -> Html {
    let input_ref = use_node_ref();
    let sound = row.pieces.iter().take_while(|piece| !piece.is_flagged);
    let fault = sound.map(|piece| piece.text.encode_utf16().count() as u32).sum();
    // With changes in it, it is only being scrolled back into view.
    let is_new = !draft.is_changed();
    use_effect_with(input_ref.clone(), move |input_ref| {
        if let Some(input) = input_ref.cast::<HtmlInputElement>().filter(|_| is_new) {
            _ = input.focus();
            _ = input.set_selection_range(fault, fault);
        }
    });
    let text = draft.text.clone();
    let check =
        use_query(Some(CheckEdit { source: source.clone(), span: row.span.clone(), text: text.clone() }));
    let verdict = match &check.answer {
        Answer::Current(rows) => verdict(rows),
        Answer::Pending => html! { <Remark tone={Tone::Note} text="Checking…" /> },
        Answer::Failed(why) => html! { <Remark tone={Tone::Error} text={why} /> },
    };

    let edit = draft.is_changed().then(|| Repair::Edit(row.span.clone(), text.clone()));
    let (apply, cancel) = (on_done.reform(move |()| edit.clone()), on_done.reform(|()| None));
    let on_input = {
        let draft = draft.clone();
        on_input.reform(move |text| Draft { text, ..draft.clone() })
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
            <div role="status">{verdict}</div>
            <div class="actions">
                <Button class="primary" label="Apply" on_press={apply} />
                <Button label="Cancel" on_press={cancel} />
            </div>
        </div>
    }
}

fn verdict(rows: &[Row]) -> Html {
    if let Some(diagnostic) = rows.iter().flat_map(|row| &row.diagnostics).next() {
        html! { <DiagnosticRemark diagnostic={diagnostic.clone()} /> }
    } else if rows.iter().any(|row| row.address.is_some()) {
        html! { <Remark tone={Tone::Good} text="This line checks." /> }
    } else {
        html! { <Remark tone={Tone::Note} text="This line has no errors, and loads no data." /> }
    }
}
