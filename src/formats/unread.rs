//! Files that Hexdrop knows by their signature but does not read.

use crate::codec::{Signature, Unread};

const UNPACK: &str = "Unpack it and open the file inside.";

pub const UNREAD: &[Unread] = &[
    Unread {
        name: "a ZIP archive",
        advice: UNPACK,
        signature: Signature::Bytes(&[b"PK\x03\x04", b"PK\x05\x06"]),
    },
    Unread { name: "a gzip file", advice: UNPACK, signature: Signature::Bytes(&[b"\x1F\x8B\x08"]) },
    Unread { name: "a 7-Zip archive", advice: UNPACK, signature: Signature::Bytes(&[b"7z\xBC\xAF\x27\x1C"]) },
    Unread { name: "an xz file", advice: UNPACK, signature: Signature::Bytes(&[b"\xFD7zXZ\0"]) },
];
