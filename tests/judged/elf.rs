//! ELF files from real linkers, against `objcopy`.

use crate::bench::{Bench, assert_contains};
use crate::library::{case, errors, inspect, inspect_with, json, segments};
use crate::limits::assert_rejected;

const SOURCE: &str = ".text\n.globl entry\n.ascii \"vectors.\"\nentry: .long counter, 0x11223344\n\
    .section .rodata\n.ascii \"constant\"\n.data\n.globl counter\ncounter: .long 0xCAFE0001, 2\n.bss\n.space 4096\n";

/// The data runs in RAM, but is loaded into flash after the code.
const SCRIPT: &str = "ENTRY(entry) MEMORY { ROM : ORIGIN = 0x08000100, LENGTH = 64K  RAM : ORIGIN = 0x20000000, LENGTH = 64K }\n\
    SECTIONS { .text : { *(.text) } > ROM  .rodata : ALIGN(32) { *(.rodata) } > ROM  .data : { *(.data) } > RAM AT > ROM  .bss : { *(.bss) } > RAM }";

fn linked(tools: &str, assembler: &str, linker: &str) -> Bench {
    let bench = Bench::new();
    bench.write("a.s", SOURCE);
    bench.write("a.ld", SCRIPT);
    bench.run(&format!("{tools}as {assembler} a.s -o a.o && {tools}ld {linker} -T a.ld a.o -o a.elf"));
    bench
}

#[test]
fn both_classes_and_byte_orders_load_where_objcopy_puts_them() {
    let arm = "arm-none-eabi-";
    for (tools, assembler, linker) in
        [(arm, "", ""), (arm, "-EB", "-EB"), ("", "--32", "-m elf_i386"), ("", "--64", "")]
    {
        let bench = linked(tools, assembler, linker);
        bench.run(&format!("{tools}objcopy -O srec a.elf theirs && hexdrop convert a.elf -o ours.s37 && srec_cmp theirs ours.s37"));
        let report = inspect(bench.read("a.elf"));
        assert_eq!((report.start(), json(&report)["size"].as_u64()), (Some(0x0800_0108), Some(32)));
        let symbols = json(&report)["symbols"].clone();
        assert!(
            symbols
                .as_array()
                .unwrap()
                .contains(&serde_json::json!({"name": "counter", "value": 0x2000_0000, "module": ""})),
            "{symbols}"
        );
    }
}

#[test]
fn a_64_bit_big_endian_file_loads_where_objcopy_puts_it() {
    let bench = Bench::new();
    bench.write("data", "contents");
    bench.run("objcopy -I binary -O elf64-big --change-addresses 0x8000 data big.elf");
    // No 64-bit big-endian linker is available, so change the type of the object file to executable.
    let mut file = bench.read("big.elf");
    assert_eq!(file[4..6], [2, 2]);
    file[17] = 2;
    bench.write("big.elf", file);
    bench.run("objcopy -I elf64-big -O srec big.elf theirs && hexdrop convert big.elf -o ours.s37 && srec_cmp theirs ours.s37");
}

#[test]
fn elf_headers_are_not_loaded_even_without_a_section_table() {
    let bench = Bench::new();
    bench.write("a.c", "int value = 3; int main(void) { return value; }");
    bench.run("gcc a.c -o a.elf && objcopy -O srec a.elf theirs && hexdrop convert a.elf -o ours.s37 && srec_cmp theirs ours.s37");
    let mut bare = bench.read("a.elf");
    bare[0x28..0x30].fill(0);
    bare[0x3C..0x40].fill(0);
    assert_eq!(segments(&inspect(&bare))[0].0, segments(&inspect(bench.read("a.elf")))[0].0);
}

#[test]
fn an_unlinked_object_and_an_address_above_32_bits_are_rejected_with_the_cause() {
    let bench = linked("", "", "");
    assert_eq!(errors(&inspect(bench.read("a.o"))), [("unlinked", 0)]);
    bench.run("objcopy --change-section-lma .text=0x100000000 a.elf high.elf");
    assert_rejected(&bench, "info high.elf", "“.text” loads at 0x100000000");
}

