//! The closed forms of known models, and random models against the numerical search.

use std::collections::HashMap;
use std::fmt::Write;

use super::*;
use crate::analysis::continuation::BifurcationKind::{self, BranchPoint, Flip, Fold, NeimarkSacker};
use crate::analysis::fixtures::{assert_close, find, system};
use crate::model::library;

type Values = HashMap<String, f64>;

fn solved(model: &Model, swept: &str) -> Algebra {
    work_out(model, model.parameter_index(swept).ok(), &Cancel::default()).unwrap()
}

fn built_in(id: &str, swept: &str) -> Algebra {
    solved(&library::model(id).unwrap(), swept)
}

/// A model of the populations x and, if it has a second equation, y.
fn typed(equations: &str, parameters: &str, swept: &str) -> Algebra {
    let variables = [("x", 0.0, 2.0), ("y", 0.0, 2.0)];
    solved(&system(equations, parameters, &variables[..equations.matches('\'').count()]).model, swept)
}

fn states(algebra: &Algebra) -> Vec<String> {
    let coordinate = |x: &Option<Formula>| x.as_ref().map_or("?".into(), Formula::plain);
    algebra
        .points
        .iter()
        .map(|point| point.state.iter().map(coordinate).collect::<Vec<_>>().join(", "))
        .collect()
}

fn texts(conditions: &[Condition]) -> Vec<String> {
    conditions.iter().map(|condition| condition.formula.plain()).collect()
}

fn with(mut values: Values, names: &[Named]) -> Values {
    for named in names {
        values.insert(named.name.clone(), named.formula.value(&values));
    }
    values
}

/// The defaults with some `changes`, and the shared names.
fn shared(model: &Model, algebra: &Algebra, changes: &[(&str, f64)]) -> Values {
    let defaults = model.parameters.iter().map(|p| (p.name.clone(), p.value));
    with(defaults.chain(changes.iter().map(|&(name, value)| (name.into(), value))).collect(), &algebra.named)
}

/// Adds a point's closed coordinates and its names.
fn located(model: &Model, point: &Point, mut values: Values) -> Values {
    for _ in &point.state {
        for (variable, formula) in model.variables.iter().zip(&point.state) {
            values.extend(formula.as_ref().map(|formula| (variable.name.clone(), formula.value(&values))));
        }
    }
    with(values, &point.named)
}

fn hold(conditions: &[Condition], values: &Values) -> bool {
    conditions.iter().all(|condition| condition.formula.value(values) > 0.0)
}

fn thresholds(point: &Point, kind: BifurcationKind) -> impl Iterator<Item = &Formula> {
    point.criteria.iter().filter(move |c| c.kind == kind).flat_map(|criterion| &criterion.thresholds)
}

#[test]
fn textbook_maps_have_their_textbook_forms() {
    assert_eq!(states(&built_in("beverton-holt", "")), ["0", "(R - 1)/a"]);
    assert_eq!(states(&built_in("hassell", "")), ["0", "(R^(1/b) - 1)/a"]);
    assert_eq!(states(&built_in("ricker", "")), ["0", "K"]);
    let logistic = built_in("logistic", "r");
    assert_eq!(texts(&logistic.points[1].stable), ["r - 1", "3 - r"]);
    assert_eq!(logistic.points[1].multipliers[0].plain(), "2 - r");
    let delayed = built_in("delayed-logistic", "r");
    assert_eq!(thresholds(&delayed.points[1], NeimarkSacker).map(Formula::plain).collect::<Vec<_>>(), ["2"]);
}

#[test]
fn a_threshold_that_few_values_reach_is_given() {
    let model = library::model("ricker-competition").unwrap();
    let algebra = solved(&model, "r");
    let (s, a, b) = (2.6, 0.3, 0.2);
    let values = shared(&model, &algebra, &[("s", s), ("a", a), ("b", b)]);
    let found: Vec<_> = algebra.points.iter().flat_map(|point| thresholds(point, NeimarkSacker)).collect();
    // At coexistence det = 1 − r x − s y + r s x y (1 − a b), which is linear in r.
    let [x, y] = [1.0 - a, 1.0 - b].map(|rest| rest / (1.0 - a * b));
    assert!((found[0].value(&values) - s * y / (s * x * y * (1.0 - a * b) - x)).abs() < 1e-9);
}

/// The values are from root finding to 40 digits, apart from this program.
#[test]
fn the_published_models_have_their_known_thresholds() {
    let flip_set = [("eta", 1.7), ("beta", 1.26), ("delta", 3.06), ("gamma", 0.9)];
    for (id, swept, point, kind, changes, expected) in [
        ("rosenzweig-macarthur", "K", 2, Flip, &[][..], 0.216_866),
        ("rosenzweig-macarthur", "K", 2, NeimarkSacker, &[], 0.405_263),
        ("food-chain", "gamma", 1, BranchPoint, &[], 2.373_265),
        ("food-chain", "gamma", 2, NeimarkSacker, &[], 5.339_847),
        ("fractional-competition", "h", 3, NeimarkSacker, &[("beta", 3.26)], 0.701_265),
        ("fractional-competition", "h", 3, Flip, &flip_set, 0.613_296),
        ("ratio-dependent", "a", 1, NeimarkSacker, &[], 1.714_939),
        ("nsfd-harvesting", "b", 2, NeimarkSacker, &[], 3.017_068),
    ] {
        let (model, algebra) = (library::model(id).unwrap(), built_in(id, swept));
        let values = shared(&model, &algebra, changes);
        let found: Vec<f64> = thresholds(&algebra.points[point], kind).map(|f| f.value(&values)).collect();
        assert!(found.iter().any(|value| (value - expected).abs() < 1e-6), "{id}: {found:?}");
        assert_eq!(algebra.gaps, [""; 0], "{id}");
    }
}

