//! The page's copy of the log of units.

use hexdrop_jobs::release::UnitLog;

use crate::worker::protocol::LoggedUnit;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ProductionLog {
    pub all: UnitLog,
    /// The units that could not be stored. They stay in `all` when the stored log is read again.
    unstored: Vec<LoggedUnit>,
    /// Why some of the stored log is missing.
    pub problem: Option<String>,
}

#[derive(Clone, Debug)]
pub enum LogChange {
    Loaded {
        units: Vec<LoggedUnit>,
        problem: Option<String>,
    },
    Added {
        units: Vec<LoggedUnit>,
        is_stored: bool,
    },
    /// The stored log cannot be read, for this reason. The units that are known stay.
    Unreadable(String),
    Cleared,
}

impl ProductionLog {
    pub fn apply(&mut self, change: LogChange) {
        match change {
            LogChange::Loaded { units, problem } => {
                (self.all, self.problem) = (UnitLog::default(), problem);
                units.into_iter().chain(self.unstored.clone()).for_each(|unit| self.all.add(unit));
            }
            LogChange::Added { units, is_stored } => {
                if !is_stored {
                    self.unstored.extend_from_slice(&units);
                }
                units.into_iter().for_each(|unit| self.all.add(unit));
            }
            LogChange::Unreadable(problem) => self.problem = Some(problem),
            LogChange::Cleared => *self = Self::default(),
        }
    }
}
