//! An open file, or a merge of several.

use std::rc::Rc;

use hexdrop_core::address::Addresses;

use super::cursor::Editor;
use super::formulas::typed_pattern;
use super::history::History;
use super::search::SearchMode;
use super::setup::Setup;
use super::step::{StepId, StepList, TabId};
use crate::worker::protocol::{FileId, MadeRepair, Source, SymbolOrder};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum View {
    #[default]
    Records,
    Memory,
    Symbols,
    Strings,
    Compare,
}

/// A part of the memory view that is to get the focus, once it is there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Focus {
    Bytes,
    Search,
}

/// A request to bring a row into view. The serial makes a repeat count as new.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Jump {
    pub view: View,
    pub row: u32,
    pub serial: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    pub id: FileId,
    pub name: String,
    /// The id that it was opened under, which the tabs of its parts share.
    pub original: FileId,
}

/// A line of the file that is open for editing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Draft {
    pub row: u32,
    pub line: u32,
    pub original: String,
    pub text: String,
}

impl Draft {
    pub fn is_changed(&self) -> bool {
        self.text != self.original
    }
}

/// How a tab is looked at. None of it affects the output, so none of it is undone.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Viewing {
    pub view: View,
    pub jump: Option<Jump>,
    pub editor: Editor,
    pub focus: Option<Focus>,
    pub search: SearchMode,
    /// The way of finding that was last used.
    pub finding: Option<SearchMode>,
    /// What is typed for going to a place, and for finding.
    pub place: String,
    pub pattern: String,
    pub symbols: Listing<SymbolOrder>,
    /// By the shortest length, once that is chosen.
    pub strings: Listing<Option<usize>>,
    pub compare_with: Option<TabId>,
    pub gaps_erased: bool,
    /// As it was typed. Nothing stands for FF.
    pub erased: String,
}

/// How a list is narrowed down and arranged.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Listing<Arrangement> {
    pub filter: String,
    pub arrangement: Arrangement,
    /// The row that was last gone to.
    pub row: Option<u32>,
}

impl Viewing {
    /// The text of the search field.
    pub fn sought(&self) -> &str {
        if self.search == SearchMode::Place { &self.place } else { &self.pattern }
    }

    pub fn selection(&self) -> Option<Addresses> {
        self.editor.selection()
    }

    /// The pattern that a gap equals in a comparison, which may be none.
    pub fn erased_pattern(&self) -> Result<Vec<u8>, String> {
        match self.erased.trim() {
            _ if !self.gaps_erased => Ok(Vec::new()),
            "" => Ok(vec![0xFF]),
            text => typed_pattern(text),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tab {
    pub id: TabId,
    /// Safe to show, and unlike any other tab's.
    pub label: String,
    /// A merge has none.
    pub file: Option<File>,
    pub history: History,
    pub viewing: Viewing,
    pub draft: Option<Draft>,
    /// Counts the recipes that it was given, each of which unfolds its options.
    pub recipes: u32,
    pub saved_repairs: Vec<MadeRepair>,
    /// The setups that hold no work of the user's, or whose output the user has.
    kept: Vec<Setup>,
    last_step: u32,
}

impl Tab {
    pub fn new(id: TabId, label: String, file: Option<File>, setup: Setup) -> Self {
        Self {
            id,
            label,
            file,
            history: History::new(setup),
            viewing: Viewing::default(),
            draft: None,
            recipes: 0,
            saved_repairs: Vec::new(),
            kept: Vec::new(),
            last_step: 0,
        }
    }

    pub fn setup(&self) -> &Rc<Setup> {
        self.history.present()
    }

    pub fn is_merge(&self) -> bool {
        self.file.is_none()
    }

    /// The file as it is read. An option that is not valid is left out.
    pub fn source(&self) -> Option<Source> {
        let (file, setup) = (self.file.as_ref()?, self.setup());
        Some(Source {
            id: file.id,
            name: file.name.clone(),
            options: setup.input.values(),
            repairs: setup.repairs.clone(),
        })
    }

    /// Whether memory is no longer as the records give it.
    pub fn is_reshaped(&self) -> bool {
        self.setup().steps_in(StepList::Whole).any(|step| step.is_on)
    }

    /// The latest jump, if it was within this view.
    pub fn jump_in(&self, view: View) -> Option<Jump> {
        self.viewing.jump.filter(|jump| jump.view == view)
    }

    pub fn new_step_id(&mut self) -> StepId {
        self.last_step += 1;
        StepId(self.last_step)
    }

    /// Notes that closing the tab with this setup would lose nothing.
    pub fn keep(&mut self, setup: &Setup) {
        let work = work_in(setup);
        if !self.kept.contains(&work) {
            self.kept.push(work);
        }
    }

    /// The draft, if something has been typed in it.
    pub fn unapplied_edit(&self) -> Option<&Draft> {
        self.draft.as_ref().filter(|draft| draft.is_changed())
    }

    pub fn has_unsaved_repairs(&self) -> bool {
        let repairs = &self.setup().repairs;
        self.unapplied_edit().is_some() || (!repairs.is_empty() && *repairs != self.saved_repairs)
    }

    pub fn has_unsaved_work(&self) -> bool {
        self.has_unsaved_repairs() || !self.kept.contains(&work_in(self.setup()))
    }
}

/// Repairs are saved as a file of their own, and trying another format is not yet work.
fn work_in(setup: &Setup) -> Setup {
    Setup { repairs: Vec::new(), to: None, ..setup.clone() }
}
