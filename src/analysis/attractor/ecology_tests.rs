//! Extinction, persistence, invariant sets, slow models and units, against plain iteration and closed forms.

use std::sync::Arc;

use super::AttractorKind::{Chaotic, Cycle, Escaped, Extinct, FixedPoint, QuasiPeriodic, Undecided};
use super::{Run, Survivors};
use crate::analysis::basins::{Fate, basins};
use crate::analysis::cancel::Cancel;
use crate::analysis::summary::{Summary, summarise};
use crate::analysis::sweep::GridAxis;
use crate::analysis::system::System;
use crate::model::Model;
use crate::number::Interval;

const RUN: Run = Run { transient: 3000, steps: 4000 };

/// The model with these lines under `[variables]`, as a study prepares it.
fn system(equations: &str, variables: &str) -> System {
    let text = format!("equations = '''\n{equations}\n'''\n[variables]\n{variables}");
    let model = Arc::new(Model::from_toml(&text).unwrap());
    System::new(model.prepared(&[], &model.default_start(), &[]), Vec::new())
}

fn fate(system: &System) -> Summary {
    summarise(system, &system.model.default_start(), RUN, 200_000, &Cancel::default()).unwrap()
}

/// Numbers between `low` and `high` that are the same in every run.
fn scattered(count: usize, low: f64, high: f64) -> impl Iterator<Item = f64> {
    (1..=count).map(move |k| low + (high - low) * (k as f64 * 0.618_033_988_749_895).fract())
}

fn warns(summary: &Summary, words: &str) -> bool {
    summary.warnings.iter().any(|warning| warning.contains(words))
}

#[test]
fn an_underflow_is_extinction_where_plain_iteration_reaches_zero() {
    for r in scattered(6, 2.8, 5.0).chain(scattered(6, 9.0, 14.0)) {
        let plain = (0..7000).fold(0.7, |x: f64, _| x * (r * (1.0 - x)).exp());
        let got = fate(&system(&format!("x' = x*exp({r}*(1 - x))"), "x = 0.7"));
        assert_eq!(got.attractor.kind == Extinct, plain == 0.0, "r = {r}");
        assert_eq!(warns(&got, "dies out"), plain == 0.0, "r = {r}");
        assert_eq!(got.attractor.exponents.is_empty(), plain == 0.0, "r = {r}");
    }
}

#[test]
fn a_map_that_fails_on_vanished_populations_is_extinct_and_no_other_failure_is() {
    for (a, power) in scattered(4, 2.5, 4.0).zip([1, 2, 1, 3]) {
        let share = format!("p = x^{power}/(x^{power} + y^{power})");
        let equations = format!("{share}\nx' = x*exp(1 - x - {a}*(1 - p))\ny' = y*exp(1.5*p - 0.7)");
        let got = fate(&system(&equations, "x = 0.01\ny = 0.1")).attractor;
        assert_eq!((got.kind, got.escaped_at, got.persists), (Extinct, None, vec![false; 2]), "a = {a}");
    }
    // In both, y is long gone when x fails for reasons of its own.
    for x in ["x' = 1.1*x", "x' = x - 0.005 + sqrt(x)/1e9"] {
        let got = fate(&system(&format!("{x}\ny' = y/1000"), "x = 1\ny = 1"));
        assert_eq!(got.attractor.kind, Escaped, "{x}");
    }
}

#[test]
fn a_population_persists_where_its_rate_of_invasion_is_positive() {
    // Alone, x has the mean 1 at any r, so a rare y grows at the rate c − 0.5.
    for (r, alone) in [(1.5, FixedPoint), (2.3, Cycle), (3.0, Chaotic)] {
        for c in scattered(3, 0.1, 0.49).chain(scattered(2, 0.55, 0.7)) {
            let equations = format!("x' = x*exp({r}*(1 - x) - y)\ny' = y*exp({c}*x - 0.5)");
            let system = system(&equations, "x = 0.3\ny = 0.2");
            let got = fate(&system);
            let listed = Survivors::of(&system.model, &got.attractor).unwrap().listed(&system.model);
            assert_eq!(listed, if c < 0.5 { "x" } else { "x y" }, "r = {r}, c = {c}");
            assert_eq!(warns(&got, "y dies out"), c < 0.5);
            assert!(c > 0.5 || (got.attractor.kind == alone && !warns(&got, "invariant")), "{got:?}");
        }
    }
}