#[test]
fn invalid_sizes_and_counts_are_rejected_without_large_allocations() {
    let bench = linked("arm-none-eabi-", "", "");
    let original = bench.read("a.elf");
    let word = |at: usize| u32::from_le_bytes(original[at..at + 4].try_into().unwrap()) as usize;
    let text = word(0x20) + 40;
    for (at, invalid) in [
        (text + 20, &0x7000_0000u32.to_le_bytes()[..]),
        (text + 16, &[0xF0; 4]),
        (0x30, &[0xFF, 0x7F]),
        (0x2C, &[0xFF, 0x7F]),
    ] {
        bench.write("lie.elf", [&original[..at], invalid, &original[at + invalid.len()..]].concat());
        assert_rejected(&bench, "info lie.elf", "damaged or cut short");
    }

    // 20,000 sections that each span the whole file.
    let mut section = original[text..text + 40].to_vec();
    section[16..24].copy_from_slice(&[0u32.to_le_bytes(), 800_000u32.to_le_bytes()].concat());
    let mut many = [original.clone(), section.repeat(20_000)].concat();
    many[0x20..0x24].copy_from_slice(&(original.len() as u32).to_le_bytes());
    many[0x30..0x32].copy_from_slice(&20_000u16.to_le_bytes());
    bench.write("many.elf", many);
    assert_rejected(&bench, "info many.elf", "The limit is 512 MiB");
}

/// Returns a copy of `file` with `bytes` written at offset `at`.
fn patched(file: &[u8], at: usize, bytes: &[u8]) -> Vec<u8> {
    [&file[..at], bytes, &file[at + bytes.len()..]].concat()
}

/// A linked file for `machine`, with each of `sections` at its address and a symbol at its start.
fn program(machine: u16, sections: &[(&str, u32, &str)]) -> Vec<u8> {
    let bench = Bench::new();
    let source = sections
        .iter()
        .map(|(name, _, words)| format!(".section {name},\"ax\"\nat_{name}: .short {words}\n"));
    let script = sections.iter().map(|(name, address, _)| format!("{name} {address} : {{ *({name}) }} "));
    bench.write("a.s", source.collect::<String>());
    bench.write("a.ld", format!("SECTIONS {{ {} }}", script.collect::<String>()));
    bench.run(&format!("as --32 a.s -o a.o && ld -m elf_i386 -N -e {} -T a.ld a.o -o a.elf", sections[0].1));
    patched(&bench.read("a.elf"), 18, &machine.to_le_bytes())
}

fn starts(report: &hexdrop::Report) -> Vec<u32> {
    report.segments().map(|segment| segment.0).collect()
}

#[test]
fn all_zero_load_addresses_are_handled_like_objcopy() {
    let bench = Bench::new();
    for bss in [".bss\n.space 16\n", ""] {
        bench.write("a.s", format!(".text\n.long 1, 2\n{bss}"));
        bench.run("arm-none-eabi-as a.s -o a.o && arm-none-eabi-ld -n -e 0 -Ttext=0x8000000 -Tbss=0x20000000 a.o -o a.elf");
        let mut file = bench.read("a.elf");
        for segment in 0..usize::from(file[0x2C]) {
            file = patched(&file, 0x34 + 32 * segment + 12, &[0; 4]);
        }
        bench.write("a.elf", file);
        bench.run("arm-none-eabi-objcopy -O srec a.elf theirs && hexdrop convert a.elf -o ours.srec && srec_cmp theirs ours.srec");
        assert_eq!(starts(&inspect(bench.read("a.elf"))), [if bss.is_empty() { 0 } else { 0x0800_0000 }]);
    }
}

#[test]
fn sign_extended_addresses_are_handled_like_objcopy() {
    let bench = Bench::new();
    bench.write("a.s", ".text\n.globl entry\nentry: .long 1, 2\n");
    bench.run(
        "as a.s -o a.o && ld -e entry -Ttext=0xFFFFFFFF80100000 a.o -o a.elf && objcopy -O ihex a.elf theirs",
    );
    bench.run("hexdrop convert a.elf -o ours.hex && srec_cmp theirs -intel ours.hex -intel");
    let report = json(&inspect(bench.read("a.elf")));
    assert!(report["start"] == 0x8010_0000u32 && report["symbols"][0]["value"] == 0x8010_0000u32, "{report}");
}

#[test]
fn word_addresses_of_data_start_address_and_symbols_are_doubled() {
    for machine in [141, 118, 204] {
        let file = program(machine, &[("code", 0x400, "0x2805, 0x3FFF")]);
        let report = inspect(&file);
        assert_eq!((starts(&report), report.start()), (vec![0x800], Some(0x800)));
        assert_eq!(json(&report)["symbols"][0]["value"], 0x800);
        assert_eq!(report.diagnostics()[0].code(), "word-addressed");
        let overridden = inspect_with(&file, "input-addresses", "bytes");
        assert_eq!((starts(&overridden), overridden.diagnostics()[0].code()), (vec![0x400], "assumed"));
    }
}

