//! The plane of point types, against a closed form.

use std::collections::BTreeSet;

use crate::common;

/// For a > 0 this map has the fixed point (√a, 5/2 − b). Its Jacobian is triangular, with the
/// multipliers 1 − 2√a and −b. At a = 0 the point meets its negative twin in a fold.
const STUDY: &str = r#"
[model]
equations = """
x' = x + a - x^2
y' = (1 + b) (2.5 - b) - b y + x^2 - a
"""
parameters = { a = 0.5, b = 0.5 }
variables = { x = { start = 0.5, range = [0, 2] }, y = { start = 1, range = [0, 3] } }

[plane]
x = "a"
y = "b"
curves = false
view = { x = [-1, 3], y = [0, 3] }
"#;

fn expected_type(a: f64, b: f64) -> &'static str {
    if a < 0.0 {
        return "does not exist";
    }
    if b > 2.5 {
        return "negative";
    }
    let unstable = [1.0 - 2.0 * a.sqrt(), -b].iter().filter(|multiplier| multiplier.abs() > 1.0).count();
    ["sink", "saddle", "source"][unstable]
}

/// On a border between regions, rounding decides the type.
fn is_on_a_border(a: f64, b: f64) -> bool {
    [a, a - 1.0, b - 1.0, b - 2.5].iter().any(|distance| distance.abs() < 1e-9)
}

#[test]
fn every_cell_has_the_type_that_the_multipliers_give() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("study.toml"), STUDY).unwrap();
    common::printed_in(
        folder.path(),
        "render study.toml --pane plane --with plane.colouring=fixed-point --size 260x140 -o types.csv",
    );
    let table = std::fs::read_to_string(folder.path().join("types.csv")).unwrap();
    let mut lines = table.lines();
    assert_eq!(lines.next(), Some("a,b,type"));
    let (mut seen, mut checked) = (BTreeSet::new(), 0);
    for line in lines {
        let cells: Vec<&str> = line.split(',').collect();
        let (a, b) = (cells[0].parse().unwrap(), cells[1].parse().unwrap());
        if !is_on_a_border(a, b) {
            assert_eq!(cells[2], expected_type(a, b), "at a = {a}, b = {b}");
            seen.insert(cells[2]);
            checked += 1;
        }
    }
    assert_eq!(seen, ["sink", "saddle", "source", "negative", "does not exist"].into());
    assert!(checked > 2000, "only {checked} cells were found");
}

#[test]
fn a_superstable_point_has_the_multiplier_zero() {
    for (id, r) in [("logistic", 2.0), ("ricker", 1.0)] {
        let mut map = bifurca::System::open(id).unwrap();
        map.set("r", r).unwrap();
        assert_eq!(map.cycles(1).unwrap()[1].multipliers, [[0.0, 0.0]], "{id}");
        assert_eq!(map.attractor(1000, 1000).unwrap().exponents, [f64::NEG_INFINITY], "{id}");
    }
}

#[test]
fn a_map_that_preserves_area_has_no_dimension_and_no_crossing_speed() {
    // The point (1, r) has determinant 1 and trace 2 − r, so its multipliers meet at −1 when r = 4.
    let text = "x' = x*exp(r - y)\ny' = y*exp(x*exp(r - y) - 1)\nr = 1\nx_0 = 1.2, y_0 = 1.1";
    let map = bifurca::System::from_text(text).unwrap();
    let curve = map.attractor(1000, 100_000).unwrap();
    assert_eq!((curve.kind, curve.kaplan_yorke), (bifurca::Kind::QuasiPeriodic, None));
    let flip =
        map.bifurcations("r", 3.0..=4.7).unwrap().into_iter().find(|point| point.kind == "flip").unwrap();
    assert!((flip.value - 4.0).abs() < 1e-6 && flip.crossing_speed.is_none(), "{flip:?}");
}
