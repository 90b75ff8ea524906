//! The controls for keeping work on this computer, and the component that keeps it.

use hexdrop_core::printable::printable;
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

use super::banner::Banner;
use crate::ui::client::{keeping, use_app, use_model};
use crate::ui::state::{Action, Keeping};
use crate::ui::widgets::{Button, Tone};

/// Stores the workspace whenever it changes. Shows a banner while stored work awaits a decision or storing fails.
#[function_component]
pub fn Keeper() -> Html {
    let (app, state) = (use_app(), use_model());
    use_effect_with(app.clone(), |app| {
        spawn_local(keeping::start(app.clone()));
        spawn_local(keeping::watch_other_tabs(app.clone()));
    });
    let needs_offer = state.keeping == Keeping::Off && state.has_work_to_lose();
    use_effect_with((app.clone(), needs_offer), |(app, needs_offer)| {
        if *needs_offer {
            keeping::offer_once(app);
        }
    });
    let snapshot = (state.keeping == Keeping::On).then(|| state.snapshot());
    use_effect_with((app.clone(), snapshot), |(app, snapshot)| {
        if let Some(snapshot) = snapshot {
            spawn_local(keeping::save(app.clone(), snapshot.clone()));
        }
    });

    let button = |label: &'static str, on_press: Callback<()>| html! { <Button {label} {on_press} disappears_on_press=true /> };
    let take_over = app.task(|app, ()| keeping::take_over(app));
    match &state.keeping {
        Keeping::Found { names } => {
            let text =
                format!("Work was kept on this computer: {names}. New work is not kept until you choose.");
            html! {
                <Banner tone={Tone::Note} text={printable(text.as_bytes())}>
                    {button("Restore", app.task(|app, ()| keeping::restore(app)))}
                    {button("Discard", take_over)}
                </Banner>
            }
        }
        Keeping::Paused { reason } => html! {
            <Banner tone={Tone::Warning} text={format!("{reason} What is open here is not affected, but it is not being kept.")}>
                {button("Keep this tab's work", take_over)}
                {button("Forget", app.task(|app, ()| keeping::forget(app)))}
            </Banner>
        },
        Keeping::Unknown | Keeping::Off | Keeping::Offered | Keeping::On => Html::default(),
    }
}

/// The contents of the dialog that turns keeping on and off.
#[function_component]
pub fn KeepingChoice() -> Html {
    let (app, state) = (use_app(), use_model());
    let is_off = matches!(state.keeping, Keeping::Unknown | Keeping::Off | Keeping::Offered);
    // Another tab may have turned keeping on.
    use_effect_with(app.clone(), move |app| {
        if is_off {
            spawn_local(keeping::start(app.clone()));
        }
    });
    let choose = app.task(move |app, ()| async move {
        app.dispatch(Action::CloseDialog);
        if is_off { keeping::take_over(app).await } else { keeping::forget(app).await }
    });
    html! {
        <>
            <p>
                {"Hexdrop can keep your open files, edits and steps in this browser, and restore them after a reload or \
                a crash. Nothing leaves this computer, but anyone who uses this browser can open what is kept."}
            </p>
            <p>
                if is_off {
                    {"This is off, so no file is stored."}
                } else {
                    {"This is on. Forget deletes all kept files, edits and steps, and turns it off. Your open tabs stay."}
                }
            </p>
            <Button class="primary" label={if is_off { "Keep my work" } else { "Forget" }} on_press={choose} />
        </>
    }
}
