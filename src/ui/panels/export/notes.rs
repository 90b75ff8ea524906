//! What the user should know before the download, or why there can be none.

use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::sort::sort_by_number;
use yew::prelude::*;

use crate::ui::client::{Query, use_app};
use crate::ui::state::{Edit, Output};
use crate::ui::widgets::{DiagnosticRemark, Remark, Tone};
use crate::worker::protocol::{Plan, PlanBatch, PlanExport};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub output: Output,
    /// The fields that are not valid.
    pub faults: Vec<String>,
    pub plan: Query<PlanExport>,
}

fn blocked(reasons: &[String]) -> Html {
    html! {
        <Remark tone={Tone::Error} text={format!("Nothing can be exported yet. {}", reasons.join(" "))} />
    }
}

#[function_component]
pub fn Notes(Props { output, faults, plan: query }: &Props) -> Html {
    let app = use_app();
    if !faults.is_empty() {
        return blocked(faults);
    }
    if let Some(why) = query.failure() {
        return html! { <Remark tone={Tone::Error} text={why} /> };
    }
    let Some(plan) = query.current_or_stale() else { return Html::default() };
    let (format, is_stale) = (output.format().id.clone(), query.is_pending());
    let on_remedy = app.edit(output.tab.id, move |remedy| Edit::for_output(remedy, &format));
    let cautions = [output.cautions(), plan.cautions.clone()].concat();
    // If they do not all fit, the gravest are the ones in view.
    let mut diagnostics = plan.diagnostics.clone();
    sort_by_number(&mut diagnostics, |diagnostic| diagnostic.severity() as u64);
    let (errors, rest) = diagnostics.split_at(diagnostics.partition_point(Diagnostic::is_error));
    let remark = |(index, diagnostic): (usize, &Diagnostic)| {
        html! {
            <DiagnosticRemark
                key={index}
                diagnostic={diagnostic.clone()}
                on_remedy={on_remedy.clone()}
                {is_stale}
            />
        }
    };
    html! {
        <div class={classes!("notes", is_stale.then_some("stale"))}>
            if !plan.blockers.is_empty() {
                {blocked(&plan.blockers)}
            }
            {for errors.iter().enumerate().map(remark)}
            for (index, text) in cautions.into_iter().enumerate() {
                <Remark key={index} tone={Tone::Warning} {text} />
            }
            {for rest.iter().enumerate().map(remark)}
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub struct OtherRomProps {
    pub output: Output,
    pub plan: Query<PlanExport>,
    pub pair: Query<PlanBatch>,
}

/// The two files of "Download both", and what is true of the other but not of the one in view.
#[function_component]
pub fn OtherRom(OtherRomProps { output, plan, pair }: &OtherRomProps) -> Html {
    let shown = plan.current_or_stale().filter(|plan| plan.file.is_some());
    let (Some(entries), Some(shown), Some(set)) = (pair.current_or_stale(), shown, output.rom_set()) else {
        return Html::default();
    };
    let files = entries
        .iter()
        .map(|entry| entry.file.as_ref().map_err(|why| format!("{} cannot be written. {why}", entry.label)));
    let notes = match files.collect::<Result<Vec<_>, _>>() {
        Err(text) => html! { <Remark tone={Tone::Error} {text} /> },
        Ok(files) => {
            let names: Vec<&str> = files.iter().map(|file| file.name.as_str()).collect();
            let other = files[usize::from(set.selected == 0)];
            let remarks = other.remarks.iter().filter(|remark| !is_said(shown, remark));
            html! {
                <>
                    <Remark
                        tone={Tone::Note}
                        text={format!("Download both gives {}.", names.join(" and "))}
                    />
                    for (index, remark) in remarks.enumerate() {
                        <Remark
                            key={index}
                            tone={Tone::from(remark.severity())}
                            text={format!("{}: {remark}", other.name)}
                        />
                    }
                </>
            }
        }
    };
    html! { <div class={classes!("notes", pair.is_pending().then_some("stale"))}>{notes}</div> }
}

fn is_said(plan: &Plan, remark: &Diagnostic) -> bool {
    plan.diagnostics.contains(remark)
        || plan.cautions.iter().any(|caution| caution.ends_with(remark.message()))
}
