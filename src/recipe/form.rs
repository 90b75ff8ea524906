//! The declaration of each step's arguments, from which help and the page's forms are made.

use serde::{Deserialize, Serialize};

use crate::base::notation::{Notation, WIDEST_SET};
use crate::base::options::{Alternative, Kind, Names};
use crate::checksum::Algorithm;

/// No image is longer.
pub const LONGEST_RUN: u32 = 1 << 29;

pub const SPLIT: &str = "split";

/// How a step is written.
pub struct Form {
    pub name: &'static str,
    pub purpose: &'static str,
    pub arguments: &'static [Argument],
}

pub struct Argument {
    /// The word that stands before it in the line, if any.
    pub keyword: Option<&'static str>,
    pub label: &'static str,
    pub kind: Kind,
    pub example: &'static str,
    /// What it is taken for when it is left out. Without one it is needed.
    pub default: Option<&'static str>,
    pub initial: Initial,
}

/// What a form's field holds when its step is added. "The data" is the selection, if there is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Initial {
    Example,
    /// Nothing, since any value would be invented.
    Blank,
    /// The range of the selection, and nothing without one.
    Selection,
    /// The range of the data.
    Data,
    First,
    /// The address after the data.
    End,
    /// The distance that moves the data to address 0.
    ToZero,
    /// The odd bytes for a file whose name says so, and otherwise the example.
    Lane,
}

impl Argument {
    const fn new(label: &'static str, kind: Kind, example: &'static str, initial: Initial) -> Self {
        Self { keyword: None, label, kind, example, default: None, initial }
    }

    const fn or(self, default: &'static str) -> Self {
        Self { default: Some(default), ..self }
    }

    const fn after(self, keyword: &'static str) -> Self {
        Self { keyword: Some(keyword), ..self }
    }
}

const WORD_SIZES: Kind = Kind::Choice(&[
    Alternative::new("2", "16 bits"),
    Alternative::new("4", "32 bits"),
    Alternative::new("8", "64 bits"),
    Alternative::new("16", "128 bits"),
]);
const BYTE_ORDERS: Kind =
    Kind::Choice(&[Alternative::new("le", "Low byte first"), Alternative::new("be", "High byte first")]);
const ALGORITHMS: Kind = Kind::Name(&Names {
    list: Algorithm::names,
    check: |name| Algorithm::find(name).map(drop),
    takes_number: false,
});

const DATA_RANGE: Argument = Argument::new("Range", Kind::RANGE, "0..0x8000", Initial::Data);
const BYTE: Argument = Argument::new("Byte", Kind::BYTE, "0xFF", Initial::Example);
const ROM: &[Argument] = &[
    Argument::new("Which bytes", Kind::Written(Notation::Lane), "0/2", Initial::Lane),
    Argument::new("ROM width in bytes", Kind::count(1, WIDEST_SET as u32 - 1), "1", Initial::Example).or("1"),
];

/// Every step.
pub static FORMS: [Form; 12] = [
    Form {
        name: "offset",
        purpose: "Move the data",
        arguments: &[Argument::new("By", Kind::Written(Notation::Distance), "-0x8000000", Initial::ToZero)],
    },
    Form { name: "crop", purpose: "Keep only a range", arguments: &[DATA_RANGE] },
    Form {
        name: "cut",
        purpose: "Remove a range",
        arguments: &[Argument::new("Range", Kind::RANGE, "0x100+16", Initial::Selection)],
    },
    Form { name: "fill", purpose: "Fill the gaps in a range", arguments: &[DATA_RANGE, BYTE.or("0xFF")] },
    Form {
        name: "unfill",
        purpose: "Turn a byte value into gaps",
        arguments: &[
            BYTE,
            Argument::new("Shortest run", Kind::count(1, LONGEST_RUN), "1", Initial::Example).or("1"),
        ],
    },
    Form {
        name: "swap",
        purpose: "Reverse the bytes of each word",
        arguments: &[Argument::new("Word width", WORD_SIZES, "2", Initial::Example)],
    },
    Form { name: SPLIT, purpose: "Split: keep one ROM of a set", arguments: ROM },
    Form { name: "spread", purpose: "Join: put one ROM back in its set", arguments: ROM },
    Form {
        name: "patch",
        purpose: "Write bytes",
        arguments: &[
            Argument::new("Address", Kind::ADDRESS, "0x40", Initial::First),
            Argument::new("Bytes", Kind::Written(Notation::Bytes), "DEADBEEF", Initial::Blank),
        ],
    },
    Form {
        name: "start",
        purpose: "Set the start address",
        arguments: &[Argument::new(
            "Address",
            Kind::Written(Notation::AddressOrNone),
            "0x131",
            Initial::Blank,
        )],
    },
    Form {
        name: "header",
        purpose: "Set the header",
        arguments: &[
            Argument::new("Text", Kind::Written(Notation::Header), "\"v1.2\"", Initial::Blank).or("\"\"")
        ],
    },
    Form {
        name: "checksum",
        purpose: "Stamp a checksum",
        arguments: &[
            Argument::new("Algorithm", ALGORITHMS, "crc32", Initial::Example),
            Argument::new("Range", Kind::RANGE, "0..0x7FFC", Initial::Data),
            Argument::new("Stored at", Kind::ADDRESS, "0x7FFC", Initial::End).after("at"),
            Argument::new("Byte order", BYTE_ORDERS, "le", Initial::Example).or("be"),
        ],
    },
];

impl Form {
    pub fn find(name: &str) -> Option<&'static Self> {
        FORMS.iter().find(|form| form.name == name)
    }

    pub fn example(&self) -> String {
        let arguments = self.arguments.iter();
        let words = arguments.flat_map(|argument| argument.keyword.into_iter().chain([argument.example]));
        words.fold(self.name.to_owned(), |line, word| line + " " + word)
    }
}

/// Splits the first word off a line.
pub fn first_word(line: &str) -> (&str, &str) {
    let line = line.trim_ascii();
    let (word, rest) =
        line.split_at(line.bytes().position(|c| c.is_ascii_whitespace()).unwrap_or(line.len()));
    (word, rest.trim_ascii())
}

/// Sentences about what in a step's line is probably not what was meant.
pub fn doubts(line: &str) -> Vec<String> {
    let mut words = line.split_ascii_whitespace();
    let Some(form) = words.next().and_then(Form::find) else { return Vec::new() };
    let mut doubts = Vec::new();
    for argument in form.arguments {
        if argument.keyword.is_some() {
            words.next();
        }
        doubts.extend(argument.kind.doubts(words.next().unwrap_or_default()));
    }
    doubts
}
