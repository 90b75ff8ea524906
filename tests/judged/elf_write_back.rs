//! Writing lengths and checksums back into a copy of the input ELF file, checked with binutils and gdb.

use crate::bench::{Bench, assert_contains};

const STAMPS: &str = "--step 'store (end-first) at (image_length) 4 le' \
                      --step 'checksum crc32 first..end at (image_crc) le counting none'";

/// Builds `app.elf`, whose `.data` runs in RAM and is loaded `gap` bytes after the end of `.text`.
fn build(bench: &Bench, code_size: usize, gap: usize) {
    let source = format!(
        ".global _start\n.word 0x20001000\nimage_length: .word 0\nimage_crc: .word 0\n\
         _start: nop\n.thumb_func\nhandler: .word 0\n.fill {code_size} - 4, 1, 0x5A\n.data\ncounter: .word 7\n.size counter, 4\n.bss\n.space 64\n"
    );
    let script = format!(
        "SECTIONS {{ .text 0x8000000 : {{ *(.text) }} \
         .data 0x20000000 : AT(0x8000000 + SIZEOF(.text) + {gap}) {{ *(.data) }} .bss : {{ *(.bss) }} \
         text_size = SIZEOF(.text); }}"
    );
    bench.write("app.s", source);
    bench.write("app.ld", script);
    bench.run("arm-none-eabi-as -g app.s -o app.o && arm-none-eabi-ld -T app.ld app.o -o app.elf");
}

#[test]
fn elf_output_matches_hex_output_and_only_the_stored_values_change() {
    for code_size in [100, 2000] {
        let bench = Bench::new();
        build(&bench, code_size, 0);
        bench.run(&format!(
            "hexdrop convert app.elf {STAMPS} -o out.elf && hexdrop convert app.elf {STAMPS} -o out.hex"
        ));
        bench.run("arm-none-eabi-objcopy -O srec out.elf loaded && srec_cmp loaded out.hex -intel");
        bench.run("srec_cat loaded -exclude 0x8000008 0x800000C -crc32-l-e 0x8000008 -o theirs && srec_cmp loaded theirs");

        let (before, after) = (bench.read("app.elf"), bench.read("out.elf"));
        let changed: Vec<usize> = (0..before.len()).filter(|&at| before[at] != after[at]).collect();
        assert!(before.len() == after.len() && changed[changed.len() - 1] - changed[0] < 8, "{changed:?}");
        let printed = bench
            .run("gdb-multiarch -nx -batch -ex 'p *(int *)&image_length' -ex 'info line _start' out.elf");
        assert_contains(&printed, &[&format!("= {}", code_size + 20), "of \"app.s\""]);
    }
}

#[test]
fn changes_that_do_not_fit_the_sections_are_rejected_with_a_suggestion() {
    let bench = Bench::new();
    build(&bench, 100, 12);
    let convert = |flags: &str| format!("hexdrop convert app.elf {flags} -o out.elf");
    assert_contains(
        &bench.exits(1, &convert("--step 'patch end 01'")),
        &["no section for 1 byte", "--write-back no"],
    );
    assert_contains(&bench.exits(1, &convert("--step 'cut first+4'")), &["would still load it"]);
    let filled = format!("--step 'fill first..end' {STAMPS}");
    assert_contains(&bench.exits(1, &convert(&filled)), &["--step 'cut 0x08000074..0x08000080'"]);
    assert!(!bench.path("out.elf").exists());
    bench.run(&convert(&format!("{filled} --step 'cut 0x08000074..0x08000080'")));
    bench.run(&convert("--step 'patch end 01' --write-back no"));
    assert!(!bench.run("readelf -S out.elf").contains(".debug"));
}

#[test]
fn a_symbol_is_its_load_address_as_a_location_and_its_run_address_as_a_value() {
    let bench = Bench::new();
    build(&bench, 100, 0);
    let steps = "--step 'store 1042 at (counter) 4 le' --step 'store (counter) at (image_length) 4 le' \
                 --step 'store (handler) at (handler) 4 le'";
    bench.run(&format!("hexdrop convert app.elf {steps} -o out.elf"));
    let queries = "-ex 'p *(int *)&counter' -ex 'p/x *(int *)&image_length' -ex 'x/wx 0x8000010'";
    let printed = bench.run(&format!("gdb-multiarch -nx -batch {queries} out.elf"));
    assert_contains(&printed, &["= 1042", "= 0x20000000", "0x08000011"]);

    let stored = |size: u8| {
        bench.run(&format!("hexdrop convert app.elf --step 'store 1 at (counter) {size} le' -o out.hex"))
    };
    assert_contains(&stored(4), &["note[overwrite]", "In “counter”, this overwrites 07 00 00 00"]);
    assert_contains(&stored(8), &["warning[overwrite]", "“counter” has only 4 bytes"]);

    let size = "--step 'store (text_size) at first 4 le'";
    assert_contains(
        &bench.exits(1, &format!("hexdrop convert app.elf --step 'offset 4' {size} -o out.hex")),
        &["before the data is moved"],
    );
    bench.run(&format!("hexdrop convert app.elf {size} --step 'offset 4' -o out.hex"));
}

#[test]
fn fill_between_the_sections_of_a_segment_goes_into_the_segment() {
    let bench = Bench::new();
    bench.write("app.s", ".byte 1, 2, 3, 4\n.section .rodata\n.balign 16\n.word 5\ncrc: .word 0\n");
    bench.write("app.ld", "SECTIONS { .text 0x8000 : { *(.text) } .rodata : { *(.rodata) } }");
    bench.run("arm-none-eabi-as app.s -o app.o && arm-none-eabi-ld -T app.ld app.o -o app.elf");
    bench.run("hexdrop convert app.elf --step 'fill first..end' --step 'checksum crc32 first..(crc) at (crc) le' -o out.elf");
    bench.write(
        "judge.py",
        "import struct, zlib\n\
         file = open('out.elf', 'rb').read()\n\
         _, offset, _, _, size = struct.unpack_from('<5I', file, 52)\n\
         segment = file[offset:offset + size]\n\
         print(size, zlib.crc32(segment[:-4]) == int.from_bytes(segment[-4:], 'little'))\n",
    );
    assert_eq!(bench.run("python3 judge.py"), "24 True\n");
}

#[test]
fn moved_or_merged_data_gets_a_new_file() {
    let bench = Bench::new();
    build(&bench, 100, 0);
    bench.write("boot.bin", [1, 2, 3]);
    for more in ["--step 'offset 0x1000'", "boot.bin"] {
        assert_contains(
            &bench.run(&format!("hexdrop convert app.elf {more} -o out.elf")),
            &["a new ELF file"],
        );
    }
}
