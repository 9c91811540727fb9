//! The library's questions, against closed forms.

use bifurca::{ControlRequest, ErrorKind, Kind, Method, Monitor, System};

fn typed(equations: &str, parameters: &str) -> bifurca::Result<System> {
    System::from_toml(&format!("equations = '''\n{equations}\n'''\n[parameters]\n{parameters}"))
}

fn near(got: f64, wanted: f64) -> bool {
    (got - wanted).abs() < 1e-8
}

#[test]
fn parameters_and_the_jacobian_follow_the_values() {
    let mut map =
        typed("x' = 1 - a*x^2 + y\ny' = b*x", "a = { value = 1.4, range = [0, 2] }\nb = 0.3").unwrap();
    map.set("a", 0.5).unwrap();
    let a = &map.parameters()[0];
    assert_eq!((&*a.name, a.value, &a.range), ("a", 0.5, &(0.0..=2.0)));
    assert_eq!(map.jacobian(&[3.0, 7.0]).unwrap(), [[-3.0, 1.0], [0.3, 0.0]]);
    assert_eq!(map.jacobian(&[3.0]).unwrap_err().kind(), ErrorKind::InvalidInput);
}

#[test]
fn a_search_says_when_its_list_is_not_the_whole() {
    let line = typed("x' = x + x*y\ny' = y/2", "").unwrap().search_cycles(1).unwrap();
    assert!(line.continuum && line.note.contains("curve"));
    // There are 52,377 cycles of period 20.
    let many = typed("x' = 4*x*(1 - x)", "").unwrap().search_cycles(20).unwrap();
    assert!(many.unfinished && many.cycles.len() < 52_377);
}

#[test]
fn branches_carry_stability_and_criticality() {
    let found = System::open("logistic").unwrap().branches("r", 2.5..=3.5, 1, 1).unwrap();
    let [first, second] = &found.bifurcations[..] else { panic!("{found:?}") };
    assert!(near(first.value, 3.0) && near(second.value, 1.0 + 6f64.sqrt()));
    assert_eq!((first.criticality, second.period), (Some("supercritical"), 2));
    let steady = found.branches.iter().filter(|branch| branch.period == 1).flat_map(|branch| &branch.points);
    let steady: Vec<_> = steady.filter(|point| point.state[0] > 0.1 && !near(point.value, 3.0)).collect();
    assert!(steady.len() > 2);
    assert!(steady.iter().all(|p| near(p.state[0], 1.0 - 1.0 / p.value) && p.stable == (p.value < 3.0)));
}

#[test]
fn planes_and_curves_agree_with_the_flip_of_the_henon_map() {
    // The flip is at a = 3 (1 − b)² / 4.
    let henon = System::open("henon").unwrap();
    let cells = henon.plane([("a", &[0.3, 0.55]), ("b", &[0.1, 0.2])], 2000, 2000).unwrap();
    assert_eq!(cells.iter().map(|cell| cell.period).collect::<Vec<_>>(), [1, 1, 1, 2].map(Some));
    let found = henon.curves([("a", 0.1..=1.0), ("b", 0.05..=0.4)], 1).unwrap();
    let flip = found.curves.iter().find(|curve| curve.kind == "flip").unwrap();
    assert!(flip.values.iter().all(|&[a, b]| near(a, 0.75 * (1.0 - b).powi(2))));
}

#[test]
fn basins_share_out_a_symmetric_grid() {
    let found =
        typed("x' = x + x*(1 - x^2)/2", "").unwrap().basins(&[("x", -1.2..=1.2)], 20, 500, 500).unwrap();
    assert_eq!(found.attractors.len(), 2);
    assert!(
        found.attractors.iter().all(|basin| basin.share == 0.5 && near(basin.attractor.state[0].abs(), 1.0))
    );
}

#[test]
fn a_controller_is_designed_and_then_holds_for_every_question() {
    // At x* = 3/4 the slope is −2, so a weight below 2/3 holds it.
    let mut map = typed("x' = r*x*(1 - x)", "r = 4").unwrap();
    map.set_start(&[0.3]).unwrap();
    map.set_control(Some(&ControlRequest::new(Method::Hybrid).weight(0.5))).unwrap();
    let design = map.control().unwrap().design;
    assert!(near(design.max_weight.unwrap(), 2.0 / 3.0) && near(design.spectral_radius.unwrap(), 0.5));
    assert!(near(map.attractor(100, 100).unwrap().exponents[0], 0.5f64.ln()));
    assert_eq!(map.compare_controls().unwrap().len(), 4);
    map.set_control(None).unwrap();
    assert_eq!(map.attractor(100, 5000).unwrap().kind, Kind::Chaotic);
}

#[test]
fn errors_have_a_kind_and_a_monitor_cancels() {
    let mut map = System::open("logistic").unwrap();
    assert_eq!(System::open("no-such-model").unwrap_err().kind(), ErrorKind::UnknownName);
    let mut drift = typed("x' = x + 1", "").unwrap();
    drift.set_control(Some(&ControlRequest::new(Method::Feedback))).unwrap();
    assert_eq!(drift.control().unwrap_err().kind(), ErrorKind::NotFound);

    let monitor = Monitor::default();
    map.set_monitor(&monitor);
    assert!(map.cycles(3).is_ok());
    monitor.cancel();
    let kinds = [
        map.cycles(3).err(),
        map.attractor(0, 1_000_000_000_000).err(),
        map.bifurcations("r", 1.0..=4.0).err(),
    ];
    assert!(kinds.into_iter().all(|error| error.unwrap().kind() == ErrorKind::Cancelled));
}

#[test]
fn a_paste_is_answered_only_once_it_has_all_its_values() {
    let mut stock = System::from_text(r"x_{n+1} = r x_n (1 - x_n/K), \quad r = 2").unwrap();
    assert!(stock.cycles(1).unwrap_err().to_string().contains("no value for K"));
    stock.set("K", 10.0).unwrap();
    assert!(stock.cycles(1).unwrap().iter().any(|point| near(point.state[0], 5.0)));
    assert!(stock.script(bifurca::Language::Python).unwrap().contains("K = 10\n"));
}
