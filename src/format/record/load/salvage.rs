//! What a damaged record does to the reading: its message, its fixes, and what is made of its data.

use super::Loader;
use crate::base::address::Addresses;
use crate::base::diagnostic::{Fix, FixKind};
use crate::format::options::OnDamage;
use crate::format::reader::{Affected, Field};
use crate::format::record::damage::{Damage, DamageKind};
use crate::format::record::mend::{self, Neighbours};
use crate::format::record::scan::{Item, Scanner};
use crate::format::record::{Meaning, Record, fault};
use crate::text::hex;

impl Loader<'_, '_> {
    pub(super) fn damaged(&mut self, damage: &Damage, scanner: &Scanner) {
        let syntax = self.syntax;
        self.reader.mark(damage.span.clone(), Field::Damaged);
        let is_listed = self.reader.count_damage();
        let fixes = if is_listed || self.reader.wanted.edits.is_some() {
            self.fixes(damage, scanner)
        } else {
            Vec::new()
        };
        let mut wanted = fixes.iter().filter(|fix| Some(fix.kind) == self.reader.wanted.edits);
        if let (Some(fix), None) = (wanted.next(), wanted.next()) {
            self.reader.edits.push((fix.span.clone(), fix.after.clone()));
        }

        // A record stands as it is if every character of it is a digit and it has its length.
        let raw = &self.reader.text[damage.body..damage.span.end];
        let stands = self.reader.on_damage == OnDamage::Keep
            && (damage.kind == DamageKind::Wrapped || hex::run(raw) == raw.len());
        let standing = stands.then(|| mend::recomputed(syntax, &damage.clean)).flatten();
        let record = syntax.record(standing.as_ref().unwrap_or(&damage.clean), standing.is_none());
        let affected = self.addresses(&record).map(|range| Affected { range, taken: standing.is_some() });
        if standing.is_some() {
            self.record(damage.body.saturating_sub(1), &record);
        } else {
            self.pass_over(&record, damage);
        }
        if is_listed {
            let mut diagnostic = fault::explain(syntax, self.reader.text, damage);
            diagnostic.details.fixes = fixes;
            self.reader.list_damage(diagnostic, affected.as_ref());
        }
        if let Some(affected) = affected {
            self.reader.affect(affected);
        }
    }

    /// The addresses that a damaged data record claims.
    fn addresses(&self, record: &Record) -> Option<Addresses> {
        let Meaning::Data { offset: Some(offset), .. } = (self.syntax.meaning)(record) else { return None };
        let digits = record.shape.length.unwrap_or(0).max(record.body.len());
        let length = digits.saturating_sub(record.shape.head_length() + record.shape.tail) as u64 / 2;
        let start = (self.file.base + u64::from(offset)) * self.unit;
        (length > 0 && !self.file.base_is_lost).then_some(start..start + length)
    }

    /// Allows for a record that is not loaded, so that its fault causes no further message.
    fn pass_over(&mut self, record: &Record, damage: &Damage) {
        let meaning = (self.syntax.meaning)(record);
        // If the file stops here, this may have been its end record, and the error says enough.
        self.may_end = self.reader.on_damage == OnDamage::Refuse;
        (self.begun, self.routine_kind, self.last_end) = (true, 0, None);
        match meaning {
            Meaning::Base { .. } => self.file.base_is_lost = true,
            _ if !damage.has_mark() && !damage.is_mendable => self.file.uncertain += 1,
            Meaning::Data { .. } => self.file.records += 1,
            Meaning::Invalid(..) => self.file.uncertain += 1,
            Meaning::End { .. } if damage.is_mendable || record.shape.length == Some(record.body.len()) => {
                self.end()
            }
            Meaning::End { .. } | Meaning::Count | Meaning::Empty => {
                self.may_end = true;
                self.file.uncertain += 1;
            }
            Meaning::Header
            | Meaning::Start(_)
            | Meaning::FarStart(_)
            | Meaning::Symbols(_)
            | Meaning::Section { .. } => {}
        }
    }

    fn fixes(&self, damage: &Damage, scanner: &Scanner) -> Vec<Fix> {
        let next = scanner.clone().take(16).find(|item| matches!(item, Item::Record(..) | Item::Damaged(_)));
        let after = match next.as_ref().and_then(|item| {
            if let Item::Record(_, record) = item { Some((self.syntax.meaning)(record)) } else { None }
        }) {
            Some(Meaning::Data { offset, .. }) => offset.map(u64::from),
            _ => None,
        };
        let neighbours = Neighbours {
            before: self.last_end.map(|end| end / self.unit),
            after,
            bytes_per_address: self.unit,
        };
        let mut fixes = mend::fixes(self.syntax, self.reader.text, damage, &neighbours);
        // Where two fixes match, the checksum confirms neither.
        if fixes.iter().filter(|fix| fix.kind == FixKind::Confirmed).count() > 1 {
            fixes
                .iter_mut()
                .filter(|fix| fix.kind == FixKind::Confirmed)
                .for_each(|fix| fix.kind = FixKind::Guess);
        }
        fixes
    }
}
