//! Every back end against plain evaluation and plain QR.

use nalgebra::DMatrix;

use super::Arithmetic::{AsWritten, Fast, WithJumps};
use super::*;
use crate::expr::{Binary, Builder, Expr, Function, Graph, Unary, random};

pub const BACKENDS: [Backend; 4] = [Backend::Portable, Backend::Vector, Backend::Avx2, Backend::Native];

pub fn one_step(kernel: &Kernel, orbits: &[([f64; 2], Vec<f64>)]) -> Vec<Vec<f64>> {
    let mut block = Block::new(kernel, orbits.iter().map(|(p, x)| (&p[..], &x[..])), 3);
    let mut states = Vec::new();
    block.measure(1, Some(&mut |block| states = (0..block.lanes()).map(|lane| block.state(lane)).collect()));
    states
}

#[test]
fn random_maps_step_as_plain_evaluation_does() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut compared = 0;
    for _ in 0..300 {
        let g = Builder::default();
        let n = rng.usize(2..6);
        let next: Vec<Expr> = (0..n).map(|k| random::expression(&g, &mut rng, (k as u32 + 4) % 6)).collect();
        let graph = g.finish();
        let plain = Function::new(&graph, &next);
        let orbits: Vec<_> = (0..rng.usize(1..=LANES))
            .map(|_| {
                (random::point(&mut rng), (0..n).map(|_| random::point(&mut rng)[0]).collect::<Vec<_>>())
            })
            .collect();
        let run = |arithmetic, backend| {
            one_step(&Kernel::new(&graph, &next, arithmetic, backend), &orbits).concat()
        };
        let at = |shift: f64| -> Vec<f64> {
            let moved = |x: &[f64]| x.iter().map(|x| x * (1.0 + shift)).collect::<Vec<_>>();
            orbits.iter().flat_map(|(p, x)| plain.values(&moved(x), &moved(p), 3.0 + shift)).collect()
        };
        let same = |a: &[f64], b: &[f64]| a.iter().zip(b).all(|(a, b)| a == b || (a.is_nan() && b.is_nan()));
        let (expected, nearby) = (at(0.0), at(1e-12));
        for backend in [Backend::Avx2, Backend::Native] {
            for arithmetic in [Fast, WithJumps] {
                assert!(same(&run(arithmetic, backend), &run(arithmetic, Backend::Vector)), "{backend:?}");
            }
        }
        let own = crate::model::Map::new(graph.clone(), next.clone(), Vec::new()).arithmetic;
        for backend in BACKENDS {
            assert!(same(&run(AsWritten, backend), &expected), "{backend:?}");
            for ((got, want), near) in run(own, backend).iter().zip(&expected).zip(&nearby) {
                // Where a tiny change of input moves the value far, so may a change of rounding.
                if want.abs() < 1e6 && (want - near).abs() < 1e-9 {
                    assert!((got - want).abs() < 1e-10 * (1.0 + want.abs()), "{got} is not {want}");
                    compared += 1;
                }
            }
        }
    }
    assert!(compared > 30_000, "only {compared} comparisons");
}

/// xᵢ′ = Σⱼ aᵢⱼ sin xⱼ + 0.3 xᵢ: bounded, and chaotic for large weights.
fn network(n: usize, rng: &mut fastrand::Rng) -> (Graph, Vec<Expr>) {
    let g = Builder::default();
    let mut term = |j| g.mul(g.constant(4.0 * rng.f64() - 2.0), g.unary(Unary::Sin, g.state(j)));
    let next =
        (0..n).map(|i| g.add(g.sum((0..n).map(&mut term)), g.mul(g.constant(0.3), g.state(i)))).collect();
    (g.finish(), next)
}

fn exponents(block: &mut Block, n: usize, strides: u64, mut watch: impl FnMut(&Block)) -> Vec<f64> {
    let mut sums = vec![0.0; n];
    for _ in 0..strides {
        block.measure(STRIDE, Some(&mut watch));
        (0..n).for_each(|k| sums[k] += block.growth(k).next().unwrap() / (strides * STRIDE) as f64);
    }
    sums
}

