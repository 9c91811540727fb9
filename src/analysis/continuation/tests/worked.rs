//! The worked normal form against closed forms, and against the coefficient in Kuznetsov's convention.

use nalgebra::Complex;

use super::super::worked::{Flip, NeimarkSacker, Obstacle, Reduction, Worked, work_through};
use super::*;

fn workings(system: &System, name: &str, range: [f64; 2]) -> Vec<(Bifurcation, Result<Worked, Obstacle>)> {
    let points = sweep(system, name, range, 1, 0).bifurcations;
    let all = work_through(system, index(system, name), &points);
    all.into_iter().map(|working| (points[working.point].clone(), working.outcome)).collect()
}

/// The working at the origin and a = 0.
fn at_origin(equations: &str) -> (Bifurcation, Result<Worked, Obstacle>) {
    let is_it =
        |point: &Bifurcation| point.cycle.state().iter().chain([&point.value]).all(|x| x.abs() < 1e-7);
    let all = workings(&spatial(equations), "a", [-0.0011, 0.0013]);
    all.into_iter().find(|(point, _)| is_it(point)).expect(equations)
}

fn flip(worked: &Worked) -> &Flip {
    let Reduction::Flip(flip) = &worked.reduction else { panic!("{worked:?}") };
    flip
}

fn turn(worked: &Worked) -> &NeimarkSacker {
    let Reduction::NeimarkSacker(turn) = &worked.reduction else { panic!("{worked:?}") };
    turn
}

#[track_caller]
fn assert_all(got: &[f64], expected: &[f64]) {
    assert_eq!(got.len(), expected.len());
    got.iter().zip(expected).for_each(|(got, expected)| assert_close(*got, *expected, 1e-8));
}

#[test]
fn henon_flips_as_by_hand() {
    // At a = 3(1 − b)²/4 the point has x = 2/(3(1 − b)), and J = [b − 1, 1; b, 0] has −1 and b.
    let (b, a, x) = (0.3, 0.3675, 2.0 / 2.1);
    let worked = workings(&henon(), "a", [0.3, 0.4]).remove(0).1.unwrap();
    assert_all(worked.transformation.as_slice(), &[1.0, -b, 1.0, 1.0]);
    // The point moves by x′ = −x²/(2(1 − b)), so a₁₁ = −2ax does by −3x/2, not by −2x.
    let terms =
        [[2, 0, 0], [1, 0, 1], [2, 0, 1], [0, 0, 1]].map(|powers| worked.taylor[0].coefficient(powers));
    assert_all(&terms, &[-a, -1.5 * x, -1.0, 0.0]);
    // On the branch a₁₁ = 1 − b − √((1 − b)² + 4a), which gives the terms in uμ and uμ².
    assert_all(&[terms[1], worked.taylor[0].coefficient([1, 0, 2])], &[-2.0 / 1.4, 2.0 / 1.4_f64.powi(3)]);
    let (f, h) = (-a / (1.0 + b), -a * b / (1.0 - b * b));
    let flip = flip(&worked);
    assert_all(&[flip.second, flip.manifold.coefficient([2, 0, 0])], &[b, h]);
    assert_close(flip.manifold.coefficient([1, 0, 1]), 2.0 / 1.4 * b / (1.0 + b).powi(2), 1e-8);
    assert_all(&[flip.alpha1, flip.alpha2], &[-2.0 / 1.4 / (1.0 + b), f * f + 2.0 * f * h]);
}

#[test]
fn the_delayed_logistic_map_turns_as_by_hand() {
    // At r = 2, u′ = u − v − 2uv and v′ = u. With u = −X and v = −(X + √3 Y)/2, the terms of second order
    // in the next z are (1 − i/√3)(X² + √3 XY).
    let root = 3_f64.sqrt();
    let pair = system("x' = r*x*(1 - y)\ny' = x", "r = 2", &[("x", 0.0, 1.0), ("y", 0.0, 1.0)]);
    let delayed = system("x' = r*x*(1 - x[n-1])", "r = 2", &[("x", 0.0, 1.0)]);
    for system in [pair, delayed] {
        let worked = workings(&system, "r", [1.9, 2.15]).remove(0).1.unwrap();
        assert_all(worked.transformation.as_slice(), &[-1.0, -0.5, 0.0, -root / 2.0]);
        let turn = turn(&worked);
        let parts = [turn.xi20, turn.xi11, turn.xi02, turn.xi21].map(|xi: Complex<f64>| [xi.re, xi.im]);
        assert_all(&parts.concat(), &[0.0, -1.0 / root, 0.5, -0.5 / root, 0.5, 0.5 / root, 0.0, 0.0]);
        assert_eq!(turn.xi20.re, 0.0);
        assert_all(&[turn.transversality, turn.lyapunov, worked.scale], &[0.5, -0.5, 0.5]);
    }
}

/// z′ = e^(iθ) z (1 + a − 3|z|²).
fn rotation(angle: f64) -> String {
    let (sin, cos) = angle.sin_cos();
    format!("s = 1 + a - 3*(x^2 + y^2)\nx' = s*({cos}*x - {sin}*y)\ny' = s*({sin}*x + {cos}*y)")
}

