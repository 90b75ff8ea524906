//! Xilinx `.bit` files, against xc3sprog's `bitparse`.

use crate::bench::{Bench, assert_contains};
use crate::library::{Random, case, errors, inspect};

#[test]
fn the_bitstream_and_its_metadata_match_bitparse() {
    let bench = Bench::new();
    bench.write("case.bit", case("containers/xilinx.bit"));
    bench
        .write("stream.bin", [&[0xFF; 16][..], &[0xAA, 0x99, 0x55, 0x66], &Random(1).bytes(70_000)].concat());
    bench.run("bitparse -i BIN -o BIT -O theirs.bit stream.bin");
    for name in ["case.bit", "theirs.bit"] {
        bench.run(&format!("bitparse -o BIN -O theirs.bin {name} && hexdrop convert {name} -o ours.bin && cmp ours.bin theirs.bin"));
    }
    let metadata = ["top;UserID=0XFFFFFFFF", "7a35tcpg236", "2024/01/05 10:42:00"];
    assert_contains(&bench.run("bitparse case.bit"), &metadata);
    assert_contains(&bench.run("hexdrop info case.bit"), &metadata);
}

#[test]
fn a_truncated_file_or_trailing_data_is_an_error() {
    let original = case("containers/xilinx.bit");
    for length in 13..original.len() {
        assert_eq!(errors(&inspect(&original[..length])).len(), 1, "{length}");
    }
    let longer = inspect([&original[..], b"more"].concat());
    assert_eq!((errors(&longer), longer.diagnostics()[0].offset()), (vec![("length", 0)], Some(0x50)));
}
