//! A scrolling list that renders only the rows near the viewport, so that it can have any number of rows.
//!
//! Browsers limit an element's height, and rows differ in height, so the scroll position is not treated as a distance.
//! It is treated as a fraction of the row count. That fraction selects an anchor row, which is then moved into view.

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

use wasm_bindgen::JsCast;
use web_sys::HtmlElement;
use yew::prelude::*;

use super::dom::set_pixels;
use crate::ui::state::RowJump;

/// The height of a plain row, in pixels.
const ROW_HEIGHT: f64 = 20.0;
/// The maximum height of the scroll track. It is below every browser's limit, even at 200% zoom.
const MAX_TRACK_HEIGHT: f64 = 8_000_000.0;
/// A list with up to this many rows is rendered in full.
const MAX_UNVIRTUALIZED_ROWS: u32 = 200;
/// The anchor is rounded down to a multiple of this, so that a small scroll needs no new request.
const ROW_ALIGNMENT: u32 = 8;

#[derive(Default)]
struct Position {
    /// The anchor, in rows.
    anchor: Cell<f64>,
    /// The scroll offset that the anchor belongs to.
    top: Cell<i32>,
    height: Cell<f64>,
    /// The serial number of the last jump that was handled.
    serial: Cell<Option<u32>>,
    /// The row of a scroll that has not been made yet.
    target: Cell<Option<u32>>,
    /// The index of the first rendered row.
    first: Cell<u32>,
}

/// A handle that tells the parent component which rows to fetch, and scrolls its [`VirtualList`].
#[derive(Clone)]
pub struct VirtualListHandle {
    node: NodeRef,
    position: Rc<Position>,
    redraw: UseForceUpdateHandle,
    count: u32,
}

#[hook]
pub fn use_virtual_list(count: u32, jump: Option<RowJump>) -> VirtualListHandle {
    let list = VirtualListHandle {
        node: use_node_ref(),
        position: use_memo((), |()| Position::default()),
        redraw: use_force_update(),
        count,
    };
    let jump = jump.filter(|jump| list.position.serial.get() != Some(jump.serial));
    if let Some(jump) = jump {
        list.position.serial.set(Some(jump.serial));
        list.set_target(jump.row);
    }
    let rendered = list.clone();
    use_effect(move || {
        rendered.update_layout();
        if jump.is_some() {
            rendered.take_lost_focus();
        }
    });
    list
}

impl PartialEq for VirtualListHandle {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.position, &other.position) && self.count == other.count
    }
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub handle: VirtualListHandle,
    pub name: AttrValue,
    /// The index of the first row among the children.
    pub first: u32,
    /// One element for each row.
    pub children: Html,
    /// Set if the rows are out of date and about to be replaced.
    pub is_stale: bool,
    #[prop_or_default]
    pub onkeydown: Callback<KeyboardEvent>,
    #[prop_or_default]
    pub on_scroll: Callback<()>,
}

#[function_component]
pub fn VirtualList(props: &Props) -> Html {
    let (handle, on_scroll) = (props.handle.clone(), props.on_scroll.clone());
    handle.position.first.set(props.first);
    let track = classes!("track", (handle.count > MAX_UNVIRTUALIZED_ROWS).then_some("virtual"));
    html! {
        <div
            ref={&props.handle.node}
            class="scroller"
            tabindex="0"
            role="group"
            aria-label={&props.name}
            aria-busy={props.is_stale.then_some("true")}
            onkeydown={&props.onkeydown}
            onscroll={move |_| {
                handle.handle_scroll();
                on_scroll.emit(());
            }}
        >
            <div class={track}>
                <div class={classes!("rows", props.is_stale.then_some("stale"))}>
                    {props.children.clone()}
                </div>
            </div>
        </div>
    }
}

fn child(parent: &HtmlElement, index: u32) -> Option<HtmlElement> {
    Some(parent.children().item(index)?.unchecked_into())
}

impl VirtualListHandle {
    fn visible_rows(&self) -> f64 {
        (self.position.height.get() / ROW_HEIGHT).max(16.0)
    }

    /// The rows to show.
    pub fn range(&self) -> Range<u32> {
        if self.count <= MAX_UNVIRTUALIZED_ROWS {
            return 0..MAX_UNVIRTUALIZED_ROWS;
        }
        let anchor = (self.position.anchor.get() as u32).min(self.count) / ROW_ALIGNMENT * ROW_ALIGNMENT;
        let rows_for = |fraction: f64| (fraction * self.visible_rows()) as u32 + ROW_ALIGNMENT / 2;
        anchor.saturating_sub(rows_for(self.viewport_fraction((anchor + ROW_ALIGNMENT).into())))
            ..anchor + ROW_ALIGNMENT + rows_for(1.0 - self.viewport_fraction(anchor.into()))
    }

    /// The number of rows that Page Up and Page Down move by.
    pub fn rows_per_page(&self) -> u32 {
        ((self.position.height.get() / ROW_HEIGHT) as u32).max(2) - 1
    }

    /// Returns the anchor's position in the viewport, from 0 (top) to 1 (bottom). The anchor is in the middle, except
    /// near the first and last rows, where it moves to the edge.
    fn viewport_fraction(&self, anchor: f64) -> f64 {
        let (count, ramp) =
            (f64::from(self.count), (2.0 * self.visible_rows()).min(f64::from(self.count) / 2.0));
        (anchor / ramp).min(1.0) / 2.0 + (1.0 - ((count - anchor) / ramp).min(1.0)) / 2.0
    }

