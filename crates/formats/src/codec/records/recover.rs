//! Handles a damaged record: reports it, suggests fixes, and loads or skips its data.

use hexdrop_core::address::AddressRange;
use hexdrop_core::diagnostic::Fix;
use hexdrop_core::text::hex;

use super::classify::{Damage, DamageKind};
use super::dialect::CurrentPart;
use super::explain::explain;
use super::load::Loader;
use super::scan::{Item, Scanner};
use super::suggest_fixes::{Neighbours, suggest_fixes, with_recomputed_checksums};
use super::syntax::{Record, RecordKind};
use crate::codec::listing::FieldKind;
use crate::codec::options::OnDamage;
use crate::codec::reader::DamagedRange;

/// The maximum number of scanner items, such as words and line ends, that are searched for the next record.
const ITEMS_TO_NEXT_RECORD: usize = 16;

pub fn recover(loader: &mut Loader, damage: &Damage, scanner: &Scanner) {
    let syntax = loader.syntax;
    loader.reader.mark(damage.span.clone(), FieldKind::Damaged);
    let is_listed = loader.reader.count_damage();
    let fixes = if is_listed || loader.reader.mode.edits.is_some() {
        find_fixes(loader, damage, scanner)
    } else {
        Vec::new()
    };
    loader.reader.collect_edit(&fixes);

    // A damaged record can be kept if it contains only hex digits and has the correct length.
    let raw = &loader.reader.text[damage.body..damage.span.end];
    let can_keep = loader.reader.on_damage == OnDamage::Keep
        && (damage.kind == DamageKind::Wrapped || hex::count_digits(raw) == raw.len());
    let kept = can_keep.then(|| with_recomputed_checksums(syntax, &damage.normalised)).flatten();
    let record = syntax.record(kept.as_ref().unwrap_or(&damage.normalised), kept.is_none());
    let affected = address_range(loader, &record).map(|range| DamagedRange { range, taken: kept.is_some() });
    if kept.is_some() {
        loader.apply_record(damage.body.saturating_sub(1), &record);
    } else {
        skip_record(loader, &record, damage);
    }
    if is_listed {
        let mut diagnostic = explain(syntax, loader.reader.text, damage);
        diagnostic.details.fixes = fixes;
        loader.reader.list_damage(diagnostic, affected.as_ref());
    }
    if let Some(affected) = affected {
        loader.reader.add_damaged_range(affected);
    }
}

/// Returns the address range that a damaged data record specifies.
fn address_range(loader: &Loader, record: &Record) -> Option<AddressRange> {
    let RecordKind::Data { offset: Some(offset), .. } = (loader.syntax.record_kind)(record) else {
        return None;
    };
    let digits = record.layout.length.unwrap_or(0).max(record.body.len());
    let length = digits.saturating_sub(record.layout.head_length() + record.layout.checksum_width) as u64 / 2;
    let start = (loader.file.base + u64::from(offset)) * loader.unit;
    (length > 0 && !loader.file.is_base_unknown && loader.current_part == CurrentPart::Selected)
        .then_some(start..start + length)
}

/// Updates the loader's state for a record that is not loaded, so that the damage causes no further diagnostics.
fn skip_record(loader: &mut Loader, record: &Record, damage: &Damage) {
    let record_kind = (loader.syntax.record_kind)(record);
    // If the file ends here, this may have been its end record. The error is enough, so do not also warn.
    loader.may_end = loader.reader.on_damage == OnDamage::Refuse;
    (loader.begun, loader.fast_kind, loader.last_end) = (true, 0, None);
    match record_kind {
        RecordKind::Base { .. } => loader.file.is_base_unknown = true,
        RecordKind::Part(_) => loader.current_part = CurrentPart::Unknown,
        _ if !damage.has_start_char() && !damage.is_repairable => loader.file.uncertain += 1,
        RecordKind::Data { .. } => loader.file.records += 1,
        RecordKind::Invalid(..) => loader.file.uncertain += 1,
        RecordKind::End { .. } if damage.is_repairable || record.layout.length == Some(record.body.len()) => {
            loader.end()
        }
        RecordKind::End { .. } | RecordKind::Count | RecordKind::Empty => {
            loader.may_end = true;
            loader.file.uncertain += 1;
        }
        RecordKind::Header
        | RecordKind::Padding
        | RecordKind::Attachment
        | RecordKind::Signature
        | RecordKind::Start(_)
        | RecordKind::FarStart(_)
        | RecordKind::Symbols(_)
        | RecordKind::Section { .. } => {}
    }
}

fn find_fixes(loader: &Loader, damage: &Damage, scanner: &Scanner) -> Vec<Fix> {
    let next = scanner
        .clone()
        .take(ITEMS_TO_NEXT_RECORD)
        .find(|item| matches!(item, Item::Record(..) | Item::Damaged(_)));
    let after = match next {
        Some(Item::Record(_, record)) => match (loader.syntax.record_kind)(&record) {
            RecordKind::Data { offset, .. } => offset.map(u64::from),
            _ => None,
        },
        _ => None,
    };
    let neighbours = Neighbours {
        before: loader.last_end.map(|end| end / loader.unit),
        after,
        bytes_per_address: loader.unit,
    };
    let mut fixes = suggest_fixes(loader.syntax, loader.reader.text, damage, &neighbours);
    Fix::downgrade_if_ambiguous(&mut fixes);
    fixes
}
