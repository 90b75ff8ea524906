//! ELF files from real linkers, against `objcopy`.

use crate::limits::refuses;
use crate::workbench::{Bench, errors, inspect, json, segments};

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
    // No linker for such a machine is at hand, so the object is marked as linked.
    let mut file = bench.read("big.elf");
    assert_eq!(file[4..6], [2, 2]);
    file[17] = 2;
    bench.write("big.elf", file);
    bench.run("objcopy -I elf64-big -O srec big.elf theirs && hexdrop convert big.elf -o ours.s37 && srec_cmp theirs ours.s37");
}

#[test]
fn the_file_s_own_headers_stay_out_even_without_a_section_table() {
    let bench = Bench::new();
    bench.write("a.c", "int value = 3; int main(void) { return value; }");
    bench.run("gcc a.c -o a.elf && objcopy -O srec a.elf theirs && hexdrop convert a.elf -o ours.s37 && srec_cmp theirs ours.s37");
    let mut bare = bench.read("a.elf");
    bare[0x28..0x30].fill(0);
    bare[0x3C..0x40].fill(0);
    assert_eq!(segments(&inspect(&bare))[0].0, segments(&inspect(bench.read("a.elf")))[0].0);
}

#[test]
fn an_unlinked_object_and_an_address_past_32_bits_are_refused_with_the_cause() {
    let bench = linked("", "", "");
    assert_eq!(errors(&inspect(bench.read("a.o"))), [("unlinked", 0)]);
    bench.run("objcopy --change-section-lma .text=0x100000000 a.elf high.elf");
    refuses(&bench, "info high.elf", "“.text” loads at 0x100000000");
}

#[test]
fn a_file_that_lies_about_its_sizes_is_refused_at_once() {
    let bench = linked("arm-none-eabi-", "", "");
    let honest = bench.read("a.elf");
    let word = |at: usize| u32::from_le_bytes(honest[at..at + 4].try_into().unwrap()) as usize;
    let text = word(0x20) + 40;
    for (at, lie) in [
        (text + 20, &0x7000_0000u32.to_le_bytes()[..]),
        (text + 16, &[0xF0; 4]),
        (0x30, &[0xFF, 0x7F]),
        (0x2C, &[0xFF, 0x7F]),
    ] {
        bench.write("lie.elf", [&honest[..at], lie, &honest[at + lie.len()..]].concat());
        refuses(&bench, "info lie.elf", "damaged or cut short");
    }

    // 20,000 sections that each claim the whole file.
    let mut section = honest[text..text + 40].to_vec();
    section[16..24].copy_from_slice(&[0u32.to_le_bytes(), 800_000u32.to_le_bytes()].concat());
    let mut many = [honest.clone(), section.repeat(20_000)].concat();
    many[0x20..0x24].copy_from_slice(&(honest.len() as u32).to_le_bytes());
    many[0x30..0x32].copy_from_slice(&20_000u16.to_le_bytes());
    bench.write("many.elf", many);
    refuses(&bench, "info many.elf", "The limit is 512 MiB");
}
