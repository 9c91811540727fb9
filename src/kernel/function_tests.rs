//! Each vector function against libm, since a platform's own functions may be far off at large arguments.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use super::elementary::LARGEST_ANGLE;
use super::op::Op;
use super::tests::{BACKENDS, one_step};
use super::{Arithmetic, Kernel, LANES};
use crate::expr::{Binary, Builder, Expr, Input, Unary};

const SPECIAL: [f64; 16] = [
    0.0,
    5e-324,
    1e-310,
    1e-200,
    0.5,
    FRAC_PI_4,
    1.0 - f64::EPSILON,
    1.0,
    1.0 + f64::EPSILON,
    FRAC_PI_2,
    2.0,
    PI,
    1e200,
    f64::MAX,
    f64::INFINITY,
    f64::NAN,
];

fn special() -> impl Iterator<Item = f64> + Clone {
    SPECIAL.into_iter().flat_map(|x| [x, -x])
}

/// The special numbers, and others spread evenly up to each of `reaches` in size, and over all magnitudes.
fn samples(reaches: &[f64]) -> Vec<f64> {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut signed = || 2.0 * rng.f64() - 1.0;
    let even: Vec<f64> = reaches
        .iter()
        .flat_map(|reach| std::iter::repeat_n(reach, 5000))
        .map(|reach| reach * signed())
        .collect();
    special().chain(even).chain((0..5000).map(|_| signed() * (740.0 * signed()).exp())).collect()
}

/// Checks `formula` of x and y in every back end. `expected` gives the value and its error in units of ε.
fn assert_close(
    name: &str,
    formula: impl Fn(&Builder, Expr, Expr) -> Expr,
    points: &[[f64; 2]],
    expected: impl Fn(f64, f64) -> (f64, f64),
) {
    let g = Builder::default();
    // A state beyond the bound for escapes would be made undefined, so the arguments come as parameters,
    // multiplied by a state of 1.
    let [x, y] = [0, 1].map(|k| g.mul(g.parameter(k), g.state(0)));
    let next = [formula(&g, x, y)];
    let graph = g.finish();
    for backend in BACKENDS {
        let kernel = Kernel::new(&graph, &next, Arithmetic::Fast, backend);
        for lanes in points.chunks(LANES - 3) {
            let orbits: Vec<_> = lanes.iter().map(|&point| (point, vec![1.0])).collect();
            for (&[x, y], got) in lanes.iter().zip(one_step(&kernel, &orbits).concat()) {
                let (want, units) = expected(x, y);
                let is_close = (got - want).abs() <= units * f64::EPSILON * want.abs().min(f64::MAX) + 1e-323;
                assert!(
                    is_close || got == want || (got.is_nan() && want.is_nan()),
                    "{backend:?}: {name}({x:e}, {y:e}) = {got:e}, not {want:e}"
                );
            }
        }
    }
}

fn pairs(first: &[f64], second: &[f64]) -> Vec<[f64; 2]> {
    let mixed = first.iter().zip(second.iter().rev()).map(|(&x, &y)| [x, y]);
    special().flat_map(|x| special().map(move |y| [x, y])).chain(mixed).collect()
}

#[test]
fn functions_of_one_number_match_libm() {
    let (angles, exponents) = ([7.0, LARGEST_ANGLE], [1.0, 25.0, 720.0]);
    for (op, reference, reaches) in [
        (Unary::Ln, libm::log as fn(f64) -> f64, &[3.0, 1e3][..]),
        (Unary::Sin, libm::sin, &angles),
        (Unary::Cos, libm::cos, &angles),
        (Unary::Tan, libm::tan, &angles),
        (Unary::Asin, libm::asin, &[1.01]),
        (Unary::Acos, libm::acos, &[1.01]),
        (Unary::Atan, libm::atan, &[1.0, 10.0]),
        (Unary::Sinh, libm::sinh, &exponents),
        (Unary::Cosh, libm::cosh, &exponents),
        (Unary::Tanh, libm::tanh, &exponents),
        (Unary::Asinh, libm::asinh, &[1.0, 100.0]),
        (Unary::Acosh, libm::acosh, &[1.5, 100.0]),
        (Unary::Atanh, libm::atanh, &[1.01]),
    ] {
        // libm's acosh has a value for some negative numbers, where there is none.
        let expected = |x: f64, _| (if op == Unary::Acosh && x < 1.0 { f64::NAN } else { reference(x) }, 4.0);
        let points: Vec<[f64; 2]> = samples(reaches).into_iter().map(|x| [x, 0.0]).collect();
        assert_close(&format!("{op:?}"), |g, x, _| g.unary(op, x), &points, expected);
    }
}

