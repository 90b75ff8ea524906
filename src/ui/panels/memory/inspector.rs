//! The inspector: the layout settings of the grid, and the bytes at the cursor decoded as numbers.

use std::rc::Rc;

use hexdrop_core::address::hex_address;
use hexdrop_core::byte_order::ByteOrder;
use yew::prelude::*;

use super::search::go_to;
use crate::ui::client::{Query, use_app};
use crate::ui::state::{Tab, ViewChange, WordLayout, values};
use crate::ui::widgets::{Button, Select};
use crate::worker::protocol::{COLUMNS, Choice, Inspect, Pointer, SeekTarget};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    pub columns: u64,
    pub inspection: Query<Inspect>,
}

#[function_component]
pub fn Inspector(Props { tab, columns, inspection }: &Props) -> Html {
    let (app, id, editor) = (use_app(), tab.id, &tab.view_state.editor);
    let words = editor.words;
    let shown = inspection.current_or_stale().filter(|_| editor.cursor.is_some());
    let pointer = shown.and_then(|shown| shown.pointer.as_ref());
    let follow =
        |&Pointer { target, .. }: &Pointer| app.task(move |app, ()| go_to(app, id, SeekTarget::Data(target)));

    let orders = ByteOrder::BOTH.map(|order| {
        Choice::new(order.abbreviation(), if order == ByteOrder::Little { "Little" } else { "Big" })
    });
    let on_order = app.change_view(id, move |chosen: String| {
        let order = ByteOrder::BOTH.into_iter().find(|order| order.abbreviation() == chosen);
        ViewChange::ShowWords(WordLayout { order: order.unwrap_or(words.order), ..words })
    });
    html! {
        <div class="inspector" role="group" aria-label="Inspector" tabindex="0">
            <div class="arrangement">
                <Select
                    class="row-length"
                    label="Per row"
                    value={columns.to_string()}
                    choices={["16", "32"].map(|columns| Choice::new(columns, columns)).to_vec()}
                    on_change={app.change_view(id, |columns: String| ViewChange::ShowColumns(columns.parse().unwrap_or(COLUMNS)))}
                />
                <Select
                    label="Words"
                    value={words.size.to_string()}
                    choices={[1, 2, 4].map(|size| Choice::new(size.to_string(), format!("{}-bit", 8 * size))).to_vec()}
                    on_change={app.change_view(id, move |size: String| ViewChange::ShowWords(WordLayout { size: size.parse().unwrap_or(1), ..words }))}
                />
                <Select label="Endian" value={words.order.abbreviation()} choices={orders.to_vec()} on_change={on_order} />
            </div>
            <dl class={classes!("values", (shown.is_some() && inspection.is_pending()).then_some("stale"))}>
                for value in values(shown.map_or(&[], |shown| &shown.bytes), words.order) {
                    <div key={value.label}>
                        <dt>{value.label}</dt>
                        <dd>{value.text}</dd>
                    </div>
                }
                <div class="pointer">
                    <dt>{"Points to"}</dt>
                    <dd>
                        if let Some(pointer) = pointer {
                            <span class="clip" title={pointer.symbol.clone()}>
                                {pointer.symbol.clone().unwrap_or(hex_address(pointer.target))}
                            </span>
                            <Button label="Go there" on_press={inspection.current().map(|_| follow(pointer))} />
                        } else {
                            {"–"}
                        }
                    </dd>
                </div>
            </dl>
        </div>
    }
}
