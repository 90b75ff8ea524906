//! The format table and the steps, as data for menus and forms.

use super::protocol::{Catalog, Control, FormatEntry, OptionEntry, StepEntry};
use crate::format::{FORMATS, Format, READ_OPTIONS};
use crate::options::{Kind, Spec, Values};
use crate::recipe::{Algorithm, FORMS, MERGE_OPTIONS};

/// Options whose value belongs to one file. Remembered, they would alter the next one unasked.
const PER_FILE: [&str; 6] = ["range", "start", "header", "depth", "gaps", "bytes-per-address"];

fn pairs(pairs: &[(&str, &str)]) -> Vec<(String, String)> {
    pairs.iter().map(|&(first, second)| (first.to_owned(), second.to_owned())).collect()
}

fn options(specs: &[Spec]) -> Vec<OptionEntry> {
    let entry = |spec: &Spec| {
        let hint = |unset: &str| if spec.default.is_empty() { unset } else { spec.default }.to_owned();
        let control = match spec.kind {
            Kind::Choice(choices) => Control::Choice(pairs(choices)),
            Kind::Switch => Control::Switch,
            Kind::Number(..) | Kind::Address => Control::Text(hint("As needed"), Vec::new()),
            Kind::Range => Control::Text(hint("All, or like 0..0x8000"), Vec::new()),
            Kind::Text(_, suggestions) => Control::Text(
                hint(if PER_FILE.contains(&spec.name) { "As in the file" } else { "" }),
                suggestions(),
            ),
        };
        let (name, label, default) = (spec.name.to_owned(), spec.label.to_owned(), spec.default.to_owned());
        let bounds = if let Kind::Number(low, high) = spec.kind { Some((low, high)) } else { None };
        OptionEntry { name, label, default, control, bounds, is_lasting: !PER_FILE.contains(&spec.name) }
    };
    specs.iter().map(entry).collect()
}

fn format(format: &&Format) -> FormatEntry {
    let (specs, presets) =
        format.writer.as_ref().map_or((&[][..], &[][..]), |writer| (writer.options, writer.presets));
    FormatEntry {
        id: format.id.to_owned(),
        name: format.name.to_owned(),
        group: format.group.name().to_owned(),
        is_readable: format.is_readable(),
        is_writable: format.writer.is_some(),
        read_options: options(format.read_options),
        write_options: options(specs),
        presets: presets.iter().map(|preset| (preset.0.to_owned(), Values(pairs(preset.1)))).collect(),
    }
}

pub fn catalog() -> Catalog {
    let step = |form: &crate::recipe::Form| StepEntry {
        name: form.name.to_owned(),
        purpose: form.purpose.to_owned(),
        fields: pairs(form.fields),
    };
    Catalog {
        formats: FORMATS.iter().map(format).collect(),
        read_options: options(&READ_OPTIONS[1..]),
        merge_options: options(&MERGE_OPTIONS[..1]),
        steps: FORMS.iter().map(step).collect(),
        algorithms: Algorithm::names(),
    }
}
