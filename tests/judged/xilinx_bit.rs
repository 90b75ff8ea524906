//! Xilinx `.bit` files, against xc3sprog's `bitparse`.

use crate::bench::{Bench, assert_says};
use crate::library::{Random, case, errors, inspect};

#[test]
fn the_bitstream_and_its_description_are_what_bitparse_finds() {
    let bench = Bench::new();
    bench.write("case.bit", case("containers/xilinx.bit"));
    bench
        .write("stream.bin", [&[0xFF; 16][..], &[0xAA, 0x99, 0x55, 0x66], &Random(1).bytes(70_000)].concat());
    bench.run("bitparse -i BIN -o BIT -O theirs.bit stream.bin");
    for name in ["case.bit", "theirs.bit"] {
        bench.run(&format!("bitparse -o BIN -O theirs.bin {name} && hexdrop convert {name} -o ours.bin && cmp ours.bin theirs.bin"));
    }
    let facts = ["top;UserID=0XFFFFFFFF", "7a35tcpg236", "2024/01/05 10:42:00"];
    assert_says(&bench.run("bitparse case.bit"), &facts);
    assert_says(&bench.run("hexdrop info case.bit"), &facts);
}

#[test]
fn a_file_that_is_cut_or_lengthened_is_an_error() {
    let sound = case("containers/xilinx.bit");
    for length in 13..sound.len() {
        assert_eq!(errors(&inspect(&sound[..length])).len(), 1, "{length}");
    }
    let longer = inspect([&sound[..], b"more"].concat());
    assert_eq!((errors(&longer), longer.diagnostics()[0].offset()), (vec![("length", 0)], Some(0x50)));
}
