//! A message with an icon for its severity.

use hexdrop_core::diagnostic::{Diagnostic, RemedyAction, Severity};
use hexdrop_core::printable::printable;
use yew::prelude::*;

use super::button::Button;
use super::manual_link::ManualLink;

/// The severity or success of a message, which selects its colour and icon.
#[derive(Clone, Copy, PartialEq)]
pub enum Tone {
    Error,
    Warning,
    Note,
    Success,
}

impl Tone {
    pub fn class(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
            Self::Success => "good",
        }
    }

    /// The text that a screen reader reads instead of the icon.
    fn screen_reader_prefix(self) -> &'static str {
        match self {
            Self::Error => "Error: ",
            Self::Warning => "Warning: ",
            Self::Note => "Note: ",
            Self::Success => "",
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
pub fn Message(props: &Props) -> Html {
    html! {
        <div class={classes!("remark", props.tone.class())}>
            <p><span class="hidden">{props.tone.screen_reader_prefix()}</span>{&props.text}</p>
            {props.children.clone()}
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub struct DiagnosticProps {
    pub diagnostic: Diagnostic,
    /// If this is `None`, the remedies are not shown.
    #[prop_or_default]
    pub on_remedy: Option<Callback<RemedyAction>>,
    /// Set if the settings have changed since the diagnostic was made, so that its remedies may no longer apply.
    #[prop_or_default]
    pub is_stale: bool,
    /// Overrides the tone of the diagnostic's severity.
    #[prop_or_default]
    pub tone: Option<Tone>,
    #[prop_or_default]
    pub children: Html,
}

/// A diagnostic, with a button for each remedy.
#[function_component]
pub fn DiagnosticMessage(props: &DiagnosticProps) -> Html {
    let diagnostic = &props.diagnostic;
    let buttons = props.on_remedy.iter().flat_map(|on_remedy| {
        diagnostic.details.remedies.iter().enumerate().map(|(index, remedy)| {
            let action = remedy.action.clone();
            let on_press = (!props.is_stale).then(|| on_remedy.reform(move |()| action.clone()));
            html! {
                <Button key={index} label={printable(remedy.label.as_bytes())} {on_press} disappears_on_press=true />
            }
        })
    });
    html! {
        <Message tone={props.tone.unwrap_or(diagnostic.severity().into())} text={diagnostic.message().to_owned()}>
            {props.children.clone()}
            <div class="actions">{for buttons}</div>
            <ManualLink anchor={format!("reference/diagnostics/{}", diagnostic.code())} label="Help with this message" />
        </Message>
    }
}
