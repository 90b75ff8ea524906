//! Reads DfuSe: selects the targets to load, and checks that the targets cover the whole file.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::UsbTarget;
use hexdrop_core::number::count;
use hexdrop_core::printable::printable;
use hexdrop_core::sort::sort_by_number;

use super::id::UsbId;
use super::plain;
use super::prefix::{self, Prefix};
use super::suffix::{self, DFUSE_VERSION, Suffix};
use super::target::{self, ImageElement, Target};
use crate::codec::frames::Frame;
use crate::codec::options::{ByteOrder, LOAD_ADDRESS};
use crate::codec::parts::{DefaultParts, Part, PartKind, Parts};
use crate::codec::{Evidence, FileFact, LayoutMarkers, Reader};

const TARGETS: PartKind = PartKind::new("targets");

/// Accepts a file with either a prefix or a suffix, so that a file with one damaged end is not read as raw binary.
pub fn recognise(file: &[u8]) -> Option<Evidence> {
    // On its own, the signature could be the first word of a title.
    let has_prefix = file
        .strip_prefix(prefix::SIGNATURE)
        .is_some_and(|rest| rest.starts_with(prefix::VERSION) || has_target(file));
    if has_prefix {
        return Some(Evidence::SIGNATURE);
    }
    // A suffix is weaker evidence, because the data before it may be in another format.
    let evidence = match Suffix::parse_at_end(file)?.is_valid() {
        true => Evidence::checksums(suffix::LENGTH, suffix::LENGTH),
        false => Evidence::layout(LayoutMarkers::Unique, suffix::LENGTH),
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

/// Returns the suffix of a plain DFU file. Returns `None` for a DfuSe file, even if its signature is damaged.
fn plain_suffix(file: &[u8]) -> Option<Suffix<'_>> {
    if file.starts_with(prefix::SIGNATURE) {
        return None;
    }
    Suffix::parse_at_end(file).filter(|suffix| !(has_target(file) && suffix.dfu_version == DFUSE_VERSION))
}

fn read_dfuse(reader: &mut Reader) {
    let file = reader.text;
    let mut prefix = Prefix::parse(file);
    let suffix = prefix.find_suffix(file);
    let body = suffix.as_ref().map_or(file, |suffix| &file[..suffix.start]);
    let targets = parse_targets(body, prefix.target_count.value);
    let targets_end = targets.last().map_or(prefix.frame.end(), Target::end);
    // A file without a suffix is probably truncated, which would explain any mismatch with the prefix.
    if let Some(suffix) = &suffix {
        prefix.check_size(suffix);
        if targets.iter().all(|target| target.has_header) {
            prefix.check_target_count(targets.len());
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
    report_extra_bytes(reader, body, targets_end, "Data outside any target:");
    match suffix {
        Some(suffix) => list_suffix(reader, suffix),
        None => report_no_suffix(reader),
    }
    if reader.options.is_changed(&LOAD_ADDRESS.spec) {
        let message = "The option load-address was not used, since the file has addresses of its own.";
        reader.log.push(Diagnostic::note(Code::Usage, message));
    }
}

/// Parses up to `max_targets` targets. Stops after an invalid header, because the next target's offset is then unknown.
fn parse_targets(body: &[u8], max_targets: u64) -> Vec<Target<'_>> {
    let (mut targets, mut offset, mut is_offset_known) = (Vec::new(), prefix::LENGTH, true);
    while is_offset_known && (targets.len() as u64) < max_targets && offset < body.len() {
        let target = Target::parse(body, offset);
        (offset, is_offset_known) = (target.end(), target.has_header);
        targets.push(target);
    }
    targets
}

fn offer_targets(reader: &mut Reader, targets: &[Target]) {
    let part = |target: &Target| {
        Part::new(target.name, target.elements.clone().map(|element| element.data.len() as u64).sum())
    };
    let list: Vec<Part> = targets.iter().filter(|target| target.has_header).map(part).collect();
    let unchosen = if list.len() > 1 && targets_overlap(targets) {
        DefaultParts::RequireChoice
    } else {
        DefaultParts::ReadAll
    };
    reader.declare_parts(&TARGETS, Parts { list, default_parts: unchosen });
}

/// Whether two targets have data at the same address. An overlap within one target is an ordinary conflict.
fn targets_overlap(targets: &[Target]) -> bool {
    struct Extent {
        start: u32,
        end: u64,
        target: usize,
    }
    let mut extents = Vec::new();
    for (index, target) in targets.iter().enumerate() {
        for ImageElement { address, data, .. } in target.elements.clone().filter(|each| !each.data.is_empty())
        {
            extents.push(Extent {
                start: address,
                end: u64::from(address) + data.len() as u64,
                target: index,
            });
        }
    }
    sort_by_number(&mut extents, |extent| extent.start.into());
    // Only the extent with the highest end so far is needed: any other extent that overlaps the next extent also
    // overlaps that one.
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
    let is_verified = target.frame.is_valid() && suffix.is_some_and(Suffix::is_valid);
    target.frame.list(reader);
    for ImageElement { mut frame, address, data } in target.elements {
        if !is_verified {
            frame.mark_checksum_failed();
        }
        frame.load(reader, address.into(), data);
    }
    let name =
        if target.name.is_empty() { String::new() } else { format!(", “{}”", printable(target.name)) };
    reader
        .facts
        .push(FileFact::new("Target", format!("Alternate setting {}{name}", target.alternate_setting)));
    reader.meta.usb_targets.push(UsbTarget {
        device: suffix.map(|suffix| suffix.device),
        setting: Some(target.alternate_setting),
        name: target.name.to_vec(),
    });
}

/// Adds a target to the listing without loading it.
fn list_target(reader: &mut Reader, target: Target) {
    for mut frame in [target.frame].into_iter().chain(target.elements.map(|element| element.frame)) {
        frame.dim();
        frame.list(reader);
    }
}

fn list_suffix(reader: &mut Reader, suffix: Suffix) {
    let (end, version) = (suffix.end(), suffix.dfu_version);
    let row = suffix.list(reader);
    if version != DFUSE_VERSION {
        let (found, expected) = (UsbId(version), UsbId(DFUSE_VERSION));
        let message = format!("The suffix has the DFU version {found}. dfu-util needs {expected} for DfuSe.");
        reader.log.push(Diagnostic::warning(Code::Doubtful, message).at(row));
    }
    report_extra_bytes(reader, reader.text, end, "Extra data after the suffix:");
}

fn report_no_suffix(reader: &mut Reader) {
    let mut frame = Frame::new(reader.text, reader.text.len(), "suffix", ByteOrder::Little);
    frame.note("missing".to_owned());
    let row = frame.list(reader);
    reader.report_damage(Code::Syntax, row, None, &|| {
        "There is no DFU suffix, so there is no CRC to check the data. The file may be cut short.".to_owned()
    });
}

/// Reports the `bytes` from `start` onwards as an error, if there are any. The message is `message_start` followed by
/// the number of bytes.
fn report_extra_bytes(reader: &mut Reader, bytes: &[u8], start: usize, message_start: &str) {
    let length @ 1.. = bytes.len().saturating_sub(start) as u64 else { return };
    let mut frame = Frame::new(bytes, start, "extra data", ByteOrder::Little);
    let data = frame.data(length);
    frame.reject(data, Code::Syntax, format!("{message_start} {}.", count(length, "byte")));
    frame.list(reader);
}
