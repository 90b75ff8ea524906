//! Shell completions and manual pages, checked with bash and mandoc.

use crate::bench::Bench;

#[test]
fn bash_completes_commands_and_options() {
    let bench = Bench::new();
    let complete = |words: &[&str]| {
        let (last, before) = (words[words.len() - 1], words[words.len() - 2]);
        bench.run(&format!(
            "source <(hexdrop completions bash); COMP_WORDS=({}); COMP_CWORD={}; \
             _hexdrop hexdrop {last} {before}; echo ${{COMPREPLY[*]}}",
            words.join(" "),
            words.len() - 1
        ))
    };
    assert_eq!(complete(&["hexdrop", "conv"]), "convert\n");
    assert_eq!(complete(&["hexdrop", "convert", "--record-b"]), "--record-bytes\n");
    assert_eq!(complete(&["hexdrop", "info", "--js"]), "--json\n");
    for (option, typed, completed) in [
        ("--to", "tek", "tektronix tektronix-extended\n"),
        ("--from", "el", "elf\n"),
        ("--line-end", "crl", "crlf\n"),
        ("--family", "RP20", "RP2040\n"),
        ("--step", "cro", "crop\n"),
    ] {
        assert_eq!(complete(&["hexdrop", "convert", option, typed]), completed);
    }
    assert!(bench.exits(2, "hexdrop completions csh").contains("bash, elvish, fish, powershell, zsh"));
}

#[test]
fn the_manual_pages_pass_mandoc_lint_and_list_every_option() {
    let bench = Bench::new();
    bench.run("hexdrop manual man/man1 && mandoc -T lint -W error man/man1/*.1");
    for command in ["info", "convert", "repair", "diff"] {
        let page = bench
            .run(&format!("mandoc -T ascii -O width=200 man/man1/hexdrop-{command}.1 | sed 's/.\\x08//g'"));
        let help = bench.run(&format!("hexdrop {command} --help"));
        let options: Vec<&str> = help.split_whitespace().filter(|word| word.starts_with("--")).collect();
        assert!(options.len() > 3 && options.iter().all(|option| page.contains(option)), "{page}");
    }
    assert!(bench.exits(2, "touch file && hexdrop manual file").contains("cannot write to file"));
}
