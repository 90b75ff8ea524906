//! Reads DfuSe: which targets count, and whether they account for the file.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::UsbTarget;
use hexdrop_core::number::count;
use hexdrop_core::printable::printable;
use hexdrop_core::sort::sort_by_number;

use super::id::Id;
use super::plain;
use super::prefix::{self, Prefix};
use super::suffix::{self, DFUSE_VERSION, Suffix};
use super::target::{self, Element, Target};
use crate::codec::frames::Frame;
use crate::codec::options::{ByteOrder, LOAD_ADDRESS};
use crate::codec::parts::{Part, PartKind, Parts, Unchosen};
use crate::codec::{Evidence, Fact, Marks, Reader};

const TARGETS: PartKind = PartKind::new("targets");

/// Either end will do, so that damage to the other does not turn the file into raw binary.
pub fn recognise(file: &[u8]) -> Option<Evidence> {
    // On its own, the signature could be the first word of a title.
    let has_prefix = file
        .strip_prefix(prefix::SIGNATURE)
        .is_some_and(|rest| rest.starts_with(prefix::VERSION) || has_target(file));
    if has_prefix {
        return Some(Evidence::SIGNATURE);
    }
    // A suffix says nothing of what comes before it, which may well be in another format.
    let evidence = match Suffix::ending(file)?.is_sound() {
        true => Evidence::checksums(suffix::LENGTH, suffix::LENGTH),
        false => Evidence::layout(Marks::Own, suffix::LENGTH),
    };
    Some(evidence)
}

fn has_target(file: &[u8]) -> bool {
    file.get(prefix::LENGTH..).is_some_and(|rest| rest.starts_with(target::SIGNATURE))
}

pub fn read(reader: &mut Reader) {
    match plain_suffix(reader.text) {
        Some(suffix) => plain::read(reader, suffix),
        None => read_dfuse(reader),
    }
}

/// The file's suffix, unless what comes before it is DfuSe, if only with a damaged signature.
fn plain_suffix(file: &[u8]) -> Option<Suffix<'_>> {
    if file.starts_with(prefix::SIGNATURE) {
        return None;
    }
    Suffix::ending(file).filter(|suffix| !(has_target(file) && suffix.version == DFUSE_VERSION))
}

fn read_dfuse(reader: &mut Reader) {
    let file = reader.text;
    let mut prefix = Prefix::parse(file);
    let suffix = prefix.find_suffix(file);
    let body = suffix.as_ref().map_or(file, |suffix| &file[..suffix.start]);
    let targets = parse_targets(body, prefix.targets.value);
    let targets_end = targets.last().map_or(prefix.frame.end(), Target::end);
    // Without a suffix the file is likely to be cut short, which explains any figure in the prefix.
    if let Some(suffix) = &suffix {
        prefix.check_size(suffix);
        if targets.iter().all(|target| target.has_header) {
            prefix.check_targets(targets.len());
        }
    }
    prefix.frame.list(reader);

    offer_targets(reader, &targets);
    for (index, target) in targets.into_iter().enumerate() {
        if reader.parts.is_read(index) {
            load_target(reader, target, suffix.as_ref());
        } else {
            list_target(reader, target);
        }
    }
    report_surplus(reader, body, targets_end, "No target accounts for");
    match suffix {
        Some(suffix) => list_suffix(reader, suffix),
        None => report_no_suffix(reader),
    }
    if reader.options.is_changed(&LOAD_ADDRESS.spec) {
        let message = "The option load-address was not used, since the file has addresses of its own.";
        reader.log.push(Diagnostic::note(Code::Usage, message));
    }
}

/// Only the last can lack its header, since nothing then says where the next would begin.
fn parse_targets(body: &[u8], most: u64) -> Vec<Target<'_>> {
    let (mut targets, mut offset, mut is_in_step) = (Vec::new(), prefix::LENGTH, true);
    while is_in_step && (targets.len() as u64) < most && offset < body.len() {
        let target = Target::parse(body, offset);
        (offset, is_in_step) = (target.end(), target.has_header);
        targets.push(target);
    }
    targets
}

