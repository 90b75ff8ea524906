//! The handle that changes the width of the side panel.

use web_sys::Element;
use yew::prelude::*;

use crate::ui::client::{use_app, use_model};
use crate::ui::state::{Action, DEFAULT_SIDE_WIDTH};

/// How far an arrow key moves the handle, in CSS pixels.
const KEY_DISTANCE: i32 = 16;

#[function_component]
pub fn Resizer() -> Html {
    let (app, layout) = (use_app(), use_model().layout());
    let limits = layout.side_widths();
    let set_width = app.handler(|app, width: i32| {
        let limits = app.state().layout().side_widths();
        app.dispatch(Action::SetSideWidth((width.max(0) as u32).clamp(*limits.start(), *limits.end())));
    });
    let onpointerdown = |event: PointerEvent| {
        _ = event.target_unchecked_into::<Element>().set_pointer_capture(event.pointer_id());
    };
    let onpointermove = {
        let set_width = set_width.clone();
        app.handler(move |app, event: PointerEvent| {
            if event.target_unchecked_into::<Element>().has_pointer_capture(event.pointer_id()) {
                set_width.emit(app.root.get_bounding_client_rect().right() as i32 - event.client_x());
            }
        })
    };
    let ondblclick = set_width.reform(|_| DEFAULT_SIDE_WIDTH as i32);
    let onkeydown = app.handler(move |app, event: KeyboardEvent| {
        let width = app.state().layout().side_width() as i32;
        set_width.emit(match event.key().as_str() {
            "ArrowLeft" => width + KEY_DISTANCE,
            "ArrowRight" => width - KEY_DISTANCE,
            "Enter" => DEFAULT_SIDE_WIDTH as i32,
            _ => return,
        });
        event.prevent_default();
    });
    html! {
        <div
            class="resizer"
            role="separator"
            tabindex="0"
            aria-label="Width of the side panel"
            aria-orientation="vertical"
            aria-valuenow={layout.side_width().to_string()}
            aria-valuemin={limits.start().to_string()}
            aria-valuemax={limits.end().to_string()}
            {onpointerdown} {onpointermove} {ondblclick} {onkeydown}
        />
    }
}
