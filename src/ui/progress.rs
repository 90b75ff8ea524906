//! Shows work that takes a while, and lets the user cancel it.

use std::cell::RefCell;

use gloo_timers::callback::Timeout;
use yew::prelude::*;

use super::client::Activity;
use super::dom::{button, label, tag};
use super::store::Props;

/// Leaves time to be on the screen by 200 ms.
const DELAY_MS: u32 = 170;

#[function_component]
pub fn Progress(props: &Props) -> Html {
    let (is_shown, news) = (use_state_eq(|| false), use_state_eq(|| None));
    let (client, show, tell) = (props.app.client.clone(), is_shown.setter(), news.setter());
    use_effect_with((), move |()| {
        let timer = RefCell::new(None);
        client.watcher.replace(Callback::from(move |activity| match activity {
            Activity::Idle => {
                timer.take();
                show.set(false);
            }
            Activity::Busy => {
                let show = show.clone();
                timer.borrow_mut().get_or_insert_with(|| Timeout::new(DELAY_MS, move || show.set(true)));
                tell.set(None);
            }
            Activity::Progress(name, share) => {
                tell.set(Some((name, share.map(|share| (share * 100.0) as u32))))
            }
        }));
    });
    if !*is_shown {
        return Html::default();
    }
    let (name, percent) = (*news).clone().unwrap_or(("Working".to_owned(), None));
    let cancel =
        props.app.on(|app, _| app.client.stop("The work was cancelled. Your files and repairs are kept."));
    let bar = html! { <progress aria-label="Progress" max="100" value={percent.map(|percent| percent.to_string())} /> };
    tag("div", "progress", [label("span", "", &format!("{name}…")), bar, button("", "Cancel", cancel)])
}
