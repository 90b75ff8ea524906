//! The ELF files that we write, against `readelf`, `objcopy` and gdb.

use crate::bench::{Bench, assert_contains};
use crate::library::Random;

#[test]
fn objcopy_finds_every_range_and_readelf_reports_no_errors() {
    let bench = Bench::new();
    let machines = [
        ("arm", "ARM", "little"),
        ("risc-v", "RISC-V", "little"),
        ("m68k", "MC68000", "big"),
        ("0x53", "AVR", "little"),
    ];
    for (seed, (machine, name, order)) in (0..).zip(machines) {
        bench.random_image(
            "in",
            seed,
            &[Random(seed).runs(0x800_0000, 1), vec![(0xFFFF_FF00, 256)]].concat(),
        );
        bench.run(&format!("hexdrop convert in --machine {machine} --start 0x8000131 -o out.elf"));
        let printed = bench.run("readelf -aW --lint out.elf");
        assert_contains(&printed, &[name, &format!("{order} endian"), "EXEC", "0x8000131", ".sec2"]);
        assert!(!printed.contains("Warning") && !printed.contains("Error"), "{printed}");
        bench.run(&format!(
            "objcopy -I elf32-{order} -O srec out.elf back && srec_cmp back -disable-sequence-warnings in"
        ));
    }
}

#[test]
fn gdb_shows_the_bytes_and_symbols_of_a_hex_file() {
    let bench = Bench::new();
    bench.write(
        "in.s37",
        "$$ APP\n  reset $8000004\n  stack $20005000\n$$\nS30D0800000000500020EFBEADDE42\nS70508000004EE\n",
    );
    bench.run("hexdrop convert in.s37 -o out.elf");
    let printed = bench.run("gdb-multiarch -nx -batch -ex 'info files' -ex 'x/xw &reset' -ex 'p/x &stack' -ex 'show architecture' out.elf");
    assert_contains(
        &printed,
        &["Entry point: 0x8000004", "0x8000004 <reset>:\t0xdeadbeef", "0x20005000", "\"arm"],
    );
}

#[test]
fn a_program_keeps_its_processor_entry_and_symbols() {
    let bench = Bench::new();
    bench.write("a.s", ".global _start\n.word 1\n_start: nop\n");
    bench.run("arm-none-eabi-as -EB a.s -o a.o && arm-none-eabi-ld -EB -Ttext=0x1000 a.o -o a.elf && hexdrop convert a.elf -o b.elf");
    let header = |name| bench.run(&format!("readelf -h {name} | grep -E 'Data|Machine|Entry|Flags'"));
    assert_eq!(header("a.elf"), header("b.elf"));
    assert_contains(&bench.run("arm-none-eabi-nm b.elf"), &["00001004 T _start"]);
    bench.run(
        "for name in a b; do arm-none-eabi-objcopy -O binary $name.elf $name.bin; done; cmp a.bin b.bin",
    );
}

#[test]
fn a_word_addressed_machine_or_too_many_ranges_is_rejected() {
    let bench = Bench::new();
    bench.random_image("in", 1, &[(0, 2100)]);
    assert_contains(
        &bench.exits(2, "hexdrop convert in --machine 141 -o out.elf"),
        &["counts addresses in words"],
    );
    bench.run("srec_cat in -unsplit 2 0 -o sparse");
    assert_contains(&bench.exits(1, "hexdrop convert sparse -o out.elf"), &["2,100 ranges", "--step 'fill"]);
}
