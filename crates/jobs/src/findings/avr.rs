//! Recognises an AVR program by its vector table of jumps, and the other memories (such as EEPROM and fuses) that
//! avr-gcc places at special addresses.

use hexdrop_core::address::{AddressRange, hex_address};
use hexdrop_core::image::{ERASED, Image};
use hexdrop_core::number::{count, spaced_hex};
use object::elf::EM_AVR;

use super::finding::{Finding, FindingKind, SuggestedAction};
use super::start_addresses::u16_at;

/// The smallest common chips have this many vectors. Fewer consecutive jumps could occur by chance.
const MIN_VECTORS: usize = 10;
const MAX_VECTORS: usize = 200;
/// A program and a boot loader.
const MAX_TABLES: usize = 2;
const MAX_FLASH_SIZE: u64 = 384 << 10;
const MIN_BOOT_SECTION_SIZE: usize = 256;
const RETI: u16 = 0x9518;
const NOP: u16 = 0;
/// For a memory of up to this many bytes, the summary shows the values instead of the size.
const MAX_SHOWN_BYTES: u64 = 4;

const FLASH: AddressRange = 0..0x80_0000;
const MEMORIES: [(&str, AddressRange); 4] = [
    ("EEPROM", 0x81_0000..0x82_0000),
    ("fuses", 0x82_0000..0x83_0000),
    ("lock bits", 0x83_0000..0x84_0000),
    ("signature", 0x84_0000..0x85_0000),
];

#[derive(Clone, Copy, PartialEq)]
enum Vector {
    /// A jump to this byte address.
    Jump(u64),
    Return,
}

impl Vector {
    /// Decodes the vector of `size` bytes at `offset` in `table`, which is located at `address`.
    fn parse(table: &[u8], address: u64, offset: usize, size: usize) -> Option<Self> {
        let first = u16_at(table, offset)?;
        let second = if size == 4 { u16_at(table, offset + 2)? } else { NOP };
        match (first, second) {
            // jmp, whose lowest bit is the 17th of the word address
            (0x940C | 0x940D, _) if size == 4 => {
                Some(Self::Jump(2 * (u64::from(first & 1) << 16 | u64::from(second))))
            }
            // rjmp forwards
            (0xC000..=0xC7FF, NOP) => {
                Some(Self::Jump(address + offset as u64 + 2 * (u64::from(first & 0x7FF) + 1)))
            }
            (RETI, NOP) => Some(Self::Return),
            _ => None,
        }
    }
}

/// The interrupt vector table of an AVR program.
pub struct VectorTable {
    /// The number of vectors, if the end of the table is certain.
    vectors: Option<usize>,
    reset: u64,
}

impl VectorTable {
    /// Parses a vector table at the start of `bytes`, which are located at `address`.
    pub fn parse(bytes: &[u8], address: u64) -> Option<Self> {
        [4, 2].into_iter().find_map(|size| Self::with_vectors_of(size, bytes, address))
    }

    fn with_vectors_of(size: usize, bytes: &[u8], address: u64) -> Option<Self> {
        let vector = |index: usize| Vector::parse(bytes, address, index * size, size);
        let Vector::Jump(reset) = vector(0)? else { return None };
        // Stop at the reset handler, which may itself begin with a jump.
        let before_code =
            (0..MAX_VECTORS).take_while(|index| *index == 0 || address + (index * size) as u64 != reset);
        let vectors: Vec<Vector> = before_code.map_while(vector).collect();
        // No program uses every interrupt, and the unused vectors share a default handler. Repeats of the reset vector
        // do not count, since they could be a fill pattern.
        let default_handler =
            vectors.windows(2).find(|pair| pair[0] == pair[1] && pair[0] != Vector::Jump(reset))?[0];
        // The jump table of a `switch` may follow the vectors directly, but it never jumps to the default handler.
        let is_end_certain = vectors.last() == Some(&default_handler);
        (vectors.len() >= MIN_VECTORS)
            .then_some(Self { vectors: is_end_certain.then_some(vectors.len()), reset })
    }
}

pub fn find(image: &Image) -> Vec<Finding> {
    let program = |address: u64| {
        let VectorTable { vectors, reset } = VectorTable::parse(image.bytes_from(address), address)?;
        let mut facts = vec!["AVR program".to_owned()];
        facts.extend(vectors.map(|vectors| count(vectors as u64, "vector")));
        facts.push(format!("reset {}", hex_address(reset)));
        Some(Finding::new(FindingKind::Avr, address, &facts))
    };
    // A jump table inside code can look like a vector table, so require erased flash or a gap before the table.
    let follows_unused_flash = |&address: &u64| {
        address.checked_sub(1).and_then(|before| image.byte(before)).is_none_or(|byte| byte == ERASED)
    };
    let starts = (0..MAX_FLASH_SIZE).step_by(MIN_BOOT_SECTION_SIZE).filter(follows_unused_flash);
    let mut found: Vec<Finding> = starts.filter_map(program).take(MAX_TABLES).collect();
    let is_linked_for_avr = image.meta.processor.is_some_and(|processor| processor.machine == EM_AVR.0);
    if found.is_empty() && !is_linked_for_avr {
        return found;
    }
    let others: Vec<Finding> =
        MEMORIES.iter().filter_map(|(name, range)| memory(image, name, range)).collect();
    if let Some(program) = found.first_mut().filter(|_| !others.is_empty()) {
        program.offer = Some(SuggestedAction::SaveSeparately { name: "flash".to_owned(), range: FLASH });
    }
    found.extend(others);
    found
}

fn memory(image: &Image, name: &str, range: &AddressRange) -> Option<Finding> {
    let (first, size) = (image.within(range).next()?, image.size_within(range));
    let content = match size <= MAX_SHOWN_BYTES && first.range() == (range.start..range.start + size) {
        true => spaced_hex(first.bytes),
        false => count(size, "byte"),
    };
    let offer = Some(SuggestedAction::SaveSeparately { name: name.to_owned(), range: range.clone() });
    Some(Finding {
        offer,
        ..Finding::new(FindingKind::Avr, first.address.get(), &[format!("AVR {name}"), content])
    })
}
