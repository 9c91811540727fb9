//! Ensembles and risks of extinction, against closed forms.

use bifurca::{ControlRequest, Method, System};

use crate::common;

fn typed(equations: &str, rest: &str) -> System {
    System::from_toml(&format!("equations = '''\n{equations}\n'''\n{rest}")).unwrap()
}

/// A share of `runs` must be within four standard errors of the chance `p`.
#[track_caller]
fn assert_share(share: f64, p: f64, runs: u64) {
    assert!((share - p).abs() <= 4.0 * (p * (1.0 - p) / runs as f64).sqrt(), "{share} against {p}");
}

/// The chance that a line with Poisson offspring has ended: the iterated generating function at 0.
fn ended(mean: f64, generations: u64) -> f64 {
    (0..generations).fold(0.0, |q, _| (mean * (q - 1.0)).exp())
}

#[test]
fn a_branching_process_dies_out_as_its_generating_function_says() {
    let mut line = typed("N' = poisson(m*N)", "parameters = { m = 1.3 }\nvariables = { N = 1 }");
    let records = line.ensemble_over_time(4000, 12).unwrap();
    assert_eq!(records.len(), 13);
    for record in &records {
        assert_share(record.extinct[0], ended(1.3, record.steps), 4000);
        assert!((record.mean[0] - 1.3_f64.powi(record.steps as i32)).abs() <= 4.0 * record.mean_error[0]);
    }
    assert_eq!(records[12], line.ensemble(4000, 12).unwrap());

    let means = [0.8, 1.3, 2.0];
    for (risk, mean) in line.risk(&[("m", &means)], 1000, 12).unwrap().into_iter().zip(means) {
        assert_share(risk.share, ended(mean, 12), 1000);
        line.set("m", mean).unwrap();
        assert_eq!(risk, line.ensemble(1000, 12).unwrap().risk);
    }
}

#[test]
fn an_autoregression_has_its_normal_law_even_far_from_zero() {
    let map = typed("x' = 1e9 + 0.8*(x - 1e9) + 0.003*normal()", "variables = { x = 1e9 }");
    let (found, sd) = (map.ensemble(5000, 40).unwrap(), 0.003 / 0.6);
    assert!((found.mean[0] - 1e9).abs() < 4.0 * sd / 5000_f64.sqrt());
    assert!((found.sd[0] / sd - 1.0).abs() < 4.0 / 10_000_f64.sqrt(), "{found:?}");
    for (quantile, z) in found.quantiles[0].into_iter().zip([-1.645, -0.674, 0.0, 0.674, 1.645]) {
        assert!(((quantile - 1e9) / sd - z).abs() < 0.12, "{found:?}");
    }
    // With no run extinct, Wilson's interval ends at z² / (n + z²).
    assert_eq!(found.extinct_interval[0][0], 0.0);
    assert!((found.extinct_interval[0][1] - 3.841_459 / 5_003.841_459).abs() < 1e-9);
}

#[test]
fn a_run_that_recovers_still_counts_and_the_interval_solves_the_score_equation() {
    let mut map = typed("x' = uniform()\ny' = uniform()", "variables = { x = 1, y = 1 }");
    map.set_extinction(None, 0.02).unwrap();
    let found = map.ensemble(3000, 35).unwrap();
    assert_share(found.extinct[1], 1.0 - 0.98_f64.powi(35), 3000);
    assert_share(found.risk.share, 1.0 - 0.98_f64.powi(70), 3000);
    for p in found.risk.interval {
        assert!(((found.risk.share - p).abs() / (p * (1.0 - p) / 3000.0).sqrt() - 1.959_964).abs() < 1e-6);
    }
    map.set_extinction(Some("y"), 0.02).unwrap();
    assert_eq!(map.ensemble(3000, 35).unwrap().risk.share, found.extinct[1]);
}

#[test]
fn an_empty_stage_is_no_extinction_of_the_species() {
    let map = typed("J' = poisson(A)\nA' = J", "variables = { J = 0, A = 1 }");
    let found = map.ensemble(2000, 4).unwrap();
    assert_eq!((&*found.extinction, found.extinct[0]), ("J + A ≤ 0", 1.0));
    assert_share(found.risk.share, ended(1.0, 2), 2000);
}

