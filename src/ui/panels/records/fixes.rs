//! The fixes that are offered for a damaged record.

use hexdrop_core::diagnostic::{Fix, FixKind};
use yew::prelude::*;

use crate::ui::widgets::Button;
use crate::worker::protocol::Repair;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub fixes: Vec<Fix>,
    pub on_repair: Callback<Repair>,
}

#[function_component]
pub fn Fixes(Props { fixes, on_repair }: &Props) -> Html {
    let matching = fixes.iter().filter(|fix| fix.kind != FixKind::Recompute).count();
    let caution = match (matching, fixes.first().map(|fix| fix.kind)) {
        (2.., _) => Some("Several changes match, so the checksum cannot tell which is right."),
        (1, Some(FixKind::Guess)) => {
            Some("This may match by chance. Compare it with the original if you can.")
        }
        _ => None,
    };
    let offer = |(index, fix): (usize, &Fix)| {
        let repair = if fix.kind == FixKind::Recompute { Repair::Recompute } else { Repair::Edit };
        let edit = repair(fix.span.clone(), fix.after.clone());
        let on_press = on_repair.reform(move |()| edit.clone());
        match fix.kind {
            FixKind::Recompute => html! {
                <div key={index} class="offer apart">
                    <Button label="Recompute checksum" {on_press} />
                    <span class="muted">{"This accepts the data without checking it."}</span>
                </div>
            },
            FixKind::Confirmed | FixKind::Guess => html! {
                <div key={index} class="offer">
                    <Button label="Fix" {on_press} />
                    <span>{&fix.description}</span>
                    {render_diff(fix)}
                </div>
            },
        }
    };
    html! {
        <>
            if let Some(caution) = caution {
                <p class="muted">{caution}</p>
            }
            {for fixes.iter().enumerate().map(offer)}
        </>
    }
}

/// Renders the text before and after a fix, with the difference highlighted.
fn render_diff(fix: &Fix) -> Html {
    let [before, after] = [&fix.before, &fix.after].map(|text| text.chars().collect::<Vec<_>>());
    let start = before.iter().zip(&after).take_while(|(a, b)| a == b).count();
    let end =
        before[start..].iter().rev().zip(after[start..].iter().rev()).take_while(|(a, b)| a == b).count();
    let (head, tail) =
        (String::from_iter(&before[..start]), String::from_iter(&before[before.len() - end..]));
    let middle = |all: &[char]| String::from_iter(&all[start..all.len() - end]);
    html! {
        <div class="change">
            <span class="muted">{"Before"}</span>
            <code>{&head}<del>{middle(&before)}</del>{&tail}</code>
            <span class="muted">{"After"}</span>
            <code>{&head}<ins>{middle(&after)}</ins>{&tail}</code>
        </div>
    }
}
