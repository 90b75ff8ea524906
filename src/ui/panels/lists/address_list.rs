//! A long list with a filter, whose rows refer to addresses in memory.

use std::ops::Range;

use hexdrop_core::address::AddressRange;
use hexdrop_core::number::count;
use yew::prelude::*;

use crate::ui::client::{use_app, use_query};
use crate::ui::state::{Action, Column, Focus, RowJump, TabId, View, ViewChange};
use crate::ui::widgets::{Field, Message, Tone, VirtualList, use_virtual_list};
use crate::worker::protocol::{FilteredPage, Request};

/// A request for a range of rows of a list.
pub trait ListRequest: Request<Response = FilteredPage<Self::Row>> {
    type Row: PartialEq + 'static;

    const VIEW: View;
    const NAME: &'static str;
    /// The singular noun for a row, such as "symbol".
    const NOUN: &'static str;
    /// The column of the memory view (hex or text) in which a row's bytes are selected.
    const COLUMN: Column;

    fn with_rows(&self, rows: Range<u32>) -> Self;
    fn cells(row: &Self::Row) -> Html;
    /// Describes the row in one sentence.
    fn describe(row: &Self::Row) -> String;
    fn addresses(row: &Self::Row) -> Option<AddressRange>;
}

#[derive(PartialEq, Properties)]
pub struct Props<Q: ListRequest> {
    pub tab: TabId,
    /// The request with an empty range of rows. `None` while an input option is invalid.
    pub request: Option<Q>,
    pub filter: AttrValue,
    pub on_filter: Callback<String>,
    /// The index of the current row.
    pub row: Option<u32>,
    pub headings: Html,
    /// Additional controls for the toolbar.
    #[prop_or_default]
    pub children: Html,
}

#[function_component]
pub fn AddressList<Q>(
    Props { tab, request, filter, on_filter, row: current, headings, children }: &Props<Q>,
) -> Html
where
    Q: ListRequest,
{
    let (app, tab, current) = (use_app(), *tab, *current);
    let count_query = use_query(request.clone());
    let total = count_query.last().map_or(0, |listed| listed.total);
    // A new list starts at the top. A list that the user returns to starts at its current row.
    let generation = use_mut_ref(|| 0);
    let serial = *use_memo((request.clone(), count_query.current().is_some()), |_| {
        generation.replace_with(|generation| *generation + 1)
    });
    let start = count_query.current().map(|_| RowJump { view: Q::VIEW, row: current.unwrap_or(0), serial });
    let list = use_virtual_list(total, start);
    let rows = use_query(request.as_ref().map(|request| request.with_rows(list.range())));
    let listed = rows.current_or_stale().cloned();
    let is_stale = listed.is_some() && !rows.last_was_for(|sent| Some(sent.with_rows(0..0)) == *request);

    let visit = {
        let listed = listed.clone().filter(|_| !is_stale);
        app.handler(move |app, index: u32| {
            let Some(row) = listed.as_ref().and_then(|listed| listed.page.row(index)) else { return };
            app.dispatch(Action::ChangeView(tab, ViewChange::SelectListRow(Q::VIEW, index)));
            if let Some(range) = Q::addresses(row) {
                for look in [
                    ViewChange::UseColumn(Q::COLUMN),
                    ViewChange::SelectExactly(range),
                    ViewChange::Focus(Some(Focus::Bytes)),
                ] {
                    app.dispatch(Action::ChangeView(tab, look));
                }
            }
        })
    };
    let on_key = {
        let (list, visit) = (list.clone(), visit.clone());
        app.handler(move |app, event: KeyboardEvent| {
            if event.key() == "Enter" {
                visit.emit(current.unwrap_or(0));
            } else if let Some(row) =
                list.row_for_key(&event.key(), current.unwrap_or(0)).filter(|_| total > 0)
            {
                event.prevent_default();
                let row = if current.is_none() && event.key() == "ArrowDown" { 0 } else { row };
                app.dispatch(Action::ChangeView(tab, ViewChange::SelectListRow(Q::VIEW, row)));
                list.reveal(row);
            }
        })
    };
    // Home and End move the caret in the filter field, so they are not passed to the list.
    let on_filter_key = on_key.filter_reform(|event: KeyboardEvent| {
        (!["Home", "End"].contains(&event.key().as_str())).then_some(event)
    });

    let line = |(index, row): (u32, &Q::Row)| {
        let class = classes!(
            "row",
            "place",
            (current == Some(index)).then_some("current"),
            Q::addresses(row).is_none().then_some("elsewhere")
        );
        html! { <div key={index} {class} onclick={visit.reform(move |_| index)}>{Q::cells(row)}</div> }
    };
    let current_row =
        listed.as_ref().filter(|_| !is_stale).zip(current).and_then(|(listed, index)| listed.page.row(index));
    html! {
        <>
            <div class="tools">
                <span class="muted" role="status">
                    {count_query.current().map(|listed| count(listed.total.into(), Q::NOUN))}
                </span>
                <Field
                    class="unlabelled filter"
                    label={format!("Filter the {}s", Q::NOUN)}
                    placeholder="Filter"
                    text={filter}
                    on_input={on_filter}
                    onkeydown={move |event| _ = on_filter_key.emit(event)}
                />
                {children.clone()}
                </div>
        <div class={classes!("view", "listed", Q::NOUN)}>
            if let Some(reason) = rows.failure() {
                <div class="under"><Message tone={Tone::Error} text={reason} /></div>
            }
            <div class="place headings">{headings.clone()}</div>
            <VirtualList handle={list} name={Q::NAME} first={listed.as_ref().map_or(0, |listed| listed.page.first)} {is_stale} onkeydown={on_key}>
                {for listed.iter().flat_map(|listed| listed.page.numbered()).map(line)}
            </VirtualList>
            <p class="status" role="status">
                {current_row.map_or("Click a row, or use the arrows and Enter, to show its bytes.".to_owned(), Q::describe)}
            </p>
        </div>
        </>
    }
}
