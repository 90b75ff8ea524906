//! The root component, which provides the state, and the frame around the active tab.

use std::rc::Rc;

use wasm_bindgen_futures::spawn_local;
use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::job::JobView;
use super::shell::{Dialogs, Notices, Progress, TabBar, TopBar, Welcome, listen};
use super::workspace::Workspace;
use crate::ui::client::{App, incoming, use_app, use_model};
use crate::ui::state::{Action, State};
use crate::ui::widgets::ManualUrl;
use crate::ui::widgets::dom::ResizeListener;

#[derive(PartialEq, Properties)]
pub struct RootProps {
    pub app: App,
}

#[function_component]
pub fn Root(RootProps { app }: &RootProps) -> Html {
    let (state, redraw) = (app.state(), use_force_update());
    use_effect_with(app.clone(), move |app| {
        // An action may have been dispatched between the first render and this subscription.
        redraw.force_update();
        app.subscribe(Callback::from(move |()| redraw.force_update()));
        let listeners = listen(app);
        let resized = app.handler(|app, ()| {
            let width = app.root.client_width() as u32;
            if width != app.state().width {
                app.dispatch(Action::Resized(width));
            }
        });
        let resize_listener = ResizeListener::new(&app.root, move || resized.emit(()));
        move || drop((listeners, resize_listener))
    });
    use_effect_with((app.clone(), state.attempt), |(app, _)| {
        let app = app.clone();
        spawn_local(async move { _ = app.load_catalog().await });
    });
    // The `<hex-drop>` element takes its theme from its attribute, not from the settings.
    let theme = (!state.config.is_element()).then(|| state.settings.theme().to_owned());
    use_effect_with((app.clone(), theme), |(app, theme)| {
        if let Some(theme) = theme {
            _ = app.root.set_attribute("data-theme", theme);
        }
    });
    html! {
        <ContextProvider<App> context={app.clone()}>
            <ContextProvider<Rc<State>> context={state.clone()}>
                <ContextProvider<ManualUrl> context={ManualUrl(state.config.manual_url())}>
                    <Frame />
                </ContextProvider<ManualUrl>>
            </ContextProvider<Rc<State>>>
        </ContextProvider<App>>
    }
}

#[function_component]
fn Frame() -> Html {
    let (app, state) = (use_app(), use_model());
    let (config, layout) = (&state.config, state.layout());
    let onchange = app.handler(|app, event: Event| {
        let input = event.target_unchecked_into::<HtmlInputElement>();
        incoming::open(app, incoming::listed(input.files()));
        input.set_value("");
    });
    let class = classes!(
        "frame",
        if layout.is_narrow() { "narrow" } else { "wide" },
        layout.is_phone().then_some("phone"),
        config.manual_url().map(|_| "has-manual"),
        config.is_compact.then_some("compact"),
        config.is_readonly.then_some("readonly"),
        state.is_dragging.then_some("dragging")
    );
    html! {
        <div {class}>
            if !config.is_element() {
                <TopBar />
            }
            <@{if config.is_element() { "div" } else { "main" }} class="body" tabindex="-1">
                if !config.is_readonly {
                    <input
                        ref={&app.picker}
                        type="file"
                        multiple=true
                        hidden=true
                        aria-label="Firmware files"
                        {onchange}
                    />
                }
                if config.is_element() && !config.is_readonly && state.shown_tab().is_some() {
                    <TabBar />
                }
                <Notices />
                <Progress />
                if let Some(job) = &state.job {
                    <JobView key={Rc::as_ptr(&job.document) as usize} job={job.clone()} />
                } else if let Some(tab) = state.active_tab() {
                    <Workspace key={tab.id.0} tab={tab.clone()} />
                } else if !config.is_readonly && !config.is_for_one_job {
                    <Welcome />
                }
                <div class="hidden" role="status">{&state.announcement}</div>
            </@>
            <Dialogs />
        </div>
    }
}
