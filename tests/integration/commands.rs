//! The commands, as a script would use them.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

use crate::common::{json_of, printed, printed_in, run_in};
use serde_json::{Value, json};

#[track_caller]
fn assert_near(got: &Value, want: &[f64]) {
    let got: Vec<f64> =
        got.as_array().unwrap_or(&vec![got.clone()]).iter().map(|x| x.as_f64().unwrap()).collect();
    assert!(
        got.len() == want.len() && got.iter().zip(want).all(|(a, b)| (a - b).abs() < 1e-8),
        "{got:?} is not {want:?}"
    );
}

#[test]
fn orbit_prints_the_steps_asked_for() {
    assert_eq!(
        printed("orbit logistic --set r=2 --start 0.25 --transient 1 --steps 1"),
        "step,x\n1,0.375\n2,0.46875\n"
    );
    assert_eq!(
        printed("orbit henon --set a=1,b=0.5 --start -1,-2 --steps 1"),
        "step,x,y\n0,-1,-2\n1,-2,-0.5\n"
    );
}

#[test]
fn attractor_has_every_key_and_spells_minus_infinity() {
    let superstable = json_of("attractor logistic --set r=2 --start 0.5");
    let keys = ["kind", "period", "exponents", "escaped_at", "rotation_number", "warnings"];
    assert_eq!(
        keys.map(|key| superstable.get(key).unwrap().clone()),
        [json!("fixed-point"), json!(1), json!(["-inf"]), Value::Null, Value::Null, json!([])]
    );
    assert_eq!(json_of("attractor henon --set a=1.75,b=0.3 --start 0,0")["escaped_at"], 14);
}

#[test]
fn sweep_and_plane_include_both_ends_and_leave_missing_values_empty() {
    let sweep = printed("sweep logistic --vary r=2.5:4.5:2 --start 0.3");
    let rows: Vec<Vec<&str>> = sweep.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(
        (&rows[0][..], &rows[2][..]),
        (&["r", "kind", "period", "lambda1"][..], &["4.5", "escaped", "", ""][..])
    );
    assert!((rows[1][3].parse::<f64>().unwrap() - 0.5_f64.ln()).abs() < 1e-12);
    let plane = |threads| {
        printed(&format!(
            "plane henon --vary a=0.1:1.5:30 --vary b=-0.3:0.3:9 --steps 500 --threads {threads}"
        ))
    };
    assert!(
        plane(1).starts_with("a,b,kind,period,lambda1,lambda2\n0.1,-0.3,fixed-point,1,")
            && plane(1).lines().count() == 271
    );
    assert!(plane(1) == plane(3));
}

#[test]
fn fixed_points_bifurcations_and_curves_have_the_henon_closed_forms() {
    assert_eq!(json_of("fixed-points henon --period 7")["points"].as_array().unwrap().len(), 4);
    let found = json_of("bifurcations henon --set b=0.3 --vary a=-0.2:0.5")["bifurcations"].clone();
    assert_eq!(
        [&found[0]["kind"], &found[1]["kind"], &found[1]["criticality"]],
        ["fold", "flip", "supercritical"]
    );
    assert_near(&json!([found[0]["value"], found[1]["value"]]), &[-0.1225, 0.3675]);
    let curves = json_of("curves henon --vary a=0.1:2 --vary b=-0.5:0.5");
    let flip = curves["curves"].as_array().unwrap().iter().find(|curve| curve["kind"] == "flip").unwrap();
    for point in flip["values"].as_array().unwrap() {
        assert_near(&point[0], &[0.75 * (1.0 - point[1].as_f64().unwrap()).powi(2)]);
    }
}

#[test]
fn control_options_work_on_every_command() {
    let design = json_of("control logistic --set r=3.5 --method delayed --via x --target 0.71 --gains -0.6");
    assert_near(&design["spectral_radius"], &[0.6_f64.sqrt()]);
    assert_near(&json_of("control logistic --set r=3.5 --method hybrid --weight 0.5")["max_weight"], &[0.8]);
    // Under hybrid control the multiplier is 1 − 2.5 w, and under feedback −1.5 − k.
    assert_near(
        &json_of("bifurcations logistic --set r=3.5 --method hybrid --vary weight=0.5:1")["bifurcations"][0]
            ["value"],
        &[0.8],
    );
    let gain = printed("sweep logistic --set r=3.5 --method feedback --start 0.7 --vary k1=-1:0:2");
    assert!(gain.contains("\n-1,fixed-point,1,-0.6931471805") && gain.contains("\n0,cycle,4,"));
    let basins = json_of("basins logistic --set r=3.9 --method ogy --limit 0.2 --vary x=0.1:0.9:50");
    assert_eq!(
        (&basins["attractors"][0]["kind"], &basins["attractors"][0]["share"]),
        (&json!("fixed-point"), &json!(1.0))
    );
}

