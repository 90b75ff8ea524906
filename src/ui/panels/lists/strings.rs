//! The list of text strings in the image.

use std::ops::Range;
use std::rc::Rc;

use hexdrop_core::address::{AddressRange, hex_address};
use hexdrop_core::number::{grouped, hex};
use yew::prelude::*;

use super::address_list::{AddressList, ListRequest};
use crate::ui::client::{use_app, use_model};
use crate::ui::state::{Column, Tab, View, ViewChange};
use crate::ui::widgets::Select;
use crate::worker::protocol::{Choice, StringRow, StringRows};

const MIN_LENGTH_CHOICES: [usize; 4] = [4, 6, 8, 16];
/// The default minimum length. Machine code has many shorter byte sequences that only look like text.
const DEFAULT_MIN_LENGTH: usize = 6;

impl ListRequest for StringRows {
    type Row = StringRow;

    const VIEW: View = View::Strings;
    const NAME: &'static str = "Strings";
    const NOUN: &'static str = "string";
    const COLUMN: Column = Column::Text;

    fn with_rows(&self, rows: Range<u32>) -> Self {
        Self { rows, ..self.clone() }
    }

    fn cells(StringRow { range, text }: &StringRow) -> Html {
        html! {
            <>
                <span class="f-address">{hex(range.start, 8)}</span>
                <span class="length">{grouped(range.end - range.start)}</span>
                <span class="clip text">{text}</span>
            </>
        }
    }

    fn describe(StringRow { range, text }: &StringRow) -> String {
        format!("At {}: {text}", hex_address(range.start))
    }

    fn addresses(row: &StringRow) -> Option<AddressRange> {
        Some(row.range.clone())
    }
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
}

#[function_component]
pub fn StringsView(Props { tab }: &Props) -> Html {
    let (app, state, listing) = (use_app(), use_model(), &tab.view_state.strings);
    let shortest = listing.arrangement.unwrap_or(DEFAULT_MIN_LENGTH);
    let request = state.input_errors(tab).is_empty().then(|| StringRows {
        job: state.job(tab),
        filter: listing.filter.clone(),
        shortest,
        rows: 0..0,
    });
    let headings =
        html! { <><span>{"Address"}</span><span class="length">{"Length"}</span><span>{"Text"}</span></> };
    html! {
        <AddressList<StringRows>
            tab={tab.id}
            {request}
            filter={listing.filter.clone()}
            on_filter={app.change_view(tab.id, ViewChange::FilterStrings)}
            row={listing.row}
            {headings}
        >
            <Select
                class="unlabelled"
                label="Shortest string"
                value={shortest.to_string()}
                choices={MIN_LENGTH_CHOICES.map(|length| Choice::new(length.to_string(), format!("{length} or more characters"))).to_vec()}
                on_change={app.change_view(tab.id, |length: String| ViewChange::SetMinStringLength(length.parse().unwrap_or(DEFAULT_MIN_LENGTH)))}
            />
        </AddressList<StringRows>>
    }
}
