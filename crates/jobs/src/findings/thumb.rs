//! Tells where a function begins in Thumb code.

use hexdrop_core::image::Image;

use super::places::u16_at;

/// A class of instructions, by the first halfword of each.
struct Instruction {
    mask: u16,
    value: u16,
    /// About how many bits of evidence it is: 5 for one that is met at every 32nd place.
    bits: i32,
}

const fn instruction(mask: u16, value: u16, bits: i32) -> Instruction {
    Instruction { mask, value, bits }
}

const FIRST: [Instruction; 7] = [
    // b . as in a default handler
    instruction(0xFFFF, 0xE7FE, 9),
    // cpsid i
    instruction(0xFFFF, 0xB672, 8),
    // push {…, lr}, in 16 and in 32 bits
    instruction(0xFF00, 0xB500, 5),
    instruction(0xFFFF, 0xE92D, 6),
    // bx lr as in an empty handler
    instruction(0xFFFF, 0x4770, 4),
    // ldr from the literal pool, in 16 and in 32 bits
    instruction(0xF800, 0x4800, 3),
    instruction(0xFFFF, 0xF8DF, 5),
];

/// What the function before it ends with.
const LAST: [Instruction; 5] = [
    // b . and bx lr
    instruction(0xFFFF, 0xE7FE, 5),
    instruction(0xFFFF, 0x4770, 4),
    // pop {…, pc}
    instruction(0xFF00, 0xBD00, 4),
    // The two kinds of nop that pad it
    instruction(0xFFFF, 0xBF00, 4),
    instruction(0xFFFF, 0x46C0, 4),
];

/// `b.w .`, the endless loop in 32 bits. IAR's startup code has one for each default handler.
const WIDE_ENDLESS_LOOP: [u8; 4] = [0xFF, 0xF7, 0xFE, 0xBF];
const WIDE_ENDLESS_LOOP_BITS: i32 = 12;

/// How strongly the bytes around `address` say that a function begins there, unless there are none.
pub fn evidence_of_function(image: &Image, address: u64) -> Option<i32> {
    let halfword = |address: u64| u16_at(image.bytes_from(address), 0);
    let bits = |classes: &[Instruction], halfword: u16| {
        classes.iter().find(|class| halfword & class.mask == class.value).map_or(0, |class| class.bits)
    };
    if image.bytes_from(address).starts_with(&WIDE_ENDLESS_LOOP) {
        return Some(WIDE_ENDLESS_LOOP_BITS);
    }
    let before = address.checked_sub(2).and_then(halfword);
    Some(bits(&FIRST, halfword(address)?) + before.map_or(0, |halfword| bits(&LAST, halfword)))
}

/// Whether the start of `bytes` has calls as often as code does. In random bytes, one halfword in 1,024 looks like one.
pub fn is_code(bytes: &[u8]) -> bool {
    const SAMPLE: usize = 16 << 10;
    const FEWEST_CALLS: usize = 4;
    const HALFWORDS_PER_CALL: usize = 200;
    let halfwords = bytes[..bytes.len().min(SAMPLE)].as_chunks::<2>().0;
    let is_call = |pair: &&[[u8; 2]]| matches!(pair, [[_, 0xF0..=0xF7], [_, 0xF8..=0xFF]]);
    halfwords.windows(2).filter(is_call).count() >= FEWEST_CALLS.max(halfwords.len() / HALFWORDS_PER_CALL)
}
