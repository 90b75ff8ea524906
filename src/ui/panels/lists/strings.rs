//! The runs of text in the image.

use std::ops::Range;
use std::rc::Rc;

use hexdrop_core::address::{Addresses, hex_address};
use hexdrop_core::number::{grouped, hex};
use yew::prelude::*;

use super::places::{ListQuestion, Places};
use crate::ui::client::{use_app, use_model};
use crate::ui::state::{Column, Look, Tab, View};
use crate::ui::widgets::Select;
use crate::worker::protocol::{Choice, StringRow, StringRows};

const LENGTHS: [usize; 4] = [4, 6, 8, 16];
/// Code is full of shorter runs that only look like text.
const USUAL_LENGTH: usize = 6;

impl ListQuestion for StringRows {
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

    fn place(row: &StringRow) -> Option<Addresses> {
        Some(row.range.clone())
    }
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
}

#[function_component]
pub fn StringsView(Props { tab }: &Props) -> Html {
    let (app, state, listing) = (use_app(), use_model(), &tab.viewing.strings);
    let shortest = listing.arrangement.unwrap_or(USUAL_LENGTH);
    let question = state.input_faults(tab).is_empty().then(|| StringRows {
        work: state.work(tab),
        filter: listing.filter.clone(),
        shortest,
        rows: 0..0,
    });
    let headings =
        html! { <><span>{"Address"}</span><span class="length">{"Length"}</span><span>{"Text"}</span></> };
    html! {
        <Places<StringRows>
            tab={tab.id}
            {question}
            filter={listing.filter.clone()}
            on_filter={app.look(tab.id, Look::FilterStrings)}
            row={listing.row}
            {headings}
        >
            <Select
                class="unlabelled"
                label="Shortest string"
                value={shortest.to_string()}
                choices={LENGTHS.map(|length| Choice::new(length.to_string(), format!("{length} or more characters"))).to_vec()}
                on_change={app.look(tab.id, |length: String| Look::ShortestString(length.parse().unwrap_or(USUAL_LENGTH)))}
            />
        </Places<StringRows>>
    }
}
