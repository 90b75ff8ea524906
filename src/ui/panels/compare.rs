//! Compares the tab in view with another, by content.

use std::rc::Rc;

use hexdrop_core::address::{Addresses, span_text};
use hexdrop_core::number::grouped;
use yew::prelude::*;

use super::map::{Lanes, Map};
use super::memory::{BytesRow, addresses_in_view};
use crate::ui::client::{Answer, App, use_app, use_checked_query, use_model, use_query};
use crate::ui::state::{Action, Edit, FieldId, Look, Tab, TabId, View};
use crate::ui::widgets::{
    Button, Checkbox, Field, Fold, Remark, Select, Tone, VirtualList, use_virtual_list,
};
use crate::worker::protocol::{
    Choice, Compare, ComparedRowOf, ComparedRows, FindDifference, LineUp, Pair, Verdict,
};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
}

#[function_component]
pub fn CompareView(Props { tab }: &Props) -> Html {
    let (app, state) = (use_app(), use_model());
    let others = || state.tabs.iter().filter(|other| other.id != tab.id);
    let chosen = others().find(|other| Some(other.id) == tab.viewing.compare_with);
    let Some(other) = chosen.or(others().next()) else { return Html::default() };
    let choices: Vec<Choice> =
        others().map(|other| Choice::new(other.id.0.to_string(), &other.label)).collect();
    let on_choose = app.look(tab.id, |id: String| Look::CompareWith(TabId(id.parse().unwrap_or_default())));
    html! {
        <Comparison {tab} {other}>
            <Select label="Compare with" value={other.id.0.to_string()} {choices} on_change={on_choose} />
            <Checkbox
                label="Take gaps as erased"
                is_checked={tab.viewing.gaps_erased}
                on_change={app.look(tab.id, Look::TakeGapsAsErased)}
            />
            if tab.viewing.gaps_erased {
                <Field
                    label="Erased is"
                    kind="filler"
                    placeholder="FF, or like FF 3F"
                    text={tab.viewing.erased.clone()}
                    on_input={app.look(tab.id, Look::TypeErased)}
                />
            }
        </Comparison>
    }
}

/// The difference that the user has gone to.
#[derive(Clone, PartialEq)]
struct Visited {
    pair: Pair,
    index: u32,
    range: Addresses,
}

impl Visited {
    fn describe(&self, total: u32) -> String {
        let (number, total) = (grouped(u64::from(self.index) + 1), grouped(total.into()));
        format!("Difference {number} of {total}: {}.", span_text(&self.range))
    }
}

#[derive(PartialEq, Properties)]
struct ComparisonProps {
    tab: Rc<Tab>,
    other: Rc<Tab>,
    /// The controls that choose what is compared.
    children: Html,
}

#[function_component]
fn Comparison(ComparisonProps { tab, other, children }: &ComparisonProps) -> Html {
    let (app, state) = (use_app(), use_model());
    let pattern = tab.viewing.erased_pattern().map_err(|why| format!("“Erased is” is not valid. {why}"));
    let erased = pattern.clone().unwrap_or_default();
    let pair = Pair { sides: [state.work(tab), state.work(other)], erased: erased.clone() };
    let others_work = state.sound_work(other).map_err(|faults| format!("{}: {faults}", other.label));
    let checked = state
        .sound_work(tab)
        .and(others_work)
        .and(pattern)
        .map_err(|faults| format!("Nothing is compared yet. {faults}"));
    let is_sound = checked.is_ok();

    let verdict = use_checked_query(checked.map(|_| Compare(pair.clone())));
    let list = use_virtual_list(verdict.last().map_or(0, |verdict| verdict.rows), tab.jump_in(View::Compare));
    let rows = use_query(is_sound.then(|| ComparedRows { pair: pair.clone(), rows: list.range() }));
    let visited = use_state_eq(|| None::<Visited>);

    let page = rows.current_or_stale().filter(|_| verdict.failure().is_none());
    let is_stale = page.is_some() && !rows.last_was_for(|asked| asked.pair == pair);
    let shown = visited.as_ref().filter(|visited| visited.pair == pair);
    let in_view = use_state_eq(|| None);
    let tell_view = {
        let (list, page, in_view) = (list.clone(), page.cloned(), in_view.setter());
        Callback::from(move |()| in_view.set(page.as_ref().and_then(|page| addresses_in_view(&list, page))))
    };
    use_effect({
        let tell_view = tell_view.clone();
        move || tell_view.emit(())
    });
    let on_go = {
        let (id, pair) = (tab.id, pair.clone());
        app.task(move |app, address| show(app, id, ComparedRowOf { pair: pair.clone(), address }))
    };
    let go = {
        let (id, visited) = (tab.id, visited.setter());
        app.task(move |app, index| {
            visit(app, id, FindDifference { pair: pair.clone(), index }, visited.clone())
        })
    };
    let go_to = |index: u32| go.reform(move |()| index);
    let differences =
        verdict.current().map(|verdict| &verdict.differences).filter(|differences| differences.total > 0);
    let total = differences.map(|differences| differences.total as u32);
    let previous = total.map(|total| (shown.map_or(0, |shown| shown.index) + total - 1) % total);
    let next = total.map(|total| shown.map_or(0, |shown| (shown.index + 1) % total));

    let outcome = match &verdict.answer {
        Answer::Current(verdict) => html! { <VerdictRemarks tab={tab.id} {verdict} /> },
        Answer::Pending => html! { <Remark tone={Tone::Note} text="Comparing…" /> },
        Answer::Failed(why) => html! { <Remark tone={Tone::Error} text={why} /> },
    };
    html! {
        <div class="view comparison" tabindex="-1">
            <div class="bar inline">
                {children.clone()}
                <Button class="previous" label="Previous difference" on_press={previous.map(go_to)} />
                <Button class="next" label="Next difference" on_press={next.map(go_to)} />
            </div>
            <div class="under verdicts" role="status">{outcome}</div>
            <div class="row memory columns">
                <span>{"Address"}</span>
                <span class="bytes" title={tab.label.clone()}>{&tab.label}</span>
                <span class="bytes" title={other.label.clone()}>{&other.label}</span>
            </div>
            <VirtualList
                handle={list}
                name="Both files' bytes"
                first={page.map_or(0, |page| page.first)}
                {is_stale}
                on_scroll={tell_view}
            >
                for (index, row) in page.iter().flat_map(|page| page.numbered()) {
                    <BytesRow
                        key={index}
                        row={row.clone()}
                        selection={shown.map(|shown| shown.range.clone())}
                        erased={erased.clone()}
                    />
                }
            </VirtualList>
            <p class="status" role="status">
                if let Some((shown, total)) = shown.zip(total) {
                    {shown.describe(total)}
                } else if total.is_some() {
                    {"N and P go from one difference to the next."}
                }
            </p>
            if let Some(differences) = differences {
                <div class="under">
                    <Fold title="Differing ranges">
                        <div class="places">
                            for (index, range) in (0..).zip(&differences.first) {
                                <Button
                                    key={index}
                                    class="link"
                                    label={span_text(range)}
                                    on_press={go_to(index)}
                                />
                            }
                            if differences.rest() > 0 {
                                <span class="muted">
                                    {format!("and {} more", grouped(differences.rest()))}
                                </span>
                            }
                        </div>
                    </Fold>
                </div>
            }
            if let Some(mapped) = verdict.current_or_stale() {
                <Map
                    clusters={mapped.map.clone()}
                    lanes={Lanes::Differences(tab.label.clone())}
                    in_view={Option::clone(&in_view)}
                    is_stale={verdict.is_pending()}
                    {on_go}
                />
            }
        </div>
    }
}

