//! Writes a 32-bit program with a section and a segment for each range.
//!
//! The file consists of the header, the program headers, the data, the symbol table, one string table for all names, and
//! the section headers. The data goes straight to the output, so it is never copied into a buffer.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::{Image, Processor};
use hexdrop_core::number::count;
use hexdrop_core::options::{Opt, OptionSpec};
use hexdrop_core::suggested_step::SuggestedStep;
use object::write::elf::{Encoder, FileHeader, FileHeaderLayout, ProgramHeader, SectionHeader, Sym};
use object::{Endianness, elf};

use super::machine::{Machine, may_count_words};
use super::program::MAX_SEGMENTS;
use super::write_back::{WRITE_BACK, write_back};
use crate::codec::options::{ByteOrder, START, SYMBOLS};
use crate::codec::{Output, WriteContext};

const MACHINE: Opt<Option<Machine>> = Opt::optional("machine", "Processor", "The input's, or ARM").per_file();
const ORDER: Opt<Option<ByteOrder>> = Opt::optional("byte-order", "Byte order", "The processor's").per_file();

const WITH_SYMBOLS: OptionSpec = OptionSpec { default: "yes", ..SYMBOLS.spec };

pub const OPTIONS: &[OptionSpec] =
    &[MACHINE.prominent().spec, WRITE_BACK.spec, ORDER.spec, START.spec, WITH_SYMBOLS];

const TABLE_ALIGNMENT: u64 = 4;

/// An ELF string table that is being built.
#[derive(Default)]
struct Names(Vec<u8>);

impl Names {
    /// Adds a name and returns its offset.
    fn add(&mut self, name: &str) -> u32 {
        let offset = self.0.len() as u32;
        self.0.extend(name.bytes().chain([0]));
        offset
    }
}

/// What the header says of the processor.
struct Target {
    machine: Machine,
    flags: u32,
    order: ByteOrder,
}

pub fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    context.check_not_empty()?;
    let asks_for_new =
        [MACHINE.spec, ORDER.spec, WITH_SYMBOLS].iter().any(|spec| context.options.is_changed(spec));
    let meta = &context.image.meta;
    if let Some(original) =
        meta.original.as_ref().filter(|_| context.options.get(&WRITE_BACK) && !asks_for_new)
    {
        return write_back(original, context, output);
    }
    if meta.processor.is_some() {
        let message = "This is a new ELF file, without the input's sections and debug information.";
        output.note(Code::NotCarried, message.to_owned());
    }
    write_new(context, output)
}

fn write_new(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let image = context.image;
    let range_count = u32::from(check_ranges(image)?);
    let target = target(context, output);
    let endianness = if target.order == ByteOrder::Big { Endianness::Big } else { Endianness::Little };
    let machine = elf::Machine(target.machine.0);
    let encoder = Encoder::new(endianness, false, machine);

    // The sections are the null section, one for each range, the symbol table and the string table.
    let mut layout = FileHeaderLayout {
        e_phoff: encoder.file_header_size(),
        segment_num: range_count,
        e_shoff: 0,
        section_num: range_count + 3,
        shstrtab_index: range_count + 2,
    };
    let (mut program_headers, mut section_headers, mut names) = (Vec::new(), Vec::new(), Names::default());
    names.add("");
    encoder.null_section_header(&mut section_headers, &layout);

    let mut offset = layout.e_phoff + u64::from(range_count) * encoder.program_header_size();
    for (number, segment) in (1..).zip(image.segments()) {
        let section = SectionHeader {
            sh_name: names.add(&format!(".sec{number}")),
            sh_type: elf::SHT_PROGBITS,
            sh_flags: elf::SHF_ALLOC | elf::SHF_EXECINSTR,
            sh_addr: segment.address.get(),
            sh_offset: offset,
            sh_size: segment.bytes.len() as u64,
            sh_addralign: 1,
            ..SectionHeader::default()
        };
        encoder.program_header(&mut program_headers, &segment_for(&section));
        encoder.section_header(&mut section_headers, &section);
        offset += section.sh_size;
    }
    let symbols_offset = offset.next_multiple_of(TABLE_ALIGNMENT);
    let data_padding = vec![0; (symbols_offset - offset) as usize];

    let mut symbols = Vec::new();
    encoder.null_symbol(&mut symbols);
    output.info.has_symbols = context.options.get(&SYMBOLS);
    if output.info.has_symbols {
        add_symbols(image, encoder, &mut symbols, &mut names);
    }
    let symbol_table = SectionHeader {
        sh_name: names.add(".symtab"),
        sh_offset: symbols_offset,
        sh_size: symbols.len() as u64,
        // Only the null symbol is local.
        ..encoder.symtab_section_header(layout.shstrtab_index, 1)
    };
    let string_table_name = names.add(".strtab");
    let Names(mut names) = names;
    names.resize(names.len().next_multiple_of(TABLE_ALIGNMENT as usize), 0);
    let string_table = SectionHeader {
        sh_name: string_table_name,
        sh_offset: symbol_table.sh_offset + symbol_table.sh_size,
        sh_size: names.len() as u64,
        ..encoder.strtab_section_header()
    };
    encoder.section_header(&mut section_headers, &symbol_table);
    encoder.section_header(&mut section_headers, &string_table);
    layout.e_shoff = string_table.sh_offset + string_table.sh_size;

    let header = FileHeader {
        e_type: elf::ET_EXEC,
        e_machine: machine,
        // In ELF, an entry point of 0 means that there is none.
        e_entry: context.start.map_or(0, |start| start.get()),
        e_flags: elf::FileFlags(target.flags),
        ..FileHeader::default()
    };
    let mut file_header = Vec::new();
    encoder.file_header(&mut file_header, &header, &layout).expect("the file has section headers");

    output.info.is_binary = true;
    output.info.has_start = header.e_entry != 0;
    output.bytes(&file_header);
    output.bytes(&program_headers);
    image.segments().for_each(|segment| output.bytes(segment.bytes));
    [data_padding, symbols, names, section_headers].iter().for_each(|part| output.bytes(part));
    Ok(())
}

