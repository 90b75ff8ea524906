//! The empty page: one large drop target, and a few samples.

use yew::prelude::*;

use super::dom::{button, label, tag, text, when};
use super::store::App;
use super::{files, top_bar};

const SAMPLES: [(&str, &str, &str); 4] = [
    ("Intel HEX", "blink.hex", include_str!("../../static/samples/blink.hex")),
    ("S-records with symbols", "monitor.s19", include_str!("../../static/samples/monitor.s19")),
    ("KIM-1 tape", "clock.ptp", include_str!("../../static/samples/clock.ptp")),
    ("A damaged file", "damaged.hex", include_str!("../../static/samples/damaged.hex")),
];

pub fn view(app: &App) -> Html {
    if app.config.is_readonly {
        return Html::default();
    }
    let sample = |&(title, name, records): &(&str, &'static str, &'static str)| {
        button("", title, app.on(move |app, _| files::open_text(app, name, records)))
    };
    let is_page = !app.config.is_element;
    let parts = [
        label(if is_page { "h2" } else { "p" }, "headline", "Drop a firmware file here"),
        label(
            "p",
            "muted",
            "See what is in it and what is wrong with it, then save it in another format. Nothing leaves this machine.",
        ),
        top_bar::open_button(app, "primary", "Choose a file"),
        when(is_page, || {
            tag(
                "div",
                "samples",
                [label("span", "muted", "Or try a sample:")].into_iter().chain(SAMPLES.iter().map(sample)),
            )
        }),
        when(app.config.is_served, single_file_link),
    ];
    tag("div", "welcome", parts)
}

fn single_file_link() -> Html {
    let link = html! { <a href="hexdrop.html" download="hexdrop.html">{"Hexdrop as one file"}</a> };
    tag("p", "muted small", [text("For a laptop without a network, save "), link, text(".")])
}
