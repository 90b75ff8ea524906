//! Finds how a checksum was made, from its value or its place.

mod clue;
mod describe;
mod passes;
mod search;
#[cfg(test)]
mod tests;
mod types;

use hexdrop_core::address::AddressRange;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::Image;

pub use types::{Known, Match, Matches};

/// A match is convincing if chance gives one like it less often than this.
const CONVINCING: f64 = 0.001;
/// Beside a convincing match, one that chance gives more often than this is noise.
const NOISE: f64 = 0.01;
const MOST_LISTED: usize = 12;

/// `range` is tried besides the likely ones.
pub fn find(image: &Image, known: &Known, range: Option<&AddressRange>) -> Result<Matches, Diagnostic> {
    let clues = clue::clues(image, known).map_err(Diagnostic::usage)?;
    let (mut hits, tally) = search::search(image, &clues, range);
    // The sort is stable, so among equals the commoner algorithm and the likelier range stay first.
    hits.sort_by(|one, other| tally.chance(one.bits).total_cmp(&tally.chance(other.bits)));
    if hits.first().is_some_and(|best| tally.chance(best.bits) < CONVINCING) {
        hits.retain(|hit| tally.chance(hit.bits) < NOISE);
    }
    let statement = describe::statement(known, &tally, hits.len(), MOST_LISTED);
    let found = hits.iter().take(MOST_LISTED).map(|hit| {
        let chance = tally.chance(hit.bits);
        describe::describe(image, hit, chance, chance < CONVINCING)
    });
    Ok(Matches { statement, found: found.collect() })
}
