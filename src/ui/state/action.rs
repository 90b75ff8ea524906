//! Everything that can happen to the state.

use std::rc::Rc;

use hexdrop_core::address::Addresses;
use hexdrop_core::diagnostic;
use hexdrop_jobs::recipe::Recipe;

use super::cursor::{Column, Cursor, Words};
use super::model::{Dialog, Notice};
use super::patches::Overtyping;
use super::search::SearchMode;
use super::setup::{Direction, FieldId, StartFrom};
use super::step::{Prefill, StepId, StepList, TabId};
use super::tab::{Draft, Focus, Tab, View};
use crate::worker::protocol::{Catalog, FileId, MadeRepair, Repair, SymbolOrder};

#[derive(Clone, Debug)]
pub enum Action {
    CatalogLoaded(Catalog),

    /// Files that came together, each of which gets the recipe that came with them.
    /// A recipe alone goes to the tab in view, or waits for files if there is none.
    Open {
        files: Vec<OpenedFile>,
        recipe: Option<Recipe>,
    },
    /// Opens further parts of a tab's file, each in a tab of its own.
    OpenParts(TabId, Vec<OpenedPart>),
    /// A link's recipe goes to the tab in view and to every file that is opened later.
    FollowLink(Recipe),
    StopUsingRecipe,
    Merge,
    Show(TabId),
    /// Also closes the merges that the file is part of, which would silently lose its bytes.
    Close(TabId),
    CloseAll,

    Edit(TabId, Edit),
    Overtype(TabId, Overtyping),
    /// A field has lost the focus, so that the next key in it begins another change.
    EndTyping(TabId),
    Undo(TabId),
    Redo(TabId),
    Look(TabId, Look),
    /// Opens a line for editing, or takes a key typed in it.
    /// One with unapplied changes is shown instead of another.
    Draft(TabId, Draft),
    DropDraft(TabId),

    /// The user has the output of these tabs, as they were then.
    Delivered(Vec<Rc<Tab>>),
    RepairsSaved(TabId, Vec<MadeRepair>),

    SetTheme(String),
    OpenDialog(Dialog),
    CloseDialog,
    Notify(Notice),
    DismissNotice,
    Announce(String),
    EngineStopped(&'static str),
    TryAgain,
    DragEntered,
    DragEnded,
    WorksOffline,
    NeedsNetwork,
    UpdateReady,
}

/// A change that affects a tab's output, and so can be undone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Edit {
    /// A field's text after a key.
    Type(FieldId, String),
    /// A value from a menu or a remedy, as the command takes it. An empty one unsets an option.
    Choose(FieldId, String),
    /// Reads another file of the archive, or with an empty name the one that is read by default.
    ChooseMember(String),
    /// A remedy for one file of a merge, counted from 0.
    ForInput(usize, diagnostic::Action),
    ChooseFormat(String),
    Repair(Repair),
    AddStep {
        list: StepList,
        name: String,
        prefill: Prefill,
    },
    /// Steps that belong together, before another or else at the end.
    InsertSteps {
        lines: Vec<String>,
        before: Option<StepId>,
    },
    /// A step that names addresses as the file has them, and so goes before all others.
    PrependStep(String),
    MoveStep(StepId, Direction),
    SwitchStep {
        step: StepId,
        is_on: bool,
    },
    RemoveStep(StepId),
    Include(TabId),
    Exclude(TabId),
    ChooseStart(StartFrom),
    /// Takes a recipe's steps and options in place of the tab's own, so that it gives the recipe's bytes.
    UseRecipe(Rc<Recipe>),
}

impl Edit {
    /// The way out of a problem with reading or merging.
    pub fn for_input(remedy: diagnostic::Action) -> Self {
        match remedy {
            diagnostic::Action::Step(line) => Self::PrependStep(line),
            remedy => Self::for_remedy(remedy, FieldId::Input, None),
        }
    }

    /// The way out of a problem with a step.
    pub fn for_step(remedy: diagnostic::Action, step: StepId) -> Self {
        Self::for_remedy(remedy, FieldId::Input, Some(step))
    }

    /// The way out of a problem with writing the format with this id.
    pub fn for_output(remedy: diagnostic::Action, format: &str) -> Self {
        Self::for_remedy(remedy, |option| FieldId::Output { format: format.to_owned(), option }, None)
    }

    fn for_remedy(
        remedy: diagnostic::Action,
        field: impl Fn(String) -> FieldId,
        before: Option<StepId>,
    ) -> Self {
        match remedy {
            diagnostic::Action::Set { option: name, value } => Self::Choose(field(name), value),
            diagnostic::Action::Step(line) => Self::InsertSteps { lines: vec![line], before },
            diagnostic::Action::ReadMember(name) => Self::ChooseMember(name),
            diagnostic::Action::ForInput(input, action) => Self::ForInput(input, *action),
        }
    }
}

/// A change to how a tab is looked at.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Look {
    At(View),
    JumpTo(View, u32),
    /// Selects a range in memory, and brings it into view.
    Select(Option<Addresses>),
    /// Like [`Self::Select`], for a variable or a string. Typing must not reach the bytes around it.
    SelectExactly(Addresses),
    /// By a key, which also brings it into view.
    MoveCursor(Cursor),
    /// By the mouse.
    Point(Cursor, Column),
    HaltTyping,
    UseColumn(Column),
    ShowColumns(u64),
    ShowWords(Words),
    /// Goes to the memory view, or says that it has taken the focus.
    Focus(Option<Focus>),
    SearchFor(SearchMode),
    TypeSought(String),
    FilterSymbols(String),
    OrderSymbols(SymbolOrder),
    FilterStrings(String),
    ShortestString(usize),
    /// In the list of symbols or strings.
    Visit(View, u32),
    CompareWith(TabId),
    TakeGapsAsErased(bool),
    /// The text of the field that says what erased memory holds.
    TypeErased(String),
}

#[derive(Clone, Debug)]
pub struct OpenedFile {
    pub id: FileId,
    pub name: String,
    /// It was pasted, so there may be no other copy.
    pub is_only_copy: bool,
}

#[derive(Clone, Debug)]
pub struct OpenedPart {
    /// Another id for the same bytes.
    pub file: FileId,
    /// The value of the option that picks it.
    pub part: String,
    /// Whether it is a file in an archive.
    pub is_member: bool,
}
