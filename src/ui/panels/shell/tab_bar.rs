//! The tab bar, which lists the open files.

use std::rc::Rc;

use hexdrop_core::number::count;
use web_sys::HtmlElement;
use yew::prelude::*;

use super::closing::close;
use super::error_badge::ErrorBadge;
use crate::ui::client::{incoming, use_app, use_model};
use crate::ui::state::{Action, Dialog, Tab};
use crate::ui::widgets::{Button, dom};

#[function_component]
pub fn TabBar() -> Html {
    let (app, state, strip) = (use_app(), use_model(), use_node_ref());
    let files = state.files().count();
    let on_resize = {
        let strip = strip.clone();
        use_callback((), move |(), ()| reveal_current(&strip))
    };
    use_effect_with((state.active, state.tabs.len(), state.width, on_resize.clone()), |(.., reveal)| {
        reveal.emit(())
    });
    html! {
        <div class="tabs">
            <ul ref={&strip} onwheel={scroll_sideways(&strip)}>
                for tab in &state.tabs {
                    <TabItem
                        key={tab.id.0}
                        {tab}
                        is_current={state.active == Some(tab.id)}
                        on_resize={&on_resize}
                    />
                }
            </ul>
            if files > 1 {
                <Button
                    class="quiet merge"
                    label="Merge"
                    tooltip="Merge the open files in a new tab"
                    on_press={app.callback(|()| Action::Merge)}
                />
            }
            <span class="grow" />
            if state.tabs.len() > 1 {
                <Button
                    class="quiet menu"
                    label={count(files as u64, "file")}
                    tooltip="List the open files"
                    on_press={app.callback(|()| Action::OpenDialog(Dialog::Files))}
                />
            }
            if state.config.is_element() {
                <Button class="quiet" label="Open" on_press={app.handler(|app, ()| incoming::pick(app))} />
            }
        </div>
    }
}

/// Scrolls only the tab strip to show the active tab. `scrollIntoView` would also scroll a host page.
fn reveal_current(strip: &NodeRef) {
    let Some(strip) = strip.cast::<HtmlElement>() else { return };
    let Some(current) = dom::find(&strip, ".current") else { return };
    let min_scroll = current.offset_left() + current.offset_width() + 1 - strip.client_width();
    strip.set_scroll_left(strip.scroll_left().max(min_scroll).min(current.offset_left()));
}

/// Scrolls the strip horizontally with the vertical wheel, since most mice have no horizontal wheel.
fn scroll_sideways(strip: &NodeRef) -> Callback<WheelEvent> {
    let strip = strip.clone();
    Callback::from(move |event: WheelEvent| {
        if let Some(strip) = strip.cast::<HtmlElement>() {
            strip.set_scroll_left(strip.scroll_left() + event.delta_y() as i32);
        }
    })
}

#[derive(PartialEq, Properties)]
pub struct TabProps {
    pub tab: Rc<Tab>,
    pub is_current: bool,
    /// Set if the item is a row in the list of open files, not a tab in the strip.
    #[prop_or_default]
    pub is_list_item: bool,
    /// Called when the item's width may have changed.
    #[prop_or_default]
    pub on_resize: Callback<()>,
}

#[function_component]
pub fn TabItem(TabProps { tab, is_current, is_list_item, on_resize }: &TabProps) -> Html {
    let (app, state, id) = (use_app(), use_model(), tab.id);
    use_effect_with((tab.has_unsaved_work(), on_resize.clone()), |(_, on_resize)| on_resize.emit(()));
    let onclick = app.handler(move |app, _| {
        app.dispatch(Action::Show(id));
        app.dispatch(Action::CloseDialog);
    });
    html! {
        <li class={classes!("tab", is_current.then_some("current"))}>
            <ErrorBadge {tab} shows_text={*is_list_item} {on_resize} />
            <button
                type="button"
                class="name"
                title={tab.label.clone()}
                aria-label={tab.label.clone()}
                aria-current={is_current.then_some("true")}
                {onclick}
            >
                {if *is_list_item { tab.label.clone() } else { state.short_label(tab) }}
            </button>
            if tab.has_unsaved_work() {
                <span class="unsaved" role="img" title="Unsaved work" aria-label="Unsaved work">{"•"}</span>
            }
            <Button
                class="quiet close"
                label="×"
                name={format!("Close {}", tab.label)}
                on_press={app.handler(move |app, ()| close(app, id))}
            />
        </li>
    }
}
