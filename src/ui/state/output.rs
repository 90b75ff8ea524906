//! What a tab is set to download: the format, the file's name, and the other files that go with it.

use std::rc::Rc;

use hexdrop_core::options::OptionScope;
use hexdrop_core::printable::{file_name, printable};
use hexdrop_jobs::recipe::Recipe;

use super::entry::{Entries, Entry};
use super::model::State;
use super::name::{self, FileName};
use super::patches;
use super::rom_set::RomSplit;
use super::tab::Tab;
use crate::worker::protocol::{Batch, BatchFile, Export, FieldSpec, FormatEntry, Input, Target};
use crate::worker::{output_name, stem};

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
        let faults = [self.state.export_faults(&self.tab), self.option_faults(&self.options())].concat();
        if !faults.is_empty() {
            return Err(faults);
        }
        Ok(Export { work: self.state.work(&self.tab), target: self.target() })
    }

    fn option_faults(&self, options: &Entries) -> Vec<String> {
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
            .and_then(|()| RomSplit::of(&self.tab).map_or(Ok(()), |set| set.check_stem(&stem)));
        Entry { text, value: checked.map(|()| saved) }
    }

    /// What the names of units' files are made from, if one file would be saved as `single`.
    pub fn unit_name(&self, single: &str) -> String {
        let extension = single.rsplit('.').next().unwrap_or_default();
        format!("{}.{extension}", stem_of(&self.state, &self.tab))
    }

    /// How many ROMs the steps split the image into, and which of them is this one.
    pub fn rom_set(&self) -> Option<RomSplit<'_>> {
        RomSplit::of(&self.tab)
    }

    /// Every ROM of the set, if there is one and every field is valid.
    pub fn rom_batch(&self) -> Option<Batch> {
        let (set, Export { work, target }) = (self.rom_set()?, self.export().ok()?);
        self.name(&self.format().extensions[0]).value.ok()?;
        let (shown, extension) = (stem_of(&self.state, &self.tab), self.tab.setup().name.extension());
        let file = |rom: u64| {
            let (stem, work) = (set.stem_for(rom, &shown), Ok(set.work_for(rom, work.clone())));
            BatchFile {
                label: stem.clone(),
                stem,
                extension: extension.map(str::to_owned),
                options: target.options.clone(),
                work,
            }
        };
        Some(Batch { files: (0..set.count).map(file).collect(), to: target.to })
    }

    /// The tabs whose outputs go in the ZIP of all files. For a merge, its result stands in for its inputs.
    pub fn batch_tabs(&self) -> Vec<Rc<Tab>> {
        let others = self.state.files().filter(|file| !self.tab.setup().members.contains(&file.id));
        others.chain(Some(&self.tab).filter(|tab| tab.is_merge())).cloned().collect()
    }

    /// The options for a tab in the ZIP of all files. Those that describe one file never come from another tab.
    pub fn batch_options(&self, tab: &Tab) -> Entries {
        let (shown, own) = (self.options(), tab.setup().options_for(&self.format().id));
        let mut options = Entries::default();
        for FieldSpec { name, scope, .. } in &self.format().write_options {
            let entry = match scope {
                OptionScope::File => own.get(name),
                OptionScope::Download => own.get(name).or(shown.get(name)),
                OptionScope::Remembered => shown.get(name),
            };
            if let Some(entry) = entry {
                options.set(name, entry.clone());
            }
        }
        options
    }

    /// The output of each of [`Self::batch_tabs`], unless an option of this output is not valid.
    pub fn file_batch(&self) -> Option<Batch> {
        let files = self.batch_tabs().iter().flat_map(|tab| self.batch_files(tab)).collect();
        self.option_faults(&self.options()).is_empty().then(|| Batch { files, to: self.format().id.clone() })
    }

    /// One tab's file, or a file for each ROM if the tab splits its image.
    fn batch_files(&self, tab: &Tab) -> Vec<BatchFile> {
        let (stem, options, roms) = (stem_of(&self.state, tab), self.batch_options(tab), RomSplit::of(tab));
        let mut faults = [self.state.export_faults(tab), self.option_faults(&options)].concat();
        faults.extend(roms.as_ref().and_then(|set| set.check_stem(&stem).err()));
        let work = if faults.is_empty() { Ok(self.state.work(tab)) } else { Err(faults.join(" ")) };
        let file = |stem, work| BatchFile {
            label: tab.label.clone(),
            stem,
            extension: None,
            options: options.values(),
            work,
        };
        match (roms, work) {
            (Some(set), Ok(work)) => (0..set.count)
                .map(|rom| file(set.stem_for(rom, &stem), Ok(set.work_for(rom, work.clone()))))
                .collect(),
            (_, work) => vec![file(stem, work)],
        }
    }

    /// A warning about what affects this output but cannot be saved in a recipe, if there is any such thing.
    pub fn recipe_warning(&self) -> Option<String> {
        let work = self.state.work(&self.tab);
        let mut missing = Vec::new();
        for Input { source, steps } in &work.inputs {
            for (name, value) in source.options.iter() {
                let label = self.state.catalog.input_option(name).map_or(name, |spec| &spec.label);
                missing.push(format!("“{label}” of {} ({value})", source.name));
            }
            if !source.repairs.is_empty() {
                missing.push(format!("the repairs to {}", source.name));
            }
            if steps.iter().any(|step| step.on) {
                missing.push(format!("the steps for {} before the merge", source.name));
            }
        }
        if work.inputs.len() > 1 {
            missing.push("the merge".to_owned());
        }
        if missing.is_empty() {
            return None;
        }
        let missing = printable(missing.join(", ").as_bytes());
        let advice = "Whoever uses it must set the same, or will get other bytes.";
        Some(format!("A recipe or link does not include {missing}. {advice}"))
    }
}

/// The name of a tab's output without its extension.
fn stem_of(state: &State, tab: &Tab) -> String {
    if let Some(typed) = tab.setup().name.stem() {
        return typed.to_owned();
    }
    let suffix = RomSplit::of(tab).map(|set| set.suffix(set.selected)).unwrap_or_default();
    let part = state
        .part_of(tab)
        .map(|part| format!("-{}", file_name(&part.replace(['.', ':'], "-"))))
        .unwrap_or_default();
    stem(state.work(tab).name()) + &part + &suffix
}
