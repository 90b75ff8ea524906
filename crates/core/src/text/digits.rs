//! Table-based conversion of single hex digits and single bytes.

static VALUES: [u8; 256] = {
    let mut values = [0xFF; 256];
    let mut value = 0;
    while value < 16 {
        values[b"0123456789ABCDEF"[value] as usize] = value as u8;
        values[b"0123456789abcdef"[value] as usize] = value as u8;
        value += 1;
    }
    values
};

static PAIRS: [[u8; 2]; 256] = {
    let mut pairs = [[0; 2]; 256];
    let mut byte = 0;
    while byte < 256 {
        pairs[byte] = [b"0123456789ABCDEF"[byte >> 4], b"0123456789ABCDEF"[byte & 15]];
        byte += 1;
    }
    pairs
};

/// Returns the value of a hex digit, or 0xFF for any other character.
#[inline(always)]
pub fn value(digit: u8) -> u8 {
    VALUES[usize::from(digit)]
}

/// Returns whether `character` is a hex digit. Uses a table, because the branches in `u8::is_ascii_hexdigit` are often
/// mispredicted on random digits.
#[inline(always)]
pub fn is_digit(character: u8) -> bool {
    value(character) < 16
}

/// Returns the two upper-case hex digits of `byte`.
#[inline(always)]
pub fn pair(byte: u8) -> [u8; 2] {
    PAIRS[usize::from(byte)]
}
