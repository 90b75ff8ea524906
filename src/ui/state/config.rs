//! How the interface is embedded. It is fixed for as long as the interface runs.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Place {
    #[default]
    ServedPage,
    SingleFile,
    Element,
}

/// The place, and an element's attributes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Config {
    pub place: Place,
    pub is_readonly: bool,
    pub is_compact: bool,
    pub from: Option<String>,
    pub to: Option<String>,
    /// The ids that the output menu is limited to, if there are any.
    pub formats: Vec<String>,
}

impl Config {
    pub fn is_element(&self) -> bool {
        self.place == Place::Element
    }
}