#[test]
fn spectra_match_step_by_step_qr_along_the_same_orbit() {
    let mut rng = fastrand::Rng::with_seed(4);
    for (n, backend) in [1, 2, 3, 4, 7, 16].into_iter().flat_map(|n| BACKENDS.map(|b| (n, b))) {
        let (graph, next) = network(n, &mut rng);
        let g = graph.extend();
        let entries = g.jacobian(&next);
        let jacobian = Function::new(&g.finish(), &entries);
        let kernel = Kernel::new(&graph, &next, Fast, backend);
        let mut state: Vec<f64> = (0..n).map(|_| rng.f64()).collect();
        let mut block = Block::new(&kernel, [(&[][..], &state[..])], 0);
        let (mut q, mut sums) = (DMatrix::from_fn(n, n, |_, _| rng.f64()).qr().q(), vec![0.0; n]);
        let got = exponents(&mut block, n, 100, |block| {
            let qr = (DMatrix::from_vec(n, n, jacobian.values(&state, &[], 0.0)) * &q).qr();
            (0..n).for_each(|k| sums[k] += qr.r()[(k, k)].abs().ln() / 3100.0);
            (q, state) = (qr.q(), block.state(0));
        });
        // The two start from different vectors, which matters as one over the number of steps.
        assert!(got.iter().zip(&sums).all(|(a, b)| (a - b).abs() < 3e-3), "{n}: {got:?} {sums:?}");
        assert!((got.iter().sum::<f64>() - sums.iter().sum::<f64>()).abs() < 1e-8);
    }
}

#[test]
fn exponents_far_apart_neither_overflow_nor_underflow() {
    for rates in [&[0.5, -14.0][..], &[-1.0, -40.0, -200.0], &[30.0, 0.0, -14.0, -60.0]] {
        let g = Builder::default();
        let next: Vec<Expr> = (0..rates.len()).map(|i| g.mul(g.parameter(i), g.state(i))).collect();
        let kernel = Kernel::new(&g.finish(), &next, Fast, Backend::Native);
        let factors: Vec<f64> = rates.iter().map(|r: &f64| r.exp()).collect();
        let mut block = Block::new(&kernel, [(&factors[..], &vec![0.0; rates.len()][..])], 0);
        block.measure(STRIDE, None);
        let got = exponents(&mut block, rates.len(), 10, |_| {});
        assert!(got.iter().zip(rates).all(|(a, b)| (a - b).abs() < 1e-9), "{got:?}");
    }
}

#[test]
fn an_escape_is_caught_at_its_step_even_if_the_orbit_returns() {
    let g = Builder::default();
    let next = [g.div(g.parameter(0), g.state(0)), g.mul(g.parameter(1), g.state(1))];
    let kernel = Kernel::new(&g.finish(), &next, Fast, Backend::Native);
    let orbits = [([1e13, 1.0], [1.0, 1.0]), ([1.0, 2.0], [1.0, 1.0]), ([1.0, 0.5], [1.0, 1.0])];
    let mut block = Block::new(&kernel, orbits.iter().map(|(p, x)| (&p[..], &x[..])), 0);
    (0..3).for_each(|_| block.advance(30, None));
    assert_eq!([0, 1, 2].map(|lane| block.escaped_at(lane)), [Some(1), Some(40), None]);
}

#[test]
fn the_exponential_is_right_over_the_whole_range() {
    let g = Builder::default();
    let next = [g.unary(Unary::Exp, g.add(g.parameter(0), g.state(0)))];
    let (graph, mut rng) = (g.finish(), fastrand::Rng::with_seed(11));
    let special = [0.0, -1e300, 1e300, f64::INFINITY, f64::NEG_INFINITY, f64::NAN, -800.0, 800.0];
    let inputs: Vec<f64> =
        (0..20_000).map(|k| (2.0 * rng.f64() - 1.0) * [708.0, 1.0][k % 2]).chain(special).collect();
    for (backend, inputs) in BACKENDS.into_iter().map(|backend| (backend, &inputs)) {
        let kernel = Kernel::new(&graph, &next, Fast, backend);
        for lanes in inputs.chunks(LANES) {
            let orbits: Vec<_> = lanes.iter().map(|&x| ([x, 0.0], vec![0.0])).collect();
            for (x, got) in lanes.iter().zip(one_step(&kernel, &orbits).concat()) {
                let close = (got - x.exp()).abs() <= 4.0 * f64::EPSILON * x.exp().min(f64::MAX);
                assert!(close || got == x.exp() || (got.is_nan() && x.is_nan()), "exp({x}) = {got}");
            }
        }
    }
}

