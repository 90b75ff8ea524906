//! The user interface, written with Yew. It has no format-specific code: menus, forms and rows come from the worker.
//!
//! Each module may import only the modules above it in this list.
//!
//! - `state`: what the user has set, the actions on it, and their reducer.
//! - `widgets`: controls that depend only on their properties.
//! - `client`: the store, requests to the worker, and opening and saving files.
//! - `panels`: the parts of the page.

// The state needs no browser, so its tests run without the rest.
#[cfg_attr(not(feature = "ui"), allow(dead_code, unused_imports))]
mod state;

#[cfg(feature = "ui")]
mod client;
#[cfg(feature = "ui")]
mod mounted;
#[cfg(feature = "ui")]
mod panels;
#[cfg(feature = "ui")]
mod widgets;

#[cfg(feature = "ui")]
pub use self::{client::Host, mounted::Mounted};
