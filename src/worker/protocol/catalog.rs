//! Everything that the page knows about formats and steps.

use hexdrop_core::formula::FormulaKind;
use hexdrop_core::notation::Notation;
use hexdrop_core::options::{OptionScope, OptionValues};
use hexdrop_jobs::steps::Initial;

messages! {
    #[derive(Default)]
    pub struct Catalog {
        pub formats: Vec<FormatEntry>,
        /// The reading option that names the format.
        pub input_format: String,
        /// The one that picks a part of the file.
        pub part: String,
        pub despite_damage: DespiteDamage,
        /// The other reading options that every format has.
        pub read_options: Vec<FieldSpec>,
        pub merge_options: Vec<FieldSpec>,
        pub steps: Vec<StepEntry>,
        pub algorithms: Vec<String>,
    }

    /// The reading option that lets damage through, and its values for that.
    #[derive(Default)]
    pub struct DespiteDamage {
        pub option: String,
        pub omit: String,
        pub keep: String,
    }

    pub struct FormatEntry {
        pub id: String,
        pub name: String,
        pub group: String,
        /// The empty page counts it instead of naming it.
        pub is_rare: bool,
        /// The usual one first.
        pub extensions: Vec<String>,
        pub is_readable: bool,
        pub is_writable: bool,
        /// It is nothing but bytes, and so has no records to list.
        pub is_raw: bool,
        /// Each file of a merge becomes a part of it.
        pub keeps_files_apart: bool,
        /// The id of the format that such a file is written in, until the user chooses.
        pub usual_output: String,
        pub read_options: Vec<FieldSpec>,
        pub write_options: Vec<FieldSpec>,
        pub presets: Vec<Preset>,
    }

    /// The defaults that change when an option has a certain value.
    pub struct Preset {
        pub option: String,
        pub value: String,
        pub defaults: OptionValues,
    }

    /// An option, or an argument of a step.
    pub struct FieldSpec {
        /// An option's name; an argument has none.
        pub name: String,
        pub label: String,
        pub control: Control,
        /// What it is taken for when left empty, which may itself be empty. Without one it is needed.
        pub default: Option<String>,
        /// What it means to leave it empty, where the default does not say.
        pub unset: String,
        pub scope: OptionScope,
        pub is_prominent: bool,
    }

    pub enum Control {
        Choice(Vec<Choice>),
        Switch,
        Name { names: Vec<String>, takes_number: bool },
        Written(Notation),
        Formula(FormulaKind),
    }

    pub struct Choice {
        pub value: String,
        pub label: String,
    }

    pub struct StepEntry {
        pub name: String,
        pub purpose: String,
        /// The heading that it has in the menu.
        pub family: String,
        pub arguments: Vec<ArgumentEntry>,
        pub role: StepRole,
    }

    /// What the page must know of a step beyond its form.
    #[derive(Copy)]
    pub enum StepRole {
        /// It writes bytes, which a checksum before it would not cover.
        Writes,
        Stamps,
        /// It keeps one ROM of a set. Its arguments are the lane and the ROM's width.
        Splits,
        Other,
    }

    pub struct ArgumentEntry {
        /// The word that stands before it in the step's line, if any.
        pub keyword: Option<String>,
        pub field: FieldSpec,
        pub example: String,
        pub initial: Initial,
        pub call: Option<CallEntry>,
    }

    /// See [`hexdrop_jobs::recipe::Call`].
    pub struct CallEntry {
        pub choice: String,
        pub opening: String,
        pub parameters: Vec<ArgumentEntry>,
    }
}

impl Catalog {
    pub fn format(&self, id: &str) -> Option<&FormatEntry> {
        self.formats.iter().find(|format| format.id == id)
    }

    pub fn step(&self, name: &str) -> Option<&StepEntry> {
        self.steps.iter().find(|step| step.name == name)
    }

    /// The reading or merging option with this name, whichever format it belongs to.
    pub fn input_option(&self, name: &str) -> Option<&FieldSpec> {
        let of_formats = self.formats.iter().flat_map(|format| &format.read_options);
        self.read_options.iter().chain(&self.merge_options).chain(of_formats).find(|spec| spec.name == name)
    }
}

impl StepEntry {
    /// Its arguments, and then the parameters of the one call that it may have.
    pub fn fields(&self) -> impl Iterator<Item = &ArgumentEntry> {
        let calls = self.arguments.iter().flat_map(|argument| &argument.call);
        self.arguments.iter().chain(calls.flat_map(|call| &call.parameters))
    }
}

impl FormatEntry {
    pub fn write_option(&self, name: &str) -> Option<&FieldSpec> {
        self.write_options.iter().find(|spec| spec.name == name)
    }
}

impl Choice {
    pub fn new(value: impl Into<String>, label: impl Into<String>) -> Self {
        Self { value: value.into(), label: label.into() }
    }
}
