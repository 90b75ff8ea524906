//! Writes a 32-bit program with a section and a segment for each range.
//!
//! The file is the header, the table of segments, the data, the symbols, all names, and the table of sections.

use hexdrop_core::address::range_text;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::{Image, Processor};
use hexdrop_core::number::count;
use hexdrop_core::options::{Opt, OptionSpec};
use object::elf;

use super::addressing::may_count_words;
use super::machine::Machine;
use super::program::MAX_SEGMENTS;
use super::write_back::{WRITE_BACK, write_back};
use crate::codec::options::{ByteOrder, START, SYMBOLS};
use crate::codec::{Output, WriteContext};

const MACHINE: Opt<Option<Machine>> = Opt::optional("machine", "Processor", "The input's, or ARM").per_file();
const ORDER: Opt<Option<ByteOrder>> = Opt::optional("byte-order", "Byte order", "The processor's").per_file();

const WITH_SYMBOLS: OptionSpec = OptionSpec { default: "yes", ..SYMBOLS.spec };

pub const OPTIONS: &[OptionSpec] =
    &[MACHINE.prominent().spec, WRITE_BACK.spec, ORDER.spec, START.spec, WITH_SYMBOLS];

const HEADER_SIZE: u32 = 52;
const SEGMENT_SIZE: u32 = 32;
const SECTION_SIZE: u32 = 40;
const SYMBOL_SIZE: u32 = 16;
const TABLE_ALIGNMENT: u32 = 4;

/// A table that is being laid out, in the file's byte order.
struct Table {
    order: ByteOrder,
    bytes: Vec<u8>,
}

impl Table {
    fn halves(&mut self, values: &[u16]) {
        let bytes = if self.order == ByteOrder::Big { u16::to_be_bytes } else { u16::to_le_bytes };
        self.bytes.extend(values.iter().flat_map(|&value| bytes(value)));
    }

    fn words(&mut self, values: &[u32]) {
        let bytes = if self.order == ByteOrder::Big { u32::to_be_bytes } else { u32::to_le_bytes };
        self.bytes.extend(values.iter().flat_map(|&value| bytes(value)));
    }

    /// Adds a name to a table of names, and gives its offset.
    fn name(&mut self, name: &str) -> u32 {
        let offset = self.size();
        self.bytes.extend(name.bytes().chain([0]));
        offset
    }

    fn size(&self) -> u32 {
        self.bytes.len() as u32
    }
}

#[derive(Default)]
struct Section {
    name: u32,
    kind: u32,
    flags: u32,
    address: u32,
    offset: u32,
    size: u32,
    link: u32,
    info: u32,
    alignment: u32,
    entry_size: u32,
}

impl Section {
    fn add_to(&self, table: &mut Table) {
        let Self { name, kind, flags, address, offset, size, link, info, alignment, entry_size } = *self;
        table.words(&[name, kind, flags, address, offset, size, link, info, alignment, entry_size]);
    }
}

/// What the header says of the processor.
struct Target {
    machine: Machine,
    flags: u32,
    order: ByteOrder,
}

pub fn write(job: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    job.check_not_empty()?;
    let asks_for_new =
        [MACHINE.spec, ORDER.spec, WITH_SYMBOLS].iter().any(|spec| job.options.is_changed(spec));
    let meta = &job.image.meta;
    if let Some(original) = meta.original.as_ref().filter(|_| job.options.get(&WRITE_BACK) && !asks_for_new) {
        return write_back(original, job, output);
    }
    if meta.processor.is_some() {
        let message = "This is a new ELF file, without the input's sections and debug information.";
        output.note(Code::NotCarried, message.to_owned());
    }
    write_new(job, output)
}