#[test]
fn the_hybrid_weight_and_the_triangle_have_their_known_bounds() {
    let (model, algebra) = (library::model("nsfd-harvesting").unwrap(), built_in("nsfd-harvesting", ""));
    let point = &algebra.points[2];
    let at = |gains: &[(&str, f64)]| {
        located(&model, point, shared(&model, &algebra, &[&[("b", 3.05)], gains].concat()))
    };
    assert!(hold(&point.designs[2].conditions, &at(&[("w", 0.982_198)])));
    assert!(!hold(&point.designs[2].conditions, &at(&[("w", 0.982_200)])));
    for (k1, k2) in [(5.621, 1.230), (0.621, -0.770), (-2.373, 3.230)] {
        let corner = at(&[("k1", k1), ("k2", k2)]);
        let edges =
            point.designs[1].conditions.iter().filter(|edge| edge.formula.value(&corner).abs() < 2e-3);
        assert_eq!(edges.count(), 2, "({k1}, {k2})");
    }
}

#[test]
fn a_square_root_folds_where_it_vanishes() {
    let algebra = typed("x' = x + r*x*(1 - x) - h", "r = 1, h = 0.1", "h");
    assert_eq!(algebra.points.len(), 2);
    for point in &algebra.points {
        assert_eq!(thresholds(point, Fold).map(Formula::plain).collect::<Vec<_>>(), ["r/4"]);
    }
}

#[test]
fn helpers_and_decimals_are_kept() {
    assert_eq!(states(&typed("g = r - q\nx' = x*exp(g - 0.35*x)", "r = 2, q = 1", ""))[1], "g/0.35");
    let algebra = typed("x' = x*(1.25 + r - 0.35*x - a*x)", "r = 2, a = 1", "");
    assert_eq!(states(&algebra)[1], "(0.25 + r)/(0.35 + a)");
    let swept = typed("g = r - q - s\nx' = x*exp(g - x)", "r = 2, q = 0.5, s = 0.1", "r");
    assert_eq!(thresholds(&swept.points[1], Flip).map(Formula::plain).collect::<Vec<_>>(), ["2 + q + s"]);
}

#[test]
fn powers_are_undone_and_cubic_factors_cancel() {
    let escape = "(1 + a*y/k)^(-k)";
    let may = typed(&format!("x' = R*x*{escape}\ny' = x*(1 - {escape})"), "R = 2, a = 1, k = 0.5", "");
    assert_eq!(may.points[1].state[1].as_ref().unwrap().plain(), "k*(R^(1/k) - 1)/a");
    assert_eq!(texts(&may.points[1].exists), ["R - 1"]);
    let cyclic =
        "x' = x*exp(1 - x - a*y - b*z)\ny' = y*exp(1 - y - a*z - b*x)\nz' = z*exp(1 - z - a*x - b*y)";
    let model = system(cyclic, "a = 0.3, b = 0.2", &["x", "y", "z"].map(|name| (name, 0.0, 2.0))).model;
    assert_eq!(states(&solved(&model, ""))[7], ["1/(1 + a + b)"; 3].join(", "));
}

#[test]
fn a_negative_parameter_is_not_taken_to_be_positive() {
    let algebra = typed("x' = x*exp(r + a*x)", "r = 1, a = -1", "");
    assert_eq!(states(&algebra), ["0", "-r/a"]);
    assert_eq!(texts(&algebra.points[1].exists), ["-a"]);
}

#[test]
fn kinks_totals_and_reduced_equations_are_dealt_with() {
    let lozi = built_in("lozi", "");
    assert_eq!(
        lozi.points.iter().map(|point| texts(&point.exists)).collect::<Vec<_>>(),
        [["1 + a - b"], ["a + b - 1"]]
    );
    let sis = built_in("sis", "beta");
    assert_eq!((&*sis.totals[0].name, &*sis.totals[0].formula.plain()), ("N", "S + I"));
    assert_eq!(sis.points[1].state[0].as_ref().unwrap().plain(), "gamma*N/beta");
    let allee = built_in("allee", "r");
    assert_eq!(states(&allee), ["0", "?"]);
    assert!(allee.points[1].implicit.len() == 1 && !allee.points[1].gaps.is_empty());
}

