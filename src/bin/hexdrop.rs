//! The `hexdrop` command.

fn main() -> std::process::ExitCode {
    hexdrop::cli::main()
}
