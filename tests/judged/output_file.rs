//! How the command creates and replaces its output file.

use crate::bench::Bench;

const RECORDS: &str = ":0100000055AA\n:00000001FF\n";
/// A command prefix that drops root's capabilities, so that file permissions apply.
const AS_A_USER: &str = "[ $(id -u) = 0 ] && user='setpriv --bounding-set=-all --inh-caps=-all'; $user";

fn bench() -> Bench {
    let bench = Bench::new();
    bench.write("in.hex", RECORDS);
    bench.write("out.hex", "old and longer than what will take its place");
    bench
}

#[test]
fn output_file_permissions_are_respected_like_cp() {
    let bench = bench();
    bench.run("chmod 444 out.hex");
    bench.exits(1, &format!("{AS_A_USER} cp in.hex out.hex"));
    bench.exits(2, &format!("{AS_A_USER} hexdrop convert in.hex -o out.hex"));
    assert!(bench.text("out.hex").starts_with("old"));

    bench.run("chmod 640 out.hex && chmod 555 .");
    bench.run(&format!("{AS_A_USER} hexdrop convert in.hex -o out.hex"));
    bench.exits(2, &format!("{AS_A_USER} hexdrop convert in.hex -o new.hex"));
    assert_eq!(bench.run("chmod 755 . && stat -c %a out.hex && cat out.hex"), format!("640\n{RECORDS}"));
}

#[test]
fn links_are_preserved_and_an_error_leaves_the_target_unchanged() {
    let bench = bench();
    bench.run("ln out.hex hard.hex && ln -s out.hex soft.hex && ln -s nowhere dangling.hex");
    bench.exits(1, "hexdrop convert in.hex --step 'offset 0x10000' --address-width 16 -o soft.hex");
    assert!(bench.text("hard.hex").starts_with("old"));
    bench.run("hexdrop convert in.hex -o soft.hex && test -L soft.hex && test out.hex -ef hard.hex");
    assert_eq!(bench.text("hard.hex"), RECORDS);

    bench.exits(1, "cp in.hex dangling.hex");
    assert!(bench.exits(2, "hexdrop convert in.hex -o dangling.hex").contains("a link to nothing"));
    bench.run("test -L dangling.hex && test ! -e nowhere");
}

#[test]
fn output_to_an_open_file_descriptor_is_appended() {
    let bench = bench();
    let convert = "hexdrop convert in.hex --to intel -o";
    bench.run(&format!("{{ echo a; {convert} /dev/stdout; echo b; }} > log; {convert} /dev/fd/3 3>> log"));
    bench.run(&format!("ln -s /dev/stderr link && {convert} link 2>> log"));
    assert_eq!(bench.text("log"), format!("a\n{RECORDS}b\n{RECORDS}{RECORDS}"));
}

#[test]
fn a_signal_keeps_the_old_file_and_removes_the_temporary_file() {
    let bench = bench();
    // The signal comes while the partial file exists, with up to 110 MB still to write.
    let signalled = |launcher: &str, signal: &str| {
        format!(
            "{launcher} hexdrop convert in.hex --step 'fill 0+8M 1' --record-bytes 1 -o out.hex & \
            until compgen -G '.hexdrop*' > /dev/null; do kill -0 $! || exit; done; kill -{signal} $!; wait $!"
        )
    };
    for (signal, number) in [("TERM", 15), ("INT", 2), ("HUP", 1)] {
        bench.exits(128 + number, &signalled("env --default-signal", signal));
        assert_eq!(bench.run("ls -A"), "in.hex\nout.hex\n");
        assert!(bench.text("out.hex").starts_with("old"));
    }
    bench.run(&signalled("env --ignore-signal=HUP", "HUP"));
    assert_eq!(bench.run("tail -1 out.hex"), ":00000001FF\n");
}

#[test]
fn extended_attributes_are_preserved() {
    let bench = bench();
    let python = |code: &str| bench.run(&format!("python3 -c \"import os; {code}\""));
    python("os.setxattr('out.hex', 'user.board', b'rev B')");
    bench.run("hexdrop convert in.hex -o out.hex");
    assert_eq!(python("print(os.getxattr('out.hex', 'user.board'))"), "b'rev B'\n");
}

