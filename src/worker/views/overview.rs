//! The image after the merge and the steps, and what each of those did.

use hexdrop_core::address::AddressRange;
use hexdrop_core::code::Code;
use hexdrop_core::formula::first_word;
use hexdrop_core::image::Image;
use hexdrop_formats::codec::AddressSource;
use hexdrop_formats::codec::options::LOAD_ADDRESS;
use hexdrop_jobs::findings::{FindingKind, ImageAnalysis};
use hexdrop_jobs::pipeline::PlacedChecksum;
use hexdrop_jobs::recipe::Line;
use hexdrop_jobs::steps::SWAP;

use super::map::{Lane, map};
use crate::worker::outcome::Outcome;
use crate::worker::protocol::{Cluster, InputOverview, LineUp, Overview, Source, Stage, StampPlace};

pub fn overview(outcome: &Outcome) -> Overview {
    let (image, processed) = (outcome.image(), &outcome.processed);
    let input = |(source, lane): (&Source, &Image)| InputOverview {
        file: source.id,
        extent: lane.extent(),
        start: lane.meta.start,
    };
    // A checksum's note says no more than its step's effect.
    let remarks = processed
        .diagnostics()
        .filter(|remark| remark.diagnostic.is_error() || !remark.diagnostic.is(Code::Checksum));
    let effects = processed.log.effects.iter().filter(|effect| is_given_sound_data(outcome, effect.stage));
    // A step that fails leaves the data as it was before it, which is sound.
    let is_in_doubt = !is_given_sound_data(outcome, Stage::Merge);
    let ImageAnalysis { mut findings, likely_load_address } =
        ImageAnalysis::of(image, placement(outcome), is_in_doubt);
    // In a merge, the step would swap the other files too. The file's own tab offers it.
    for finding in findings
        .iter_mut()
        .filter(|finding| finding.kind == FindingKind::ByteSwapped && processed.input_images.len() > 1)
    {
        finding.offer = None;
    }
    let load_at = likely_load_address.filter(|likely| likely.get() != image.extent().start).map(|address| {
        LineUp { file: outcome.work.inputs[0].source.id, option: LOAD_ADDRESS.spec.name.to_owned(), address }
    });
    Overview {
        size: image.size(),
        segments: image.segment_count() as u64,
        extent: image.extent(),
        start: image.meta.start,
        symbols: image.meta.symbols.len() as u64,
        findings,
        load_at,
        stamps: stamp_places(outcome),
        obstacle: obstacle(outcome).map(str::to_owned),
        inputs: outcome.work.sources().zip(outcome.lanes()).map(input).collect(),
        remarks: remarks.cloned().collect(),
        effects: effects.cloned().collect(),
        map: map_with_lanes(outcome),
    }
}

fn obstacle(outcome: &Outcome) -> Option<&'static str> {
    if outcome.work.is_apart {
        return Some("A change here would go to each of the files. Make it in a file's own tab.");
    }
    let advice = "A step rearranges the bytes after a checksum. Switch it off to change them.";
    outcome.processed.tracked.is_rearranged_after_checksum.then_some(advice)
}

fn stamp_places(outcome: &Outcome) -> Vec<StampPlace> {
    let (tracked, steps) = (&outcome.processed.tracked, &outcome.work.steps);
    let place = |PlacedChecksum { stored, covered, stage, moved }| {
        let step = match stage {
            Stage::Combined { step } => Some(steps[..step].iter().filter(|line| !line.is_overtyped).count()),
            _ => None,
        };
        StampPlace { step, covered: covered.to_vec(), stored: stored.clone(), moved }
    };
    let copies =
        StampPlace { step: None, covered: tracked.copies_after_checksum.clone(), stored: 0..0, moved: 0 };
    tracked.stored_checksums().map(place).chain([copies]).collect()
}

/// A load address is offered only for a file that has none, and whose steps name no address that it would shift.
fn placement(outcome: &Outcome) -> AddressSource {
    let names_no_address = |line: &Line| !line.on || first_word(&line.text).0 == SWAP.name;
    match (&outcome.documents[..], &outcome.work.inputs[..]) {
        ([document], [input])
            if document.reading.address_source == AddressSource::Assumed
                && input.steps.iter().chain(&outcome.work.steps).all(names_no_address) =>
        {
            AddressSource::Assumed
        }
        _ => AddressSource::File,
    }
}

fn map_with_lanes(outcome: &Outcome) -> Vec<Cluster> {
    let images: Vec<&Image> = std::iter::once(outcome.image()).chain(outcome.lanes()).collect();
    let has_data: Vec<_> =
        outcome.lanes().map(|lane| move |cell: &AddressRange| lane.size_within(cell) > 0).collect();
    map(&images, &has_data.iter().map(|lane| lane as Lane).collect::<Vec<_>>())
}

/// A step after a failed one in the same list is never run, so only the files and the merge matter here.
fn is_given_sound_data(outcome: &Outcome, stage: Stage) -> bool {
    let is_read_soundly = |input: usize| outcome.documents[input].reading.log.counts.errors == 0;
    match stage {
        Stage::Input { file, .. } => is_read_soundly(file),
        Stage::Merge | Stage::Combined { .. } | Stage::Output { .. } => {
            let mut before = outcome
                .processed
                .failures()
                .filter(|failure| !matches!(failure.stage, Stage::Combined { .. }));
            // Which start address is kept changes no byte.
            let is_in_doubt = before.any(|failure| !failure.diagnostic.is(Code::StartConflict));
            (0..outcome.documents.len()).all(is_read_soundly) && !is_in_doubt
        }
    }
}