/// Returns the segment that loads `section`.
fn segment_for(section: &SectionHeader) -> ProgramHeader {
    ProgramHeader {
        p_type: elf::PT_LOAD,
        p_flags: elf::PF_R | elf::PF_X,
        p_offset: section.sh_offset,
        p_vaddr: section.sh_addr,
        p_paddr: section.sh_addr,
        p_filesz: section.sh_size,
        p_memsz: section.sh_size,
        p_align: 1,
    }
}

fn check_ranges(image: &Image) -> Result<u16, Diagnostic> {
    match image.segment_count() {
        ranges @ ..=MAX_SEGMENTS => Ok(ranges as u16),
        ranges => {
            let ranges = count(ranges as u64, "range");
            let message =
                format!("The data lies in {ranges}, and an ELF file is written with at most 1,024.");
            let fill = SuggestedStep::Fill { range: image.extent(), value: 0xFF };
            Err(Diagnostic::error(Code::Limit, message).with_step_remedy("Fill the gaps with FF", fill))
        }
    }
}

fn target(context: &WriteContext, output: &mut Output) -> Target {
    let meta = &context.image.meta;
    let usual = |machine: Machine| Target {
        machine,
        flags: machine.default_flags(),
        order: machine.default_byte_order(),
    };
    let (target, origin) = match (context.options.get(&MACHINE), meta.processor) {
        (Some(machine), _) => (usual(machine), "."),
        (None, Some(Processor { machine, is_64_bit: is_wide, .. }))
            if is_wide || may_count_words(machine) =>
        {
            (
                usual(Machine::NONE),
                ". The new file is a 32-bit ELF with byte addresses, which does not suit the input's processor.",
            )
        }
        (None, Some(Processor { machine, flags, .. })) => {
            let order = if meta.is_little_endian { ByteOrder::Little } else { ByteOrder::Big };
            (Target { machine: Machine(machine), flags, order }, ", as in the input.")
        }
        (None, None) => (usual(Machine::ARM), ", the default. The choice does not affect the data."),
    };
    let order = context.options.get(&ORDER).unwrap_or(target.order);
    output.note(
        Code::Device,
        format!("The ELF file's processor is {} ({}-endian){origin}", target.machine, order.word()),
    );
    Target { order, ..target }
}

/// Assigns each symbol to the section that contains it, because debuggers do not name addresses after absolute symbols.
fn add_symbols(image: &Image, encoder: Encoder<Endianness>, table: &mut Vec<u8>, names: &mut Names) {
    let ranges: Vec<_> = image.segments().map(|segment| segment.range()).collect();
    for symbol in &image.meta.symbols {
        let address = symbol.value.get();
        let index = ranges.partition_point(|range| range.end <= address);
        let is_inside = ranges.get(index).is_some_and(|range| range.contains(&address));
        let entry = Sym {
            section: is_inside.then_some(index as u32 + 1),
            st_name: names.add(&symbol.name),
            st_info: elf::SymbolInfo::new(elf::STB_GLOBAL, elf::STT_NOTYPE),
            st_other: elf::SymbolOther::default(),
            // The encoder uses this field only if `section` is `None`.
            st_shndx: elf::SHN_ABS,
            st_value: address,
            st_size: 0,
        };
        encoder.symbol(table, &entry);
    }
}