    /// Takes the focus if no element has it. A jump from another view removes the focused element.
    fn take_lost_focus(&self) {
        let Some(document) = web_sys::window().and_then(|window| window.document()) else { return };
        if document.active_element() == document.body().map(Into::into) {
            self.focus();
        }
    }

    pub fn focus(&self) {
        if let Some(scroller) = self.node.cast::<HtmlElement>() {
            _ = scroller.focus();
        }
    }

    pub fn has_focus(&self) -> bool {
        self.node.cast::<HtmlElement>().is_some_and(|scroller| scroller.matches(":focus").unwrap_or(false))
    }

    /// The rows that are at least partly visible.
    pub fn in_view(&self) -> Range<u32> {
        let Some([scroller, _, rows]) = self.elements() else { return 0..0 };
        let top = scroller.scroll_top() - rows.offset_top();
        let children: Vec<HtmlElement> = (0..).map_while(|index| child(&rows, index)).collect();
        let above = children.partition_point(|row| row.offset_top() + row.offset_height() <= top);
        let end = children.partition_point(|row| row.offset_top() < top + scroller.client_height());
        self.position.first.get() + above as u32..self.position.first.get() + end as u32
    }

    fn set_target(&self, row: u32) {
        let row = row.min(self.count.saturating_sub(1));
        let within = if row + 1 == self.count { 1.0 } else { self.viewport_fraction(row.into()) };
        self.position.anchor.set(f64::from(row) + within);
        self.position.target.set(Some(row));
    }

    fn elements(&self) -> Option<[HtmlElement; 3]> {
        let scroller = self.node.cast::<HtmlElement>()?;
        let track = child(&scroller, 0)?;
        let rows = child(&track, 0)?;
        Some([scroller, track, rows])
    }

    /// Scrolls to a row, unless it is in view.
    pub fn reveal(&self, row: u32) {
        let in_view = self.elements().and_then(|[scroller, _, rows]| {
            let element = child(&rows, row.checked_sub(self.position.first.get())?)?;
            let top = rows.offset_top() + element.offset_top() - scroller.scroll_top();
            Some(top >= 0 && top + element.offset_height() <= scroller.client_height())
        });
        if in_view != Some(true) {
            self.set_target(row);
            self.redraw.force_update();
        }
    }

    /// Sizes the track, makes any pending scroll, and positions the rows relative to the anchor.
    fn update_layout(&self) {
        let Some([scroller, track, rows]) = self.elements() else { return };
        let (position, count) = (&self.position, f64::from(self.count));
        let first = position.first.get();
        let is_virtual = self.count > MAX_UNVIRTUALIZED_ROWS;
        set_pixels(&track, "height", is_virtual.then(|| (count * ROW_HEIGHT).min(MAX_TRACK_HEIGHT)));
        let height = f64::from(scroller.client_height());
        let requested = self.range();
        position.height.set(height);
        if self.range() != requested {
            self.redraw.force_update();
        }
        if !is_virtual {
            set_pixels(&rows, "top", None);
            if let Some(row) = position.target.get().and_then(|row| child(&rows, row)) {
                position.target.set(None);
                scroller
                    .set_scroll_top(row.offset_top() - ((height as i32 - row.offset_height()) / 2).max(0));
            }
            return;
        }
        let anchor = position.anchor.get().min(count);
        if position.target.take().is_some() {
            scroller.set_scroll_top((anchor / count * (f64::from(scroller.scroll_height()) - height)) as i32);
            position.top.set(scroller.scroll_top());
        }
        let index = (anchor as u32).min(self.count - 1);
        let offset = match index.checked_sub(first).and_then(|index| child(&rows, index)) {
            Some(row) => {
                f64::from(row.offset_top()) + (anchor - f64::from(index)) * f64::from(row.offset_height())
            }
            // Until the requested rows arrive, keep the old rows in view instead of an empty area.
            None if index < first => self.viewport_fraction(anchor) * height,
            None => {
                (f64::from(rows.offset_height()) - height).max(0.0) + self.viewport_fraction(anchor) * height
            }
        };
        set_pixels(
            &rows,
            "top",
            Some(f64::from(scroller.scroll_top()) + self.viewport_fraction(anchor) * height - offset),
        );
    }

    fn handle_scroll(&self) {
        let Some([scroller, ..]) = self.elements().filter(|_| self.count > MAX_UNVIRTUALIZED_ROWS) else {
            return;
        };
        let (before, top) = (self.range(), scroller.scroll_top());
        if self.position.top.replace(top) != top {
            // At some zoom levels the last pixel cannot be reached.
            let travel = (scroller.scroll_height() - scroller.client_height() - 1).max(1);
            self.position
                .anchor
                .set((f64::from(top) / f64::from(travel)).clamp(0.0, 1.0) * f64::from(self.count));
        }
        self.update_layout();
        if self.range() != before {
            self.redraw.force_update();
        }
    }

    /// Returns the row that `key` moves to from `row`, or `None` if it is not a navigation key.
    pub fn row_for_key(&self, key: &str, row: u32) -> Option<u32> {
        let moved = match key {
            "ArrowUp" => row.saturating_sub(1),
            "ArrowDown" => row + 1,
            "PageUp" => row.saturating_sub(self.rows_per_page()),
            "PageDown" => row + self.rows_per_page(),
            "Home" => 0,
            "End" => u32::MAX,
            _ => return None,
        };
        Some(moved.min(self.count.saturating_sub(1)))
    }
}
