//! Changes to a tab's setup, which can be undone.

use std::rc::Rc;

use hexdrop_core::diagnostic::Action as Remedy;
use hexdrop_core::image::START_FROM;
use hexdrop_jobs::recipe::{Line, Recipe};

use super::looking::jump;
use super::tabs::{relabel, resume, tab_mut};
use crate::ui::state::action::Edit;
use crate::ui::state::entry::Entry;
use crate::ui::state::history::{Cause, History};
use crate::ui::state::model::{Notice, State};
use crate::ui::state::patches::{self, Overtyping};
use crate::ui::state::setup::{FieldId, Setup, StartFrom};
use crate::ui::state::step::{Step, StepList, TabId};
use crate::ui::state::tab::{Tab, View};
use crate::worker::protocol::{Catalog, Input, MadeRepair};

pub fn edit(state: &mut State, id: TabId, change: Edit) {
    if let Edit::ForInput(input, Remedy::Set { option, value }) = change {
        return set_for_input(state, id, input, option, value);
    }
    let catalog = state.catalog.clone();
    let inputs = state.tab(id).map(|tab| state.work(tab).inputs).unwrap_or_default();
    let may_reset = match &change {
        Edit::Choose(FieldId::Input(name), _) => [&catalog.input_format, &catalog.part].contains(&name),
        change => matches!(change, Edit::ChooseMember(_)),
    };
    let before = state.tab(id).map(|tab| tab.setup().clone()).filter(|_| may_reset);
    change_setup(state, id, |tab| {
        tab.viewing.editor.forget_typing();
        let mut setup = Setup::clone(tab.setup());
        let cause = apply(&mut setup, change, tab, &inputs, &catalog);
        tab.history.record(cause.clone(), setup);
        Some(cause)
    });
    if let Some((before, tab)) = before.zip(state.tab(id)) {
        let reset = reset_settings(&before, tab.setup(), &catalog).join(", ");
        if !reset.is_empty() {
            state.notice = Some(Notice::info(&format!("This choice has reset {reset}. Undo goes back.")));
        }
    }
}

/// The names of what the user had set `before` another input format or part was chosen, and is no longer set.
fn reset_settings(before: &Setup, after: &Setup, catalog: &Catalog) -> Vec<String> {
    let values = before.input.values();
    let lost = values.iter().map(|(name, _)| name).filter(|&name| {
        after.input.get(name).is_none() && name != catalog.input_format && name != catalog.part
    });
    let mut names: Vec<String> =
        lost.filter_map(|name| catalog.input_option(name)).map(|spec| format!("“{}”", spec.label)).collect();
    for (has_changed, name) in [
        (before.name != after.name, "the file name"),
        (before.output != after.output, "this file's output options"),
        (before.steps != after.steps, "the typed bytes"),
    ] {
        names.extend(has_changed.then(|| name.to_owned()));
    }
    names
}

/// Sets a reading option of one file of a merge. That option belongs to the file's own tab.
fn set_for_input(state: &mut State, merge: TabId, input: usize, option: String, value: String) {
    let Some(file) = state.tab(merge).and_then(|merge| state.members(merge).nth(input)).cloned() else {
        return;
    };
    let label = state.catalog.input_option(&option).map_or(&option, |spec| &spec.label);
    let text = format!("{label} of {} is now {value}. You can change it in that file's tab.", file.label);
    edit(state, file.id, Edit::Choose(FieldId::Input(option), value));
    state.notice = Some(Notice::info(&text));
}

pub fn overtype(state: &mut State, id: TabId, Overtyping { typed, writes, is_paste }: Overtyping) {
    let catalog = state.catalog.clone();
    let inputs = state.tab(id).map(|tab| state.work(tab).inputs).unwrap_or_default();
    change_setup(state, id, |tab| {
        let mut setup = Setup::clone(tab.setup());
        for write in &writes {
            patches::write(&mut setup, write, &inputs, &catalog, || tab.new_step_id());
        }
        let cause = if is_paste { Cause::Other("pasting") } else { Cause::Overtyping };
        tab.history.record(cause.clone(), setup);
        tab.viewing.editor.take_in(typed);
        Some(cause)
    });
}

pub fn travel(state: &mut State, id: TabId, verb: &str, undo_or_redo: fn(&mut History) -> Option<Cause>) {
    let cross = |tab: &mut Tab| {
        tab.viewing.editor.forget_typing();
        undo_or_redo(&mut tab.history)
    };
    if let Some(cause) = change_setup(state, id, cross) {
        state.announcement = format!("{verb} {}.", cause.describe());
        // It may speak of what is now undone.
        state.notice = None;
    }
}

