//! The one place where the state changes.

use std::rc::Rc;

use super::action::{Action, Edit, Look, OpenedFile};
use super::entry::Entry;
use super::history::{Cause, History};
use super::model::{Notice, State};
use super::setup::{FieldId, Setup, StartFrom};
use super::step::{Step, StepList, TabId};
use super::tab::{File, Jump, Tab, View, Viewing};
use crate::base::printable::printable;
use crate::engine::protocol::Catalog;
use crate::image::START_FROM;
use crate::recipe::{Line, Recipe};

pub fn reduce(state: &mut State, action: Action) {
    match action {
        Action::CatalogLoaded(catalog) => state.catalog = Rc::new(catalog),

        Action::Open { files, recipe } => open(state, files, recipe.map(Rc::new)),
        Action::FollowLink(recipe) => {
            let recipe = Rc::new(recipe);
            state.recipe = Some(recipe.clone());
            if let Some(id) = state.active {
                edit(state, id, Edit::UseRecipe(recipe));
            }
        }
        Action::StopUsingRecipe => state.recipe = None,
        Action::Merge => {
            let members = state.files().map(|file| file.id).collect();
            let setup = Setup { members, ..first_setup(state) };
            add_tab(state, "Merged", None, setup);
        }
        Action::Show(id) => {
            state.active = state.tab(id).map(|tab| tab.id).or(state.active);
            resume(state);
        }
        Action::Close(id) => close(state, id),
        Action::CloseAll => {
            while let Some(tab) = state.tabs.last() {
                close(state, tab.id);
            }
        }

        Action::Edit(id, change) => edit(state, id, change),
        Action::EndTyping(id) => alter(state, id, |tab| tab.history.end_typing()),
        Action::Undo(id) => travel(state, id, "Undid", History::undo),
        Action::Redo(id) => travel(state, id, "Redid", History::redo),
        Action::Look(id, change) => alter(state, id, |tab| look(&mut tab.viewing, change)),
        Action::Draft(id, draft) => alter(state, id, |tab| match tab.unapplied_edit().map(|open| open.row) {
            Some(row) if row != draft.row => jump(&mut tab.viewing, View::Records, row),
            _ => tab.draft = Some(draft),
        }),
        Action::DropDraft(id) => alter(state, id, |tab| tab.draft = None),

        Action::Delivered(tabs) => {
            for delivered in tabs {
                alter(state, delivered.id, |tab| tab.keep(delivered.setup()));
            }
        }
        Action::RepairsSaved(id, repairs) => alter(state, id, |tab| tab.saved_repairs = repairs),

        Action::SetTheme(theme) => state.settings.set_theme(&theme),
        Action::OpenDialog(dialog) => state.dialog = Some(dialog),
        Action::CloseDialog => state.dialog = None,
        Action::Notify(notice) => state.notice = Some(notice),
        Action::DismissNotice => state.notice = None,
        Action::Announce(text) => state.announcement = text,
        Action::EngineStopped(why) => state.stopped = Some(why),
        Action::TryAgain => try_again(state),
        Action::DragEntered => state.is_dragging = true,
        Action::DragEnded => state.is_dragging = false,
        Action::WorksOffline => state.works_offline = true,
        Action::NeedsNetwork => state.works_offline = false,
        Action::UpdateReady => state.has_update = true,
    }
}

fn tab_mut(state: &mut State, id: TabId) -> Option<&mut Tab> {
    state.tabs.iter_mut().find(|tab| tab.id == id).map(Rc::make_mut)
}

/// Changes a tab, if it is still open.
fn alter(state: &mut State, id: TabId, change: impl FnOnce(&mut Tab)) {
    if let Some(tab) = tab_mut(state, id) {
        change(tab);
    }
}

fn try_again(state: &mut State) {
    state.stopped = None;
    state.attempt += 1;
}

/// Going on to something else asks new questions, so the views that were stopped ask again too.
fn resume(state: &mut State) {
    if state.stopped.is_some() {
        try_again(state);
    }
}

fn first_setup(state: &State) -> Setup {
    let remembered = state.settings.setup(&state.catalog);
    Setup { to: state.config.to.clone().or(remembered.to), ..remembered }
}

fn add_tab(state: &mut State, name: &str, file: Option<File>, setup: Setup) -> TabId {
    let name = printable(name.as_bytes());
    let mut label = name.clone();
    let mut copies = 1;
    while state.tabs.iter().any(|tab| tab.label == label) {
        copies += 1;
        label = format!("{name} ({copies})");
    }
    state.last_tab += 1;
    let id = TabId(state.last_tab);
    state.tabs.push(Rc::new(Tab::new(id, label, file, setup)));
    state.active = Some(id);
    id
}

