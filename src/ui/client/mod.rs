//! Connects the state to the browser: the store, the worker, storage, files and the clipboard.

mod app;
mod connection;
mod host;
pub mod incoming;
pub mod outgoing;
mod query;
mod storage;

pub use app::{App, use_app, use_model};
pub use connection::{RequestError, WorkerActivity};
pub use host::Host;
pub use query::{Query, QueryState, use_checked_query, use_query};
