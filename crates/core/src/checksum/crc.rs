//! CRCs, from the catalogue or from their parameters.

use std::cell::RefCell;

use crc::{Algorithm, Digest, NoTable, Table};

use super::accumulator::{Accumulator, AccumulatorCallback};
use super::catalogue::{self, ALGORITHMS};
use crate::number::{parse_between, parse_number};

/// The keywords of the syntax `crc(width=16,poly=0x1021,…)`.
pub mod parameter {
    pub const PREFIX: &str = "crc(";
    pub const WIDTH: &str = "width";
    pub const POLY: &str = "poly";
    pub const INIT: &str = "init";
    pub const REFIN: &str = "refin";
    pub const REFOUT: &str = "refout";
    pub const XOROUT: &str = "xorout";
    pub const ALL: [&str; 6] = [WIDTH, POLY, INIT, REFIN, REFOUT, XOROUT];
}

/// The slice-by-16 implementation, which processes 16 bytes at a time.
type SliceBy16 = Table<16>;

/// A CRC algorithm, from the catalogue or with custom parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Crc {
    /// A CRC from the catalogue, identified by its index.
    Named(usize),
    Custom(&'static Algorithm<u64>),
}

impl Crc {
    pub fn named(name: &str) -> Option<Self> {
        catalogue::position(name).map(Self::Named)
    }

    /// Parses the text that follows [`parameter::PREFIX`].
    pub fn custom(text: &str) -> Result<Self, String> {
        let given = Parameters::parse(text.strip_suffix(')').ok_or("A “)” is missing.")?)?;
        let required = |name: &str| given.get(name).ok_or_else(|| format!("The CRC's {name} is missing."));
        let width = parse_between(required(parameter::WIDTH)?, 1, 64)? as u8;
        // Polynomials are always written in hex, so `1021` without `0x` is almost certainly a mistake.
        if let poly @ [_, _, ..] = required(parameter::POLY)?.as_bytes()
            && poly.iter().all(u8::is_ascii_digit)
        {
            return Err("Write the CRC's poly in hex, like 0x1021.".to_owned());
        }
        let refin = given.boolean(parameter::REFIN)?.unwrap_or(false);
        Ok(Self::Custom(intern(Algorithm {
            width,
            poly: given.bits(parameter::POLY, width)?,
            init: given.bits(parameter::INIT, width)?,
            refin,
            refout: given.boolean(parameter::REFOUT)?.unwrap_or(refin),
            xorout: given.bits(parameter::XOROUT, width)?,
            check: 0,
            residue: 0,
        })))
    }

    /// Returns `None` for CRC-82, which does not fit in a `u64`.
    fn algorithm(self) -> Option<&'static Algorithm<u64>> {
        match self {
            Self::Named(index) => ALGORITHMS.get(index),
            Self::Custom(algorithm) => Some(algorithm),
        }
    }

    pub fn width(self) -> u32 {
        self.algorithm().map_or(crc::CRC_82_DARC.width, |algorithm| algorithm.width).into()
    }

    /// Returns the display name. CRC-32/ISO-HDLC is called just "CRC-32", which is its usual name.
    pub fn label(self) -> String {
        match self {
            _ if Self::named("crc32") == Some(self) => "CRC-32".to_owned(),
            Self::Named(index) => catalogue::names().nth(index).unwrap_or_default().to_ascii_uppercase(),
            Self::Custom(_) => format!("{}-bit CRC", self.width()),
        }
    }

    pub fn with_accumulator(self, callback: AccumulatorCallback) {
        match self.algorithm() {
            // CRC-32 uses the `crc32fast` crate, which uses the processor's carry-less multiplication.
            Some(algorithm) if is_crc_32(algorithm) => callback(&mut crc32fast::Hasher::new()),
            Some(algorithm) => {
                let crc = crc::Crc::<u64, SliceBy16>::new(algorithm);
                callback(&mut CrcAccumulator {
                    digest: crc.digest(),
                    size: algorithm.width.div_ceil(8).into(),
                });
            }
            None => callback(&mut crc::Crc::<u128, NoTable>::new(&crc::CRC_82_DARC).digest()),
        }
    }
}

struct Parameters<'a>(Vec<(&'a str, &'a str)>);

impl<'a> Parameters<'a> {
    fn parse(text: &'a str) -> Result<Self, String> {
        let mut given = Self(Vec::new());
        for setting in text.split(',') {
            let (name, value) = setting.split_once('=').unwrap_or((setting, ""));
            let name = name.trim();
            if !parameter::ALL.contains(&name) {
                return Err(format!("“{name}” is not a CRC parameter. Use {}.", parameter::ALL.join(", ")));
            }
            if given.get(name).is_some() {
                return Err(format!("The CRC's {name} is given twice."));
            }
            given.0.push((name, value.trim()));
        }
        Ok(given)
    }

