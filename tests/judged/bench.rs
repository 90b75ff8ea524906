//! A temporary directory in which tests run shell commands.

use std::path::PathBuf;
use std::process::{Command, Output};

use crate::library::Random;

pub struct Bench(tempfile::TempDir);

impl Bench {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// Runs a shell command line, in which `hexdrop` is the command under test.
    pub fn shell(&self, line: &str) -> Output {
        let folder = PathBuf::from(env!("CARGO_BIN_EXE_hexdrop")).with_file_name("");
        let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
        Command::new("bash")
            .args(["-o", "pipefail", "-c", line])
            .env("PATH", path)
            .current_dir(self.0.path())
            .output()
            .unwrap()
    }

    /// Runs a command line, asserts that it exits with `status`, and returns its stdout followed by its stderr.
    #[track_caller]
    pub fn exits(&self, status: i32, line: &str) -> String {
        let output = self.shell(line);
        let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert_eq!(output.status.code(), Some(status), "{line}\n{printed}");
        printed
    }

    #[track_caller]
    pub fn run(&self, line: &str) -> String {
        self.exits(0, line)
    }

    /// Uses `srec_cat` to create the S-record file `name`, with random bytes in each (address, length) of `runs`.
    pub fn random_image(&self, name: &str, seed: u64, runs: &[(u32, usize)]) {
        let mut inputs = String::new();
        for (index, &(address, length)) in runs.iter().enumerate() {
            self.write(&format!("run{index}"), Random(seed + index as u64).bytes(length));
            inputs += &format!("run{index} -binary -offset {address} ");
        }
        self.run(&format!("srec_cat {inputs} -o {name}"));
    }
}

#[track_caller]
pub fn assert_contains(printed: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(printed.contains(phrase), "“{phrase}” not found in:\n{printed}");
    }
}
