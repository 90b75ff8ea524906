//! The export panel: format, options, steps, a preview, and the download.

use yew::prelude::*;

use super::dom::{button, group, label, suggestions, tag, when};
use super::fold::fold;
use super::query::use_query;
use super::select::Select;
use super::state::{State, Tab};
use super::store::App;
use super::workspace::Shared;
use super::{files, options_form, recipe, remark, steps};
use crate::diagnostic::Action;
use crate::engine::protocol::{FormatEntry, Plan, Request, Response};
use crate::number::count;
use crate::text::printable;

/// More than this would stall the page, and no one pastes it.
const LONGEST_COPY: u64 = 4 << 20;

#[derive(Clone, Copy, PartialEq)]
enum Delivery {
    Download,
    Copy,
    Zip,
}

fn offered<'a>(app: &'a App, state: &'a State) -> impl Iterator<Item = &'a FormatEntry> {
    let allowed = &app.config.formats;
    state
        .catalog
        .iter()
        .flat_map(|catalog| &catalog.formats)
        .filter(|format| format.is_writable && (allowed.is_empty() || allowed.contains(&format.id)))
}

fn request(state: &State, tab: &Tab, to: &str, delivery: Delivery) -> Request {
    match delivery {
        Delivery::Zip => {
            Request::ExportAll(state.files().map(|file| state.work(file)).collect(), tab.target(to))
        }
        _ => Request::Export(state.work(tab), tab.target(to)),
    }
}

fn deliver(app: &App, to: &str, delivery: Delivery) {
    let (tab, to) = (app.tab(), to.to_owned());
    let asked = request(&app.state(), &tab, &to, delivery);
    app.ask(asked.clone(), move |app, response, file| {
        let state = app.state();
        let (Response::File(name, remarks), Some(file), Some(now)) = (response, file, state.tab(tab.id))
        else {
            return;
        };
        if now.to != tab.to || request(&state, now, &to, delivery) != asked {
            return app.complain(
                "The settings changed while the file was being written, so it was not saved. Try again.",
            );
        }
        match delivery {
            Delivery::Copy => files::copy(app, "The output", file.clone().into()),
            _ => files::download(&name, &file),
        }
        app.host.exported(&name, &to, &file);
        match remarks.is_empty() {
            true => app.announce(&format!("Exported {name}.")),
            false => app.notify(&remarks.join(" "), true),
        }
    });
}

fn set_option(app: &App, format: &FormatEntry) -> Callback<(String, String)> {
    let (id, format) = (app.state().active, format.clone());
    app.on(move |app, (name, value): (String, String)| {
        let key = format!("{}.{name}", format.id);
        app.update_tab(id, &|tab| tab.output.set(&key, &value));
        if format.write_options.iter().any(|option| option.name == name && option.is_lasting) {
            app.remember(&key, &value);
        }
    })
}

fn counted(title: &str, number: usize) -> String {
    if number == 0 { title.to_owned() } else { format!("{title} ({number})") }
}

fn steps_fold(shared: &Shared, state: &State, tab: &Tab) -> Html {
    let members: Vec<&Tab> = tab.members.iter().flatten().filter_map(|&id| state.tab(id)).collect();
    let own = members.iter().enumerate().map(|(index, member)| {
        group([
            label("h3", "clip", &format!("For {}", printable(member.name.as_bytes()))),
            steps::view(shared, member, Some(index)),
        ])
    });
    let body = [
        group(own),
        when(!members.is_empty(), || label("h3", "", "After the merge")),
        steps::view(shared, tab, None),
        group(state.catalog.iter().map(|catalog| suggestions("algorithms", &catalog.algorithms))),
    ];
    let number = tab.edits.steps.len() + members.iter().map(|member| member.edits.steps.len()).sum::<usize>();
    // Steps are never applied out of sight: each new one unfolds the list.
    fold(&counted("Steps", number), if number == 0 { 0 } else { number as u32 + tab.recipes }, group(body))
}

