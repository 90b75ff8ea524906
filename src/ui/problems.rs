//! What concerns a file as a whole: its general diagnostics, repairs of all records, "export anyway".

use yew::prelude::*;

use super::dom::{button, group, label, tag, when};
use super::fold::fold;
use super::store::App;
use super::workspace::Shared;
use super::{files, remark};
use crate::diagnostic::{Action, FixKind};
use crate::engine::protocol::{Repair, Request, Response, Summary};
use crate::number::{count, grouped, span};

/// The diagnostics that point to no line.
pub fn general(shared: &Shared) -> Html {
    let (app, Some(summary)) = (&shared.app, shared.summary()) else { return Html::default() };
    let take = app.on_tab(app.state().active, |tab, action: &Action| tab.remedy(action, None));
    let shown = summary.general.iter().filter(|diagnostic| diagnostic.is_error() || !app.config.is_readonly);
    group(shown.map(|diagnostic| remark::view(diagnostic, (!app.config.is_readonly).then_some(&take))))
}

fn save_repaired(app: &App) {
    let source = app.tab().source();
    app.ask(Request::Repaired(source.clone()), move |app, response, file| {
        if let (Response::File(name, _), Some(file)) = (response, file) {
            files::download(&name, &file);
            app.update_tab(source.id, &|tab| tab.saved_repairs.clone_from(&source.repairs));
            app.announce(&format!("Saved {name}."));
        }
    });
}

fn list_button(app: &App, content: &str, copies: bool) -> Html {
    let onclick = app.on(move |app, _| {
        app.ask(Request::Problems(app.tab().source()), move |app, response, file| match (response, file) {
            (_, Some(file)) if copies => files::copy(app, "The list of problems", file.into()),
            (Response::File(name, _), Some(file)) => files::download(&name, &file),
            _ => {}
        });
    });
    button("", content, onclick)
}

fn choices(app: &App, summary: &Summary) -> Html {
    let id = app.state().active;
    let choice = |content: &str, meaning: &str, onclick| {
        tag("div", "choice", [button("", content, onclick), label("p", "muted", meaning)])
    };
    let damaged = |value: &'static str| {
        app.on_tab(id, move |tab, _| tab.edit(None, &|edits| edits.options.set("damaged", value)))
    };
    let recompute = app.on_tab(id, |tab, _| tab.repair(&Repair::All(FixKind::Recompute)));
    group([
        when(summary.recomputable > 0, || {
            choice(
                "Recompute all checksums",
                "For bytes that you edited on purpose. It accepts the data as it stands and checks nothing.",
                recompute,
            )
        }),
        when(summary.has_damage, || {
            group([
                choice(
                    "Export anyway, without the damaged records",
                    "Their addresses become gaps, and are listed.",
                    damaged("omit"),
                ),
                choice(
                    "Export anyway, with them as they stand",
                    "Their bytes may be wrong. Records that cannot be read at all are left out.",
                    damaged("keep"),
                ),
            ])
        }),
        tag(
            "div",
            "actions",
            [
                list_button(app, "Put the problems on the clipboard", true),
                list_button(app, "Save the problems as text", false),
            ],
        ),
    ])
}

/// What "export anyway" comes to.
fn affected(app: &App, summary: &Summary) -> Html {
    let (listed, total) = &summary.affected;
    let mut ranges: Vec<String> = listed
        .iter()
        .map(|one| format!("{} {}", span(&one.range), if one.taken { "taken unchecked" } else { "left out" }))
        .collect();
    if let rest @ 1.. = total - listed.len() as u64 {
        ranges.push(format!("{} more, which the saved problems list", grouped(rest)));
    }
    let message = match ranges.is_empty() {
        true => "Damage does not block export. The warnings say what is done with it.".to_owned(),
        false => format!("Exporting despite damage: {}.", ranges.join(", ")),
    };
    let undo =
        app.on_tab(app.state().active, |tab, _| tab.edit(None, &|edits| edits.options.set("damaged", "")));
    remark::block("warning", &message, vec![tag("div", "actions", [button("", "Block export again", undo)])])
}

pub fn view(shared: &Shared, summary: &Summary) -> Html {
    let (app, tab) = (&shared.app, shared.app.tab());
    let fix_all = app.on_tab(tab.id, |tab, _| tab.repair(&Repair::All(FixKind::Confirmed)));
    let fix_name = match summary.unlisted {
        0 => format!("Apply {} where the checksum then matches", count(summary.confirmed.into(), "repair")),
        _ => "Apply all repairs where the checksum then matches".to_owned(),
    };
    let has_problems = summary.format.is_some() && summary.counts.errors + summary.counts.warnings > 0;
    let bar = [
        when(summary.confirmed > 0, || button("", &fix_name, fix_all)),
        when(!tab.edits.repairs.is_empty(), || {
            button("", "Save the repaired file", app.on(|app, _| save_repaired(app)))
        }),
        when(has_problems, || {
            fold(
                if summary.has_damage { "Other ways out" } else { "List of problems" },
                0,
                choices(app, summary),
            )
        }),
    ];
    let unlisted = when(summary.unlisted > 0, || {
        remark::sentence(
            "note",
            &format!(
                "Past the first 10,000, {} are counted but not listed.",
                count(summary.unlisted, "more problem")
            ),
        )
    });
    let despite = when(tab.edits.options.get("damaged").is_some(), || affected(app, summary));
    tag("div", "problems", [general(shared), unlisted, despite, tag("div", "actions", bar)])
}
