//! Pasting papers, values and scripts.

use egui::Event;
use egui_kittest::kittest::Queryable;

use super::Window;

const PAPER: &str =
    r"$$x_{n+1} = r x_n (1 - x_n/K) - q x_n$$ with $r = 2.5$, $x_0 = 0.4$ and $K \in [5, 20]$.";

impl Window {
    fn paste(&mut self, text: &str) {
        self.0.event(Event::Paste(text.into()));
        self.settle();
    }

    fn value_of(&self, name: &str) -> f64 {
        self.study().values()[self.study().model().parameter_index(name).unwrap()]
    }
}

#[test]
fn a_pasted_paper_keeps_what_it_gives_and_undo_brings_back_the_old_study() {
    let mut window = Window::open("logistic");
    let before = window.study().clone();
    window.paste(PAPER);
    for _ in 0..2 {
        let (_, swept, range) = window.study().sweep().unwrap();
        assert_eq!((window.value_of("r"), &window.study().starts[0]), (2.5, &vec![0.4]));
        assert!(swept.name == "K" && range == [5.0, 20.0].into() && range.contains(window.value_of("K")));
        window.click("Find dynamics");
        window.settle();
    }
    while window.app().history.can_undo() && *window.study() != before {
        window.key(egui::Modifiers::COMMAND, egui::Key::Z);
    }
    assert_eq!(*window.study(), before);
}

#[test]
fn an_edit_that_changes_no_equation_changes_no_value() {
    let mut window = Window::open("logistic");
    window.paste(PAPER);
    window.enter("Value of r", "2.75");
    let before = window.study().clone();
    window.fill("Equations", &format!("{PAPER}\n\n"));
    window.settle();
    assert_eq!((window.study().values(), &window.study().starts), (before.values(), &before.starts));
    window.fill("Equations", &PAPER.replace("2.5", "2.25"));
    window.settle();
    assert_eq!([window.value_of("r"), window.value_of("q")], [2.25, before.values()[2]]);
}

#[test]
fn values_alone_set_the_present_model() {
    let mut window = Window::open("ricker");
    let model = window.study().model.clone();
    window.paste("r = 12.5, x(0) = 0.125");
    assert!(window.study().model == model && window.app().editor.is_none());
    assert_eq!((window.value_of("r"), window.study().starts[0][0]), (12.5, 0.125));
}

#[test]
fn the_other_reading_is_one_click_away() {
    let mut window = Window::open("logistic");
    window.paste("x_{n+1} = x_n/2K, K = 4");
    let image = |window: &Window| window.study().model().map.function().values(&[1.0], &[4.0], 0.0)[0];
    let first = image(&window);
    window.0.get_by_label_contains("Read as").click();
    window.settle();
    let mut both = [first, image(&window)];
    both.sort_by(f64::total_cmp);
    assert_eq!(both, [0.125, 2.0]);
}

#[test]
fn a_script_opens_as_a_file_and_a_stray_paste_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("stock.py");
    std::fs::write(&path, "r = 3.25\nx = 0.4\nfor _ in range(9):\n    x = r*x*(1 - x)\n").unwrap();
    let mut window = Window::open(path.to_str().unwrap());
    assert_eq!((&*window.study().model().name, window.value_of("r")), ("stock", 3.25));
    let before = window.study().clone();
    window.paste("Dear colleague, thank you for the manuscript.");
    assert!(*window.study() == before && window.says("The panes still show"));
}

#[test]
fn the_editor_says_what_it_chose_until_the_user_or_the_text_does() {
    let mut window = Window::open("logistic");
    window.paste("x' = r x (1 - x) - q x, r = 2.5");
    let (q, x) = (window.value_of("q"), window.study().starts[0][0]);
    assert!(window.says(&format!("in the text: q\u{a0}=\u{a0}{q}, and the start x\u{a0}=\u{a0}{x}.")));
    window.enter("Value of q", "0.123");
    assert!(window.says(&format!("in the text: the start x\u{a0}=\u{a0}{x}.")));
    window.fill("Equations", "x' = r x (1 - x) - q x, r = 2.5, x_0 = 0.3");
    window.settle();
    assert!(!window.says("Bifurca chose"));
}

#[test]
fn a_tick_makes_a_helper_an_output() {
    let mut window = Window::open("logistic");
    window.paste("catch = h*x\nx' = r*x*(1 - x) - catch\nr = 2.5, h = 0.5");
    for expected in [vec!["x", "catch"], vec!["x"]] {
        window.click("Make catch an output");
        window.settle();
        assert_eq!(window.study().model().observable_names().collect::<Vec<_>>(), expected);
        assert_eq!((window.value_of("r"), window.value_of("h")), (2.5, 0.5));
    }
}
