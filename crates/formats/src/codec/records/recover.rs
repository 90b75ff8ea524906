//! Handles a damaged record: reports it, suggests fixes, and loads or skips its data.

use hexdrop_core::address::AddressRange;
use hexdrop_core::text::hex;

use super::classify::{Damage, DamageKind};
use super::explain::explain;
use super::fixes::{FixContext, with_recomputed_checksums};
use super::load::load;
use super::scan::{Item, Scanner};
use super::syntax::Record;
use crate::codec::listing::FieldKind;
use crate::codec::loader::{CurrentPart, Loader, Statement};
use crate::codec::options::OnDamage;
use crate::codec::reader::DamagedRange;
use crate::codec::repair::find_fixes;

/// The maximum number of scanner items, such as words and line ends, that are searched for the next record.
const ITEMS_TO_NEXT_RECORD: usize = 16;

pub fn recover(loader: &mut Loader, damage: &Damage, scanner: &Scanner) {
    let syntax = scanner.position.syntax;
    loader.reader.mark(damage.span.clone(), FieldKind::Damaged);
    let is_listed = loader.reader.count_damage();
    let fixes = if is_listed || loader.reader.mode.edits.is_some() {
        find_fixes(&fix_context(loader, damage, scanner))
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
    let statement = (syntax.statement)(&record);
    let affected =
        address_range(loader, &record, &statement).map(|range| DamagedRange { range, taken: kept.is_some() });
    if kept.is_some() {
        load(loader, syntax, damage.body.saturating_sub(1), &record, &statement);
    } else {
        skip_record(loader, &record, &statement, damage);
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
fn address_range(loader: &Loader, record: &Record, statement: &Statement) -> Option<AddressRange> {
    let Statement::Data { address: Some(address) } = statement else { return None };
    let digits = record.layout.length.unwrap_or(0).max(record.body.len());
    let length = digits.saturating_sub(record.layout.head_length() + record.layout.checksum_width) as u64 / 2;
    let start = loader.file.base.address + address * loader.rules.bytes_per_address;
    (length > 0 && !loader.file.base.is_unknown && loader.current_part == CurrentPart::Selected)
        .then_some(start..start + length)
}

/// Updates the loader's state for a record that is not loaded, so that the damage causes no further diagnostics.
fn skip_record(loader: &mut Loader, record: &Record, statement: &Statement, damage: &Damage) {
    loader.has_begun = true;
    loader.mark_state_unknown();
    match statement {
        Statement::Base { .. } => loader.file.base.is_unknown = true,
        Statement::Part(_) => loader.current_part = CurrentPart::Unknown,
        _ if !damage.has_start_char() && !damage.is_repairable => loader.file.counter.allow_for(1),
        Statement::Data { .. } => loader.file.counter.records += 1,
        Statement::Invalid(..) => loader.file.counter.allow_for(1),
        Statement::End { .. } if damage.is_repairable || record.layout.length == Some(record.body.len()) => {
            loader.skip(statement, &[], &damage.span);
        }
        Statement::End { .. } | Statement::Count(_) | Statement::Empty => {
            loader.may_end = true;
            loader.file.counter.allow_for(1);
        }
        _ => {}
    }
}

fn fix_context<'a>(loader: &'a Loader, damage: &'a Damage, scanner: &Scanner) -> FixContext<'a> {
    let syntax = scanner.position.syntax;
    let next = scanner
        .clone()
        .take(ITEMS_TO_NEXT_RECORD)
        .find(|item| matches!(item, Item::Record(..) | Item::Damaged(_)));
    let next_start = match next {
        Some(Item::Record(_, record)) => match (syntax.statement)(&record) {
            Statement::Data { address } => address,
            _ => None,
        },
        _ => None,
    };
    let bytes_per_address = loader.rules.bytes_per_address;
    FixContext {
        syntax,
        text: loader.reader.text,
        damage,
        previous_end: loader.file.last_end.map(|end| end / bytes_per_address),
        next_start,
        bytes_per_address,
    }
}
