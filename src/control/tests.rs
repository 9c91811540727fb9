//! Control against values computed independently, and properties on random linear systems.

use std::sync::Arc;

use fastrand::Rng;
use nalgebra::{Complex, DMatrix, DVector};

use super::*;
use crate::analysis::attractor::{AttractorKind, Run};
use crate::analysis::cancel::Cancel;
use crate::analysis::orbit::{Orbit, Seed, Stretch};
use crate::analysis::summary::summarise;
use crate::analysis::system::System;
use crate::model::{Model, library};

fn system(id: &str, changes: &[(&str, f64)]) -> System {
    let model = library::model(id).unwrap();
    let changes: Vec<_> =
        changes.iter().map(|(name, v)| (model.parameter_index(name).unwrap(), *v)).collect();
    System::new(model.clone(), model.default_values()).with(&changes)
}

fn logistic(r: f64) -> System {
    let text = "equations = \"x' = r*x*(1 - x)\"\n[parameters]\nr = 3\n[variables]\nx = { start = 0.2, range = [0, 1] }";
    System::new(Arc::new(Model::from_toml(text).unwrap()), vec![r])
}

fn settings(method: Method, via: &str, target: &[f64]) -> Control {
    let (variable, parameter, target) = (Some(via.into()), Some(via.into()), Some(target.to_vec()));
    Control {
        method,
        variable,
        parameter,
        target,
        design: Design::Deadbeat,
        from: 0,
        limit: Some(f64::INFINITY),
        ..Control::default()
    }
}

fn manual(control: Control, gains: &[f64]) -> Control {
    Control { design: Design::Manual, gains: gains.to_vec(), weight: gains[0], ..control }
}

#[track_caller]
fn assert_close(got: &[f64], want: &[f64]) {
    let close = |(a, b): (&f64, &f64)| (a - b).abs() < 1e-7 * b.abs().max(1.0);
    assert!(got.len() == want.len() && got.iter().zip(want).all(close), "{got:?} is not {want:?}");
}

fn random_plant(rng: &mut Rng, n: usize) -> Plant {
    let mut entry = |_, _| 2.4 * rng.f64() - 1.2;
    Plant::new(DMatrix::from_fn(n, n, &mut entry), DVector::from_fn(n, entry), &DVector::repeat(n, 1.0), n)
}

const START: [f64; 2] = [0.176, 0.5259];

#[test]
fn feedback_has_the_computed_triangle_and_settles() {
    let base = system("rosenzweig-macarthur", &[("K", 0.2168)]);
    let control = manual(settings(Method::Feedback, "x", &[0.175, 0.52]), &[0.02, 0.24]);
    let controller = Controller::new(&base, &control, &START).unwrap();
    assert_close(&[controller.spectral_radius().unwrap()], &[0.774_696_742_666]);
    let slice = Slice::new(&controller.aim.as_ref().unwrap().plant, Method::Feedback, &control.gains, [0, 1]);
    let Shape::Triangle(corners) = slice.shape else { panic!("{:?}", slice.shape) };
    assert_close(
        &corners.concat(),
        &[-2.152_177_121_77, -0.18, 1.847_822_878_23, 2.201_603_359_05, -0.152_177_121_771, -0.18],
    );
    assert_eq!(slice.edges()[0].inequality(["k₁", "k₂"]), "k₂ + 0.18 > 0");
    assert_eq!(controller.respond(&START, 1000, &Cancel::default()).unwrap().settled_at, Some(31));
}

#[test]
fn ogy_designs_match_and_handle_a_mode_out_of_reach() {
    let base = system("rosenzweig-macarthur", &[("K", 0.2168)]);
    let gains = |design| {
        Controller::new(&base, &Control { design, ..settings(Method::Ogy, "K", &[0.175, 0.52]) }, &START)
            .unwrap()
            .gains
    };
    assert_close(&gains(Design::Deadbeat), &[-0.083_413_009_912_4, 0.227_694_110_398]);
    assert_close(&gains(Design::Classic), &[-0.548_734_937, -0.049_358_955_75]);

    let chain = system("food-chain", &[("gamma", 6.85)]);
    let at = |target: &[f64]| {
        Controller::new(&chain, &settings(Method::Ogy, "gamma", target), &[0.3, 0.2, 0.1]).unwrap()
    };
    assert_close(&at(&[0.215, 0.39, -0.46]).gains, &[44.327_330_540_6, 41.517_85, -34.235_705_329_4]);
    let boundary = at(&[0.38, 0.24, 0.0]);
    assert_close(&[boundary.spectral_radius().unwrap()], &[0.615_643_399_5]);
    assert!(boundary.aim.is_some_and(|aim| aim.plant.rank() == 2 && aim.obstacle.is_none()));
}

