//! Shows the progress of a long operation, and lets the user cancel it.

use std::cell::RefCell;

use gloo_timers::callback::Timeout;
use yew::prelude::*;

use crate::ui::client::{WorkerActivity, use_app, use_model};
use crate::ui::widgets::Button;

/// The delay before the progress bar appears. It leaves enough time to render the bar within 200 ms.
const DELAY_MS: u32 = 170;
/// The delay before the bar is hidden. It covers the gap between one response and the request that follows.
const LINGER_MS: u32 = 100;

#[derive(Clone, PartialEq)]
struct ProgressState {
    name: String,
    percent: Option<u32>,
}

impl Default for ProgressState {
    fn default() -> Self {
        Self { name: "Working".to_owned(), percent: None }
    }
}

#[function_component]
pub fn Progress() -> Html {
    let app = use_app();
    let can_cancel = !use_model().config.is_readonly;
    let (is_shown, progress) = (use_state_eq(|| false), use_state_eq(ProgressState::default));
    let (show, set_progress) = (is_shown.setter(), progress.setter());
    use_effect_with(app.clone(), move |app| {
        let (show_timer, hide_timer) = (RefCell::new(None), RefCell::new(None));
        app.worker.watch(Callback::from(move |activity| match activity {
            WorkerActivity::Idle => {
                let show = show.clone();
                show_timer.take();
                hide_timer.replace(Some(Timeout::new(LINGER_MS, move || show.set(false))));
            }
            WorkerActivity::Busy => {
                let show = show.clone();
                hide_timer.take();
                show_timer.borrow_mut().get_or_insert_with(|| Timeout::new(DELAY_MS, move || show.set(true)));
                set_progress.set(ProgressState::default());
            }
            WorkerActivity::Progress { name, share } => {
                set_progress.set(ProgressState { name, percent: share.map(|share| (share * 100.0) as u32) });
            }
        }));
    });
    html! {
        if *is_shown {
            <div class="progress">
                <span>{format!("{}…", progress.name)}</span>
                <progress
                    aria-label="Progress"
                    max="100"
                    value={progress.percent.map(|percent| percent.to_string())}
                />
                if can_cancel {
                    <Button
                        label="Cancel"
                        disappears_on_press=true
                        on_press={app.handler(|app, ()| app.worker.cancel())}
                    />
                }
            </div>
        }
    }
}
