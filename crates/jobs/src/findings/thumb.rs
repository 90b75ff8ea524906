//! Heuristics that detect Thumb code and the start of a function in it.

use hexdrop_core::image::Image;

use super::start_addresses::u16_at;

/// A class of instructions, matched by their first halfword.
struct InstructionPattern {
    mask: u16,
    value: u16,
    /// The approximate bits of evidence from a match: 5 for an instruction that occurs at one position in 32.
    bits: i32,
}

const fn instruction(mask: u16, value: u16, bits: i32) -> InstructionPattern {
    InstructionPattern { mask, value, bits }
}

/// Instructions that typically start a function.
const FUNCTION_STARTS: [InstructionPattern; 7] = [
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

/// Instructions that typically end the preceding function.
const FUNCTION_ENDS: [InstructionPattern; 5] = [
    // b . and bx lr
    instruction(0xFFFF, 0xE7FE, 5),
    instruction(0xFFFF, 0x4770, 4),
    // pop {…, pc}
    instruction(0xFF00, 0xBD00, 4),
    // The two encodings of nop, used as padding
    instruction(0xFFFF, 0xBF00, 4),
    instruction(0xFFFF, 0x46C0, 4),
];

/// `b.w .`, the endless loop in 32 bits. IAR's startup code has one for each default handler.
const WIDE_ENDLESS_LOOP: [u8; 4] = [0xFF, 0xF7, 0xFE, 0xBF];
const WIDE_ENDLESS_LOOP_BITS: i32 = 12;

/// Scores the evidence that a function starts at `address`. Returns `None` if there is no data at that address.
pub fn evidence_of_function(image: &Image, address: u64) -> Option<i32> {
    let halfword = |address: u64| u16_at(image.bytes_from(address), 0);
    let bits = |classes: &[InstructionPattern], halfword: u16| {
        classes.iter().find(|class| halfword & class.mask == class.value).map_or(0, |class| class.bits)
    };
    if image.bytes_from(address).starts_with(&WIDE_ENDLESS_LOOP) {
        return Some(WIDE_ENDLESS_LOOP_BITS);
    }
    let before = address.checked_sub(2).and_then(halfword);
    Some(
        bits(&FUNCTION_STARTS, halfword(address)?)
            + before.map_or(0, |halfword| bits(&FUNCTION_ENDS, halfword)),
    )
}

/// Returns whether the start of `bytes` has as many call instructions as real code does. In random bytes, one halfword
/// in 1,024 looks like a call.
pub fn is_code(bytes: &[u8]) -> bool {
    const SAMPLE_SIZE: usize = 16 << 10;
    const MIN_CALLS: usize = 4;
    const HALFWORDS_PER_CALL: usize = 200;
    let halfwords = bytes[..bytes.len().min(SAMPLE_SIZE)].as_chunks::<2>().0;
    let is_call = |pair: &&[[u8; 2]]| matches!(pair, [[_, 0xF0..=0xF7], [_, 0xF8..=0xFF]]);
    halfwords.windows(2).filter(is_call).count() >= MIN_CALLS.max(halfwords.len() / HALFWORDS_PER_CALL)
}
