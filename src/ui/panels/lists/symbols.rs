//! The list of all symbols in the image.

use std::ops::Range;
use std::rc::Rc;

use hexdrop_core::address::AddressRange;
use hexdrop_core::number::{count, grouped, hex};
use yew::prelude::*;

use super::address_list::{AddressList, ListRequest};
use crate::ui::client::{use_app, use_model};
use crate::ui::state::{Column, Tab, View, ViewChange};
use crate::ui::widgets::dom::aria;
use crate::worker::protocol::{SymbolOrder, SymbolRow, SymbolRows};

impl ListRequest for SymbolRows {
    type Row = SymbolRow;

    const VIEW: View = View::Symbols;
    const NAME: &'static str = "Symbols";
    const NOUN: &'static str = "symbol";
    const COLUMN: Column = Column::Hex;

    fn with_rows(&self, rows: Range<u32>) -> Self {
        Self { rows, ..self.clone() }
    }

    fn cells(SymbolRow { name, value, size, section, .. }: &SymbolRow) -> Html {
        html! {
            <>
                <span class="f-address">{hex(value.get(), 8)}</span>
                <span class="length">{(*size > 0).then(|| grouped(*size))}</span>
                <span class="section clip">{section}</span>
                <span class="clip" title={name.clone()}>{name}</span>
            </>
        }
    }

    fn describe(SymbolRow { name, value, size, range, .. }: &SymbolRow) -> String {
        let size = if *size > 0 { format!(", {}", count(*size, "byte")) } else { String::new() };
        let no_data_note = if range.is_some() { "" } else { " The file has no data there." };
        format!("{name} is {value}{size}.{no_data_note}")
    }

    fn addresses(row: &SymbolRow) -> Option<AddressRange> {
        row.range.clone()
    }
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
}

#[function_component]
pub fn SymbolsView(Props { tab }: &Props) -> Html {
    let (app, state, listing) = (use_app(), use_model(), &tab.view_state.symbols);
    let request = state.input_errors(tab).is_empty().then(|| SymbolRows {
        job: state.job(tab),
        filter: listing.filter.clone(),
        order: listing.arrangement,
        rows: 0..0,
    });
    let sort_button = |title: &'static str, order: SymbolOrder| {
        html! {
            <button
                type="button"
                class={classes!("sorter", (order == SymbolOrder::Size).then_some("length"))}
                aria-label={format!("Sort by {}", title.to_lowercase())}
                aria-pressed={aria(order == listing.arrangement)}
                onclick={app.change_view(tab.id, move |_| ViewChange::OrderSymbols(order))}
            >
                {title}
            </button>
        }
    };
    let headings = html! {
        <>
            {sort_button("Address", SymbolOrder::Address)}
            {sort_button("Size", SymbolOrder::Size)}
            <span class="section">{"Section"}</span>
            {sort_button("Name", SymbolOrder::Name)}
        </>
    };
    html! {
        <AddressList<SymbolRows>
            tab={tab.id}
            {request}
            filter={listing.filter.clone()}
            on_filter={app.change_view(tab.id, ViewChange::FilterSymbols)}
            row={listing.row}
            {headings}
        />
    }
}
