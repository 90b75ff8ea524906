//! Bytes that are typed in the memory view, as `patch` steps that are joined where they touch.

use std::collections::BTreeMap;
use std::rc::Rc;

use hexdrop_core::address::{hex_address, parse_address};
use hexdrop_core::notation::{quote, unquote};
use hexdrop_core::number::{hex_bytes, parse_bytes};
use hexdrop_core::printable::is_plain_ascii;
use hexdrop_jobs::recipe::Line;

use super::cursor::Typed;
use super::setup::Setup;
use super::step::{Basis, Step, StepId, StepList};
use crate::worker::protocol::{Catalog, Input, StepRole};

/// Bytes that go to one place among the steps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Write {
    /// At the end if there is none.
    pub before: Option<StepId>,
    /// As the steps have it at that place.
    pub address: u64,
    /// None takes back what was typed there.
    pub cells: Vec<Option<u8>>,
    pub is_text: bool,
}

/// What one key or paste does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Overtyping {
    pub typed: Typed,
    /// The same cells, as the steps get them.
    pub writes: Vec<Write>,
    /// It is undone by itself, and not with the typing around it.
    pub is_paste: bool,
}

struct Patch {
    address: u64,
    bytes: Vec<u8>,
    is_text: bool,
}

impl Patch {
    fn of(step: &Step) -> Option<Self> {
        let [Ok(address), Ok(data)] = [0, 1].map(|index| step.entries[index].value.as_deref()) else {
            return None;
        };
        let is_text = data.starts_with('"');
        let bytes =
            if is_text { unquote(&data.replace("{{", "{").replace("}}", "}")) } else { parse_bytes(data) };
        Some(Self { address: parse_address(address).ok()?.get(), bytes: bytes.ok()?, is_text })
    }

    fn line(&self) -> Line {
        let data = match str::from_utf8(&self.bytes) {
            Ok(text) if self.is_text && text.bytes().all(is_plain_ascii) => {
                quote(text).replace('{', "{{").replace('}', "}}")
            }
            _ => hex_bytes(&self.bytes),
        };
        Line::new(&format!("patch {} {data}", hex_address(self.address)))
    }

    fn touches(&self, write: &Write) -> bool {
        self.address <= write.address + write.cells.len() as u64
            && write.address <= self.address + self.bytes.len() as u64
    }
}

/// Joins `write` to the typed patches just before its place. What is left of them keeps their steps.
pub fn write(
    setup: &mut Setup,
    write: &Write,
    inputs: &[Input],
    catalog: &Catalog,
    mut new_id: impl FnMut() -> StepId,
) {
    let end = setup.steps.iter().position(|step| Some(step.id) == write.before).unwrap_or(setup.steps.len());
    let running = setup.steps[..end]
        .iter()
        .enumerate()
        .rev()
        .filter(|(_, step)| step.is_on && step.list == StepList::Whole);
    let typed = running
        .take_while(|(_, step)| step.typed_on.is_some())
        .filter_map(|(index, step)| Some((index, Patch::of(step)?)));
    let touched: Vec<(usize, Patch)> = typed.filter(|(_, patch)| patch.touches(write)).collect();

    let mut bytes = BTreeMap::new();
    for (_, patch) in touched.iter().rev() {
        bytes.extend((patch.address..).zip(patch.bytes.iter().copied()));
    }
    for (address, cell) in (write.address..).zip(&write.cells) {
        match cell {
            Some(byte) => bytes.insert(address, *byte),
            None => bytes.remove(&address),
        };
    }
    let is_text = write.is_text && touched.iter().all(|(_, patch)| patch.is_text);
    let place = touched.last().map_or(end, |&(index, _)| index);
    let mut ids: Vec<StepId> = touched.iter().map(|&(index, _)| setup.steps.remove(index).id).collect();
    let typed_on = Some(Rc::new(basis(inputs, &setup.steps[..place])));
    let step = |run: &[(u64, u8)]| {
        let patch = Patch { address: run[0].0, bytes: run.iter().map(|&(_, byte)| byte).collect(), is_text };
        let id = ids.pop().unwrap_or_else(&mut new_id);
        Step { typed_on: typed_on.clone(), ..Step::from_line(id, StepList::Whole, &patch.line(), catalog) }
    };
    let bytes: Vec<(u64, u8)> = bytes.into_iter().collect();
    setup.steps.splice(place..place, bytes.chunk_by(|byte, next| byte.0 + 1 == next.0).map(step));
}

/// Puts typed patches back after a recipe has replaced the steps. Each goes to the first place where the bytes lie
/// as they did when it was typed, and so before the recipe's checksums. If there is no such place, it is switched off.
pub fn restore(setup: &mut Setup, typed: Vec<Step>, inputs: &[Input]) {
    let mut earliest = 0;
    for mut step in typed {
        let text = step.line().text;
        let is_in_recipe = setup
            .steps_in(StepList::Whole)
            .any(|known| known.is_on && known.typed_on.is_none() && known.line().text == text);
        if is_in_recipe {
            continue;
        }
        let fits = |&place: &usize| {
            step.typed_on
                .as_ref()
                .is_some_and(|then| then.lines == basis(inputs, &setup.steps[..place]).lines)
        };
        let place = (earliest..=setup.steps.len()).find(fits);
        step.is_on &= place.is_some();
        let place = place.unwrap_or(earliest);
        setup.steps.insert(place, step);
        earliest = place + 1;
    }
}

fn basis(inputs: &[Input], earlier: &[Step]) -> Basis {
    let may_move = |step: &&Step| {
        step.list == StepList::Whole && ![StepRole::Writes, StepRole::Stamps].contains(&step.form.role)
    };
    let of_inputs =
        inputs.iter().flat_map(|input| input.steps.iter().cloned()).filter(|line| !line.is_overtyped);
    let lines = of_inputs.chain(earlier.iter().filter(may_move).map(Step::line));
    Basis {
        options: inputs.iter().map(|input| input.source.options.clone()).collect(),
        lines: lines.filter(|line| line.on).map(|line| line.text).collect(),
    }
}

/// A warning for each typed patch whose address may no longer be that of the bytes that the user saw.
pub fn outdated(setup: &Setup, inputs: &[Input]) -> Vec<String> {
    let whole = setup.steps.iter().enumerate().filter(|(_, step)| step.list == StepList::Whole);
    let caution = |(number, (index, step)): (u32, (usize, &Step))| {
        let typed_on = step.typed_on.as_deref().filter(|_| step.is_on)?;
        (*typed_on != basis(inputs, &setup.steps[..index])).then(|| {
            format!("Step {number} was typed before the load address, or a step or option ahead of it, changed. Check its address.")
        })
    };
    (1..).zip(whole).filter_map(caution).collect()
}
