//! C arrays, pasted lists and debuggers' dumps, against gcc, `xxd`, Python and gdb.

use crate::bench::{Bench, assert_contains};
use crate::library::Random;

#[test]
fn c_arrays_are_read_as_the_same_bytes_that_gcc_produces() {
    let bench = Bench::new();
    for declaration in [
        "const unsigned char a[] = {0x01, 2, 03, 0b100, 'A', '\\n', '\\x7f', -1, +5, 0xFFu,};",
        "static const int8_t a[6] __attribute__((aligned(4))) = { -128, 127, /* 9, */ 0 // 8,\n};",
        "#define SIZE 5 /* words */\nconst uint16_t\na[SIZE] = {0x1234, 0xABCD, 7};",
        "const uint32_t a[] = {0xDEADBEEFUL, 1, -2};",
        "const unsigned long long a[] = {0x0123456789ABCDEFULL, 1};",
        "const uint8_t a[][3] = {{1, 2, 3}, {4}, {5, 6},};",
        "const short a[2][2][2] = {1, 2, 3, 4, {{5}, {7, 8}}};",
        "const uint8_t a[][4] = {1, 2, 3, 4, 5};",
        "const char a[] = \"\\x12\\0ab\"\n  \"\\377\\\"\";",
        "const char a[3] = \"\\x01\\x02\\x03\";",
    ] {
        bench.write("a.h", format!("#include <stdint.h>\n{declaration}\n"));
        bench.write("main.c", "#include <stdio.h>\n#include \"a.h\"\nint main(void) { return !fwrite(a, sizeof a, 1, stdout); }");
        bench.run("gcc -w main.c -o main && ./main > theirs && hexdrop convert a.h --input-byte-order little -o ours.bin");
        assert_eq!(bench.read("ours.bin"), bench.read("theirs"), "{declaration}");
    }
}

#[test]
fn lists_printed_by_xxd_and_python_are_read() {
    let bench = Bench::new();
    for size in [40, 3000, 100_000] {
        bench.write("in", Random(size).bytes(size as usize));
        let python =
            |expression| format!("python3 -c 'b = open(\"in\", \"rb\").read(); print({expression})'");
        for (print, name) in [
            ("xxd -i in".to_owned(), "C array"),
            ("xxd -i < in".to_owned(), "Hex list"),
            ("xxd -p in".to_owned(), "Hex list"),
            (python("b.hex()"), "Hex list"),
            (python("b"), "Hex list"),
            (python("b.hex(\",\")"), "Hex list"),
            (python("\"data = bytes([\" + \", \".join(map(hex, b)) + \"])\""), "Hex list"),
        ] {
            assert_contains(
                &bench.run(&format!("{print} > text && hexdrop info text")),
                &[name, "0 errors, 0 warnings"],
            );
            bench.run("hexdrop convert text -o out.bin && cmp in out.bin");
        }
    }
}

#[test]
fn hex_list_output_agrees_with_xxd_printf_and_python() {
    let bench = Bench::new();
    bench.write("in", Random(1).bytes(100));
    let ours = |style| format!("hexdrop convert in --to hex-list --style {style} -o ours");
    bench.run(&format!("{} && xxd -p in | cmp - ours", ours("plain")));
    bench.run(&format!("{} && xxd -r -p ours | cmp - in", ours("string")));
    bench.run(&format!("{} && printf \"$(cat ours)\" | cmp - in", ours("escapes")));
    let python = "import sys; sys.stdout.buffer.write(bytes(eval(\"[\" + open(\"ours\").read() + \"]\")))";
    bench.run(&format!("{} && python3 -c '{python}' | cmp - in", ours("commas")));
}

#[test]
fn gdb_hex_dumps_are_read_and_decimal_dumps_are_rejected() {
    let bench = Bench::new();
    bench.write("data", Random(1).bytes(72));
    bench.write("a.s", ".global _start\n_start: .incbin \"data\"\n");
    bench.run("arm-none-eabi-as a.s -o a.o && arm-none-eabi-ld -Ttext=0x8000000 a.o -o a.elf");
    let dump = |command| {
        format!(
            "gdb-multiarch -nx -batch -ex '{command} 0x8000000' a.elf > dump; hexdrop convert dump -o out.s37"
        )
    };
    for command in ["x/72xb", "x/36xh", "x/18xw", "x/9xg"] {
        bench.run(&format!("{} && srec_cmp out.s37 data -binary -offset 0x8000000", dump(command)));
    }
    assert_contains(&bench.text("dump"), &["<_start+16>:"]);
    bench.exits(1, &dump("x/72ub"));
    assert_contains(&bench.exits(1, "hexdrop info --from hexdump dump"), &["use x/x"]);
}
