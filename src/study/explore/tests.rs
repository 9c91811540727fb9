//! What is chosen for a pasted model, checked by iterating the same map in plain arithmetic.

use super::*;
use crate::model::Definition;
use crate::model::import::{Surroundings, translate};

fn explored(text: &str) -> Study {
    let translation = translate(text, &Surroundings::default()).unwrap();
    let mut study = Study::of(Definition::default().translated(&translation, None).compile().unwrap().into());
    study.take(&translation.givens);
    let freedom = Freedom { parameters: translation.unvalued(), givens: translation.givens };
    explore(&study, &freedom, &Cancel::default()).unwrap()
}

fn value(study: &Study, name: &str) -> f64 {
    study.values()[study.model().parameter_index(name).unwrap()]
}

#[test]
fn a_harvested_stock_is_never_negative() {
    let stays_positive = |study: &Study, step: &dyn Fn(f64) -> f64| {
        std::iter::successors(Some(study.starts[0][0]), |&n| Some(step(n))).take(1000).all(|n| n > 0.0)
    };
    let study = explored("N_t+1 = RN_t/(1+(R-1)N_t/K) - EN_t");
    let [r, k, e] = ["R", "K", "E"].map(|name| value(&study, name));
    assert!(stays_positive(&study, &|n| r * n / (1.0 + (r - 1.0) * n / k) - e * n), "{r} {k} {e}");
    let study = explored("Nt+1 = Nt exp(r(1-Nt/K)) - hNt");
    let [r, k, h] = ["r", "K", "h"].map(|name| value(&study, name));
    assert!(stays_positive(&study, &|n| n * (r * (1.0 - n / k)).exp() - h * n), "{r} {k} {h}");
}

#[test]
fn a_signed_map_keeps_its_chaos() {
    let study = explored("x' = 1 - a x^2 + y\ny' = 0.3 x");
    // The Hénon map's period doublings end at a = 1.058, and its attractor at 1.427.
    assert!((1.05..1.43).contains(&value(&study, "a")), "{}", value(&study, "a"));
}

#[test]
fn a_chosen_start_holds_over_the_given_range() {
    // The orbit is bounded from starts below K, and from no others.
    let study = explored("x' = 3.7 x (1 - x/K)\nwith K in [0.08, 2]");
    assert!((0.0..0.08).contains(&study.starts[0][0]), "{:?}", study.starts);
    assert_eq!(explored("x' = 3.7 x (1 - x/K)\nwith K in [0.08, 2] and x_0 = 0.5").starts[0], [0.5]);
}
