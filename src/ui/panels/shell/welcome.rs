//! The empty page: one large drop target, what Hexdrop reads and does, and a few samples.

use yew::prelude::*;

use super::help::{definition_list, format_names};
use crate::ui::client::{incoming, use_app, use_model};
use crate::ui::state::HostKind;
use crate::ui::widgets::Button;
use crate::worker::protocol::Catalog;

struct Sample {
    title: &'static str,
    name: &'static str,
    records: &'static str,
}

macro_rules! sample {
    ($title:literal, $name:literal) => {
        Sample {
            title: $title,
            name: $name,
            records: include_str!(concat!("../../../../static/samples/", $name)),
        }
    };
}

static SAMPLES: [Sample; 4] = [
    sample!("Intel HEX", "blink.hex"),
    sample!("S-records with symbols", "monitor.s19"),
    sample!("KIM-1 tape", "clock.ptp"),
    sample!("A damaged file", "damaged.hex"),
];

/// Lists the readable formats. Returns an empty string until the worker has sent its catalogue.
fn readable_formats(catalog: &Catalog) -> String {
    if catalog.formats.is_empty() {
        return String::new();
    }
    let named = format_names(catalog, |format| format.is_readable && !format.is_rare);
    let rare = catalog.formats.iter().filter(|format| format.is_readable && format.is_rare).count();
    format!("{named} and {rare} more; also zipped")
}

#[function_component]
pub fn Welcome() -> Html {
    let (app, state) = (use_app(), use_model());
    let config = &state.config;
    let reads = readable_formats(&state.catalog);
    let features = [
        ("Reads", reads.as_str()),
        (
            "Checks",
            "Every record and checksum, with each error marked in place and a repair if one is certain",
        ),
        ("Changes", "Merges and compares files; moves, crops, fills, patches and splits data; stores CRCs"),
    ];
    let open = |sample: &'static Sample| {
        app.handler(|app, ()| incoming::open_sample(app, sample.name, sample.records))
    };
    html! {
        <div class="welcome">
            <@{if config.is_element() { "p" } else { "h2" }} class="headline">{"Drop a firmware file here"}</@>
            <p class="muted">
                {"See what is in it and what is wrong with it, then save it in another format. Nothing leaves this machine."}
            </p>
            <Button
                class="primary"
                label="Choose a file"
                on_press={app.handler(|app, ()| incoming::pick(app))}
            />
            if !config.is_compact {
                {definition_list(&features)}
            }
            if !config.is_element() {
                <div class="samples">
                    <span class="muted">{"Or try a sample:"}</span>
                    for sample in &SAMPLES {
                        <Button
                            key={sample.name}
                            label={sample.title}
                            on_press={open(sample)}
                        />
                    }
                </div>
            }
            if config.host_kind == HostKind::ServedPage {
                <p class="muted small">
                    {"For a laptop without a network, save "}
                    <a href="hexdrop.html" download="hexdrop.html">{"Hexdrop as one file"}</a>
                    {"."}
                </p>
            }
        </div>
    }
}
