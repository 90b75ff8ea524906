//! `--strict`, and the flags that the command suggests for one input of several.

use crate::bench::{Bench, assert_contains};
use crate::findings::cortex_m_program;

#[test]
fn every_command_fails_on_a_warning_and_writes_nothing() {
    let bench = Bench::new();
    bench.write("clean.hex", ":0100000055AA\n:00000001FF\n");
    bench.write("cut.hex", ":0100000055AA\n");
    let commands = [
        "info IN",
        "info --json IN",
        "convert IN -o out/a.s19",
        "convert IN --step 'store {n} at 4 1 le' --counter n=1 --count 2 -o 'out/{n}.s19'",
        "repair IN -o out/a.hex",
        "diff IN clean.hex",
        "checksum IN",
    ];
    for command in commands {
        let line = |input: &str, flag: &str| format!("hexdrop {} {flag}", command.replace("IN", input));
        bench.run("rm -rf out && mkdir out");
        assert!(bench.exits(1, &line("cut.hex", "--strict")).contains("strict"), "{command}");
        assert_eq!(bench.run("ls -A out"), "", "{command}");
        bench.run(&line("clean.hex", "--strict"));
        bench.run(&line("cut.hex", ""));
    }
}

#[test]
fn a_warning_from_a_step_or_the_writer_also_fails_strict_mode() {
    let bench = Bench::new();
    bench.write("in.hex", ":0100000055AA\n:00000001FF\n");
    for flags in ["--step 'patch 0 66' -o out.hex", "-o out.uf2", "-o out.s37"] {
        assert_contains(
            &bench.exits(1, &format!("hexdrop convert --strict in.hex {flags}")),
            &["error[strict]"],
        );
    }
    assert_eq!(bench.run("ls -A"), "in.hex\n");
}

#[test]
fn the_suggested_flags_move_only_the_binary_of_a_merge() {
    let bench = Bench::new();
    cortex_m_program(&bench, 0x0800_0000);
    bench.run("arm-none-eabi-objcopy -O ihex app.elf boot.hex && mv app.bin boot.bin");
    cortex_m_program(&bench, 0x0800_8000);
    bench.run("srec_cat boot.hex -intel app.bin -binary -offset 0x08008000 -o theirs");

    let for_app = "--for 2 load-address=0x08008000";
    assert_contains(&bench.run("hexdrop convert boot.hex app.bin -o out.hex"), &[for_app]);
    let for_boot = "--for 1 load-address=0x08000000";
    assert_contains(&bench.exits(1, "hexdrop convert boot.bin app.bin -o out.hex"), &[for_boot, for_app]);
    for inputs in ["boot.hex app.bin".to_owned(), format!("boot.bin app.bin {for_boot}")] {
        bench.run(&format!(
            "hexdrop convert --strict {inputs} {for_app} -o out.hex && srec_cmp theirs out.hex -intel"
        ));
    }
}