#[test]
fn a_predator_does_not_outlast_prey_that_underflow_at_the_end_of_the_run() {
    let equations = "x' = x*exp(3*(1 - x) - if(n == 6995, 1000, 0))\ny' = y*exp(x - 0.7 - y)";
    let system = system(equations, "x = 0.3\ny = 0.2");
    let got = summarise(&system, &[0.3, 0.2], RUN, 0, &Cancel::default()).unwrap().attractor;
    assert_eq!((got.kind, got.persists), (Extinct, vec![false; 2]));
}

#[test]
fn basins_count_the_starts_that_underflow() {
    let axis = GridAxis { index: 0, range: Interval::new(1.0, 2000.0), count: 400 };
    let lost = (0..axis.count).filter(|&k| axis.value(k) * (1.0 - axis.value(k)).exp() == 0.0).count();
    for equations in ["x' = x*exp(1 - x)", "x' = x*exp(1 - x)*x/x"] {
        let found = basins(&system(equations, "x = 1"), &[1.0], &[axis], RUN, &Cancel::default()).unwrap();
        let extinct = found.fates.iter().filter(|&&fate| fate == Fate::Extinct).count();
        // The second form squares a small number on the way, and so underflows from half as far.
        assert!(extinct >= lost && (equations.ends_with("/x") || extinct < lost + 10), "{extinct}, {lost}");
        assert_eq!(found.share(Fate::Escapes) + found.share(Fate::Undecided), 0.0, "{equations}");
    }
}

#[test]
fn a_diagonal_is_warned_of_where_plain_iteration_leaves_it() {
    for d in scattered(3, 0.01, 0.08).chain(scattered(3, 0.3, 0.5)) {
        let step = |[x, y]: [f64; 2], _| {
            let [f, g] = [x, y].map(|x| x * (3.0 * (1.0 - x)).exp());
            [f + d * (g - f), g + d * (f - g)]
        };
        let [x, y] = (0..5000).fold([0.3, 0.3 + 1e-9], step);
        let patches =
            format!("f = x*exp(3*(1 - x))\ng = y*exp(3*(1 - y))\nx' = f + {d}*(g - f)\ny' = g + {d}*(f - g)");
        let got = fate(&system(&patches, "x = 0.3\ny = 0.3"));
        assert_eq!(warns(&got, "invariant set y = x"), (x - y).abs() > 1e-9, "d = {d}: {got:?}");
    }
}

#[test]
fn the_warning_names_the_set_and_the_fate_beside_it() {
    let diagonal = fate(&system("x' = x*(4 - 3*x - y)\ny' = y*(4 - 3*y - x)", "x = 0.3\ny = 0.3"));
    assert!(warns(&diagonal, "y = x, which repels; a start beside it escapes"), "{diagonal:?}");
    let axis = fate(&system("x' = x*exp(1 - x)\ny' = y*exp(0.5 - y)", "x = 0.3\ny = 0"));
    assert!(
        warns(&axis, "y = 0, which repels; a start beside it goes to the fixed point at (1, 0.5)"),
        "{axis:?}"
    );
    assert_eq!(axis.attractor.kind, FixedPoint);
}

#[test]
fn a_torus_has_two_dimensions() {
    let circle = |x: &str, y: &str, turn: f64| {
        let gain = format!("(1.1 - {x}^2 - {y}^2)");
        format!(
            "{x}' = {gain}*(cos({turn})*{x} - sin({turn})*{y})\n{y}' = {gain}*(sin({turn})*{x} + cos({turn})*{y})\n"
        )
    };
    for turn in scattered(3, 1.3, 2.0) {
        let equations = circle("x", "y", 1.0) + &circle("u", "v", turn);
        let got = fate(&system(&equations, "x = 0.1\ny = 0.1\nu = 0.2\nv = 0.1")).attractor;
        assert_eq!((got.kind, got.kaplan_yorke()), (QuasiPeriodic, Some(2.0)));
    }
}

#[test]
fn longer_runs_decide_a_model_of_small_steps() {
    let text = "equations = '''\nx' = x + 0.01*x*(1 - x/K - y/(1 + x))\ny' = y + 0.01*y*(x/(1 + x) - 0.5)\n'''\n\
                [parameters]\nK = 3\n[variables]\nx = 1\ny = 0.5";
    let (system, values) =
        (crate::System::from_text(text).unwrap(), scattered(8, 2.0, 5.0).collect::<Vec<_>>());
    assert!(system.sweep("K", &values, 2000, 5000).unwrap().iter().any(|fate| fate.kind == Undecided));
    // The flow's Jacobian has trace 1/2 − 3/(2K) and determinant (1 − 1/K)/4. Steps of h lose
    // stability where the trace is −h times the determinant.
    for (k, fate) in values.iter().zip(system.survey(&[("K", &values)]).unwrap()) {
        assert_eq!(fate.kind, if *k < 1.5025 / 0.5025 { FixedPoint } else { QuasiPeriodic }, "K = {k}");
    }
}

