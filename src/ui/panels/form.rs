//! The form fields for a tab's settings, generated from the catalogue.

use std::rc::Rc;

use hexdrop_core::formula::FormulaKind;
use hexdrop_core::notation::Notation;
use hexdrop_core::options::OptionValues;
use yew::prelude::*;

use crate::ui::client::use_app;
use crate::ui::state::{
    Action, Edit, FieldEntries, FieldEntry, FieldId, Tab, TabId, meaning, placeholder, suggestions,
};
use crate::ui::widgets::{Checkbox, Field, FieldNote, Select};
use crate::worker::protocol::{Choice, Control, FieldSpec};

/// The CSS class of fields whose text is part of the tab's undo history. In these fields, Ctrl+Z runs the tab's undo
/// instead of the browser's.
pub const IN_HISTORY_CLASS: &str = "in-history";

#[derive(PartialEq, Properties)]
pub struct FieldProps {
    pub tab: TabId,
    pub field: FieldId,
    pub spec: FieldSpec,
    /// `None` if the option is not set.
    pub entry: Option<FieldEntry>,
}

#[function_component]
pub fn SetupField(FieldProps { tab, field, spec, entry }: &FieldProps) -> Html {
    let (app, tab) = (use_app(), *tab);
    let label = AttrValue::from(spec.label.clone());
    let name = Some(spec.name.clone()).filter(|name| !name.is_empty());
    let text = entry.as_ref().map_or("", |entry| &entry.text);
    let problem = entry.as_ref().and_then(FieldEntry::problem).map(str::to_owned);
    let default = spec.default.clone().unwrap_or_default();
    let chosen = if text.is_empty() { default.clone() } else { text.to_owned() };
    let on_choose = {
        let field = field.clone();
        // Choosing the default unsets an option, which keeps it out of commands and recipes.
        app.edit(tab, move |value: String| {
            Edit::Choose(field.clone(), if value == default { String::new() } else { value })
        })
    };

    match &spec.control {
        Control::Choice(choices) => {
            let unset = (spec.default.as_deref() == Some("")).then(|| Choice::new("", &spec.unset));
            let choices: Vec<Choice> = unset.into_iter().chain(choices.iter().cloned()).collect();
            html! { <Select {label} {name} value={chosen} {choices} {problem} on_change={on_choose} /> }
        }
        Control::Switch if problem.is_some() => {
            let choices = vec![Choice::new("yes", "Yes"), Choice::new("no", "No")];
            html! { <Select {label} {name} value={chosen} {choices} {problem} on_change={on_choose} /> }
        }
        Control::Switch => {
            let on_change = on_choose.reform(|is_on| if is_on { "yes" } else { "no" }.to_owned());
            html! { <Checkbox {label} {name} is_checked={chosen == "yes"} {on_change} /> }
        }
        Control::Name { .. } | Control::Literal(_) | Control::Formula(_) => {
            let note = problem.map_or_else(|| FieldNote::Meaning(meaning(spec, text)), FieldNote::Problem);
            let field = field.clone();
            html! {
                <Field
                    {label}
                    {name}
                    {note}
                    class={IN_HISTORY_CLASS}
                    kind={kind(&spec.control)}
                    text={text.to_owned()}
                    placeholder={placeholder(spec)}
                    suggestions={suggestions(&spec.control)}
                    on_input={app.edit(tab, move |text| Edit::Type(field.clone(), text))}
                    on_leave={app.callback(move |()| Action::EndTyping(tab))}
                />
            }
        }
    }
}

fn kind(control: &Control) -> &'static str {
    let notation = match *control {
        Control::Literal(notation) => notation,
        Control::Formula(FormulaKind::Number) => return "number",
        Control::Formula(FormulaKind::Filler) => return "filler",
        Control::Formula(formula) => formula.literal_notation(),
        _ => return "name",
    };
    match notation {
        Notation::Count(..) => "count",
        Notation::Byte => "byte",
        Notation::Id => "id",
        Notation::Bits => "bits",
        Notation::Address | Notation::AddressOrNone => "address",
        Notation::Distance => "distance",
        Notation::Range => "range",
        Notation::Bytes => "bytes",
        Notation::Lane => "lane",
        Notation::Text => "text",
        Notation::Header => "header",
    }
}

#[derive(PartialEq, Properties)]
pub struct OptionsProps {
    pub tab: TabId,
    pub specs: Vec<FieldSpec>,
    pub entries: FieldEntries,
    /// The output format that the options belong to, or `None` for input and merge options.
    #[prop_or_default]
    pub format: Option<String>,
    /// Defaults that override the declared ones.
    #[prop_or_default]
    pub preset: OptionValues,
}

/// A field for each option.
#[function_component]
pub fn OptionFields(props: &OptionsProps) -> Html {
    let field = |spec: &FieldSpec| {
        let option = spec.name.clone();
        let field = match &props.format {
            Some(format) => FieldId::Output { format: format.clone(), option },
            None => FieldId::Input(option),
        };
        let default = props.preset.get(&spec.name).map(str::to_owned).or(spec.default.clone());
        html! {
            <SetupField
                key={spec.name.as_str()}
                tab={props.tab}
                {field}
                spec={FieldSpec { default, ..spec.clone() }}
                entry={props.entries.get(&spec.name).cloned()}
            />
        }
    };
    props.specs.iter().map(field).collect()
}

#[derive(PartialEq, Properties)]
pub struct VariableProps {
    pub tab: Rc<Tab>,
    pub name: String,
    pub label: AttrValue,
    pub note: FieldNote,
}

#[function_component]
pub fn VariableField(VariableProps { tab, name, label, note }: &VariableProps) -> Html {
    let (app, id, field) = (use_app(), tab.id, FieldId::Variable(name.clone()));
    html! {
        <Field
            {label}
            note={note.clone()}
            class={IN_HISTORY_CLASS}
            kind="variable"
            text={tab.setup().variables.get(name).map(|entry| entry.text.clone()).unwrap_or_default()}
            on_input={app.edit(id, move |text| Edit::Type(field.clone(), text))}
            on_leave={app.callback(move |()| Action::EndTyping(id))}
        />
    }
}
