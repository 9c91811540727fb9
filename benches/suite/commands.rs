//! Whole commands, from their words to their file.

use std::process::ExitCode;

use super::best;

const TERMS: &str = "exp(x); ln(1 + x); x^1.3; sqrt(x); sin(x); tan(x); asin(x); atan(x); atan2(x, 1 - x); sinh(x); \
    tanh(x); asinh(x); atanh(x/2); mod(x, 0.7); if(x < 0.5, exp(x), 1); Gamma(1 + x)";

/// The milliseconds of a command with a `model` and `options` that writes a file with this `ending`.
fn time(tries: usize, [command, model, options, ending]: [&str; 4]) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("out").with_extension(ending);
    let words = ["bifurca", command, model, "-o", file.to_str().unwrap()];
    best(tries, || {
        assert_eq!(crate::run(words.into_iter().chain(options.split_whitespace())), ExitCode::SUCCESS);
    })
}

/// What a small term of each function adds to a sweep of the logistic map.
pub fn functions() {
    let sweep = |term: &str| {
        let options = "--set r=3.8 --start 0.3 --vary r=3.7:3.95:8192 --transient 1000 --steps 5000";
        time(3, ["sweep", &format!("x' = r x (1 - x) + 0.001 {term}"), options, "csv"])
    };
    let plain = sweep("x");
    println!("  {:24} {plain:5.1} ms", "the plain map");
    for term in TERMS.split("; ") {
        println!("  {term:24} {:5.1} times as long", sweep(term) / plain);
    }
    let circle = time(2, ["plane", "circle", "--vary Omega=0:1:256 --vary K=0:2:256", "csv"]);
    let henon = time(2, ["plane", "henon", "--vary a=0:1.4:256 --vary b=0:0.3:256", "csv"]);
    println!("  {:24} {:5.1} times as long as Hénon's", "the circle map's plane", circle / henon);
}

pub fn animation() {
    for model in ["logistic", "rosenzweig-macarthur"] {
        println!("  {model:24} 60 frames of 1600 × 1000: {:4.0} ms", time(2, ["render", model, "", "gif"]));
    }
}
