//! Each step against the matching filter of `srec_cat`, and the errors of steps and merges.

use hexdrop::Settings;

use crate::bench::Bench;
use crate::library::{Random, case, inspect};

#[test]
fn each_step_agrees_with_srec_cat_on_sparse_images() {
    let filled = "-fill 0xFF 0x1000 0x4000";
    let pairs = [
        ("offset -0x800", "in -offset -0x800".to_owned()),
        ("offset 0x0800_0000", "in -offset 0x8000000".into()),
        ("crop 0x1400..0x2801", "in -crop 0x1400 0x2801".into()),
        ("cut 0x1400..=0x1FFE", "in -exclude 0x1400 0x1FFF".into()),
        ("fill 4K+0x2001 $A5", "in -fill 0xA5 0x1000 0x3001".into()),
        ("unfill 0x42", "in -unfill 0x42".into()),
        ("fill 0..0x4000 0;unfill 0 12", "in -fill 0 0 0x4000 -unfill 0 12".into()),
        ("swap 2", "in -byte-swap 2".into()),
        ("swap 4", "in -byte-swap 4".into()),
        ("split 1/2", "in -split 2 1".into()),
        ("split 2/4 2", "in -split 4 2 2".into()),
        ("spread 0/2", "in -unsplit 2 0".into()),
        ("spread 2/4 2", "in -unsplit 4 2 2".into()),
        (
            "patch 0x1500 DEADBEEF",
            "in -exclude 0x1500 0x1504 -generate 0x1500 0x1504 -repeat-data 0xDE 0xAD 0xBE 0xEF".into(),
        ),
        (
            "fill 0x1000..0x4000;checksum crc32 0x1000..0x4000 at 0x4000 le",
            format!("in {filled} -crc32-l-e 0x4000"),
        ),
        (
            "fill 0x1000..0x4000;checksum crc-16/xmodem 0x1000..0x4000 at 0x4000 be",
            format!("in {filled} -crc16-b-e 0x4000 -xmodem"),
        ),
        (
            "fill 0x1000..0x4000;checksum stm32 0x1000..0x4000 at 0x4000 le",
            format!("in {filled} -stm32-l-e 0x4000"),
        ),
        (
            "fill 0x1000..0x4000;checksum sum32 0x1000..0x4000 at 0x10 be",
            format!("in {filled} -checksum-positive-b-e 0x10 4"),
        ),
        (
            "fill 0x1000..0x4000;checksum neg-sum16 0x1000..0x4000 at 0x10 le",
            format!("in {filled} -checksum-negative-l-e 0x10 2"),
        ),
        (
            "fill 0x1000..0x4000;checksum not-sum8 0x1000..0x4000 at 0x10",
            format!("in {filled} -checksum-bitnot-b-e 0x10 1"),
        ),
        (
            "fill 0x1000..0x4000;checksum sha256 0x1000..0x4000 at 0x4000",
            format!("in {filled} -sha256 0x4000"),
        ),
        ("crop 0x2000+0x500,0x1400..0x1801", "in -crop 0x1400 0x1801 0x2000 0x2500".into()),
        ("cut 0x1400+9,0x1402..0x1801,0x2000+1", "in -exclude 0x1400 0x1801 0x2000 0x2001".into()),
        ("offset -first", "in -offset - -minimum-address in".into()),
        (
            "fill first..up(end,0x400) 0",
            "in -fill 0 -minimum-address in -maximum-address in -round-up 0x400".into(),
        ),
        ("align 256 0xA5", "in -fill 0xA5 -within in -range-pad 256".into()),
        (
            "fill 0x800..0x4000 bytes FF3F",
            "in -motorola -generate '(' 0x800 0x4000 -minus -within in ')' -repeat-data 0xFF 0x3F".into(),
        ),
        ("patch 0x10 \"v1.2 b\"", "in -motorola -generate 0x10 0x16 -repeat-string 'v1.2 b'".into()),
        ("store 0x123456 at 0x10 3 be", "in -motorola -generate 0x10 0x13 -constant-b-e 0x123456 3".into()),
        ("store (end-first) at 0x10 4 le", "in -exclusive-length-l-e 0x10 4".into()),
        ("store first at 0x10 2 be", "in -exclusive-minimum-b-e 0x10 2".into()),
        ("store end at 0x10 4 le", "in -exclusive-maximum-l-e 0x10 4".into()),
        ("repeat 0+16K to 0+48K", "in in -offset 0x4000 in -offset 0x8000".into()),
        ("not", "in -not".into()),
        ("and 0x3C", "in -and 0x3C".into()),
        ("or 0x81", "in -or 0x81".into()),
        ("xor 0x5A 0x1400..0x2001", "in -crop 0x1400 0x2001 -xor 0x5A in -exclude 0x1400 0x2001".into()),
        ("reverse-bits", "in -bit-reverse".into()),
        (
            "swap-data-lines 0 7;swap-data-lines 1 6;swap-data-lines 5 2;swap-data-lines 3 4",
            "in -bit-reverse".into(),
        ),
        ("swap-address-lines 0 1;swap-address-lines 1 0", "in".into()),
    ];
    let sums = [
        ("adler32", "le", "-adler32-l-e 0x4000"),
        ("md5", "be", "-md5 0x4000"),
        ("sha1", "be", "-sha1 0x4000"),
        ("sha512", "be", "-sha512 0x4000"),
        ("fletcher32-bytes", "be", "-fletcher32-b-e 0x4000"),
        ("wordsum16", "be", "-checksum-positive-b-e 0x4000 2 2"),
        ("neg-wordsum32", "le", "-checksum-negative-l-e 0x4000 4 4"),
        ("not-wordsum32", "be", "-checksum-bitnot-b-e 0x4000 4 4"),
        ("crc(width=16,poly=0x8005)", "be", "-crc16-b-e 0x4000 -xmodem 0x8005"),
    ];
    let checksum_case = |(name, order, filter)| {
        (
            format!("fill 0x1000..0x4000;checksum {name} first..end at end {order}"),
            format!("in {filled} {filter}"),
        )
    };
    let pairs: Vec<_> = pairs
        .map(|(steps, filter)| (steps.to_owned(), filter))
        .into_iter()
        .chain(sums.map(checksum_case))
        .collect();
    for seed in 1..=4 {
        let bench = Bench::new();
        bench.random_image("in", seed, &Random(seed).runs(0x1000, 1));
        for (steps, filter) in &pairs {
            let steps: String = steps.split(';').map(|step| format!("--step '{step}' ")).collect();
            bench.run(&format!("hexdrop convert in {steps} -o ours.s37 && srec_cat {filter} -o theirs && srec_cmp ours.s37 theirs"));
        }
        bench.run("hexdrop convert in --step 'start 0x1131' --step 'header \"v1.2\"' --step 'offset 0x100' -o ours.s19");
        bench.run("srec_cat in -execution-start-address 0x1131 -header v1.2 -o set && srec_cat set -offset 0x100 -o theirs");
        assert_eq!(bench.run("srec_info ours.s19"), bench.run("srec_info theirs"));
    }
}