fn open(state: &mut State, files: Vec<OpenedFile>, recipe: Option<Rc<Recipe>>) {
    state.notice = None;
    let count = files.len();
    for file in files {
        open_file(state, file, recipe.clone().or(state.recipe.clone()));
    }
    let Some(recipe) = recipe else { return };
    let Some(tab) = state.active_tab().cloned() else {
        state.recipe = Some(recipe);
        return;
    };
    if count == 0 {
        edit(state, tab.id, Edit::UseRecipe(recipe));
    }
    let whom = if count > 1 { format!("each of the {count} files by itself") } else { tab.label.clone() };
    state.notice = Some(Notice::info(&format!("The recipe's steps and options are applied to {whom}.")));
}

fn open_file(state: &mut State, file: OpenedFile, recipe: Option<Rc<Recipe>>) {
    let mut setup = first_setup(state);
    if let Some(from) = &state.config.from {
        setup.input.set(&state.catalog.input_format, Entry::plain(from));
    }
    let id = add_tab(state, &file.name, Some(File { id: file.id, name: file.name.clone() }), setup.clone());
    if let Some(recipe) = recipe {
        edit(state, id, Edit::UseRecipe(recipe));
    }
    if !file.is_only_copy {
        alter(state, id, |tab| {
            tab.keep(&setup);
            tab.keep(&tab.setup().clone());
        });
    }
}

fn close(state: &mut State, id: TabId) {
    let Some(place) = state.tabs.iter().position(|tab| tab.id == id) else { return };
    state.tabs.retain(|tab| tab.id != id && !tab.setup().members.contains(&id));
    for merge in state.tabs.iter_mut().filter(|tab| tab.is_merge()) {
        Rc::make_mut(merge).history.rewrite(|setup| setup.forget(id));
    }
    if state.active_tab().is_none() {
        state.active = state.tabs.get(place).or(state.tabs.last()).map(|tab| tab.id);
    }
    state.notice = None;
    state.dialog = state.dialog.filter(|_| !state.tabs.is_empty());
    resume(state);
}

fn edit(state: &mut State, id: TabId, change: Edit) {
    let catalog = state.catalog.clone();
    change_setup(state, id, |tab| {
        let mut setup = Setup::clone(tab.setup());
        let cause = apply(&mut setup, change, tab, &catalog);
        tab.history.record(cause.clone(), setup);
        Some(cause)
    });
}

fn travel(state: &mut State, id: TabId, verb: &str, undo_or_redo: fn(&mut History) -> Option<Cause>) {
    if let Some(cause) = change_setup(state, id, |tab| undo_or_redo(&mut tab.history)) {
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
    let tab = tab_mut(state, id)?;
    let before = tab.setup().clone();
    let cause = change(tab)?;
    let after = tab.setup().clone();
    // A draft belongs to the text as it was read.
    if before.repairs != after.repairs || before.input != after.input {
        tab.draft = None;
    }
    // A recipe's choices are not the user's habits.
    if cause != Cause::Recipe {
        state.settings.learn(&before, &after, &state.catalog);
    }
    resume(state);
    Some(cause)
}

fn apply(setup: &mut Setup, change: Edit, tab: &mut Tab, catalog: &Catalog) -> Cause {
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
        Edit::ChooseFormat(to) => {
            setup.choose_format(&to);
            "choosing the output format"
        }
        Edit::Repair(repair) => {
            setup.repairs.push((repair, setup.input.values()));
            "a repair"
        }
        Edit::AddStep { list, name, prefill } => {
            setup
                .steps
                .extend(catalog.step(&name).map(|form| Step::new(tab.new_step_id(), list, form, &prefill)));
            "adding a step"
        }
        Edit::InsertStep { line, before } => {
            let place = setup.steps.iter().position(|step| Some(step.id) == before);
            let list = place.map_or(StepList::Whole, |place| setup.steps[place].list);
            let step = Step::from_line(tab.new_step_id(), list, &Line::new(&line), catalog);
            setup.steps.insert(place.unwrap_or(setup.steps.len()), step);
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
            follow(setup, &recipe, tab, catalog);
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

fn look(viewing: &mut Viewing, change: Look) {
    match change {
        Look::At(view) => viewing.view = view,
        Look::JumpTo(view, row) => jump(viewing, view, row),
        Look::Select(selection) => viewing.selection = selection,
        Look::CompareWith(other) => viewing.compare_with = Some(other),
        Look::TakeGapsAsErased(erased) => viewing.gaps_erased = erased,
    }
}

fn jump(viewing: &mut Viewing, view: View, row: u32) {
    let serial = viewing.jump.map_or(0, |jump| jump.serial + 1);
    viewing.view = view;
    viewing.jump = Some(Jump { view, row, serial });
}
