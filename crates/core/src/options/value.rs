//! The types that an option's value can have.

use super::spec::ValueKind;
use crate::address::{Address, AddressRange, parse_address, parse_range, range_text};
use crate::number::parse_number;

/// A type that an option's value can have. Its values convert to and from text.
pub trait OptionValue: Sized {
    const KIND: ValueKind;

    /// Parses a value. Must succeed for every text that [`Self::KIND`] accepts.
    fn parse(text: &str) -> Option<Self>;

    fn text(&self) -> String;
}

/// Declares an enum that is chosen from a menu: `Variant = "value" as "Label"`.
#[macro_export]
macro_rules! choices {
    ($(#[$doc:meta])* $visibility:vis enum $name:ident { $($variant:ident = $value:literal as $label:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $visibility enum $name { $($variant,)* }

        impl $name {
            /// Returns the text of this value in options and steps.
            pub const fn word(self) -> &'static str {
                match self { $(Self::$variant => $value,)* }
            }
        }

        impl $crate::options::OptionValue for $name {
            const KIND: $crate::options::ValueKind = $crate::options::ValueKind::Choice(&[
                $($crate::options::ChoiceItem::new($value, $label),)*
            ]);

            fn parse(text: &str) -> Option<Self> {
                [$(Self::$variant,)*].into_iter().find(|choice| choice.word() == text)
            }

            fn text(&self) -> String {
                self.word().to_owned()
            }
        }
    };
}
pub use choices;

impl OptionValue for bool {
    const KIND: ValueKind = ValueKind::Switch;

    fn parse(text: &str) -> Option<Self> {
        Some(text == "yes")
    }

    fn text(&self) -> String {
        if *self { "yes" } else { "no" }.to_owned()
    }
}

impl OptionValue for u8 {
    const KIND: ValueKind = ValueKind::BYTE;

    fn parse(text: &str) -> Option<Self> {
        parse_number(text).ok()?.try_into().ok()
    }

    fn text(&self) -> String {
        format!("0x{self:02X}")
    }
}

impl OptionValue for u32 {
    const KIND: ValueKind = ValueKind::count(0, Self::MAX);

    fn parse(text: &str) -> Option<Self> {
        parse_number(text).ok()?.try_into().ok()
    }

    fn text(&self) -> String {
        self.to_string()
    }
}

impl OptionValue for Address {
    const KIND: ValueKind = ValueKind::ADDRESS;

    fn parse(text: &str) -> Option<Self> {
        parse_address(text).ok()
    }

    fn text(&self) -> String {
        self.to_string()
    }
}

impl OptionValue for AddressRange {
    const KIND: ValueKind = ValueKind::RANGE;

    fn parse(text: &str) -> Option<Self> {
        parse_range(text).ok()
    }

    fn text(&self) -> String {
        range_text(self)
    }
}

impl OptionValue for String {
    const KIND: ValueKind = ValueKind::TEXT;

    fn parse(text: &str) -> Option<Self> {
        Some(text.to_owned())
    }

    fn text(&self) -> String {
        self.clone()
    }
}

/// An option that may be left unset.
impl<T: OptionValue> OptionValue for Option<T> {
    const KIND: ValueKind = T::KIND;

    fn parse(text: &str) -> Option<Self> {
        if text.is_empty() { Some(None) } else { T::parse(text).map(Some) }
    }

    fn text(&self) -> String {
        self.as_ref().map(T::text).unwrap_or_default()
    }
}
