//! Distinguishes a Verilog memory file from the many other kinds of number list.

use super::numbers::NumberStats;
use super::token::{classify, is_valid_address};
use crate::codec::words::{DataLineSurvey, FirstColumnStats, LexerRules, is_python};
use crate::codec::{Evidence, LayoutMarkers};

/// Without an address, fewer numbers than this are not enough to detect a list.
const MIN_NUMBERS: usize = 4;
/// Without an address, a longer run of hex digits is more often a string of bytes than a word.
const MAX_UNADDRESSED_WORD_LENGTH: usize = 32;

pub fn recognise(text: &[u8]) -> Option<Evidence> {
    let (mut numbers, mut column) = (NumberStats::scan(text, None), FirstColumnStats::default());
    let width = numbers.width();
    if width.number_count == 0 {
        return None;
    }
    let survey =
        DataLineSurvey::scan(text, &LexerRules::PLAIN, &|token| classify(token, width.digits), &mut |line| {
            numbers.has_address |= line.iter().any(|token| is_valid_address(token));
            column.add_line(line);
        });
    let is_string = width.digits > MAX_UNADDRESSED_WORD_LENGTH
        && width.digits.is_multiple_of(2)
        && numbers.highest_digit != 1;
    let (marks, covers_text) = match numbers.has_address {
        true => (LayoutMarkers::Shared, survey.is_one_block()),
        false => (LayoutMarkers::None, survey.is_mostly_data() && !is_string),
    };
    let layout =
        Evidence { has_addresses: numbers.has_address, ..Evidence::layout(marks, survey.data_characters) };
    if covers_text && is_python(text) {
        return Some(Evidence::resemblance("It is a program with numbers in it."));
    }
    covers_text.then(|| ambiguity_reason(&numbers, &column, &survey).map_or(layout, Evidence::resemblance))
}

/// Returns the reason, if there is one, why the numbers may not be words or why their radix is unclear.
fn ambiguity_reason(
    numbers: &NumberStats,
    column: &FirstColumnStats,
    survey: &DataLineSurvey,
) -> Option<&'static str> {
    let width = numbers.width();
    let is_usual_width = width.digits >= 2 && (width.digits.is_power_of_two() || numbers.highest_digit >= 10);
    if numbers.may_be_binary() && !numbers.is_binary() {
        Some("Every digit is 0 or 1, but there are too few to tell binary ($readmemb) from hex.")
    } else if survey.is_mostly_other_text() {
        Some("They are a small part of the text, which may be a program or a linker map.")
    } else if numbers.has_address {
        None
    } else if survey.is_table_of_names() {
        Some("They are next to names, as in a linker map. Verilog memory would load them as data.")
    } else if column.is_addresses() {
        Some("The first number of each line looks like an address. Verilog memory would load it as data.")
    } else if survey.has_stray_number {
        Some("Some are written differently, and may be addresses. Verilog memory would not load those.")
    } else if numbers.is_binary() {
        None
    } else if numbers.may_be_decimal() {
        Some(
            "No digit is above 9, so they may be decimal. Verilog memory is read as hex, unless you set the radix.",
        )
    } else if width.number_count < MIN_NUMBERS || !is_usual_width {
        Some("They may be words in hex, of unknown width.")
    } else {
        None
    }
}
