//! The tasks on the start page. Each opens sample files with the task set up.

use hexdrop_core::byte_order::ByteOrder;

use super::tab::View;

/// A sample file that is compiled into the interface.
#[derive(Debug)]
pub struct SampleFile {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! sample_file {
    ($name:literal) => {
        &SampleFile { name: $name, text: include_str!(concat!("../../../static/samples/", $name)) }
    };
}

static DAMAGED: &SampleFile = sample_file!("damaged.hex");
static BOOTLOADER: &SampleFile = sample_file!("boot.hex");
static OLD_BUILD: &SampleFile = sample_file!("pump-1.0.hex");
static NEW_BUILD: &SampleFile = sample_file!("pump-1.1.hex");
static MONITOR: &SampleFile = sample_file!("monitor.s19");

/// A task, and how its tab is set up.
#[derive(Debug)]
pub struct SampleTask {
    pub title: &'static str,
    pub description: &'static str,
    /// What to try next, which is shown once the files are open.
    pub hint: &'static str,
    pub files: &'static [&'static SampleFile],
    pub is_merge: bool,
    pub steps: &'static [&'static str],
    pub variables: &'static [(&'static str, &'static str)],
    /// The extension that selects the output format.
    pub output_extension: Option<&'static str>,
    pub view: Option<View>,
    /// The byte order of the words and numbers in the memory view.
    pub order: ByteOrder,
}

const NO_SETUP: SampleTask = SampleTask {
    title: "",
    description: "",
    hint: "",
    files: &[],
    is_merge: false,
    steps: &[],
    variables: &[],
    output_extension: None,
    view: None,
    order: ByteOrder::Little,
};

pub static SAMPLE_TASKS: [SampleTask; 6] = [
    SampleTask {
        title: "Repair a damaged file",
        description: "See each bad record on its line, and fix it.",
        hint: "Errors are marked on their lines, with suggested fixes. A file without errors can be downloaded.",
        files: &[DAMAGED],
        ..NO_SETUP
    },
    SampleTask {
        title: "Build a release image",
        description: "Merge a bootloader and an application, and add a CRC.",
        hint: "Two files are merged, and two steps fill the gaps and add a CRC. Click a step to change it.",
        files: &[BOOTLOADER, NEW_BUILD],
        is_merge: true,
        steps: &[
            "fill 0x08000000..0x080003FC 0xFF",
            "checksum crc32 0x08000000..0x080003FC at 0x080003FC le",
        ],
        output_extension: Some("hex"),
        ..NO_SETUP
    },
    SampleTask {
        title: "Compare two builds",
        description: "Find the bytes that changed.",
        hint: "Press “Next difference” to go through the bytes that differ.",
        files: &[OLD_BUILD, NEW_BUILD],
        view: Some(View::Compare),
        ..NO_SETUP
    },
    SampleTask {
        title: "Patch a ROM",
        description: "Edit bytes and text, and keep the checksum valid.",
        hint: "Click SAMPLE MONITOR in the text column, and type over it. The checksum step follows your changes.",
        files: &[MONITOR],
        steps: &["checksum sum16 0x0000..0x00BE at 0x00BE be"],
        view: Some(View::Memory),
        order: ByteOrder::Big,
        ..NO_SETUP
    },
    SampleTask {
        title: "Add serial numbers",
        description: "Make one file for each unit, from a counter or a spreadsheet.",
        hint: "A step stores the variable “serial”. Press “A file for each unit” to make a batch.",
        files: &[NEW_BUILD],
        steps: &["store {serial} at 0x08000240 4 le"],
        variables: &[("serial", "1001")],
        ..NO_SETUP
    },
    SampleTask {
        title: "Split for two EPROMs",
        description: "Make the even and the odd ROM, and keep the steps as a recipe.",
        hint: "“Download both” saves the even and the odd ROM. “Recipe” saves the steps for the next file.",
        files: &[MONITOR],
        steps: &["split 0/2 1"],
        output_extension: Some("bin"),
        ..NO_SETUP
    },
];
