//! The side panel: the checksum tools, the steps and the output.

mod checksums;
mod finder;
mod panel;
mod resizer;

pub use checksums::{checksum_list, default_gap_fill};
pub use panel::SidePanel;