#[test]
fn one_less_an_exponential_keeps_its_digits() {
    let g = Builder::default();
    let next = [g.sub(g.constant(1.0), g.unary(Unary::Exp, g.add(g.parameter(0), g.state(0))))];
    let graph = g.finish();
    let sizes = (-600..=5).map(|k| 1.234 * 10f64.powf(f64::from(k) / 2.0));
    let inputs: Vec<f64> = sizes.flat_map(|x| [x, -x]).chain([0.0, 0.35, -0.35, 800.0, -800.0]).collect();
    for (backend, lanes) in
        BACKENDS.into_iter().flat_map(|b| inputs.chunks(LANES).map(move |lanes| (b, lanes)))
    {
        let orbits: Vec<_> = lanes.iter().map(|&x| ([x, 0.0], vec![0.0])).collect();
        for (&x, got) in
            lanes.iter().zip(one_step(&Kernel::new(&graph, &next, Fast, backend), &orbits).concat())
        {
            let want = -libm::expm1(x);
            assert!(got == want || (got / want - 1.0).abs() < 8.0 * f64::EPSILON, "1 − exp({x}) = {got}");
        }
    }
}

#[test]
fn arithmetic_becomes_machine_code_wherever_the_processor_can_run_it() {
    let can = cfg_select! {
        target_arch = "x86_64" => {
            is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") && is_x86_feature_detected!("bmi2")
        }
        _ => false,
    };
    let mut rng = fastrand::Rng::with_seed(5);
    let mut maps = vec![network(16, &mut rng)];
    for n in (0..40).map(|k| 2 + k % 4) {
        let g = Builder::default();
        let next = (0..n).map(|_| random::expression(&g, &mut rng, 4)).collect();
        maps.push((g.finish(), next));
    }
    for ((graph, next), backend) in maps.iter().flat_map(|map| BACKENDS.map(|backend| (map, backend))) {
        let is_due = can && matches!(backend, Backend::Native | Backend::Avx2);
        for arithmetic in [Fast, WithJumps] {
            let Kernel { step, tangent_step, rescale, .. } = Kernel::new(graph, next, arithmetic, backend);
            for routine in [step, tangent_step, rescale] {
                assert_eq!(routine.interprets_arithmetic(), !is_due, "{backend:?}");
            }
        }
    }
}

#[test]
fn what_decides_a_jump_and_what_can_be_exact_round_as_written() {
    let g = Builder::default();
    let (x, p) = (g.state(0), g.parameter(0));
    let there_and_back = g.unary(Unary::Exp, g.unary(Unary::Ln, x));
    let next = [
        g.unary(Unary::Floor, there_and_back),
        g.select(g.binary(Binary::Less, there_and_back, x), x, p),
        g.binary(Binary::Mod, g.binary(Binary::Pow, p, x), g.constant(101.0)),
        g.div(g.mul(x, g.constant(49.0)), g.add(g.state(1), g.constant(49.0))),
    ];
    let graph = g.finish();
    let orbits: Vec<_> = (1..=30).map(|k| ([3.0, 0.0], vec![f64::from(k), 0.0, 0.0, 0.0])).collect();
    for backend in BACKENDS {
        let states = one_step(&Kernel::new(&graph, &next, WithJumps, backend), &orbits);
        for (k, state) in (1..).zip(states) {
            let (x, back) = (f64::from(k), f64::from(k).ln().exp());
            assert_eq!(state, [back.floor(), if back < x { x } else { 3.0 }, (3u64.pow(k) % 101) as f64, x]);
        }
    }
}
