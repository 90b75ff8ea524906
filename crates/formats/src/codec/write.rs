//! Writes an image in any format, and reports what the format could not store.

use hexdrop_core::byte_order::ByteOrder;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::{Image, NamedImage};
use hexdrop_core::number::count;
use hexdrop_core::options::{OptionValues, Options};
use hexdrop_core::printable::printable;

use super::format::Format;
use super::options::{LINE_END, LineEnd, START, SYMBOLS, StartOption, UNIT};
use super::output::{Output, Sink};
use super::write_context::WriteContext;

/// A summary of a written file.
pub struct WriteResult {
    pub size: u64,
    pub extension: &'static str,
    pub is_binary: bool,
    /// Reports of what was added, and of what the format could not store.
    pub diagnostics: Vec<Diagnostic>,
}

/// Writes `image` to `sink`. A format that keeps files separate writes `files` instead, if there are any.
/// If this function returns an error, nothing has been sent to the sink.
pub fn write(
    format: &'static Format,
    image: &Image,
    files: &[NamedImage],
    given: &OptionValues,
    sink: Sink,
) -> Result<WriteResult, Diagnostic> {
    if files.len() > 1 && !format.keeps_files_separate() {
        return Err(Diagnostic::usage(format!("{} can contain only one image.", format.name)));
    }
    let encoder = format
        .encoder
        .as_ref()
        .ok_or_else(|| Diagnostic::usage(format!("{} can be read but not written.", format.name)))?;
    let mut values = OptionValues::default();
    for preset in
        encoder.presets.iter().filter(|preset| given.get(preset.when.name) == Some(preset.when.value))
    {
        preset.defaults.iter().for_each(|default| values.set(default.name, default.value));
    }
    values.extend(given);
    let options = Options::new(format.name, encoder.options, &values)?;
    let chosen_start = if options.has(&START) { options.get(&START) } else { None };
    let start = chosen_start.map_or(image.meta.start, |StartOption(start)| start);

    let mut output = Output::new(sink);
    if options.has(&LINE_END) {
        output.set_line_end(match options.get(&LINE_END) {
            LineEnd::Lf => b"\n",
            LineEnd::CrLf => b"\r\n",
            LineEnd::Cr => b"\r",
        });
    }
    output.info.diagnostics.extend(options.warnings.iter().cloned());
    let mut context = WriteContext { name: format.name, image, files, options, start };
    (encoder.write)(&context, &mut output)?;
    if context.options.has(&UNIT) {
        context.check_fixed_words(context.options.get(&UNIT) as usize, ByteOrder::Big, &mut output);
    }
    let size = output.flush();
    report_losses(&context, &mut output);
    for &NamedImage { image, .. } in files.iter().skip(1) {
        (context.image, context.start) = (image, image.meta.start);
        report_losses(&context, &mut output);
    }
    let info = output.info;
    let extension = info.extension.unwrap_or(format.extensions[0]);
    Ok(WriteResult { size, extension, is_binary: info.is_binary, diagnostics: info.diagnostics })
}

fn report_losses(context: &WriteContext, output: &mut Output) {
    let (name, meta) = (context.name, &context.image.meta);
    if context.image.size() == 0 {
        output.report(Diagnostic::warning(Code::NoData, "There is no data to write."));
    }
    if let Some(start) = context.start.filter(|_| !output.info.has_start) {
        let message = format!("The output ({name}) cannot store the start address, {start}.");
        output.report(Diagnostic::warning(Code::NotCarried, message));
    }
    if let Some(header) = meta.header.as_ref().filter(|_| !output.info.has_header) {
        output.note(Code::NotCarried, format!("The header “{}” is not written.", printable(header)));
    }
    let is_smaller = context.declared_size().is_some_and(|size| context.image.extent().end < size);
    if let Some(depth) = meta.depth.filter(|_| is_smaller && !output.info.has_depth) {
        output.note(
            Code::NotCarried,
            format!(
                "The input's depth of {} is not written, and the data ends before that.",
                count(depth, "word")
            ),
        );
    }
    if !meta.symbols.is_empty() && !output.info.has_symbols {
        let symbols = count(meta.symbols.len() as u64, "symbol");
        let mut note =
            Diagnostic::note(Code::NotCarried, format!("The symbol table ({symbols}) is not written."));
        if context.options.has(&SYMBOLS) {
            note = note.with_remedy("Write the symbols", SYMBOLS.set_to(true));
        }
        output.report(note);
    }
}
