//! The output format and its options.

use yew::prelude::*;

use crate::ui::client::{use_app, use_model};
use crate::ui::panels::form::OptionFields;
use crate::ui::state::{Edit, Output};
use crate::ui::widgets::{ChoiceGroup, Collapsible, Select};
use crate::worker::protocol::FieldSpec;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub output: Output,
}

/// Renders the fields of the options that pass `test`.
fn fields(output: &Output, test: fn(&FieldSpec) -> bool) -> Html {
    let (format, entries) = (output.format(), output.options());
    let preset = format.presets.iter().find(|preset| entries.value(&preset.option) == Some(&preset.value));
    html! {
        <OptionFields
            key={format.id.as_str()}
            tab={output.tab.id}
            format={format.id.clone()}
            specs={format.write_options.iter().filter(|spec| test(spec)).cloned().collect::<Vec<_>>()}
            preset={preset.map(|preset| preset.defaults.clone()).unwrap_or_default()}
            {entries}
        />
    }
}

/// The output format menu, with the format's most important options next to it.
#[function_component]
pub fn FormatPicker(Props { output }: &Props) -> Html {
    let (app, state) = (use_app(), use_model());
    html! {
        <div class="form">
            <Select
                label="Output format"
                value={output.format().id.clone()}
                groups={ChoiceGroup::of_formats(state.output_formats())}
                on_change={app.edit(output.tab.id, Edit::ChooseFormat)}
            />
            {fields(output, |spec| spec.is_prominent)}
        </div>
    }
}

#[function_component]
pub fn Options(Props { output }: &Props) -> Html {
    let (format, entries) = (output.format(), output.options());
    let is_folded = |name: &&str| format.write_option(name).is_some_and(|spec| !spec.is_prominent);
    let set = entries.names().filter(is_folded).count();
    let title = if set == 0 { "Options".to_owned() } else { format!("Options ({set})") };
    // Open the section when a recipe sets an option or an option is invalid, so that neither is hidden.
    let recipes = if set == 0 { 0 } else { output.tab.recipes_applied as usize };
    html! {
        <Collapsible {title} open_trigger={recipes + entries.invalid().filter(is_folded).count()}>
            <div class="form">{fields(output, |spec| !spec.is_prominent)}</div>
        </Collapsible>
    }
}
