//! A sentence with a sign for how much it matters.

use hexdrop_core::diagnostic::{Action, Diagnostic, Severity};
use hexdrop_core::printable::printable;
use yew::prelude::*;

use super::button::Button;

#[derive(Clone, Copy, PartialEq)]
pub enum Tone {
    Error,
    Warning,
    Note,
    Good,
}

impl Tone {
    pub fn class(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
            Self::Good => "good",
        }
    }

    /// What a screen reader says in place of the sign.
    fn spoken(self) -> &'static str {
        match self {
            Self::Error => "Error: ",
            Self::Warning => "Warning: ",
            Self::Note => "Note: ",
            Self::Good => "",
        }
    }
}

impl From<Severity> for Tone {
    fn from(severity: Severity) -> Self {
        match severity {
            Severity::Error => Self::Error,
            Severity::Warning => Self::Warning,
            Severity::Note => Self::Note,
        }
    }
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tone: Tone,
    pub text: AttrValue,
    #[prop_or_default]
    pub children: Html,
}

#[function_component]
pub fn Remark(props: &Props) -> Html {
    html! {
        <div class={classes!("remark", props.tone.class())}>
            <p><span class="hidden">{props.tone.spoken()}</span>{&props.text}</p>
            {props.children.clone()}
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub struct DiagnosticProps {
    pub diagnostic: Diagnostic,
    /// Without it, the remedies are not shown.
    #[prop_or_default]
    pub on_remedy: Option<Callback<Action>>,
    /// It is about settings that have changed since, so its remedies may not fit.
    #[prop_or_default]
    pub is_stale: bool,
    #[prop_or_default]
    pub children: Html,
}

/// A diagnostic, with a button for each way out.
#[function_component]
pub fn DiagnosticRemark(props: &DiagnosticProps) -> Html {
    let diagnostic = &props.diagnostic;
    let buttons = props.on_remedy.iter().flat_map(|on_remedy| {
        diagnostic.details.remedies.iter().enumerate().map(|(index, remedy)| {
            let action = remedy.action.clone();
            let on_press = (!props.is_stale).then(|| on_remedy.reform(move |()| action.clone()));
            html! {
                <Button key={index} label={printable(remedy.label.as_bytes())} {on_press} is_one_off=true />
            }
        })
    });
    html! {
        <Remark tone={Tone::from(diagnostic.severity())} text={diagnostic.message().to_owned()}>
            {props.children.clone()}
            <div class="actions">{for buttons}</div>
        </Remark>
    }
}
