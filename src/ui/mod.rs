//! The interface, in Yew. It knows no format: menus, forms and rows all come from the engine.
//!
//! Imports point only up this list.
//!
//! - `state`: what the user has set, the actions on it, and their reducer.
//! - `widgets`: controls that know only their properties.
//! - `client`: the store, questions to the engine, and files coming in and going out.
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
