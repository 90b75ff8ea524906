//! Everything that the user has set. It is plain data, from which every request is made.

use std::rc::Rc;

use super::settings;
use crate::diagnostic::Action;
use crate::engine::protocol::{Catalog, FormatEntry, Input, Repair, Source, Target, Work};
use crate::number::Addresses;
use crate::options::Values;
use crate::recipe::{Line, Recipe};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum View {
    #[default]
    Records,
    Memory,
    Compare,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialog {
    Paste,
    Help,
}

/// What undo and redo cover.
#[derive(Clone, Default, PartialEq)]
pub struct Edits {
    /// How the file is read; for a merge, its choices.
    pub options: Values,
    pub repairs: Vec<(Repair, Values)>,
    pub steps: Vec<Line>,
}

/// A request to bring a row into view. The serial makes a repeat count as new.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Jump {
    pub view: View,
    pub row: u32,
    pub serial: u32,
}

/// An open file, or a merge of several.
#[derive(Clone, Default)]
pub struct Tab {
    pub id: u32,
    pub name: String,
    /// The tabs that it merges, unless it is a file.
    pub members: Option<Vec<u32>>,
    pub edits: Edits,
    past: Vec<Rc<Edits>>,
    future: Vec<Rc<Edits>>,
    /// The step that the latest change typed in; more typing there is the same change.
    typing: Option<usize>,
    pub saved_repairs: Vec<(Repair, Values)>,
    /// The output format, once it is settled.
    pub to: Option<String>,
    /// Output options, each named `format.option`.
    pub output: Values,
    /// Counts the recipes that it was given, each of which unfolds its steps and options.
    pub recipes: u32,
    pub view: View,
    pub jump: Option<Jump>,
    pub selection: Option<Addresses>,
    pub compare_with: Option<u32>,
    pub gaps_erased: bool,
}

#[derive(Clone, PartialEq)]
pub struct Notice {
    pub text: String,
    pub is_error: bool,
}

#[derive(Clone, Default)]
pub struct State {
    pub catalog: Option<Rc<Catalog>>,
    pub tabs: Vec<Tab>,
    pub active: u32,
    last_id: u32,
    pub settings: Values,
    /// The recipe that files get as they are opened.
    pub recipe: Option<Recipe>,
    pub dialog: Option<Dialog>,
    pub notice: Option<Notice>,
    /// For screen readers only.
    pub announcement: String,
    /// Why the engine's work was broken off, until the user tries again.
    pub stopped: Option<&'static str>,
    /// Counts the tries, so that each makes the views ask again.
    pub attempt: u32,
    pub is_dragging: bool,
    pub works_offline: bool,
    pub has_update: bool,
}

impl Tab {
    pub fn source(&self) -> Source {
        Source {
            id: self.id,
            name: self.name.clone(),
            options: self.edits.options.clone(),
            repairs: self.edits.repairs.clone(),
        }
    }

    pub fn has_unsaved_repairs(&self) -> bool {
        !self.edits.repairs.is_empty() && self.edits.repairs != self.saved_repairs
    }

    /// Makes a change that can be undone. `typing` names the step that is being typed in.
    pub fn edit(&mut self, typing: Option<usize>, change: &dyn Fn(&mut Edits)) {
        let before = self.edits.clone();
        change(&mut self.edits);
        if self.edits != before {
            if std::mem::replace(&mut self.typing, typing) != typing || typing.is_none() {
                self.past.push(before.into());
            }
            self.future.clear();
        }
    }

    pub fn repair(&mut self, repair: &Repair) {
        self.edit(None, &|edits| edits.repairs.push((repair.clone(), edits.options.clone())));
    }

    pub fn can_go(&self, forward: bool) -> bool {
        !if forward { &self.future } else { &self.past }.is_empty()
    }

    /// Undoes a change, or redoes one.
    pub fn go(&mut self, forward: bool) {
        let (from, to) =
            if forward { (&mut self.future, &mut self.past) } else { (&mut self.past, &mut self.future) };
        to.extend(
            from.pop().map(|edits| std::mem::replace(&mut self.edits, Rc::unwrap_or_clone(edits)).into()),
        );
        self.typing = None;
    }

