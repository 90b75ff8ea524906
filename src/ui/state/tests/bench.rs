//! A test bench that connects the reducer to an engine, for tests that check the downloaded bytes.

use super::*;
use crate::worker::protocol::{PlanExport, Request};

/// Each range's address and bytes.
pub type Memory = Vec<(u64, Vec<u8>)>;

pub struct Bench {
    pub page: Page,
    engine: Engine,
}

impl Bench {
    pub fn new() -> Self {
        Self::with_page(Page::new())
    }

    pub fn with_page(page: Page) -> Self {
        Self { page, engine: Engine::new(&hexdrop_formats::REGISTRY) }
    }

    /// Gives a file to the engine, without opening a tab for it.
    pub fn load(&mut self, name: &str, bytes: &[u8]) -> OpenedFile {
        self.page.last_file += 1;
        let id = FileId(self.page.last_file);
        self.engine.open::<()>(id, bytes.len() as u64, || Ok(bytes.to_vec())).unwrap();
        OpenedFile { id, name: name.to_owned(), is_only_copy: false }
    }

    pub fn open(&mut self, name: &str, bytes: &[u8]) {
        let files = vec![self.load(name, bytes)];
        self.page.act(Action::Open { files, recipe: None });
    }

    pub fn add_step(&mut self, line: &str) {
        self.page.edit(Edit::InsertSteps { lines: vec![line.to_owned()], before: None });
    }

    pub fn send<Q: Request>(&mut self, request: &Q) -> Q::Response
    where
        Engine: RequestHandler<Q>,
    {
        self.engine.handle(request, &mut |_| true).unwrap()
    }

    /// Returns the file that a request produces, or the error as text.
    pub fn send_for_file<Q: Request>(&mut self, request: &Q) -> Result<Vec<u8>, String>
    where
        Engine: RequestHandler<Q>,
    {
        let mut file = Vec::new();
        let response = self.engine.handle(request, &mut |chunk| {
            file.extend_from_slice(chunk);
            true
        });
        response.map(|_| file).map_err(|error| format!("{error:?}"))
    }

    /// Returns the file that the Download button produces in the active tab.
    pub fn download(&mut self) -> Result<Vec<u8>, String> {
        let export = self.page.output().export().map_err(|problems| problems.join(" "))?;
        self.send_for_file(&export)
    }

    /// Returns the memory contents of the download, which must be Intel HEX.
    pub fn downloaded_memory(&mut self) -> Memory {
        read_memory(&self.download().unwrap(), "intel", &[])
    }

    /// Returns all messages that are shown beside the Download button.
    pub fn messages(&mut self) -> String {
        let plan = self.send(&PlanExport(self.page.output().export().unwrap()));
        let diagnostics = plan.diagnostics.iter().map(ToString::to_string);
        plan.warnings.into_iter().chain(diagnostics).collect::<Vec<_>>().join("\n")
    }
}

/// Parses `100: ABCD FF*3; 200: 01`. Addresses and bytes are hex, and a repeat count is decimal.
pub fn memory(text: &str) -> Memory {
    let bytes = |word: &str| {
        let (digits, count) = word.split_once('*').unwrap_or((word, "1"));
        let byte = |at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
        (0..digits.len()).step_by(2).map(byte).collect::<Vec<_>>().repeat(count.parse().unwrap())
    };
    let range = |text: &str| {
        let (address, words) = text.split_once(':').unwrap();
        (u64::from_str_radix(address.trim(), 16).unwrap(), words.split_whitespace().flat_map(bytes).collect())
    };
    text.split(';').map(range).collect()
}

/// Builds an Intel HEX file from text in the notation of [`memory`].
pub fn intel(text: &str) -> Vec<u8> {
    intel_of(&memory(text))
}

pub fn intel_of(memory: &Memory) -> Vec<u8> {
    let mut text = String::new();
    for (start, bytes) in memory {
        for (address, data) in (*start..).step_by(16).zip(bytes.chunks(16)) {
            text += &intel_record(0, 4, &((address >> 16) as u16).to_be_bytes());
            text += &intel_record(address as u16, 0, data);
        }
    }
    (text + &intel_record(0, 1, &[])).into_bytes()
}

pub fn intel_record(address: u16, kind: u8, data: &[u8]) -> String {
    let mut bytes = [&[data.len() as u8][..], &address.to_be_bytes(), &[kind], data].concat();
    bytes.push(bytes.iter().fold(0u8, |sum, byte| sum.wrapping_sub(*byte)));
    format!(":{}\n", bytes.iter().map(|byte| format!("{byte:02X}")).collect::<String>())
}

pub fn read_memory(file: &[u8], format: &str, options: &[(&str, &str)]) -> Memory {
    let mut values = hexdrop_core::options::OptionValues::default();
    for (name, value) in [("from", format)].iter().chain(options) {
        values.set(name, value);
    }
    let reading =
        hexdrop_jobs::pipeline::read(&hexdrop_formats::REGISTRY, file, &values, Default::default()).unwrap();
    reading.image.segments().map(|segment| (segment.address.get(), segment.bytes.to_vec())).collect()
}
