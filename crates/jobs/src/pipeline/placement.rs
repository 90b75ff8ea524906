//! Checks where the data of a file without addresses ends up, and offers the address at which it belongs.

use hexdrop_core::address::{Address, hex_address};
use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::{Diagnostic, RemedyAction};
use hexdrop_core::image::{Image, NamedImage};
use hexdrop_core::printable::printable;
use hexdrop_formats::codec::options::LOAD_ADDRESS;
use hexdrop_formats::codec::{AddressSource, Format, FormatGroup, Registry};

use crate::findings::{likely_load_address, may_run_elsewhere, misplacement};

/// Addresses this close together are taken to be in one memory.
const ONE_MEMORY: u64 = 16 << 20;

/// A file of a merge that has no addresses and was given none.
pub struct UnplacedInput {
    /// Its place among the inputs.
    pub index: usize,
    /// Whether it has steps of its own. They may name addresses, which a load address would invalidate.
    pub has_steps: bool,
}

/// Whether files of this format are flashed at the addresses that they state.
pub fn is_flashed_by_address(registry: &Registry, format: &Format) -> bool {
    matches!(format.group, FormatGroup::Common | FormatGroup::Vendor | FormatGroup::Classic)
        && !registry.is_raw(format)
}

fn offset_step(from: u64, to: Address) -> String {
    let sign = if to.get() < from { "-" } else { "" };
    format!("offset {sign}{}", hex_address(to.get().abs_diff(from)))
}

/// Checks the final image of a single file that was given no address.
pub fn check_single(image: &Image) -> Option<Diagnostic> {
    let found = misplacement(image, AddressSource::Assumed)?;
    let Some(likely) = found.likely else { return Some(found.warning) };
    Some(
        found
            .warning
            .with_step_remedy(&format!("Move it to {likely}"), offset_step(image.extent().start, likely)),
    )
}

/// The warning for one file of a merge that does not end up where its vectors say.
pub struct MisplacedInput {
    pub warning: Diagnostic,
    /// Whether another file already lies in the memory where this one belongs. The merged image is then wrong
    /// even in a format without addresses.
    pub is_apart_from_others: bool,
}

impl UnplacedInput {
    /// Moves this file alone, whose first byte is at `from`.
    fn move_action(&self, from: u64, to: Address) -> RemedyAction {
        let action =
            if self.has_steps { RemedyAction::Step(offset_step(from, to)) } else { LOAD_ADDRESS.set_to(to) };
        RemedyAction::ForInput(self.index, Box::new(action))
    }

    /// `files` are the inputs before the merge. The steps after the merge move all data by `moved`, and give `result`.
    pub fn check(&self, files: &[NamedImage], moved: i64, result: &Image) -> Option<MisplacedInput> {
        let NamedImage { name, image } = files[self.index];
        let first = image.extent().start;
        let final_address =
            first.checked_add_signed(moved).filter(|&address| result.byte(address).is_some())?;
        let Some(likely) = likely_load_address(image) else {
            let warning = misplacement(image, AddressSource::Assumed)
                .filter(|_| moved == 0)?
                .warning
                .with_subject(name);
            return Some(MisplacedInput { warning, is_apart_from_others: false });
        };
        // An update may be stored in another slot, but only if the user has put it there.
        let is_moved_by_user = self.has_steps || moved != 0;
        if likely.get() == final_address || (is_moved_by_user && may_run_elsewhere(image)) {
            return None;
        }
        let message = format!(
            "{name} begins at {}, but its Cortex-M vectors say that it runs at {likely}.",
            hex_address(final_address)
        );
        let warning = Diagnostic::warning(Code::Vectors, message);
        let Some(target) = likely.checked_add_signed(-moved) else {
            return Some(MisplacedInput { warning, is_apart_from_others: false });
        };
        let is_near_target = |address: u64| address.abs_diff(target.get()) < ONE_MEMORY;
        let mut others = files.iter().enumerate().filter(|&(index, _)| index != self.index);
        Some(MisplacedInput {
            warning: warning.with_remedy(&format!("Move it to {likely}"), self.move_action(first, target)),
            is_apart_from_others: others.any(|(_, other)| is_near_target(other.image.extent().start)),
        })
    }
}

/// Puts load addresses before the other remedies of a conflict between `files`. Files without addresses all lie
/// at 0, and letting one of them win would only hide that.
pub fn offer_load_addresses(
    mut conflict: Diagnostic,
    unplaced: &[UnplacedInput],
    files: &[NamedImage],
) -> Diagnostic {
    let other_remedies = std::mem::take(&mut conflict.details.remedies);
    for input in unplaced {
        let NamedImage { name, image } = files[input.index];
        let first = image.extent().start;
        match likely_load_address(image) {
            Some(likely) if likely.get() == first => {}
            Some(likely) => {
                conflict = conflict
                    .with_remedy(&format!("Load {name} at {likely}"), input.move_action(first, likely));
            }
            None if input.has_steps => {}
            None => {
                conflict = conflict.with_sentence(&format!(
                    "{} has no load address, so it begins at 0.",
                    printable(name.as_bytes())
                ))
            }
        }
    }
    conflict.details.remedies.extend(other_remedies);
    conflict
}