    fn get(&self, name: &str) -> Option<&'a str> {
        self.0.iter().find(|(known, _)| *known == name).map(|&(_, value)| value)
    }

    fn bits(&self, name: &str, width: u8) -> Result<u64, String> {
        let text = self.get(name).unwrap_or("0");
        let advice = if name == parameter::POLY { " Leave out its highest bit." } else { "" };
        match parse_number(text)? {
            value if u128::from(value) >> width == 0 => Ok(value),
            _ => Err(format!("The CRC's {name}, {text}, has more than {width} bits.{advice}")),
        }
    }

    /// Parses a boolean parameter. Also accepts `true` and `false`, because CRC catalogues use those words.
    fn boolean(&self, name: &str) -> Result<Option<bool>, String> {
        match self.get(name) {
            None => Ok(None),
            Some("yes" | "true") => Ok(Some(true)),
            Some("no" | "false") => Ok(Some(false)),
            Some(_) => Err(format!("The CRC's {name} must be yes or no.")),
        }
    }
}

/// Returns a `'static` reference to the parameters, as the `crc` crate requires. Leaks each distinct set only once.
fn intern(algorithm: Algorithm<u64>) -> &'static Algorithm<u64> {
    thread_local! {
        static INTERNED: RefCell<Vec<&'static Algorithm<u64>>> = const { RefCell::new(Vec::new()) };
    }
    INTERNED.with_borrow_mut(|interned| {
        interned.iter().copied().find(|known| **known == algorithm).unwrap_or_else(|| {
            let new = &*Box::leak(Box::new(algorithm));
            interned.push(new);
            new
        })
    })
}

struct CrcAccumulator<'a> {
    digest: Digest<'a, u64, SliceBy16>,
    size: usize,
}

impl Accumulator for CrcAccumulator<'_> {
    fn update(&mut self, bytes: &[u8]) {
        self.digest.update(bytes);
    }

    fn value(&self) -> Vec<u8> {
        self.digest.clone().finalize().to_be_bytes()[8 - self.size..].to_vec()
    }
}

impl Accumulator for Digest<'_, u128, NoTable> {
    fn update(&mut self, bytes: &[u8]) {
        Self::update(self, bytes);
    }

    fn value(&self) -> Vec<u8> {
        self.clone().finalize().to_be_bytes()[16 - usize::from(crc::CRC_82_DARC.width.div_ceil(8))..].to_vec()
    }
}

impl Accumulator for crc32fast::Hasher {
    fn update(&mut self, bytes: &[u8]) {
        Self::update(self, bytes);
    }

    fn value(&self) -> Vec<u8> {
        self.clone().finalize().to_be_bytes().to_vec()
    }
}

/// Returns whether `algorithm` has the parameters of the CRC-32 that ZIP uses.
fn is_crc_32(algorithm: &Algorithm<u64>) -> bool {
    let (&Algorithm { width, poly, init, refin, refout, xorout, .. }, zip) =
        (algorithm, crc::CRC_32_ISO_HDLC);
    (width, refin, refout) == (zip.width, zip.refin, zip.refout)
        && [poly, init, xorout] == [zip.poly, zip.init, zip.xorout].map(u64::from)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check_value(crc: Crc) -> u128 {
        let mut value = Vec::new();
        crc.with_accumulator(&mut |accumulator| {
            accumulator.update(b"123456789");
            value = accumulator.value();
        });
        value.iter().fold(0, |all, &byte| all << 8 | u128::from(byte))
    }

    #[test]
    fn every_name_produces_its_published_check_value() {
        let checks = ALGORITHMS.iter().map(|a| u128::from(a.check)).chain([0x0_9EA8_3F62_5023_801F_D612]);
        for (name, check) in catalogue::names().zip(checks) {
            assert_eq!(check_value(Crc::named(&name).unwrap()), check, "{name}");
        }
        assert_eq!(catalogue::names().count(), 113);
    }

    #[test]
    fn custom_parameters_produce_the_published_check_value() {
        for Algorithm { width, poly, init, refin, refout, xorout, check, .. } in ALGORITHMS {
            let text = format!(
                "width={width}, poly={poly:#x},init={init},refin={refin},refout={refout},xorout={xorout})"
            );
            assert_eq!(check_value(Crc::custom(&text).unwrap()), u128::from(*check), "{text}");
        }
    }

    #[test]
    fn invalid_parameters_are_rejected() {
        let wrong = ["width=16)", "poly=7)", "width=65,poly=7)", "width=16,poly=0x11021)", "width=8,poly=7"];
        let more = [
            "width=8,poly=7,poly=7)",
            "width=8,poly=7,seed=1)",
            "width=8,poly=7,refin=1)",
            "width=16,poly=1021)",
        ];
        for text in wrong.into_iter().chain(more) {
            assert!(Crc::custom(text).is_err(), "{text}");
        }
    }
}