    pub fn jump_to(&mut self, view: View, row: u32) {
        self.view = view;
        self.jump = Some(Jump { view, row, serial: self.jump.map_or(0, |jump| jump.serial + 1) });
    }

    /// Takes a way out of a problem with reading or merging, or with step number `step`.
    pub fn remedy(&mut self, action: &Action, step: Option<usize>) {
        self.edit(None, &|edits| match action {
            Action::Set(name, value) => edits.options.set(name, value),
            Action::Step(text) => {
                edits.steps.insert(step.unwrap_or(usize::MAX).min(edits.steps.len()), Line::new(text))
            }
        });
    }

    pub fn target(&self, to: &str) -> Target {
        let own = self.output.0.iter().filter_map(|(name, value)| {
            Some((name.strip_prefix(to)?.strip_prefix('.')?.to_owned(), value.clone()))
        });
        Target { to: to.to_owned(), options: Values(own.collect()) }
    }

    /// Takes a recipe's steps and options in place of its own, so that it gives the recipe's bytes.
    pub fn follow(&mut self, recipe: &Recipe, catalog: &Catalog) {
        self.edit(None, &|edits| edits.steps.clone_from(&recipe.steps));
        self.to = recipe.to.clone().or(self.to.take());
        self.output = Values::default();
        for format in &catalog.formats {
            let applies = |name: &str| {
                recipe
                    .to
                    .as_ref()
                    .map_or(format.write_options.iter().any(|option| option.name == name), |to| {
                        *to == format.id
                    })
            };
            for (name, value) in recipe.options.0.iter().filter(|option| applies(&option.0)) {
                self.output.set(&format!("{}.{name}", format.id), value);
            }
        }
        self.recipes += 1;
    }
}

impl State {
    pub fn new(settings: Values) -> Self {
        Self { settings, ..Self::default() }
    }

    pub fn tab(&self, id: u32) -> Option<&Tab> {
        self.tabs.iter().find(|tab| tab.id == id)
    }

    pub fn files(&self) -> impl Iterator<Item = &Tab> {
        self.tabs.iter().filter(|tab| tab.members.is_none())
    }

    pub fn format(&self, id: &str) -> Option<&FormatEntry> {
        self.catalog.as_ref()?.formats.iter().find(|format| format.id == id)
    }

    pub fn work(&self, tab: &Tab) -> Work {
        let steps = tab.edits.steps.clone();
        let Some(members) = &tab.members else {
            return Work {
                inputs: vec![Input { source: tab.source(), steps: Vec::new() }],
                merge: Values::default(),
                steps,
            };
        };
        let input = |member: &Tab| Input { source: member.source(), steps: member.edits.steps.clone() };
        Work {
            inputs: members.iter().filter_map(|&id| self.tab(id)).map(input).collect(),
            merge: tab.edits.options.clone(),
            steps,
        }
    }

    /// Adds a tab with the remembered output settings, and shows it.
    pub fn add_tab(&mut self, name: &str, members: Option<Vec<u32>>) -> &mut Tab {
        self.last_id += 1;
        self.active = self.last_id;
        let view = if members.is_some() { View::Memory } else { View::Records };
        let mut tab = Tab { id: self.last_id, name: name.to_owned(), members, view, ..Tab::default() };
        if let Some(catalog) = &self.catalog {
            (tab.to, tab.output) = settings::output(&self.settings, catalog);
            if let (Some(recipe), None) = (&self.recipe, &tab.members) {
                tab.follow(recipe, catalog);
            }
        }
        let index = self.tabs.len();
        self.tabs.push(tab);
        &mut self.tabs[index]
    }

    /// Closes a tab, and with it any merge that it is part of: that would silently lose its bytes.
    pub fn close(&mut self, id: u32) {
        let index = self.tabs.iter().position(|tab| tab.id == id).unwrap_or(0);
        self.tabs
            .retain(|tab| tab.id != id && !tab.members.as_ref().is_some_and(|members| members.contains(&id)));
        if self.tab(self.active).is_none() {
            self.active = self.tabs.get(index).or(self.tabs.last()).map_or(0, |tab| tab.id);
        }
        (self.notice, self.stopped) = (None, None);
        self.attempt += 1;
    }
}
