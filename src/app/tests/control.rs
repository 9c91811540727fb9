//! Control in the window.

use super::*;
use crate::control::{Design, Method};

#[test]
fn the_key_switches_control_on_and_each_method_settles_the_orbit() {
    let mut window = Window::open("fractional-competition");
    window.key(Modifiers::NONE, Key::C);
    for method in Method::ALL {
        window.click(method.name());
        window.settle();
        assert_eq!(window.study().control.method, method);
        assert!(
            ["Without control:", "chaotic", "fixed point", "settles in"].iter().all(|text| window.says(text)),
            "{method:?}"
        );
    }
    window.click("Control");
    window.settle();
    assert!(!window.says("With control:"));
}

#[test]
fn a_click_in_the_gain_plane_sets_the_gains() {
    let mut window = Window::open("rosenzweig-macarthur");
    window.drag(PointerButton::Primary, Modifiers::NONE, &[window.within("Gain plane plot", 0.05, 0.95)]);
    window.settle();
    assert!(window.study().control.design == Design::Manual && window.says("Under control: unstable"));
    window.enter("Value of k₁", "1.2");
    window.enter("Value of k₂", "0");
    window.settle();
    assert!(window.says("Under control: stable, spectral radius 0.60"));
}

#[test]
fn a_limit_that_is_too_small_is_explained_and_mended() {
    let mut window = Window::open("rosenzweig-macarthur");
    window.enter("Limit", "1e-9");
    window.settle();
    assert!(window.says("never acts"));
    window.0.get_by_label_contains("Use the limit").scroll_to_me();
    window.settle();
    window.0.get_by_label_contains("Use the limit").click();
    window.settle();
    assert!(window.says("would settle in") && !window.says("never acts"));
}

#[test]
fn switching_while_the_orbit_plays_captures_it_and_lets_it_go() {
    let mut window = Window::open("logistic");
    window.enter("Value of r", "3.9");
    window.settle();
    window.app().desk.player.speed = 1000.0;
    window.click("Play the orbit");
    let distance = |window: &mut Window| {
        window.0.run_steps(6);
        let desk = &window.app().desk;
        let recent = desk.player.trail(&desk.study).unwrap().iter().rev().take(30);
        recent.map(|step| (step.state[0] - (1.0 - 1.0 / 3.9)).abs()).fold(0.0, f64::max)
    };
    assert!(distance(&mut window) > 0.1);
    window.key(Modifiers::NONE, Key::C);
    assert!(distance(&mut window) < 1e-9);
    window.key(Modifiers::NONE, Key::C);
    assert!(distance(&mut window) > 0.1);
}

#[test]
fn the_design_page_compares_the_methods() {
    let mut window = Window::open("food-chain-ogy-ep4");
    assert!(window.says("2 of 3") && window.says("0.6156"));
    window.click("Use Hybrid");
    assert_eq!(window.study().control.method, Method::Hybrid);
}

#[test]
fn under_control_the_tables_say_so_and_the_target_keeps_its_colour() {
    let mut window = Window::open("rosenzweig-macarthur");
    window.click("Fixed points");
    let mut colours = Vec::new();
    for method in [None, Some(Method::Feedback), Some(Method::Delayed)] {
        let study = &mut window.app().desk.study;
        study.control.on = method.inspect(|&method| study.set_method(method)).is_some();
        window.settle();
        assert_eq!(window.says("Fixed points, under control"), method.is_some());
        let desk = &mut window.app().desk;
        let found =
            crate::figure::panes::points(&desk.study, method.is_some(), &mut desk.pool).remove(0).unwrap();
        colours.push(found.cycles.iter().find(|point| point.name == "coexistence").unwrap().colour);
    }
    assert_eq!(colours, [colours[0]; 3]);
}
