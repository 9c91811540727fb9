//! What version 0.1.0 released: all of its library, and the keys and columns of its commands.
//!
//! Types are written out so that a change of signature fails to compile. Add to this file, but do
//! not change what it demands.

use std::ffi::OsString;
use std::fmt::Debug;
use std::hash::Hash;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::process::ExitCode;

use crate::common::{json_of, printed, printed_in};
use bifurca::{Attractor, Bifurcation, Cycle, Error, Kind, Result, System};
use serde_json::Value;

const LOGISTIC: &str = "equations = \"x' = r x (1 - x)\"\nparameters = { r = 2 }\nvariables = { x = 0.25 }";

fn logistic(r: f64) -> System {
    let mut system = System::from_toml(LOGISTIC).unwrap();
    system.set("r", r).unwrap();
    system
}

#[track_caller]
fn assert_near(got: f64, want: f64) {
    assert!((got - want).abs() < 1e-8, "{got} is not {want}");
}

// The traits and signatures, which the compiler checks.
const _: () = {
    const fn shared<T: Clone + Debug + Send + Sync + Unpin + 'static>() {}
    const fn answer<T: PartialEq + std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}
    const fn key<T: Copy + Eq + Hash>() {}
    const fn error<T: std::error::Error + Eq>() {}
    type Sweep = fn(&System, &str, &[f64], u64, u64) -> Result<Vec<Attractor>>;
    type Bifurcations = fn(&System, &str, RangeInclusive<f64>) -> Result<Vec<Bifurcation>>;

    shared::<(System, Attractor, Cycle, Bifurcation, Kind, Error)>();
    answer::<(Attractor, Cycle, Bifurcation, Kind, Error)>();
    key::<Kind>();
    error::<Error>();
    let _: fn(PathBuf) -> std::result::Result<System, Error> = System::open;
    let _: fn(&'static str) -> Result<System, Error> = System::open;
    let _: fn(&str) -> Result<System> = System::from_toml;
    let _: fn(&System) -> Vec<&str> = System::variables;
    let _: fn(&mut System, &str, f64) -> Result<()> = System::set;
    let _: fn(&mut System, &[f64]) -> Result<()> = System::set_start;
    let _: fn(&System, u64) -> Result<Vec<Vec<f64>>> = System::orbit;
    let _: fn(&System, u64, u64) -> Result<Attractor> = System::attractor;
    let _: Sweep = System::sweep;
    let _: fn(&System, usize) -> Result<Vec<Cycle>> = System::cycles;
    let _: Bifurcations = System::bifurcations;
    let _: fn(Kind) -> &'static str = Kind::key;
    let _: fn(Vec<OsString>) -> ExitCode = bifurca::run;
    let _: fn([&'static str; 2]) -> ExitCode = bifurca::run;
};

#[test]
fn systems_open_and_give_orbits() {
    assert_eq!(System::open("henon").unwrap().variables(), ["x", "y"]);
    let mut system = logistic(2.0);
    assert_eq!(system.orbit(2).unwrap(), [[0.25], [0.375], [0.46875]]);
    system.set_start(&[0.5]).unwrap();
    assert_eq!(system.orbit(1).unwrap(), [[0.5], [0.5]]);
}

#[test]
fn attractors_keep_their_fields() {
    let Attractor { kind, period, exponents, escaped_at, .. } = logistic(2.5).attractor(1000, 1000).unwrap();
    let fields: (Kind, Option<usize>, Option<u64>) = (kind, period, escaped_at);
    let exponents: Vec<f64> = exponents;
    assert_eq!(fields, (Kind::FixedPoint, Some(1), None));
    assert_near(exponents[0], 0.5_f64.ln());

    let swept = logistic(2.0).sweep("r", &[3.2, 3.9, 5.0], 1000, 20_000).unwrap();
    let kinds: Vec<Kind> = swept.iter().map(|attractor| attractor.kind).collect();
    assert_eq!(kinds, [Kind::Cycle, Kind::Chaotic, Kind::Escaped]);
    assert!(swept[2].escaped_at.is_some() && swept[2].exponents.is_empty());
}

#[test]
fn kinds_keep_their_keys_and_numbers() {
    let kinds = [
        (Kind::FixedPoint, "fixed-point"),
        (Kind::Cycle, "cycle"),
        (Kind::QuasiPeriodic, "quasi-periodic"),
        (Kind::Chaotic, "chaotic"),
        (Kind::Hyperchaotic, "hyperchaotic"),
        (Kind::Escaped, "escaped"),
        (Kind::Undecided, "undecided"),
    ];
    for (number, (kind, key)) in kinds.into_iter().enumerate() {
        assert_eq!((kind as usize, kind.key()), (number, key));
    }
}

#[test]
fn cycles_keep_their_fields() {
    let r = 3.2;
    let Cycle { points, multipliers, .. } = logistic(r).cycles(2).unwrap().remove(0);
    let (points, multipliers): (Vec<Vec<f64>>, Vec<[f64; 2]>) = (points, multipliers);
    assert_near(points[0][0] + points[1][0], (r + 1.0) / r);
    assert_near(multipliers[0][0], 4.0 + 2.0 * r - r * r);
    assert_near(multipliers[0][1], 0.0);
}

#[test]
fn bifurcations_keep_their_fields() {
    let found = logistic(2.0).bifurcations("r", 0.5..=3.2).unwrap();
    let kinds: Vec<&'static str> = found.iter().map(|point| point.kind).collect();
    assert_eq!(kinds, ["branch-point", "flip"]);
    let Bifurcation { value, state, coefficient, .. } = found[1].clone();
    let (value, state, coefficient): (f64, Vec<f64>, Option<f64>) = (value, state, coefficient);
    assert_near(value, 3.0);
    assert_near(state[0], 2.0 / 3.0);
    // The coefficient of a flip is f″²/4 + f‴/6, and here f″ = −6.
    assert_near(coefficient.unwrap(), 9.0);
}

#[test]
fn bad_input_is_an_error_that_changes_nothing() {
    let mut system = logistic(2.0);
    let error: Error = system.set("growth", 1.0).unwrap_err();
    assert!(error.to_string().contains("growth"));
    assert!(system.set("r", f64::NAN).is_err() && system.set_start(&[0.1, 0.2]).is_err());
    assert_eq!(system.orbit(1).unwrap(), [[0.25], [0.375]]);
}

#[test]
fn the_program_runs_from_the_library() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("orbit.csv");
    assert_eq!(bifurca::run(["bifurca", "orbit", "henon", "-o", file.to_str().unwrap()]), ExitCode::SUCCESS);
    assert!(std::fs::read_to_string(file).unwrap().starts_with("step,x,y\n"));
}

/// Further keys are allowed.
#[track_caller]
fn assert_keys(object: &Value, keys: &str) {
    for key in keys.split_whitespace() {
        assert!(object.get(key).is_some(), "`{key}` is missing from {object}");
    }
}

#[test]
fn json_about_orbits_keeps_its_keys() {
    let attractor =
        "kind period exponents exponent_errors escaped_at rotation_number kaplan_yorke state warnings";
    assert_keys(&json_of("attractor logistic --set r=3.2"), attractor);
    assert_keys(&json_of("attractor logistic --set r=5"), attractor);
    let basins = json_of("basins henon --set a=0.2 --vary x=-1:1:4 --vary y=-1:1:4");
    assert_keys(&basins, "attractors escaped undecided");
    assert_keys(&basins["attractors"][0], &format!("{attractor} share"));
    let list = json_of("list");
    assert_keys(&list["models"][0], "id name");
    assert_keys(&list["presets"][0], "id name");
}

#[test]
fn json_about_cycles_keeps_its_keys() {
    let points = json_of("fixed-points henon");
    assert_keys(&points, "points continuum note");
    assert_keys(
        &points["points"][0],
        "name state type description multipliers period cycle jacobian negative",
    );
    let found = json_of("bifurcations logistic --vary r=2.5:3.2");
    assert_keys(&found, "bifurcations note");
    assert_keys(
        &found["bifurcations"][0],
        "kind name value state period coefficient criticality resonance angle crossing_speed multipliers meaning",
    );
    let curves = json_of("curves rosenzweig-macarthur --vary K=0.3:0.5 --vary r=1:13");
    assert_keys(&curves, "curves points note");
    assert_keys(&curves["curves"][0], "kind period values states");
    assert_keys(&curves["points"][0], "kind values state");
}

#[test]
fn json_about_control_keeps_its_keys() {
    let design = "method via target period A B rank stabilisable reason gains weight limit spectral_radius \
                  multipliers triangle max_weight settled_at first_acted_at escaped_at peak_effort total_effort";
    let compared = json_of("control rosenzweig-macarthur-feedback --compare");
    for output in [&compared, &json_of("control ratio-dependent-hybrid")] {
        assert_keys(output, &format!("{design} working_limit warnings"));
    }
    assert_keys(&compared["comparison"][0], design);
    for row in compared["comparison"].as_array().unwrap() {
        assert_keys(row, "method stabilisable reason");
    }
}

/// Further columns are allowed after the released ones.
#[track_caller]
fn assert_columns(table: &str, columns: &str) {
    let header = table.lines().next().unwrap();
    assert!(
        format!("{header},").starts_with(&format!("{columns},")),
        "{header} does not begin with {columns}"
    );
}

#[test]
fn tables_keep_their_columns() {
    assert_columns(&printed("orbit henon"), "step,x,y");
    assert_columns(&printed("sweep henon --vary a=0:1:2"), "a,kind,period,lambda1,lambda2");
    assert_columns(
        &printed("plane henon --vary a=0:1:2 --vary b=0.1:0.3:2"),
        "a,b,kind,period,lambda1,lambda2",
    );
}

#[test]
fn the_data_of_figures_keep_their_columns() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, columns) in [
        ("henon --pane phase", "start,x,y"),
        ("food-chain --pane space", "start,x,y,z"),
        ("henon --pane time", "step,x,y"),
        ("logistic --pane cobweb", "this step,next step"),
        ("logistic --pane bifurcation", "start,r,kind,period,lambda1,rotation_number,kaplan_yorke,x"),
        ("logistic --pane lyapunov", "start,r,kind,period,lambda1,rotation_number,kaplan_yorke"),
        ("henon --pane multipliers", "point,re,im,modulus"),
        ("henon --pane plane", "a,b,kind,period,lambda1"),
        ("henon --pane plane --with plane.colouring=fixed-point", "a,b,type"),
        ("henon --pane basins", "x,y,attractor,fate"),
        ("nsfd-harvesting-feedback --pane gains", "edge,k1,k2"),
        ("ratio-dependent-hybrid --pane gains", "weight,spectral_radius"),
    ] {
        printed_in(folder.path(), &format!("render {arguments} --size 240x160 -o data.csv"));
        assert_columns(&std::fs::read_to_string(folder.path().join("data.csv")).unwrap(), columns);
    }
}