#[test]
fn uf2_is_written_in_place_and_hex_is_replaced_by_renaming() {
    let bench = bench();
    for (name, keeps_its_inode) in [("out.UF2", true), ("out.hex", false)] {
        let inodes = bench.run(&format!(
            "touch {name}; ls -i {name}; hexdrop convert in.hex -o {name} 2> said; ls -i {name}"
        ));
        let inodes: Vec<_> = inodes.lines().collect();
        assert_eq!(inodes[0] == inodes[1], keeps_its_inode, "{name}");
    }
    assert_eq!(bench.read("out.UF2").len(), 512);
}

#[test]
fn an_extension_that_implies_another_address_width_is_a_warning() {
    let bench = bench();
    assert!(bench.run("hexdrop convert in.hex -o out.S37").contains("--address-width 32"));
    assert!(
        bench
            .run("hexdrop convert in.hex -o out.S37 --address-width 32 && cat out.S37")
            .contains("S3060000000055A4")
    );
    assert!(
        bench.run("hexdrop convert in.hex --step 'offset 0x10000' -o out.s19").contains("as in a .s28 file")
    );
    for quiet in ["-o out.s19", "-o out.srec", "--address-width 32 -o out.s37"] {
        assert_eq!(bench.run(&format!("hexdrop convert in.hex {quiet}")), "");
    }
}

#[test]
fn merge_options_are_validated_even_for_one_input() {
    let bench = bench();
    bench.exits(2, "hexdrop convert in.hex --winner bogus -o out.hex");
    bench.exits(2, "hexdrop convert in.hex --start-from 2 -o out.hex");
    assert_eq!(bench.run("hexdrop convert in.hex --winner last --to intel -o -"), RECORDS);
}

#[test]
fn each_fix_on_a_line_has_a_unique_number() {
    let bench = Bench::new();
    bench.write("in.hex", ":0100000055AB :01000100AA55\n:00000001FF\n");
    let printed = bench.exits(1, "hexdrop info in.hex");
    let offers = || printed.lines().filter(|line| line.contains("--choose 1:"));
    assert!(offers().zip(1..).all(|(line, number)| line.ends_with(&format!("1:{number})"))), "{printed}");
    bench.exits(1, &format!("hexdrop repair in.hex --choose 1:{} -o out.hex", offers().count()));
    assert!(bench.text("out.hex").starts_with(":0100000055AB :01000100AA54\n"));
}

#[test]
fn a_failed_write_over_the_input_leaves_the_input_unchanged() {
    let bench = bench();
    bench.run("hexdrop convert in.hex --family SAMD21 -o fw.uf2 && cp fw.uf2 before");
    for name in ["fw.uf2", "in.hex"] {
        let before = bench.read(name);
        // The limit on a file's size is in units of 1,024 bytes.
        bench.exits(
            2,
            &format!("trap '' XFSZ; ulimit -f 1; hexdrop convert {name} --step 'fill 0+8K 1' -o {name}"),
        );
        assert_eq!(bench.read(name), before, "{name}");
    }
}

#[test]
fn a_signal_ends_the_command_while_it_is_still_writing() {
    let bench = bench();
    // The test keeps a hard link to the partial file, to see how far the command got.
    bench.exits(
        130,
        "env --default-signal hexdrop convert in.hex --step 'fill 0+32M random 1' --to forth -o out.hex & \
        until ln .hexdrop* partial 2> /dev/null; do kill -0 $! || exit; done; kill -INT $!; wait $!",
    );
    assert!(bench.path("partial").metadata().unwrap().len() < 32 << 20);
    assert!(bench.text("out.hex").starts_with("old"));
}

#[test]
fn an_input_that_changes_while_it_is_read_is_rejected() {
    let bench = bench();
    bench.run("hexdrop convert in.hex --step 'fill 0+16M random 1' -o large.hex && cp large.hex kept");
    // The command is stopped as soon as it has mapped the file.
    for change in ["printf : | dd of=large.hex conv=notrunc status=none", "truncate -s 1000 large.hex"] {
        let line = format!(
            "cp kept large.hex; hexdrop convert large.hex -o new.bin & \
            until kill -STOP $! || exit; grep -q large.hex /proc/$!/maps; do kill -CONT $!; done; \
            sleep 0.02; {change}; kill -CONT $!; wait $!"
        );
        assert!(bench.exits(2, &line).contains("changed while it was being read"), "{change}");
        assert!(!bench.path("new.bin").exists());
    }
}
