//! Joins the images of several files.

use super::memory::Image;
use super::pairs::pairs;
use crate::base::address::{Address, hex_address};
use crate::base::code::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::check_size;
use crate::base::number::{count, hex};
use crate::base::options::{Opt, Options, Spec, Values, choices};
use crate::base::progress;

choices! {
    pub enum Winner {
        Nobody = "none" as "It is an error",
        First = "first" as "The earlier file wins",
        Last = "last" as "The later file wins",
    }
}

pub const WINNER: Opt<Winner> = Opt::new("winner", "Where files disagree", Winner::Nobody.word());
pub const START_FROM: Opt<Option<u32>> =
    Opt::optional("start-from", "The file whose start address is kept, counted from 1; 0 for none", "");

/// The choices that a merge may need.
pub const MERGE_OPTIONS: [Spec; 2] = [WINNER.spec, START_FROM.spec];

/// Merges named images in order, and says what needs a choice or was chosen.
pub fn merge(inputs: &[(&str, &Image)], given: &Values) -> Result<(Image, Vec<Diagnostic>), Diagnostic> {
    let options = Options::new("A merge", &MERGE_OPTIONS, given)?;
    check_size("The merged data", inputs.iter().map(|input| input.1.size()).sum())?;
    let (mut merged, mut said) = (Image::default(), Vec::new());
    let winner = options.get(&WINNER);
    for (index, &(name, image)) in inputs.iter().enumerate() {
        progress::report("Merging", index as u64, inputs.len() as u64);
        let (mut joined, mut differing, mut first) = (Image::default(), 0, None);
        for pair in pairs(&merged, image) {
            if let (Some(earlier), Some(later)) = (pair.left, pair.right) {
                let unequal =
                    || (pair.range.start..).zip(earlier.iter().zip(later)).filter(|(_, (a, b))| a != b);
                differing += unequal().count() as u64;
                first = first.or_else(|| unequal().next().map(|(address, (&a, &b))| (address, a, b)));
            }
            let bytes =
                if winner == Winner::Last { pair.right.or(pair.left) } else { pair.left.or(pair.right) };
            joined.append(pair.range.start, bytes.unwrap_or(&[]));
        }
        if let Some((address, earlier, later)) = first {
            let other = inputs[..index]
                .iter()
                .find(|input| input.1.byte(address) == Some(earlier))
                .map_or("", |input| input.0);
            let (bytes, address) = (count(differing, "byte"), hex_address(address));
            let (earlier, later) = (hex(earlier.into(), 2), hex(later.into(), 2));
            let message = format!(
                "{name} disagrees with what comes before it in {bytes}. Address {address} is {later} there, but {earlier} in {other}."
            );
            said.push(match winner {
                Winner::Nobody => Diagnostic::error(Code::Conflict, message)
                    .or("The earlier file wins", WINNER.set_to(Winner::First))
                    .or("The later file wins", WINNER.set_to(Winner::Last)),
                Winner::First => Diagnostic::warning(Code::Conflict, message).and("The earlier file wins."),
                Winner::Last => Diagnostic::warning(Code::Conflict, message).and("The later file wins."),
            });
        }
        merged = joined;
    }

    merged.meta.symbols = inputs.iter().flat_map(|input| input.1.meta.symbols.iter().cloned()).collect();
    merged.meta.header = inputs.iter().find_map(|input| input.1.meta.header.clone());
    for (name, _) in inputs
        .iter()
        .filter(|input| input.1.meta.header.is_some() && input.1.meta.header != merged.meta.header)
    {
        said.push(Diagnostic::note(
            Code::NotCarried,
            format!("The header of {name} gives way to an earlier file's."),
        ));
    }
    merged.meta.start = match options.get(&START_FROM) {
        Some(0) => None,
        Some(number) => {
            let missing =
                || Diagnostic::usage(format!("There is no file {number} to take the start address from."));
            inputs.get(number as usize - 1).ok_or_else(missing)?.1.meta.start
        }
        None => agreed_start(inputs, &mut said),
    };
    let metas = || inputs.iter().map(|input| &input.1.meta);
    let chosen = options.get(&START_FROM).unwrap_or(1).saturating_sub(1) as usize;
    merged.meta.far_start =
        metas().skip(chosen).find(|meta| meta.start == merged.meta.start).and_then(|meta| meta.far_start);
    let family = metas().find_map(|meta| meta.family);
    merged.meta.family = family.filter(|_| metas().all(|meta| meta.family.or(family) == family));
    merged.meta.is_little_endian = metas().any(|meta| meta.is_little_endian && meta.swapped.is_none());
    Ok((merged, said))
}

fn agreed_start(inputs: &[(&str, &Image)], said: &mut Vec<Diagnostic>) -> Option<Address> {
    let starts =
        || (1u32..).zip(inputs).filter_map(|(number, input)| Some((number, input.0, input.1.meta.start?)));
    let first = starts().next()?.2;
    if starts().any(|start| start.2 != first) {
        let mut question =
            Diagnostic::error(Code::StartConflict, "The files have different start addresses. Choose one.");
        for (number, name, start) in starts() {
            question = question.or(&format!("{start} from {name}"), START_FROM.set_to(Some(number)));
        }
        said.push(question.or("No start address", START_FROM.set_to(Some(0))));
    }
    Some(first)
}
