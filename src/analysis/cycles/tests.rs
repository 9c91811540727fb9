//! Fixed points and cycles against closed forms and known counts.

use super::*;
use crate::analysis::cancel::Cancel;
use crate::analysis::fixtures::{assert_close, find, henon, logistic, scalar, spatial, system};
use crate::analysis::system::System;

fn states(search: &Search) -> Vec<Vec<f64>> {
    search.cycles.iter().map(|cycle| cycle.state().to_vec()).collect()
}

/// Zeros must be exact, and the rest right to ten digits.
#[track_caller]
fn assert_states(system: &System, expected: &[&[f64]]) {
    let search = find(system, 1);
    let got = states(&search);
    let agree = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-10 * b.abs();
    let same = got.len() == expected.len() && got.iter().flatten().zip(&expected.concat()).all(agree);
    assert!(same && !search.continuum && !search.unfinished, "{got:?}, not {expected:?}");
}

#[test]
fn the_henon_map_has_its_known_numbers_of_cycles() {
    let system = henon();
    let counts: Vec<usize> = (1..=12).map(|period| find(&system, period).cycles.len()).collect();
    assert_eq!(counts, [2, 1, 0, 1, 0, 2, 4, 7, 6, 10, 14, 19]);
}

#[test]
fn the_full_logistic_map_has_a_cycle_for_each_binary_necklace() {
    for (period, count) in [(3, 2), (6, 9), (9, 56)] {
        let search = find(&logistic(4.0), period);
        assert_eq!(search.cycles.len(), count);
        search.cycles.iter().for_each(|cycle| assert_close(cycle.exponents[0], 2f64.ln(), 1e-9));
    }
}

#[test]
fn scales_do_not_matter_even_with_the_wrong_ranges() {
    let equations = "x' = x*exp(1 - x/1e-6 - 0.5*y/1e9)\ny' = y*exp(1 - y/1e9 - 0.5*x/1e-6)";
    for [x, y] in [[2e-6, 2e9], [1.0, 1.0]] {
        let system = system(equations, "", &[("x", 0.0, x), ("y", 0.0, y)]);
        assert_states(&system, &[&[0.0, 0.0], &[1e-6, 0.0], &[0.0, 1e9], &[1e-6 / 1.5, 1e9 / 1.5]]);
    }
}

#[test]
fn random_communities_have_a_fixed_point_for_every_set_of_species() {
    let mut rng = fastrand::Rng::with_seed(4);
    let variables = ["x", "y", "z", "w"].map(|name| (name, 0.0, 1.0));
    for trial in 0..60 {
        let species = &variables[..2 + trial % 3];
        let mut line = |&(name, ..): &(&str, f64, f64)| {
            let term = |&(other, ..): &(&str, f64, f64)| format!("({})*{other}", 2.0 * rng.f64() - 1.0);
            let rate = species.iter().map(term).collect::<Vec<_>>().join(" + ");
            format!("{name}' = {name}*{}(0.7 + {rate})", if trial % 2 == 0 { "exp" } else { "0.3*" })
        };
        let equations = species.iter().map(&mut line).collect::<Vec<_>>().join("\n");
        assert_eq!(find(&system(&equations, "", species), 1).cycles.len(), 1 << species.len(), "{equations}");
    }
}

#[test]
fn a_multiple_root_is_listed_once() {
    for (next, root) in [("x*(1 - x)", 0.0), ("x^2 + 0.25", 0.5), ("sin(x)", 0.0), ("exp(x) - 1", 0.0)] {
        assert_states(&scalar(next), &[&[root]]);
        assert_eq!(find(&scalar(next), 1).cycles[0].point_type(), PointType::NonHyperbolic);
    }
    let fold = henon().with(&[(0, -0.1225)]);
    assert_states(&fold, &[&[20.0 / 7.0, 6.0 / 7.0]]);
    assert_eq!(find(&fold, 1).cycles[0].point_type(), PointType::NonHyperbolic);
    assert_eq!(find(&scalar("x - (x - 0.3)^3"), 1).cycles.len(), 1);
    assert!(find(&logistic(3.0), 2).cycles.is_empty());
    assert_states(&scalar("x + (x - 0.3)^2 - 1e-8"), &[&[0.2999], &[0.3001]]);
}

