//! Chooses the USB device and the alternate setting for a DfuSe output, and reports the choice.

use std::fmt::Display;

use hexdrop_core::code::Code;
use hexdrop_core::diagnostic::Diagnostic;
use hexdrop_core::image::{UsbDevice, UsbTarget};
use hexdrop_core::options::{Opt, OptionValue, ValueKind};

use super::id::UsbId;
use super::target::NAME_LENGTH;
use crate::codec::{Output, WriteContext};

pub const VENDOR: Opt<Option<UsbId>> =
    Opt::optional("vendor", "USB vendor id", "The input's, or 0x0483").per_file().prominent();
pub const PRODUCT: Opt<Option<UsbId>> =
    Opt::optional("product", "USB product id", "The input's, or 0xDF11").per_file().prominent();
pub const DEVICE_VERSION: Opt<Option<UsbId>> =
    Opt::optional("device-version", "Device version", "The input's, or 0xFFFF").per_file();
pub const TARGET: Opt<Option<u8>> = Opt::optional("target", "Alternate setting", "The input's, or 0")
    .restricted_to(ValueKind::count(0, u8::MAX as u32))
    .per_file();
pub const TARGET_NAME: Opt<Option<String>> =
    Opt::optional("target-name", "Target name", "The input's, or none").per_file();

// The defaults suit the bootloader in an STM32's ROM.
const ST_VENDOR_ID: UsbId = UsbId(0x0483);
const BOOTLOADER_PRODUCT_ID: UsbId = UsbId(0xDF11);
const INTERNAL_FLASH: u8 = 0;

/// Tools print the name up to a NUL, so leave room for the NUL.
const MAX_NAME_LENGTH: usize = NAME_LENGTH - 1;

/// The USB device, alternate setting and target name to write into the file.
pub struct Destination {
    pub device: UsbDevice,
    pub setting: u8,
    pub name: Vec<u8>,
}

impl Destination {
    pub fn choose(context: &WriteContext, output: &mut Output) -> Result<Self, Diagnostic> {
        let name = choose_name(context)?;
        let mut chooser = Chooser { context, output, descriptions: Vec::new() };
        let UsbId(vendor) =
            chooser.choose("vendor", &VENDOR, ST_VENDOR_ID, |input| Some(UsbId(input.device?.vendor)));
        let UsbId(product) = chooser
            .choose("product", &PRODUCT, BOOTLOADER_PRODUCT_ID, |input| Some(UsbId(input.device?.product)));
        let UsbId(version) = chooser.choose("device version", &DEVICE_VERSION, UsbId::ANY, |input| {
            Some(UsbId(input.device?.version))
        });
        let setting = chooser.choose("alternate setting", &TARGET, INTERNAL_FLASH, |input| input.setting);

        let message = format!("All the data is in one target, for {}.", chooser.descriptions.join(", "));
        output.note(Code::Device, message);
        warn_if_input_structure_differs(&context.image.meta.usb_targets, output);
        Ok(Self { device: UsbDevice { vendor, product, version }, setting, name })
    }
}

/// Chooses the values of a [`Destination`] and collects their descriptions for a note.
struct Chooser<'a, 'b> {
    context: &'a WriteContext<'a>,
    output: &'a mut Output<'b>,
    /// A description of each value chosen so far.
    descriptions: Vec<String>,
}

impl Chooser<'_, '_> {
    /// Returns the user's value, or else the input's value, or else `default`. Warns if the input has a different
    /// value.
    fn choose<T: OptionValue + Copy + PartialEq + Display>(
        &mut self,
        noun: &str,
        option: &Opt<Option<T>>,
        default: T,
        input_value: fn(&UsbTarget) -> Option<T>,
    ) -> T {
        let input_values = || self.context.image.meta.usb_targets.iter().filter_map(input_value);
        let Some(chosen) = self.context.options.get(option).or(input_values().next()) else {
            self.descriptions.push(format!("{noun} {default} by default"));
            return default;
        };
        if let Some(other) = input_values().find(|&value| value != chosen) {
            let message = format!("The input is for {noun} {other}, but the output is for {chosen}.");
            let mut warning = Diagnostic::warning(Code::Device, message);
            if input_values().all(|value| value == other) {
                warning =
                    warning.with_remedy(&format!("Use the input's, {other}"), option.set_to(Some(other)));
            }
            self.output.report(warning);
        }
        self.descriptions.push(format!("{noun} {chosen}"));
        chosen
    }
}

fn choose_name(context: &WriteContext) -> Result<Vec<u8>, Diagnostic> {
    match context.options.get(&TARGET_NAME) {
        Some(name) if name.len() > MAX_NAME_LENGTH || name.contains('\0') => Err(Diagnostic::usage(format!(
            "Option target-name: The name must have at most {MAX_NAME_LENGTH} bytes and no NUL."
        ))),
        Some(name) => Ok(name.into_bytes()),
        None => {
            Ok(context.image.meta.usb_targets.first().map(|input| input.name.clone()).unwrap_or_default())
        }
    }
}

fn warn_if_input_structure_differs(inputs: &[UsbTarget], output: &mut Output) {
    if let targets @ 2.. = inputs.iter().filter(|input| input.setting.is_some()).count() {
        let message = format!(
            "The input's {targets} targets are joined into one, with one name and one alternate setting. \
             To keep them apart, convert each part on its own."
        );
        output.report(Diagnostic::warning(Code::NotCarried, message));
    }
    if inputs.iter().any(|input| input.setting.is_none()) {
        let message = "The input is for plain DFU. Only a device with ST's extensions accepts DfuSe.";
        output.report(Diagnostic::warning(Code::Device, message));
    }
}
