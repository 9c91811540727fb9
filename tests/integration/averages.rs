//! Averages, outputs on axes, exponents over a set time and iterates, against closed forms.

use bifurca::{Average, ErrorKind, Kind, System};

use crate::common;

fn typed(equations: &str, rest: &str) -> System {
    System::from_toml(&format!("equations = '''\n{equations}\n'''\n{rest}")).unwrap()
}

/// The average of each observable at the present values.
fn present(system: &System, steps: u64) -> Vec<Average> {
    system.averages(&[], 1000, steps).unwrap().remove(0).into_iter().map(Option::unwrap).collect()
}

#[track_caller]
fn assert_near(found: f64, wanted: f64, tolerance: f64) {
    assert!((found - wanted).abs() <= tolerance, "{found} against {wanted}");
}

/// The named columns of each row. What is not a number is NaN.
fn columns<const N: usize>(csv: &str, names: [&str; N]) -> Vec<[f64; N]> {
    let mut rows = csv.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let header = rows.next().unwrap();
    let places = names.map(|name| header.iter().position(|own| *own == name).expect(name));
    rows.map(|row| places.map(|k| row[k].parse().unwrap_or(f64::NAN))).collect()
}

/// The numbers behind a pane.
fn drawn(options: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    common::printed_in(folder.path(), &format!("render {options} --size 360x240 -o data.csv"));
    std::fs::read_to_string(folder.path().join("data.csv")).unwrap()
}

#[test]
fn a_ricker_orbit_has_the_mean_of_its_fixed_point() {
    // An odd number of steps is no whole number of periods.
    let cells =
        System::open("ricker").unwrap().averages(&[("r", &[1.5, 2.3, 2.6, 2.9])], 2000, 3001).unwrap();
    for (cell, tolerance) in cells.iter().zip([1e-12, 1e-12, 1e-12, 1e-3]) {
        assert_near(cell[0].unwrap().mean, 1.0, tolerance);
    }
    assert_eq!(cells[0][0].unwrap().sd, 0.0);
}

#[test]
fn the_logistic_map_has_its_known_moments() {
    let mut map = typed("x' = r*x*(1 - x)", "parameters = { r = 4 }");
    let chaos = present(&map, 40_000)[0];
    assert_near(chaos.mean, 0.5, 0.008);
    assert_near(chaos.sd, 0.125_f64.sqrt(), 0.004);
    assert!(chaos.min < 1e-5 && chaos.max > 1.0 - 1e-5);

    let r = 3.2_f64;
    map.set("r", r).unwrap();
    let (cycle, middle, half) =
        (present(&map, 777)[0], (r + 1.0) / (2.0 * r), ((r + 1.0) * (r - 3.0)).sqrt() / (2.0 * r));
    for (found, wanted) in
        [(cycle.mean, middle), (cycle.sd, half), (cycle.min, middle - half), (cycle.max, middle + half)]
    {
        assert_near(found, wanted, 1e-12);
    }
}

#[test]
fn seasons_are_averaged_whole_and_outputs_follow_them() {
    let map = typed(
        "effort = 1 + cos(2*pi*n/7)\nslow = x*cos(2*pi*n/5)^2\nx' = 0.5*x + effort",
        "outputs = ['effort', 'slow']",
    );
    let [x, effort, slow] = present(&map, 1001)[..] else { panic!() };
    assert_near(x.mean, 2.0, 1e-9);
    assert_near(effort.sd, 0.5_f64.sqrt(), 1e-9);
    assert_near(slow.mean, 1.0, 0.005);
}

#[test]
fn noise_has_its_stationary_moments() {
    let map = typed("seen = x + normal(0, 2)\nx' = 0.6*x + 4 + normal(0, 0.8)", "outputs = ['seen']");
    let [x, seen] = present(&map, 20_000)[..] else { panic!() };
    assert_near(x.mean, 10.0, 0.06);
    assert_near(x.sd, 1.0, 0.03);
    assert_near(seen.sd, 5_f64.sqrt(), 0.06);

    let mut still =
        typed("seen = x + s*normal()\nx' = 0.5*x + 1", "outputs = ['seen']\nparameters = { s = 3 }");
    assert_near(present(&still, 10_000)[1].sd, 3.0, 0.09);
    still.set("s", 0.0).unwrap();
    assert_eq!(present(&still, 10_000)[1].sd, 0.0);
}

#[test]
fn a_random_catch_is_the_one_that_the_population_loses() {
    let mut map = typed(
        "catch = binomial(x, 0.3)\nx' = x - catch + 30",
        "outputs = ['catch']\nvariables = { x = 100 }",
    );
    map.set_seed(5);
    let (states, outputs) = (map.orbit(1500).unwrap(), map.output_series(1500).unwrap());
    for (pair, catch) in states.windows(2).zip(&outputs) {
        assert_eq!(pair[1][0], pair[0][0] - catch[0] + 30.0);
    }
    let (average, measured) = (present(&map, 500)[1], outputs[1001..].iter().map(|catch| catch[0]));
    assert_near(average.mean, measured.clone().sum::<f64>() / 500.0, 1e-10);
    assert_eq!(average.max, measured.fold(0.0, f64::max));
}

