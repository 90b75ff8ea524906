//! The open files.

use yew::prelude::*;

use super::dom::{self, button, named_button, tag, text, when};
use super::state::Tab;
use super::store::App;
use super::{files, top_bar};
use crate::text::printable;

fn tab(app: &App, tab: &Tab) -> Html {
    let (id, name) = (tab.id, printable(tab.name.as_bytes()));
    let is_current = id == app.state().active;
    let onclick = app.on(move |app, _| app.update(&|state| state.active = id));
    let close = app.on(move |app, _| {
        files::close(app, id);
        dom::focus(&app.root, ".top button, .tab button");
    });
    let shown = if tab.has_unsaved_repairs() { format!("{name} •") } else { name.clone() };
    let select = html! { <button type="button" class="name" title={name.clone()} aria-current={is_current.then_some("true")} {onclick}>{text(&shown)}</button> };
    tag(
        "li",
        if is_current { "tab current" } else { "tab" },
        [select, named_button("quiet", "×", &format!("Close {name}"), Some(close))],
    )
}

pub fn view(app: &App) -> Html {
    let state = app.state();
    let merge = app.on(|app, _| {
        app.update(&|state| {
            let members = state.files().map(|file| file.id).collect();
            state.add_tab("Merged", Some(members));
        });
    });
    let list = tag("ul", "", state.tabs.iter().map(|one| tab(app, one)));
    let merge = when(state.files().count() > 1, || button("", "Merge", merge));
    tag("div", "tabs", [list, merge, when(app.config.is_element, || top_bar::open_button(app, "", "Open"))])
}
