//! Requests the export plan from the worker, and passes it to the components that show it.

use std::rc::Rc;

use yew::prelude::*;

use super::download::DownloadControls;
use super::notes::{ExportNotes, OtherRomNotes};
use super::recipe::RecipeAndCommand;
use super::settings::{FormatPicker, Options};
use crate::ui::client::{Query, use_model, use_query};
use crate::ui::state::{Output, Tab};
use crate::ui::widgets::{Collapsible, Message, Tone};
use crate::worker::protocol::{PlanBatch, PlanExport, SummaryOf};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    /// Determines the default output format. For a merge, this query never has a response.
    pub summary: Query<SummaryOf>,
}

#[function_component]
pub fn ExportPanel(Props { tab, summary }: &Props) -> Html {
    let state = use_model();
    let output = Output::new(&state, tab, summary.last().and_then(|summary| summary.format.as_deref()));
    let export = output.as_ref().map(|output| match summary.failure() {
        Some(reason) => Err(vec![reason.to_string()]),
        None => output.export(),
    });
    let is_read = tab.is_merge() || summary.current().is_some();
    let plan = use_query(export.clone().and_then(Result::ok).filter(|_| is_read).map(PlanExport));
    let pair = output.as_ref().and_then(Output::rom_batch).filter(|roms| roms.files.len() == 2 && is_read);
    let has_pair = pair.is_some();
    let pair = use_query(pair.map(PlanBatch));
    let Some((output, export)) = output.zip(export) else {
        return html! {
            <Message tone={Tone::Error} text="The formats attribute names no format that can be written." />
        };
    };

    let format = output.format();
    let same_format = plan.last().filter(|_| plan.last_was_for(|request| request.0.target.to == format.id));
    let name = output.name(
        same_format.and_then(|plan| plan.file.as_ref()).map_or(&format.extensions[0], |file| &file.extension),
    );
    let field_errors = export.as_ref().err().cloned().unwrap_or_default();
    let is_busy = field_errors.is_empty() && (plan.is_pending() || has_pair && pair.is_pending());
    let preview =
        plan.current_or_stale().and_then(|plan| plan.file.as_ref()).filter(|_| field_errors.is_empty());
    let is_full = !state.config.is_compact;
    html! {
        <div class="export" aria-busy={is_busy.then_some("true")}>
            <div class="settings">
                if !state.config.is_element() {
                    <h2 class="hidden">{"Export"}</h2>
                }
                <FormatPicker output={output.clone()} />
                if is_full {
                    <div class="folds">
                        <Options output={output.clone()} />
                        <Collapsible title="Recipe and command">
                            <RecipeAndCommand output={output.clone()} name={name.clone()} />
                        </Collapsible>
                    </div>
                    <div class={classes!("preview", is_busy.then_some("stale"))}>
                        if let Some(file) = preview {
                            <pre tabindex="0" role="group" aria-label="Preview">{&file.preview}</pre>
                        }
                    </div>
                }
            </div>
            <div class="delivery">
                <div class="outcome" role="status" aria-label="Notes on the download" tabindex="0">
                    <ExportNotes output={output.clone()} {field_errors} plan={plan.clone()} />
                    if has_pair {
                        <OtherRomNotes output={output.clone()} plan={plan.clone()} pair={pair.clone()} />
                    }
                </div>
                <DownloadControls {output} {name} plan={plan.current().cloned()} pair={pair.current().cloned()} />
            </div>
        </div>
    }
}
