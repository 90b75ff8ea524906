//! The least that any converter must do: `floor INPUT OUTPUT SIZE` reads the input, and writes that many bytes.

use std::error::Error;
use std::fs::File;
use std::io::{Read, Write};

/// Small enough to stay in the processor's cache.
const PIECE: usize = 256 << 10;

/// The kernel copies several times as fast when both sides begin at a page.
#[repr(align(4096))]
struct Piece([u8; PIECE]);

fn main() -> Result<(), Box<dyn Error>> {
    let [input, output, size] = &std::env::args().skip(1).collect::<Vec<_>>()[..] else {
        return Err("usage: floor INPUT OUTPUT SIZE".into());
    };
    let (mut input, mut output, size) = (File::open(input)?, File::create(output)?, size.parse()?);
    let Piece(piece) = &mut Piece([0; PIECE]);
    while input.read(piece)? > 0 {}
    for done in (0..size).step_by(PIECE) {
        output.write_all(&piece[..PIECE.min(size - done)])?;
    }
    Ok(())
}
