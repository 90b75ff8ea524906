//! Asks what the download would be, and hands the answer to the parts that show it.

use std::rc::Rc;

use yew::prelude::*;

use super::deliver::Deliver;
use super::notes::{Notes, OtherRom};
use super::recipe::RecipeAndCommand;
use super::settings::{FormatChoice, Options};
use crate::ui::client::{Query, use_model, use_query};
use crate::ui::state::{Output, Tab};
use crate::ui::widgets::{Fold, Remark, Tone};
use crate::worker::protocol::{PlanBatch, PlanExport, SummaryOf};

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    /// The usual output format depends on it. A merge never has an answer to this.
    pub summary: Query<SummaryOf>,
}

#[function_component]
pub fn ExportPanel(Props { tab, summary }: &Props) -> Html {
    let state = use_model();
    let output = Output::new(&state, tab, summary.last().and_then(|summary| summary.format.as_deref()));
    let export = output.as_ref().map(|output| match summary.failure() {
        Some(why) => Err(vec![why.to_string()]),
        None => output.export(),
    });
    let is_read = tab.is_merge() || summary.current().is_some();
    let plan = use_query(export.clone().and_then(Result::ok).filter(|_| is_read).map(PlanExport));
    let pair = output.as_ref().and_then(Output::rom_batch).filter(|roms| roms.files.len() == 2 && is_read);
    let has_pair = pair.is_some();
    let pair = use_query(pair.map(PlanBatch));
    let Some((output, export)) = output.zip(export) else {
        return html! {
            <Remark tone={Tone::Error} text="The formats attribute names no format that can be written." />
        };
    };

    let format = output.format();
    let same_format = plan.last().filter(|_| plan.last_was_for(|asked| asked.0.target.to == format.id));
    let name = output.name(
        same_format.and_then(|plan| plan.file.as_ref()).map_or(&format.extensions[0], |file| &file.extension),
    );
    let faults = export.as_ref().err().cloned().unwrap_or_default();
    let is_busy = faults.is_empty() && (plan.is_pending() || has_pair && pair.is_pending());
    let preview = plan.current_or_stale().and_then(|plan| plan.file.as_ref()).filter(|_| faults.is_empty());
    let is_full = !state.config.is_compact;
    html! {
        <div class="export" aria-busy={is_busy.then_some("true")}>
            <div class="settings">
                if !state.config.is_element() {
                    <h2 class="hidden">{"Export"}</h2>
                }
                <FormatChoice output={output.clone()} />
                if is_full {
                    <div class="folds">
                        <Options output={output.clone()} />
                        <Fold title="Recipe and command">
                            <RecipeAndCommand output={output.clone()} name={name.clone()} />
                        </Fold>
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
                    <Notes output={output.clone()} {faults} plan={plan.clone()} />
                    if has_pair {
                        <OtherRom output={output.clone()} plan={plan.clone()} pair={pair.clone()} />
                    }
                </div>
                <Deliver {output} {name} plan={plan.current().cloned()} pair={pair.current().cloned()} />
            </div>
        </div>
    }
}
