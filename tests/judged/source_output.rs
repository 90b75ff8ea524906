//! Assembly, BASIC, Forth and VHDL output, checked with assemblers, interpreters and a simulator.

use crate::bench::{Bench, assert_contains};
use crate::library::Random;

/// A header that tries to close the comment in each language and inject a statement.
const HEADER: &[u8] = b"a */ .byte 1 ) 7 . ! DB 2 : PRINT 9 \\\n DB 3\r\"; -- \xFF\\";

/// Creates `image.srec` with 300 bytes at 0x100 and 6 at 0x300. Returns the data from 0x100 on, padded with `gap`.
fn image(gap: u8) -> (Bench, Vec<u8>) {
    let bench = Bench::new();
    bench.random_image("plain.srec", 7, &[(0x100, 300), (0x300, 6)]);
    let header: String = HEADER.iter().map(|byte| format!("%{byte:02X}")).collect();
    bench.run(&format!("srec_cat plain.srec -header {header} -execution-start-address 0x100 -o image.srec"));
    (bench, [Random(7).bytes(300), vec![gap; 0x200 - 300], Random(8).bytes(6)].concat())
}

fn numbers(text: &str) -> Vec<u32> {
    text.split_whitespace().filter_map(|word| word.parse().ok()).collect()
}

fn widened(bytes: &[u8]) -> Vec<u32> {
    bytes.iter().copied().map(u32::from).collect()
}

#[test]
fn assembly_output_assembles_to_the_same_bytes_with_three_assemblers() {
    let (bench, dense) = image(0);
    let convert = "hexdrop convert image.srec --name '1 a;b' -o out.asm";
    let printed = bench.run(&format!("{convert} && pasmo out.asm out.bin"));
    assert_contains(&printed, &["The start address, 0x0100, is only in a comment."]);
    assert_eq!(bench.read("out.bin"), dense);
    assert_contains(&bench.text("out.asm"), &["Header: a ", "firmware_1_a_b_0:"]);
    bench.run(&format!("{convert} --style gnu && arm-none-eabi-as out.asm -o out.o"));
    bench.run("arm-none-eabi-objcopy -O binary -j .text out.o out.bin");
    assert_eq!(bench.read("out.bin"), [vec![0; 0x100], dense.clone()].concat());
    // With or without origins, ld65 puts the ranges one after another.
    for origins in ["yes", "no"] {
        bench.run(&format!(
            "{convert} --style 6502 --origins {origins} && ca65 out.asm && ld65 -t none out.o -o out.bin"
        ));
        assert_eq!(bench.read("out.bin"), [&dense[..300], &dense[0x200..]].concat());
    }
}

#[test]
fn a_basic_interpreter_reads_the_same_bytes() {
    let (bench, dense) = image(0xFF);
    bench.run("hexdrop convert image.srec --first-line 1000 -o out.bas");
    let reader = format!("10 FOR I = 1 TO {}\n20 READ B\n30 PRINT B\n40 NEXT I\n", dense.len());
    bench.write("all.bas", format!("{reader}{}9000 SYSTEM\n", bench.text("out.bas")));
    let output = bench.run("bwbasic all.bas < /dev/null");
    let printed: String =
        output.lines().filter(|line| line.split_whitespace().count() == 1).collect::<Vec<_>>().join(" ");
    assert_eq!(numbers(&printed), widened(&dense));
    assert_contains(&bench.exits(1, "hexdrop convert image.srec --first-line 63900 -o out.bas"), &["63999"]);

    let data_of =
        |command: &str| numbers(&bench.run(&format!("{command} 2> /dev/null | grep ^DATA | tr , ' '")));
    assert_eq!(
        data_of("hexdrop convert image.srec --to basic -o -"),
        data_of("srec_cat plain.srec -o - -basic")
    );
}

#[test]
fn a_forth_interpreter_stores_the_same_bytes() {
    let (bench, dense) = image(0);
    for (style, word) in [("ram", "C!"), ("eeprom", "EEC!")] {
        bench.run(&format!("hexdrop convert image.srec --style {style} -o out.fth"));
        let memory =
            format!("warnings off create memory 1024 allot memory 1024 erase : {word} memory + c! ;");
        let dump = ": show 774 256 do memory i + c@ . loop depth . ; show bye";
        bench.write("all.fth", format!("{memory}\n{}\n{dump}\n", bench.text("out.fth")));
        assert_eq!(numbers(&bench.run("gforth all.fth")), [widened(&dense), vec![0]].concat());
    }
}

#[test]
fn a_vhdl_simulator_reads_the_same_words() {
    let (bench, dense) = image(0xFF);
    bench.write(
        "show.vhd",
        "library ieee; use ieee.numeric_std.all; use std.textio.all; use work.firmware_x_y_pack.all;
        entity show is end;
        architecture a of show is begin process variable text : line; begin
          write(text, firmware_x_y_rom'low); writeline(output, text);
          for i in firmware_x_y_rom'range loop
            write(text, to_integer(unsigned(firmware_x_y_rom(i)))); writeline(output, text);
          end loop; wait;
        end process; end;",
    );
    let show = |options: &str| {
        bench.run(&format!("hexdrop convert image.srec --name '_x; y_' {options} -o out.vhd"));
        numbers(&bench.run("ghdl -a out.vhd show.vhd && ghdl --elab-run show"))
    };
    assert_eq!(show(""), [vec![0x100], widened(&dense)].concat());
    let words: Vec<u32> = dense.chunks(2).map(|pair| u32::from(pair[1]) << 8 | u32::from(pair[0])).collect();
    assert_eq!(show("--word-bits 16 --byte-order little"), [vec![0x80], words].concat());
    let narrow: Vec<u8> = dense.iter().map(|byte| byte & 0x3F).collect();
    assert_eq!(show("--step 'and 0x3F' --word-bits 6"), [vec![0x100], widened(&narrow)].concat());
}
