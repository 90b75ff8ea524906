//! The output file name, and the download and copy buttons.

use std::rc::Rc;

use hexdrop_core::number::count;
use yew::prelude::*;

use super::batch::BatchButton;
use super::units::UnitsButton;
use crate::ui::client::outgoing::PendingExport;
use crate::ui::client::{use_app, use_model};
use crate::ui::panels::form::IN_HISTORY_CLASS;
use crate::ui::state::{Action, Edit, FieldEntry, FieldId, Output, Tab};
use crate::ui::widgets::{Button, Field, FieldNote};
use crate::worker::protocol::{BatchEntry, Export, ExportPlan, Target};

/// The largest output that can be copied. More would freeze the page, and is too large to be worth pasting.
const MAX_COPY_SIZE: u64 = 4 << 20;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub output: Output,
    pub name: FieldEntry,
    /// Set only if the response is current, so that a download never relies on a stale plan.
    pub plan: Option<Rc<ExportPlan>>,
    /// The plans for the two ROMs of a pair. Like `plan`, set only if the response is current.
    pub pair: Option<Rc<Vec<BatchEntry>>>,
}

#[function_component]
pub fn DownloadControls(Props { output, name, plan, pair }: &Props) -> Html {
    let (app, state, tab) = (use_app(), use_model(), output.tab.id);
    let format = output.format().id.clone();
    let tabs: Vec<Rc<Tab>> = state.members(&output.tab).chain([&output.tab]).cloned().collect();
    let delivery = PendingExport { tabs: tabs.clone(), covered: tabs, format };
    let download_of = |files: Vec<(String, Export)>| {
        let delivery = delivery.clone();
        app.task(move |app, ()| delivery.clone().download(app, files.clone()))
    };

    let file = plan.as_ref().and_then(|plan| plan.file.as_ref());
    let ready = file.and(name.value.clone().ok().zip(output.export().ok()));
    let download = ready.clone().map(|ready| download_of(vec![ready]));
    let is_copyable = file.is_some_and(|file| !file.is_binary && file.size <= MAX_COPY_SIZE);
    let copy = ready.clone().filter(|_| is_copyable).map(|(name, export)| {
        let delivery = delivery.clone();
        app.task(move |app, ()| delivery.clone().copy(app, name.clone(), export.clone()))
    });
    let (rom_count, roms) = (output.rom_set().map_or(0, |set| set.count), output.rom_batch());
    let both = roms.as_ref().zip(pair.as_ref()).filter(|_| ready.is_some()).and_then(|(roms, entries)| {
        let files = entries.iter().zip(&roms.files).map(|(entry, rom)| {
            let export = Export {
                job: rom.job.clone().ok()?,
                target: Target { to: roms.to.clone(), options: rom.options.clone() },
            };
            Some((entry.file.as_ref().ok()?.name.clone(), export))
        });
        files.collect::<Option<Vec<_>>>().map(download_of)
    });

    let note = match &name.value {
        Err(problem) => FieldNote::Problem(problem.clone()),
        Ok(saved) if *saved != name.text => FieldNote::Meaning(format!("Saved as {saved}")),
        Ok(_) => FieldNote::None,
    };
    let (zipped, batch) = (output.batch_tabs(), output.file_batch());
    let zipped_count = batch.as_ref().map_or(zipped.len(), |batch| batch.files.len());
    // A tab counts as saved by the ZIP only if the ZIP uses the same output options as that tab.
    let covered = zipped.iter().filter(|tab| {
        tab.setup().output.iter().all(|(format, options)| {
            let used = if *format == output.format().id {
                output.batch_options(tab)
            } else {
                output.tab.setup().options_for(format)
            };
            *options == used
        })
    });
    let zip_delivery = PendingExport {
        tabs: state.files().chain([&output.tab]).cloned().collect(),
        covered: covered.cloned().collect(),
        ..delivery.clone()
    };
    html! {
        <>
            <div class="file">
                <Field
                    class={classes!("unlabelled", "grow", IN_HISTORY_CLASS)}
                    label="File name"
                    text={name.text.clone()}
                    {note}
                    on_input={app.edit(tab, |text| Edit::Type(FieldId::FileName, text))}
                    on_leave={app.callback(move |()| Action::EndTyping(tab))}
                />
                <p class="size" role="status">
                    if let Some(((name, _), file)) = ready.as_ref().zip(file) {
                        <span class="hidden">{format!("{name}, ")}</span>
                        {count(file.size, "byte")}
                    }
                </p>
            </div>
            <div class="actions deliver">
                <Button class="primary download" label="Download" on_press={download} />
                if rom_count == 2 {
                    <Button label="Download both" tooltip="The even and the odd ROM" on_press={both} />
                }
                <Button label="Copy" on_press={copy} />
                if !state.job(&output.tab).variable_names().is_empty() {
                    <UnitsButton output={output.clone()} name={name.clone()} delivery={delivery.clone()} />
                }
                if rom_count > 2 {
                    <BatchButton
                        label={format!("All {rom_count} ROMs as a ZIP")}
                        batch={roms}
                        {delivery}
                    />
                }
                if zipped.len() > 1 {
                    <BatchButton
                        label={format!("All {zipped_count} files as a ZIP")}
                        {batch}
                        delivery={zip_delivery}
                    />
                }
            </div>
        </>
    }
}