#[test]
fn columns_are_added_in_order_and_empty_where_the_orbit_escapes() {
    let csv = common::printed("sweep logistic --vary r=2:5:2 --add sd,mean,sd");
    assert!(
        csv.starts_with("r,kind,period,lambda1,sd_x,mean_x\n") && csv.ends_with("escaped,,,,\n"),
        "{csv}"
    );
    let [sd, mean] = columns(&csv, ["sd_x", "mean_x"])[0];
    assert_eq!(sd, 0.0);
    assert_near(mean, 0.5, 1e-14);
}

/// The parents average 1 + ln(1 − h)/r on any orbit that persists.
fn hydra(h: f64, r: f64) -> f64 {
    (1.0 + (1.0 - h).ln() / r) / (1.0 - h)
}

#[test]
fn the_hydra_effect_is_in_the_commands_and_the_panes() {
    let csv = common::printed("plane hydra-effect --vary h=0:0.8:3 --vary r=2:3:2 --add mean");
    for [h, r, x, caught] in columns(&csv, ["h", "r", "mean_x", "mean_yield"]) {
        assert_near(x, hydra(h, r), 5e-3);
        assert_near(caught, h * x, 1e-10);
    }
    let curve = drawn("hydra-effect --pane lyapunov --vary h=0.7:0.9 --with bifurcation.averaged=yield");
    for [h, mean] in columns(&curve, ["h", "mean_yield"]) {
        assert_near(mean, h * hydra(h, 3.0), 1e-9);
    }
    let diagram =
        drawn("hydra-effect --pane bifurcation --vary h=0.7:0.9 --with bifurcation.variable=parents");
    for [h, parents] in columns(&diagram, ["h", "parents"]) {
        assert_near(parents, (1.0 - h) * hydra(h, 3.0), 1e-9);
    }
    let series = columns(&drawn("hydra-effect --pane time --set h=0.25"), ["x", "yield"]);
    assert!(series.len() > 100 && series.iter().all(|[x, caught]| *caught == 0.25 * x));
    let portrait = drawn("hydra-effect --pane phase --set h=0.5 --with phase.y=yield");
    assert!(columns(&portrait, ["x", "yield"]).iter().all(|[x, caught]| *caught == 0.5 * x));
}

#[test]
fn exponents_over_a_set_time_are_singular_values() {
    // The nth power of this shear has the singular values 0.9ⁿ exp(±asinh(n/2)).
    let shear = typed("x' = 0.9*(x + y)\ny' = 0.9*y", "");
    for steps in [1, 7, 1000] {
        let wanted = (steps as f64 / 2.0).asinh() / steps as f64;
        let found = shear.finite_attractor(3, steps).unwrap().exponents;
        assert_near(found[0], 0.9_f64.ln() + wanted, 1e-12);
        assert_near(found[1], 0.9_f64.ln() - wanted, 1e-12);
    }
    let henon = System::open("henon").unwrap().finite_attractor(100, 20_000).unwrap();
    assert_near(henon.exponents[0], 0.4192, 0.01);
    assert_near(henon.exponents.iter().sum(), 0.3_f64.ln(), 1e-9);

    let singular = typed("x' = 0.3*(x + y)\ny' = 0.3*(x + y)", "").finite_attractor(0, 10).unwrap().exponents;
    assert_near(singular[0], 0.6_f64.ln(), 1e-12);
    assert_eq!(singular[1], f64::NEG_INFINITY);
}

#[test]
fn exponents_over_a_set_time_follow_the_draws() {
    let mut map = typed("x' = x*exp(normal(0, 0.3))", "variables = { x = 1 }");
    map.set_seed(3);
    let orbit = map.orbit(60).unwrap();
    assert_near(
        map.finite_attractor(10, 50).unwrap().exponents[0],
        (orbit[60][0] / orbit[10][0]).ln() / 50.0,
        1e-12,
    );

    let escaped = typed("x' = 10*x", "").finite_attractor(0, 50).unwrap();
    assert!(escaped.kind == Kind::Escaped && escaped.exponents.is_empty());
    assert_eq!(
        typed("x' = poisson(x)", "").finite_attractor(0, 5).unwrap_err().kind(),
        ErrorKind::NotApplicable
    );
    assert!(map.finite_attractor(0, 0).is_err());
}

#[test]
fn the_cobweb_has_the_graph_of_an_iterate() {
    let graph = drawn("logistic --pane cobweb --set r=4 --with phase.iterate=3");
    let points = columns(&graph, ["this step", "3 steps later"]);
    assert!(points.len() > 1000 && points.iter().all(|[x, _]| x.is_finite()));
    for [x, image] in points.into_iter().filter(|[x, _]| (0.0..=1.0).contains(x)) {
        assert_near(image, (8.0 * x.sqrt().asin()).sin().powi(2), 1e-9);
    }
}
