//! A long list that is filtered, and whose rows are places in memory.

use std::ops::Range;

use hexdrop_core::address::Addresses;
use hexdrop_core::number::count;
use yew::prelude::*;

use crate::ui::client::{use_app, use_query};
use crate::ui::state::{Action, Column, Focus, Jump, Look, TabId, View};
use crate::ui::widgets::{Field, Remark, Tone, VirtualList, use_virtual_list};
use crate::worker::protocol::{Listed, Question};

/// A question for some rows of a list.
pub trait ListQuestion: Question<Answer = Listed<Self::Row>> {
    type Row: PartialEq + 'static;

    const VIEW: View;
    const NAME: &'static str;
    /// What one of its rows is.
    const NOUN: &'static str;
    /// The column of memory that a row is shown in.
    const COLUMN: Column;

    fn with_rows(&self, rows: Range<u32>) -> Self;
    fn cells(row: &Self::Row) -> Html;
    /// The row in a sentence.
    fn describe(row: &Self::Row) -> String;
    fn place(row: &Self::Row) -> Option<Addresses>;
}

#[derive(PartialEq, Properties)]
pub struct Props<Q: ListQuestion> {
    pub tab: TabId,
    /// For no rows. There is none while the file cannot be read as it is set.
    pub question: Option<Q>,
    pub filter: AttrValue,
    pub on_filter: Callback<String>,
    /// The one that the user is on.
    pub row: Option<u32>,
    pub headings: Html,
    /// More controls for the bar.
    #[prop_or_default]
    pub children: Html,
}

#[function_component]
pub fn Places<Q>(
    Props { tab, question, filter, on_filter, row: current, headings, children }: &Props<Q>,
) -> Html
where
    Q: ListQuestion,
{
    let (app, tab, current) = (use_app(), *tab, *current);
    let counted = use_query(question.clone());
    let total = counted.last().map_or(0, |listed| listed.total);
    // A list that is new begins at its top, and one that the user comes back to where they left it.
    let lists = use_mut_ref(|| 0);
    let serial = *use_memo((question.clone(), counted.current().is_some()), |_| {
        lists.replace_with(|lists| *lists + 1)
    });
    let start = counted.current().map(|_| Jump { view: Q::VIEW, row: current.unwrap_or(0), serial });
    let list = use_virtual_list(total, start);
    let rows = use_query(question.as_ref().map(|question| question.with_rows(list.range())));
    let listed = rows.current_or_stale().cloned();
    let is_stale = listed.is_some() && !rows.last_was_for(|asked| Some(asked.with_rows(0..0)) == *question);

    let visit = {
        let listed = listed.clone().filter(|_| !is_stale);
        app.handler(move |app, index: u32| {
            let Some(row) = listed.as_ref().and_then(|listed| listed.page.row(index)) else { return };
            app.dispatch(Action::Look(tab, Look::Visit(Q::VIEW, index)));
            if let Some(range) = Q::place(row) {
                for look in
                    [Look::UseColumn(Q::COLUMN), Look::SelectExactly(range), Look::Focus(Some(Focus::Bytes))]
                {
                    app.dispatch(Action::Look(tab, look));
                }
            }
        })
    };
    let on_key = {
        let (list, visit) = (list.clone(), visit.clone());
        app.handler(move |app, event: KeyboardEvent| {
            if event.key() == "Enter" {
                visit.emit(current.unwrap_or(0));
            } else if let Some(row) = list.row_after(&event.key(), current.unwrap_or(0)).filter(|_| total > 0)
            {
                event.prevent_default();
                let row = if current.is_none() && event.key() == "ArrowDown" { 0 } else { row };
                app.dispatch(Action::Look(tab, Look::Visit(Q::VIEW, row)));
                list.reveal(row);
            }
        })
    };
    // Home and End are the field's own.
    let on_filter_key = on_key.filter_reform(|event: KeyboardEvent| {
        (!["Home", "End"].contains(&event.key().as_str())).then_some(event)
    });

    let line = |(index, row): (u32, &Q::Row)| {
        let class = classes!(
            "row",
            "place",
            (current == Some(index)).then_some("current"),
            Q::place(row).is_none().then_some("elsewhere")
        );
        html! { <div key={index} {class} onclick={visit.reform(move |_| index)}>{Q::cells(row)}</div> }
    };
    let on_row =
        listed.as_ref().filter(|_| !is_stale).zip(current).and_then(|(listed, index)| listed.page.row(index));
    html! {
        <div class={classes!("view", "listed", Q::NOUN)}>
            <div class="bar inline">
                <Field
                    class="unlabelled filter"
                    label={format!("Filter the {}s", Q::NOUN)}
                    placeholder="Filter"
                    text={filter}
                    on_input={on_filter}
                    onkeydown={move |event| _ = on_filter_key.emit(event)}
                />
                {children.clone()}
                <span class="muted small" role="status">
                    {counted.current().map(|listed| count(listed.total.into(), Q::NOUN))}
                </span>
            </div>
            if let Some(why) = rows.failure() {
                <div class="under"><Remark tone={Tone::Error} text={why} /></div>
            }
            <div class="place headings">{headings.clone()}</div>
            <VirtualList handle={list} name={Q::NAME} first={listed.as_ref().map_or(0, |listed| listed.page.first)} {is_stale} onkeydown={on_key}>
                {for listed.iter().flat_map(|listed| listed.page.numbered()).map(line)}
            </VirtualList>
            <p class="status" role="status">
                {on_row.map_or("Click a row, or use the arrows and Enter, to show its bytes.".to_owned(), Q::describe)}
            </p>
        </div>
    }
}
