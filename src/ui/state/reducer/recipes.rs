//! Applies a recipe to a tab, and tells the user what happened to the tab's existing steps.

use std::rc::Rc;

use hexdrop_core::number::count;
use hexdrop_jobs::recipe::{Recipe, RecipeStep};

use super::editing::edit;
use crate::ui::state::action::Edit;
use crate::ui::state::model::{Notice, State};
use crate::ui::state::step::{Step, StepList, TabId};

pub fn use_recipe(state: &mut State, id: TabId, recipe: Rc<Recipe>) {
    let Some(before) = state.tab(id).cloned() else { return };
    edit(state, id, Edit::UseRecipe(recipe));
    let Some(after) = state.tab(id) else { return };

    let remaining: Vec<RecipeStep> = after.setup().steps_in(StepList::Whole).map(Step::line).collect();
    let (typed, others): (Vec<&Step>, Vec<&Step>) = before
        .setup()
        .steps_in(StepList::Whole)
        .filter(|step| step.is_on)
        .partition(|step| step.typed.is_some());
    let is_gone = |step: &&&Step| !remaining.iter().any(|line| line.on && line.text == step.line().text);

    let mut text = format!("The recipe's steps and options are applied to {}.", after.label);
    if let replaced @ 1.. = others.iter().filter(is_gone).count() {
        text +=
            &format!(" They replace {} in this tab. Use Undo to go back.", count(replaced as u64, "step"));
    }
    if typed.iter().any(|step| is_gone(&step)) {
        text +=
            " The bytes that you typed are switched off, because their addresses depended on removed steps.";
    } else if !typed.is_empty() {
        text += " The bytes that you typed are kept.";
    }
    state.notice = Some(Notice::info(&text));
}