/// Makes a change to a tab's setup, and does what follows from any such change.
fn change_setup(
    state: &mut State,
    id: TabId,
    change: impl FnOnce(&mut Tab) -> Option<Cause>,
) -> Option<Cause> {
    let catalog = state.catalog.clone();
    let tab = tab_mut(state, id)?;
    let before = tab.setup().clone();
    let with_draft = tab.unapplied_edit().cloned().map(|draft| (draft, tab.clone()));
    let cause = change(tab)?;
    let after = tab.setup().clone();
    // A draft belongs to the text as it was read, so a change to that text has to wait for it.
    let differs = |option: &String| before.input.value(option) != after.input.value(option);
    if before.repairs != after.repairs || differs(&catalog.part) || differs(&catalog.input_format) {
        tab.draft = None;
        if let Some((draft, unchanged)) = with_draft {
            *tab = unchanged;
            jump(&mut tab.viewing, View::Records, draft.row);
            state.notice = Some(Notice::error(&format!(
                "Nothing was changed. Apply or cancel the edit of line {} first.",
                draft.line
            )));
            return None;
        }
    }
    if before.input.value(&state.catalog.part) != after.input.value(&state.catalog.part) {
        relabel(state, id);
    }
    // A recipe's choices are not the user's habits.
    if cause != Cause::Recipe {
        state.settings.learn(&before, &after, &state.catalog);
    }
    resume(state);
    Some(cause)
}

fn apply(setup: &mut Setup, change: Edit, tab: &mut Tab, inputs: &[Input], catalog: &Catalog) -> Cause {
    let words = match change {
        Edit::Type(field, text) => {
            setup.set(&field, &text, Entry::typed, catalog);
            return Cause::Typing(field);
        }
        // The engine counts a merge's files. The choice is kept as the file itself, whose place may change.
        Edit::Choose(FieldId::Input(name), place) if name == START_FROM.spec.name => {
            let index = place.parse::<usize>().ok().and_then(|place| place.checked_sub(1));
            let file = index.and_then(|index| setup.members.iter().nth(index));
            setup.start_from = file.map_or(StartFrom::Nobody, |&file| StartFrom::File(file));
            "choosing the start address"
        }
        Edit::ChooseStart(choice) => {
            setup.start_from = choice;
            "choosing the start address"
        }
        Edit::Choose(field, value) => {
            setup.set(&field, &value, Entry::stored, catalog);
            "a choice"
        }
        Edit::ChooseMember(name) => {
            setup.choose_member(&name, catalog);
            "choosing a file of the archive"
        }
        Edit::ForInput(input, remedy) => {
            if let (Some(&file), Remedy::Step(line)) = (setup.members.iter().nth(input), remedy) {
                setup.steps.push(Step::from_line(
                    tab.new_step_id(),
                    StepList::Member(file),
                    &Line::new(&line),
                    catalog,
                ));
            }
            "adding a step"
        }
        Edit::PrependStep(line) => {
            setup
                .steps
                .insert(0, Step::from_line(tab.new_step_id(), StepList::Whole, &Line::new(&line), catalog));
            "adding a step"
        }
        Edit::ChooseFormat(to) => {
            setup.choose_format(&to);
            "choosing the output format"
        }
        Edit::Repair(repair) => {
            setup.repairs.push(MadeRepair { repair, options: setup.input.values() });
            "a repair"
        }
        Edit::AddStep { list, name, prefill } => {
            if let Some(form) = catalog.step(&name) {
                setup.add_step(Step::new(tab.new_step_id(), list, form, &prefill));
            }
            "adding a step"
        }
        Edit::InsertSteps { lines, before } => {
            let place = setup.steps.iter().position(|step| Some(step.id) == before);
            let list = place.map_or(StepList::Whole, |place| setup.steps[place].list);
            let place = place.unwrap_or(setup.steps.len());
            let step = |line: &String| Step::from_line(tab.new_step_id(), list, &Line::new(line), catalog);
            setup.steps.splice(place..place, lines.iter().map(step));
            "adding a step"
        }
        Edit::MoveStep(id, direction) => {
            setup.move_step(id, direction);
            "moving a step"
        }
        Edit::SwitchStep { step, is_on } => {
            if let Some(step) = setup.step_mut(step) {
                step.is_on = is_on;
            }
            "switching a step"
        }
        Edit::RemoveStep(id) => {
            setup.steps.retain(|step| step.id != id);
            "removing a step"
        }
        Edit::Include(file) => {
            setup.members.insert(file);
            "adding a file to the merge"
        }
        Edit::Exclude(file) => {
            setup.members.remove(&file);
            "taking a file out of the merge"
        }
        Edit::UseRecipe(recipe) => {
            let typed: Vec<Step> =
                setup.steps.iter().filter(|step| step.typed_on.is_some()).cloned().collect();
            follow(setup, &recipe, tab, catalog);
            patches::restore(setup, typed, inputs);
            return Cause::Recipe;
        }
    };
    Cause::Other(words)
}

fn follow(setup: &mut Setup, recipe: &Rc<Recipe>, tab: &mut Tab, catalog: &Catalog) {
    setup.steps.retain(|step| step.list != StepList::Whole);
    for line in &recipe.steps {
        setup.steps.push(Step::from_line(tab.new_step_id(), StepList::Whole, line, catalog));
    }
    if let Some(to) = &recipe.to {
        setup.choose_format(to);
    }
    setup.output.clear();
    // A recipe that names no format gives its options to each format that has them.
    for format in catalog.formats.iter().filter(|format| recipe.to.as_ref().is_none_or(|to| *to == format.id))
    {
        for (name, value) in recipe.options.iter().filter(|(name, _)| format.write_option(name).is_some()) {
            let field = FieldId::Output { format: format.id.clone(), option: name.to_owned() };
            setup.set(&field, value, Entry::stored, catalog);
        }
    }
    setup.recipe = Some(recipe.clone());
    tab.recipes += 1;
}
