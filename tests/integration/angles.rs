//! An angle that the equations do not reduce: analyses work on its circle, and its orbit keeps its turns.

use std::f64::consts::TAU;

use bifurca::System;

fn lift(rotation: f64) -> System {
    let text =
        format!("equations = \"x' = x + w + 0.5*sin(x)\"\n[parameters]\nw = {rotation}\n[variables]\nx = 1");
    System::from_toml(&text).expect("the model is valid")
}

fn attractor(rotation: f64) -> serde_json::Value {
    serde_json::json!(lift(rotation).attractor(1000, 4000).expect("the run is valid"))
}

#[test]
fn a_rotating_orbit_does_not_escape() {
    assert_eq!(attractor(1.0)["kind"], "quasi-periodic");
    // One turn in each step, at the point where sin x = 0.6 and the slope is 1 − 0.5 × 0.8.
    let locked = attractor(TAU - 0.3);
    assert_eq!(locked["kind"], "fixed-point");
    assert!((locked["exponents"][0].as_f64().unwrap() - 0.6f64.ln()).abs() < 1e-9);
}

#[test]
fn the_orbit_is_printed_as_written() {
    let expected = (0..50).fold(1.0, |x: f64, _| x + 1.0 + 0.5 * x.sin());
    assert!((lift(1.0).orbit(50).unwrap()[50][0] - expected).abs() < 1e-9);
}
