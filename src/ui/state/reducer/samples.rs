//! Opens the sample files of a task, and sets the task up.

use super::editing::edit;
use super::opening::{merge, open};
use super::tabs::update_tab;
use crate::ui::state::action::{Edit, OpenedFile};
use crate::ui::state::history::History;
use crate::ui::state::model::{Notice, State};
use crate::ui::state::samples::SampleTask;
use crate::ui::state::setup::{FieldId, TabSetup};
use crate::worker::protocol::FormatEntry;

pub fn open_sample(state: &mut State, task: &SampleTask, files: Vec<OpenedFile>) {
    // The sample's choices are not the user's, so they are neither remembered nor mixed with a link's recipe.
    let (settings, recipe) = (state.settings.clone(), state.recipe.take());
    open(state, files, None);
    if task.is_merge {
        merge(state);
    }
    let Some(id) = state.active else { return };
    let lines = task.steps.iter().map(|&line| line.to_owned()).collect();
    edit(state, id, Edit::InsertSteps { lines, before: None });
    for &(name, value) in task.variables {
        edit(state, id, Edit::Type(FieldId::Variable(name.to_owned()), value.to_owned()));
    }
    let has_extension = |format: &&FormatEntry| Some(format.extensions[0].as_str()) == task.output_extension;
    let format = state.output_formats().find(has_extension).map(|format| format.id.clone());
    if let Some(format) = format {
        edit(state, id, Edit::ChooseFormat(format));
    }
    update_tab(state, id, |tab| {
        let setup = TabSetup::clone(tab.setup());
        tab.mark_saved(&setup);
        tab.history = History::new(setup);
        tab.view_state.view = task.view;
        tab.view_state.editor.words.order = task.order;
    });
    (state.settings, state.recipe) = (settings, recipe);
    state.notice = Some(Notice::info(task.hint));
}