#[test]
fn what_is_no_fixed_point_is_not_listed() {
    for next in ["x + 1", "x + exp(-x)", "x + 1/x", "x^2 + 0.2500001", "if(x < 0, x/2 + 1, x/2 - 1)"] {
        assert_states(&scalar(next), &[]);
    }
    assert_states(&scalar("x - x*ln(x)/2"), &[&[1.0]]);
}

#[test]
fn piecewise_maps_have_their_cycles() {
    let unit = |next: &str| system(&format!("x' = {next}"), "", &[("x", 0.0, 1.0)]);
    assert_states(&unit("2*min(x, 1 - x)"), &[&[0.0], &[2.0 / 3.0]]);
    assert_states(&unit("mod(3*x, 1)"), &[&[0.0], &[0.5]]);
    assert_eq!(find(&unit("mod(2*x, 1)"), 5).cycles.len(), 6);
}

#[test]
fn a_curve_of_fixed_points_is_reported_and_not_listed() {
    for equations in [
        "x' = x",
        "x' = x - 0.5*x*y\ny' = y + 0.5*x*y - 0.2*y",
        "x' = x - 0.3*x + 0.1*y^2\ny' = y + 0.3*x - 0.1*y^2",
        "x' = x*(1.5 - (x^2 + y^2))\ny' = y*(1.5 - (x^2 + y^2))",
    ] {
        let search = find(&spatial(equations), 1);
        assert!(search.continuum && search.cycles.len() <= 2, "{equations}: {:?}", states(&search));
    }
    assert!(find(&scalar("-x"), 2).continuum);
}

#[test]
fn sixteen_competitors_coexist_and_the_list_admits_to_being_short() {
    let names: Vec<String> = (0..16).map(|i| format!("x{i}")).collect();
    let line = |i: usize| format!("x{i}' = x{i}*exp(1 - x{i} - 0.25*x{})", (i + 1) % 16);
    let variables: Vec<_> = names.iter().map(|name| (name.as_str(), 0.0, 2.0)).collect();
    let search = find(&system(&(0..16).map(line).collect::<Vec<_>>().join("\n"), "", &variables), 1);
    assert!(search.unfinished);
    assert!(search.cycles.iter().any(|cycle| cycle.state().iter().all(|x| (x - 0.8).abs() < 1e-12)));
}

#[test]
fn a_delay_is_part_of_the_state() {
    let delayed = system("x' = 2.5*x*(1 - x[n-1])", "", &[("x", 0.0, 1.0)]);
    assert_states(&delayed, &[&[0.0, 0.0], &[0.6, 0.6]]);
    let found = find(&delayed, 1).cycles;
    assert_eq!([found[0].description(), found[1].description()], ["saddle", "unstable focus"]);
    assert_eq!(found[0].exponents[1], f64::NEG_INFINITY);
}

#[test]
fn a_forced_map_and_an_impossible_period_are_refused() {
    let refusal = |system, period| find_cycles(&system, period, &Cancel::default()).unwrap_err().to_string();
    assert!(refusal(scalar("x/2 + sin(n)"), 1).contains("independent of time"));
    assert!(refusal(henon(), 0).contains("from 1 to"));
}

#[test]
fn newton_gives_the_least_period() {
    let System { model, values, .. } = logistic(3.2);
    let cycle = Cycle::near(&model, &values, &[0.5], 1024).unwrap();
    assert_eq!(cycle.period(), 2);
    assert_close(cycle.multipliers[0].re, 4.0 + 2.0 * 3.2 - 3.2 * 3.2, 1e-13);
    assert_close(cycle.jacobian(&model.map, &values)[0], 0.16, 1e-13);
}