#[test]
fn bad_input_is_refused_by_name_and_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    for (line, cause) in [
        ("orbit logistc", "logistic"),
        ("orbit logistic --set Kapacity=1", "Kapacity"),
        ("orbit logistic --set r=nan", "nan"),
        ("orbit logistic --set r=3,5", "NAME=VALUE"),
        ("orbit food-chain --start 1,2", "start needs 3"),
        ("orbit logistic --steps -4", "whole number"),
        ("sweep logistic --vary r=1", "LOW:HIGH"),
        ("sweep logistic --vary r=1:2:0", "count"),
        ("sweep logistic --vary k1=1:2:3", "--method"),
        ("plane henon --vary a=1:2:3", "twice"),
        ("bifurcations logistic --vary r=3:3", "must differ"),
        ("control henon --gains 1", "needs 2"),
        ("control henon --poles 0.1+0.2i,0.3", "conjugate"),
        ("control henon --method ogy --via x", "--via"),
        ("render henon --pane phaze -o a.png", "phaze"),
        ("render henon -o a.jpg", ".png"),
        ("render henon --size 90000x90000 -o a.png", "too large"),
        ("render henon --pane cobweb -o a.png", "one variable"),
        ("render henon --with phase.pth=3 -o a.png", "path"),
        ("orbit henon -o missing/a.csv", "folder"),
    ] {
        let output = run_in(folder.path(), line);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(matches!(output.status.code(), Some(1 | 2)) && message.contains(cause), "{line}: {message}");
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bifurca"));
    let mut child = command
        .args(["orbit", "henon", "--steps", "1e11"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "step,x,y");
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn an_exported_png_makes_itself_again() {
    let folder = tempfile::tempdir().unwrap();
    let read = |name: &str| std::fs::read(folder.path().join(name)).unwrap();
    printed_in(
        folder.path(),
        "render henon --set a=1.2 --pane phase,time --size 600x300 --method feedback -o first.png",
    );
    printed_in(folder.path(), "render first.png -o second.png");
    assert!(read("first.png") == read("second.png"));
    printed_in(folder.path(), "render first.png -o figure.pdf");
    assert!(read("figure.pdf").starts_with(b"%PDF"));
}

#[test]
fn files_of_every_format_still_open() {
    // With control off, all hold the Hénon map at (1.3, 0.3), from (0.1, 0.1).
    for sample in ["study-format-1.toml", "figure-format-1.png", "study-format-2.toml", "figure-format-2.png"]
    {
        let orbit =
            printed_in(Path::new("tests/samples"), &format!("orbit {sample} --method none --steps 1"));
        assert_near(
            &orbit.lines().last().unwrap().split(',').take(3).map(|x| x.parse::<f64>().unwrap()).collect(),
            &[1.0, 1.087, 0.03],
        );
    }
}

#[cfg(all(target_os = "linux", feature = "window"))]
#[test]
fn with_no_display_the_window_says_what_to_try() {
    let output = Command::new(env!("CARGO_BIN_EXE_bifurca")).env_clear().output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(1) && message.contains("--help") && !message.contains("panicked"),
        "{message}"
    );
}

#[test]
fn a_period_leaves_out_the_bifurcations_of_fixed_points() {
    let found = json_of("bifurcations logistic --vary r=2.5:3.5 --period 2")["bifurcations"].clone();
    assert_near(
        &found.as_array().unwrap().iter().map(|point| point["value"].clone()).collect(),
        &[1.0 + 6f64.sqrt()],
    );
}

#[test]
fn only_an_xppaut_file_takes_names_in_any_case() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("growth.ode"), "PAR Rate=2\nX(t+1)=rate*x\ninit x=1\n").unwrap();
    assert_eq!(printed_in(folder.path(), "orbit growth.ode --set rATE=3 --steps 1"), "step,X\n0,1\n1,3\n");
    assert!(!run_in(folder.path(), "orbit logistic --set R=3").status.success());
}

#[test]
fn each_shell_gets_completions() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = printed(&format!("completions {shell}"));
        assert!(script.contains("fixed-points") && script.contains("transient"), "{shell}");
    }
}

#[test]
fn a_row_or_an_animation_that_cannot_be_made_says_why_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for (options, cause) in [
        ("--row a -o x.png", "NAME=A,B"),
        ("--row q=1,2 -o x.png", "unknown parameter `q`"),
        ("--row a=1,2 -o x.gif", "use --animate"),
        ("--row a=1,2,3,4,5,6,7,8,9 --pane phase,time,gains -o x.png", "the most is 26"),
        ("--animate a -o x.png", "must end in .gif"),
        ("--animate a=1:2:1000 -o x.gif", "300 frames"),
        ("--animate a=1:1.1:2 --pane cobweb --size 340x230 -o x.gif", "A cobweb needs"),
    ] {
        let output = run_in(folder.path(), &format!("render henon {options}"));
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && message.contains(cause), "{options}: {message}");
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn a_huge_run_that_ends_early_is_done_without_a_warning() {
    // The orbit of x′ = 10 x escapes, and that of x′ = x/2 closes, long before the steps are used up.
    for line in [
        "attractor x'=10*x --start 1 --transient 1e12 --steps 1e12",
        "sweep x'=r*x --start 1 --vary r=0.1:0.5:200 --steps 1e12",
        "ensemble x'=10*x+normal() --start 1 --runs 200 --steps 1e12",
    ] {
        let output = run_in(&std::env::temp_dir(), line);
        let remarks = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && !remarks.contains("will take"), "{line}: {remarks}");
    }
}

#[test]
fn a_size_past_its_limit_is_refused_by_its_option() {
    for (line, option) in [
        ("ensemble ricker --runs 1e13", "--runs"),
        ("orbit ricker --steps 1e30", "--steps"),
        ("basins henon --vary x=0:1:1e8 --vary y=0:1:1e8", "--vary"),
        ("render henon --animate a=1:1.4:1e12 -o x.gif", "--animate"),
    ] {
        let output = run_in(tempfile::tempdir().unwrap().path(), line);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && message.contains(option), "{line}: {message}");
    }
}
