//! What a damaged record does to the reading: its message, its fixes, and what is made of its data.

use hexdrop_core::address::AddressRange;
use hexdrop_core::diagnostic::Fix;
use hexdrop_core::text::hex;

use super::classify::{Damage, DamageKind};
use super::dialect::Owner;
use super::explain::explain;
use super::load::Loader;
use super::scan::{Item, Scanner};
use super::suggest_fixes::{Neighbours, recomputed, suggest_fixes};
use super::syntax::{Meaning, Record};
use crate::codec::listing::FieldKind;
use crate::codec::options::OnDamage;
use crate::codec::reader::DamagedRange;

/// How many words and line ends may lie between a record and its neighbour.
const ITEMS_TO_NEXT_RECORD: usize = 16;

pub fn recover(loader: &mut Loader, damage: &Damage, scanner: &Scanner) {
    let syntax = loader.syntax;
    loader.reader.mark(damage.span.clone(), FieldKind::Damaged);
    let is_listed = loader.reader.count_damage();
    let fixes = if is_listed || loader.reader.mode.edits.is_some() {
        fixes(loader, damage, scanner)
    } else {
        Vec::new()
    };
    loader.reader.collect_edit(&fixes);

    // A record stands as it is if every character of it is a digit and it has its length.
    let raw = &loader.reader.text[damage.body..damage.span.end];
    let stands = loader.reader.on_damage == OnDamage::Keep
        && (damage.kind == DamageKind::Wrapped || hex::count_digits(raw) == raw.len());
    let standing = stands.then(|| recomputed(syntax, &damage.clean)).flatten();
    let record = syntax.record(standing.as_ref().unwrap_or(&damage.clean), standing.is_none());
    let affected = addresses(loader, &record).map(|range| DamagedRange { range, taken: standing.is_some() });
    if standing.is_some() {
        loader.record(damage.body.saturating_sub(1), &record);
    } else {
        pass_over(loader, &record, damage);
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

/// The addresses that a damaged data record claims.
fn addresses(loader: &Loader, record: &Record) -> Option<AddressRange> {
    let Meaning::Data { offset: Some(offset), .. } = (loader.syntax.meaning)(record) else { return None };
    let digits = record.shape.length.unwrap_or(0).max(record.body.len());
    let length = digits.saturating_sub(record.shape.head_length() + record.shape.tail) as u64 / 2;
    let start = (loader.file.base + u64::from(offset)) * loader.unit;
    (length > 0 && !loader.file.base_is_lost && loader.owner == Owner::Read).then_some(start..start + length)
}

/// Allows for a record that is not loaded, so that its fault causes no further message.
fn pass_over(loader: &mut Loader, record: &Record, damage: &Damage) {
    let meaning = (loader.syntax.meaning)(record);
    // If the file stops here, this may have been its end record, and the error says enough.
    loader.may_end = loader.reader.on_damage == OnDamage::Refuse;
    (loader.begun, loader.routine_kind, loader.last_end) = (true, 0, None);
    match meaning {
        Meaning::Base { .. } => loader.file.base_is_lost = true,
        Meaning::Part(_) => loader.owner = Owner::Unknown,
        _ if !damage.has_mark() && !damage.is_mendable => loader.file.uncertain += 1,
        Meaning::Data { .. } => loader.file.records += 1,
        Meaning::Invalid(..) => loader.file.uncertain += 1,
        Meaning::End { .. } if damage.is_mendable || record.shape.length == Some(record.body.len()) => {
            loader.end()
        }
        Meaning::End { .. } | Meaning::Count | Meaning::Empty => {
            loader.may_end = true;
            loader.file.uncertain += 1;
        }
        Meaning::Header
        | Meaning::Padding
        | Meaning::Attachment
        | Meaning::Signature
        | Meaning::Start(_)
        | Meaning::FarStart(_)
        | Meaning::Symbols(_)
        | Meaning::Section { .. } => {}
    }
}

fn fixes(loader: &Loader, damage: &Damage, scanner: &Scanner) -> Vec<Fix> {
    let next = scanner
        .clone()
        .take(ITEMS_TO_NEXT_RECORD)
        .find(|item| matches!(item, Item::Record(..) | Item::Damaged(_)));
    let after = match next {
        Some(Item::Record(_, record)) => match (loader.syntax.meaning)(&record) {
            Meaning::Data { offset, .. } => offset.map(u64::from),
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
