//! Memory initialization files for FPGAs and simulators, checked against Icarus Verilog and `srec_cat`.

use crate::bench::{Bench, assert_contains};
use crate::library::Random;

/// Twenty random words of width `bits`, each padded to whole bytes, most significant byte first.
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
            let printed = simulate(&bench, bits, &format!("$readmem{task}(\"out.mem\", m); {show}"));
            let found: Vec<&str> = printed.lines().filter_map(|line| line.strip_prefix('=')).collect();
            assert_eq!(found, words.iter().map(|word| hex(word)).collect::<Vec<_>>(), "{bits} {options}");
            assert!(!printed.contains("Excess"), "{printed}");
        }
    }
}

#[test]
fn files_written_by_icarus_are_read_without_options() {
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
fn lattice_logisim_and_coe_files_agree_with_srec_cat() {
    let bench = Bench::new();
    bench.write("in", [Random(1).bytes(100), vec![7; 40], Random(2).bytes(20)].concat());
    for (format, id) in [
        ("-lattice-memory-initialization-format 8", "Lattice"),
        ("-lattice-memory-initialization-format 32", "Lattice"),
        ("-logisim", "Logisim"),
    ] {
        let printed = bench.run(&format!("srec_cat in -binary -o theirs {format} && hexdrop info theirs"));
        assert_contains(&printed, &[id, "0 errors, 0 warnings"]);
        bench.run("hexdrop convert theirs -o out.bin && cmp in out.bin");
    }
    // srec_cat wrongly reports holes when it writes a longer COE file.
    bench.run("head -c 20 in > short && srec_cat short -binary -o theirs -coe && hexdrop convert theirs -o out.bin && cmp short out.bin");
    bench.run("hexdrop convert in --to logisim -o ours && srec_cmp ours -logisim in -binary");
    assert!(bench.text("ours").contains("40*07"));
    bench.run("hexdrop convert in --to lattice-mem --word-bits 32 -o ours && srec_cat in -binary -o theirs -lattice-memory-initialization-format 32");
    bench.run("grep -Ev '^#( |$)' theirs | diff - ours");
}

#[test]
fn quartus_hex_has_one_word_per_address() {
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
        let suggestion = format!("--input-bytes-per-address {bytes}");
        assert_contains(&bench.exits(1, "hexdrop info out.hex"), &["Quartus", &suggestion]);
        bench.run(&format!("hexdrop convert out.hex {suggestion} -o out.bin && cmp in out.bin"));
        let printed = bench.run(&format!("hexdrop convert out.hex {suggestion} -o out.coe"));
        assert_contains(&printed, &[&format!("--word-bits {}", 8 * bytes)]);
    }
}
