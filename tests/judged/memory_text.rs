//! Words for FPGAs and simulators, against Icarus Verilog and `srec_cat`.

use crate::bench::{Bench, assert_says};
use crate::library::Random;

/// Twenty words of `bits`, each in whole bytes with the high one first.
fn words(bits: usize) -> Vec<Vec<u8>> {
    let word = |seed| {
        let mut bytes = Random(seed).bytes(bits.div_ceil(8));
        bytes[0] &= 0xFF >> (bits.next_multiple_of(8) - bits);
        bytes
    };
    (0..20).map(word).collect()
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Runs `statements` on a memory `m` of 24 words.
fn simulate(bench: &Bench, bits: usize, statements: &str) -> String {
    let whole = bits.next_multiple_of(8);
    bench.write(
        "top.v",
        format!("module top; reg [{bits}-1:0] m [0:23]; reg [{whole}-1:0] w; integer i; initial begin {statements} end endmodule"),
    );
    bench.run("iverilog -o top top.v && vvp -n top")
}

const WIDTHS: [usize; 9] = [1, 4, 8, 9, 12, 24, 36, 72, 1024];

#[test]
fn icarus_loads_the_words_that_we_write() {
    let bench = Bench::new();
    for bits in WIDTHS {
        let words = words(bits);
        bench.write("in", words.concat());
        for (options, task, first) in [
            ("", "h", 3),
            ("--radix bin", "b", 3),
            ("--addresses none", "h", 0),
            ("--addresses none --radix bin", "b", 0),
        ] {
            let address = 3 * bits.div_ceil(8);
            bench.run(&format!("hexdrop convert in --from binary --load-address {address} --word-bits {bits} {options} -o out.mem"));
            let show = format!(
                "for (i = {first}; i < {first} + 20; i = i + 1) begin w = m[i]; $display(\"=%h\", w); end"
            );
            let said = simulate(&bench, bits, &format!("$readmem{task}(\"out.mem\", m); {show}"));
            let found: Vec<&str> = said.lines().filter_map(|line| line.strip_prefix('=')).collect();
            assert_eq!(found, words.iter().map(|word| hex(word)).collect::<Vec<_>>(), "{bits} {options}");
            assert!(!said.contains("Excess"), "{said}");
        }
    }
}

#[test]
fn what_icarus_writes_is_read_unaided() {
    let bench = Bench::new();
    for bits in WIDTHS.into_iter().filter(|&bits| bits >= 8) {
        let words = words(bits);
        let set: String =
            words.iter().enumerate().map(|(at, word)| format!("m[{at}] = {bits}'h{};", hex(word))).collect();
        let unpadded = "i = $fopen(\"unpadded\"); for (integer at = 0; at < 20; at = at + 1) $fdisplay(i, \"%0h\", m[at]);";
        simulate(
            &bench,
            bits,
            &format!("{set} $writememh(\"h\", m, 0, 19); $writememb(\"b\", m, 0, 19); {unpadded}"),
        );
        for name in ["h", "b", "unpadded"].into_iter().filter(|&name| name != "unpadded" || bits < 128) {
            bench.run(&format!("hexdrop convert {name} -o out.bin"));
            assert_eq!(bench.read("out.bin"), words.concat(), "{bits} {name}");
        }
    }
}

#[test]
fn srec_cat_s_lattice_logisim_and_coe_are_read() {
    let bench = Bench::new();
    bench.write("in", [Random(1).bytes(100), vec![7; 40], Random(2).bytes(20)].concat());
    for (format, id) in [
        ("-lattice-memory-initialization-format 8", "Lattice"),
        ("-lattice-memory-initialization-format 32", "Lattice"),
        ("-logisim", "Logisim"),
    ] {
        let said = bench.run(&format!("srec_cat in -binary -o theirs {format} && hexdrop info theirs"));
        assert_says(&said, &[id, "0 errors, 0 warnings"]);
        bench.run("hexdrop convert theirs -o out.bin && cmp in out.bin");
    }
    // srec_cat finds holes in any longer COE file.
    bench.run("head -c 20 in > short && srec_cat short -binary -o theirs -coe && hexdrop convert theirs -o out.bin && cmp short out.bin");
    bench.run("hexdrop convert in --to logisim -o ours && srec_cmp ours -logisim in -binary");
    assert!(bench.text("ours").contains("40*07"));
    bench.run("hexdrop convert in --to lattice-mem --word-bits 32 -o ours && srec_cat in -binary -o theirs -lattice-memory-initialization-format 32");
    bench.run("grep -Ev '^#( |$)' theirs | diff - ours");
}

#[test]
fn quartus_hex_has_a_word_on_each_address() {
    let bench = Bench::new();
    for bytes in [3, 5, 9, 128] {
        let words = words(8 * bytes);
        bench.write("in", words.concat());
        bench.run(&format!("hexdrop convert in --from binary --bytes-per-address {bytes} -o out.hex"));
        for (address, (line, word)) in bench.text("out.hex").lines().zip(&words).enumerate() {
            assert!(
                line.to_lowercase().starts_with(&format!(":{bytes:02x}{address:04x}00{}", hex(word))),
                "{line}"
            );
        }
        let way_out = format!("--input-bytes-per-address {bytes}");
        assert_says(&bench.exits(1, "hexdrop info out.hex"), &["Quartus", &way_out]);
        bench.run(&format!("hexdrop convert out.hex {way_out} -o out.bin && cmp in out.bin"));
        let said = bench.run(&format!("hexdrop convert out.hex {way_out} -o out.coe"));
        assert_says(&said, &[&format!("--word-bits {}", 8 * bytes)]);
    }
}
