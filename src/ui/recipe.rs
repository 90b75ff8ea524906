//! The steps and options as a command line, a recipe file and a link.

use yew::prelude::*;

use super::dom::{button, group, label, tag, when};
use super::store::App;
use super::{files, top_bar};
use crate::engine::protocol::Plan;

fn link(recipe: &str) -> String {
    let here = web_sys::window().and_then(|window| window.location().href().ok()).unwrap_or_default();
    format!(
        "{}#recipe={}",
        here.split('#').next().unwrap_or(""),
        String::from(js_sys::encode_uri_component(recipe))
    )
}

pub fn view(app: &App, plan: &Plan) -> Html {
    let copy = |content: &str, what: &'static str, text: String| {
        button("", content, app.on(move |app, _| files::copy(app, what, text.as_str().into())))
    };
    let (work, recipe) = (app.state().work(&app.tab()), plan.recipe.clone());
    let save = app.on(move |_, _| files::download_text("firmware.recipe", &recipe));
    let buttons = [
        copy("Copy the command", "The command", plan.command.clone()),
        when(!app.config.is_element, || copy("Copy a link", "The link", link(&plan.recipe))),
        button("", "Save the recipe", save),
        top_bar::open_button(app, "", "Use a recipe file"),
    ];
    let caveat = |is_due: bool, sentence: &str| when(is_due, || label("p", "muted small", sentence));
    group([
        label("code", "command", &plan.command),
        caveat(
            work.inputs.iter().any(|input| !input.source.repairs.is_empty()),
            "The command does not make your repairs. Save the repaired file and give it that.",
        ),
        tag("div", "actions", buttons),
        label(
            "p",
            "muted small",
            "A recipe or link holds the steps and output options, never a file's contents.",
        ),
        caveat(work.inputs.len() > 1, "Each file's own steps are in the command, but not in the recipe."),
    ])
}
