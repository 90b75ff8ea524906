//! The image after the merge and the steps, and what each of those did.

use super::map::map;
use crate::base::code::Code;
use crate::engine::outcome::Outcome;
use crate::engine::protocol::{InputOverview, Overview, Source, Stage};
use crate::image::Image;

pub fn overview(outcome: &Outcome) -> Overview {
    let (image, shaped) = (outcome.image(), &outcome.shaped);
    let input = |(source, lane): (&Source, &Image)| InputOverview {
        file: source.id,
        extent: lane.extent(),
        start: lane.meta.start,
    };
    // A checksum's note says no more than its step's effect.
    let remarks = shaped
        .remarks
        .iter()
        .filter(|remark| remark.diagnostic.is_error() || !remark.diagnostic.is(Code::Checksum));
    let effects = shaped.effects.iter().filter(|effect| is_given_sound_data(outcome, effect.stage));
    Overview {
        size: image.size(),
        segments: image.segment_count() as u64,
        extent: image.extent(),
        start: image.meta.start,
        rows: outcome.layout.row_count,
        inputs: outcome.work.sources().zip(outcome.lanes()).map(input).collect(),
        remarks: remarks.cloned().collect(),
        effects: effects.cloned().collect(),
        map: map(&std::iter::once(image).chain(outcome.lanes()).collect::<Vec<_>>()),
    }
}

/// A step after a failed one in the same list is never run, so only the files and the merge matter here.
fn is_given_sound_data(outcome: &Outcome, stage: Stage) -> bool {
    let is_read_soundly = |input: usize| outcome.documents[input].reading.log.counts.errors == 0;
    match stage {
        Stage::Input { file, .. } => is_read_soundly(file),
        Stage::Merge | Stage::Whole { .. } => {
            let mut before =
                outcome.shaped.failures().filter(|failure| !matches!(failure.stage, Stage::Whole { .. }));
            // Which start address is kept changes no byte.
            let is_in_doubt = before.any(|failure| !failure.diagnostic.is(Code::StartConflict));
            (0..outcome.documents.len()).all(is_read_soundly) && !is_in_doubt
        }
    }
}
