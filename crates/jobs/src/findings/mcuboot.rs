//! Recognises an MCUboot image: a header, the program, and a trailer of type-length-value (TLV) entries that include
//! the hash.

use hexdrop_core::image::{ERASED, Image};
use sha2::{Digest, Sha256, Sha384, Sha512};

use super::content::ContentKind;
use super::finding::{BootCheck, FailedBootCheck, Finding, FindingKind, validity_text};
use super::start_addresses::{u16_at, u32_at};

const MAGIC: u32 = 0x96F3_B83D;
const MIN_HEADER_SIZE: usize = 32;
/// The two encryption flags. The hash of an encrypted image is computed over the plaintext.
const ENCRYPTED: u32 = 0x04 | 0x08;
/// The magic numbers of the trailer's protected area, which the hash covers, and of its unprotected area.
const PROTECTED_TLV_MAGIC: u16 = 0x6908;
const TLV_MAGIC: u16 = 0x6907;
/// Each area, and each entry, begins with a 2-byte magic number or type and a 2-byte length.
const TLV_HEADER_SIZE: usize = 4;
const SHA_256: u16 = 0x10;
const SHA_384: u16 = 0x11;
const SHA_512: u16 = 0x12;
/// Limits the work that the size field of a damaged header can cause.
const MAX_IMAGE_SIZE: u64 = 64 << 20;
const HASH: &str = "the MCUboot image's hash";
/// In a smaller program, ciphertext cannot be distinguished from code.
const ENTROPY_SAMPLE: u64 = 1024;

struct Header {
    /// The combined size of the header and the program.
    size: u64,
    /// The offset of the program from the start of the header.
    program_offset: u64,
    flags: u32,
    version: String,
}

impl Header {
    fn parse(bytes: &[u8]) -> Option<Self> {
        let bytes = bytes.get(..MIN_HEADER_SIZE).filter(|bytes| u32_at(bytes, 0) == Some(MAGIC))?;
        let header_size = u16_at(bytes, 8).filter(|&size| usize::from(size) >= MIN_HEADER_SIZE)?;
        let size = Some(u64::from(header_size) + u64::from(u32_at(bytes, 12)?))
            .filter(|&size| size <= MAX_IMAGE_SIZE)?;
        let version = format!("{}.{}.{}+{}", bytes[20], bytes[21], u16_at(bytes, 22)?, u32_at(bytes, 24)?);
        Some(Self { size, program_offset: header_size.into(), flags: u32_at(bytes, 16)?, version })
    }

    /// Returns whether the program may be encrypted. The flag alone is not enough: `imgtool --clear` sets it on
    /// plaintext, and it stays set after decryption.
    fn may_be_encrypted(&self, image: &Image, address: u64) -> bool {
        let program = address + self.program_offset..address + self.size;
        let is_too_short = self.size - self.program_offset < ENTROPY_SAMPLE;
        self.flags & ENCRYPTED != 0
            && (is_too_short || ContentKind::of(image, &program) == Some(ContentKind::HighEntropy))
    }
}

struct Trailer<'a> {
    /// The size of the protected area.
    protected: u64,
    entries: &'a [u8],
}

impl<'a> Trailer<'a> {
    fn parse(bytes: &'a [u8]) -> Option<Self> {
        let protected = if u16_at(bytes, 0)? == PROTECTED_TLV_MAGIC { u16_at(bytes, 2)? } else { 0 };
        let rest = bytes.get(protected.into()..).filter(|rest| u16_at(rest, 0) == Some(TLV_MAGIC))?;
        Some(Self {
            protected: protected.into(),
            entries: rest.get(TLV_HEADER_SIZE..u16_at(rest, 2)?.into())?,
        })
    }

    /// Returns the type and value of the hash entry.
    fn hash(&self) -> Option<(u16, &'a [u8])> {
        let mut rest = self.entries;
        loop {
            let (kind, length) = (u16_at(rest, 0)?, u16_at(rest, 2)?);
            let (value, after) = rest[TLV_HEADER_SIZE..].split_at_checked(length.into())?;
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

pub fn recognise_at(image: &Image, address: u64) -> Option<Finding> {
    let header = Header::parse(image.bytes_from(address))?;
    let facts =
        |status: &str| ["MCUboot image".to_owned(), format!("version {}", header.version), status.to_owned()];
    let failed =
        |status: &str, failure| Some(Finding::failed(FindingKind::Mcuboot, address, &facts(status), failure));
    let Some(trailer) = Trailer::parse(image.bytes_from(address + header.size)) else {
        let problem = "The MCUboot image's trailer, which has its hash, is missing or damaged.";
        return failed("its trailer with the hash is missing", FailedBootCheck::missing(HASH, problem));
    };
    let Some((kind, stored)) = trailer.hash() else {
        let problem = "The hash entry in the MCUboot image's trailer is missing or damaged.";
        return failed("it has no hash", FailedBootCheck::missing(HASH, problem));
    };
    let end = address + header.size + trailer.protected;
    let hash = match kind {
        SHA_256 => hash_of::<Sha256>,
        SHA_384 => hash_of::<Sha384>,
        _ => hash_of::<Sha512>,
    };
    if hash(image, address, end) != stored {
        return match header.may_be_encrypted(image, address) {
            true => Some(Finding::new(
                FindingKind::Mcuboot,
                address,
                &facts("encrypted, so the hash is not checked"),
            )),
            false => failed(&validity_text("hash", false), FailedBootCheck::mismatch(HASH)),
        };
    }
    let check = BootCheck {
        kind: FindingKind::Mcuboot,
        name: HASH,
        advice: "Change the program before it is signed with imgtool.",
        range: address..end + (TLV_HEADER_SIZE + trailer.entries.len()) as u64,
    };
    Some(Finding {
        valid_check: Some(check),
        ..Finding::new(FindingKind::Mcuboot, address, &facts(&validity_text("hash", true)))
    })
}

/// Hashes `start..end`. Gaps count as erased flash, since that is what the boot loader reads there.
fn hash_of<Hash: Digest>(image: &Image, start: u64, end: u64) -> Vec<u8> {
    let mut hash = Hash::new();
    image.for_each_filled_chunk(&(start..end), ERASED, &mut |bytes| hash.update(bytes));
    hash.finalize().to_vec()
}
