//! Running the built program.

use std::path::Path;
use std::process::{Command, Output};

pub fn run_in(folder: &Path, line: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_bifurca"))
        .args(line.split_whitespace())
        .current_dir(folder)
        .output()
        .unwrap()
}

/// What a command that must succeed prints.
pub fn printed_in(folder: &Path, line: &str) -> String {
    let output = run_in(folder, line);
    assert!(output.status.success(), "bifurca {line}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

pub fn printed(line: &str) -> String {
    printed_in(Path::new(env!("CARGO_MANIFEST_DIR")), line)
}

/// What a command prints with `--json`.
pub fn json_of(line: &str) -> serde_json::Value {
    serde_json::from_str(&printed(&format!("{line} --json"))).unwrap()
}