#[test]
fn following_keeps_to_its_branch_and_stops_at_a_fold() {
    let model = logistic(2.0).model;
    for (from, to) in [(0.5, 1.5), (2.0, 0.3), (0.999, 1.001), (3.0, 1.000_01), (2.0, 2.000_000_001)] {
        let follow = |x| Cycle::follow(&model, &[from], &[to], &[x], 1).unwrap().state()[0];
        assert_close(follow(1.0 - 1.0 / from), 1.0 - 1.0 / to, 1e-10);
        assert_eq!(follow(0.0), 0.0);
    }
    assert!(Cycle::follow(&model, &[3.2], &[2.9], &[0.513], 2).is_none());
    let bistable = scalar("a + 2*x - x^3").model;
    assert!(Cycle::follow(&bistable, &[0.0, 0.0], &[0.38, 0.0], &[-1.0], 1).is_some());
    assert!(Cycle::follow(&bistable, &[0.0, 0.0], &[0.39, 0.0], &[-1.0], 1).is_none());
}

#[test]
fn names_mean_something_and_stay_with_their_points() {
    let named = |system: &System, previous| name_cycles(system, find(system, 1).cycles, previous);
    let names = |list: &[NamedCycle]| list.iter().map(|named| named.name.clone()).collect::<Vec<_>>();
    assert_eq!(names(&named(&henon(), None)), ["P₁", "P₂"]);

    let ranges = [("x", 0.0, 2.0), ("y", 0.0, 2.0)];
    let before = system("x' = x*(2 - x - y)\ny' = c*x*y", "c = 2", &ranges);
    let first = named(&before, None);
    assert_eq!(names(&first), ["extinction", "x only", "coexistence"]);
    let second = named(&before.with(&[(0, 0.5)]), Some((&before.values, &first)));
    let moved = second.iter().find(|named| named.cycle.is_negative()).unwrap();
    assert_eq!((moved.name.as_str(), moved.colour), ("coexistence", 2));

    // Both roots of (x + 1)(x + c) are negative at first. The one that turns positive is then the equilibrium.
    let before = system("x' = x*exp((x + 1)*(x + c))", "c = 0.5", &ranges[..1]);
    let first = named(&before, None);
    let second = named(&before.with(&[(0, -0.5)]), Some((&before.values, &first)));
    assert_eq!(second.iter().find(|named| named.cycle.state()[0] > 0.0).unwrap().name, "equilibrium");

    // A pair is born below the only point, which comes last in the list from then on.
    let before = scalar("a + 2*x - x^3").with(&[(0, 0.5)]);
    let first = named(&before, None);
    let second = named(&before.with(&[(0, 0.1)]), Some((&before.values, &first)));
    let heir = second.iter().find(|named| named.cycle.state()[0] > 1.0).unwrap();
    assert_eq!((second.len(), heir.name.as_str(), heir.colour), (3, "P₁", 0));
}

#[test]
fn a_glance_carries_on_the_earlier_cycles_and_claims_no_more() {
    let (before, after) = (logistic(3.99), logistic(3.990_001));
    let earlier = find(&before, 7).cycles;
    let glance = glance_at_cycles(&after, 7, earlier.iter().map(Cycle::state), &Cancel::default()).unwrap();
    assert!(glance.unfinished && earlier.len() > 10 && glance.cycles.len() >= earlier.len());
    for cycle in &glance.cycles {
        let x = cycle.state()[0];
        assert_close((0..7).fold(x, |x, _| 3.990_001 * x * (1.0 - x)), x, 1e-10);
    }
}

#[test]
fn cycles_of_one_kind_are_numbered_and_have_their_own_colours() {
    let system = henon();
    let named = name_cycles(&system, find(&system, 7).cycles, None);
    let labels: Vec<(&str, usize)> = named.iter().map(|cycle| (&*cycle.name, cycle.colour)).collect();
    assert_eq!(labels, [("P₁", 0), ("P₂", 1), ("P₃", 2), ("P₄", 3)]);
}
