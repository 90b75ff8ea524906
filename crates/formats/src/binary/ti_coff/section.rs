//! One entry of the table of sections.

use hexdrop_core::address::{ADDRESS_END, hex_address};
use hexdrop_core::code::Code;
use hexdrop_core::number::count;
use hexdrop_core::printable::printable;

use super::header::Header;
use super::symbols::name_in;
use crate::binary::addressing::Addressing;
use crate::codec::frames::Frame;

const DUMMY: u64 = 0x01;
const NO_LOAD: u64 = 0x02;
/// For tools to read, such as debugging data.
const COPY: u64 = 0x10;
const UNINITIALISED: u64 = 0x80;

pub struct Section<'a> {
    pub frame: Frame<'a>,
    pub name: &'a [u8],
    flags: u64,
    /// Where it is loaded, in bytes. It may be copied elsewhere to run.
    pub address: u64,
    /// In bytes.
    pub size: u64,
    pub page: usize,
    /// Empty unless it is loaded.
    pub data: &'a [u8],
}

impl<'a> Section<'a> {
    pub fn parse(file: &'a [u8], header: &Header, index: usize, addressing: Addressing) -> Self {
        // Version 2 doubles the fields that follow the pointers.
        let (entry_size, scale) = if header.is_version_2 { (48, 2) } else { (40, 1) };
        let mut frame = Frame::new(file, header.sections_at() + index * entry_size, "section", header.order);
        let name = name_in(file, header, frame.skip("name", 8).value);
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
                "In bytes, “{}” loads at {}, and so goes past 32 bits.",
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

    /// Whether it is the table of variables' first values, left for a loader to act on.
    pub fn is_for_loader(&self) -> bool {
        self.name == b".cinit" && self.flags & COPY != 0 && self.size > 0
    }
}
