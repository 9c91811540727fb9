//! The `bifurca` program: the window, and the commands.

/// Continuation makes many small vectors, and each picture a few large ones.
#[cfg(all(feature = "mimalloc", not(target_os = "macos")))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    bifurca::run(std::env::args_os())
}
