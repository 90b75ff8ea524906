//! The search bar of the memory view: go to an address or a symbol, and find bytes, text or numbers.

use std::rc::Rc;

use hexdrop_core::number::grouped;
use hexdrop_core::typed;
use wasm_bindgen_futures::spawn_local;
use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::ui::client::{App, RequestError, use_app, use_model, use_query};
use crate::ui::state::{Action, Column, Cursor, Focus, SearchMode, State, Tab, TabId, ViewChange};
use crate::ui::widgets::{Button, Field, FieldNote, Select};
use crate::worker::protocol::{
    Choice, Find, JobSpec, Request, SearchFrom, Seek, SeekTarget, SymbolOrder, SymbolRows,
};

const MAX_SUGGESTIONS: u32 = 30;

/// Sends a request about a tab's memory. The response is discarded if the tab's job has changed meanwhile.
async fn request_for_tab<Q: Request>(
    app: &App,
    tab: TabId,
    make_request: impl FnOnce(JobSpec) -> Q,
) -> Result<Q::Response, RequestError> {
    let current_job = || {
        let state = app.state();
        state.tab(tab).map(|tab| state.job(tab))
    };
    let job = current_job().ok_or(RequestError::Abandoned)?;
    let response = app.worker.request(make_request(job.clone())).await?.response;
    if current_job() == Some(job) { Ok(response) } else { Err(RequestError::Abandoned) }
}

async fn seek(app: &App, tab: TabId, target: SeekTarget) -> Result<(), RequestError> {
    let is_address = match &target {
        SeekTarget::Place(place) => typed::address(place).is_ok(),
        SeekTarget::Data(_) => true,
    };
    let range = request_for_tab(app, tab, |job| Seek { job, target }).await?;
    // A single address selects the whole word that contains it, but a symbol or a range is selected exactly.
    let is_word = is_address && range.end - range.start == 1;
    let look = if is_word { ViewChange::Select(Some(range)) } else { ViewChange::SelectExactly(range) };
    app.dispatch(Action::ChangeView(tab, look));
    app.dispatch(Action::ChangeView(tab, ViewChange::Focus(Some(Focus::Bytes))));
    Ok(())
}

/// Selects and shows a location. Errors go to a banner, for controls that have no space to show them.
pub async fn go_to(app: App, tab: TabId, target: SeekTarget) {
    match seek(&app, tab, target).await {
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
        mode: SearchMode::GoTo,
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
        placeholder: "Text, ignoring case",
    },
    Mode {
        mode: SearchMode::Number,
        value: "number",
        title: "Find number",
        label: "Number to find",
        placeholder: "115200, 0x1F or 1.5",
    },
];

/// What a search looks for, and in which image.
#[derive(Clone, PartialEq)]
struct Query {
    mode: SearchMode,
    text: String,
    job: JobSpec,
}

impl Query {
    fn new(state: &State, tab: &Tab) -> Self {
        let view = &tab.view_state;
        Self { mode: view.search, text: view.search_text().to_owned(), job: state.job(tab) }
    }
}

#[derive(Clone, PartialEq)]
enum SearchResult {
    None,
    /// Text with the number of the match and the total, such as "2 of 5".
    Found(String),
    Problem(String),
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Next,
    Previous,
}

/// Runs a search. Reads the text from the current state, since Enter may arrive before the last key is rendered.
#[derive(Clone)]
struct Searcher {
    app: App,
    tab: TabId,
    /// The result is stored with its query, because it can arrive before the query's text is rendered.
    last: UseStateHandle<Option<(Query, SearchResult)>>,
}

impl Searcher {
    /// Returns the result of the last search, unless that search had another query.
    fn result_for(&self, query: &Query) -> &SearchResult {
        match &*self.last {
            Some((last_query, result)) if last_query == query => result,
            _ => &SearchResult::None,
        }
    }

    fn start(&self, direction: Direction) {
        let searcher = self.clone();
        spawn_local(async move {
            let state = searcher.app.state();
            let Some(tab) = state.tab(searcher.tab) else { return };
            let query = Query::new(&state, tab);
            let result = match searcher.run(tab, &query, direction).await {
                Ok(result) => result,
                Err(RequestError::Rejected(reason)) => SearchResult::Problem(reason),
                Err(failure) => return searcher.app.report(failure),
            };
            searcher.last.set(Some((query, result)));
        });
    }

