//! The fields that change the bytes at the cursor: the inspector's numbers, and the entry field of a touch screen.

use std::rc::Rc;

use hexdrop_core::address::hex_address;
use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::search::go_to;
use super::status::StatusMessage;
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

/// A value that is being typed, and is written when the user presses Enter or leaves the field.
#[derive(Clone)]
struct Draft {
    value_type: ValueType,
    /// A click on another byte moves the cursor before the field is left.
    address: u64,
    text: String,
}

#[function_component]
pub fn Inspector(Props { tab, writer, inspection }: &Props) -> Html {
    let (app, id, editor) = (&writer.app, tab.id, &tab.view_state.editor);
    let order = editor.words.order;
    // Enter may arrive before the last character is rendered, so the draft is not kept as rendered state.
    let (draft, redraw) = (use_mut_ref(|| None::<Draft>), use_force_update());
    let shown = inspection.current_or_stale().filter(|_| editor.cursor.is_some());
    let bytes = shown.map_or(&[][..], |shown| &shown.bytes);
    let write_draft = {
        let (draft, redraw, writer) = (draft.clone(), redraw.clone(), writer.clone());
        Callback::from(move |()| {
            let Some(Draft { value_type, address, text }) = draft.take() else { return };
            match value_type.encode(&text, order) {
                Ok(bytes) => writer.apply_stroke(&EditInput::Value { address, bytes }),
                Err(problem) => {
                    writer.on_hint.emit(StatusMessage::Warning(format!("Nothing was written. {problem}")))
                }
            }
            redraw.force_update();
        })
    };
    let field = |value_type: ValueType| {
        let typed = draft.borrow().clone().filter(|draft| draft.value_type == value_type);
        let note = match typed.as_ref().map(|draft| value_type.encode(&draft.text, order)) {
            Some(Ok(_)) => FieldNote::Meaning("Press Enter to write it".to_owned()),
            Some(Err(problem)) => FieldNote::Problem(problem),
            None => value_type.other_forms(bytes, order).map_or(FieldNote::None, FieldNote::Meaning),
        };
        let old = value_type.decode(bytes, order);
        let text = typed.map(|draft| draft.text).or(old.clone());
        let on_input = {
            let (draft, redraw) = (draft.clone(), redraw.clone());
            let address = editor.selection().map(|selection| selection.start);
            move |text: String| {
                let address = address.filter(|_| Some(&text) != old.as_ref());
                draft.replace(address.map(|address| Draft { value_type, address, text }));
                redraw.force_update();
            }
        };
        let on_leave = write_draft.clone();
        let (draft, redraw, write_draft) = (draft.clone(), redraw.clone(), write_draft.clone());
        let onkeydown = move |event: KeyboardEvent| {
            let Some(typed) = draft.borrow().clone() else { return };
            match event.key().as_str() {
                "Enter" if value_type.encode(&typed.text, order).is_ok() => write_draft.emit(()),
                // Ctrl+S would download the file without the value, so it writes the value instead.
                "s" if event.ctrl_key() || event.meta_key() => {
                    event.prevent_default();
                    event.stop_propagation();
                    write_draft.emit(());
                }
                "Escape" => {
                    draft.take();
                    redraw.force_update();
                }
                _ => {}
            }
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
