//! Go to and find.

use std::rc::Rc;

use hexdrop_core::number::grouped;
use hexdrop_core::typed;
use wasm_bindgen_futures::spawn_local;
use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::ui::client::{App, Failure, use_app, use_model, use_query};
use crate::ui::state::{Action, Column, Cursor, Focus, Look, SearchMode, Tab, TabId};
use crate::ui::widgets::{Button, Field, Note, Select};
use crate::worker::protocol::{
    Choice, Find, Question, SearchFrom, Seek, Sought, SymbolOrder, SymbolRows, Work,
};

const MOST_SUGGESTIONS: u32 = 30;

/// Asks about a tab's memory. The answer is dropped if that has changed meanwhile.
async fn ask<Q: Question>(
    app: &App,
    tab: TabId,
    question: impl FnOnce(Work) -> Q,
) -> Result<Q::Answer, Failure> {
    let work_now = || {
        let state = app.state();
        state.tab(tab).map(|tab| state.work(tab))
    };
    let work = work_now().ok_or(Failure::Abandoned)?;
    let answer = app.engine.ask(question(work.clone())).await?.answer;
    if work_now() == Some(work) { Ok(answer) } else { Err(Failure::Abandoned) }
}

async fn seek(app: &App, tab: TabId, sought: Sought) -> Result<(), Failure> {
    let is_address = match &sought {
        Sought::Place(place) => typed::address(place).is_ok(),
        Sought::Data(_) => true,
    };
    let range = ask(app, tab, |work| Seek { work, sought }).await?;
    // An address stands for the whole word that it is in, but a symbol or a range must not grow.
    let is_word = is_address && range.end - range.start == 1;
    let look = if is_word { Look::Select(Some(range)) } else { Look::SelectExactly(range) };
    app.dispatch(Action::Look(tab, look));
    app.dispatch(Action::Look(tab, Look::Focus(Some(Focus::Bytes))));
    Ok(())
}

/// Selects and shows a place, for controls that have no room to say why they cannot.
pub async fn go_to(app: App, tab: TabId, sought: Sought) {
    match seek(&app, tab, sought).await {
        Ok(()) => app.dispatch(Action::DismissNotice),
        Err(failure) => app.report(failure),
    }
}

struct Mode {
    mode: SearchMode,
    value: &'static str,
    title: &'static str,
    label: &'static str,
    placeholder: &'static str,
}

const MODES: [Mode; 4] = [
    Mode {
        mode: SearchMode::Place,
        value: "place",
        title: "Go to",
        label: "Address, range or symbol",
        placeholder: "Address, range or symbol",
    },
    Mode {
        mode: SearchMode::Bytes,
        value: "bytes",
        title: "Find bytes",
        label: "Bytes to find",
        placeholder: "DE AD ?? EF, or text",
    },
    Mode {
        mode: SearchMode::Text,
        value: "text",
        title: "Find text",
        label: "Text to find",
        placeholder: "Text, in any case",
    },
    Mode {
        mode: SearchMode::Number,
        value: "number",
        title: "Find number",
        label: "Number to find",
        placeholder: "115200, 0x1F or 1.5",
    },
];

/// What the last search came to.
#[derive(Clone, Default, PartialEq)]
enum Outcome {
    #[default]
    None,
    /// Which match of how many.
    Found(String),
    Problem(String),
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Next,
    Previous,
}

/// Searches for what the state has. Enter may come before the last key is rendered.
#[derive(Clone)]
struct Searcher {
    app: App,
    tab: TabId,
    outcome: UseStateHandle<Outcome>,
}

impl Searcher {
    fn start(&self, direction: Direction) {
        let searcher = self.clone();
        spawn_local(async move {
            match searcher.run(direction).await {
                Ok(outcome) => searcher.outcome.set(outcome),
                Err(Failure::Refused(why)) => searcher.outcome.set(Outcome::Problem(why)),
                Err(failure) => searcher.app.report(failure),
            }
        });
    }

