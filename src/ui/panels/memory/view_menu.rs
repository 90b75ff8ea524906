//! The menu that sets how the memory view lays out its bytes.

use std::rc::Rc;

use hexdrop_core::byte_order::ByteOrder;
use yew::prelude::*;

use crate::ui::client::{App, use_app, use_model};
use crate::ui::state::{Tab, ViewChange, WordLayout};
use crate::ui::widgets::{Popover, Select};
use crate::worker::protocol::{COLUMNS, Choice};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    pub columns: u64,
}

#[function_component]
pub fn ViewMenu(Props { tab, columns }: &Props) -> Html {
    let (app, layout, words) = (use_app(), use_model().layout(), tab.view_state.editor.words);
    let lengths: Vec<Choice> = layout
        .column_choices()
        .map(|columns| Choice::new(columns.to_string(), columns.to_string()))
        .collect();
    let on_length = |columns: String| ViewChange::ShowColumns(columns.parse().unwrap_or(COLUMNS));
    let on_size =
        move |size: String| ViewChange::ShowWords(WordLayout { size: size.parse().unwrap_or(1), ..words });
    html! {
        <Popover class="menu" label={html! { "View" }} name="View">
            <Select
                class="inline"
                label="Bytes per row"
                value={columns.to_string()}
                choices={lengths}
                on_change={app.change_view(tab.id, on_length)}
            />
            <Select
                class="inline"
                label="Words"
                value={words.size.to_string()}
                choices={[1, 2, 4].map(|size| Choice::new(size.to_string(), format!("{}-bit", 8 * size))).to_vec()}
                on_change={app.change_view(tab.id, on_size)}
            />
            {byte_order_menu(&app, tab)}
        </Popover>
    }
}

/// Renders the menu for the byte order of words, of the inspector's values, and of a number to find.
pub fn byte_order_menu(app: &App, tab: &Tab) -> Html {
    let words = tab.view_state.editor.words;
    let choices = ByteOrder::BOTH.map(|order| {
        Choice::new(
            order.abbreviation(),
            if order == ByteOrder::Little { "Little-endian" } else { "Big-endian" },
        )
    });
    let on_change = app.change_view(tab.id, move |chosen: String| {
        let order = ByteOrder::BOTH.into_iter().find(|order| order.abbreviation() == chosen);
        ViewChange::ShowWords(WordLayout { order: order.unwrap_or(words.order), ..words })
    });
    html! { <Select class="inline" label="Order" value={words.order.abbreviation()} choices={choices.to_vec()} {on_change} /> }
}
