//! Distinguishes a Python program from a list of numbers, which it can resemble.

use hexdrop_core::text::is_line_end;

/// Whether any line is a Python statement or a dictionary entry. A script that only assigns a list has neither.
pub fn is_python(text: &[u8]) -> bool {
    text.split(|&c| is_line_end(c)).map(<[u8]>::trim_ascii).any(|line| {
        let has = |part: &[u8]| memchr::memmem::find(line, part).is_some();
        let starts = |keywords: &[&str]| keywords.iter().any(|keyword| line.starts_with(keyword.as_bytes()));
        starts(&["import ", "print(", "print '", "print \""])
            || (starts(&["from "]) && has(b" import "))
            || (starts(&["def ", "class "]) && line.ends_with(b":"))
            || (starts(&["'", "\""]) && (has(b"': ") || has(b"\": ")) && !has(b"\\x"))
    })
}
