//! Raw binary: bytes without addresses.

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::ALL_ADDRESSES;
use hexdrop_core::number::{self, count};
use hexdrop_core::options::{Opt, choices};

use crate::codec::frames::Frame;
use crate::codec::options::{ByteOrder, FILL, LOAD_ADDRESS, RANGE};
use crate::codec::{
    Decoder, Encoder, FileStructure, Format, FormatGroup, Output, Reader, WriteContext, ZipBuilder,
};

choices! {
    enum Gaps {
        Fill = "fill" as "Filled",
        Zip = "zip" as "Separate files in a ZIP",
    }
}

const GAPS: Opt<Gaps> = Opt::new("gaps", "Gaps", Gaps::Fill.word()).per_file();

pub static FORMAT: Format = Format {
    id: "binary",
    name: "Raw binary",
    group: FormatGroup::Common,
    extensions: &["bin", "rom", "img", "raw"],
    decoder: Some(Decoder::new(
        FileStructure::Binary { recognise: |_| None, read },
        &[LOAD_ADDRESS.prominent().spec],
    )),
    encoder: Some(Encoder::new(&[RANGE.spec, FILL.spec, GAPS.spec], write)),
};

fn read(reader: &mut Reader) {
    let address = reader.load_address();
    let mut frame = Frame::new(reader.text, 0, "file", ByteOrder::Big);
    let bytes = frame.data(reader.text.len() as u64).value;
    frame.note(format!("at {address}"));
    frame.load(reader, address.get(), bytes);
}

fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    output.info.is_binary = true;
    if context.options.get(&GAPS) == Gaps::Zip {
        return write_zip(context, output);
    }
    let range = context.contiguous_range(1, output).map_err(|error| match error.is(Code::Padding) {
        true => error.with_remedy("A ZIP with a file per range", GAPS.set_to(Gaps::Zip)),
        false => error,
    })?;
    context.image.for_each_filled_chunk(&range, context.fill(), &mut |bytes| output.bytes(bytes));
    Ok(())
}

fn write_zip(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let range = context.options.get(&RANGE).unwrap_or(ALL_ADDRESSES);
    let files = context.image.within(&range).count();
    ZipBuilder::check_limits(files, context.image.size_within(&range))?;
    context.warn_of_data_outside(&range, output);
    let mut zip = ZipBuilder::default();
    for segment in context.image.within(&range) {
        zip.add(&format!("0x{}.bin", number::hex(segment.address.get(), 8)), segment.bytes)?;
    }
    output.bytes(&zip.finish()?);
    output.info.extension = Some("zip");
    output.note(
        Code::NotCarried,
        format!("The ZIP contains {}, each named after its address.", count(files as u64, "file")),
    );
    Ok(())
}
