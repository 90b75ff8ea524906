//! Problems of a whole file: general diagnostics, repairs of all records, and "export anyway".

use std::rc::Rc;

use hexdrop_core::address::inclusive_range_text;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::FixKind;
use hexdrop_core::number::{count, grouped};
use yew::prelude::*;

use crate::ui::client::{App, Query, outgoing, use_app, use_model};
use crate::ui::state::{Action, Edit, FieldId, Tab, TabId};
use crate::ui::widgets::{Button, Collapsible, DiagnosticMessage, Message, Tone};
use crate::worker::protocol::{
    DamageOption, DamagedRange, Repair, Source, Summary, SummaryOf, WriteProblems, WriteRepaired, WrittenFile,
};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    pub summary: Query<SummaryOf>,
}

/// The diagnostics that do not refer to a line.
#[function_component]
pub fn GeneralProblems(Props { tab, summary }: &Props) -> Html {
    let (app, is_readonly) = (use_app(), use_model().config.is_readonly);
    let on_remedy = (!is_readonly).then(|| app.edit(tab.id, Edit::for_input));
    let general = summary.current_or_stale().into_iter().flat_map(|summary| &summary.general);
    let shown =
        general.filter(|diagnostic| diagnostic.is_error() || diagnostic.is(Code::BootCheck) || !is_readonly);
    html! {
        for (index, diagnostic) in shown.enumerate() {
            <DiagnosticMessage
                key={index}
                diagnostic={diagnostic.clone()}
                on_remedy={on_remedy.clone()}
                is_stale={summary.is_pending()}
            />
        }
    }
}

#[function_component]
pub fn Repairs(Props { tab, summary: query }: &Props) -> Html {
    let (app, id, catalog) = (use_app(), tab.id, use_model().catalog.clone());
    let Some((summary, source)) = query.current_or_stale().zip(tab.source()) else { return Html::default() };
    let fix_all = query.current().map(|_| app.edit(id, |()| Edit::Repair(Repair::All(FixKind::Confirmed))));
    let fix_label = match summary.unlisted {
        0 => format!("Apply {} where the checksum then matches", count(summary.confirmed.into(), "repair")),
        _ => "Apply all repairs where the checksum then matches".to_owned(),
    };
    let unlisted = count(summary.unlisted, "more problem");
    let has_problems = summary.format.is_some() && summary.counts.errors + summary.counts.warnings > 0;
    let save = {
        let source = source.clone();
        app.task(move |app, ()| save_repaired(app, id, source.clone()))
    };
    html! {
        <>
            if summary.unlisted > 0 {
                <Message
                    tone={Tone::Note}
                    text={format!("Past the first 10,000, {unlisted} are counted but not listed.")}
                />
            }
            if tab.setup().input.get(&catalog.damage_option.option).is_some() {
                <Message tone={Tone::Warning} text={describe_damage(summary)}>
                    <div class="actions">
                        <Button
                            label="Block export again"
                            on_press={set_damage_option(&app, id, |_| "")}
                            disappears_on_press=true
                        />
                    </div>
                </Message>
            }
            <div class="actions">
                if summary.confirmed > 0 {
                    <Button label={fix_label} on_press={fix_all} disappears_on_press=true />
                }
                if !source.repairs.is_empty() {
                    <Button label="Save the repaired file" on_press={save} />
                }
                if has_problems {
                    <Collapsible title={if summary.has_damage { "Export anyway, or other choices" } else { "List of problems" }}>
                        <ProblemActions tab={id} {source} {summary} />
                    </Collapsible>
                }
            </div>
        </>
    }
}

fn set_damage_option(app: &App, tab: TabId, choose: fn(&DamageOption) -> &str) -> Callback<()> {
    let values = app.state().catalog.damage_option.clone();
    app.edit(tab, move |()| Edit::Choose(FieldId::Input(values.option.clone()), choose(&values).to_owned()))
}

/// Describes the effect of "export anyway" on the damaged records.
fn describe_damage(Summary { affected, counts, .. }: &Summary) -> String {
    let treatment = |item: &DamagedRange| if item.taken { "taken unchecked" } else { "left out" };
    let mut ranges: Vec<String> = affected
        .first
        .iter()
        .map(|item| format!("{} {}", inclusive_range_text(&item.range), treatment(item)))
        .collect();
    if affected.rest() > 0 {
        ranges.push(format!("{} more (see the saved list of problems)", grouped(affected.rest())));
    }
    if ranges.is_empty() && counts.errors > 0 {
        return "Damaged records are allowed, but other errors still block export.".to_owned();
    }
    if ranges.is_empty() {
        return "Damage does not block export. The warnings show how it is handled.".to_owned();
    }
    format!("Exporting despite damage: {}.", ranges.join(", "))
}

async fn save_repaired(app: App, tab: TabId, source: Source) {
    if let Some((WrittenFile { name }, file)) = app.request_file(WriteRepaired(source.clone())).await {
        outgoing::download(&name, &file);
        app.dispatch(Action::RepairsSaved(tab, source.repairs));
        app.dispatch(Action::Announce(format!("Saved {name}.")));
    }
}

async fn save_problems(app: App, source: Source) {
    if let Some((WrittenFile { name }, file)) = app.request_file(WriteProblems(source)).await {
        outgoing::download(&name, &file);
    }
}

async fn copy_problems(app: App, source: Source) {
    let requester = app.clone();
    let list = async move { requester.request_file(WriteProblems(source)).await.map(|(_, file)| file) };
    outgoing::copy(&app, "The list of problems", list).await;
}

#[derive(PartialEq, Properties)]
struct ProblemActionsProps {
    tab: TabId,
    source: Source,
    summary: Rc<Summary>,
}

#[function_component]
fn ProblemActions(ProblemActionsProps { tab, source, summary }: &ProblemActionsProps) -> Html {
    let app = use_app();
    let (to_copy, to_save) = (source.clone(), source.clone());
    html! {
        <>
            if summary.recomputable > 0 {
                <div class="choice">
                    <Button
                        label="Recompute all checksums"
                        on_press={app.edit(*tab, |()| Edit::Repair(Repair::All(FixKind::Recompute)))}
                    />
                    <p class="muted">
                        {"For bytes that you edited on purpose. It accepts the data as it stands and checks nothing."}
                    </p>
                </div>
            }
            if summary.has_damage {
                <div class="choice">
                    <Button
                        label="Export anyway, without the damaged records"
                        on_press={set_damage_option(&app, *tab, |values| &values.omit)}
                    />
                    <p class="muted">{"Their addresses become gaps, and are listed."}</p>
                </div>
                <div class="choice">
                    <Button
                        label="Export anyway, with the damaged records"
                        on_press={set_damage_option(&app, *tab, |values| &values.keep)}
                    />
                    <p class="muted">
                        {"Their bytes may be wrong. Records that cannot be read at all are left out."}
                    </p>
                </div>
            }
            <div class="actions">
                <Button
                    label="Copy the problems"
                    on_press={app.task(move |app, ()| copy_problems(app, to_copy.clone()))}
                />
                <Button
                    label="Save the problems as text"
                    on_press={app.task(move |app, ()| save_problems(app, to_save.clone()))}
                />
            </div>
        </>
    }
}
