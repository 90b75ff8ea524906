//! The names of Rust and C++ symbols as their source has them.

use std::fmt::{self, Write};

use hexdrop_core::printable::printable;

/// A short mangled name can stand for an enormous one.
const LONGEST: usize = 1000;

#[derive(Default)]
struct Bounded(String);

impl Write for Bounded {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if self.0.len() + text.len() > LONGEST {
            return Err(fmt::Error);
        }
        self.0.write_str(text)
    }
}

/// The name itself if it is not mangled, or cannot be read.
pub fn demangled(name: &str) -> String {
    let mut text = Bounded::default();
    // Both crates would also take names without the underscore, as some linkers write them, and a C name may look so.
    let outcome = match rustc_demangle::try_demangle(name) {
        _ if !name.starts_with("_Z") && !name.starts_with("_R") => Err(fmt::Error),
        Ok(rust) => write!(text, "{rust:#}"),
        Err(_) => cpp_demangle::Symbol::new(name)
            .or(Err(fmt::Error))
            .and_then(|symbol| symbol.structured_demangle(&mut text, &Default::default())),
    };
    outcome.map_or_else(|_| name.to_owned(), |()| printable(text.0.as_bytes()))
}
