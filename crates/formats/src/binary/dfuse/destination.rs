//! The device and the alternate setting that an output is for, and what is told of them.

use std::fmt::Display;

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::{UsbDevice, UsbTarget};
use hexdrop_core::options::{Kind, Opt, Value};

use super::id::Id;
use super::target::NAME_LENGTH;
use crate::codec::{Job, Output};

pub const VENDOR: Opt<Option<Id>> =
    Opt::optional("vendor", "USB vendor id", "The input's, or 0x0483").per_file().prominent();
pub const PRODUCT: Opt<Option<Id>> =
    Opt::optional("product", "USB product id", "The input's, or 0xDF11").per_file().prominent();
pub const DEVICE_VERSION: Opt<Option<Id>> =
    Opt::optional("device-version", "Device version", "The input's, or 0xFFFF").per_file();
pub const TARGET: Opt<Option<u8>> = Opt::optional("target", "Alternate setting", "The input's, or 0")
    .narrowed(Kind::count(0, u8::MAX as u32))
    .per_file();
pub const TARGET_NAME: Opt<Option<String>> =
    Opt::optional("target-name", "Target's name", "The input's, or none").per_file();

// The defaults suit the bootloader in an STM32's ROM.
const ST: Id = Id(0x0483);
const BOOTLOADER: Id = Id(0xDF11);
const INTERNAL_FLASH: u8 = 0;

/// Tools print the name up to a NUL, so one must fit.
const LONGEST_NAME: usize = NAME_LENGTH - 1;

pub struct Destination {
    pub device: UsbDevice,
    pub setting: u8,
    pub name: Vec<u8>,
}

impl Destination {
    pub fn choose(job: &Job, output: &mut Output) -> Result<Self, Diagnostic> {
        let name = choose_name(job)?;
        let mut chooser = Chooser { job, output, described: Vec::new() };
        let Id(vendor) = chooser.choose("vendor", &VENDOR, ST, |input| Some(Id(input.device?.vendor)));
        let Id(product) =
            chooser.choose("product", &PRODUCT, BOOTLOADER, |input| Some(Id(input.device?.product)));
        let Id(version) = chooser
            .choose("device version", &DEVICE_VERSION, Id::ANY, |input| Some(Id(input.device?.version)));
        let setting = chooser.choose("alternate setting", &TARGET, INTERNAL_FLASH, |input| input.setting);

        let message = format!("All the data is in one target, for {}.", chooser.described.join(", "));
        output.note(Code::Device, message);
        warn_of_other_structure(&job.image.meta.usb_targets, output);
        Ok(Self { device: UsbDevice { vendor, product, version }, setting, name })
    }
}

struct Chooser<'a, 'b> {
    job: &'a Job<'a>,
    output: &'a mut Output<'b>,
    /// Each choice so far, in words.
    described: Vec<String>,
}

impl Chooser<'_, '_> {
    /// The user's value, or else the input's, or else the default. Warns if the input states another.
    fn choose<T: Value + Copy + PartialEq + Display>(
        &mut self,
        noun: &str,
        option: &Opt<Option<T>>,
        default: T,
        stated_by: fn(&UsbTarget) -> Option<T>,
    ) -> T {
        let stated = || self.job.image.meta.usb_targets.iter().filter_map(stated_by);
        let Some(chosen) = self.job.options.get(option).or(stated().next()) else {
            self.described.push(format!("{noun} {default} by default"));
            return default;
        };
        if let Some(other) = stated().find(|&value| value != chosen) {
            let message = format!("The input has data for {noun} {other}, which is written for {chosen}.");
            let mut warning = Diagnostic::warning(Code::Device, message);
            if stated().all(|value| value == other) {
                warning =
                    warning.with_remedy(&format!("Use the input's, {other}"), option.set_to(Some(other)));
            }
            self.output.say(warning);
        }
        self.described.push(format!("{noun} {chosen}"));
        chosen
    }
}

fn choose_name(job: &Job) -> Result<Vec<u8>, Diagnostic> {
    match job.options.get(&TARGET_NAME) {
        Some(name) if name.len() > LONGEST_NAME || name.contains('\0') => Err(Diagnostic::usage(format!(
            "Option target-name: A name holds at most {LONGEST_NAME} bytes, and no NUL."
        ))),
        Some(name) => Ok(name.into_bytes()),
        None => Ok(job.image.meta.usb_targets.first().map(|input| input.name.clone()).unwrap_or_default()),
    }
}

fn warn_of_other_structure(inputs: &[UsbTarget], output: &mut Output) {
    if let targets @ 2.. = inputs.iter().filter(|input| input.setting.is_some()).count() {
        let message = format!(
            "The input's {targets} targets are joined into one, with one name and one alternate setting. \
             To keep them apart, convert each part on its own."
        );
        output.say(Diagnostic::warning(Code::NotCarried, message));
    }
    if inputs.iter().any(|input| input.setting.is_none()) {
        let message = "The input is for plain DFU. Only a device with ST's extensions takes DfuSe.";
        output.say(Diagnostic::warning(Code::Device, message));
    }
}
