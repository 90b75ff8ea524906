//! A tab's undo and redo history.

use std::rc::Rc;

use super::setup::{FieldId, TabSetup};

/// The cause of a change in the history.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ChangeCause {
    /// Keystrokes in one field. They count as one change until the user does something else.
    Typing(FieldId),
    /// Keystrokes in the memory view, which are grouped like those in a field.
    Overtyping,
    Recipe,
    /// Any other change, with a description such as "adding a step".
    Other(&'static str),
}

impl ChangeCause {
    pub fn describe(&self) -> &'static str {
        match self {
            Self::Typing(_) => "typing",
            Self::Overtyping => "typing in memory",
            Self::Recipe => "using a recipe",
            Self::Other(words) => words,
        }
    }
}

/// A history entry: the cause of a change, and the setup that undoing or redoing the change restores.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Change {
    cause: ChangeCause,
    setup: Rc<TabSetup>,
}

/// A tab's current setup, with its undo and redo stacks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct History {
    present: Rc<TabSetup>,
    past: Vec<Change>,
    future: Vec<Change>,
    /// Whether further typing is merged into the latest change.
    is_typing: bool,
}

impl History {
    pub fn new(setup: TabSetup) -> Self {
        Self { present: Rc::new(setup), past: Vec::new(), future: Vec::new(), is_typing: false }
    }

    pub fn present(&self) -> &Rc<TabSetup> {
        &self.present
    }

    pub fn record(&mut self, cause: ChangeCause, setup: TabSetup) {
        if setup == *self.present {
            return;
        }
        let before = std::mem::replace(&mut self.present, Rc::new(setup));
        self.future.clear();
        let continues_typing = self.is_typing && self.next_undo() == Some(&cause);
        self.is_typing = matches!(cause, ChangeCause::Typing(_) | ChangeCause::Overtyping);
        if !continues_typing {
            self.past.push(Change { cause, setup: before });
        } else if self.past.pop_if(|change| change.setup == self.present).is_some() {
            // What was typed has been deleted again, which leaves nothing to undo.
            self.is_typing = false;
        }
    }

    pub fn end_typing(&mut self) {
        self.is_typing = false;
    }

    pub fn next_undo(&self) -> Option<&ChangeCause> {
        self.past.last().map(|change| &change.cause)
    }

    pub fn next_redo(&self) -> Option<&ChangeCause> {
        self.future.last().map(|change| &change.cause)
    }

    /// Undoes the latest change, if there is one, and returns its cause.
    pub fn undo(&mut self) -> Option<ChangeCause> {
        let change = self.past.pop()?;
        let undone = self.restore(change);
        self.future.push(undone);
        self.next_redo().cloned()
    }

    pub fn redo(&mut self) -> Option<ChangeCause> {
        let change = self.future.pop()?;
        let redone = self.restore(change);
        self.past.push(redone);
        self.next_undo().cloned()
    }

    /// Restores the setup in `change`, and returns the entry that reverses this.
    fn restore(&mut self, change: Change) -> Change {
        self.is_typing = false;
        Change { setup: std::mem::replace(&mut self.present, change.setup), cause: change.cause }
    }

    /// Modifies the current, past and future setups, and drops the changes that no longer have any effect.
    pub fn rewrite(&mut self, modify: impl Fn(&mut TabSetup)) {
        modify(Rc::make_mut(&mut self.present));
        for changes in [&mut self.past, &mut self.future] {
            for change in changes.iter_mut() {
                modify(Rc::make_mut(&mut change.setup));
            }
            let mut nearer = self.present.clone();
            changes.reverse();
            changes.retain(|change| std::mem::replace(&mut nearer, change.setup.clone()) != change.setup);
            changes.reverse();
        }
    }
}
