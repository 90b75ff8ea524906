//! The one box of the memory view that goes to a place or finds data, and the list of what its text can mean.

use std::rc::Rc;

use hexdrop_core::address::{AddressRange, hex_address, inclusive_range_text};
use hexdrop_core::typed;
use wasm_bindgen_futures::spawn_local;
use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::search::{search, select_exactly};
use crate::ui::client::{App, RequestError, use_app, use_model, use_query};
use crate::ui::state::{
    Action, Focus, SearchBox, SearchMode, SearchPreference, State, Tab, TabId, ViewChange,
};
use crate::ui::widgets::{Button, ListField, ListOption, dom};
use crate::worker::protocol::{JobSpec, Overview, SearchFrom, SymbolOrder, SymbolRow, SymbolRows};

const MAX_SUGGESTIONS: u32 = 30;

/// What a search looks for, and in which image.
#[derive(Clone, PartialEq)]
struct SearchInput {
    search: SearchBox,
    job: JobSpec,
}

impl SearchInput {
    fn new(state: &State, tab: &Tab) -> Self {
        Self { search: tab.view_state.search.clone(), job: state.job(tab) }
    }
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
    extent: AddressRange,
    /// The result is stored with its input, because it can arrive before the input's text is rendered.
    last: UseStateHandle<Option<(SearchInput, Result<String, String>)>>,
}

impl Searcher {
    /// Returns the result of the last search, unless that search had another input.
    fn result_for(&self, input: &SearchInput) -> Option<&Result<String, String>> {
        self.last.as_ref().filter(|(last_input, _)| last_input == input).map(|(_, result)| result)
    }

    fn start(&self, direction: Direction) {
        let searcher = self.clone();
        spawn_local(async move {
            let state = searcher.app.state();
            let Some(tab) = state.tab(searcher.tab) else { return };
            let input = SearchInput::new(&state, tab);
            let at = tab.view_state.editor.cursor.map_or(0, |cursor| cursor.selection().start);
            // A new search may match at the cursor. A repeated search starts after the start of its last match.
            let is_repeated = searcher.result_for(&input).is_some_and(Result::is_ok);
            let from = match direction {
                Direction::Next => SearchFrom::AtOrAfter(at + u64::from(is_repeated)),
                Direction::Previous => SearchFrom::Before(at),
            };
            let result =
                match search(&searcher.app, tab, &input.search.modes_to_try(&searcher.extent), from).await {
                    Ok(found) => Ok(found),
                    Err(RequestError::Rejected(reason)) => Err(reason),
                    Err(failure) => return searcher.app.report(failure),
                };
            searcher.last.set(Some((input, result)));
        });
    }

    fn run(&self, command: &Command) {
        match command {
            Command::Select(range) => select_exactly(&self.app, self.tab, range.clone()),
            Command::Search(mode) => {
                self.app.dispatch(Action::ChangeView(self.tab, ViewChange::ChooseSearchMode(*mode)));
                self.start(Direction::Next);
            }
        }
    }
}

/// What an entry of the list does.
#[derive(Clone)]
enum Command {
    Select(AddressRange),
    Search(SearchMode),
}

/// Splits text such as `baud_rate+2` into the name and the offset.
fn split_offset(text: &str) -> (&str, &str) {
    let sign = text.rfind(['+', '-']).filter(|&sign| typed::distance(&text[sign..]).is_ok());
    let (name, offset) = text.split_at(sign.unwrap_or(text.len()));
    (name.trim(), offset)
}

/// Lists what the text can mean. The first entry is what Enter does.
fn meanings(tab: &Tab, extent: &AddressRange, symbols: &[SymbolRow]) -> Vec<(ListOption, Command)> {
    let (search, words) = (&tab.view_state.search, tab.view_state.editor.words);
    let (text, (name, offset)) = (search.text.trim(), split_offset(search.text.trim()));
    let option =
        |title: &str, detail: String| ListOption { title: title.to_owned(), detail, ..ListOption::default() };
    let mode_entry = |mode: SearchMode| {
        let entry = match mode {
            SearchMode::Symbol => return None,
            SearchMode::GoTo => {
                let range = typed::range(text).map(|range| inclusive_range_text(&range));
                option(
                    "Go to",
                    range.or(typed::address(text).map(|address| hex_address(address.get()))).ok()?,
                )
            }
            SearchMode::Bytes => option("Find bytes", text.to_uppercase()),
            SearchMode::Text => option("Find text", text.to_owned()),
            SearchMode::Number => option("Find number", mode.pattern(text, words).ok()?.meaning),
        };
        Some((entry, Command::Search(mode)))
    };
    let symbol_entry = |symbol: &SymbolRow| {
        let entry = option(&symbol.name, format!("{} {}", symbol.section, symbol.value));
        Some((entry, Command::Select(symbol.range.clone()?)))
    };
    let (exact, similar): (Vec<&SymbolRow>, Vec<&SymbolRow>) =
        symbols.iter().partition(|symbol| symbol.name == name);
    let mut exact: Vec<_> = exact.into_iter().filter_map(symbol_entry).collect();
    let mut similar: Vec<_> = similar.into_iter().filter_map(symbol_entry).collect();
    if !offset.is_empty() {
        similar.clear();
        exact = Vec::from_iter(
            exact.first().map(|_| (option("Go to", text.to_owned()), Command::Search(SearchMode::GoTo))),
        );
    }
    let modes: Vec<_> =
        search.modes(extent).into_iter().filter(|_| !text.is_empty()).filter_map(mode_entry).collect();
    let is_address = matches!(modes.first(), Some((_, Command::Search(SearchMode::GoTo))));
    match search.preference {
        SearchPreference::Find => [modes, exact, similar].concat(),
        SearchPreference::GoTo if !is_address => [exact, similar, modes].concat(),
        SearchPreference::GoTo | SearchPreference::Either => [exact, modes, similar].concat(),
    }
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tab: Rc<Tab>,
    pub overview: Option<Rc<Overview>>,
}

