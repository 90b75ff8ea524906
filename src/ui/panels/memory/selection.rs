//! The menu of commands for the selected bytes.

use std::cell::Cell;
use std::rc::Rc;

use hexdrop_core::address::{AddressRange, range_text};
use hexdrop_core::number::{count, grouped, hex};
use hexdrop_core::printable::file_name;
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use super::status::StatusMessage;
use super::typing::ByteWriter;
use crate::ui::client::{App, outgoing};
use crate::ui::state::{Action, Edit, Focus, Prefill, SideTool, StepList, Tab, TabId, ViewChange, fill_edit};
use crate::ui::widgets::{ChoiceGroup, CommandMenu};
use crate::worker::protocol::{Choice, Extract, ExtractFormat};
use crate::worker::stem;

#[derive(Clone, Copy)]
enum Command {
    Copy(ExtractFormat),
    Save,
    /// Adds the step with this name, for the selected range.
    AddRangeStep(&'static str),
    Fill,
    ShowChecksums,
    StoreChecksum,
    ShowRecord,
    Clear,
}

struct Item {
    value: &'static str,
    label: &'static str,
    command: Command,
}

const fn item(value: &'static str, label: &'static str, command: Command) -> Item {
    Item { value, label, command }
}

const MENU: [(&str, &[Item]); 4] = [
    (
        "Copy or save",
        &[
            item("copy-hex", "Copy as hex", Command::Copy(ExtractFormat::Hex)),
            item("copy-text", "Copy as text", Command::Copy(ExtractFormat::Text)),
            item("copy-c", "Copy as a C array", Command::Copy(ExtractFormat::CArray)),
            item("save", "Save as a binary file", Command::Save),
        ],
    ),
    (
        "Change",
        &[
            item("keep", "Keep only this range", Command::AddRangeStep("crop")),
            item("remove", "Remove this range", Command::AddRangeStep("cut")),
            item("fill", "Fill with FF", Command::Fill),
        ],
    ),
    (
        "Checksum",
        &[
            item("sums", "Show checksums", Command::ShowChecksums),
            item("stamp", "Store a checksum", Command::StoreChecksum),
        ],
    ),
    (
        "Other",
        &[
            item("record", "Show its record", Command::ShowRecord),
            item("clear", "Clear the selection", Command::Clear),
        ],
    ),
];

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    pub writer: ByteWriter,
    /// `None` if the selected bytes cannot be traced to a record.
    pub show_record: Option<Callback<()>>,
}

#[function_component]
pub fn SelectionMenu(Props { tab, writer, show_record }: &Props) -> Html {
    let is_offered = |item: &&Item| !matches!(item.command, Command::ShowRecord) || show_record.is_some();
    let choices = |items: &[Item]| {
        items.iter().filter(is_offered).map(|item| Choice::new(item.value, item.label)).collect()
    };
    let groups: Vec<ChoiceGroup> =
        MENU.iter().map(|(heading, items)| ChoiceGroup::new(heading, choices(items))).collect();
    let (writer, show_record, selection) = (writer.clone(), show_record.clone(), tab.view_state.selection());
    let disabled_reason = selection.is_none().then_some("Select some bytes first");
    let on_choose = move |value: String| {
        let chosen = MENU.iter().flat_map(|(_, items)| *items).find(|item| item.value == value);
        if let Some((item, range)) = chosen.zip(selection.clone()) {
            run(item.command, range, &writer, show_record.as_ref());
        }
    };
    html! { <CommandMenu name="Selection" prompt="Selection" {groups} {on_choose} {disabled_reason} /> }
}

fn run(command: Command, range: AddressRange, writer: &ByteWriter, show_record: Option<&Callback<()>>) {
    let (app, id) = (&writer.app, writer.tab);
    match command {
        Command::Copy(format) => copy(writer, range, format),
        Command::Save => {
            let suffix = format!("{}.bin", hex(range.start, 4));
            spawn_local(save(app.clone(), id, range, ExtractFormat::Binary, suffix));
        }
        Command::AddRangeStep(step) => {
            let lines = vec![format!("{step} {}", range_text(&range))];
            app.dispatch(Action::Edit(id, Edit::InsertSteps { lines, before: None }));
        }
        Command::Fill => {
            writer.change(|tab, overview| Ok(Action::Edit(id, fill_edit(&range, tab, overview)?)))
        }
        Command::ShowChecksums => {
            app.dispatch(Action::ChangeView(id, ViewChange::ShowTool(Some(SideTool::Checksums))))
        }
        Command::ShowRecord => return show_record.into_iter().for_each(|show| show.emit(())),
        Command::Clear => app.dispatch(Action::ChangeView(id, ViewChange::Select(None))),
        Command::StoreChecksum => {
            let prefill = Prefill { selection: Some(range), ..Prefill::default() };
            app.dispatch(Action::Edit(
                id,
                Edit::AddStep { list: StepList::Whole, name: "checksum".to_owned(), prefill },
            ));
        }
    }
    app.dispatch(Action::ChangeView(id, ViewChange::Focus(Some(Focus::Bytes))));
}

/// Returns the request for a range. If a field is invalid, shows the error and returns `None`.
fn extract_request(app: &App, tab: TabId, range: AddressRange, format: ExtractFormat) -> Option<Extract> {
    let state = app.state();
    let job = state.valid_job(state.tab(tab)?).map_err(|errors| app.show_error(&errors)).ok()?;
    Some(Extract { job, range, format })
}

/// Copies a range to the clipboard. Reports success in the status line, since a banner would shift the rows.
pub fn copy(writer: &ByteWriter, range: AddressRange, format: ExtractFormat) {
    let (ByteWriter { app, tab, on_hint, .. }, size) =
        (writer.clone(), count(range.end - range.start, "byte"));
    let Some(request) = extract_request(&app, tab, range, format) else { return };
    let (requester, dots) = (app.clone(), Rc::new(Cell::new(0)));
    let counted = dots.clone();
    let content = async move {
        let (extraction, text) = requester.request_file(request).await?;
        counted.set(extraction.dots);
        Some(text)
    };
    spawn_local(async move {
        let Some(_) = outgoing::copy_quietly(&app, content).await else { return };
        on_hint.emit(match (format, dots.get()) {
            (ExtractFormat::Text, 0) => StatusMessage::Done(format!("Copied {size} as text.")),
            (ExtractFormat::Text, dots) => StatusMessage::Warning(format!(
                "Copied {size} as text, with dots for {}. Copy as hex to get every byte.",
                grouped(dots)
            )),
            (ExtractFormat::CArray, _) => StatusMessage::Done(format!("Copied {size} as a C array.")),
            _ => StatusMessage::Done(format!("Copied {size} as hex.")),
        });
    });
}

/// Downloads a range as a file that is named after the tab, with `suffix` appended.
pub async fn save(app: App, tab: TabId, range: AddressRange, format: ExtractFormat, suffix: String) {
    let Some(request) = extract_request(&app, tab, range, format) else { return };
    let name = format!("{}-{}", stem(request.job.name()), file_name(&suffix));
    if let Some((_, file)) = app.request_file(request).await {
        outgoing::download(&name, &file);
        app.dispatch(Action::Announce(format!("Saved {name}.")));
    }
}
