//! What joins the state to the world: the store, the engine's worker, storage, files and the clipboard.

mod app;
mod connection;
mod host;
pub mod incoming;
pub mod outgoing;
mod query;
mod storage;

pub use app::{App, use_app, use_model};
pub use connection::{Activity, Failure};
pub use host::Host;
pub use query::{Answer, Query, use_checked_query, use_query};
