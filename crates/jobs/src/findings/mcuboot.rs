//! An MCUboot image: a header, the program, and a trailer of typed entries with its hash among them.

use hexdrop_core::image::{ERASED, Image};
use sha2::{Digest, Sha256, Sha384, Sha512};

use super::content::Content;
use super::finding::{FailedCheck, Finding, Kind, Seal, verdict};
use super::places::{u16_at, u32_at};

const MAGIC: u32 = 0x96F3_B83D;
const SMALLEST_HEADER: usize = 32;
/// Either flag. The hash of such an image is that of the plain text.
const ENCRYPTED: u32 = 0x04 | 0x08;
/// What the part of the trailer that the hash covers begins with, and what the rest does.
const PROTECTED_ENTRIES: u16 = 0x6908;
const ENTRIES: u16 = 0x6907;
/// Each of those, and each entry, begins with two bytes of type and two of length.
const ENTRY_HEAD: usize = 4;
const SHA_256: u16 = 0x10;
const SHA_384: u16 = 0x11;
const SHA_512: u16 = 0x12;
/// A bound on what a header's claim can cost.
const LARGEST: u64 = 64 << 20;
const HASH: &str = "the MCUboot image's hash";
/// With fewer bytes of program than this, ciphertext cannot be told from code.
const ENTROPY_SAMPLE: u64 = 1024;

struct Header {
    /// Of the header and the program.
    size: u64,
    /// Where the program begins, counted from the header.
    program_offset: u64,
    flags: u32,
    version: String,
}

impl Header {
    fn parse(bytes: &[u8]) -> Option<Self> {
        let bytes = bytes.get(..SMALLEST_HEADER).filter(|bytes| u32_at(bytes, 0) == Some(MAGIC))?;
        let own_size = u16_at(bytes, 8).filter(|&size| usize::from(size) >= SMALLEST_HEADER)?;
        let size =
            Some(u64::from(own_size) + u64::from(u32_at(bytes, 12)?)).filter(|&size| size <= LARGEST)?;
        let version = format!("{}.{}.{}+{}", bytes[20], bytes[21], u16_at(bytes, 22)?, u32_at(bytes, 24)?);
        Some(Self { size, program_offset: own_size.into(), flags: u32_at(bytes, 16)?, version })
    }

    /// The flag alone does not tell. `imgtool --clear` sets it on plain text, and it stays set after decryption.
    fn may_be_encrypted(&self, image: &Image, address: u64) -> bool {
        let program = address + self.program_offset..address + self.size;
        let is_too_short = self.size - self.program_offset < ENTROPY_SAMPLE;
        self.flags & ENCRYPTED != 0
            && (is_too_short || Content::of(image, &program) == Some(Content::HighEntropy))
    }
}

struct Trailer<'a> {
    /// The size of its protected part.
    protected: u64,
    entries: &'a [u8],
}

impl<'a> Trailer<'a> {
    fn parse(bytes: &'a [u8]) -> Option<Self> {
        let protected = if u16_at(bytes, 0)? == PROTECTED_ENTRIES { u16_at(bytes, 2)? } else { 0 };
        let rest = bytes.get(protected.into()..).filter(|rest| u16_at(rest, 0) == Some(ENTRIES))?;
        Some(Self { protected: protected.into(), entries: rest.get(ENTRY_HEAD..u16_at(rest, 2)?.into())? })
    }

    /// The type and value of its hash.
    fn hash(&self) -> Option<(u16, &'a [u8])> {
        let mut rest = self.entries;
        loop {
            let (kind, length) = (u16_at(rest, 0)?, u16_at(rest, 2)?);
            let (value, after) = rest[ENTRY_HEAD..].split_at_checked(length.into())?;
            if [SHA_256, SHA_384, SHA_512].contains(&kind) {
                return Some((kind, value));
            }
            rest = after;
        }
    }
}

pub fn has_header(image: &Image, address: u64) -> bool {
    Header::parse(image.bytes_from(address)).is_some()
}

pub fn at(image: &Image, address: u64) -> Option<Finding> {
    let header = Header::parse(image.bytes_from(address))?;
    let facts =
        |last: &str| ["MCUboot image".to_owned(), format!("version {}", header.version), last.to_owned()];
    let failed = |last: &str, failure| Some(Finding::failed(Kind::Mcuboot, address, &facts(last), failure));
    let Some(trailer) = Trailer::parse(image.bytes_from(address + header.size)) else {
        let problem = "The MCUboot image's trailer, which has its hash, is missing or damaged.";
        return failed("its trailer with the hash is missing", FailedCheck::missing(HASH, problem));
    };
    let Some((kind, stored)) = trailer.hash() else {
        let problem = "The hash entry in the MCUboot image's trailer is missing or damaged.";
        return failed("it has no hash", FailedCheck::missing(HASH, problem));
    };
    let end = address + header.size + trailer.protected;
    let hash = match kind {
        SHA_256 => hash_of::<Sha256>,
        SHA_384 => hash_of::<Sha384>,
        _ => hash_of::<Sha512>,
    };
    if hash(image, address, end) != stored {
        return match header.may_be_encrypted(image, address) {
            true => {
                Some(Finding::new(Kind::Mcuboot, address, &facts("encrypted, so the hash is not checked")))
            }
            false => failed(&verdict("hash", false), FailedCheck::mismatch(HASH)),
        };
    }
    let seal = Seal {
        kind: Kind::Mcuboot,
        name: HASH,
        advice: "Change the program before it is signed with imgtool.",
        range: address..end + (ENTRY_HEAD + trailer.entries.len()) as u64,
    };
    Some(Finding { seal: Some(seal), ..Finding::new(Kind::Mcuboot, address, &facts(&verdict("hash", true))) })
}

/// The boot loader reads erased flash where the file has a gap.
fn hash_of<Hash: Digest>(image: &Image, start: u64, end: u64) -> Vec<u8> {
    let mut hash = Hash::new();
    image.dense(&(start..end), ERASED, &mut |bytes| hash.update(bytes));
    hash.finalize().to_vec()
}