#[test]
fn a_change_of_units_changes_no_verdict() {
    // X and Y are the populations in the first units. No orbit passes 10¹², which is an escape in any.
    let prey = |r: f64, c: f64| format!("x' = x*exp({r}*(1 - X) - Y)\ny' = y*exp({c}*X - 0.7)");
    let mut models =
        [(1.0, 1.2), (1.0, 1.8), (1.3, 1.9), (1.5, 0.5), (2.3, 0.5), (2.6, 0.69), (3.0, 0.5), (10.0, 0.001)]
            .map(|(r, c)| prey(r, c))
            .to_vec();
    models.push("x' = x*exp(-0.01 - X)\ny' = y*exp(2.3*(1 - Y))".into());
    models.push("x' = x*exp(1 - X - 3*Y/(X + Y))\ny' = y*exp(1.5*X/(X + Y) - 0.7)".into());
    let mut sizes = scattered(usize::MAX, -7.0, 9.4).map(|power| 10_f64.powf(power));
    let mut changed = Vec::new();
    for equations in &models {
        let verdict = |[x, y]: [f64; 2], range: &str| {
            let variables = format!("x = {{ start = {:e}{range} }}\ny = {:e}", 0.3 * x, 0.2 * y);
            let got = fate(&system(&format!("X = x/{x:e}\nY = y/{y:e}\n{equations}"), &variables));
            (got.attractor.kind, got.attractor.period, [warns(&got, "x dies out"), warns(&got, "y dies out")])
        };
        let plain = verdict([1.0; 2], "");
        assert_ne!(plain.0, Undecided, "{equations}");
        for (k, x) in [1e-7, 3e9].into_iter().chain(sizes.by_ref().take(4)).enumerate() {
            let matching = format!(", range = [0, {:e}]", 3.0 * x);
            for range in ["", &matching, [", range = [0, 3e9]", ", range = [-0.1, 3]"][k % 2]] {
                for units in [[x, 1.0], [x, x]] {
                    let got = verdict(units, range);
                    if got != plain {
                        changed.push(format!("{equations:?} in {units:?}{range}: {got:?}, not {plain:?}"));
                    }
                }
            }
        }
    }
    assert!(changed.is_empty(), "{}", changed.join("\n"));
}

#[test]
fn a_crash_is_not_taken_for_a_steady_state() {
    // The only fixed points are 0 and 1, and both are unstable.
    for r in (0..=150).map(|k| 5.0 + f64::from(k) / 100.0) {
        let system = system(&format!("x' = x*exp({r}*(1 - x))"), "x = 0.3");
        let run = Run { transient: 1000, steps: 1000 };
        let found = summarise(&system, &[0.3], run, 0, &Cancel::default()).unwrap().attractor;
        assert_ne!(found.kind, FixedPoint, "r = {r}");
        if let Some(cycle) = &found.cycle {
            let back = cycle.points.iter().fold(cycle.state()[0], |x, _| x * (r * (1.0 - x)).exp());
            assert!((back / cycle.state()[0] - 1.0).abs() < 1e-3, "r = {r}: {cycle:?}");
        }
    }
}

#[test]
fn what_rounding_decides_is_said_to_be_so() {
    // From 0.1 the exact tent map reaches the 2-cycle 0.4, 0.8. From ¼ it does land on 0.
    let tent = |start: &str| fate(&system("x' = 2*min(x, 1 - x)", start));
    assert!(warns(&tent("x = 0.1"), "rounding has put") && !warns(&tent("x = 0.1"), "dies out"));
    assert!(warns(&tent("x = 0.25"), "lands exactly"));
    // Equal competitors keep equal, and tend to the saddle (4/7, 4/7).
    let rivals = |start: &str| fate(&system("x' = 3*x/(1 + x + 2.5*y)\ny' = 3*y/(1 + 2.5*x + y)", start));
    let equal = rivals("x = 0.3\ny = 0.3");
    assert!(warns(&equal, "invariant set y = x") && !warns(&equal, "dies out"), "{equal:?}");
    assert!(warns(&rivals("x = 0.3\ny = 0.31"), "x dies out"));
}

#[test]
fn the_end_of_a_cascade_is_no_invariant_curve() {
    assert_ne!(fate(&system("x' = 3.569945672*x*(1 - x)", "x = 0.2")).attractor.kind, QuasiPeriodic);
}
