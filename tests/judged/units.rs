//! Batch output of one file per unit, checked with `srec_cat` and Python.

use crate::bench::{Bench, assert_contains};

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
    assert_contains(&bench.exits(1, &convert("--table units.csv")), &["Row 3", "not whole bytes"]);
    let overflowing = convert("--counter serial=65530 --count 9 --set mac=001A2B000001");
    assert_contains(&bench.exits(1, &overflowing), &["Unit 7", "does not fit in 2 bytes"]);
    assert_contains(&bench.exits(2, &convert("--counter serial=1 --count 2")), &["“mac” has no counter"]);
    bench.write("units.csv", "serial,mac\n1,001A2B000001\n2,001A2B00000304\n");
    assert_contains(&bench.exits(1, &convert("--table units.csv")), &["Row 3", "12 hex digits, but has 14"]);
    bench.write("units.csv", "serial,mac\n1,001A2B000001\n2,001A2B0000000304\n");
    assert_contains(
        &bench.exits(1, &convert("--table units.csv")),
        &["Row 3", "8 bytes, but 6 bytes for Row 2"],
    );
    assert!(!bench.path("out").exists());
}

#[test]
fn cell_values_are_escaped_in_file_names_and_csv_and_duplicates_are_reported() {
    let bench = bench();
    bench.write("units.csv", "serial\n=1+1\n../../up\n\"a;@b\"\nA7\na7\n");
    let printed =
        bench.run("hexdrop convert in --step 'patch 0 \"{serial}\"' --table units.csv -o 'out/{serial}.bin'");
    assert_contains(&printed, &["warning[repeated]", "a7 (Row 5 and Row 6)", "Wrote 5 files"]);
    assert_eq!(
        bench.run("LC_ALL=C ls out"),
        "A7.bin\n_._.._up.bin\n_1+1.bin\na7-2.bin\na__b.bin\nhexdrop-units.csv\n"
    );
    assert_contains(&bench.text("out/hexdrop-units.csv"), &["\"'=1+1\"", "\"a;'@b\""]);
    assert!(bench.read("out/_1+1.bin").starts_with(b"=1+1"));

    let again = "hexdrop convert in --step 'patch 0 \"{serial}\"' --table units.csv --list units.csv -o 'out/{serial}.bin'";
    assert_contains(&bench.exits(2, again), &["is an input"]);
}

#[test]
fn a_second_batch_keeps_the_first_list_and_reports_replaced_files() {
    let bench = bench();
    let batch = |first: u32| {
        let units = format!("--counter serial={first} --count 3 --set mac=001A2B000001");
        bench.run(&format!("hexdrop convert in {STEPS} {units} -o 'out/{{serial}}.hex'"))
    };
    assert_contains(&batch(1), &["Every unit gets the same “mac”"]);
    assert_contains(&batch(3), &["replaces 1 existing file, starting with out/3.hex", "hexdrop-units-2.csv"]);
    assert_contains(&bench.text("out/hexdrop-units.csv"), &["\"out/1.hex\",\"1\",\"001A2B000001\""]);
}

#[test]
fn a_batch_that_cannot_be_completed_leaves_no_files() {
    let bench = bench();
    bench.write("sorted.csv", "1,001A2B000001\nserial,mac\n2,001A2B000002\n");
    bench.write("twice.csv", "serial,mac\n1,00:11:22:33:44:58\n2,001122334458\n");
    bench.write("short.csv", "serial,mac\n1,1122334458\n");
    let counted = "--set mac=001A2B000001 --count 2 --counter serial";
    for (flags, name, phrase) in [
        (format!("{counted}={}", "1".repeat(65_536)), "", "at most 256 characters"),
        (format!("{counted}=1 --list out/./2.hex"), "", "two outputs"),
        (format!("{counted}=9"), &"x".repeat(250), "file systems allow 255"),
        ("--table sorted.csv".to_owned(), "", "above the headings"),
        ("--table twice.csv --strict".to_owned(), "", "001122334458 (Row 2 and Row 3)"),
        ("--table short.csv".to_owned(), "", "leading zeros"),
    ] {
        let output =
            bench.shell(&format!("hexdrop convert in {STEPS} {flags} -o 'out/{name}{{serial}}.hex'"));
        assert!(matches!(output.status.code(), Some(1 | 2)), "{flags:.80}");
        assert_contains(&String::from_utf8_lossy(&output.stderr), &[phrase]);
        assert!(!bench.path("out").exists(), "{flags:.80}");
    }
}