#[test]
fn an_unsafe_step_is_reported_and_the_suggested_fix_works() {
    let bench = Bench::new();
    bench.write("in.hex", case("intel-start-05.hex"));
    for (status, step, code, suggestion) in [
        (1, "offset -0x8000004", "address-range", "crop 0x08000004..0x100000000"),
        (1, "checksum crc32 0x8000000+32 at 0x8000020 le", "gap", "fill 0x08000000..0x08000020 0xFF"),
        (0, "patch 0x8000002 00", "overwrite", "cut 0x08000002..0x08000003"),
    ] {
        let printed = bench.exits(status, &format!("hexdrop convert in.hex --step '{step}' -o out.hex"));
        assert!(
            printed.contains(&format!("[{code}]")) && printed.contains(&format!("--step '{suggestion}'")),
            "{printed}"
        );
        assert!(
            !bench
                .run(&format!("hexdrop convert in.hex --step '{suggestion}' --step '{step}' -o out.hex"))
                .contains(&format!("[{code}]"))
        );
    }
    let inside = Settings::new().to("intel").step("checksum sum8 0x8000000+16 at 0x800000F");
    assert!(
        hexdrop::convert(&case("intel-start-05.hex"), &inside)
            .unwrap_err()
            .to_string()
            .contains("the range that it covers")
    );
}

