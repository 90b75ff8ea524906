//! Tells a memory file from the many other lists of numbers.

use super::numbers::Numbers;
use super::token::{is_sound_address, look};
use crate::codec::words::{FirstColumn, Lexicon, Survey, is_python};
use crate::codec::{Evidence, Marks};

/// Fewer numbers than this are no list, unless they have an address.
const FEWEST_NUMBERS: usize = 4;
/// Without an address, more hex digits in a row are more often a string of bytes than a word.
const LONGEST_BARE_WORD: usize = 32;

pub fn recognise(text: &[u8]) -> Option<Evidence> {
    let (mut numbers, mut column) = (Numbers::of(text, None), FirstColumn::default());
    let width = numbers.width();
    if width.numbers == 0 {
        return None;
    }
    let survey = Survey::of(text, &Lexicon::PLAIN, &|token| look(token, width.digits), &mut |line| {
        numbers.has_address |= line.iter().any(|token| is_sound_address(token));
        column.add_line(line);
    });
    let is_string =
        width.digits > LONGEST_BARE_WORD && width.digits.is_multiple_of(2) && numbers.highest_digit != 1;
    let (marks, accounts_for_text) = match numbers.has_address {
        true => (Marks::Shared, survey.is_one_block()),
        false => (Marks::None, survey.is_mostly_data() && !is_string),
    };
    let layout =
        Evidence { has_addresses: numbers.has_address, ..Evidence::layout(marks, survey.characters) };
    if accounts_for_text && is_python(text) {
        return Some(Evidence::likeness("It is a program with numbers in it."));
    }
    accounts_for_text.then(|| doubt(&numbers, &column, &survey).map_or(layout, Evidence::likeness))
}

/// Why these may not be words, or their radix is not known.
fn doubt(numbers: &Numbers, column: &FirstColumn, survey: &Survey) -> Option<&'static str> {
    let width = numbers.width();
    let is_usual_width = width.digits >= 2 && (width.digits.is_power_of_two() || numbers.highest_digit >= 10);
    if numbers.may_be_binary() && !numbers.are_binary() {
        Some("Every digit is 0 or 1, but they are too few to tell a file for $readmemb from one in hex.")
    } else if survey.is_mostly_other_text() {
        Some("They are a small part of the text, which may be a program or a linker's map.")
    } else if numbers.has_address {
        None
    } else if survey.is_table_of_names() {
        Some("They stand beside names, as in a linker's map. Verilog memory would take them for data.")
    } else if column.is_addresses() {
        Some("The first number of each line looks like an address. Verilog memory would take it for data.")
    } else if survey.has_stray_number {
        Some("Some are written unlike the others, and may be addresses. Verilog memory would not load those.")
    } else if numbers.are_binary() {
        None
    } else if numbers.may_be_decimal() {
        Some(
            "No digit is above 9, so they may be decimal. Verilog memory is read as hex, unless you set the radix.",
        )
    } else if width.numbers < FEWEST_NUMBERS || !is_usual_width {
        Some("They may be words in hex, of unknown width.")
    } else {
        None
    }
}
