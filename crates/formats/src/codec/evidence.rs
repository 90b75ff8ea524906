//! What speaks for a file's being in a format.

/// From the weakest to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// It only looks like the format, and is not read as that unless the user says so.
    Likeness,
    /// The format's layout accounts for the file.
    Layout,
    /// Checksums hold, or whatever else the file says twice agrees.
    Checksums,
    /// A signature or a header names the format.
    Signature,
}

/// What a layout has besides numbers, from the least telling to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Marks {
    None,
    /// Such as other formats have too, like `@` before an address.
    Shared,
    /// Such as no other format has.
    Own,
}

/// The stronger of two is the greater: each field counts only where those before it are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Strength {
    pub level: Level,
    pub marks: Marks,
    /// How many characters, or bytes of a binary, pass a check.
    pub checked: usize,
    /// How many the format accounts for, checked or not.
    pub fitting: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Evidence {
    pub strength: Strength,
    /// Why it is only a likeness, or what it leaves open, in a sentence.
    pub doubt: &'static str,
    /// Whether it is a list with addresses, which no format with a header has for its body.
    pub has_addresses: bool,
}

impl Evidence {
    pub const SIGNATURE: Self = Self::new(Level::Signature, Marks::None, 0, 0);

    const fn new(level: Level, marks: Marks, checked: usize, fitting: usize) -> Self {
        Self { strength: Strength { level, marks, checked, fitting }, doubt: "", has_addresses: false }
    }

    pub fn checksums(checked: usize, fitting: usize) -> Self {
        Self::new(Level::Checksums, Marks::None, checked, fitting)
    }

    pub fn layout(marks: Marks, fitting: usize) -> Self {
        Self::new(Level::Layout, marks, 0, fitting)
    }

    /// The same, where this many characters pass a check that is too weak for a higher level.
    pub fn checking(mut self, checked: usize) -> Self {
        self.strength.checked = checked;
        self
    }

    /// What a single record or row amid other text is worth, or those in comments, which may be quoted:
    /// any layout with marks of its own is stronger.
    pub fn lone(fitting: usize) -> Self {
        Self::layout(Marks::None, fitting)
    }

    /// The format would read the file, but nothing says that the result would be right.
    pub fn likeness(doubt: &'static str) -> Self {
        Self { doubt, ..Self::new(Level::Likeness, Marks::None, 0, 0) }
    }
}

/// How much of a sample something makes up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Share {
    Little,
    /// A quarter or more: too much for strings in firmware, or a quotation in a title.
    Much,
    /// More than half.
    Most,
    /// Three quarters or more.
    NearlyAll,
}

impl Share {
    pub fn of(part: usize, whole: usize) -> Self {
        match part {
            0 => Self::Little,
            _ if part * 4 >= whole * 3 => Self::NearlyAll,
            _ if part * 2 > whole => Self::Most,
            _ if part * 4 >= whole => Self::Much,
            _ => Self::Little,
        }
    }
}
