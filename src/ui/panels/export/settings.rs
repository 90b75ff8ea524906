//! The output format and its options.

use yew::prelude::*;

use crate::ui::client::App;
use crate::ui::panels::form::OptionFields;
use crate::ui::state::{Edit, Output};
use crate::ui::widgets::{ChoiceGroup, Select};
use crate::worker::protocol::FieldSpec;

/// Renders the fields of the options that pass `test`.
pub fn option_fields(output: &Output, test: fn(&FieldSpec) -> bool) -> Html {
    let format = output.format();
    html! {
        <div class="form">
            <OptionFields
                key={format.id.as_str()}
                tab={output.tab.id}
                format={format.id.clone()}
                specs={format.write_options.iter().filter(|spec| test(spec)).cloned().collect::<Vec<_>>()}
                preset={output.changed_defaults()}
                entries={output.options()}
            />
        </div>
    }
}

pub fn format_menu(app: &App, output: &Output) -> Html {
    html! {
        <Select
            class="unlabelled"
            label="Output format"
            value={output.format().id.clone()}
            groups={ChoiceGroup::of_formats(app.state().output_formats())}
            on_change={app.edit(output.tab.id, Edit::ChooseFormat)}
        />
    }
}
