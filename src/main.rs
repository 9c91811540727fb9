//! The `bifurca` program: the window, and the commands.

fn main() -> std::process::ExitCode {
    bifurca::run(std::env::args_os())
}
