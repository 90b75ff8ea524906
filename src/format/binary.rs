//! Raw binary: bytes without addresses.

use super::output::Output;
use super::reader::{Field, Reader};
use super::write::{FILL, Job, RANGE};
use super::zip::Zip;
use super::{Format, Group, Source, Writer};
use crate::base::address::hex_address;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::number::{self, count};
use crate::base::options::{Kind, Spec};
use crate::image::EVERYWHERE;

const GAPS: Kind = Kind::Choice(&[("fill", "Are filled"), ("zip", "Separate files in a ZIP")]);

pub const LOAD_ADDRESS: Spec = Spec::new("load-address", "Load address", Kind::ADDRESS, "0").prominent();

pub static FORMAT: Format = Format {
    id: "binary",
    name: "Raw binary",
    group: Group::Common,
    extensions: &["bin", "rom", "img", "raw"],
    source: Source::Binary { magic: |_| false, read },
    read_options: &[LOAD_ADDRESS],
    writer: Some(Writer {
        options: &[RANGE, FILL, Spec::new("gaps", "Gaps", GAPS, "fill").per_file()],
        presets: &[],
        write,
    }),
};

fn read(reader: &mut Reader) {
    let (bytes, address) = (reader.text, reader.options.number(LOAD_ADDRESS.name).unwrap_or(0));
    let size = count(bytes.len() as u64, "byte");
    let span = reader.describe(&[
        (Field::Data, &size),
        (Field::Plain, " at "),
        (Field::Address, &hex_address(address)),
    ]);
    reader.load(address, bytes, &span);
}

fn write(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    output.remarks.is_binary = true;
    if job.options.text("gaps") == "zip" {
        return write_zip(job, output);
    }
    let range = job.dense_range(1, output)?;
    job.image.dense(&range, job.fill(), &mut |bytes| output.bytes(bytes));
    Ok(())
}

fn write_zip(job: &Job, output: &mut Output) -> Result<(), Diagnostic> {
    let range = job.options.range(RANGE.name).unwrap_or(EVERYWHERE);
    let files = job.image.within(&range).count();
    Zip::check(files, job.image.size_within(&range))?;
    job.warn_of_data_outside(&range, output);
    let mut zip = Zip::default();
    for segment in job.image.within(&range) {
        zip.add(&format!("0x{}.bin", number::hex(segment.address.get(), 8)), segment.bytes, &mut |bytes| {
            output.bytes(bytes)
        });
    }
    zip.finish(&mut |bytes| output.bytes(bytes));
    output.remarks.extension = Some("zip");
    output.note(
        Code::NotCarried,
        format!("The ZIP holds {}, each named for its address.", count(files as u64, "file")),
    );
    Ok(())
}