fn offer_targets(reader: &mut Reader, targets: &[Target]) {
    let part = |target: &Target| {
        Part::new(target.name, target.elements.clone().map(|element| element.data.len() as u64).sum())
    };
    let list: Vec<Part> = targets.iter().filter(|target| target.has_header).map(part).collect();
    let unchosen = if list.len() > 1 && overlap(targets) { Unchosen::Ask } else { Unchosen::ReadAll };
    reader.offer_parts(&TARGETS, Parts { list, unchosen });
}

/// Whether two targets have data for one address. Within a target, that is an ordinary conflict.
fn overlap(targets: &[Target]) -> bool {
    struct Extent {
        start: u32,
        end: u64,
        target: usize,
    }
    let mut extents = Vec::new();
    for (index, target) in targets.iter().enumerate() {
        for Element { address, data, .. } in target.elements.clone().filter(|each| !each.data.is_empty()) {
            extents.push(Extent {
                start: address,
                end: u64::from(address) + data.len() as u64,
                target: index,
            });
        }
    }
    sort_by_number(&mut extents, |extent| extent.start.into());
    // Any other extent that reaches the next one also overlaps the furthest, so that alone is kept.
    let Some(mut furthest) = extents.first() else { return false };
    for extent in &extents {
        if u64::from(extent.start) < furthest.end && extent.target != furthest.target {
            return true;
        }
        if extent.end > furthest.end {
            furthest = extent;
        }
    }
    false
}

fn load_target(reader: &mut Reader, target: Target, suffix: Option<&Suffix>) {
    let is_checked = target.frame.is_sound() && suffix.is_some_and(Suffix::is_sound);
    target.frame.list(reader);
    for Element { mut frame, address, data } in target.elements {
        if !is_checked {
            frame.doubt();
        }
        frame.load(reader, address.into(), data);
    }
    let name =
        if target.name.is_empty() { String::new() } else { format!(", “{}”", printable(target.name)) };
    reader.facts.push(Fact::new("Target", format!("Alternate setting {}{name}", target.setting)));
    reader.meta.usb_targets.push(UsbTarget {
        device: suffix.map(|suffix| suffix.device),
        setting: Some(target.setting),
        name: target.name.to_vec(),
    });
}

/// Lists a target that is not read.
fn list_target(reader: &mut Reader, target: Target) {
    for mut frame in [target.frame].into_iter().chain(target.elements.map(|element| element.frame)) {
        frame.dim();
        frame.list(reader);
    }
}

fn list_suffix(reader: &mut Reader, suffix: Suffix) {
    let (end, version) = (suffix.end(), suffix.version);
    let row = suffix.list(reader);
    if version != DFUSE_VERSION {
        let (found, expected) = (Id(version), Id(DFUSE_VERSION));
        let message = format!("The suffix has the DFU version {found}. dfu-util needs {expected} for DfuSe.");
        reader.log.push(Diagnostic::warning(Code::Doubtful, message).at(row));
    }
    report_surplus(reader, reader.text, end, "After the suffix, the file goes on for");
}

fn report_no_suffix(reader: &mut Reader) {
    let mut frame = Frame::new(reader.text, reader.text.len(), "suffix", ByteOrder::Little);
    frame.note("missing".to_owned());
    let row = frame.list(reader);
    reader.damage(Code::Syntax, row, None, &|| {
        "There is no DFU suffix, so no CRC vouches for the data. The file may be cut short.".to_owned()
    });
}

/// Reports any `bytes` from `start` on, in a sentence that begins with `opening` and ends with their number.
fn report_surplus(reader: &mut Reader, bytes: &[u8], start: usize, opening: &str) {
    let length @ 1.. = bytes.len().saturating_sub(start) as u64 else { return };
    let mut frame = Frame::new(bytes, start, "surplus", ByteOrder::Little);
    let data = frame.data(length);
    frame.reject(data, Code::Syntax, format!("{opening} {}.", count(length, "byte")));
    frame.list(reader);
}
