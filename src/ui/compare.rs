//! Compares the tab in view with another, by content.

use yew::prelude::*;

use super::dom::{button, checkbox, group, label, tag, when};
use super::fold::fold;
use super::query::use_query;
use super::select::Select;
use super::state::View;
use super::window::use_window;
use super::workspace::Shared;
use super::{memory_rows, remark};
use crate::engine::protocol::{Pair, Request, Response};
use crate::number::{grouped, span};
use crate::text::printable;

#[function_component]
pub fn Compare(shared: &Shared) -> Html {
    let (app, state, tab) = (&shared.app, shared.app.state(), shared.app.tab());
    let others = || state.tabs.iter().filter(|other| other.id != tab.id);
    let other = others().find(|other| Some(other.id) == tab.compare_with).or(others().next());
    let pair =
        other.map(|other| Pair { sides: [state.work(&tab), state.work(other)], erased: tab.gaps_erased });
    let answer = use_query(app, pair.clone().map(Request::Compare));
    let verdict = if let Response::Verdict(verdict) = answer.response() { Some(verdict) } else { None };
    let window = use_window(
        verdict.map_or(0, |verdict| verdict.rows),
        tab.jump.filter(|jump| jump.view == View::Compare),
    );
    let bytes = use_query(app, pair.clone().map(|pair| Request::CompareRows(pair, window.range())));
    let current = use_state_eq(|| None);
    let (Some(other), Some(pair)) = (other, pair) else { return Html::default() };

    let (id, total) = (tab.id, verdict.map_or(0, |verdict| verdict.differences.1 as u32));
    let shown = (*current).clone().filter(|(of, _, _): &(Pair, u32, _)| *of == pair);
    let setter = current.setter();
    let go = app.on(move |app, index: u32| {
        let (setter, pair) = (setter.clone(), pair.clone());
        app.ask(Request::Difference(pair.clone(), index), move |app, response, _| {
            if let Response::Found(found) = response {
                setter.set(Some((pair, index, found.range)));
                app.update_tab(id, &|tab| tab.jump_to(View::Compare, found.row));
            }
        });
    });
    let go_to = |index: u32| go.reform(move |_| index);
    let index = shown.as_ref().map(|shown| shown.1);
    let choices = others().map(|other| (other.id.to_string(), printable(other.name.as_bytes()))).collect();
    let tools = [
        Select::new(
            "Compare with",
            &other.id.to_string(),
            choices,
            app.on_tab(id, |tab, other: &String| tab.compare_with = other.parse().ok()),
        )
        .labelled(),
        checkbox(
            "Take gaps as erased (FF)",
            tab.gaps_erased,
            app.on_tab(id, |tab, erased: &bool| tab.gaps_erased = *erased),
        ),
        button(
            "previous",
            "Previous difference",
            (total > 0).then(|| go_to((index.unwrap_or(0) + total - 1) % total)),
        ),
        button(
            "next",
            "Next difference",
            (total > 0).then(|| go_to(index.map_or(0, |index| (index + 1) % total))),
        ),
    ];
    let outcome = verdict.map_or(answer.refusal(), |verdict| {
        let doubts = verdict
            .doubts
            .iter()
            .map(|doubt| remark::sentence("error", &format!("{doubt} The comparison may be wrong.")));
        let is_equal = total == 0 && verdict.doubts.is_empty();
        group(doubts.chain([remark::sentence(if is_equal { "good" } else { "warning" }, &verdict.sentence)]))
    });
    let ranges = verdict
        .iter()
        .flat_map(|verdict| &verdict.differences.0)
        .zip(0..)
        .map(|(range, index)| button("link", &span(range), go_to(index)));
    let (first, rows) =
        if let Response::Memory(first, rows) = bytes.response() { (*first, &rows[..]) } else { (0, &[][..]) };
    let rows = (first..).zip(rows).map(|(index, row)| {
        memory_rows::view(index, row, shown.as_ref().map(|shown| &shown.2), tab.gaps_erased)
    });
    let place = shown.as_ref().map_or(String::new(), |(_, index, range)| {
        format!(
            "Difference {} of {}: {}. ",
            grouped(u64::from(*index) + 1),
            grouped(total.into()),
            span(range)
        )
    });
    let status = format!(
        "{place}Each row shows {}, then {}.",
        printable(tab.name.as_bytes()),
        printable(other.name.as_bytes())
    );
    let parts = [
        tag("div", "bar inline", tools),
        html! { <div class="under" role="status">{outcome}</div> },
        window.view("Both files' bytes", first, rows.collect(), Callback::noop()),
        html! { <p class="status" role="status">{label("span", "", &status)}</p> },
        when(total > 0, || tag("div", "under", [fold("Differing ranges", 0, tag("div", "places", ranges))])),
    ];
    tag("div", "view", parts)
}