#[test]
fn lost_runs_are_counted_and_named_and_are_no_survivors() {
    let map = typed("x' = 1 + poisson(uniform() - c)", "parameters = { c = 0.1 }\nvariables = { x = 1 }");
    let found = map.ensemble(2000, 5).unwrap();
    assert_share(found.lost as f64 / 2000.0, 1.0 - 0.9_f64.powi(5), 2000);
    assert!(found.risk.share == 0.0 && found.risk.interval[1] > found.risk.unknown);
    assert_eq!(found.risk.unknown, found.lost as f64 / 2000.0);
    assert!((found.mean[0] - 1.45).abs() < 4.0 * found.mean_error[0]);
    assert_eq!(found.warnings.iter().filter(|text| text.contains("negative mean at step 0")).count(), 3);
    assert_eq!(map.risk(&[("c", &[0.1])], 2000, 5).unwrap(), [found.risk]);

    // It would be back below the threshold one step after its escape.
    let spike = typed("x' = if(x > 1e12, -1, 1e13 + normal())", "variables = { x = 1 }");
    let found = spike.ensemble(70, 4).unwrap();
    assert!(found.lost == 70 && found.extinct == [0.0] && found.mean[0].is_nan(), "{found:?}");
}

#[test]
fn without_noise_the_ensemble_is_the_orbit() {
    let mut map = typed("x' = x/2", "variables = { x = 1 }");
    map.set_extinction(None, 0.125).unwrap();
    let [before, after] = [2, 3].map(|steps| map.ensemble(1_000_000_000, steps).unwrap());
    assert_eq!((before.risk.interval, after.risk.interval), ([0.0; 2], [1.0; 2]));
    assert_eq!((after.mean[0], after.sd[0], after.quantiles[0]), (0.125, 0.0, [0.125; 5]));
}

#[test]
fn seasons_totals_and_control_are_followed() {
    let seasonal = typed("x' = 3*mod(n, 2) + normal()", "");
    for (steps, mean) in [(7, 0.0), (8, 3.0)] {
        assert!((seasonal.ensemble(1000, steps).unwrap().mean[0] - mean).abs() < 0.13);
    }
    let moving = typed("m = binomial(A, 0.1)\nA' = A - m\nB' = B + m", "variables = { A = 100, B = 0 }");
    let found = moving.ensemble(1000, 5).unwrap();
    assert!((found.mean[0] - 59.049).abs() < 0.63 && (found.mean[0] + found.mean[1] - 100.0).abs() < 1e-9);

    // Feedback with gain 1.4 leaves the multiplier 0.6, and so the deviation 0.08 / √(1 − 0.36).
    let mut unstable = typed("x' = 2*x - 1 + 0.08*normal()", "variables = { x = 1 }");
    let request = ControlRequest::new(Method::Feedback).target(&[1.0]).gains(&[1.4]);
    unstable.set_control(Some(&request.from_step(0).limit(f64::INFINITY))).unwrap();
    assert!((unstable.ensemble(2000, 30).unwrap().sd[0] - 0.1).abs() < 0.007);
}

#[test]
fn no_digit_depends_on_the_number_of_threads() {
    for line in [
        "ensemble noisy-allee-extinction --runs 5000 --steps 20 --csv",
        "sweep noisy-allee-extinction --vary sigma=0:0.7:70 --add risk --runs 50 --horizon 20",
    ] {
        let [one, many] = [1, 5].map(|threads| common::printed(&format!("{line} --threads {threads}")));
        assert!(one == many && one.lines().count() > 20 && one.contains("risk_error"), "{line}");
    }
}

#[test]
fn bad_settings_are_refused_by_cause() {
    for (line, cause) in [
        ("ensemble ricker --runs 0", "number of runs"),
        ("ensemble ricker --threshold nan", "threshold"),
        ("ensemble ricker --population z", "--population"),
        ("ensemble ricker --transient 5", "--transient"),
        ("ensemble ricker --with ensemble.population=z", "ensemble.population"),
        ("sweep ricker --runs 5", "--add risk"),
    ] {
        let output = common::run_in(std::path::Path::new("."), line);
        assert!(
            !output.status.success() && String::from_utf8_lossy(&output.stderr).contains(cause),
            "{line}"
        );
    }
}

#[test]
fn a_start_that_is_extinct_already_is_named_as_the_cause() {
    let warns = |start: &str| {
        let line = typed(
            "N' = poisson(m*N + 3)",
            &format!("parameters = {{ m = 1.3 }}\nvariables = {{ N = {start} }}"),
        );
        line.ensemble(100, 5).unwrap().warnings.iter().any(|warning| warning.contains("extinct at step 0"))
    };
    assert_eq!(["0", "1"].map(warns), [true, false]);
}