#[test]
fn what_cannot_be_done_is_said() {
    let nested = (0..60).fold("x".to_owned(), |inner, _| format!("exp(-a*{inner} - x)"));
    let doubling =
        (1..40).fold("u0 = x + a".to_owned(), |text, k| format!("{text}\nu{k} = u{0}^2 + a*u{0} - x", k - 1));
    for algebra in [
        built_in("circle", ""),
        built_in("seasonal-ricker", ""),
        typed("x' = x + a*(y - x)^3\ny' = y*exp(x - y)", "a = 1", ""),
        typed(&format!("x' = {nested}"), "a = 1", "a"),
        typed(&format!("{doubling}\nx' = u39"), "a = 0.1", "a"),
    ] {
        assert!(!algebra.gaps.is_empty(), "{:?}", states(&algebra));
    }
    assert!(work_out(&library::model("ricker").unwrap(), None, &Cancel::when(|| true)).is_err());
}

#[test]
fn new_names_clash_with_none_of_the_model() {
    let algebra = typed("x' = x*exp(T - x - D*y)\ny' = y*exp(k1*x - w)", "T = 1, D = 1, k1 = 2, w = 1", "");
    let point = algebra.points.last().unwrap();
    let names =
        point.named.iter().map(|named| &named.name).chain(point.designs.iter().flat_map(|d| &d.gains));
    assert_eq!(names.clone().count(), 7);
    assert!(names.into_iter().all(|name| !["T", "D", "k1", "w"].contains(&name.as_str())));
}

/// A prey's growth, a functional response and a predator's losses, put together in one of three schemes.
fn random_equations(rng: &mut fastrand::Rng) -> String {
    let mut pick = |choices: &[&'static str]| choices[rng.usize(..choices.len())];
    let growth = pick(&[
        "r*(1 - x/K)",
        "r*(1 - x/K)*(x - 0.2)",
        "r/(1 + x/K) - 0.3",
        "r*(1 - (x/K)^s)",
        "r*(1 - x/K) - 0.1*s",
    ]);
    let response = pick(&["a", "a/(s + x)", "a*x/(s + x^2)", "a/(1 + x + s*y)", "a/(x + s*y)"]);
    let losses = pick(&["m", "m", "m + 0.25*y"]);
    let (f, g) = (format!("{growth} - y*{response}"), format!("c*x*{response} - ({losses})"));
    match pick(&["euler", "exponential", "rational"]) {
        "euler" => format!("x' = x + 0.5*x*({f})\ny' = y + 0.5*y*({g})"),
        "exponential" => format!("x' = x*exp({f})\ny' = y*exp({g})"),
        _ => format!("x' = x*(1 + {growth})/(1 + y*{response})\ny' = y*(1 + c*x*{response})/(1 + {losses})"),
    }
}

#[test]
fn random_ecological_models_agree_with_the_numerical_search() {
    let (mut rng, mut closed) = (fastrand::Rng::with_seed(7), 0);
    for _ in 0..24 {
        let (equations, mut parameters) = (random_equations(&mut rng), String::new());
        for (name, usual) in [("r", 1.5), ("K", 2.0), ("a", 1.0), ("s", 0.8), ("c", 1.5), ("m", 0.4)] {
            writeln!(parameters, "{name} = {}", usual * (0.6 + 0.8 * rng.f64())).unwrap();
        }
        let system = system(&equations, &parameters, &[("x", 0.0, 4.0), ("y", 0.0, 4.0)]);
        let (model, algebra) = (&system.model, solved(&system.model, "c"));
        assert_eq!(algebra.gaps, [""; 0], "{equations}");
        let mut cycles = find(&system, 1).cycles;
        cycles.retain(|cycle| cycle.state().iter().all(|&x| x >= 0.0));
        for point in &algebra.points {
            let at = |state: &[f64]| {
                located(model, point, shared(model, &algebra, &[("x", state[0]), ("y", state[1])]))
            };
            let matching = cycles.extract_if(.., |cycle| {
                let (state, values) = (cycle.state(), at(cycle.state()));
                let is_root = point.implicit.iter().all(|f| f.value(&values).abs() < 1e-7);
                is_root
                    && hold(&point.exists, &values)
                    && (values["x"] - state[0]).hypot(values["y"] - state[1]) < 1e-7
            });
            let matching: Vec<_> = matching.collect();
            for cycle in matching.iter().filter(|_| !point.stable.is_empty()) {
                assert_eq!(
                    hold(&point.stable, &at(cycle.state())),
                    cycle.multipliers[0].norm() < 1.0,
                    "{equations}"
                );
                let trace = (0..2).map(|i| point.jacobian[i][i].value(&at(cycle.state()))).sum();
                assert_close(trace, cycle.multipliers.iter().map(|multiplier| multiplier.re).sum(), 1e-6);
                closed += usize::from(point.implicit.is_empty() && cycle.state()[1] > 0.0);
            }
            if point.implicit.is_empty() {
                assert_eq!(matching.len(), usize::from(hold(&point.exists, &at(&[0.0, 0.0]))), "{equations}");
            }
        }
        assert!(cycles.is_empty(), "{equations}\nleaves out {:?}", cycles[0].state());
    }
    assert!(closed >= 8, "only {closed} interior points were closed");
}