    async fn run(
        &self,
        tab: &Tab,
        query: &Query,
        direction: Direction,
    ) -> Result<SearchResult, RequestError> {
        let (app, editor, tab) = (&self.app, &tab.view_state.editor, tab.id);
        if query.mode == SearchMode::GoTo && !query.text.is_empty() {
            return seek(app, tab, SeekTarget::Place(query.text.clone())).await.map(|()| SearchResult::None);
        }
        let pattern = query.mode.pattern(&query.text, editor.words).map_err(RequestError::Rejected)?;
        let at = editor.cursor.map_or(0, |cursor| cursor.selection().start);
        // A new search may match at the cursor. A repeated search starts after the start of its last match.
        let is_repeated = matches!(self.result_for(query), SearchResult::Found(_));
        let from = match direction {
            Direction::Next => SearchFrom::AtOrAfter(at + u64::from(is_repeated)),
            Direction::Previous => SearchFrom::Before(at),
        };
        let hit = request_for_tab(app, tab, |job| Find { job, pattern: pattern.bytes, from }).await?;
        app.dispatch(Action::ChangeView(tab, ViewChange::MoveCursor(Cursor::over(&hit.range))));
        // Typing then continues in the column that was searched.
        app.dispatch(Action::ChangeView(
            tab,
            ViewChange::UseColumn(if pattern.is_text { Column::Text } else { Column::Hex }),
        ));
        Ok(SearchResult::Found(format!(
            "{} of {} {}",
            grouped(hit.number),
            grouped(hit.total),
            pattern.meaning
        )))
    }
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    pub has_symbols: bool,
    /// Additional controls for the toolbar.
    pub children: Html,
}

#[function_component]
pub fn Search(Props { tab, has_symbols, children }: &Props) -> Html {
    let (app, state, id, input) = (use_app(), use_model(), tab.id, use_node_ref());
    let mode = MODES.iter().find(|mode| mode.mode == tab.view_state.search).unwrap_or(&MODES[0]);
    let is_place = mode.mode == SearchMode::GoTo;
    let text = tab.view_state.search_text().to_owned();
    let searcher = Searcher { app: app.clone(), tab: id, last: use_state_eq(|| None) };
    let outcome = searcher.result_for(&Query::new(&state, tab)).clone();

    use_effect_with(tab.view_state.focus, {
        let (app, input) = (app.clone(), input.clone());
        move |focus| {
            if let Some(input) = input.cast::<HtmlInputElement>().filter(|_| *focus == Some(Focus::Search)) {
                _ = input.focus();
                input.select();
                app.dispatch(Action::ChangeView(id, ViewChange::Focus(None)));
            }
        }
    });
    let is_name = is_place
        && *has_symbols
        && !state.config.is_compact
        && !text.starts_with(|c: char| c.is_ascii_digit());
    let symbols = use_query(is_name.then(|| SymbolRows {
        job: state.job(tab),
        filter: text.clone(),
        order: SymbolOrder::Suggestion,
        rows: 0..MAX_SUGGESTIONS,
    }));
    let suggested = symbols.last().filter(|_| is_name).into_iter().flat_map(|listed| &listed.page.rows);
    let suggestions: Vec<Choice> =
        suggested.map(|symbol| Choice::new(&symbol.name, symbol.value.to_string())).collect();

    let go = {
        let searcher = searcher.clone();
        Callback::from(move |direction| searcher.start(direction))
    };
    let on_pick = app.handler(move |app, name: String| {
        app.dispatch(Action::ChangeView(id, ViewChange::TypeSearchText(name)));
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
            "Escape" => app.dispatch(Action::ChangeView(id, ViewChange::Focus(Some(Focus::Bytes)))),
            _ => {}
        })
    };
    let onsubmit = go.reform(|event: SubmitEvent| {
        event.prevent_default();
        Direction::Next
    });
    let on_mode = app.change_view(id, |value: String| {
        ViewChange::SetSearchMode(
            MODES.iter().find(|mode| mode.value == value).map(|mode| mode.mode).unwrap_or_default(),
        )
    });
    let choices: Vec<Choice> = MODES.iter().map(|mode| Choice::new(mode.value, mode.title)).collect();
    html! {
        <form class="bar search" {onsubmit}>
            <Select class="unlabelled" label="Search" value={mode.value} {choices} on_change={on_mode} />
            <Field
                class="unlabelled target"
                label={mode.label}
                placeholder={mode.placeholder}
                {text}
                note={if let SearchResult::Problem(reason) = &outcome { FieldNote::Problem(reason.clone()) } else { FieldNote::None }}
                on_input={app.change_view(id, ViewChange::TypeSearchText)}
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
                if let SearchResult::Found(which) = &outcome {
                    {which.trim_end()}
                }
            </span>
            {children.clone()}
        </form>
    }
}
