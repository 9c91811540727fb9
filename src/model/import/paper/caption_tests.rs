//! Fractional models and captions, as papers print them.

use super::tests::{PREY, listed, read};
use super::*;
use crate::model::Scheme;
use crate::number::Interval;

fn under(scheme: Scheme, text: &str) -> Result<Translation, Problems> {
    translate(text, &Surroundings { scheme: Some(scheme), ..Surroundings::default() })
}

/// The text after a click on the note that has these `words`.
fn clicked(text: &str, words: &str) -> String {
    let notes = read(text).notes;
    let note =
        notes.iter().find(|note| note.text.contains(words)).unwrap_or_else(|| panic!("{text}: {notes:?}"));
    note.other.as_ref().unwrap().applied_to(text)
}

#[test]
fn a_fractional_step_regains_its_power() {
    let map = |step: &str| format!("xn+1 = xn + ({step})(1 − xn)\nTake h = 0.5, q = 0.9.");
    for (lost, power, product) in [
        ("hα/Γ(1 + α)", "h^α/Γ(1 + α)", "h*α/Γ(1 + α)"),
        ("δα/Γ(α + 1)", "δ^α/Γ(α + 1)", "δ*α/Γ(α + 1)"),
        ("hq/(qΓ(q))", "h^q/(qΓ(q))", "h*q/(qΓ(q))"),
        ("(h)α/(Γ(α)α)", "h^α/(Γ(α)α)", "h*α/(Γ(α)α)"),
    ] {
        assert_eq!(read(&map(lost)).equations, read(&map(power)).equations);
        assert_eq!(read(&clicked(&map(lost), "exponent")).equations, read(&map(product)).equations);
    }
    assert!(!read(&map("hβ/Γ(1 + α)")).equations.contains('^'));
    // This is also the notation of a file, whose meaning must stay.
    let typed = "x' = x + hα/Γ(1 + α)";
    assert_eq!(read(typed).equations, typed);
    assert_eq!(clicked(typed, "factor"), "x' = x + h^α/Γ(1 + α)");
}

#[test]
fn a_caputo_system_is_one_system_however_it_is_printed() {
    let system = |left: &str| {
        let [x, y] = ["x", "y"].map(|name| left.replace('@', name));
        under(
            Scheme::Fractional,
            &format!("{x} = x(1-x) - a x y,\n{y} = y(x - m).\nWe take q = 0.9, a = 0.7, m = 0.5."),
        )
    };
    for left in [
        "D^q @",
        "D^q@(t)",
        "D^{q} @",
        "D_t^{q} @",
        "{}^{C}D^{q}_t @(t)",
        "{}^cD^{q}@",
        "{}_0^CD_t^{q} @",
        "D_*^q @",
        r"{^{\mathrm{C}}_{t_0}}\mathcal{D}_{0^+}^q @",
        r"\frac{d^q @}{dt^q}",
        r"\frac{d^{q}}{dt^{q}} @(t)",
    ] {
        let translation = system(left).unwrap_or_else(|problems| panic!("{left}: {problems:?}"));
        assert_eq!(variables(&translation), ["x", "y"], "{left}");
        assert_eq!(listed(&translation.givens.values), "q=0.9 a=0.7 m=0.5", "{left}");
    }
    for left in ["{}^{CF}D^{q} @", "k D^q @", "D^q @ + k @"] {
        assert!(system(left).unwrap_err()[0].message.contains("Caputo"), "{left}");
    }
}

#[test]
fn the_parameters_of_a_scheme_take_values_and_ranges() {
    let text = r"\frac{dx}{dt} = r x. Take $r=2$, $h=0.5$, $\tau=0.8$, $h\in[0.1,3]$.";
    let givens = under(Scheme::Euler, text).unwrap().givens;
    assert_eq!(listed(&givens.values), "r=2 h=0.5");
    assert_eq!(givens.range("h"), Some(Interval::new(0.1, 3.0)));
    assert_eq!(listed(&under(Scheme::Fractional, text).unwrap().givens.values), "r=2 h=0.5 tau=0.8");
}

#[test]
fn panels_of_a_caption_lose_no_value() {
    for (text, values, starts) in [
        ("Orbits for b = 1, (x0, y0) = (0.4, 0.7): (a) a = 2.8, (b) a = 3.1.", "b=1 a=2.8", "x=0.4 y=0.7"),
        ("Orbits for c = 2.5: (a) a = 2.8, (b) a = 3.1.", "c=2.5 a=2.8", ""),
        ("Orbits for c = 2.5:\n(a) a = 2.8 (b) a = 3.1", "c=2.5 a=2.8", ""),
        ("Orbits for (a) a = 2.8 (b) b = 3.1 (c) (x0, y0) = (1, 2).", "a=2.8 b=3.1", "x=1 y=2"),
        ("Orbits for c = 2.5: 4 points.", "c=2.5", ""),
    ] {
        let givens = read(&format!("{PREY}\n{text}")).givens;
        assert_eq!((&*listed(&givens.values), &*listed(&givens.starts)), (values, starts), "{text}");
    }
}

#[test]
fn what_follows_a_range_is_a_statement_of_its_own() {
    for (text, values, starts) in [
        ("with 2 ≤ a ≤ 4 and (x0, y0) = (0.1, 0.2).", "", "x=0.1 y=0.2"),
        ("2 < a < 4 and (b, c) = (1, 2.5)", "b=1 c=2.5", ""),
        ("Take 2 < a < 4 and the initial value (0.1, 0.2).", "", "x=0.1 y=0.2"),
        ("Take 2 < a < 4 and 0 < b < 1.", "", ""),
        ("2 < a < 4 and b ∈ [0, 1]", "", ""),
    ] {
        let givens = read(&format!("{PREY}\n{text}")).givens;
        assert_eq!((&*listed(&givens.values), &*listed(&givens.starts)), (values, starts), "{text}");
        assert_eq!(givens.range("a"), Some(Interval::new(2.0, 4.0)), "{text}");
    }
}

#[test]
fn a_ratio_is_no_further_value() {
    for ratio in ["1:3", "1 : 3", "$1:3$"] {
        let translation = read(&format!("{PREY}\nWhen a = 1.5, {ratio} resonance occurs."));
        assert_eq!(listed(&translation.givens.values), "a=1.5");
        assert_eq!(translation.notes, [], "{ratio}");
    }
}

#[test]
fn a_pdf_needs_no_stop_before_the_number_of_an_equation() {
    let text = "xn+1 = rxn(1 − xn) (13)\nyn+1 = dxnyn − cyn (14)";
    assert_eq!(read(text).equations, read("xn+1 = rxn(1 − xn)\nyn+1 = dxnyn − cyn").equations);
    assert!(read(&clicked(text, "(14)")).equations.contains("14"));
    assert!(read("xn+1 = xn ln (14)").equations.contains("14"));
}
