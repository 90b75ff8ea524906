//! `hexdrop checksum`.

use clap::ArgMatches;
use hexdrop_core::address::{Address, AddressRange};
use hexdrop_core::checksum::{Algorithm, Coverage};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::formula::{BoundedExpression, FormulaKind, RangeList};
use hexdrop_core::image::ERASED;
use hexdrop_core::limits::MAX_IMPLICIT_PADDING;
use hexdrop_core::notation::NONE;
use hexdrop_core::number::parse_between;
use hexdrop_core::printable::printable;
use hexdrop_core::typed;
use hexdrop_jobs::checksum_search;
use hexdrop_jobs::checksum_search::{Known, Matches};
use hexdrop_jobs::checksums::{ChecksumList, USUAL_CHECKSUMS, sums};
use hexdrop_jobs::shell::shell_word;
use hexdrop_jobs::steps::StepContext;

use super::failure::{Failure, check_strict, tell};
use super::{files, job, output};

/// The longest checksum, SHA-512.
const MOST_BYTES: u64 = 64;
/// A label is what the user typed, and a format width over 65,535 panics.
const WIDEST_LABEL: usize = 100;

pub fn run(matches: &ArgMatches) -> Result<(), Failure> {
    let inputs = files::inputs(matches)?;
    let job = job::new(matches, &inputs, job::steps(matches, &job::recipe(matches)?)?)?;
    let processed = job::run(&job, &inputs, job::load(&inputs)?)?.processed;
    let context = StepContext::new(processed.image(), &job.variables);
    for (flag, formula) in [("range", FormulaKind::Ranges), ("find-at", FormulaKind::Address)] {
        for doubt in matches.get_one::<String>(flag).into_iter().flat_map(|text| formula.warnings(text)) {
            tell(&format!("--{flag}"), &Diagnostic::warning(Code::Doubtful, doubt));
        }
    }
    check_strict(matches)?;
    match known(matches, &context)? {
        Some(known) => {
            let range = parsed(matches, "range", RangeList::parse_one)?
                .map(|range| range.evaluate(&context))
                .transpose()?;
            print_matches(&checksum_search::find(context.image, &known, range.iter().flatten().next())?)
        }
        None => {
            let ranges = parsed(matches, "range", RangeList::parse)?
                .map(|ranges| ranges.evaluate(&context))
                .transpose()?;
            print_sums(matches, &context, &ranges.unwrap_or(vec![context.image.extent()]))
        }
    }
}

fn parsed<T>(
    matches: &ArgMatches,
    flag: &str,
    parse: fn(&str) -> Result<T, String>,
) -> Result<Option<T>, Failure> {
    let value = matches.get_one::<String>(flag).map(|text| parse(text)).transpose();
    value.map_err(|why| Failure::trouble(format!("--{flag}: {why}")))
}

fn known(matches: &ArgMatches, context: &StepContext) -> Result<Option<Known>, Failure> {
    let Some(address) = parsed(matches, "find-at", BoundedExpression::boundary)? else {
        return Ok(parsed(matches, "find", typed::checksum)?.map(Known::Value));
    };
    let size = parsed(matches, "size", |size| parse_between(size, 1, MOST_BYTES))?.map(|size| size as usize);
    let address =
        Address::new(address.get(context)?).filter(|address| address.get() != context.image.extent().end);
    Ok(Some(address.map_or(Known::Last { size }, |address| Known::Place { address, size })))
}

fn print_sums(matches: &ArgMatches, context: &StepContext, ranges: &[AddressRange]) -> Result<(), Failure> {
    let fill = parsed(matches, "gaps", |gaps| match gaps {
        NONE => Ok(None),
        byte => parse_between(byte, 0, u8::MAX.into()).map(|byte| Some(byte as u8)),
    })?;
    let missing: u64 =
        ranges.iter().map(|range| range.end - range.start - context.image.size_within(range)).sum();
    let fill = fill.unwrap_or((missing <= MAX_IMPLICIT_PADDING).then_some(ERASED));
    let coverage = Coverage { gap_fill: fill, checksum_field: None };
    let length = ranges.iter().map(|range| coverage.length(context.image, range)).sum();
    let mut algorithms = Vec::new();
    // One that was asked for by name must give a value.
    for name in matches.get_many::<String>("algorithm").into_iter().flatten() {
        let algorithm = Algorithm::find(name).map_err(Diagnostic::usage)?;
        algorithm.check_length(length).map_err(|why| Diagnostic::error(Code::Alignment, why))?;
        algorithms.push((name.as_str(), name.as_str()));
    }
    if algorithms.is_empty() {
        algorithms = USUAL_CHECKSUMS.to_vec();
    }
    let ChecksumList { statement, values } = sums(context.image, ranges, fill, &algorithms)?;
    let width = values.iter().map(|fact| fact.label.chars().count()).max().unwrap_or(0).min(WIDEST_LABEL);
    let lines: String = values
        .iter()
        .map(|fact| format!("  {:width$}  {}\n", printable(fact.label.as_bytes()), fact.value))
        .collect();
    output::print(&format!("{statement}\n{lines}"))
}

fn print_matches(Matches { statement, found }: &Matches) -> Result<(), Failure> {
    let mut text = format!("{statement}\n");
    for found in found {
        let flags: Vec<String> =
            found.steps.iter().map(|step| format!("--step {}", shell_word(step))).collect();
        text +=
            &format!("\n{}\n  {}\n  {}\n  {}\n", found.title, found.coverage, found.chance, flags.join(" "));
    }
    output::print(&text)?;
    if found.is_empty() { Err(Failure::Content) } else { Ok(()) }
}
