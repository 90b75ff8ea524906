//! Signetics: `:AAAACCSS…SS`, with one checksum over address and count and one over the data.

use hexdrop_core::diagnostic::Diagnostic;

use crate::codec::options::{INPUT_UNIT, LINE_END, UNIT, record_bytes};
use crate::codec::records::{
    Chunks, FastRecord, RecordFormat, RecordLayout, RecordLimits, Syntax, fast_path,
};
use crate::codec::{
    Decoder, Encoder, FileStructure, Format, FormatGroup, Output, RecordHead, Statement, WriteContext,
};

pub static FORMAT: Format = Format {
    id: "signetics",
    name: "Signetics",
    group: FormatGroup::Classic,
    extensions: &["sig"],
    decoder: Some(Decoder::new(FileStructure::Records(&RECORDS), &[INPUT_UNIT.spec])),
    encoder: Some(Encoder::new(&[record_bytes(255, "16"), LINE_END.spec, UNIT.spec], write)),
};

static RECORDS: RecordFormat = RecordFormat {
    fast_path: Some(|loader, position| {
        fast_path(
            loader,
            position,
            b':',
            0,
            #[inline(always)]
            |_, bytes| FastRecord::with_two_checksums(bytes, checksum),
        )
    }),
    ..RecordFormat::new(&SYNTAX)
};

static SYNTAX: Syntax = Syntax {
    start_char: b':',
    layout: RecordLayout::with_two_checksums,
    checksum: |record, field| record.covered_by(field).fold(0, step).into(),
    statement: |record| match record.data_length() {
        0 => Statement::END,
        _ => record.data(),
    },
    address_end: 0x1_0000,
    end_record: "end record (a colon, an address and 00)",
    word_bytes: 1,
};

#[inline(always)]
fn step(checksum: u8, byte: u8) -> u8 {
    (checksum ^ byte).rotate_left(1)
}

#[inline(always)]
fn checksum(mut bytes: &[u8]) -> u8 {
    // Eight rotations leave a byte unchanged, so all whole groups of eight bytes can first be XORed into one group.
    let mut folded = 0;
    while let Some((group, rest)) = bytes.split_first_chunk() {
        (folded, bytes) = (folded ^ u64::from_le_bytes(*group), rest);
    }
    // Byte n of that group must be rotated left 8 - n times. Combine its halves until one byte is left.
    let rotate_bytes_right = |bytes: u64, by: u32| {
        let low = u64::from_ne_bytes([0xFF >> by; 8]);
        (bytes >> by) & low | (bytes << (8 - by)) & !low
    };
    folded ^= rotate_bytes_right(folded >> 32, 4);
    folded ^= rotate_bytes_right(folded >> 16, 2);
    let mut checksum = (folded ^ rotate_bytes_right(folded >> 8, 1)) as u8;
    while let [byte, rest @ ..] = bytes {
        (checksum, bytes) = (step(checksum, *byte), rest);
    }
    checksum
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    Chunks::new(context, RecordLimits::new(FORMAT.name, SYNTAX.address_end, 255))?.for_each(
        #[inline(always)]
        |address, data| {
            output.record(b":", RecordHead::checked(address, data.len(), checksum), data, 1, || {
                checksum(data).into()
            });
        },
    );
    let next = if context.image.size() == 0 { 0 } else { Chunks::last_address(context) + 1 };
    output.record(b":", RecordHead::new(next << 8, 3), &[], 0, || 0);
    Ok(())
}
