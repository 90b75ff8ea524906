//! The fast path, which loads valid data records that are separated only by line ends or spaces. The scanner handles
//! everything else.

use hexdrop_core::image::fast_copy;
use hexdrop_core::text::hex::{self, DecodeBuffer};
use hexdrop_core::text::is_line_end;

use super::position::{LineState, Position};
use super::syntax::ONLY_DATA_KIND;
use crate::codec::listing::FieldKind;
use crate::codec::loader::Loader;

/// The maximum number of bytes that the fast path reads in one call, so that progress can be reported between calls.
pub const MAX_BYTES_PER_CALL: usize = 1 << 20;

/// A data record that passed its format's checks.
pub struct FastRecord<'a> {
    /// The type digit, or [`ONLY_DATA_KIND`].
    pub kind: u8,
    pub offset: u32,
    pub data: &'a [u8],
    /// The number of bytes before the data.
    pub head: usize,
}

impl<'a> FastRecord<'a> {
    /// Checks a [`super::RecordLayout::with_two_checksums`] data record.
    #[inline(always)]
    pub fn with_two_checksums(bytes: &'a [u8], checksum: impl Fn(&[u8]) -> u8) -> Option<Self> {
        let [high, low, count @ 1..=255, first, data @ .., second] = bytes else { return None };
        let is_valid = usize::from(*count) == data.len()
            && checksum(&[*high, *low, *count]) == *first
            && checksum(data) == *second;
        is_valid.then_some(Self {
            kind: ONLY_DATA_KIND,
            offset: u32::from(*high) << 8 | u32::from(*low),
            data,
            head: 4,
        })
    }
}

/// Loads the records at `position` and moves `position` past them. A record consists of `start_char`, then `type_width`
/// characters, then bytes in hex. `check` receives the character before the hex bytes, and the decoded bytes.
#[inline(always)]
pub fn fast_path(
    loader: &mut Loader,
    position: &mut Position,
    start_char: u8,
    type_width: usize,
    check: impl Fn(u8, &[u8]) -> Option<FastRecord<'_>>,
) {
    let (text, mut done) = (position.text, position.at);
    let stop = text.len().saturating_sub(4).min(done + MAX_BYTES_PER_CALL);
    let mut decoded: DecodeBuffer = [[0; 16]; 17];
    let mut starts_line = position.is_at_line_start();
    loop {
        let mut at = done;
        while at < stop && text[at] == b' ' {
            at += 1;
        }
        if at >= stop || (text[at] != start_char && text[at] != start_char.to_ascii_lowercase()) {
            break;
        }
        let body = at + 1 + type_width;
        let Some(digits) =
            hex::decode_leading_digits(&text[body..], &mut decoded).filter(|digits| digits % 2 == 0)
        else {
            break;
        };
        let Some(record) = check(text[body - 1], &decoded.as_flattened()[..digits / 2]) else { break };
        loader.load_hex_record(record.kind, record.offset, record.data, at, body + 2 * record.head);
        let (kind, length) = (record.kind, record.data.len());
        let (end, is_first) = (body + digits, starts_line && at == done);
        (done, starts_line) = (end, is_line_end(text[end]));
        if !(is_first && starts_line) {
            loader.reader.mark(at..end, FieldKind::Record);
        }
        while done < text.len() && is_line_end(text[done]) {
            done += 1;
        }
        if is_first && starts_line && done - end <= 2 {
            let pattern = LinePattern { at, body: body - at, digits, stride: done - at, kind, length };
            done += pattern.stride
                * load_matching_lines(loader, &pattern, &text[..stop.max(done)], &mut decoded, &check);
            while done < text.len() && is_line_end(text[done]) {
                done += 1;
            }
        }
        if starts_line {
            position.line = LineState::default();
        } else {
            position.line.note_record();
        }
    }
    position.at = done;
}

/// The layout of the line that was just loaded, which the following lines are expected to share.
struct LinePattern {
    at: usize,
    /// The offset of the first hex byte within the line.
    body: usize,
    /// The number of hex digits from `body` on.
    digits: usize,
    /// The length of the line, including its line end.
    stride: usize,
    kind: u8,
    length: usize,
}

/// Loads the following lines that match `pattern` and have contiguous addresses, and returns their number.
///
/// Most lines of a file are like this. The position of each line is known in advance, so the processor can work on
/// several lines at once, and the loader's state is updated only once for all of them.
#[inline(always)]
fn load_matching_lines(
    loader: &mut Loader,
    pattern: &LinePattern,
    text: &[u8],
    decoded: &mut DecodeBuffer,
    check: &impl Fn(u8, &[u8]) -> Option<FastRecord<'_>>,
) -> usize {
    let &LinePattern { at, body, digits, stride, kind, length } = pattern;
    let Some((mut offset, mut room)) = loader.space_for_records(kind, length, stride) else { return 0 };
    let delimiters = |line: &[u8]| (line[0], line[stride - 2] == b'\r', line[stride - 1]);
    let (expected_delimiters, mut rest, mut count) = (delimiters(&text[at..]), &text[at + stride..], 0);
    while rest.len() >= stride && room.len() >= length && delimiters(rest) == expected_delimiters {
        if hex::decode_leading_digits(&rest[body..], decoded) != Some(digits)
            || !is_line_end(rest[body + digits])
        {
            break;
        }
        match check(rest[body - 1], &decoded.as_flattened()[..digits / 2]) {
            Some(record) if record.kind == kind && record.offset == offset => {
                let (destination, after) = room.split_at_mut(length);
                fast_copy(record.data, destination);
                (room, rest, offset, count) =
                    (after, &rest[stride..], offset.wrapping_add(length as u32), count + 1);
            }
            _ => break,
        }
    }
    loader.commit_records(count, length);
    count
}