#[test]
fn the_angle_of_a_point_matches_libm_in_every_quadrant() {
    let points = pairs(&samples(&[3.0; 3]), &samples(&[3.0; 3]));
    assert_close("atan2", |g, y, x| g.binary(Binary::Atan2, y, x), &points, |y, x| (libm::atan2(y, x), 4.0));
}

#[test]
fn the_remainder_is_exact() {
    let mut points = pairs(&samples(&[3.0, 1e3, 1e17]), &samples(&[1.0; 3]));
    // Here the rounded quotient is a whole number, on either side of the true one.
    points.extend((-500..500).flat_map(|k| [0.1, 0.7, 1.0].map(|b| [f64::from(k) * b, b])));
    let expected = |a: f64, b: f64| {
        let rest = libm::fmod(a, b);
        (if rest != 0.0 && (rest < 0.0) != (b < 0.0) { rest + b } else { rest }, 0.0)
    };
    assert_close("mod", |g, a, b| g.binary(Binary::Mod, a, b), &points, expected);
}

#[test]
fn a_power_and_its_slope_lose_digits_only_with_the_size_of_their_logarithm() {
    let mut points = pairs(&samples(&[3.0, 3.0, 1e4]), &samples(&[3.0, 30.0, 3.0]));
    points.extend([[-2.0, 3.0], [-2.0, -2.0], [1.0 + 1e-6, -1e6], [1e-300, 0.3], [1e-200, 2.5]]);
    // Exponentials near the ends of the range are flushed to zero or infinity.
    let is_inside = |a: f64, b: f64| !(700.0..750.0).contains(&(b * a.abs().ln()).abs());
    points.retain(|&[a, b]| is_inside(a, b) && is_inside(a, b - 1.0));
    // −0 to a negative odd power is −∞, and the sign of a zero means nothing in a model.
    points.retain(|&[a, _]| a != 0.0 || a.is_sign_positive());
    let units = |a: f64, b: f64| 4.0 + 3.0 * (b * a.abs().ln()).abs().min(750.0);
    let power = |g: &Builder, a, b| g.binary(Binary::Pow, a, b);
    assert_close("pow", power, &points, |a, b| (libm::pow(a, b), units(a, b)));

    // The kernel shares aᵇ with aᵇ⁻¹ only if it computes both, so the first goes into a comparison that fails.
    let lower = |g: &Builder, a, b| {
        let never = g.binary(Binary::Less, power(g, a, b), g.constant(f64::NEG_INFINITY));
        g.add(never, power(g, a, g.sub(b, g.constant(1.0))))
    };
    assert_close("lower pow", lower, &points, |a, b| {
        (libm::pow(a, b - 1.0), units(a, b) + units(a, b - 1.0))
    });
}

#[test]
fn no_function_but_gamma_is_left_to_go_lane_by_lane() {
    use super::lowering::Lowered;
    for name in crate::expr::Builtin::all_names().filter(|&name| name != "Gamma") {
        let count = *crate::expr::Builtin::named(name).unwrap().operand_counts().start();
        let call = format!("{name}({})", ["x", "a + x", "2 x"][..count].join(", "));
        for rest in ["", " + mod(x, 0.7)"].into_iter().filter(|rest| name != "pow" || rest.is_empty()) {
            let text = format!("equations = \"x' = a {call}{rest}\"\nparameters = {{ a = 1.3 }}");
            let map = crate::model::Model::from_toml(&text).unwrap().map;
            let g = map.graph.extend();
            let outputs = [map.next.clone(), g.partial(&map.next, Input::State(0))].concat();
            let lowered = Lowered::new(&g.finish(), &map.next, &outputs, map.arithmetic, true);
            let is_slow = |op: Op| op.cost() >= Op::Unary(Unary::Gamma).cost();
            assert!(lowered.values.iter().all(|value| value.invariant || !is_slow(value.op)), "{text}");
        }
    }
}