async fn show(app: App, tab: TabId, question: ComparedRowOf) {
    if let Some(row) = app.ask(question).await {
        app.dispatch(Action::Look(tab, Look::JumpTo(View::Compare, row)));
    }
}

async fn visit(app: App, tab: TabId, question: FindDifference, visited: UseStateSetter<Option<Visited>>) {
    if let Some(found) = app.ask(question.clone()).await {
        visited.set(Some(Visited { pair: question.pair, index: question.index, range: found.range }));
        app.dispatch(Action::Look(tab, Look::JumpTo(View::Compare, found.row)));
    }
}

#[derive(PartialEq, Properties)]
struct VerdictProps {
    tab: TabId,
    verdict: Rc<Verdict>,
}

#[function_component]
fn VerdictRemarks(VerdictProps { tab, verdict }: &VerdictProps) -> Html {
    let is_equal = verdict.differences.total == 0 && verdict.doubts.is_empty();
    html! {
        <>
            for (index, doubt) in verdict.doubts.iter().enumerate() {
                <Remark
                    key={index}
                    tone={Tone::Error}
                    text={format!("{doubt} The comparison may be wrong.")}
                />
            }
            <Remark tone={if is_equal { Tone::Good } else { Tone::Warning }} text={verdict.sentence.clone()}>
                if let Some(line_up) = &verdict.line_up {
                    <LineUpOffer tab={*tab} line_up={line_up.clone()} />
                }
            </Remark>
        </>
    }
}

#[derive(PartialEq, Properties)]
struct LineUpProps {
    tab: TabId,
    line_up: LineUp,
}

#[function_component]
fn LineUpOffer(LineUpProps { tab, line_up }: &LineUpProps) -> Html {
    let (app, state) = (use_app(), use_model());
    let Some(raw) = state.tab_of(line_up.file) else { return Html::default() };
    let place = line_up.address.to_string();
    let text = format!("This loads {} at {place}, and takes gaps as erased.", raw.label);
    let (tab, raw, load) = (*tab, raw.id, Edit::Choose(FieldId::Input(line_up.option.clone()), place));
    let on_press = app.handler(move |app, ()| {
        app.dispatch(Action::Edit(raw, load.clone()));
        // The comparison goes on in the tab that was changed, where the address shows and Undo reaches it.
        if raw != tab {
            app.dispatch(Action::Show(raw));
            app.dispatch(Action::Look(raw, Look::At(View::Compare)));
            app.dispatch(Action::Look(raw, Look::CompareWith(tab)));
        }
        // A chip that is read back has FF wherever its file had nothing.
        app.dispatch(Action::Look(raw, Look::TakeGapsAsErased(true)));
    });
    html! {
        <div class="actions">
            <Button label="Line them up" {on_press} is_one_off=true />
            <span>{text}</span>
        </div>
    }
}