    async fn run(&self, direction: Direction) -> Result<Outcome, Failure> {
        let Self { app, tab, .. } = self;
        let viewing = app.state().tab(*tab).map(|tab| tab.viewing.clone()).ok_or(Failure::Abandoned)?;
        let text = viewing.sought().to_owned();
        if viewing.search == SearchMode::Place && !text.is_empty() {
            return seek(app, *tab, Sought::Place(text)).await.map(|()| Outcome::None);
        }
        let pattern = viewing.search.pattern(&text, viewing.editor.words).map_err(Failure::Refused)?;
        let at = viewing.editor.cursor.map_or(0, |cursor| cursor.selection().start);
        // A new search may match where the cursor is. One that goes on leaves its last match.
        let from = match direction {
            Direction::Next => {
                SearchFrom::AtOrAfter(at + u64::from(matches!(*self.outcome, Outcome::Found(_))))
            }
            Direction::Previous => SearchFrom::Before(at),
        };
        let hit = ask(app, *tab, |work| Find { work, pattern: pattern.bytes, from }).await?;
        app.dispatch(Action::Look(*tab, Look::MoveCursor(Cursor::over(&hit.range))));
        // Typing then goes on in the column that was searched.
        app.dispatch(Action::Look(
            *tab,
            Look::UseColumn(if pattern.is_text { Column::Text } else { Column::Hex }),
        ));
        Ok(Outcome::Found(format!("{} of {} {}", grouped(hit.number), grouped(hit.total), pattern.meaning)))
    }
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    pub has_symbols: bool,
    /// More controls for the same bar.
    pub children: Html,
}

#[function_component]
pub fn Search(Props { tab, has_symbols, children }: &Props) -> Html {
    let (app, state, id, input) = (use_app(), use_model(), tab.id, use_node_ref());
    let mode = MODES.iter().find(|mode| mode.mode == tab.viewing.search).unwrap_or(&MODES[0]);
    let is_place = mode.mode == SearchMode::Place;
    let (text, outcome) = (tab.viewing.sought().to_owned(), use_state_eq(Outcome::default));
    let searcher = Searcher { app: app.clone(), tab: id, outcome: outcome.clone() };

    use_effect_with((mode.mode, text.clone(), state.work(tab)), {
        let outcome = outcome.setter();
        move |_| outcome.set(Outcome::None)
    });
    use_effect_with(tab.viewing.focus, {
        let (app, input) = (app.clone(), input.clone());
        move |focus| {
            if let Some(input) = input.cast::<HtmlInputElement>().filter(|_| *focus == Some(Focus::Search)) {
                _ = input.focus();
                input.select();
                app.dispatch(Action::Look(id, Look::Focus(None)));
            }
        }
    });
    let is_name = is_place
        && *has_symbols
        && !state.config.is_compact
        && !text.starts_with(|c: char| c.is_ascii_digit());
    let symbols = use_query(is_name.then(|| SymbolRows {
        work: state.work(tab),
        filter: text.clone(),
        order: SymbolOrder::Suggestion,
        rows: 0..MOST_SUGGESTIONS,
    }));
    let suggested = symbols.last().filter(|_| is_name).into_iter().flat_map(|listed| &listed.page.rows);
    let suggestions: Vec<Choice> =
        suggested.map(|symbol| Choice::new(&symbol.name, symbol.value.to_string())).collect();

    let go = {
        let searcher = searcher.clone();
        Callback::from(move |direction| searcher.start(direction))
    };
    let on_pick = app.handler(move |app, name: String| {
        app.dispatch(Action::Look(id, Look::TypeSought(name)));
        searcher.start(Direction::Next);
    });
    let onkeydown = {
        let go = go.clone();
        app.handler(move |app, event: KeyboardEvent| match event.key().as_str() {
            _ if event.default_prevented() => {}
            "Enter" if event.shift_key() => {
                event.prevent_default();
                go.emit(Direction::Previous);
            }
            "Escape" => app.dispatch(Action::Look(id, Look::Focus(Some(Focus::Bytes)))),
            _ => {}
        })
    };
    let onsubmit = go.reform(|event: SubmitEvent| {
        event.prevent_default();
        Direction::Next
    });
    let on_mode = app.look(id, |value: String| {
        Look::SearchFor(
            MODES.iter().find(|mode| mode.value == value).map(|mode| mode.mode).unwrap_or_default(),
        )
    });
    let choices: Vec<Choice> = MODES.iter().map(|mode| Choice::new(mode.value, mode.title)).collect();
    html! {
        <form class="bar search" {onsubmit}>
            <Select class="unlabelled" label="Search" value={mode.value} {choices} on_change={on_mode} />
            <Field
                class="unlabelled sought"
                label={mode.label}
                placeholder={mode.placeholder}
                {text}
                note={if let Outcome::Problem(why) = &*outcome { Note::Problem(why.clone()) } else { Note::None }}
                on_input={app.look(id, Look::TypeSought)}
                input_ref={input}
                {suggestions}
                {on_pick}
                {onkeydown}
            />
            if is_place {
                <button type="submit">{"Go"}</button>
            } else {
                <>
                    <Button class="previous" label="↑" name="Find previous" on_press={go.reform(|()| Direction::Previous)} />
                    <button class="next" type="submit" aria-label="Find next" title="Find next">{"↓"}</button>
                </>
            }
            <span class="hits" role="status">
                if let Outcome::Found(which) = &*outcome {
                    {which.trim_end()}
                }
            </span>
            {children.clone()}
        </form>
    }
}
