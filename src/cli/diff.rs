//! `hexdrop diff`.

use clap::ArgMatches;
use hexdrop_core::address::inclusive_range_text;
use hexdrop_core::image::{Image, compare};
use hexdrop_core::number::{count, hex, parse_bytes};
use hexdrop_core::printable::printable;
use hexdrop_jobs::job::Job;

use super::failure::{Failure, check_strict};
use super::files::Input;
use super::{files, job, output};

const MAX_SHOWN_RANGES: usize = 100;
const MAX_SHOWN_BYTES: u64 = 8;

pub fn run(matches: &ArgMatches) -> Result<(), Failure> {
    let inputs = files::inputs(matches)?;
    let erased = matches.get_one::<String>("erased").map_or(Ok(Vec::new()), |pattern| parse_bytes(pattern));
    let erased = erased.map_err(|reason| Failure::usage_or_io(format!("--erased: {reason}")))?;
    let variables = job::assignments(matches, "set")?;
    let image = |inputs: &[Input]| {
        let job = Job { inputs: vec![inputs[0].for_job()], variables: variables.clone(), ..Job::default() };
        Ok(job::run(&job, inputs, job::load(inputs)?)?.processed.tracked.image)
    };
    // Status 1 means that the files differ, so a file with errors gives status 2.
    let [left, right] =
        [&inputs[..1], &inputs[1..]].map(|side| image(side).map_err(|_: Failure| Failure::UsageOrIo));
    let (left, right) = (left?, right?);
    check_strict(matches)?;
    let comparison = compare(&left, &right, &erased);
    let mut text =
        printable(comparison.summary([&inputs[0].name, &inputs[1].name], &erased).as_bytes()) + "\n";
    for range in comparison.ranges().take(MAX_SHOWN_RANGES) {
        let bytes = |image: &Image| {
            let shown = range
                .clone()
                .take(MAX_SHOWN_BYTES as usize)
                .map(|address| image.byte(address).map_or("--".to_owned(), |byte| hex(byte.into(), 2)));
            shown
                .chain((range.end - range.start > MAX_SHOWN_BYTES).then(|| "…".to_owned()))
                .collect::<Vec<_>>()
                .join(" ")
        };
        text += &format!("  {}  {} | {}\n", inclusive_range_text(&range), bytes(&left), bytes(&right));
    }
    if let rest @ 1.. = comparison.ranges().len().saturating_sub(MAX_SHOWN_RANGES) {
        text += &format!("  and {}\n", count(rest as u64, "more range"));
    }
    output::print(&text)?;
    if comparison.is_equal() { Ok(()) } else { Err(Failure::Content) }
}