#[test]
fn a_merge_needs_a_choice_for_conflicts_and_for_start_addresses() {
    let bench = Bench::new();
    bench.run("srec_cat -generate 0 8 -constant 1 -execution-start-address 2 -o a.s19 && srec_cat -generate 4 12 -constant 2 -execution-start-address 6 -o b.hex -intel");
    let printed = bench.exits(1, "hexdrop convert a.s19 b.hex -o out.s19");
    assert!(
        printed.contains(
            "b.hex disagrees with an earlier file in 4 bytes. Address 0x0004 is 02 there, but 01 in a.s19."
        ) && printed.contains("--start-from 2"),
        "{printed}"
    );
    bench.run("hexdrop convert a.s19 b.hex --winner last --start-from 2 -o out.s19 && srec_cat a.s19 -crop 0 4 b.hex -intel -execution-start-address 6 -o want && srec_cmp out.s19 want");
    assert_eq!(inspect(bench.read("out.s19")).start(), Some(6));
}

#[test]
fn even_and_odd_roms_are_merged_with_per_file_steps() {
    let bench = Bench::new();
    bench.random_image("in", 9, &[(0, 5000)]);
    bench.run("srec_cat in -split 2 0 -o even.bin -binary && srec_cat in -split 2 1 -o odd.hex -intel");
    bench.run("hexdrop convert even.bin odd.hex --for 1 from=binary --for 1 'spread 0/2' --for 2 'spread 1/2' -o out.s19 && srec_cmp in out.s19");
}

#[test]
fn steps_without_a_srec_cat_filter_agree_with_python() {
    let bench = Bench::new();
    bench.write("in.bin", Random(5).bytes(4096).iter().map(|byte| byte & 0x93).collect::<Vec<u8>>());
    let line_12_and_1 = "b''.join((w ^ ((w >> 12 ^ w >> 1) & 1) * 0x1002).to_bytes(2, 'big') for w, in struct.iter_unpack('>H', d))";
    for (step, python) in [
        ("swap-nibbles", "bytes.fromhex(d[::-1].hex()[::-1])"),
        ("replace 0000 with \"ab\" in 100..end", "d[:100] + d[100:].replace(bytes(2), b'ab')"),
        ("swap-address-lines 2 9", "bytes(d[a ^ ((a >> 2 ^ a >> 9) & 1) * 0x204] for a in range(4096))"),
        ("swap-data-lines 12 1 of 16be", line_12_and_1),
        ("store -2 at end 8 le", "d + struct.pack('<q', -2)"),
        (
            "checksum crc32 first..0x20,0x24..end at 0x20 le",
            "d[:32] + struct.pack('<I', zlib.crc32(d[:32] + d[36:])) + d[36:]",
        ),
        (
            "checksum crc32 first..end at 0x20 be counting 0xFF",
            "d[:32] + struct.pack('>I', zlib.crc32(d[:32] + bytes([255] * 4) + d[36:])) + d[36:]",
        ),
    ] {
        bench.write(
            "judge.py",
            format!(
                "import struct, sys, zlib\nd = open('in.bin', 'rb').read()\nsys.stdout.buffer.write({python})"
            ),
        );
        bench.run(&format!(
            "hexdrop convert in.bin --step '{step}' -o out.bin && python3 judge.py | cmp - out.bin"
        ));
    }
}

#[test]
fn random_fill_is_the_splitmix64_sequence_indexed_by_address() {
    let filled = |step: &str| {
        let settings = Settings::new().to("binary").step(step);
        hexdrop::convert(b":01001000AB44\n:00000001FF\n", &settings).unwrap().bytes
    };
    // The published first two outputs of SplitMix64 for this seed.
    let published = [6457827717110365317u64, 3203168211198807973].map(u64::to_le_bytes).concat();
    assert_eq!(filled("fill 0..16 random 1234567")[..16], published);
    assert_eq!(filled("fill 5..16 random 1234567")[..11], published[5..]);
}
