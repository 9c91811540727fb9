//! What a command does to the files around it.

use std::fs;
#[cfg(unix)]
use std::process::Command;

use crate::common::run_in;

const MODEL: &str = "equations = \"x' = 2 x\"\nvariables = { x = 1 }\n";

fn refusal(output: &std::process::Output) -> String {
    assert_eq!(output.status.code(), Some(1));
    String::from_utf8_lossy(&output.stderr).into_owned()
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text, command) in [("my.toml", MODEL, "orbit"), ("paper.tex", "x_{n+1} = 0.5 x_n", "report")] {
        fs::write(folder.path().join(name), text).unwrap();
        assert!(
            refusal(&run_in(folder.path(), &format!("{command} {name} -o ./{name}")))
                .contains("it is the input")
        );
        assert_eq!(fs::read_to_string(folder.path().join(name)).unwrap(), text);
    }
}

#[test]
fn a_missing_folder_is_refused_before_the_work() {
    // This would take days.
    let line = "attractor henon --steps 1e12 -o missing/answer.txt";
    assert!(
        refusal(&run_in(tempfile::tempdir().unwrap().path(), line)).contains("its folder does not exist")
    );
}

#[cfg(unix)]
#[test]
fn output_to_a_stream_joins_what_is_there() {
    let folder = tempfile::tempdir().unwrap();
    let log = folder.path().join("log");
    fs::write(&log, "before\n").unwrap();
    let status = Command::new(env!("CARGO_BIN_EXE_bifurca"))
        .args(["orbit", MODEL, "--steps", "1", "-o", "/dev/stdout"])
        .stdout(fs::File::options().append(true).open(&log).unwrap())
        .status();
    assert!(status.unwrap().success());
    assert_eq!(fs::read_to_string(log).unwrap(), "before\nstep,x\n0,1\n1,2\n");
}

#[cfg(target_os = "linux")]
#[test]
fn threads_that_cannot_start_are_an_error() {
    // No system has room for a stack of 2⁶⁰ bytes.
    let output = Command::new(env!("CARGO_BIN_EXE_bifurca"))
        .args(["sweep", "logistic", "--vary", "r=3:4:200"])
        .env("RUST_MIN_STACK", (1_u64 << 60).to_string())
        .output();
    let message = refusal(&output.unwrap());
    assert!(message.contains("would not start a thread") && !message.contains("panicked"), "{message}");
}
