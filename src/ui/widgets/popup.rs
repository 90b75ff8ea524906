//! Places a floating panel next to the control that opened it.

use gloo_events::{EventListener, EventListenerOptions};
use web_sys::HtmlElement;

use super::dom::{find, set_pixels};

/// The least distance from the edge of the window.
const MARGIN: f64 = 8.0;

/// Places `popup` next to its parent, and keeps it there while anything scrolls, until the listener is dropped. The
/// popup has `position: fixed`, so that no scrolling panel clips it.
pub fn attach(popup: HtmlElement, max_height: f64) -> Option<EventListener> {
    position(&popup, max_height);
    let options = EventListenerOptions::run_in_capture_phase();
    let window = web_sys::window()?;
    Some(EventListener::new_with_options(&window, "scroll", options, move |_| position(&popup, max_height)))
}

fn position(popup: &HtmlElement, max_height: f64) {
    let Some(anchor) = popup.parent_element().map(|parent| parent.get_bounding_client_rect()) else { return };
    let Some(page) = popup.owner_document().and_then(|document| document.document_element()) else { return };
    let height =
        web_sys::window().and_then(|window| window.inner_height().ok()?.as_f64()).unwrap_or_default();
    let (above, below) = (anchor.top() - MARGIN, height - anchor.bottom() - MARGIN);
    let opens_up = below < max_height && above > below;
    set_pixels(popup, "max-height", Some(max_height.min(if opens_up { above } else { below })));
    set_pixels(popup, "--anchor-width", Some(anchor.width()));
    set_pixels(popup, "top", Some(0.0));
    set_pixels(popup, "left", Some(0.0));
    // A CSS transform in the host page moves the origin of fixed elements, so measure that origin.
    let origin = popup.get_bounding_client_rect();
    let top = if opens_up { anchor.top() - origin.height() } else { anchor.bottom() };
    let left = anchor.left().min(f64::from(page.client_width()) - origin.width() - MARGIN).max(0.0);
    set_pixels(popup, "top", Some(top - origin.top()));
    set_pixels(popup, "left", Some(left - origin.left()));
}

/// Scrolls a list so that its selected option is visible.
pub fn reveal_selected(list: &HtmlElement) {
    let Some(selected) = find(list, "[aria-selected=true]") else { return };
    let min_scroll = selected.offset_top() + selected.offset_height() - list.client_height();
    // The heading of the first option is shown too.
    let max_scroll = selected.offset_top() - selected.offset_height();
    list.set_scroll_top(list.scroll_top().max(min_scroll).min(max_scroll));
}
