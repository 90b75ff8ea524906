//! The `hexdrop` command.

#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: hexdrop::cli::HugePages = hexdrop::cli::HugePages;

fn main() -> std::process::ExitCode {
    hexdrop::cli::main()
}
