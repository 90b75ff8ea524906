//! One step: its fields, and what it did or why it failed.

use hexdrop_core::diagnostic::Diagnostic;
use yew::prelude::*;

use crate::ui::client::{Query, use_app};
use crate::ui::panels::form::SetupField;
use crate::ui::state::{Edit, FieldId, Step, TabId};
use crate::ui::widgets::{Button, Checkbox, DiagnosticRemark};
use crate::worker::protocol::{OverviewOf, Stage};

/// What is known of a step that is switched on and filled in.
#[derive(Clone, PartialEq)]
pub enum StepResult {
    /// It has been run. If it has no effect, it failed.
    Ran {
        effect: Option<String>,
        remarks: Vec<Diagnostic>,
    },
    /// It is being run again. The remarks are from before, and only keep their room.
    Running {
        stale: Vec<Diagnostic>,
    },
    /// Something before it is wrong.
    Waiting,
    Stopped,
}

impl StepResult {
    pub fn of(query: &Query<OverviewOf>, stage: Stage) -> Self {
        if query.failure().is_some() {
            return Self::Stopped;
        }
        let remarks = query.last().into_iter().flat_map(|overview| &overview.remarks);
        let remarks: Vec<Diagnostic> =
            remarks.filter(|remark| remark.stage == stage).map(|remark| remark.diagnostic.clone()).collect();
        let Some(overview) = query.current() else { return Self::Running { stale: remarks } };
        let effect =
            overview.effects.iter().find(|effect| effect.stage == stage).map(|effect| effect.phrase.clone());
        if effect.is_none() && !remarks.iter().any(Diagnostic::is_error) {
            return Self::Waiting;
        }
        Self::Ran { effect, remarks }
    }
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: TabId,
    pub number: usize,
    pub step: Step,
    pub result: StepResult,
    pub on_up: Option<Callback<()>>,
    pub on_down: Option<Callback<()>>,
    pub on_remove: Callback<()>,
}

#[function_component]
pub fn StepCard(props: &Props) -> Html {
    let Props { tab, number, step, result, .. } = props;
    let (app, id) = (use_app(), step.id);
    let remarks: &[Diagnostic] = match result {
        _ if !step.is_on || !step.is_valid() => &[],
        StepResult::Ran { remarks, .. } | StepResult::Running { stale: remarks } => remarks,
        StepResult::Waiting | StepResult::Stopped => &[],
    };
    let is_stale = matches!(result, StepResult::Running { .. });
    html! {
        <li
            class={classes!("step", (!step.is_on).then_some("off"))}
            data-step={id.0.to_string()}
            tabindex="-1"
        >
            <div class="step-head">
                <Checkbox
                    label={format!("{number}. {}", step.form.purpose)}
                    is_checked={step.is_on}
                    on_change={app.edit(*tab, move |is_on| Edit::SwitchStep { step: id, is_on })}
                />
                <Button
                    class="quiet up"
                    label="↑"
                    name={format!("Move up step {number}")}
                    on_press={props.on_up.clone()}
                />
                <Button
                    class="quiet down"
                    label="↓"
                    name={format!("Move down step {number}")}
                    on_press={props.on_down.clone()}
                />
                <Button
                    class="quiet"
                    label="×"
                    name={format!("Remove step {number}")}
                    on_press={props.on_remove.clone()}
                />
            </div>
            if step.is_on {
                <div class="step-result">{effect(step, result)}</div>
            }
            <div class="form">
                for (index, spec, entry) in step.fields() {
                    <SetupField
                        key={index}
                        tab={*tab}
                        field={FieldId::Argument { step: id, index }}
                        spec={spec.clone()}
                        entry={entry.clone()}
                    />
                }
            </div>
            <div class={classes!("step-remarks", is_stale.then_some("stale"))}>
                for (index, diagnostic) in remarks.iter().enumerate() {
                    <DiagnosticRemark
                        key={index}
                        diagnostic={diagnostic.clone()}
                        on_remedy={app.edit(*tab, move |remedy| Edit::for_step(remedy, id))}
                        {is_stale}
                    />
                }
            </div>
        </li>
    }
}

/// There is always a line, so that the fields beneath it stay where they are.
fn effect(step: &Step, result: &StepResult) -> Html {
    let state = match result {
        _ if !step.is_valid() => "A field is empty or wrong",
        StepResult::Ran { effect: Some(effect), .. } => {
            return html! { <p class="effect good"><span>{effect}</span></p> };
        }
        StepResult::Ran { effect: None, .. } => {
            return html! { <p class="effect error">{"This step fails"}</p> };
        }
        StepResult::Running { .. } => "…",
        StepResult::Waiting => "Waits for an earlier problem to be mended",
        StepResult::Stopped => "Not worked out",
    };
    html! { <p class="muted">{state}</p> }
}
