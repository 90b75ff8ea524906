//! The COFF file header, and the optional file header that contains the entry point.

use hexdrop_core::code::Code;
use hexdrop_core::number::hex;

use crate::codec::Reader;
use crate::codec::frames::Frame;
use crate::codec::options::ByteOrder;

const VERSION_1: u64 = 0xC1;
const VERSION_2: u64 = 0xC2;
const HEADER_SIZE: usize = 22;
const OPTIONAL_HEADER_SIZE: u64 = 28;
/// `F_EXEC`: the file is fully linked.
const EXECUTABLE: u64 = 2;
/// The flags for the target's byte order. The headers use the byte order of the host that linked the file.
const LITTLE_ENDIAN: u64 = 0x100;
const BIG_ENDIAN: u64 = 0x200;

/// A processor family, identified by the target ID in the file header.
pub struct Target {
    id: u64,
    pub name: &'static str,
    /// Whether addresses and sizes count 16-bit words.
    pub counts_words: bool,
    /// Whether each memory page is a separate address space.
    pub has_pages: bool,
}

const fn target(id: u64, name: &'static str) -> Target {
    Target { id, name, counts_words: false, has_pages: false }
}

static TARGETS: [Target; 7] = [
    target(0x97, "TI's TMS470"),
    Target { counts_words: true, has_pages: true, ..target(0x98, "TI's C5400") },
    target(0x99, "TI's C6000"),
    target(0x9C, "TI's C5500"),
    Target { counts_words: true, ..target(0x9D, "TI's C2000") },
    target(0xA0, "TI's MSP430"),
    target(0xA1, "TI's C5500+"),
];

/// The parsed COFF file header.
pub struct FileHeader {
    /// The byte order of the headers and tables.
    pub order: ByteOrder,
    /// The byte order of the target processor.
    pub target_order: ByteOrder,
    pub is_version_2: bool,
    pub target: &'static Target,
    pub section_count: usize,
    pub symbol_table_offset: u64,
    pub symbol_count: u64,
    optional_header_size: usize,
}

impl FileHeader {
    /// Whether `file` begins with a known version ID in either byte order. This rejects other files quickly.
    pub fn has_known_version(file: &[u8]) -> bool {
        matches!(*file, [0, version, ..] | [version, 0, ..] if [VERSION_1, VERSION_2].contains(&version.into()))
    }

    /// Returns the header's frame, and the header if its version, target ID and optional header size are all known.
    pub fn parse(file: &[u8]) -> (Frame<'_>, Option<Self>) {
        let order = if file.first() == Some(&0) { ByteOrder::Big } else { ByteOrder::Little };
        let mut frame = Frame::new(file, 0, "COFF header", order);
        let version = frame.code("version", 2);
        let sections = frame.count("sections", 2).value as usize;
        frame.skip("time", 4);
        let symbols_at = frame.address("symbols at", 4).value;
        let symbols = frame.count("symbols", 4).value;
        let optional_header_size = frame.count("optional header", 2);
        let flags = frame.code("flags", 2);
        let id = frame.code("target", 2);

        let target = TARGETS.iter().find(|target| target.id == id.value);
        if ![VERSION_1, VERSION_2].contains(&version.value) {
            frame.reject(
                version,
                Code::Syntax,
                "This is not version 1 or 2 of TI's COFF (0x00C1 or 0x00C2).",
            );
        }
        if ![0, OPTIONAL_HEADER_SIZE].contains(&optional_header_size.value) {
            frame.reject(optional_header_size, Code::Syntax, "The optional header's size must be 28 or 0.");
        }
        if target.is_none() {
            let message = format!(
                "Processor 0x{} is unknown, so its addresses could count bytes or words.",
                hex(id.value, 4)
            );
            frame.reject(id, Code::Syntax, message);
        }
        let target_order = match flags.value & (LITTLE_ENDIAN | BIG_ENDIAN) {
            LITTLE_ENDIAN => ByteOrder::Little,
            BIG_ENDIAN => ByteOrder::Big,
            _ => order,
        };
        let header = target.filter(|_| frame.is_valid()).map(|target| Self {
            order,
            target_order,
            is_version_2: version.value == VERSION_2,
            target,
            section_count: sections,
            symbol_table_offset: symbols_at,
            symbol_count: symbols,
            optional_header_size: optional_header_size.value as usize,
        });
        if flags.value & EXECUTABLE == 0 {
            let message = "This is an unlinked object file, so it has no addresses yet. Link it first.";
            frame.reject(flags, Code::Unlinked, message);
        }
        (frame, header)
    }

    pub fn section_table_offset(&self) -> usize {
        HEADER_SIZE + self.optional_header_size
    }

    /// Lists the optional header, if there is one, and returns its entry point.
    pub fn read_entry_point(&self, reader: &mut Reader) -> Option<u64> {
        if self.optional_header_size == 0 {
            return None;
        }
        let mut frame = Frame::new(reader.text, HEADER_SIZE, "optional header", self.order);
        frame.code("magic", 2);
        frame.skip("version and sizes", 14);
        let entry = frame.address("entry", 4).value;
        frame.skip("addresses", 8);
        frame.list(reader);
        Some(entry)
    }
}
