//! Writes a section for each board, padded to whole sectors of the board's USB drive.

use hexdrop_core::address::hex_address;
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::Image;
use hexdrop_core::number::count;
use hexdrop_core::options::Opt;

use super::board::{BLOCK_END, BLOCK_START, Board, PADDING};
use crate::codec::records::Chunks;
use crate::codec::{Output, WriteContext};
use crate::records::intel::write_other_record as write_record;

pub const FIRST_BOARD: Opt<Option<Board>> =
    Opt::optional("first-board", "The first file is for", "V1, and the second for V2").per_file();

const SECTOR: u64 = 512;
/// The maximum number of data bytes that the boards' interface chips accept in one record.
const RECORD_BYTES: usize = 32;
/// The length of a record without data, including its line end.
const EMPTY_RECORD_LENGTH: u64 = 12;
const PAGE: u64 = 0x1_0000;
/// The chips' configuration registers begin here, far above their flash.
const REGISTERS: u64 = 0x1000_0000;

const END: u8 = 1;
const LINEAR_BASE: u8 = 4;

pub fn write(context: &WriteContext, output: &mut Output) -> Result<(), Diagnostic> {
    let first = first_board(context)?;
    let images = || [context.image].into_iter().chain(context.files.iter().skip(1).map(|file| file.image));
    if images().any(|image| image.size() == 0) {
        return Err(Diagnostic::error(Code::NoData, "Each board needs a program, but a file has no data."));
    }
    let mut programs: Vec<(Board, &Image)> = [first, first.other()].into_iter().zip(images()).collect();
    output.report(board_assignment(context, first));
    // The specification puts the V1 section first.
    if first == Board::V2 {
        programs.reverse();
    }
    for (board, image) in programs {
        check_flash(board, image, output);
        write_section(board, image, output);
    }
    write_record(output, 0, END, &[]);
    Ok(())
}

/// Returns a diagnostic that says which file is used for which board.
fn board_assignment(context: &WriteContext, first: Board) -> Diagnostic {
    let (own, other) = (first.name(), first.other().name());
    let [one, two] = context.files else {
        let message = format!("The file has a program for the {own} only. A {other} will refuse it.");
        return Diagnostic::warning(Code::Device, message);
    };
    let message = format!("{} is for the {own}, and {} for the {other}.", one.name, two.name);
    Diagnostic::note(Code::Device, message).with_remedy("Swap them", FIRST_BOARD.set_to(Some(first.other())))
}

fn first_board(context: &WriteContext) -> Result<Board, Diagnostic> {
    let files = context.files.len().max(1);
    let error = Diagnostic::usage(format!(
        "Universal Hex is made of two files, one for each version of the micro:bit, not of {}.",
        count(files as u64, "file")
    ));
    match (files, context.options.get(&FIRST_BOARD)) {
        (1 | 2, Some(board)) => Ok(board),
        (2, None) => Ok(Board::V1),
        (1, None) => Err([Board::V1, Board::V2].into_iter().fold(
            error.with_sentence("Pass both to the command, or press Merge in the page."),
            |error, board| {
                error.with_remedy(&format!("Only for the {}", board.name()), FIRST_BOARD.set_to(Some(board)))
            },
        )),
        _ => Err(error),
    }
}

fn check_flash(board: Board, image: &Image, output: &mut Output) {
    if let Some(beyond) = image.within(&(board.flash_size()..REGISTERS)).next() {
        let (name, end) = (board.name(), hex_address(board.flash_size()));
        let message =
            format!("The {name}'s flash ends at {end}, but its program has data at {}.", beyond.address);
        output.report(Diagnostic::warning(Code::AddressRange, message));
    }
}

fn write_section(board: Board, image: &Image, output: &mut Output) {
    let write_base =
        |output: &mut Output, page: u64| write_record(output, 0, LINEAR_BASE, &(page as u16).to_be_bytes());
    let mut page = image.extent().start / PAGE;
    write_base(output, page);
    let [high, low] = board.id().to_be_bytes();
    write_record(output, 0, BLOCK_START, &[high, low, 0xC0, 0xDE]);
    Chunks::with_record_length(image, RECORD_BYTES).for_each_within_64k(|address, data| {
        if u64::from(address) / PAGE != page {
            page = u64::from(address) / PAGE;
            write_base(output, page);
        }
        write_record(output, address, board.data_type(), data);
    });
    end_section(output);
}

fn end_section(output: &mut Output) {
    let padding = [0xFF; RECORD_BYTES];
    let unpadded = output.flush() + EMPTY_RECORD_LENGTH;
    let mut missing = unpadded.next_multiple_of(SECTOR) - unpadded;
    while missing > 2 * RECORD_BYTES as u64 {
        let length = ((missing - EMPTY_RECORD_LENGTH) / 2).min(RECORD_BYTES as u64);
        write_record(output, 0, PADDING, &padding[..length as usize]);
        missing -= EMPTY_RECORD_LENGTH + 2 * length;
    }
    write_record(output, 0, BLOCK_END, &padding[..missing as usize / 2]);
}
