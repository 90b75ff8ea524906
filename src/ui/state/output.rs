//! What a tab is set to download: the format, the file's name, and the other files that go with it.

use std::rc::Rc;

use super::entry::{Entries, Entry};
use super::model::State;
use super::name::{self, FileName};
use super::patches;
use super::rom_set::RomSet;
use super::tab::Tab;
use crate::base::printable::file_name;
use crate::engine::protocol::{Batch, BatchFile, Export, FormatEntry, Target};
use crate::engine::{output_name, stem};
use crate::recipe::Recipe;

/// A tab's output in one format, as of one state.
#[derive(Clone, PartialEq, Eq)]
pub struct Output {
    state: Rc<State>,
    pub tab: Rc<Tab>,
    /// The format's place in the catalogue.
    format: usize,
}

impl State {
    /// The formats of the output menu.
    pub fn output_formats(&self) -> impl Iterator<Item = &FormatEntry> {
        let allowed = &self.config.formats;
        let writable = self.catalog.formats.iter().filter(|format| format.is_writable);
        writable.filter(|format| allowed.is_empty() || allowed.contains(&format.id))
    }
}

impl Output {
    /// The output in the chosen format, or else in the usual one for a file that was read as `from`.
    pub fn new(state: &Rc<State>, tab: &Rc<Tab>, from: Option<&str>) -> Option<Self> {
        let offered = |id: &str| state.output_formats().find(|format| format.id == id);
        let usual = from.and_then(|id| state.catalog.format(id)).and_then(|from| offered(&from.usual_output));
        let chosen =
            tab.setup().to.as_deref().and_then(offered).or(usual).or(state.output_formats().next())?;
        let format = state.catalog.formats.iter().position(|format| format.id == chosen.id)?;
        Some(Self { state: state.clone(), tab: tab.clone(), format })
    }

    pub fn format(&self) -> &FormatEntry {
        &self.state.catalog.formats[self.format]
    }

    pub fn options(&self) -> Entries {
        self.tab.setup().options_for(&self.format().id)
    }

    /// The question for the file, unless fields are not valid; then a sentence for each.
    pub fn export(&self) -> Result<Export, Vec<String>> {
        let faults = [self.state.export_faults(&self.tab), self.option_faults()].concat();
        if !faults.is_empty() {
            return Err(faults);
        }
        Ok(Export { work: self.state.work(&self.tab), target: self.target() })
    }

    fn option_faults(&self) -> Vec<String> {
        let options = self.options();
        let specs = options.invalid().filter_map(|name| self.format().write_option(name));
        specs.map(|spec| format!("{} is not valid.", spec.label)).collect()
    }

    fn target(&self) -> Target {
        Target { to: self.format().id.clone(), options: self.options().values() }
    }

    pub fn recipe(&self) -> Recipe {
        let Target { to, options } = self.target();
        Recipe { steps: self.state.work(&self.tab).steps, to: Some(to), options }
    }

    /// Warnings that only the page can know of.
    pub fn cautions(&self) -> Vec<String> {
        let typing = patches::outdated(self.tab.setup(), &self.state.work(&self.tab).inputs);
        typing.into_iter().chain(self.unmet_recipe()).chain(self.misleading_extension()).collect()
    }

    fn misleading_extension(&self) -> Option<String> {
        let (typed, format) = (self.tab.setup().name.extension()?.to_lowercase(), self.format());
        let owner = self.state.catalog.formats.iter().find(|format| format.extensions.contains(&typed))?;
        let is_own = format.extensions.contains(&typed);
        (!is_own).then(|| {
            format!("The name ends in .{typed}, as {} does, but the file is {}.", owner.name, format.name)
        })
    }

    /// A sentence for each part of the tab's recipe that this output cannot follow.
    fn unmet_recipe(&self) -> Vec<String> {
        let (Some(recipe), format) = (&self.tab.setup().recipe, self.format()) else { return Vec::new() };
        if let Some(to) = recipe.to.as_deref().and_then(|id| self.state.catalog.format(id)) {
            let is_offered = self.state.output_formats().any(|offered| offered.id == to.id);
            let unmet =
                (!is_offered).then(|| format!("The recipe asks for {}, which is not offered here.", to.name));
            return unmet.into_iter().collect();
        }
        let unmet = recipe.options.iter().filter(|(name, _)| format.write_option(name).is_none());
        unmet
            .map(|(name, _)| format!("The recipe sets “{name}”, which {} does not have.", format.name))
            .collect()
    }

    /// The name field, for a file that the engine gives this extension. Its value is the file's name.
    pub fn name(&self, extension: &str) -> Entry {
        let (given, stem) = (&self.tab.setup().name, stem_of(&self.state, &self.tab));
        let saved = match given.extension() {
            Some(own) => format!("{stem}.{own}"),
            None => output_name(&stem, extension, &self.state.work(&self.tab)),
        };
        let text = if let FileName::Typed(text) = given { text.clone() } else { saved.clone() };
        let checked = name::check(&text)
            .and_then(|()| RomSet::of(&self.tab).map_or(Ok(()), |set| set.check_stem(&stem)));
        Entry { text, value: checked.map(|()| saved) }
    }

    /// What the names of units' files are made from, if one file would be saved as `single`.
    pub fn unit_name(&self, single: &str) -> String {
        let extension = single.rsplit('.').next().unwrap_or_default();
        format!("{}.{extension}", stem_of(&self.state, &self.tab))
    }

    /// How many ROMs the steps split the image into, and which of them is this one.
    pub fn rom_set(&self) -> Option<RomSet<'_>> {
        RomSet::of(&self.tab)
    }

    /// Every ROM of the set, if there is one and every field is valid.
    pub fn rom_batch(&self) -> Option<Batch> {
        let (set, Export { work, target }) = (self.rom_set()?, self.export().ok()?);
        self.name(&self.format().extensions[0]).value.ok()?;
        let (shown, extension) = (stem_of(&self.state, &self.tab), self.tab.setup().name.extension());
        let file = |rom: u64| {
            let (stem, work) = (set.stem_for(rom, &shown), Ok(set.work_for(rom, work.clone())));
            BatchFile { label: stem.clone(), stem, extension: extension.map(str::to_owned), work }
        };
        Some(Batch { files: (0..set.count).map(file).collect(), target })
    }

    /// Every open file with its own steps, unless an option of this output is not valid.
    pub fn file_batch(&self) -> Option<Batch> {
        let file = |tab: &Rc<Tab>| {
            let stem = stem_of(&self.state, tab);
            let mut faults = self.state.export_faults(tab);
            faults.extend(RomSet::of(tab).and_then(|set| set.check_stem(&stem).err()));
            let work = if faults.is_empty() { Ok(self.state.work(tab)) } else { Err(faults.join(" ")) };
            BatchFile { label: tab.label.clone(), stem, extension: None, work }
        };
        let batch = Batch { files: self.state.files().map(file).collect(), target: self.target() };
        self.option_faults().is_empty().then_some(batch)
    }
}

/// The name of a tab's output without its extension.
fn stem_of(state: &State, tab: &Tab) -> String {
    if let Some(typed) = tab.setup().name.stem() {
        return typed.to_owned();
    }
    let suffix = RomSet::of(tab).map(|set| set.suffix(set.shown)).unwrap_or_default();
    let part = state
        .part_of(tab)
        .map(|part| format!("-{}", file_name(&part.replace(['.', ':'], "-"))))
        .unwrap_or_default();
    stem(state.work(tab).name()) + &part + &suffix
}
