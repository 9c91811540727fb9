//! Picking a model, moving sliders, clicking in plots, and arranging panes.

use super::*;
use crate::study::Pane;

const LEFT: PointerButton = PointerButton::Primary;
const PLAIN: Modifiers = Modifiers::NONE;

#[test]
fn the_first_launch_shows_a_finished_picture_and_then_rests() {
    let mut window = Window::launch(None, None);
    assert!(window.says("hyperchaotic") && window.says("Up to date") && window.says("Drag a slider"));
    window.click("Dismiss the hint");
    window.settle();
    assert!(!window.says("Drag a slider"));
    // This fails if the window keeps asking to be painted.
    window.0.remove_cursor();
    window.0.run_steps(10);
    window.0.run();
}

#[test]
fn a_model_is_picked_by_name_or_by_search() {
    let mut window = Window::open("logistic");
    window.click("Model");
    window.click("Three-species food chain");
    window.settle();
    assert!(window.says("z′ = ρ y z") && window.says("dies out"));
    window.click("Model");
    window.enter("Search models", "henon");
    assert_eq!(window.study().model.id, Some("henon"));
}

#[test]
fn a_slider_moves_and_one_drag_is_one_undo() {
    let mut window = Window::open("rosenzweig-macarthur");
    let path = [0.9, 0.7, 0.5, 0.32].map(|along| window.within("K", along, 0.5));
    window.drag(LEFT, PLAIN, &path);
    window.settle();
    // The slider runs from 0.16 to 0.58, and the fixed point is stable from 0.217 to 0.405.
    assert!((window.study().values()[0] - 0.29).abs() < 0.005 && window.says("fixed point"));
    window.key(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.study().values()[0], 0.55);
    window.key(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    assert!(window.study().values()[0] < 0.3);
}

#[test]
fn typed_values_are_exact_and_bad_ones_change_nothing() {
    let mut window = Window::open("logistic");
    for (text, value) in [("3,2", 3.2), ("10/3", 10.0 / 3.0), ("nan", 10.0 / 3.0), ("40", 40.0)] {
        window.enter("Value of r", text);
        assert_eq!(window.study().values()[0], value);
        assert!(text != "nan" || window.says("Value of r:"));
    }
    window.click("More for r");
    window.enter("Range of r, to", "5");
    assert_eq!(window.study().sweep().unwrap().2.high, 5.0);
    window.0.get_by_label_contains("Reset to").click();
    window.settle();
    assert_eq!(window.study().values(), window.study().model().default_values());
}

#[test]
fn a_click_sets_the_start_and_a_shift_click_adds_one() {
    let mut window = Window::open("rosenzweig-macarthur");
    let [middle, corner] = [0.5, 0.2].map(|t| window.within("Phase portrait plot", t, t));
    window.drag(LEFT, PLAIN, &[middle]);
    let start = window.study().starts[0].clone();
    assert!((start[0] - 0.35).abs() < 0.005 && (start[1] - 1.4).abs() < 0.02, "{start:?}");
    window.drag(LEFT, Modifiers::SHIFT, &[corner]);
    assert!(
        window.study().starts.len() == 2
            && window.study().starts[0] == start
            && window.study().starts[1][0] < 0.15
    );
    window.click("Remove start 2");
    assert_eq!(window.study().starts, [start]);
}

#[test]
fn the_diagram_sets_the_parameter_and_zooms() {
    let mut window = Window::open("rosenzweig-macarthur");
    let at = |window: &Window, along, up| window.within("Bifurcation diagram plot", along, up);
    window.drag(LEFT, PLAIN, &[at(&window, 0.3, 0.9), at(&window, 0.5, 0.9)]);
    assert!((window.study().values()[0] - 0.37).abs() < 0.002);
    // The Neimark–Sacker point is at K = 0.405263, x = 0.175.
    window.app().desk.study.bifurcation.view.y = Some(crate::number::Interval::new(0.0, 0.7));
    window.settle();
    window.drag(LEFT, PLAIN, &[at(&window, 0.59, 0.255)]);
    assert!((window.study().values()[0] - 0.405_263_157_895).abs() < 1e-9);
    window.drag(
        PointerButton::Secondary,
        PLAIN,
        &[at(&window, 0.5, 0.8), at(&window, 0.5, 0.7), at(&window, 0.75, 0.1)],
    );
    let range = window.study().sweep().unwrap().2;
    assert!((range.low - 0.37).abs() < 0.003 && (range.high - 0.475).abs() < 0.003, "{range:?}");
    window.click("Reset the view of Bifurcation diagram");
    assert!(window.study().bifurcation.view.is_automatic());
}

#[test]
fn the_plane_sets_both_parameters_and_basins_add_a_start() {
    let mut window = Window::open("rosenzweig-macarthur-coexistence");
    window.click("Add a start on the fixed point");
    assert!((window.study().starts[2][0] - 0.175).abs() < 1e-4);
    window.click("Parameter plane");
    window.drag(LEFT, PLAIN, &[window.within("Parameter plane plot", 0.25, 0.5)]);
    let values = window.study().values();
    assert!((values[0] - 0.213).abs() < 2e-4 && (values[1] - 2.0).abs() < 0.02, "{values:?}");
}

#[test]
fn panes_are_maximised_and_rearranged_and_the_study_knows() {
    let mut window = Window::open("logistic");
    window.click("Maximise Time series");
    assert!(window.study().maximised == Some(Pane::Time) && !window.says("Bifurcation diagram plot"));
    window.click("Restore Time series");
    let (from, to) =
        (window.node("Multipliers").rect().center(), window.within("Bifurcation diagram plot", 0.97, 0.5));
    window.drag(LEFT, PLAIN, &[from, from.lerp(to, 0.3), to, to]);
    assert!(
        [Pane::Time, Pane::Multipliers].iter().all(|pane| window.study().layout.visible().contains(pane))
    );
    assert_eq!(Study::from_toml(&window.study().to_toml().unwrap()).unwrap().layout, window.study().layout);
}

#[test]
fn a_search_finds_commands_panes_and_models() {
    let mut window = Window::open("logistic");
    let mut search = |words: &str| {
        window.key(Modifiers::COMMAND, Key::K);
        window.0.event(Event::Text(words.into()));
        window.0.run_steps(2);
        window.key(Modifiers::NONE, Key::Enter);
        window.study().clone()
    };
    assert!(search("show risk").layout.visible().contains(&Pane::Risk));
    assert!(search("equilibria jacobian").layout.visible().contains(&Pane::Points));
    assert!(search("noise add").model().is_noisy());
    assert_eq!(search("henon").model.id, Some("henon"));
    assert!(search("arrange stab").layout.visible().contains(&Pane::Algebra));
}

#[test]
fn each_arrangement_can_be_saved_and_has_no_pane_twice() {
    let mut window = Window::open("food-chain");
    for key in [Key::Num5, Key::Num4, Key::Num3, Key::Num2, Key::Num1] {
        let before = window.study().layout.clone();
        window.key(Modifiers::COMMAND, key);
        let (layout, saved) = (&window.study().layout, window.study().to_toml().unwrap());
        assert!(*layout != before && Study::from_toml(&saved).unwrap().layout == *layout);
        assert_eq!(
            layout.panes().iter().collect::<std::collections::HashSet<_>>().len(),
            layout.panes().len()
        );
    }
}

#[test]
fn on_a_small_screen_the_gains_and_the_verdict_are_in_view() {
    let mut window = Window::open("fractional-competition");
    window.0.set_size(egui::vec2(1366.0, 700.0));
    window.key(Modifiers::NONE, Key::C);
    window.settle();
    let verdict = window.0.get_by_label_contains("table, spectral radius").rect();
    assert!(window.node("Value of k₂").rect().bottom() <= verdict.top() && verdict.bottom() < 660.0);
}

#[test]
fn two_fingers_pan_and_the_wheel_zooms() {
    let range_after = |unit, delta| {
        let mut window = Window::open("logistic");
        window.app().desk.study.bifurcation.view.x = Some(crate::number::Interval::new(3.0, 3.5));
        window.0.hover_at(window.within("Bifurcation diagram plot", 0.5, 0.5));
        window.0.event(Event::MouseWheel {
            unit,
            delta,
            phase: egui::TouchPhase::Move,
            source: egui::MouseWheelSource::Unknown,
            modifiers: Modifiers::NONE,
        });
        window.0.run_steps(5);
        window.study().bifurcation.view.x.unwrap()
    };
    let panned = range_after(egui::MouseWheelUnit::Point, egui::vec2(-40.0, 0.0));
    assert!(panned.low > 3.01 && (panned.width() - 0.5).abs() < 1e-9);
    assert!(range_after(egui::MouseWheelUnit::Line, egui::vec2(0.0, 2.0)).width() < 0.45);
}

#[test]
fn help_names_the_command_key_of_the_system() {
    for (system, named, other) in [
        (egui::os::OperatingSystem::Mac, "Cmd-drag", "Ctrl-drag"),
        (egui::os::OperatingSystem::Windows, "Ctrl-drag", "Cmd-drag"),
    ] {
        let mut window = Window::open("logistic");
        window.0.ctx.set_os(system);
        window.app().desk.commands.push(crate::app::commands::Command::Shortcuts);
        window.0.run_steps(3);
        assert!(window.says(named) && !window.says(other), "{system:?}");
    }
}
