//! Printing, verifying and finding checksums that other tools made.

use crate::bench::{Bench, assert_contains};

#[test]
fn printed_hashes_match_sha256sum_and_md5sum() {
    let bench = Bench::new();
    bench.random_image("in", 1, &[(0x100, 1000), (0x800, 500)]);
    let digest = |tool: &str, filter: &str| {
        let line =
            format!("srec_cat in {filter} -offset -0x100 -o - -binary 2>/dev/null | {tool} | cut -d' ' -f1");
        bench.run(&line).trim().to_uppercase()
    };
    let all = digest("sha256sum", "-fill 0xFF 0x100 0x9F4");
    assert_contains(&bench.run("hexdrop checksum in"), &["Gaps (792 bytes) count as FF", "CRC-32", &all]);
    let part = digest("md5sum", "-fill 0 0x100 0x9F4 -crop 0 0x801");
    assert_contains(
        &bench.run("hexdrop checksum in --range first..0x801 --gaps 0 --algorithm md5"),
        &[&part],
    );
    bench.exits(2, "hexdrop checksum in --algorithm crc16");
}

#[test]
fn verify_accepts_a_crc_from_srec_cat_and_fails_after_a_bit_changes() {
    let bench = Bench::new();
    bench.random_image("in", 2, &[(0x100, 1000)]);
    bench.run("srec_cat in -crc32-l-e 0x4E8 -o stamped");
    let verify = |order: &str| format!("--step 'verify crc32 first..(end-4) at (end-4) {order}' -o out.s19");
    bench.run(&format!("hexdrop convert stamped {} && srec_cmp stamped out.s19 && rm out.s19", verify("le")));
    assert_contains(
        &bench.exits(1, &format!("hexdrop convert stamped {}", verify("be"))),
        &["other byte order"],
    );
    let damaged = format!("hexdrop convert stamped --step 'xor 1 0x200+1' {}", verify("le"));
    assert_contains(&bench.exits(1, &damaged), &["error[checksum]", "but the data gives"]);
    assert!(!bench.path("out.s19").exists());
}

#[test]
fn steps_from_the_checksum_search_update_a_patched_file_like_srec_cat() {
    let bench = Bench::new();
    bench.random_image("in", 3, &[(0x800_0000, 3000), (0x800_1000, 700)]);
    bench
        .run("srec_cat in -exclude 0x8000100 0x8000101 -generate 0x8000100 0x8000101 -constant 7 -o patched");
    for (filter, name) in [("-stm32-l-e", "STM32 CRC"), ("-adler32-b-e", "Adler-32"), ("-sha1", "SHA-1")] {
        let stamp = format!("-fill 0xFF 0x8000000 0x8001FE0 {filter} 0x8001FE0");
        bench.run(&format!(
            "srec_cat in {stamp} -exclude 0x8000BB8 0x8001000 -o stamped && srec_cat patched {stamp} -o expected"
        ));
        let printed = bench.run("hexdrop checksum stamped --find-at 0x8001FE0");
        assert_contains(&printed, &["One matches", name, "with gaps as FF"]);
        let steps = printed.lines().last().unwrap();
        bench.run(&format!("hexdrop convert stamped --step 'patch 0x8000100 07' {steps} -o out.s37 && srec_cmp out.s37 expected"));
    }
    assert_contains(&bench.exits(1, "hexdrop checksum in --find 0x12345678"), &["None matches 12345678"]);
}

#[test]
fn the_fletcher_checksum_of_all_zero_data_matches_srecord() {
    let bench = Bench::new();
    bench.write("in.bin", [0; 16]);
    bench.run("hexdrop convert in.bin --step 'checksum fletcher32-bytes first..end at end be' -o out.s19");
    bench.run("srec_cmp out.s19 in.bin -binary -fletcher32-b-e 16");
}

#[test]
fn a_requested_algorithm_that_cannot_be_computed_is_an_error() {
    let bench = Bench::new();
    bench.write("in.bin", [1]);
    assert_contains(&bench.exits(1, "hexdrop checksum in.bin --algorithm stm32"), &["STM32"]);
}
