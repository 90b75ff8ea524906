//! The COFF symbol table, and the string table that follows it.

use hexdrop_core::address::Address;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::Symbol;

use super::header::FileHeader;
use crate::binary::addressing::Addressing;
use crate::codec::Reader;
use crate::codec::frames::Frame;

const ENTRY_SIZE: u64 = 18;
const MAX_ENTRIES: u64 = 250_000;
const EXTERNAL: u64 = 2;
const UNDEFINED: u64 = 0;

/// Returns the name in an 8-byte name `field`. If the field starts with four zero bytes, its other four bytes are an
/// offset into the string table.
pub fn resolve_name<'a>(file: &'a [u8], header: &FileHeader, field: &'a [u8]) -> &'a [u8] {
    let text = match field {
        [0, 0, 0, 0, pointer @ ..] => {
            let offset = Frame::new(pointer, 0, "name", header.order).address("offset", 4).value;
            let at = header.symbol_table_offset + header.symbol_count * ENTRY_SIZE + offset;
            usize::try_from(at).ok().and_then(|at| file.get(at..)).unwrap_or_default()
        }
        _ => field,
    };
    Symbol::terminated_name(text)
}

/// Returns the global symbols.
pub fn read(reader: &mut Reader, header: &FileHeader, addressing: Addressing) -> Vec<Symbol> {
    let file = reader.text;
    let entries_in_file = (file.len() as u64).saturating_sub(header.symbol_table_offset) / ENTRY_SIZE;
    let entries = header.symbol_count.min(entries_in_file).min(MAX_ENTRIES);
    if entries < header.symbol_count {
        let message = "The symbol table is cut short or has over 250,000 entries. Not all are read.";
        reader.log.push(Diagnostic::warning(Code::Symbol, message));
    }
    let (mut symbols, mut index) = (Vec::new(), 0);
    while index < entries {
        let mut entry = Frame::new(
            file,
            (header.symbol_table_offset + index * ENTRY_SIZE) as usize,
            "symbol",
            header.order,
        );
        let name = entry.skip("name", 8).value;
        let value = Address::new(addressing.apply(entry.address("value", 4).value));
        let section = entry.code("section", 2).value;
        entry.skip("type", 2);
        let is_global = entry.code("class", 1).value == EXTERNAL && section != UNDEFINED;
        index += 1 + entry.count("auxiliary entries", 1).value;
        symbols.extend(
            value
                .filter(|_| is_global)
                .map(|value| Symbol::new(resolve_name(file, header, name), value, b"")),
        );
    }
    symbols
}
