//! How the interface is embedded. The configuration does not change while the interface runs.

/// The kind of page or element that the interface runs in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum HostKind {
    #[default]
    ServedPage,
    SingleFile,
    /// A single file that has a job in place of the manual.
    TechnicianFile,
    Element,
}

/// The kind of host, and the attributes if the host is an element.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Config {
    pub host_kind: HostKind,
    /// Whether the interface shows the host's job and nothing else.
    pub is_for_one_job: bool,
    pub is_readonly: bool,
    pub is_compact: bool,
    pub from: Option<String>,
    pub to: Option<String>,
    /// The ids of the formats in the output menu. Empty means all formats.
    pub formats: Vec<String>,
}

impl Config {
    /// Whether the interface has the editor, the steps, the options and all views.
    pub fn is_full(&self) -> bool {
        !self.is_compact && !self.is_readonly
    }

    /// Returns the manual's URL, up to the anchor. An element may come from the npm package, which has no manual.
    pub fn manual_url(&self) -> Option<&'static str> {
        match self.host_kind {
            HostKind::ServedPage => Some("manual/index.html#"),
            HostKind::SingleFile => Some("#manual/"),
            HostKind::TechnicianFile | HostKind::Element => None,
        }
    }

    pub fn can_keep_work(&self) -> bool {
        matches!(self.host_kind, HostKind::ServedPage | HostKind::SingleFile)
    }

    pub fn is_element(&self) -> bool {
        self.host_kind == HostKind::Element
    }
}
