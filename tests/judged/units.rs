//! A file for each unit, judged by `srec_cat` and Python.

use crate::bench::{Bench, assert_says};

const STEPS: &str = "--step 'store {serial} at 0x10 2 be' --step 'patch 0x12 {mac}' \
                     --step 'checksum crc32 first..end at end le'";

fn bench() -> Bench {
    let bench = Bench::new();
    bench.random_image("in", 1, &[(0x18, 200)]);
    bench
}

#[test]
fn each_unit_has_its_own_values_and_the_list_has_its_checksums() {
    let bench = bench();
    bench.write(
        "macs.csv",
        "Lot 7;\r\n\r\nMAC address;Note\r\n00:1A:2B:00:00:09;a\r\n;\r\n001A2B0000FF;b\r\n",
    );
    bench.run(&format!(
        "hexdrop convert in {STEPS} --counter serial=0099 --table macs.csv -o 'out/u-{{serial}}.hex'"
    ));
    for (name, serial, last) in [("0099", 99, 0x09), ("0100", 100, 0xFF)] {
        let header = format!("-generate 0x10 0x18 -repeat-data 0 {serial} 0 0x1A 0x2B 0 0 {last}");
        bench.run(&format!("srec_cat '(' in -motorola {header} ')' -crc32-l-e 0xE0 -o theirs && srec_cmp out/u-{name}.hex -intel theirs"));
    }
    bench.write(
        "judge.py",
        "import csv, subprocess, zlib\n\
         for row in csv.DictReader(open('out/hexdrop-units.csv', encoding='utf-8-sig')):\n\
         \tfile = open(row['file'], 'rb').read()\n\
         \tdata = subprocess.check_output(['srec_cat', row['file'], '-intel', '-o', '-', '-binary'])\n\
         \tassert int(row['CRC-32 of the file'], 16) == zlib.crc32(file) and int(row['bytes']) == len(file)\n\
         \tassert int(row['checksum 1: CRC-32'], 16) == zlib.crc32(data[0x10:0xE0])\n\
         \tprint(row['serial'], row['mac'])\n",
    );
    assert_eq!(bench.run("python3 judge.py"), "0099 00:1A:2B:00:00:09\n0100 001A2B0000FF\n");

    bench.run(&format!(
        "hexdrop convert in {STEPS} --set serial=100 --set mac=00-1A-2B-00-00-FF -o 'one-{{serial}}.hex'"
    ));
    assert_eq!(bench.read("one-100.hex"), bench.read("out/u-0100.hex"));
}

#[test]
fn a_bad_unit_stops_the_batch_before_anything_is_written() {
    let bench = bench();
    bench.write("units.csv", "serial,mac\n1,001A2B000001\n2,001A2B00000\n");
    let convert = |flags: &str| format!("hexdrop convert in {STEPS} {flags} -o 'out/{{serial}}.hex'");
    assert_says(&bench.exits(1, &convert("--table units.csv")), &["Row 3", "not whole bytes"]);
    let overflowing = convert("--counter serial=65530 --count 9 --set mac=001A2B000001");
    assert_says(&bench.exits(1, &overflowing), &["Unit 7", "does not fit in 2 bytes"]);
    assert_says(&bench.exits(2, &convert("--counter serial=1 --count 2")), &["“mac” has no counter"]);
    bench.write("units.csv", "serial,mac\n1,001A2B000001\n2,001A2B00000304\n");
    assert_says(&bench.exits(1, &convert("--table units.csv")), &["Row 3", "7 bytes, but 6 bytes for Row 2"]);
    assert!(!bench.path("out").exists());
}

#[test]
fn cells_stay_text_and_in_their_folder_and_a_repeat_is_told() {
    let bench = bench();
    bench.write("units.csv", "serial\n=1+1\n../../up\n\"a;@b\"\nA7\na7\n");
    let said =
        bench.run("hexdrop convert in --step 'patch 0 \"{serial}\"' --table units.csv -o 'out/{serial}.bin'");
    assert_says(&said, &["warning[repeated]", "a7 (Row 5 and Row 6)", "Wrote 5 files"]);
    assert_eq!(
        bench.run("LC_ALL=C ls out"),
        "A7.bin\n_._.._up.bin\n_1+1.bin\na7-2.bin\na__b.bin\nhexdrop-units.csv\n"
    );
    assert_says(&bench.text("out/hexdrop-units.csv"), &["\"'=1+1\"", "\"a;'@b\""]);
    assert!(bench.read("out/_1+1.bin").starts_with(b"=1+1"));

    let again = "hexdrop convert in --step 'patch 0 \"{serial}\"' --table units.csv --list units.csv -o 'out/{serial}.bin'";
    assert_says(&bench.exits(2, again), &["is an input"]);
}

#[test]
fn a_second_batch_keeps_the_list_of_the_first_and_says_what_it_replaces() {
    let bench = bench();
    let batch = |first: u32| {
        let units = format!("--counter serial={first} --count 3 --set mac=001A2B000001");
        bench.run(&format!("hexdrop convert in {STEPS} {units} -o 'out/{{serial}}.hex'"))
    };
    assert_says(&batch(1), &["Every unit gets the same “mac”"]);
    assert_says(&batch(3), &["replaces 1 file from before, first out/3.hex", "hexdrop-units-2.csv"]);
    assert_says(&bench.text("out/hexdrop-units.csv"), &["\"out/1.hex\",\"1\",\"001A2B000001\""]);
}
