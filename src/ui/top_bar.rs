//! The page's header.

use web_sys::HtmlElement;
use yew::prelude::*;

use super::dom::{button, label, tag, when};
use super::select::Select;
use super::state::Dialog;
use super::store::App;

pub fn open_button(app: &App, class: &'static str, content: &str) -> Html {
    button(class, content, app.on(|app, _| _ = app.picker.cast::<HtmlElement>().map(|picker| picker.click())))
}

pub fn dialog_button(app: &App, content: &str, dialog: Dialog) -> Html {
    button("", content, app.on(move |app, _| app.update(&|state| state.dialog = Some(dialog))))
}

pub fn view(app: &App) -> Html {
    let state = app.state();
    let themes = [("auto", "System"), ("light", "Light"), ("dark", "Dark")]
        .map(|(value, name)| (value.to_owned(), name.to_owned()));
    let theme = Select::new(
        "Theme",
        state.settings.get("theme").unwrap_or("auto"),
        themes.to_vec(),
        app.on(|app, theme: String| app.remember("theme", &theme)),
    );
    let offline = html! { <span class="offline" role="status">{when(state.works_offline, || label("span", "", "Ready for offline use"))}</span> };
    let buttons = [
        open_button(app, "", "Open"),
        dialog_button(app, "Paste", Dialog::Paste),
        dialog_button(app, "Help", Dialog::Help),
    ];
    tag(
        "header",
        "top",
        [label("h1", "", "Hexdrop"), offline, tag("div", "actions", buttons), theme.unlabelled()],
    )
}