fn outcome(plan: &Plan, take: &Callback<Action>) -> Html {
    let blocked = format!("Nothing can be exported yet. {}", plan.blockers.join(" "));
    let blockers = (!plan.blockers.is_empty()).then(|| remark::sentence("error", &blocked)).into_iter();
    let remarks = plan.diagnostics.iter().map(|diagnostic| remark::view(diagnostic, Some(take)));
    let file = plan
        .file
        .as_ref()
        .map(|file| label("p", "file", &format!("{} · {}", file.name, count(file.size, "byte"))));
    group(blockers.chain(remarks).chain(file))
}

#[function_component]
pub fn Export(shared: &Shared) -> Html {
    let (app, state, tab) = (&shared.app, shared.app.state(), shared.app.tab());
    let from = shared.summary().and_then(|summary| summary.format.as_deref());
    let usual = if from == Some("srec") { "intel" } else { "srec" };
    let named = |id: &str| offered(app, &state).find(|format| format.id == id);
    let format = tab.to.as_deref().and_then(named).or(named(usual)).or(offered(app, &state).next());
    let answer = use_query(app, format.map(|format| Request::Plan(state.work(&tab), tab.target(&format.id))));
    let Some(format) = format else {
        return remark::sentence("error", "The formats attribute names no format that can be written.");
    };
    let plan = if let Response::Plan(plan) = answer.response() { Some(plan) } else { None };

    let id = tab.id;
    let choose = app.on(move |app, to: String| {
        app.update_tab(id, &|tab| tab.to = Some(to.clone()));
        app.remember("to", &to);
    });
    let menu =
        Select::new("Output format", &format.id, Vec::new(), choose).with_formats(&mut offered(app, &state));
    let (values, set) = (tab.target(&format.id).options, set_option(app, format));
    let preset = format
        .presets
        .iter()
        .find(|preset| Some(&*preset.0) == values.get("preset"))
        .map(|preset| preset.1.clone());
    let form = options_form::view(&format.write_options, &values, &preset.unwrap_or_default(), &set);
    let options =
        fold(&counted("Options", values.0.len()), if values.0.is_empty() { 0 } else { tab.recipes }, form);
    let take = app.on(move |app, action| match action {
        Action::Set(name, value) => set.emit((name, value)),
        step => app.update_tab(id, &|tab| tab.remedy(&step, None)),
    });

    let file = plan.and_then(|plan| plan.file.as_ref());
    let deliver = |delivery: Delivery| {
        let to = format.id.clone();
        app.on(move |app, _| deliver(app, &to, delivery))
    };
    let buttons = [
        button("primary download", "Download", file.map(|_| deliver(Delivery::Download))),
        button(
            "",
            "Copy",
            file.filter(|file| !file.is_binary && file.size <= LONGEST_COPY).map(|_| deliver(Delivery::Copy)),
        ),
        when(state.files().count() > 1, || {
            button("", &format!("All {} files as a ZIP", state.files().count()), deliver(Delivery::Zip))
        }),
    ];
    let is_full = !app.config.is_compact;
    let is_pending = answer.request() != Some(&Request::Plan(state.work(&tab), tab.target(&format.id)));
    let settings = [
        when(is_full, || label(if app.config.is_element { "p" } else { "h2" }, "title", "Export")),
        menu.labelled(),
        when(is_full, || options),
        when(is_full || !tab.edits.steps.is_empty(), || steps_fold(shared, &state, &tab)),
        plan.filter(|_| is_full)
            .map_or(Html::default(), |plan| fold("Recipe and command", 0, recipe::view(app, plan))),
    ];
    let preview = file.filter(|_| is_full).map(|file| {
        html! { <pre class="preview" tabindex="0" role="group" aria-label="Preview">{file.preview.clone()}</pre> }
    });
    html! {
        <div class="export" aria-busy={is_pending.then_some("true")}>
            {tag("div", "settings", settings)}
            {preview}
            <div class="outcome" role="status">{plan.map_or(answer.refusal(), |plan| outcome(plan, &take))}</div>
            {tag("div", "actions deliver", buttons)}
        </div>
    }
}
