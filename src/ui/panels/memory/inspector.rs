//! The fields that change the bytes at the cursor: the inspector's numbers, and the entry field of a touch screen.

use std::rc::Rc;

use hexdrop_core::address::hex_address;
use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::search::go_to;
use super::typing::ByteWriter;
use super::view_menu::byte_order_menu;
use crate::ui::client::Query;
use crate::ui::state::{Column, EditInput, Tab, ValueType};
use crate::ui::widgets::{Button, Field, FieldNote};
use crate::worker::protocol::{Inspect, SeekTarget};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    pub writer: ByteWriter,
    pub inspection: Query<Inspect>,
}

/// A value that is being typed, and has not been written yet.
#[derive(Clone, PartialEq)]
struct Draft {
    value_type: ValueType,
    text: String,
}

#[function_component]
pub fn Inspector(Props { tab, writer, inspection }: &Props) -> Html {
    let (app, id, editor) = (&writer.app, tab.id, &tab.view_state.editor);
    let (order, draft) = (editor.words.order, use_state_eq(|| None::<Draft>));
    let shown = inspection.current_or_stale().filter(|_| editor.cursor.is_some());
    let bytes = shown.map_or(&[][..], |shown| &shown.bytes);
    let field = |value_type: ValueType| {
        let typed = draft.as_ref().filter(|draft| draft.value_type == value_type);
        let note = match typed.map(|draft| value_type.encode(&draft.text, order)) {
            Some(Ok(_)) => FieldNote::Meaning("Press Enter to write it".to_owned()),
            Some(Err(problem)) => FieldNote::Problem(problem),
            None => value_type.other_forms(bytes, order).map_or(FieldNote::None, FieldNote::Meaning),
        };
        let text = typed.map(|draft| draft.text.clone()).or_else(|| value_type.decode(bytes, order));
        let (set_draft, writer) = (draft.setter(), writer.clone());
        let on_input = {
            let set_draft = set_draft.clone();
            move |text| set_draft.set(Some(Draft { value_type, text }))
        };
        let on_leave = {
            let set_draft = set_draft.clone();
            move |()| set_draft.set(None)
        };
        let old = value_type.decode(bytes, order);
        let onkeydown = move |event: KeyboardEvent| {
            // The key may arrive before the last character is rendered, so the text comes from the element.
            let text = event.target_unchecked_into::<HtmlInputElement>().value();
            match (event.key().as_str(), value_type.encode(&text, order)) {
                ("Enter", Ok(_)) if Some(&text) == old.as_ref() => {}
                ("Enter", Ok(bytes)) => writer.apply_stroke(&EditInput::Value(bytes)),
                ("Escape", _) => {}
                _ => return,
            }
            set_draft.set(None);
        };
        html! {
            <Field
                class="inline"
                label={value_type.label()}
                text={text.unwrap_or_default()}
                {note} {on_input} {on_leave} {onkeydown}
            />
        }
    };
    html! {
        <div class="inspector" role="group" aria-label="Values at the cursor">
            {byte_order_menu(app, tab)}
            {for ValueType::ALL.into_iter().map(field)}
            if let Some(pointer) = shown.and_then(|shown| shown.pointer.as_ref()) {
                <p class="pointer">
                    <span class="muted">{"Points to"}</span>
                    <Button
                        class="link mono clip"
                        label={pointer.symbol.clone().unwrap_or(hex_address(pointer.target))}
                        tooltip="Go there"
                        on_press={let target = pointer.target; inspection.current().map(|_| app.task(move |app, ()| go_to(app, id, SeekTarget::Data(target))))}
                    />
                </p>
            }
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub struct TouchEntryProps {
    pub writer: ByteWriter,
    pub column: Column,
}

/// A field for new bytes. A touch screen shows its keyboard only for a text field, so the grid cannot be typed in.
#[function_component]
pub fn TouchEntry(TouchEntryProps { writer, column }: &TouchEntryProps) -> Html {
    let (text, input_ref) = (use_state_eq(String::new), use_node_ref());
    let onsubmit = {
        let (writer, text, input_ref) = (writer.clone(), text.clone(), input_ref.clone());
        move |event: SubmitEvent| {
            event.prevent_default();
            let typed = input_ref.cast::<HtmlInputElement>().map(|input| input.value()).unwrap_or_default();
            if !typed.is_empty() && writer.write(&EditInput::Paste(typed)) {
                text.set(String::new());
            }
        }
    };
    html! {
        <form class="touch-entry" {onsubmit}>
            <Field
                class="unlabelled grow"
                label="New bytes"
                placeholder={if *column == Column::Hex { "New bytes, like DE AD" } else { "New text" }}
                text={String::clone(&text)}
                on_input={move |typed| text.set(typed)}
                {input_ref}
            />
            <button type="submit">{"Write"}</button>
        </form>
    }
}