#[test]
fn c2000_words_can_be_written_in_the_hex2000_layout() {
    let bench = Bench::new();
    bench.write("a.out", program(141, &[("code", 0x400, "0x1234, 0x5678")]));
    bench.run("hexdrop convert a.out --step 'swap 2' --bytes-per-address 2 -o a.hex");
    assert!(bench.text("a.hex").starts_with(":0404000012345678"));
}

#[test]
fn pic18_uses_byte_addresses_and_smaller_pics_use_word_addresses() {
    let (jump, narrow) = ("0xEF80, 0xF000", "0x2805");
    for (sections, wanted) in [
        (&[("code", 0x100, jump)][..], vec![0x100]),
        (&[("code", 0x100, narrow), ("config", 0x30_0000, "0x0800")], vec![0x100, 0x30_0000]),
        (&[("code", 0x100, jump), ("config", 0x7FF8, "0xF4A0")], vec![0x100, 0x7FF8]),
        (&[("code", 0x100, narrow), ("config", 0x8008, "0xFFFF")], vec![0x200, 0x1_0010]),
    ] {
        assert_eq!(starts(&inspect(program(204, sections))), wanted, "{sections:?}");
    }
}

#[test]
fn dspic_sections_that_are_not_loaded_are_skipped() {
    let file = case("toolchains/dspic.elf");
    let table = u32::from_le_bytes(file[0x20..0x24].try_into().unwrap()) as usize;
    let report = inspect(patched(&file, table + 40 + 10, &[0x80]));
    assert_eq!((starts(&report), report.diagnostics()[0].code()), (vec![0x400], "left-out"));
}

#[test]
fn pic32_addresses_can_be_converted_to_physical_addresses() {
    let bench = Bench::new();
    bench.write("a.elf", case("toolchains/pic32.elf"));
    assert!(bench.run("hexdrop info a.elf").contains("--input-addresses physical"));
    let report = inspect_with(bench.read("a.elf"), "input-addresses", "physical");
    assert_eq!((starts(&report), report.start()), (vec![0x1D00_0000, 0x1FC0_0000], Some(0x1D00_0000)));
}

#[test]
fn output_that_would_reverse_the_bytes_of_words_suggests_a_byte_order() {
    for (order, is_reversed) in [("", true), ("-EB", false)] {
        let bench = linked("arm-none-eabi-", order, order);
        for format in ["verilog", "mif", "coe"] {
            let convert = |flags| bench.run(&format!("hexdrop convert a.elf --to {format} -o - {flags}"));
            let printed = convert("--word-bits 32");
            assert_eq!(
                (printed.contains("--byte-order little"), printed.contains("44332211")),
                (is_reversed, is_reversed)
            );
            assert_eq!(convert("--word-bits 32 --step 'swap 2'").contains("--byte-order"), is_reversed);
            for flags in ["", "--word-bits 32 --byte-order big", "--word-bits 32 --step 'swap 4'"] {
                assert!(!convert(flags).contains("--byte-order"));
            }
        }
    }
}

#[test]
fn a_damaged_signature_or_truncation_is_an_error_with_its_location() {
    let original = linked("arm-none-eabi-", "", "").read("a.elf");
    for offset in 0..4 {
        let mut file = original.clone();
        file[offset] ^= 1;
        let report = inspect_with(file, "damaged", "keep");
        assert_eq!((errors(&report), report.diagnostics()[0].offset()), (vec![("syntax", 0)], Some(0)));
    }
    let cut = inspect(&original[..original.len() - 30]);
    assert!(cut.diagnostics()[0].message().contains("sections would end 30 bytes past the end"), "{cut:?}");
}

#[test]
fn the_header_is_described_in_words() {
    for (tools, assembler, linker, description) in [
        ("arm-none-eabi-", "", "", "32-bit little-endian executable for ARM"),
        ("arm-none-eabi-", "-EB", "-EB", "32-bit big-endian executable for ARM"),
        ("", "--64", "", "64-bit little-endian executable for x86-64"),
    ] {
        assert_contains(&linked(tools, assembler, linker).run("hexdrop info a.elf"), &[description]);
    }
}
