//! ZIP archives, whose members are stored or deflated.

use std::io::{Cursor, Write};

use zip::result::ZipError;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::codec::packing::{Archive, Member, Obstacle, Packing, read_at_most};

/// The second signature is that of an empty archive.
pub static PACKING: Packing =
    Packing { name: "a ZIP archive", signatures: &[b"PK\x03\x04", b"PK\x05\x06"], open };

struct Zip<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    members: Vec<Member>,
    /// Each member's place among the entries, which include folders.
    entries: Vec<usize>,
}

fn obstacle(error: ZipError) -> Obstacle {
    match error {
        ZipError::InvalidArchive(why) if why.contains("EOCD") => {
            Obstacle::damaged("the list of files at its end is missing")
        }
        other => Obstacle::damaged(other),
    }
}

fn open(file: &[u8]) -> Result<Box<dyn Archive + '_>, Obstacle> {
    Ok(Box::new(list(file)?))
}

fn list(file: &[u8]) -> Result<Zip<'_>, Obstacle> {
    let archive = ZipArchive::new(Cursor::new(file)).map_err(obstacle)?;
    if archive.offset() > 0 {
        return Err(Obstacle::damaged("its list of files leaves out its start, as when two are joined"));
    }
    // The library would show only the last of them.
    if archive.has_duplicate_names() {
        return Err(Obstacle::damaged("two of its files have the same name"));
    }
    let (mut members, mut entries) = (Vec::new(), Vec::new());
    for index in 0..archive.len() {
        let entry = archive.by_index_data(index).map_err(obstacle)?;
        if !entry.is_dir() {
            let name = entry.name().map_or(entry.name_raw().to_vec(), |name| name.as_bytes().to_vec());
            members.push(Member { name, size: entry.size() });
            entries.push(index);
        }
    }
    Ok(Zip { archive, members, entries })
}

impl Archive for Zip<'_> {
    fn members(&self) -> &[Member] {
        &self.members
    }

    fn unpack(&mut self, index: usize, most: u64) -> Result<Vec<u8>, Obstacle> {
        let (entry, claimed) = (self.entries[index], self.members[index].size);
        let header = self.archive.by_index_data(entry).map_err(obstacle)?;
        if header.encrypted() {
            return Err(Obstacle::Encrypted);
        }
        if ![CompressionMethod::STORE, CompressionMethod::DEFLATE].contains(&header.compression()) {
            return Err(Obstacle::Method(header.compression().to_string()));
        }
        if claimed > most {
            return Err(Obstacle::TooLarge);
        }
        let mut bytes = Vec::new();
        match read_at_most(self.archive.by_index(entry).map_err(obstacle)?, claimed, &mut bytes) {
            Err(Obstacle::TooLarge) => Err(Obstacle::damaged("it unpacks to more than its stated size")),
            result => result.map(|()| bytes),
        }
    }
}

pub fn repack(file: &[u8], index: usize, contents: &[u8]) -> Result<Vec<u8>, Obstacle> {
    let Zip { mut archive, entries, .. } = list(file)?;
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for entry in 0..archive.len() {
        let file = archive.by_index_raw(entry).map_err(obstacle)?;
        if entry != entries[index] {
            writer.raw_copy_file(file).map_err(obstacle)?;
            continue;
        }
        let options = SimpleFileOptions::DEFAULT
            .compression_method(CompressionMethod::Stored)
            .last_modified_time(file.last_modified().unwrap_or_default());
        writer.start_file(file.name().map_err(obstacle)?, options).map_err(obstacle)?;
        writer.write_all(contents).map_err(Obstacle::damaged)?;
    }
    writer.finish().map(Cursor::into_inner).map_err(obstacle)
}
