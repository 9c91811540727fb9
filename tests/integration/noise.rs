//! Models with noise, against closed forms.

use bifurca::{Kind, System};

use crate::common;

fn typed(equations: &str, rest: &str) -> System {
    System::from_toml(&format!("equations = '''\n{equations}\n'''\n{rest}")).unwrap()
}

#[test]
fn a_helper_holds_one_draw_and_each_call_makes_its_own() {
    let map = typed("w = normal()\nf(z) = z*uniform() + w\nx' = w - w\ny' = f(1) - f(1)\nu' = f(0) - w", "");
    for state in &map.orbit(20).unwrap()[1..] {
        assert!(state[0] == 0.0 && state[1] != 0.0 && state[1].abs() < 1.0 && state[2] == 0.0, "{state:?}");
    }
}

#[test]
fn a_model_keeps_its_own_meaning_for_the_name_of_a_draw() {
    let map = typed(
        "normal[n+1] = uniform(normal[n])*poisson\nuniform(z) = 2*z",
        "parameters = { poisson = 3 }\nvariables = { normal = 1 }",
    );
    assert_eq!(map.orbit(2).unwrap(), [[1.0], [6.0], [36.0]]);
}

#[test]
fn the_draws_stay_while_a_parameter_moves_and_change_with_the_seed() {
    let mut map = typed("x' = s*normal()", "parameters = { s = 1 }");
    let first = map.orbit(40).unwrap();
    map.set("s", 2.0).unwrap();
    assert!(map.orbit(40).unwrap().iter().zip(&first).skip(1).all(|(now, before)| now[0] == 2.0 * before[0]));
    map.set_seed(1);
    assert!(map.orbit(40).unwrap().iter().zip(&first).skip(1).all(|(now, before)| now[0] != 2.0 * before[0]));
}

#[test]
fn a_random_map_has_the_mean_logarithm_of_its_slope_for_exponent() {
    let map = typed("x' = (0.2 + s*uniform())*x + 1", "parameters = { s = 0.6 }");
    let integral = |a: f64| a * a.ln() - a;
    let found = map.attractor(100, 50_000).unwrap();
    assert_eq!((found.kind, found.period, found.kaplan_yorke), (Kind::Stochastic, None, None));
    assert!((found.exponents[0] - (integral(0.8) - integral(0.2)) / 0.6).abs() < 0.006, "{found:?}");
    assert!((map.cycles(1).unwrap()[0].state[0] - 2.0).abs() < 1e-12);
    let swept = map.sweep("s", &[0.0, 0.3], 200, 500).unwrap();
    assert_eq!([swept[0].kind, swept[1].kind], [Kind::FixedPoint, Kind::Stochastic]);
}

#[test]
fn counts_have_no_exponents_and_an_impossible_draw_is_named_with_its_step() {
    let found = typed("N' = poisson(50*N/(1 + N))", "variables = { N = 5 }").attractor(10, 500).unwrap();
    assert!(found.exponents.is_empty() && found.warnings.iter().any(|text| text.contains("no derivative")));
    for (draw, named) in
        [("poisson(x)", "negative mean"), ("normal(0, x)", "negative"), ("binomial(3, x/9)", "chance")]
    {
        let found =
            typed(&format!("x' = x - 1\ny' = {draw}"), "variables = { x = 2.5 }").attractor(10, 50).unwrap();
        assert!(
            found.warnings.iter().any(|text| text.contains(named) && text.contains("step 3")),
            "{found:?}"
        );
    }
}

#[test]
fn added_noise_is_lognormal_and_at_zero_changes_nothing() {
    for (equations, rest) in [
        ("x' = x/2 + 1 # halves", ""),
        ("dx/dt = -x*sigma", "scheme = 'exponential'\nparameters = { sigma = 0, h = 0.5 }"),
    ] {
        let mut map = typed(equations, rest);
        let plain = map.clone();
        map.add_noise(0.01).unwrap();
        let orbit = map.orbit(2000).unwrap();
        let undisturbed = |x: f64| if rest.is_empty() { x / 2.0 + 1.0 } else { x };
        let squares = orbit.windows(2).map(|pair| (pair[1][0] / undisturbed(pair[0][0])).ln().powi(2));
        assert!(((squares.sum::<f64>() / 2000.0).sqrt() - 0.01).abs() < 0.0007);
        map.set(&map.parameters().pop().unwrap().name, 0.0).unwrap();
        assert_eq!(map.attractor(100, 100).unwrap(), plain.attractor(100, 100).unwrap());
    }
    assert_ne!(
        common::printed("orbit ricker --add-noise 0.1 --steps 3"),
        common::printed("orbit ricker --steps 3")
    );
}
