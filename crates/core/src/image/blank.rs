//! What memory holds where nothing was programmed.

/// What erased flash and EPROMs hold.
pub const ERASED: u8 = 0xFF;

/// Compared a block at a time, which is far quicker than a byte at a time.
const BLOCK: usize = 256;

/// Whether every one of `bytes` is `value`.
pub fn is_all(bytes: &[u8], value: u8) -> bool {
    let block = [value; BLOCK];
    bytes.chunks(BLOCK).all(|chunk| *chunk == block[..chunk.len()])
}

/// FF or 00, if there are bytes and all of them are that.
pub fn blank_value(bytes: &[u8]) -> Option<u8> {
    bytes.first().copied().filter(|&first| [ERASED, 0].contains(&first) && is_all(bytes, first))
}
