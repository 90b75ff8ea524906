//! Parses a COFF section header.

use hexdrop_core::address::{ADDRESS_END, hex_address};
use hexdrop_core::code::Code;
use hexdrop_core::number::count;
use hexdrop_core::printable::printable;

use super::header::FileHeader;
use super::symbols::resolve_name;
use crate::binary::addressing::Addressing;
use crate::codec::frames::Frame;

const DUMMY: u64 = 0x01;
const NO_LOAD: u64 = 0x02;
/// `STYP_COPY`: the section is for tools and is not loaded, for example debug information.
const COPY: u64 = 0x10;
const UNINITIALISED: u64 = 0x80;

/// A section header and the section's data.
pub struct Section<'a> {
    pub frame: Frame<'a>,
    pub name: &'a [u8],
    flags: u64,
    /// The load address, as a byte address. The run address may be different.
    pub address: u64,
    /// The size in bytes.
    pub size: u64,
    pub page: usize,
    /// The raw data. Empty if the section is not loaded.
    pub data: &'a [u8],
}

impl<'a> Section<'a> {
    pub fn parse(file: &'a [u8], header: &FileHeader, index: usize, addressing: Addressing) -> Self {
        // In version 2, the fields after the file pointers are twice as wide.
        let (entry_size, scale) = if header.is_version_2 { (48, 2) } else { (40, 1) };
        let mut frame =
            Frame::new(file, header.section_table_offset() + index * entry_size, "section", header.order);
        let name = resolve_name(file, header, frame.skip("name", 8).value);
        frame.note(printable(name));
        frame.address("runs at", 4);
        let address = frame.address("loads at", 4);
        let size = frame.count(if header.target.counts_words { "words" } else { "size" }, 4);
        let offset = frame.address("data at", 4).value;
        frame.skip("relocations and line numbers", 8 + 4 * scale as u64);
        let flags = frame.code("flags", 2 * scale).value;
        frame.skip("reserved", scale as u64);
        let page = frame.count("page", scale).value as usize;

        let length = if header.target.counts_words { 2 * size.value } else { size.value };
        let is_loaded = offset != 0 && length > 0 && flags & (DUMMY | NO_LOAD | COPY | UNINITIALISED) == 0;
        let (load, mut data) = (addressing.apply(address.value), &file[..0]);
        if is_loaded && offset + length > file.len() as u64 {
            let message = format!(
                "The COFF file is damaged or cut short. “{}” claims {}, which the file does not have.",
                printable(name),
                count(length, "byte")
            );
            frame.reject(size, Code::Syntax, message);
        } else if is_loaded && load + length > ADDRESS_END {
            let message = format!(
                "“{}” loads at byte address {} and exceeds the 32-bit address space.",
                printable(name),
                hex_address(load)
            );
            frame.reject(address, Code::AddressRange, message);
        } else if is_loaded {
            data = &file[offset as usize..(offset + length) as usize];
        }
        frame.make_fatal();
        Self { frame, name, flags, address: load, size: length, page, data }
    }

    /// Whether this is a `.cinit` table (the initial values of variables) that a loader must process.
    pub fn is_load_time_cinit(&self) -> bool {
        self.name == b".cinit" && self.flags & COPY != 0 && self.size > 0
    }
}
