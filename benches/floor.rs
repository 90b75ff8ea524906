//! The minimum work of any converter, as a baseline. `floor INPUT OUTPUT SIZE` reads the input and writes SIZE bytes.

use std::error::Error;
use std::fs::File;
use std::io::{Read, Write};

/// The buffer is small enough to stay in the processor's cache.
const BUFFER_SIZE: usize = 256 << 10;

/// The kernel copies several times as fast when the source and the destination are both page-aligned.
#[repr(align(4096))]
struct AlignedBuffer([u8; BUFFER_SIZE]);

fn main() -> Result<(), Box<dyn Error>> {
    let [input, output, size] = &std::env::args().skip(1).collect::<Vec<_>>()[..] else {
        return Err("usage: floor INPUT OUTPUT SIZE".into());
    };
    let (mut input, mut output, size) = (File::open(input)?, File::create(output)?, size.parse()?);
    let AlignedBuffer(buffer) = &mut AlignedBuffer([0; BUFFER_SIZE]);
    while input.read(buffer)? > 0 {}
    for done in (0..size).step_by(BUFFER_SIZE) {
        output.write_all(&buffer[..BUFFER_SIZE.min(size - done)])?;
    }
    Ok(())
}