#[test]
fn an_interrupted_batch_leaves_no_files() {
    let bench = bench();
    let convert = "hexdrop convert in --step 'fill 0+4M 1' --step 'store {n} at 0x500000 4 le' --counter n=1 --count 500";
    let interrupted = format!(
        "env --default-signal {convert} -o 'out/{{n}}.hex' & \
        until [ $(ls -A out 2> /dev/null | wc -l) -ge 2 ]; do kill -0 $! || exit; done; kill -INT $!; wait $!"
    );
    bench.exits(130, &interrupted);
    assert!(!bench.path("out").exists());
}

#[test]
fn a_mac_counter_counts_in_hex_however_it_is_written() {
    let bench = bench();
    for first in ["001122334459", "00 11 22 33 44 59", "0011.2233.4459"] {
        bench.run(&format!(
            "rm -rf out; hexdrop convert in --step 'store {{mac}} at 0 6 be' --step 'crop 0+6' \
             --counter 'mac={first}' --count 2 -o 'out/{{mac:012X}}.bin'"
        ));
        assert_eq!(bench.read("out/00112233445A.bin"), [0, 0x11, 0x22, 0x33, 0x44, 0x5A], "{first}");
    }
}

#[test]
fn text_in_windows_1252_is_rejected_only_where_it_is_used() {
    let bench = bench();
    bench.write("used.recipe", b"hexdrop-recipe 1\npatch 0 \"caf\xE9\"\n");
    bench.write("comment.recipe", b"hexdrop-recipe 1\n# caf\xE9\npatch 0 \"{owner}\"\n");
    bench.write("used.csv", b"n,owner\n1,Ren\xE9\n");
    bench.write("note.csv", b"n,owner,note\n1,Rene,caf\xE9\n");
    let batch = |table: &str| {
        format!("hexdrop convert in --recipe comment.recipe --table {table} -o 'out/{{n}}.hex'")
    };
    assert_contains(&bench.exits(2, "hexdrop convert in --recipe used.recipe -o out.hex"), &["UTF-8"]);
    assert_contains(&bench.exits(1, &batch("used.csv")), &["UTF-8"]);
    bench.run(&batch("note.csv"));
}

#[test]
fn a_serial_number_overwritten_in_later_units_is_a_warning_with_the_unit_count() {
    let bench = bench();
    bench.write("units.csv", "serial\n1042\n66578\n132114\n");
    let steps = "--step 'store {serial} at 0 4 le' --step 'patch 2 0000'";
    let printed = bench.run(&format!("hexdrop convert in {steps} --table units.csv -o 'out/{{serial}}.hex'"));
    assert_contains(&printed, &["changes the value of {serial}", "that value. 2 units have this warning."]);
}

#[test]
fn a_variable_takes_its_values_from_the_chosen_column() {
    let bench = bench();
    bench.write("lot.csv", "Lot 7\nSerial;Board label;Note\n1;AB;x\n2;CD;y\n");
    let convert = |column: &str| {
        format!(
            "hexdrop convert in --step 'patch 0 \"{{serial}}\"' --table lot.csv --column '{column}' -o 'out/{{serial}}.bin'"
        )
    };
    assert_contains(&bench.exits(1, &convert("serial=Label")), &["no column “Label”", "“Board label”"]);
    assert_contains(&bench.exits(2, &convert("mac=Note")), &["“mac”"]);
    bench.run(&convert("serial=board LABEL"));
    assert_eq!(bench.run("LC_ALL=C ls out"), "AB.bin\nCD.bin\nhexdrop-units.csv\n");
    assert!(bench.read("out/CD.bin").starts_with(b"CD"));
}