#[test]
fn a_method_that_cannot_work_says_why_and_what_would() {
    let base = system("rosenzweig-macarthur", &[("K", 0.55)]);
    let obstacle = |method, via, target: &[f64]| {
        Controller::new(&base, &settings(method, via, target), &START).unwrap().aim.unwrap().obstacle.unwrap()
    };
    // At (K, 0) the predator's multiplier is 0.3 + 3.5 K/(K + 0.7) = 1.84.
    assert!(
        obstacle(Method::Ogy, "K", &[0.55, 0.0])
            .starts_with("K cannot move the multiplier 1.84; feedback on y")
    );
    assert!(obstacle(Method::Ogy, "h", &[0.175, 1.85]).contains("OGY through K"));
    assert!(obstacle(Method::Hybrid, "x", &[0.55, 0.0]).contains("1.84"));
    assert!(obstacle(Method::Delayed, "y", &[0.55, 0.0]).contains("odd number"));
}

#[test]
fn hybrid_and_delayed_control_have_their_closed_forms() {
    // The logistic map at r = 3.5 has the multiplier −1.5.
    let control = |method, gains: &[f64]| {
        Controller::new(&logistic(3.5), &manual(settings(method, "x", &[0.7]), gains), &[0.7]).unwrap()
    };
    assert_close(&[control(Method::Hybrid, &[0.5]).aim.unwrap().plant.max_weight().unwrap()], &[0.8]);
    for (controller, radius) in
        [(control(Method::Hybrid, &[0.6]), 0.5), (control(Method::Delayed, &[-0.6]), 0.6_f64.sqrt())]
    {
        let run = Run { transient: 500, steps: 500 };
        let attractor = summarise(&controller.system, &[0.7], run, 0, &Cancel::default()).unwrap().attractor;
        assert_eq!(attractor.kind, AttractorKind::FixedPoint);
        assert_close(
            &[controller.spectral_radius().unwrap(), attractor.exponents[0].exp(), attractor.state[0]],
            &[radius, radius, 5.0 / 7.0],
        );
    }
}

#[test]
fn a_cycle_is_held_by_acting_once_a_period() {
    let r = 3.9_f64;
    let upper = (r + 1.0 + ((r - 3.0) * (r + 1.0)).sqrt()) / (2.0 * r);
    for (method, via) in [(Method::Feedback, "x"), (Method::Ogy, "r")] {
        let control = Control { period: 2, limit: Some(0.05), ..settings(method, via, &[0.9]) };
        let controller = Controller::new(&logistic(r), &control, &[0.2]).unwrap();
        assert_close(controller.aim.as_ref().unwrap().target.state(), &[upper]);
        assert!(controller.respond(&[0.2], 5000, &Cancel::default()).unwrap().settled_at.is_some());
    }
}

#[test]
fn the_target_and_the_design_move_with_the_parameter() {
    let controller =
        Controller::new(&logistic(3.9), &settings(Method::Feedback, "x", &[0.7]), &[0.7]).unwrap();
    // At r = 3.2 the point is 1 − 1/r, and the deadbeat gain is its multiplier 2 − r.
    assert_close(&controller.system.values_with(&[(0, 3.2)])[..2], &[3.2, -1.2]);
    assert_close(&controller.system.values_with(&[(0, 3.2)])[4..], &[0.6875]);
    assert_close(&controller.varying(&[1]).values_with(&[(1, 0.25)])[..2], &[3.9, 0.25]);
}

#[test]
fn an_idle_controller_changes_nothing_and_a_better_limit_is_offered() {
    let base = system("rosenzweig-macarthur", &[("K", 0.55)]);
    let last = |system: &System| {
        let orbit = Orbit::record(
            &system.model,
            &Seed::new(system, &START, &[]),
            Stretch::of(0).skipping(2000),
            &Cancel::default(),
        );
        orbit.unwrap().states().next().unwrap()[..2].to_vec()
    };
    for (method, via) in Method::ALL.into_iter().zip(["x", "K", "x", "x"]) {
        let late = Control { from: 2000, ..settings(method, via, &[0.175, 1.85]) };
        assert_eq!(last(&Controller::new(&base, &late, &START).unwrap().system), last(&base));
    }
    let timid = Control {
        limit: Some(1e-9),
        from: 500,
        ..manual(settings(Method::Feedback, "x", &[0.175, 1.85]), &[1.2, 0.0])
    };
    let respond = |control: &Control| {
        let controller = Controller::new(&base, control, &START).unwrap();
        let response = controller.respond(&START, 5000, &Cancel::default()).unwrap();
        (response.settled_at, controller.advice(&START, &response, &Cancel::default()))
    };
    let (settled_at, (warnings, limit)) = respond(&timid);
    assert!(settled_at.is_none() && warnings[0].contains("never acts"));
    assert!(limit.is_some() && respond(&Control { limit, ..timid }).0.is_some());
}

