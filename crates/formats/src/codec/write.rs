//! Writes an image in any format, and tells what that could not carry.

use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::{Image, Named};
use hexdrop_core::number::count;
use hexdrop_core::options::{Options, Values};
use hexdrop_core::printable::printable;

use super::format::Format;
use super::job::Job;
use super::options::{LINE_END, LineEnd, START, SYMBOLS, Start, UNIT};
use super::output::{Output, Sink};

/// What was written.
pub struct Written {
    pub size: u64,
    pub extension: &'static str,
    pub is_binary: bool,
    /// What was added, or could not be carried.
    pub diagnostics: Vec<Diagnostic>,
}

/// Writes `image` to `sink`, or `files` if there are any, for a format that keeps them apart.
/// If it refuses, the sink has been given nothing.
pub fn write(
    format: &'static Format,
    image: &Image,
    files: &[Named],
    given: &Values,
    sink: Sink,
) -> Result<Written, Diagnostic> {
    if files.len() > 1 && !format.keeps_files_apart() {
        return Err(Diagnostic::usage(format!("{} holds only one image.", format.name)));
    }
    let encoder =
        format.encoder.as_ref().ok_or_else(|| Diagnostic::usage(format!("{} is only read.", format.name)))?;
    let mut values = Values::default();
    for preset in
        encoder.presets.iter().filter(|preset| given.get(preset.when.name) == Some(preset.when.value))
    {
        preset.defaults.iter().for_each(|default| values.set(default.name, default.value));
    }
    values.extend(given);
    let options = Options::new(format.name, encoder.options, &values)?;
    let chosen_start = if options.has(&START) { options.get(&START) } else { None };
    let start = chosen_start.map_or(image.meta.start, |Start(start)| start);

    let mut output = Output::new(sink);
    if options.has(&LINE_END) {
        output.set_line_end(match options.get(&LINE_END) {
            LineEnd::Lf => b"\n",
            LineEnd::CrLf => b"\r\n",
            LineEnd::Cr => b"\r",
        });
    }
    output.remarks.diagnostics.extend(options.doubts.iter().cloned());
    let mut job = Job { name: format.name, image, files, options, start };
    (encoder.write)(&job, &mut output)?;
    if job.options.has(&UNIT) {
        job.check_fixed_words(job.options.get(&UNIT) as usize, ByteOrder::Big, &mut output);
    }
    let size = output.flush();
    note_losses(&job, &mut output);
    for &Named { image, .. } in files.iter().skip(1) {
        (job.image, job.start) = (image, image.meta.start);
        note_losses(&job, &mut output);
    }
    let remarks = output.remarks;
    let extension = remarks.extension.unwrap_or(format.extensions[0]);
    Ok(Written { size, extension, is_binary: remarks.is_binary, diagnostics: remarks.diagnostics })
}

fn note_losses(job: &Job, output: &mut Output) {
    let (name, meta) = (job.name, &job.image.meta);
    if job.image.size() == 0 {
        output.say(Diagnostic::warning(Code::NoData, "There is no data to write."));
    }
    if let Some(start) = job.start.filter(|_| !output.remarks.carries_start) {
        let message = format!("This {name} file cannot carry the start address, {start}.");
        output.say(Diagnostic::warning(Code::NotCarried, message));
    }
    if let Some(header) = meta.header.as_ref().filter(|_| !output.remarks.carries_header) {
        output.note(Code::NotCarried, format!("The header “{}” is not written.", printable(header)));
    }
    let is_smaller = job.declared_size().is_some_and(|size| job.image.extent().end < size);
    if let Some(depth) = meta.depth.filter(|_| is_smaller && !output.remarks.carries_depth) {
        output.note(
            Code::NotCarried,
            format!(
                "The input's depth of {} is not written, and the data ends before that.",
                count(depth, "word")
            ),
        );
    }
    if !meta.symbols.is_empty() && !output.remarks.carries_symbols {
        let symbols = count(meta.symbols.len() as u64, "symbol");
        let mut note =
            Diagnostic::note(Code::NotCarried, format!("The symbol table ({symbols}) is not written."));
        if job.options.has(&SYMBOLS) {
            note = note.with_remedy("Write the symbols", SYMBOLS.set_to(true));
        }
        output.say(note);
    }
}
