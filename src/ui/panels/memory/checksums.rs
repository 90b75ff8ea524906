//! Checksums of the image or the selection.

use std::rc::Rc;

use yew::prelude::*;

use crate::ui::client::{Answer, use_checked_query, use_model};
use crate::ui::state::Tab;
use crate::ui::widgets::{Remark, Select, Tone};
use crate::worker::protocol::{Checksums, ChecksumsOf, Choice};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    /// Gaps are passed over at first, rather than counted as FF.
    pub is_sparse: bool,
}

#[function_component]
pub fn ChecksumTable(Props { tab, is_sparse }: &Props) -> Html {
    let state = use_model();
    let fill = use_state_eq(|| (!is_sparse).then_some(0xFF_u8));
    let extra = use_state_eq(|| None::<String>);
    let work = state.sound_work(tab).map_err(|faults| format!("Nothing is summed yet. {faults}"));
    let checksums = use_checked_query(work.map(|work| ChecksumsOf {
        work,
        range: tab.viewing.selection(),
        fill: *fill,
        extra: Option::clone(&extra),
    }));
    let values = match &checksums.answer {
        Answer::Current(checksums) => table(checksums),
        Answer::Pending => html! { <p class="muted">{"Computing…"}</p> },
        Answer::Failed(why) => html! { <Remark tone={Tone::Error} text={why} /> },
    };

    let treatments = vec![
        Choice::new("255", "Count as FF"),
        Choice::new("0", "Count as 00"),
        Choice::new("", "Are passed over"),
    ];
    let mut algorithms = vec![Choice::new("", "None")];
    algorithms.extend(state.catalog.algorithms.iter().map(|name| Choice::new(name, name)));
    let (set_fill, set_extra) = (fill.setter(), extra.setter());
    html! {
        <>
            <div class="bar inline">
                <Select
                    label="Gaps in the checksum"
                    value={fill.map(|fill| fill.to_string()).unwrap_or_default()}
                    choices={treatments}
                    on_change={move |fill: String| set_fill.set(fill.parse().ok())}
                />
                <Select
                    label="Another algorithm"
                    value={Option::clone(&extra).unwrap_or_default()}
                    choices={algorithms}
                    on_change={move |name: String| set_extra.set(Some(name).filter(|name| !name.is_empty()))}
                />
            </div>
            <div class="checksums">{values}</div>
        </>
    }
}

fn table(checksums: &Checksums) -> Html {
    html! {
        <>
            for (index, doubt) in checksums.doubts.iter().enumerate() {
                <Remark
                    key={index}
                    tone={Tone::Error}
                    text={format!("{doubt} The checksums may be wrong.")}
                />
            }
            <p role="status">{&checksums.statement}</p>
            <dl class="facts sums">
                for (index, fact) in checksums.values.iter().enumerate() {
                    <key={index}>
                        <dt>{&fact.label}</dt>
                        <dd class="mono">{&fact.value}</dd>
                    </>
                }
            </dl>
        </>
    }
}