#[test]
fn gains_inside_the_region_are_stable_and_those_outside_are_not() {
    let mut rng = Rng::with_seed(5);
    let mut counts = [0; 2];
    for trial in 0..400 {
        let (n, method) = (2 + trial % 3, [Method::Feedback, Method::Delayed][trial % 2]);
        let plant = random_plant(&mut rng, n);
        let mut gains = plant.design(method, Design::Deadbeat, &[]).unwrap();
        let (slice, centre) = (Slice::new(&plant, method, &gains, [0, 1]), [gains[0], gains[1]]);
        for _ in 0..20 {
            let point = centre.map(|k| k + 2.0 * rng.f64() - 1.0);
            gains[..2].copy_from_slice(&point);
            let radius = plant
                .closed_loop(method, &gains)
                .complex_eigenvalues()
                .iter()
                .map(|z| z.norm())
                .fold(0.0, f64::max);
            assert_eq!(slice.radius(point).is_some(), radius < 1.0);
            assert!(slice.radius(point).is_none_or(|ours| (ours - radius).abs() < 1e-4));
            match slice.shape {
                Shape::Triangle(_) => {
                    let inside = slice
                        .edges()
                        .iter()
                        .all(|e| e.constant + e.slopes[0] * point[0] + e.slopes[1] * point[1] > 0.0);
                    assert_eq!(inside, radius < 1.0);
                }
                Shape::Slice(Some(bounds)) if radius < 1.0 => {
                    assert!((0..2).all(|k| bounds[k].padded(0.02).contains(point[k])));
                }
                Shape::Empty => assert!(radius >= 1.0),
                _ => {}
            }
            counts[usize::from(radius < 1.0)] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 1000), "{counts:?}");
}

#[test]
fn placed_poles_land_where_asked() {
    let mut rng = Rng::with_seed(6);
    for trial in 0..200 {
        let (n, method) = (2 + trial % 5, [Method::Feedback, Method::Delayed][trial % 2]);
        let plant = random_plant(&mut rng, n);
        let (re, im) = (rng.f64() - 0.5, 0.2 + 0.3 * rng.f64());
        let poles: Vec<Pole> = [Pole(re, im), Pole(re, -im)]
            .into_iter()
            .chain((2..n).map(|k| Pole(0.3 * k as f64 - 1.0, 0.0)))
            .collect();
        let found = plant
            .closed_loop(method, &plant.design(method, Design::Poles, &poles).unwrap())
            .complex_eigenvalues();
        assert!(
            poles.iter().all(|&pole| found.iter().any(|z| (z - Complex::from(pole)).norm() < 1e-5)),
            "{found}"
        );
    }
}

#[test]
fn lqr_matches_the_riccati_recursion() {
    let mut rng = Rng::with_seed(7);
    for n in 1..6 {
        let plant = random_plant(&mut rng, n);
        let (a, b, mut cost) = (&plant.a, &plant.b, DMatrix::<f64>::identity(n, n));
        let gain = |cost: &DMatrix<f64>| b.transpose() * cost * a / (1.0 + b.dot(&(cost * b)));
        for _ in 0..5000 {
            let (k, closed) = (gain(&cost), a - b * gain(&cost));
            cost = DMatrix::identity(n, n) + k.transpose() * k + closed.transpose() * &cost * closed;
        }
        assert_close(&plant.design(Method::Feedback, Design::Lqr, &[]).unwrap(), gain(&cost).as_slice());
    }
}

#[test]
fn poles_are_read_as_people_write_them() {
    let read = |text: &str| text.parse::<Pole>().unwrap();
    assert_eq!(
        [read("-0.5"), read("0.3+0.2i"), read("1e-1-2e-1i"), read("-0.2j")],
        [Pole(-0.5, 0.0), Pole(0.3, 0.2), Pole(0.1, -0.2), Pole(0.0, -0.2)]
    );
}

