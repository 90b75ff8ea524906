//! Banners: the outcome of an action, an engine that stopped, a recipe from a link, an update.

use yew::prelude::*;

use super::dom::{self, button, label, named_button, tag};
use super::store::App;
use crate::text::printable;

fn banner(class: &'static str, text: &str, control: Html) -> Html {
    tag("div", class, [label("p", "grow", text), control])
}

pub fn view(app: &App) -> Html {
    let state = app.state();
    let notice = state.notice.as_ref().map(|notice| {
        let dismiss = named_button(
            "quiet",
            "×",
            "Dismiss",
            Some(app.on(|app, _| app.update(&|state| state.notice = None))),
        );
        banner(if notice.is_error { "banner error" } else { "banner" }, &notice.text, dismiss)
    });
    let stopped = state.stopped.map(|why| {
        let retry = app.on(|app, _| {
            if app.state().catalog.is_none() {
                app.fetch_catalog(|_| {});
            }
            app.update(&|state| (state.stopped, state.attempt) = (None, state.attempt + 1));
        });
        banner("banner error", why, button("", "Try again", retry))
    });
    let recipe = state.recipe.as_ref().map(|recipe| {
        let lines: Vec<String> =
            recipe.text().lines().skip(1).map(|line| printable(line.as_bytes())).collect();
        let stop = button("", "Stop using it", app.on(|app, _| app.update(&|state| state.recipe = None)));
        banner(
            "banner warning",
            &format!("Each file that you open gets this recipe: {}.", lines.join("; ")),
            stop,
        )
    });
    let update = state.has_update.then(|| {
        let reload = app.on(|app, _| {
            if app.state().tabs.is_empty() || dom::confirm("Reloading closes the open files. Reload now?") {
                app.host.update();
            }
        });
        banner("banner", "A new version of Hexdrop is ready.", button("", "Reload to use it", reload))
    });
    let [notice, stopped, recipe, update] = [notice, stopped, recipe, update].map(Option::unwrap_or_default);
    html! { <div class="banners" role="alert" aria-atomic="false">{stopped}{recipe}{update}{notice}</div> }
}
