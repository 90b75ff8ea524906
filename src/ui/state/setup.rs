//! Everything in a tab that affects its output. This is what undo and redo put back.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use hexdrop_core::options::OptionScope;
use hexdrop_jobs::recipe::Recipe;

use super::entry::{Entries, Entry};
use super::name::FileName;
use super::step::{Step, StepId, StepList, TabId};
use crate::worker::protocol::{Catalog, FieldSpec, MadeRepair, StepRole};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Setup {
    /// How the file is read, or how the files are merged.
    pub input: Entries,
    /// The file of an archive that the user has chosen. The option `part` names it, or a part inside it.
    pub member: Option<String>,
    pub repairs: Vec<MadeRepair>,
    /// The files of a merge, which are joined in the order in which they were opened.
    pub members: BTreeSet<TabId>,
    pub start_from: StartFrom,
    pub steps: Vec<Step>,
    pub variables: Entries,
    /// The output format, once it is chosen.
    pub to: Option<String>,
    /// The options of each output format, by its id.
    pub output: BTreeMap<String, Entries>,
    pub name: FileName,
    /// The recipe that was last used, so that what cannot be followed of it is told.
    pub recipe: Option<Rc<Recipe>>,
}

/// Whose start address a merge keeps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum StartFrom {
    /// The one that the files agree on.
    #[default]
    Agreed,
    Nobody,
    File(TabId),
}

/// Names a field of a tab.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FieldId {
    /// A reading or merging option.
    Input(String),
    Output {
        format: String,
        option: String,
    },
    Argument {
        step: StepId,
        index: usize,
    },
    Variable(String),
    FileName,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
}

impl Setup {
    pub fn steps_in(&self, list: StepList) -> impl DoubleEndedIterator<Item = &Step> {
        self.steps.iter().filter(move |step| step.list == list)
    }

    /// It goes last. One that writes bytes goes before the checksums at the end, which it would spoil.
    pub fn add_step(&mut self, step: Step) {
        let writes = step.form.role == StepRole::Writes;
        let listed = self.steps.iter().enumerate().filter(|(_, known)| known.list == step.list);
        let checksums = listed.rev().take_while(|(_, known)| writes && known.form.role == StepRole::Stamps);
        let place = checksums.last().map_or(self.steps.len(), |(place, _)| place);
        self.steps.insert(place, step);
    }

    pub fn step_mut(&mut self, id: StepId) -> Option<&mut Step> {
        self.steps.iter_mut().find(|step| step.id == id)
    }

    pub fn options_for(&self, format: &str) -> Entries {
        self.output.get(format).cloned().unwrap_or_default()
    }

    /// Gives a field the entry that `make` makes of `text` by the field's declaration.
    pub fn set(
        &mut self,
        field: &FieldId,
        text: &str,
        make: fn(&FieldSpec, &str) -> Entry,
        catalog: &Catalog,
    ) {
        let entry =
            |spec: Option<&FieldSpec>| spec.map_or_else(|| Entry::plain(text), |spec| make(spec, text));
        match field {
            FieldId::Input(name) => {
                if *name == catalog.input_format {
                    // Options for one format mean nothing to another, except for those that describe the file.
                    let own_options =
                        catalog.format(text).into_iter().flat_map(|format| &format.read_options);
                    let kept = own_options
                        .filter(|spec| spec.scope == OptionScope::File)
                        .chain(&catalog.read_options);
                    self.input.retain(|name| kept.clone().any(|spec| spec.name == name));
                    self.input.set(&catalog.part, Entry::plain(self.member.as_deref().unwrap_or_default()));
                }
                if *name == catalog.part && self.input.value(name).is_some_and(|part| part != text) {
                    self.forget_file_settings(catalog);
                }
                self.input.set(name, entry(catalog.input_option(name)));
            }
            FieldId::Output { format, option } => {
                let spec = catalog.format(format).and_then(|format| format.write_option(option));
                self.output.entry(format.clone()).or_default().set(option, entry(spec));
                self.output.retain(|_, options| *options != Entries::default());
            }
            FieldId::Argument { step, index } => {
                if let Some(step) = self.step_mut(*step)
                    && let Some(argument) = step.form.clone().fields().nth(*index)
                {
                    step.entries[*index] = make(&argument.field, text);
                    step.typed_on = None;
                }
            }
            FieldId::Variable(name) => {
                self.variables.set(name, Entry { text: text.to_owned(), value: Ok(text.trim().to_owned()) });
            }
            FieldId::FileName => self.name = FileName::Typed(text.to_owned()),
        }
    }

    /// Reads another file of an archive. Nothing that was set for the previous file applies to it.
    pub fn choose_member(&mut self, name: &str, catalog: &Catalog) {
        let member = Some(name.to_owned()).filter(|name| !name.is_empty());
        if member != self.member {
            self.input = Entries::default();
            self.forget_file_settings(catalog);
        }
        self.member = member;
        self.input.set(&catalog.part, Entry::plain(name));
    }

    /// Drops the settings that describe the part which was read so far. Typed bytes are only switched off.
    fn forget_file_settings(&mut self, catalog: &Catalog) {
        let is_for_file = |spec: Option<&FieldSpec>| spec.is_some_and(|spec| spec.scope == OptionScope::File);
        self.input.retain(|name| !is_for_file(catalog.input_option(name)));
        let is_in_recipe =
            |name: &str| self.recipe.as_ref().is_some_and(|recipe| recipe.options.get(name).is_some());
        for (format, options) in &mut self.output {
            options.retain(|name| {
                is_in_recipe(name)
                    || !is_for_file(catalog.format(format).and_then(|format| format.write_option(name)))
            });
        }
        self.output.retain(|_, options| *options != Entries::default());
        self.name = FileName::Usual;
        self.steps.iter_mut().filter(|step| step.typed_on.is_some()).for_each(|step| step.is_on = false);
    }

    pub fn choose_format(&mut self, to: &str) {
        if self.to.as_deref() == Some(to) {
            return;
        }
        self.to = Some(to.to_owned());
        self.name = self.name.for_another_format();
    }

    /// Swaps a step with its neighbour in its own list.
    pub fn move_step(&mut self, id: StepId, direction: Direction) {
        let Some(from) = self.steps.iter().position(|step| step.id == id) else { return };
        let is_neighbour = |index: &usize| self.steps[*index].list == self.steps[from].list;
        let to = match direction {
            Direction::Up => (0..from).rfind(is_neighbour),
            Direction::Down => (from + 1..self.steps.len()).find(is_neighbour),
        };
        self.steps.swap(from, to.unwrap_or(from));
    }

    /// Removes every mention of a file that is closed.
    pub fn forget(&mut self, file: TabId) {
        self.members.remove(&file);
        self.steps.retain(|step| step.list != StepList::Member(file));
        if self.start_from == StartFrom::File(file) {
            self.start_from = StartFrom::Agreed;
        }
    }
}