#[test]
fn branches_are_followed_though_the_target_is_missing_from_part_of_the_range() {
    // The target √p exists for p > 0, with the multiplier 1 − 2√p − k. For k = −0.4 it flips at p = 1.44.
    let model =
        Model::from_toml("equations = \"x' = x + p - x^2\"\nparameters = { p = 1 }\nvariables = { x = 0.9 }");
    let base = System::new(Arc::new(model.unwrap()), vec![1.0]);
    let controller =
        Controller::new(&base, &manual(settings(Method::Feedback, "x", &[1.0]), &[-0.4]), &[0.9]).unwrap();
    let range = crate::number::Interval::new(-1.0, 2.0);
    let found = crate::analysis::continuation::branches(
        &controller.varying(&[0]),
        0,
        range,
        crate::analysis::continuation::Scope { period: 1, doublings: 0, negative: true },
        &Cancel::default(),
    )
    .unwrap();
    assert!(
        found.bifurcations.iter().any(|point| (point.value - 1.44).abs() < 1e-9),
        "{:?}",
        found.bifurcations
    );
}

#[test]
fn the_automatic_target_of_a_large_model_has_every_patch_alive() {
    // Patches that exchange nothing have 2¹⁰ fixed points, and only (1, 2, …, 10) has them all alive.
    let equations: Vec<String> = (1..=10).map(|k| format!("x{k}' = x{k}*exp(r*(1 - x{k}/{k}))")).collect();
    let starts: Vec<String> = (1..=10).map(|k| format!("x{k} = {}", 0.3 * f64::from(k))).collect();
    let text = format!(
        "equations = '''\n{}\n'''\nparameters = {{ r = 2.8 }}\nvariables = {{ {} }}",
        equations.join("\n"),
        starts.join(", ")
    );
    let model = Arc::new(Model::from_toml(&text).unwrap());
    let system = System::new(model.clone(), vec![2.8]);
    let target = target::resolve(&system, &Control::default(), &model.default_start()).unwrap();
    assert!(target.state().iter().zip(1..).all(|(x, k)| (x - f64::from(k)).abs() < 1e-10), "{target:?}");
}

#[test]
fn a_controller_is_idle_where_its_target_is_negative() {
    // The target 1 − 1/r passes through zero at r = 1.
    let controller =
        Controller::new(&logistic(3.0), &settings(Method::ALL[0], "x", &[2.0 / 3.0]), &[0.2]).unwrap();
    for (r, end) in [(1.6, 0.375), (0.8, 0.0)] {
        let system = controller.varying(&[0]).with(&[(0, r)]);
        let run = Run { transient: 1000, steps: 1000 };
        let found = summarise(&system, &[0.2], run, 0, &Cancel::default()).unwrap().attractor;
        assert!((found.state[0] - end).abs() < 1e-9, "r = {r}: {found:?}");
    }
}

#[test]
fn control_that_needs_a_negative_rate_says_so() {
    // At r = 3.8 the deadbeat gain is −1.8/(x*(1 − x*)) = −9.28, so from 0.2 the first r is 3.8 − 4.98.
    let ogy = Method::ALL.into_iter().find(|method| method.key() == "ogy").unwrap();
    let controller = Controller::new(&logistic(3.8), &settings(ogy, "r", &[0.7368]), &[0.2]).unwrap();
    let harms = |start: f64| {
        controller.harms(&controller.respond(&[start], 1, &Cancel::default()).unwrap()).collect::<Vec<_>>()
    };
    assert!(harms(0.2).contains(&"control drives r negative at step 0".into()) && harms(0.7).is_empty());
}

#[test]
fn the_automatic_input_keeps_populations_positive_if_one_can() {
    let text = "equations = \"L' = 6.598*A*exp(-0.01209*L - 0.01155*A)\\nP' = 0.7945*L\\nA' = P*exp(-0.35*A) + 0.04*A\"\n\
        variables = { L = 250, P = 5, A = 100 }";
    let (model, start) = (Arc::new(Model::from_toml(text).unwrap()), [250.0, 5.0, 100.0]);
    let system = System::new(model.prepared(&[], &start, &[]), Vec::new());
    let controller = Controller::new(&system, &Control::default(), &start).unwrap();
    let response = controller.respond(&start, 5000, &Cancel::default()).unwrap();
    assert!(response.settled_at.is_some() && response.turns_negative.is_none(), "{response:?}");
}
