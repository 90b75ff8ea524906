//! Go to and find.

use yew::prelude::*;

use crate::base::typed;
use crate::engine::protocol::{Choice, Seek, Sought};
use crate::ui::client::{App, Failure, use_app};
use crate::ui::state::{Action, Look, TabId, View};
use crate::ui::widgets::{Field, Note, Select};

/// Finds something in a tab's memory, selects it and shows it.
async fn seek(app: &App, tab: TabId, sought: Sought) -> Result<(), Failure> {
    let work_now = || {
        let state = app.state();
        state.tab(tab).map(|tab| state.work(tab))
    };
    let work = work_now().ok_or(Failure::Abandoned)?;
    let found = app.engine.ask(Seek { work: work.clone(), sought }).await?.answer;
    if work_now() == Some(work) {
        app.dispatch(Action::Look(tab, Look::Select(Some(found.range))));
        app.dispatch(Action::Look(tab, Look::JumpTo(View::Memory, found.row)));
    }
    Ok(())
}

/// Selects and shows a place, for controls that have no room to say why they cannot.
pub async fn go_to(app: App, tab: TabId, sought: Sought) {
    match seek(&app, tab, sought).await {
        Ok(()) => app.dispatch(Action::DismissNotice),
        Err(failure) => app.report(failure),
    }
}

#[derive(PartialEq)]
struct Mode {
    value: &'static str,
    title: &'static str,
    label: &'static str,
    placeholder: &'static str,
    button: &'static str,
}

const PLACE: Mode = Mode {
    value: "place",
    title: "Go to",
    label: "Address, range or symbol",
    placeholder: "Address, range or symbol",
    button: "Go",
};
const BYTES: Mode = Mode {
    value: "bytes",
    title: "Find bytes",
    label: "Bytes to find",
    placeholder: "DE AD BE EF",
    button: "Find next",
};
const TEXT: Mode = Mode {
    value: "text",
    title: "Find text",
    label: "Text to find",
    placeholder: "Text",
    button: "Find next",
};
const MODES: [&Mode; 3] = [&PLACE, &BYTES, &TEXT];

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: TabId,
    /// The address that a search begins at.
    pub from: u64,
    /// More controls for the same bar.
    pub children: Html,
}

#[function_component]
pub fn Search(Props { tab, from, children }: &Props) -> Html {
    let (app, tab) = (use_app(), *tab);
    let (mode, text, note) =
        (use_state_eq(|| &PLACE), use_state_eq(String::new), use_state_eq(Note::default));
    let sought = match **mode {
        _ if text.is_empty() => Err("Type what to look for.".to_owned()),
        BYTES => typed::bytes(&text).map(|bytes| Sought::Bytes { bytes, from: *from }),
        TEXT => Ok(Sought::Bytes { bytes: text.as_bytes().to_vec(), from: *from }),
        _ => Ok(Sought::Place(String::clone(&text))),
    };
    let onsubmit = {
        let note = note.setter();
        app.task(move |app, event: SubmitEvent| {
            event.prevent_default();
            search(app, tab, sought.clone(), note.clone())
        })
    };
    let on_mode = {
        let (mode, note) = (mode.clone(), note.clone());
        move |value: String| {
            mode.set(MODES.into_iter().find(|mode| mode.value == value).unwrap_or(&PLACE));
            note.set(Note::None);
        }
    };
    let on_input = {
        let (text, note) = (text.clone(), note.clone());
        move |typed| {
            text.set(typed);
            note.set(Note::None);
        }
    };
    let choices = MODES.map(|mode| Choice::new(mode.value, mode.title)).to_vec();
    html! {
        <form class="bar search" {onsubmit}>
            <Select class="unlabelled" label="Search" value={mode.value} {choices} on_change={on_mode} />
            <Field
                class="unlabelled sought"
                label={mode.label}
                placeholder={mode.placeholder}
                text={String::clone(&text)}
                note={Note::clone(&note)}
                {on_input}
            />
            <button type="submit">{mode.button}</button>
            {children.clone()}
        </form>
    }
}

async fn search(app: App, tab: TabId, sought: Result<Sought, String>, note: UseStateSetter<Note>) {
    let result = match sought {
        Ok(sought) => seek(&app, tab, sought).await,
        Err(why) => Err(Failure::Refused(why)),
    };
    match result {
        Ok(()) => note.set(Note::None),
        Err(Failure::Refused(why)) => note.set(Note::Problem(why)),
        Err(failure) => app.report(failure),
    }
}
