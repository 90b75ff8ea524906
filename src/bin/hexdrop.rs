//! The `hexdrop` command.

/// It asks for huge pages. With the system's allocator, most of a large conversion goes to page faults.
#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    hexdrop::cli::main()
}
