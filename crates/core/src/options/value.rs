//! The types that an option's value can have.

use super::spec::Kind;
use crate::address::{Address, Addresses, parse_address, parse_range, range_text};
use crate::number::parse_number;

/// A type whose values are written as text.
pub trait Value: Sized {
    const KIND: Kind;

    /// Takes every text that [`Self::KIND`] allows.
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
            /// How it is written.
            pub const fn word(self) -> &'static str {
                match self { $(Self::$variant => $value,)* }
            }
        }

        impl $crate::options::Value for $name {
            const KIND: $crate::options::Kind = $crate::options::Kind::Choice(&[
                $($crate::options::Alternative::new($value, $label),)*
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

impl Value for bool {
    const KIND: Kind = Kind::Switch;

    fn parse(text: &str) -> Option<Self> {
        Some(text == "yes")
    }

    fn text(&self) -> String {
        if *self { "yes" } else { "no" }.to_owned()
    }
}

impl Value for u8 {
    const KIND: Kind = Kind::BYTE;

    fn parse(text: &str) -> Option<Self> {
        parse_number(text).ok()?.try_into().ok()
    }

    fn text(&self) -> String {
        format!("0x{self:02X}")
    }
}

impl Value for u32 {
    const KIND: Kind = Kind::count(0, Self::MAX);

    fn parse(text: &str) -> Option<Self> {
        parse_number(text).ok()?.try_into().ok()
    }

    fn text(&self) -> String {
        self.to_string()
    }
}

impl Value for Address {
    const KIND: Kind = Kind::ADDRESS;

    fn parse(text: &str) -> Option<Self> {
        parse_address(text).ok()
    }

    fn text(&self) -> String {
        self.to_string()
    }
}

impl Value for Addresses {
    const KIND: Kind = Kind::RANGE;

    fn parse(text: &str) -> Option<Self> {
        parse_range(text).ok()
    }

    fn text(&self) -> String {
        range_text(self)
    }
}

impl Value for String {
    const KIND: Kind = Kind::TEXT;

    fn parse(text: &str) -> Option<Self> {
        Some(text.to_owned())
    }

    fn text(&self) -> String {
        self.clone()
    }
}

/// An option that may be left unset.
impl<T: Value> Value for Option<T> {
    const KIND: Kind = T::KIND;

    fn parse(text: &str) -> Option<Self> {
        if text.is_empty() { Some(None) } else { T::parse(text).map(Some) }
    }

    fn text(&self) -> String {
        self.as_ref().map(T::text).unwrap_or_default()
    }
}
