//! The output format and its options.

use yew::prelude::*;

use crate::ui::client::{use_app, use_model};
use crate::ui::panels::form::OptionFields;
use crate::ui::state::{Edit, Output};
use crate::ui::widgets::{Fold, Group, Select};
use crate::worker::protocol::FieldSpec;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub output: Output,
}

/// The fields of the options that pass `test`.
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

/// The format, and beside it the options that it can hardly do without.
#[function_component]
pub fn FormatChoice(Props { output }: &Props) -> Html {
    let (app, state) = (use_app(), use_model());
    html! {
        <div class="form">
            <Select
                label="Output format"
                value={output.format().id.clone()}
                groups={Group::of_formats(state.output_formats())}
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
    // What a recipe has set, and what is not valid, is never out of sight.
    let recipes = if set == 0 { 0 } else { output.tab.recipes as usize };
    html! {
        <Fold {title} urgency={recipes + entries.invalid().filter(is_folded).count()}>
            <div class="form">{fields(output, |spec| !spec.is_prominent)}</div>
        </Fold>
    }
}
