//! Steps with formulas and symbols, and the errors and warnings that steps report.

use crate::bench::{Bench, assert_contains};

#[test]
fn an_invalid_step_is_reported_with_the_cause_and_nothing_is_written() {
    let bench = Bench::new();
    bench.write(
        "in.s37",
        "$$ APP\n  _reset $8000004\n  twice $1\n  twice $2\n$$\nS30D0800000000500020EFBEADDE42\n",
    );
    for (status, step, phrase) in [
        (1, "store (Reset) at end 4 le", "no symbol “Reset”. Did you mean “_reset”?"),
        (1, "store (twice) at end 4 le", "both 0x0001 and 0x0002"),
        (1, "store (_reset) at end 2 le", "(_reset), which comes to 134217732, does not fit in 2 bytes"),
        (2, "store 256 at end 1", "256 does not fit in 1 byte"),
        (2, "store 1 at end 2", "byte order"),
        (1, "store (end*end*end) at end 8 le", "(end*end*end) overflows"),
        (1, "patch (first-end) 00", "(first-end), which comes to -0x8, is out of range"),
        (1, "crop end..first", "before it starts"),
        (2, "patch {at} 00", "Add --set at=VALUE"),
        (1, "replace 1234 with 5678", "not found"),
        (1, "replace DEAD with 00", "the same length"),
        (1, "repeat first+1 to 0..0xFFFFFFFF", "limit is 512 MiB"),
        (2, &format!("offset {}1{}", "(".repeat(5000), ")".repeat(5000)), "at most 32 deep"),
    ] {
        assert_contains(
            &bench.exits(status, &format!("hexdrop convert in.s37 --step '{step}' -o out.hex")),
            &[phrase],
        );
        assert!(!bench.path("out.hex").exists());
    }
}

#[test]
fn a_step_that_invalidates_an_earlier_checksum_is_reported() {
    let bench = Bench::new();
    bench.random_image("in", 1, &[(0x100, 64)]);
    let after_checksum = |steps: &str| {
        let step = steps.replace(';', "' --step '");
        bench.run(&format!(
            "hexdrop convert in --step 'checksum crc32 first..end at end le' --step '{step}' -o out.hex"
        ))
    };
    assert_contains(
        &after_checksum("xor 1 0x120+1"),
        &["warning", "the earlier checksum at 0x0140 (CRC-32) covers"],
    );
    assert_contains(&after_checksum("not 0x141+1"), &["changes the earlier checksum"]);
    assert_contains(&after_checksum("cut 0x110+4"), &["removes bytes that the earlier checksum"]);
    assert_contains(&after_checksum("crop 0..0x140"), &["removes the earlier checksum"]);
    assert_contains(
        &after_checksum("offset 0x1000;not 0x1100+1"),
        &["earlier checksum at 0x1140 (CRC-32) covers"],
    );
    assert_contains(&after_checksum("swap-data-lines 0 7 0x100+16"), &["is no longer valid"]);
    let unfilled = "hexdrop convert in --step 'fill 0..end' --step 'checksum crc32 0..end at end le' \
                    --step 'cut 0..0x100' -o out.hex";
    assert!(!bench.run(unfilled).contains("earlier checksum"));
    assert_contains(&bench.run(&format!("{unfilled} --step 'patch 4 00'")), &["is no longer valid"]);
    assert_contains(
        &after_checksum("patch 0x200 00"),
        &["adds data that the earlier checksum at 0x0140 does not cover"],
    );
    for harmless in ["swap-data-lines 0 7", "swap 2", "offset 1", "fill 0..0x200"] {
        assert!(!after_checksum(harmless).contains("earlier checksum"), "{harmless}");
    }
}

#[test]
fn diff_can_treat_gaps_as_a_multi_byte_erased_pattern() {
    let bench = Bench::new();
    bench.random_image("in", 1, &[(0x11, 64)]);
    bench.run(
        "srec_cat in -motorola -generate '(' 0 0x100 -minus -within in ')' -repeat-data 0xFF 0x3F -o chip",
    );
    assert_contains(&bench.run("hexdrop diff in chip --erased=FF3F"), &["gaps taken as FF3F"]);
    bench.exits(1, "hexdrop diff --erased in chip");
    bench.exits(1, "hexdrop diff in chip --erased=3FFF");
}
