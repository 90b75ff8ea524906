//! The fast path: sound data records with only line ends or spaces between them. Anything else is left to the scanner.

use hexdrop_core::image::fast_copy;
use hexdrop_core::text::hex::{self, DecodeBuffer};
use hexdrop_core::text::is_line_end;

use super::load::Loader;
use super::position::{LineState, Position};
use crate::codec::listing::FieldKind;

/// How far the fast path goes at once, so that progress can be reported in between.
pub const STRETCH: usize = 1 << 20;

/// A data record that passed its format's checks.
pub struct Quick<'a> {
    /// As in [`super::Meaning::Data`].
    pub kind: u8,
    pub offset: u32,
    pub data: &'a [u8],
    /// How many bytes come before the data.
    pub head: usize,
}

impl<'a> Quick<'a> {
    /// Checks a [`super::Shape::twice_checked`] data record.
    #[inline(always)]
    pub fn twice_checked(bytes: &'a [u8], checksum: impl Fn(&[u8]) -> u8) -> Option<Self> {
        let [high, low, count @ 1..=255, first, data @ .., second] = bytes else { return None };
        let is_sound = usize::from(*count) == data.len()
            && checksum(&[*high, *low, *count]) == *first
            && checksum(data) == *second;
        is_sound.then_some(Self { kind: 1, offset: u32::from(*high) << 8 | u32::from(*low), data, head: 4 })
    }
}

/// Loads the records that come next, and moves `position` past them. A record is `mark`, then
/// `typed` characters, then bytes in hex. `check` gets the last of those characters and the bytes.
#[inline(always)]
pub fn fast_path(
    loader: &mut Loader,
    position: &mut Position,
    mark: u8,
    typed: usize,
    check: impl Fn(u8, &[u8]) -> Option<Quick<'_>>,
) {
    let (text, mut done) = (position.text, position.at);
    let stop = text.len().saturating_sub(4).min(done + STRETCH);
    let mut decoded: DecodeBuffer = [[0; 16]; 17];
    let mut starts_line = position.is_at_line_start();
    loop {
        let mut at = done;
        while at < stop && text[at] == b' ' {
            at += 1;
        }
        if at >= stop || (text[at] != mark && text[at] != mark.to_ascii_lowercase()) {
            break;
        }
        let body = at + 1 + typed;
        let Some(digits) =
            hex::decode_leading_digits(&text[body..], &mut decoded).filter(|digits| digits % 2 == 0)
        else {
            break;
        };
        let Some(quick) = check(text[body - 1], &decoded.as_flattened()[..digits / 2]) else { break };
        loader.data(quick.kind, quick.offset, quick.data, at, body + 2 * quick.head);
        let (kind, length) = (quick.kind, quick.data.len());
        let (end, is_first) = (body + digits, starts_line && at == done);
        (done, starts_line) = (end, is_line_end(text[end]));
        if !(is_first && starts_line) {
            loader.reader.mark(at..end, FieldKind::Record);
        }
        while done < text.len() && is_line_end(text[done]) {
            done += 1;
        }
        if is_first && starts_line && done - end <= 2 {
            let pattern = Pattern { at, body: body - at, digits, stride: done - at, kind, length };
            done += pattern.stride * repeats(loader, &pattern, &text[..stop.max(done)], &mut decoded, &check);
            while done < text.len() && is_line_end(text[done]) {
                done += 1;
            }
        }
        if starts_line {
            position.line = LineState::default();
        } else {
            position.line.pass_record();
        }
    }
    position.at = done;
}

/// A line that was just loaded, as the pattern for those after it.
struct Pattern {
    at: usize,
    /// The offset of its digits in the line, and how many there are.
    body: usize,
    digits: usize,
    /// Its length with its line end.
    stride: usize,
    kind: u8,
    length: usize,
}

/// Loads the lines that are laid out like `pattern` and go on where it stops, and counts them.
/// Most of any file is such lines. As each one's place is known beforehand, the processor
/// works on several at once, and the books are kept once for them all.
#[inline(always)]
fn repeats(
    loader: &mut Loader,
    pattern: &Pattern,
    text: &[u8],
    decoded: &mut DecodeBuffer,
    check: &impl Fn(u8, &[u8]) -> Option<Quick<'_>>,
) -> usize {
    let &Pattern { at, body, digits, stride, kind, length } = pattern;
    let Some((mut offset, mut room)) = loader.room_for_more(kind, length, stride) else { return 0 };
    let frame = |line: &[u8]| (line[0], line[stride - 2] == b'\r', line[stride - 1]);
    let (wanted, mut rest, mut count) = (frame(&text[at..]), &text[at + stride..], 0);
    while rest.len() >= stride && room.len() >= length && frame(rest) == wanted {
        if hex::decode_leading_digits(&rest[body..], decoded) != Some(digits)
            || !is_line_end(rest[body + digits])
        {
            break;
        }
        match check(rest[body - 1], &decoded.as_flattened()[..digits / 2]) {
            Some(quick) if quick.kind == kind && quick.offset == offset => {
                let (place, after) = room.split_at_mut(length);
                fast_copy(quick.data, place);
                (room, rest, offset, count) =
                    (after, &rest[stride..], offset.wrapping_add(length as u32), count + 1);
            }
            _ => break,
        }
    }
    loader.took_more(count, length);
    count
}
