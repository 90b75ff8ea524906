//! Recognises blank (unprogrammed) memory.

/// The value of a byte in erased flash or EPROM.
pub const ERASED: u8 = 0xFF;

/// Bytes are compared in blocks of this size, which is much faster than comparing them one by one.
const BLOCK_SIZE: usize = 256;

/// Returns whether all of `bytes` equal `value`.
pub fn is_all(bytes: &[u8], value: u8) -> bool {
    let block = [value; BLOCK_SIZE];
    bytes.chunks(BLOCK_SIZE).all(|chunk| *chunk == block[..chunk.len()])
}

/// Returns 0xFF or 0x00 if `bytes` is not empty and every byte has that value.
pub fn blank_value(bytes: &[u8]) -> Option<u8> {
    bytes.first().copied().filter(|&first| [ERASED, 0].contains(&first) && is_all(bytes, first))
}
