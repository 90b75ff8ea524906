//! Controls that know only their properties.

mod button;
mod checkbox;
pub mod dom;
mod field;
mod fold;
mod modal;
mod remark;
mod select;
mod suggestions;
mod type_ahead;
mod virtual_list;

pub use button::Button;
pub use checkbox::Checkbox;
pub use field::{Field, Note};
pub use fold::Fold;
pub use modal::Modal;
pub use remark::{DiagnosticRemark, Remark, Tone};
pub use select::{CommandMenu, Group, Select};
pub use virtual_list::{VirtualList, VirtualListHandle, use_virtual_list};
