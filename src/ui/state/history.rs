//! A tab's setup, with those that came before it and those that were undone.

use std::rc::Rc;

use super::setup::{FieldId, Setup};

/// What made a change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    /// Keys in one field, which count as one change until the user does something else.
    Typing(FieldId),
    /// Likewise, keys in the memory view.
    Overtyping,
    Recipe,
    /// Anything else, in words such as "adding a step".
    Other(&'static str),
}

impl Cause {
    pub fn describe(&self) -> &'static str {
        match self {
            Self::Typing(_) => "typing",
            Self::Overtyping => "typing in memory",
            Self::Recipe => "using a recipe",
            Self::Other(words) => words,
        }
    }
}

/// The setup on the far side of a change.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Change {
    cause: Cause,
    setup: Rc<Setup>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct History {
    present: Rc<Setup>,
    past: Vec<Change>,
    future: Vec<Change>,
    /// Whether more typing joins the latest change.
    is_typing: bool,
}

impl History {
    pub fn new(setup: Setup) -> Self {
        Self { present: Rc::new(setup), past: Vec::new(), future: Vec::new(), is_typing: false }
    }

    pub fn present(&self) -> &Rc<Setup> {
        &self.present
    }

    pub fn record(&mut self, cause: Cause, setup: Setup) {
        if setup == *self.present {
            return;
        }
        let before = std::mem::replace(&mut self.present, Rc::new(setup));
        self.future.clear();
        let goes_on = self.is_typing && self.next_undo() == Some(&cause);
        self.is_typing = matches!(cause, Cause::Typing(_) | Cause::Overtyping);
        if !goes_on {
            self.past.push(Change { cause, setup: before });
        } else if self.past.pop_if(|change| change.setup == self.present).is_some() {
            // What was typed has been deleted again, which leaves nothing to undo.
            self.is_typing = false;
        }
    }

    pub fn end_typing(&mut self) {
        self.is_typing = false;
    }

    pub fn next_undo(&self) -> Option<&Cause> {
        self.past.last().map(|change| &change.cause)
    }

    pub fn next_redo(&self) -> Option<&Cause> {
        self.future.last().map(|change| &change.cause)
    }

    /// Gives the cause of the change that was undone, if there was one.
    pub fn undo(&mut self) -> Option<Cause> {
        let change = self.past.pop()?;
        let undone = self.cross(change);
        self.future.push(undone);
        self.next_redo().cloned()
    }

    pub fn redo(&mut self) -> Option<Cause> {
        let change = self.future.pop()?;
        let redone = self.cross(change);
        self.past.push(redone);
        self.next_undo().cloned()
    }

    /// Goes to the far side of a change, and gives the way back.
    fn cross(&mut self, change: Change) -> Change {
        self.is_typing = false;
        Change { setup: std::mem::replace(&mut self.present, change.setup), cause: change.cause }
    }

    /// Alters every setup, past and future too, and drops the changes that then change nothing.
    pub fn rewrite(&mut self, alter: impl Fn(&mut Setup)) {
        alter(Rc::make_mut(&mut self.present));
        for changes in [&mut self.past, &mut self.future] {
            for change in changes.iter_mut() {
                alter(Rc::make_mut(&mut change.setup));
            }
            let mut nearer = self.present.clone();
            changes.reverse();
            changes.retain(|change| std::mem::replace(&mut nearer, change.setup.clone()) != change.setup);
            changes.reverse();
        }
    }
}
