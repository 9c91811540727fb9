//! A linear map under control is an autoregressive process, whose law is known.

use bifurca::{ControlRequest, Holding, Method, System};

/// The mean of |z| for a standard normal z.
const MEAN_SIZE: f64 = 0.797_884_560_802_865;

/// Its equilibrium is `unit`, with the multiplier −1.5.
fn linear(unit: f64, s: f64, request: &ControlRequest) -> System {
    let mut system = System::from_toml(&format!(
        "equations = \"x' = {unit}*(b + s*normal()) - 1.5*x\"\nparameters = {{ b = 2.5, s = {s} }}\nvariables = {{ x = {unit} }}"
    ))
    .unwrap();
    system.set_control(Some(request)).unwrap();
    system
}

fn holding(system: &System) -> Holding {
    system.control().unwrap().design.noise.unwrap()
}

#[track_caller]
fn assert_close(got: Option<f64>, wanted: f64) {
    assert!((got.unwrap() / wanted - 1.0).abs() < 0.01, "{got:?} against {wanted}");
}

#[test]
fn each_law_has_the_distance_and_effort_of_its_process() {
    let s = 0.02;
    // The gain −1 leaves the multiplier −0.5, and u = δx.
    let deviation = s / 0.75_f64.sqrt();
    for request in [ControlRequest::new(Method::Feedback), ControlRequest::new(Method::Ogy).via("b")] {
        let found = holding(&linear(1.0, s, &request.gains(&[-1.0])));
        assert_close(found.mean_distance, MEAN_SIZE * deviation);
        assert_close(found.mean_effort, MEAN_SIZE * deviation);
    }
    // The weight 0.4 gives δx′ = 0.4 s z, and u = 0.6 (s z − 2.5 δx) with that same z.
    let found = holding(&linear(1.0, s, &ControlRequest::new(Method::Hybrid).weight(0.4)));
    assert_close(found.mean_distance, MEAN_SIZE * 0.4 * s);
    assert_close(found.mean_effort, MEAN_SIZE * 0.6 * s * 2_f64.sqrt());
    // The gain −0.5 gives δx′ = −δx − 0.5 δx₋₁ + s z, with the variance 2.4 s² and the correlation −2/3.
    let found = holding(&linear(1.0, s, &ControlRequest::new(Method::Delayed).gains(&[-0.5])));
    assert_close(found.mean_distance, MEAN_SIZE * s * 2.4_f64.sqrt());
    assert_close(found.mean_effort, MEAN_SIZE * 0.5 * s * 8_f64.sqrt());
}

#[test]
fn the_share_held_is_a_binomial_tail_in_any_units() {
    // Deadbeat control leaves independent steps, each of them near with this chance.
    let (s, chance) = (0.1 / 1.644_853_627, 0.9_f64);
    let ways = |k: f64| libm::lgamma(1001.0) - libm::lgamma(k + 1.0) - libm::lgamma(1001.0 - k);
    let mass = |k: f64| (ways(k) + k * chance.ln() + (1000.0 - k) * (1.0 - chance).ln()).exp();
    let wanted: f64 = (900..=1000).map(|k| mass(k.into())).sum();
    let request = ControlRequest::new(Method::Feedback).gains(&[-1.5]);
    let [found, scaled] = [1.0, 370.0].map(|unit| holding(&linear(unit, s, &request)));
    let [low, high] = found.held_interval;
    assert!(found.judged == [1001, 2000] && low < wanted && wanted < high, "{found:?} against {wanted}");
    assert_close(Some((high - low) / 2.0), 1.96 * (found.held * (1.0 - found.held) / 259.84).sqrt());
    assert_eq!(found.held, scaled.held);
    assert_close(scaled.mean_distance, MEAN_SIZE * s);
    assert_eq!(holding(&linear(1.0, s, &request.near(0.2))).held, 1.0);
}

#[test]
fn a_limit_that_the_noise_exceeds_loses_the_runs_and_a_better_one_is_offered() {
    let request = ControlRequest::new(Method::Feedback).gains(&[-1.5]);
    let found = linear(1.0, 0.02, &request.clone().limit(0.01)).control().unwrap();
    let runs = found.design.noise.unwrap();
    assert_eq!((runs.held, runs.escaped, runs.mean_distance), (0.0, 1.0, None));
    assert_eq!(holding(&linear(1.0, 0.02, &request.limit(found.working_limit.unwrap()))).held, 1.0);
    assert!(found.warnings.iter().all(|warning| !warning.contains("settle")));
}

#[test]
fn with_the_noise_at_zero_control_is_as_without_it() {
    let mut plain = System::open("ricker").unwrap();
    plain.set_control(Some(&ControlRequest::new(Method::Feedback).automatic_limit())).unwrap();
    let mut quiet = plain.clone();
    quiet.add_noise(0.0).unwrap();
    assert_eq!(quiet.compare_controls().unwrap(), plain.compare_controls().unwrap());
    // A sweep that begins at zero still has its noise.
    let kinds = quiet.survey(&[("sigma", &[0.0, 0.05])]).unwrap();
    assert_eq!(kinds[1].kind, bifurca::Kind::Stochastic);
}
