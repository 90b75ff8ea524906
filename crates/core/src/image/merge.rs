//! Joins the images of several files.

use super::memory::Image;
use super::meta::Meta;
use super::pairs::pairs;
use crate::address::{Address, hex_address};
use crate::byte_order::ByteOrder;
use crate::code::Code;
use crate::diagnostic::Diagnostic;
use crate::limits::check_size;
use crate::number::{count, hex};
use crate::options::{Opt, Options, Spec, Values, choices};
use crate::progress;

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

/// An image with the name of its file.
#[derive(Clone, Copy)]
pub struct Named<'a> {
    pub name: &'a str,
    pub image: &'a Image,
}

/// Where a file disagrees with those before it.
struct Disagreement {
    /// The first such address, and its two values.
    address: u64,
    earlier: u8,
    later: u8,
    bytes: u64,
}

/// Merges images in order. What needs a choice or was chosen goes to `said`.
pub fn merge(inputs: &[Named], given: &Values, said: &mut Vec<Diagnostic>) -> Result<Image, Diagnostic> {
    let options = Options::new("A merge", &MERGE_OPTIONS, given)?;
    check_size("The merged data", inputs.iter().map(|input| input.image.size()).sum())?;
    let (mut merged, winner) = (Image::default(), options.get(&WINNER));
    for (index, input) in inputs.iter().enumerate() {
        progress::report("Merging", index as u64, inputs.len() as u64);
        if let Some(disagreement) = Disagreement::between(&merged, input.image) {
            said.push(disagreement.describe(input.name, &inputs[..index], winner));
        }
        let mut joined = Image::default();
        for pair in pairs(&merged, input.image) {
            let bytes =
                if winner == Winner::Last { pair.right.or(pair.left) } else { pair.left.or(pair.right) };
            joined.append(pair.range.start, bytes.unwrap_or(&[]));
        }
        merged = joined;
    }
    said.extend(check_word_orders(inputs));
    merged.meta = merge_meta(inputs, options.get(&START_FROM), said)?;
    Ok(merged)
}

impl Disagreement {
    fn between(left: &Image, right: &Image) -> Option<Self> {
        let mut found: Option<Self> = None;
        for pair in pairs(left, right) {
            let Some((left, right)) = pair.left.zip(pair.right) else { continue };
            for (address, (&earlier, &later)) in pair.range.zip(left.iter().zip(right)) {
                if earlier != later {
                    found.get_or_insert(Self { address, earlier, later, bytes: 0 }).bytes += 1;
                }
            }
        }
        found
    }

    fn describe(&self, name: &str, before: &[Named], winner: Winner) -> Diagnostic {
        let other = before.iter().find(|input| input.image.byte(self.address) == Some(self.earlier));
        let other = other.map_or("", |input| input.name);
        let (bytes, address) = (count(self.bytes, "byte"), hex_address(self.address));
        let (earlier, later) = (hex(self.earlier.into(), 2), hex(self.later.into(), 2));
        let message = format!(
            "{name} disagrees with what comes before it in {bytes}. Address {address} is {later} there, but {earlier} in {other}."
        );
        match winner {
            Winner::Nobody => Diagnostic::error(Code::Conflict, message)
                .with_remedy("The earlier file wins", WINNER.set_to(Winner::First))
                .with_remedy("The later file wins", WINNER.set_to(Winner::Last)),
            Winner::First => Diagnostic::warning(Code::Conflict, message).and("The earlier file wins."),
            Winner::Last => Diagnostic::warning(Code::Conflict, message).and("The later file wins."),
        }
    }
}

fn merge_meta(
    inputs: &[Named],
    start_from: Option<u32>,
    said: &mut Vec<Diagnostic>,
) -> Result<Meta, Diagnostic> {
    let metas = || inputs.iter().map(|input| &input.image.meta);
    let header = metas().find_map(|meta| meta.header.clone());
    for Named { name, image } in inputs {
        if image.meta.header.is_some() && image.meta.header != header {
            let message = format!("The header of {name} gives way to an earlier file's.");
            said.push(Diagnostic::note(Code::NotCarried, message));
        }
    }
    let start = match start_from {
        Some(0) => None,
        Some(number) => {
            let missing =
                || Diagnostic::usage(format!("There is no file {number} to take the start address from."));
            metas().nth(number as usize - 1).ok_or_else(missing)?.start
        }
        None => agreed_start(inputs, said),
    };
    let chosen = start_from.unwrap_or(1).saturating_sub(1) as usize;
    let family = metas().find_map(|meta| meta.family);
    let mut usb_targets = Vec::new();
    for target in metas().flat_map(|meta| &meta.usb_targets) {
        if !usb_targets.contains(target) {
            usb_targets.push(target.clone());
        }
    }
    Ok(Meta {
        usb_targets,
        start,
        header,
        symbols: metas().flat_map(|meta| meta.symbols.iter().cloned()).collect(),
        sections: metas().flat_map(|meta| meta.sections.iter().cloned()).collect(),
        far_start: metas().skip(chosen).find(|meta| meta.start == start).and_then(|meta| meta.far_start),
        family: family.filter(|_| metas().all(|meta| meta.family.or(family) == family)),
        processor: metas().find_map(|meta| meta.processor),
        word_bits: metas().find_map(|meta| meta.word_bits),
        word_order: metas().find(|meta| meta.word_bits.is_some()).and_then(|meta| meta.word_order),
        depth: metas().find(|meta| meta.word_bits.is_some()).and_then(|meta| meta.depth),
        is_little_endian: metas().any(|meta| meta.is_little_endian && meta.swapped.is_none()),
        swapped: None,
        original: None,
    })
}

/// No output can keep the word values of two files that were read in opposite byte orders.
fn check_word_orders(inputs: &[Named]) -> Option<Diagnostic> {
    let read_as =
        |order| inputs.iter().find(|input| input.image.meta.words().is_some_and(|(_, own)| own == order));
    let (little, big) = (read_as(ByteOrder::Little)?.name, read_as(ByteOrder::Big)?.name);
    let message =
        format!("The words of {little} are read as little-endian, but those of {big} as big-endian.");
    Some(Diagnostic::warning(Code::Doubtful, message))
}

fn agreed_start(inputs: &[Named], said: &mut Vec<Diagnostic>) -> Option<Address> {
    let starts = || inputs.iter().filter_map(|input| input.image.meta.start);
    let first = starts().next()?;
    if starts().any(|start| start != first) {
        let mut question =
            Diagnostic::error(Code::StartConflict, "The files have different start addresses. Choose one.");
        for (number, Named { name, image }) in (1..).zip(inputs) {
            if let Some(start) = image.meta.start {
                question =
                    question.with_remedy(&format!("{start} from {name}"), START_FROM.set_to(Some(number)));
            }
        }
        said.push(question.with_remedy("No start address", START_FROM.set_to(Some(0))));
    }
    Some(first)
}