#[test]
fn maps_in_normal_form_keep_their_coefficients() {
    // Here P = −sin θ I.
    let worked = at_origin(&rotation(1.0)).1.unwrap();
    assert_all(&[turn(&worked).lyapunov, turn(&worked).transversality], &[-3.0 * 1_f64.sin().powi(2), 1.0]);
    // With a₁₂ = 0, either variable may flip. The centre manifold is twice its square.
    for (equations, t) in [
        ("x' = -(1 + a)*x + x^3 + x*y\ny' = y/2 + x^2", [1.0, 0.0, 0.0, 1.0]),
        ("x' = x/2 + y^2\ny' = -(1 + a)*y + y^3 + x*y", [0.0, 1.0, 1.0, 0.0]),
        ("x' = -(1 + a)*x + x^3 + x*(y + 2*x) - 2*x^2\ny' = y/2 + 3*x", [1.0, -2.0, 0.0, 1.0]),
    ] {
        let (point, worked) = at_origin(equations);
        let worked = worked.unwrap();
        assert_all(worked.transformation.as_slice(), &t);
        assert!(!flip(&worked).is_usual);
        assert_close(flip(&worked).alpha1, -1.0, 1e-9);
        // In the last, F = −X − 2X² + X³ + XY with Y = −8X².
        let alpha2 = if t[1] == -2.0 { 4.0 + 1.0 - 8.0 } else { 3.0 };
        assert_all(&[flip(&worked).alpha2, point.coefficient.unwrap() * worked.scale], &[alpha2; 2]);
    }
}

#[test]
fn random_maps_agree_with_the_coefficient_and_the_crossing_speed() {
    let mut random = fastrand::Rng::with_seed(15);
    let mut draw = |low: f64, high: f64| low + (high - low) * random.f64();
    for k in 0..16 {
        let (a11, a12, second) = (draw(-1.0, 1.0), draw(0.3, 2.0), draw(-0.8, 0.8));
        let (trace, determinant) = if k % 2 == 0 { (second - 1.0, -second) } else { (1.0 + second, 1.0) };
        let (a22, a21) = (trace - a11, (a11 * (trace - a11) - determinant) / a12);
        let terms = ["a", "a*x", "a*y", "x^2", "x*y", "y^2", "x^3", "x^2*y", "x*y^2", "y^3"];
        let mut rest = || terms.map(|term| format!("({})*{term}", draw(-1.0, 1.0))).join(" + ");
        let (f, g) = (rest(), rest());
        let (point, worked) =
            at_origin(&format!("x' = ({a11})*x + ({a12})*y + {f}\ny' = ({a21})*x + ({a22})*y + {g}"));
        let worked = worked.unwrap();
        let (scale, speed) = match &worked.reduction {
            Reduction::Flip(flip) => (a12 * a12 + (1.0 + a11).powi(2), -flip.alpha1),
            Reduction::NeimarkSacker(turn) => (a12 * (a12 - a21) / 4.0, turn.transversality),
        };
        assert_all(&[worked.decisive(), worked.scale], &[scale * point.coefficient.unwrap(), scale]);
        assert_close(speed, point.speed.unwrap(), 1e-5);
    }
}

#[test]
fn a_coefficient_that_vanishes_at_the_flip_is_zero() {
    // With g = r (1 − x/K)(5x − 1), x = 1/5 flips at K = r/(10 + 5r). The coefficient of u²μ there is
    // a multiple of 2 + r (1 − 1/(5K)), which is zero.
    let equations = "x' = x*exp(r*(1 - x/K)*(x/A - 1))*exp(-2*y)\ny' = x*(1 - exp(-2*y))/2";
    let model = system(equations, "r = 0.6, K = 1, A = 0.2", &[("x", 0.0, 1.0), ("y", 0.0, 1.0)]);
    let all = workings(&model, "K", [0.04, 0.06]);
    let (point, worked) = all.iter().find(|(point, _)| (point.cycle.state()[0] - 0.2).abs() < 1e-9).unwrap();
    let worked = worked.as_ref().unwrap();
    assert_close(point.value, 0.6 / 13.0, 1e-9);
    assert_close(worked.taylor[0].coefficient([1, 0, 1]), 0.12 / point.value.powi(2), 1e-9);
    assert_eq!(worked.taylor[0].coefficient([2, 0, 1]), 0.0);
    assert_eq!(flip(worked).restricted.coefficient([2, 0, 1]), 0.0);
}

#[test]
fn where_the_form_does_not_apply_there_is_none() {
    let obstacle = |equations: &str| at_origin(equations).1.err();
    assert_eq!(obstacle(&rotation(std::f64::consts::FRAC_PI_2)), Some(Obstacle::Resonance("1:4")));
    assert_eq!(obstacle("x' = -(1 + a)*x + x^3\ny' = y/2 + x*abs(x)"), Some(Obstacle::NotSmooth));
    for equations in ["x' = -(1 + a)*x + x^3", "x' = -(1 + a)*x + x^3\ny' = y/2\nz' = z/3"] {
        assert!(workings(&spatial(equations), "a", [-0.011, 0.013]).is_empty());
    }
}
