//! Frames for the ELF header, the section headers and the program headers. The `object` crate validates the tables.

use hexdrop_core::code::Code;
use object::elf;

use super::machine::Machine;
use crate::codec::frames::{FieldValue, Frame};
use crate::codec::options::ByteOrder;

const CLASS_OFFSET: usize = 4;
const ORDER_OFFSET: usize = 5;
const TYPE_OFFSET: usize = 16;
const CLASS_64: u8 = 2;
const BIG_ENDIAN: u8 = 2;

/// A field of the ELF header that an error can point to.
#[derive(Clone, Copy)]
pub enum HeaderField {
    Class,
    Type,
    Entry,
    ProgramHeaderOffset,
    SectionHeaderOffset,
}

/// An error that prevents the whole file from being read.
pub struct HeaderError {
    pub field: HeaderField,
    pub code: Code,
    pub message: String,
}

/// The file offset of a section header or a program header.
#[derive(Clone, Copy)]
pub enum HeaderOffset {
    Section(usize),
    Segment(usize),
}

/// The frame of a section header or a program header, and the fields that an error can point to.
pub struct HeaderFrame<'a> {
    pub frame: Frame<'a>,
    pub address: FieldValue<u64>,
    pub size: FieldValue<u64>,
}

pub fn is_64_bit(file: &[u8]) -> bool {
    file.get(CLASS_OFFSET) == Some(&CLASS_64)
}

pub fn damaged_file_message(reason: &str) -> String {
    format!("The ELF file is damaged or cut short. {reason}.")
}

fn word_size(file: &[u8]) -> usize {
    if is_64_bit(file) { 8 } else { 4 }
}

fn frame_at<'a>(file: &'a [u8], offset: usize, title: &'static str) -> Frame<'a> {
    let order = if file.get(ORDER_OFFSET) == Some(&BIG_ENDIAN) { ByteOrder::Big } else { ByteOrder::Little };
    Frame::new(file, offset, title, order)
}

fn class_name(class: u64) -> String {
    match class {
        1 => "32-bit".to_owned(),
        2 => "64-bit".to_owned(),
        other => other.to_string(),
    }
}

fn type_name(file_type: u64) -> String {
    match file_type {
        1 => "object file".to_owned(),
        2 => "executable".to_owned(),
        3 => "position-independent executable or library".to_owned(),
        4 => "core dump".to_owned(),
        other => format!("file of type {other}"),
    }
}

/// Describes a valid ELF header, as in "32-bit little-endian executable for ARM".
pub fn describe(file: &[u8], machine: Machine) -> String {
    let class = class_name(frame_at(file, CLASS_OFFSET, "").count("", 1).value);
    let file_type = type_name(frame_at(file, TYPE_OFFSET, "").count("", 2).value);
    let order = if file.get(ORDER_OFFSET) == Some(&BIG_ENDIAN) { "big" } else { "little" };
    let processor =
        if machine == Machine::NONE { String::new() } else { format!(" for {}", machine.description()) };
    format!("{class} {order}-endian {file_type}{processor}")
}

pub fn file_header_frame<'a>(file: &'a [u8], error: Option<&HeaderError>) -> Frame<'a> {
    let (mut frame, word) = (frame_at(file, 0, "ELF header"), word_size(file));
    frame.constant("signature", &elf::ELFMAG);
    let class = frame.named("class", 1, class_name);
    frame.skip("identification", 11);
    let kind = frame.named("type", 2, type_name);
    frame.named("machine", 2, |number| Machine(number as u16).description());
    frame.skip("version", 4);
    let entry = frame.address("entry", word);
    let segments = frame.address("segments at", word);
    let sections = frame.address("sections at", word);
    if let Some(HeaderError { field, code, message }) = error {
        let item = match field {
            HeaderField::Class => class,
            HeaderField::Type => kind,
            HeaderField::Entry => entry,
            HeaderField::ProgramHeaderOffset => segments,
            HeaderField::SectionHeaderOffset => sections,
        };
        frame.reject_fatal(item, *code, message);
    }
    frame
}

impl HeaderOffset {
    pub fn frame<'a>(self, file: &'a [u8], name: String) -> HeaderFrame<'a> {
        let word = word_size(file);
        match self {
            Self::Section(offset) => {
                let mut frame = frame_at(file, offset, "section");
                frame.note(name);
                frame.skip("name, type and flags", 8 + word as u64);
                let address = frame.address("address", word);
                frame.code("offset", word);
                let size = frame.count("size", word);
                HeaderFrame { frame, address, size }
            }
            Self::Segment(offset) => {
                let mut frame = frame_at(file, offset, "segment");
                frame.skip("type", word as u64);
                frame.code("offset", word);
                frame.address("address", word);
                let address = frame.address("load address", word);
                let size = frame.count("size", word);
                HeaderFrame { frame, address, size }
            }
        }
    }
}