#[function_component]
pub fn Search(Props { tab, overview }: &Props) -> Html {
    let (app, state, id, input_ref) = (use_app(), use_model(), tab.id, use_node_ref());
    let search = tab.view_state.search.clone();
    let extent = overview.as_ref().map_or(0..0, |overview| overview.extent.clone());
    let searcher =
        Searcher { app: app.clone(), tab: id, extent: extent.clone(), last: use_state_eq(|| None) };
    let result = searcher.result_for(&SearchInput::new(&state, tab)).cloned();
    use_effect_with(tab.view_state.focus, {
        let (app, input_ref) = (app.clone(), input_ref.clone());
        move |focus| {
            if let Some(input) =
                input_ref.cast::<HtmlInputElement>().filter(|_| *focus == Some(Focus::Search))
            {
                _ = input.focus();
                input.select();
                app.dispatch(Action::ChangeView(id, ViewChange::Focus(None)));
            }
        }
    });

    let name = split_offset(search.text.trim()).0;
    let has_symbols = overview.as_ref().is_some_and(|overview| overview.symbols > 0);
    let is_name = has_symbols && name.starts_with(|c: char| !c.is_ascii_digit());
    let symbols = use_query(is_name.then(|| SymbolRows {
        job: state.job(tab),
        filter: name.to_owned(),
        order: SymbolOrder::Suggestion,
        rows: 0..MAX_SUGGESTIONS,
    }));
    let suggested = symbols.last().filter(|_| is_name).map_or(&[][..], |listed| &listed.page.rows);
    let (options, commands): (Vec<ListOption>, Vec<Command>) =
        meanings(tab, &extent, suggested).into_iter().unzip();
    // After Ctrl+G, Enter completes a name that is only partly typed.
    let is_partial = symbols.current().is_some() && suggested.iter().all(|symbol| symbol.name != name);
    let completion = commands.first().cloned().filter(|command| {
        search.preference == SearchPreference::GoTo && is_partial && matches!(command, Command::Select(_))
    });

    let on_pick = {
        let searcher = searcher.clone();
        move |index: usize| searcher.run(&commands[index])
    };
    let onkeydown = {
        let (searcher, text) = (searcher.clone(), search.text.clone());
        app.handler(move |app, event: KeyboardEvent| {
            let is_rendered = event.target_unchecked_into::<HtmlInputElement>().value() == text;
            match (event.key().as_str(), completion.as_ref().filter(|_| is_rendered)) {
                ("Enter", Some(command)) => searcher.run(command),
                ("Enter", None) => {
                    searcher.start(if event.shift_key() { Direction::Previous } else { Direction::Next })
                }
                ("Escape", _) => app.dispatch(Action::ChangeView(id, ViewChange::Focus(Some(Focus::Bytes)))),
                _ => {}
            }
        })
    };
    // A click into the box drops the preference of an earlier Ctrl+F or Ctrl+G.
    let onpointerdown = app.handler(move |app, event: PointerEvent| {
        if dom::target_matches(&event, "input:not(:focus)") {
            app.dispatch(Action::ChangeView(id, ViewChange::PreferSearch(SearchPreference::Either)));
        }
    });
    let go = Callback::from(move |direction| searcher.start(direction));
    let found = result.clone().and_then(Result::ok).unwrap_or_default();
    html! {
        <div class="search"  {onpointerdown}>
            <span class="hits clip" role="status">{&found}</span>
            <ListField
                label="Go to or find"
                placeholder={match search.preference {
                    SearchPreference::Either => "Go to or find: address, symbol, text",
                    SearchPreference::GoTo => "Go to an address, range or symbol",
                    SearchPreference::Find => "Find bytes, text or a number",
                }}
                text={search.text.clone()}
                problem={result.and_then(Result::err)}
                on_input={app.change_view(id, ViewChange::TypeSearchText)}
                {options} {input_ref} {on_pick} {onkeydown}
            />
            // F3 presses these buttons, so they also exist while they are hidden.
            <span class="arrows" hidden={found.is_empty()}>
                <Button class="quiet previous" label="↑" name="Find previous" repeats=true on_press={go.reform(|()| Direction::Previous)} />
                <Button class="quiet next" label="↓" name="Find next" repeats=true on_press={go.reform(|()| Direction::Next)} />
            </span>
        </div>
    }
}
