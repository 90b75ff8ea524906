//! Forms made from the options that the engine declares.

use yew::prelude::*;

use super::dom::{checkbox, group, suggestions, tag, text_field, when};
use super::select::Select;
use super::store::App;
use crate::engine::protocol::{Control, OptionEntry};
use crate::options::Values;

/// A form for `options`, whose defaults `preset` may change. A change is a name and a value,
/// which is empty for the default.
pub fn view(
    options: &[OptionEntry],
    values: &Values,
    preset: &Values,
    on_change: &Callback<(String, String)>,
) -> Html {
    let control = |option: &OptionEntry| {
        let default = preset.get(&option.name).unwrap_or(&option.default);
        let given = values.get(&option.name);
        let (name, unset) = (option.name.clone(), default.to_owned());
        let is_typed = matches!(option.control, Control::Text(..));
        let set = on_change.reform(move |value: String| {
            (name.clone(), if value == unset && !is_typed { String::new() } else { value })
        });
        match &option.control {
            Control::Choice(choices) => {
                Select::new(&option.label, given.unwrap_or(default), choices.clone(), set).labelled()
            }
            Control::Switch => checkbox(
                &option.label,
                given.unwrap_or(default) == "yes",
                set.reform(|on| if on { "yes" } else { "no" }.to_owned()),
            ),
            Control::Text(hint, known) => {
                let list = format!("values-{}", option.name);
                let field = text_field(
                    &option.label,
                    given.unwrap_or(""),
                    hint,
                    (!known.is_empty()).then(|| list.clone()),
                    set,
                );
                group([field, when(!known.is_empty(), || suggestions(&list, known))])
            }
        }
    };
    tag("div", "form", options.iter().map(control))
}

/// A form for how the tab in view is read or merged.
pub fn reading(app: &App, options: &[OptionEntry]) -> Html {
    let tab = app.tab();
    let set = app.on_tab(tab.id, |tab, (name, value): &(String, String)| {
        tab.edit(None, &|edits| edits.options.set(name, value))
    });
    view(options, &tab.edits.options, &Values::default(), &set)
}