fn write_new(job: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let (image, ranges) = (job.image, check_ranges(job.image)?);
    let target = target(job, output);
    let [mut segments, mut symbols, mut names, mut sections] =
        std::array::from_fn(|_| Table { order: target.order, bytes: Vec::new() });

    names.name("");
    Section::default().add_to(&mut sections);
    let mut offset = HEADER_SIZE + u32::from(ranges) * SEGMENT_SIZE;
    for (number, segment) in (1..).zip(image.segments()) {
        let (address, size) = (u32::from(segment.address), segment.bytes.len() as u32);
        segments.words(&[elf::PT_LOAD.0, offset, address, address, size, size, (elf::PF_R | elf::PF_X).0, 1]);
        let (name, flags) =
            (names.name(&format!(".sec{number}")), (elf::SHF_ALLOC | elf::SHF_EXECINSTR).0 as u32);
        Section {
            name,
            kind: elf::SHT_PROGBITS.0,
            flags,
            address,
            offset,
            size,
            alignment: 1,
            ..Section::default()
        }
        .add_to(&mut sections);
        offset += size;
    }
    let data_padding = offset.next_multiple_of(TABLE_ALIGNMENT) - offset;
    offset += data_padding;

    symbols.words(&[0; 4]);
    output.info.has_symbols = job.options.get(&SYMBOLS);
    if output.info.has_symbols {
        add_symbols(image, &mut symbols, &mut names);
    }
    let (symbols_name, names_name, names_index) = (names.name(".symtab"), names.name(".strtab"), ranges + 2);
    names.bytes.resize(names.size().next_multiple_of(TABLE_ALIGNMENT) as usize, 0);
    Section {
        name: symbols_name,
        kind: elf::SHT_SYMTAB.0,
        offset,
        size: symbols.size(),
        link: names_index.into(),
        // The first that is not local.
        info: 1,
        alignment: TABLE_ALIGNMENT,
        entry_size: SYMBOL_SIZE,
        ..Section::default()
    }
    .add_to(&mut sections);
    offset += symbols.size();
    Section {
        name: names_name,
        kind: elf::SHT_STRTAB.0,
        offset,
        size: names.size(),
        alignment: 1,
        ..Section::default()
    }
    .add_to(&mut sections);

    // An entry point of 0 is ELF's way to say that there is none.
    let entry = job.start.map_or(0, u32::from);
    (output.info.is_binary, output.info.has_start) = (true, entry != 0);
    output.bytes(&header(&target, entry, ranges, offset + names.size()).bytes);
    output.bytes(&segments.bytes);
    image.segments().for_each(|segment| output.bytes(segment.bytes));
    output.bytes(&vec![0; data_padding as usize]);
    [symbols, names, sections].iter().for_each(|table| output.bytes(&table.bytes));
    Ok(())
}

fn check_ranges(image: &Image) -> Result<u16, Diagnostic> {
    match image.segment_count() {
        ranges @ ..=MAX_SEGMENTS => Ok(ranges as u16),
        ranges => {
            let ranges = count(ranges as u64, "range");
            let message =
                format!("The data lies in {ranges}, and an ELF file is written with at most 1,024.");
            let fill = format!("fill {} 0xFF", range_text(&image.extent()));
            Err(Diagnostic::error(Code::Limit, message).with_step_remedy("Fill the gaps with FF", fill))
        }
    }
}

fn target(job: &WriteContext, output: &mut Output) -> Target {
    let meta = &job.image.meta;
    let usual = |machine: Machine| Target {
        machine,
        flags: machine.default_flags(),
        order: machine.default_byte_order(),
    };
    let (target, origin) = match (job.options.get(&MACHINE), meta.processor) {
        (Some(machine), _) => (usual(machine), "."),
        (None, Some(Processor { machine, is_64_bit: is_wide, .. }))
            if is_wide || may_count_words(machine) =>
        {
            (usual(Machine::NONE), ", since the input's does not count bytes in 32 bits.")
        }
        (None, Some(Processor { machine, flags, .. })) => {
            let order = if meta.is_little_endian { ByteOrder::Little } else { ByteOrder::Big };
            (Target { machine: Machine(machine), flags, order }, ", as the input's is.")
        }
        (None, None) => (usual(Machine::ARM), ", since nothing names another. The data is the same for any."),
    };
    let order = job.options.get(&ORDER).unwrap_or(target.order);
    output.note(
        Code::Device,
        format!("The ELF file's processor is {} ({}-endian){origin}", target.machine, order.word()),
    );
    Target { order, ..target }
}

/// Debuggers only name the addresses whose symbols are in a section.
fn add_symbols(image: &Image, symbols: &mut Table, names: &mut Table) {
    let ranges: Vec<_> = image.segments().map(|segment| segment.range()).collect();
    for symbol in &image.meta.symbols {
        let index = ranges.partition_point(|range| range.end <= symbol.value.get());
        let is_inside = ranges.get(index).is_some_and(|range| range.contains(&symbol.value.get()));
        symbols.words(&[names.name(&symbol.name), symbol.value.into(), 0]);
        symbols.bytes.extend([elf::STB_GLOBAL.0 << 4 | elf::STT_NOTYPE.0, 0]);
        symbols.halves(&[if is_inside { index as u16 + 1 } else { elf::SHN_ABS.0 }]);
    }
}

fn header(target: &Target, entry: u32, ranges: u16, sections_at: u32) -> Table {
    const IDENTIFICATION_SIZE: usize = 16;
    let data = if target.order == ByteOrder::Big { elf::ELFDATA2MSB } else { elf::ELFDATA2LSB };
    let mut header = Table { order: target.order, bytes: elf::ELFMAG.to_vec() };
    header.bytes.extend([elf::ELFCLASS32.0, data.0, elf::EV_CURRENT.0]);
    header.bytes.resize(IDENTIFICATION_SIZE, 0);
    header.halves(&[elf::ET_EXEC.0, target.machine.0]);
    header.words(&[elf::EV_CURRENT.0.into(), entry, HEADER_SIZE, sections_at, target.flags]);
    // Before the ranges' sections comes an empty one, and after them the symbols and the names.
    header.halves(&[
        HEADER_SIZE as u16,
        SEGMENT_SIZE as u16,
        ranges,
        SECTION_SIZE as u16,
        ranges + 3,
        ranges + 2,
    ]);
    header
}
