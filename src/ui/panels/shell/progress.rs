//! Shows work that takes a while, and lets the user cancel it.

use std::cell::RefCell;

use gloo_timers::callback::Timeout;
use yew::prelude::*;

use crate::ui::client::{Activity, use_app};
use crate::ui::widgets::Button;

/// Leaves time to be on the screen by 200 ms.
const DELAY_MS: u32 = 170;
/// Bridges the pause in which one answer is drawn and brings the next question.
const LINGER_MS: u32 = 100;

#[derive(Clone, PartialEq)]
struct News {
    name: String,
    percent: Option<u32>,
}

impl Default for News {
    fn default() -> Self {
        Self { name: "Working".to_owned(), percent: None }
    }
}

#[function_component]
pub fn Progress() -> Html {
    let app = use_app();
    let (is_shown, news) = (use_state_eq(|| false), use_state_eq(News::default));
    let (show, tell) = (is_shown.setter(), news.setter());
    use_effect_with(app.clone(), move |app| {
        let (showing, hiding) = (RefCell::new(None), RefCell::new(None));
        app.engine.watch(Callback::from(move |activity| match activity {
            Activity::Idle => {
                let show = show.clone();
                showing.take();
                hiding.replace(Some(Timeout::new(LINGER_MS, move || show.set(false))));
            }
            Activity::Busy => {
                let show = show.clone();
                hiding.take();
                showing.borrow_mut().get_or_insert_with(|| Timeout::new(DELAY_MS, move || show.set(true)));
                tell.set(News::default());
            }
            Activity::Progress { name, share } => {
                tell.set(News { name, percent: share.map(|share| (share * 100.0) as u32) });
            }
        }));
    });
    html! {
        if *is_shown {
            <div class="progress">
                <span>{format!("{}…", news.name)}</span>
                <progress
                    aria-label="Progress"
                    max="100"
                    value={news.percent.map(|percent| percent.to_string())}
                />
                <Button
                    label="Cancel"
                    is_one_off=true
                    on_press={app.handler(|app, ()| app.engine.cancel())}
                />
            </div>
        }
    }
}
