//! TI COFF versions 1 and 2, produced by TI's older compilers. See TI's application report SPRAAO8.

mod header;
mod section;
mod symbols;

use hexdrop_core::address::Address;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::NamedRange;
use hexdrop_core::limits::check_size;
use hexdrop_core::number::count;
use hexdrop_core::printable::printable;

use self::header::FileHeader;
use self::section::Section;
use super::addressing::Addressing;
use crate::codec::options::{ByteOrder, INPUT_ADDRESSES};
use crate::codec::parts::{DefaultParts, Part, PartKind, Parts};
use crate::codec::{Decoder, Evidence, FileFact, FileStructure, Format, FormatGroup, Reader};

pub static FORMAT: Format = Format {
    id: "ti-coff",
    name: "TI COFF",
    group: FormatGroup::Vendor,
    extensions: &["out", "coff"],
    decoder: Some(Decoder::new(FileStructure::Binary { recognise, read }, &[INPUT_ADDRESSES.spec])),
    encoder: None,
};

fn recognise(file: &[u8]) -> Option<Evidence> {
    let header = FileHeader::has_known_version(file).then(|| FileHeader::parse(file).1)?;
    header.map(|_| Evidence::SIGNATURE)
}

fn read(reader: &mut Reader) {
    let (mut frame, header) = FileHeader::parse(reader.text);
    let header = header.filter(|_| frame.is_valid());
    frame.make_fatal();
    frame.list(reader);
    let Some(header) = header else { return };
    let addressing = Addressing::for_ti(reader, header.target.name, header.target.counts_words);
    reader.facts.push(FileFact::new("Processor", header.target.name.to_owned()));
    reader.meta.is_little_endian = header.target_order == ByteOrder::Little;
    let start = header.read_entry_point(reader).filter(|&entry| entry != 0);
    reader.meta.start = start.and_then(|entry| Address::new(addressing.apply(entry)));
    reader.meta.symbols = symbols::read(reader, &header, addressing);

    let mut sections = Vec::new();
    for index in 0..header.section_count {
        let section = Section::parse(reader.text, &header, index, addressing);
        // Load nothing if one section header is invalid, because the rest of the table cannot be trusted.
        if !section.frame.is_valid() {
            section.frame.list(reader);
            return;
        }
        sections.push(section);
    }
    load(reader, &header, sections);
}

fn load(reader: &mut Reader, header: &FileHeader, sections: Vec<Section>) {
    let loaded = || sections.iter().filter(|section| !section.data.is_empty());
    if let Err(error) =
        check_size("The COFF file's data", loaded().map(|section| section.data.len() as u64).sum())
    {
        return reader.log.push(error);
    }
    let mut sizes = Vec::new();
    for section in loaded().filter(|_| header.target.has_pages) {
        sizes.resize(sizes.len().max(section.page + 1), 0);
        sizes[section.page] += section.data.len() as u64;
    }
    let pages: Vec<usize> = (0..sizes.len()).filter(|&page| sizes[page] > 0).collect();
    let list = pages.iter().map(|&page| Part::new(format!("page {page}").as_bytes(), sizes[page])).collect();
    reader.declare_parts(
        &PartKind::new("memory pages"),
        Parts { list, default_parts: DefaultParts::RequireChoice },
    );

    if let Some(table) = sections.iter().find(|section| section.is_load_time_cinit()) {
        let message = format!(
            "Left out the {} of .cinit. The program was linked with --ram_model, so a debugger must \
             initialise its variables. That will not happen in flash.",
            count(table.size, "byte")
        );
        reader.log.push(Diagnostic::warning(Code::LeftOut, message));
    }
    for Section { mut frame, name, address, data, page, .. } in sections {
        let is_in_selected_page =
            pages.binary_search(&page).map_or(true, |index| reader.parts.is_read(index));
        if data.is_empty() || !is_in_selected_page {
            frame.dim();
            frame.list(reader);
        } else {
            let range = address..address.saturating_add(data.len() as u64);
            reader.meta.sections.push(NamedRange { name: printable(name), range });
            frame.load(reader, address, data);
        }
    }
}
