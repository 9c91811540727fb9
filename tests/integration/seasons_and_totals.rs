//! Seasonal models and closed populations, against plain iteration and closed forms.

use std::f64::consts::TAU;

use bifurca::{Kind, System};

fn pasted(text: &str) -> System {
    System::from_text(text).unwrap()
}

#[test]
fn a_stable_season_is_the_cycle_that_plain_iteration_reaches() {
    let mut rng = fastrand::Rng::with_seed(14);
    for season in [2, 3, 7, 12, 26] {
        let (r, a) = (0.6 + 0.6 * rng.f64(), 0.1 + 0.2 * rng.f64());
        let map = pasted(&format!("x' = x*exp(r + a*cos(2*pi*n/{season}) - x)\nr = {r}\na = {a}\nx_0 = 0.5"));
        assert_eq!(map.season(), Some(season));
        let (mut x, mut multiplier) = (0.5, 1.0);
        for n in 0..201 * season {
            let growth = (r + a * (TAU * (n % season) as f64 / season as f64).cos() - x).exp();
            multiplier = if n % season == 0 { 1.0 } else { multiplier } * growth * (1.0 - x);
            x *= growth;
        }
        let found = map.attractor(1000, 1000).unwrap();
        assert_eq!((found.kind, found.period), (Kind::Cycle, Some(season)));
        let cycles = map.cycles(1).unwrap();
        let sink = cycles.iter().find(|cycle| cycle.point_type == "sink").unwrap();
        assert!((sink.state[0] - x).abs() < 1e-9, "{sink:?} against {x}");
        assert!((sink.multipliers[0][0] - multiplier).abs() < 1e-9, "{sink:?} against {multiplier}");
    }
}

#[test]
fn a_yearly_harvest_ends_a_population_when_it_outweighs_the_year_s_growth() {
    let map = pasted("x' = R*x/(1 + x)*if(mod(n, 4) == 3, 1 - q, 1)\nR = 1.2\nq = 0.3\nx_0 = 0.1");
    let found = map.bifurcations("q", 0.1..=0.9).unwrap();
    assert!(found.iter().any(|point| (point.value - (1.0 - 1.2_f64.powi(-4))).abs() < 1e-8), "{found:?}");
}

#[test]
fn forcing_that_never_repeats_says_so() {
    let map = pasted("x' = x*exp(r + 0.2*cos(n) - x)\nr = 1\nx_0 = 0.5");
    assert_eq!(map.season(), None);
    assert!(map.remarks()[0].contains("does not repeat"));
    assert!(map.cycles(1).is_err());
}

#[test]
fn a_closed_epidemic_has_its_endemic_state_and_threshold_on_the_level_of_the_start() {
    let mut rng = fastrand::Rng::with_seed(14);
    for total in [1.0, 250.0, 3e6] {
        let (beta, gamma) = (1.0 + rng.f64(), 0.3 + 0.4 * rng.f64());
        let mut map = System::open("sis").unwrap();
        map.set("beta", beta).unwrap();
        map.set("gamma", gamma).unwrap();
        map.set_start(&[0.9 * total, 0.1 * total]).unwrap();
        assert!(map.remarks()[0].starts_with("S + I = "));
        let cycles = map.cycles(1).unwrap();
        assert_eq!(cycles.len(), 2, "{cycles:?}");
        let endemic = cycles.iter().find(|cycle| cycle.point_type == "sink").unwrap();
        assert!((endemic.state[0] / total - gamma / beta).abs() < 1e-9);
        assert!((endemic.multipliers[0][0] - (1.0 - beta + gamma)).abs() < 1e-9);
        let values: Vec<f64> = map.bifurcations("beta", 0.1..=3.0).unwrap().iter().map(|b| b.value).collect();
        for wanted in [gamma, gamma + 2.0] {
            assert!(values.iter().any(|value| (value - wanted).abs() < 1e-8), "{wanted} in {values:?}");
        }
    }
}

#[test]
fn a_population_too_large_to_follow_is_remarked_on() {
    let remarks = |capacity: &str| {
        let text = format!("N' = N*exp(2.3*(1 - N/K))\nK = {capacity}\nN_0 = 1000");
        bifurca::System::from_text(&text).unwrap().remarks()
    };
    assert!(remarks("1e14")[0].contains("larger units") && remarks("3e9").is_empty());
}

#[test]
fn a_closed_model_shows_the_jacobian_of_its_own_equations() {
    let map = pasted("A' = 0.9*A + 0.2*B\nB' = 0.1*A + 0.8*B\nA_0 = 1\nB_0 = 2");
    for jacobian in [map.jacobian(&[1.0, 2.0]).unwrap(), map.cycles(1).unwrap().remove(0).jacobian] {
        assert_eq!(jacobian, [[0.9, 0.2], [0.1, 0.8]]);
    }
}

#[test]
fn an_empty_class_of_a_closed_epidemic_is_exactly_empty() {
    let equations =
        "S' = S*exp(-b*I/1000) + w*R\nI' = S*(1 - exp(-b*I/1000)) + (1 - g)*I\nR' = g*I + (1 - w)*R";
    for waning in [0.01, 0.03, 0.07, 0.11, 0.3] {
        let map =
            pasted(&format!("{equations}\nb = 1.2, g = 0.5, w = {waning}\nS_0 = 990, I_0 = 10, R_0 = 0"));
        let healthy = map.cycles(1).unwrap().into_iter().find(|cycle| cycle.state[1] == 0.0).unwrap();
        assert_eq!((&*healthy.name, healthy.state[2]), ("S only", 0.0));
    }
}

#[test]
fn an_epidemic_returns_from_far_below_the_rounding_of_one() {
    let equations =
        "S' = S*exp(-b*I/1000) + w*R\nI' = S*(1 - exp(-b*I/1000)) + (1 - g)*I\nR' = g*I + (1 - w)*R";
    let map = pasted(&format!("{equations}\nb = 1.2, g = 0.5, w = 0.001\nS_0 = 990, I_0 = 10, R_0 = 0"));
    let found = map.attractor(200_000, 1000).unwrap();
    // The endemic state has gI = wR, and S near 1000 g/b.
    let [s, i, r] = found.state[..] else { panic!("{found:?}") };
    assert!((s - 1000.0 / 2.4).abs() < 1.0 && (0.5 * i / (0.001 * r) - 1.0).abs() < 1e-6, "{found:?}");
}
