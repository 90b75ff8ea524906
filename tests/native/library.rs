//! Shorthands for calling the library and reading its reports, and test inputs. `tests/judged` uses them too.

use std::collections::BTreeMap;

use hexdrop::{Report, Settings, Severity};

pub type Memory = BTreeMap<u32, u8>;

pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: u32) -> u32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (((self.0 ^ self.0 >> 29) >> 16) % u64::from(bound)) as u32
    }

    pub fn bytes(&mut self, length: usize) -> Vec<u8> {
        (0..length).map(|_| self.below(256) as u8).collect()
    }

    /// A few runs that do not overlap, from `start` on, within 12 KiB. Addresses and lengths are multiples of `unit`.
    pub fn runs(&mut self, mut start: u32, unit: u32) -> Vec<(u32, usize)> {
        let run = |_| {
            let (address, length) =
                (start + self.below(1024 / unit) * unit, (1 + self.below(2048 / unit)) * unit);
            start = address + length;
            (address, length as usize)
        };
        (0..4).map(run).collect()
    }
}

pub fn inspect(bytes: impl AsRef<[u8]>) -> Report {
    hexdrop::inspect(bytes.as_ref(), &Settings::new()).unwrap()
}

pub fn inspect_with(bytes: impl AsRef<[u8]>, option: &str, value: &str) -> Report {
    hexdrop::inspect(bytes.as_ref(), &Settings::new().option(option, value)).unwrap()
}

pub fn convert(bytes: impl AsRef<[u8]>, settings: Settings) -> String {
    String::from_utf8(hexdrop::convert(bytes.as_ref(), &settings).unwrap().bytes).unwrap()
}

pub fn memory(report: &Report) -> Memory {
    report.segments().flat_map(|(address, bytes)| (address..=u32::MAX).zip(bytes.iter().copied())).collect()
}

pub fn segments(report: &Report) -> Vec<(u32, Vec<u8>)> {
    report.segments().map(|(address, bytes)| (address, bytes.to_vec())).collect()
}

/// The code and line of each diagnostic of one severity. Line zero stands for the whole file.
pub fn codes_and_lines(report: &Report, severity: Severity) -> Vec<(&str, u32)> {
    let chosen = report.diagnostics().iter().filter(|diagnostic| diagnostic.severity() == severity);
    chosen.map(|diagnostic| (diagnostic.code(), diagnostic.line().unwrap_or(0))).collect()
}

pub fn errors(report: &Report) -> Vec<(&str, u32)> {
    codes_and_lines(report, Severity::Error)
}

pub fn warnings(report: &Report) -> Vec<(&str, u32)> {
    codes_and_lines(report, Severity::Warning)
}

pub fn json(report: &Report) -> serde_json::Value {
    serde_json::from_str(&report.to_json()).unwrap()
}

pub fn case(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/cases/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The clean case of each of the five record formats, by the format's id.
pub fn clean_cases() -> [(&'static str, String); 5] {
    let names =
        [("intel", "hex"), ("srec", "s19"), ("signetics", "sig"), ("mos", "mos"), ("tektronix", "tek")];
    names.map(|(id, extension)| (id, String::from_utf8(case(&format!("{id}-clean.{extension}"))).unwrap()))
}

/// `text` with line number `line` changed.
pub fn with_line(text: &str, line: usize, change: impl Fn(&str) -> String) -> String {
    text.lines()
        .zip(1..)
        .map(|(old, number)| if number == line { change(old) } else { old.to_owned() } + "\n")
        .collect()
}

pub fn utf16(text: &str, big_endian: bool) -> Vec<u8> {
    text.encode_utf16().flat_map(if big_endian { u16::to_be_bytes } else { u16::to_le_bytes }).collect()
}

/// `text` with the top bit set so that each byte has an `odd` number of ones, or an even one.
pub fn with_parity(text: &str, odd: bool) -> Vec<u8> {
    text.bytes().map(|c| c | u8::from((c.count_ones() % 2 == 1) != odd) << 7).collect()
}
