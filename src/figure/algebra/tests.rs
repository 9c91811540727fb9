//! What the document says beside its formulas, against closed forms.

use std::fmt::Write;

use super::*;
use crate::analysis::cancel::Cancel;
use crate::figure::document::plain;
use crate::query::Query;
use crate::study::ModelRef;

/// Both lists are such as `a = 1, b = 2`. The first parameter is swept.
fn typed(equations: &str, parameters: &str, starts: &str) -> Study {
    let mut text = format!("equations = \"\"\"\n{equations}\n\"\"\"\n");
    for (title, list) in [("parameters", parameters), ("variables", starts)] {
        writeln!(text, "[{title}]\n{}", list.replace(", ", "\n")).unwrap();
    }
    let mut study = Study::of(ModelRef { id: None, compiled: Arc::new(Model::from_toml(&text).unwrap()) });
    let swept = study.model().parameter_index(parameters.split(' ').next().unwrap()).unwrap();
    study.set_swept(swept);
    study
}

fn evaluated<T>(study: &Study, read: impl FnOnce(&Evaluated) -> T) -> T {
    let found = PointQuery::of(study, false, 1).answer(&Cancel::default()).unwrap();
    read(&AlgebraQuery::of(study).answer(&Cancel::default()).unwrap().at(&found))
}

fn text(study: &Study) -> String {
    evaluated(study, |evaluated| plain(&items(evaluated)))
}

#[track_caller]
fn assert_says(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "no `{phrase}` in\n{text}");
    }
}

#[test]
fn a_threshold_is_judged_where_it_lies() {
    // At (1, 1) with s = 4 and b = 2 the multipliers are 1 − 2h and 1 − 3h. Their product is 1 at h = 5/6,
    // where T = −13/6: a neutral saddle.
    let euler = "x' = x + h*x*(2 - x - y)\ny' = y + h*y*(s - b + b*x - s*y)";
    assert_says(
        &text(&typed(euler, "h = 0.5, s = 4, b = 2", "x = 0.9, y = 0.8")),
        &[
            "= 0.83333, but no bifurcation: a condition fails there",
            "needed for a complex pair: fails, there −0.69444",
            "= 0.66667, and its conditions hold there",
            "but h is taken to be positive",
        ],
    );
    // The point (1/c, r (c − 1)/c) has D = 1 and T = 2 − r/2 at c = 2, and flips at c = 3r/(4 + r).
    let prey = |r: f64| {
        text(&typed(
            "x' = x*exp(r*(1 - x) - y)\ny' = c*x*y",
            &format!("c = 1.2, r = {r}"),
            "x = 0.8, y = 0.4",
        ))
    };
    assert_says(
        &prey(1.0),
        &[
            "needed for a complex pair: holds, there 1.75",
            "= 0.6, but no bifurcation: the point does not exist",
        ],
    );
    assert_says(
        &prey(8.0),
        &["c = 2    [a degenerate case", "needed for a complex pair: on the edge, there 0"],
    );
}

#[test]
fn a_fold_lies_on_the_edge_of_existence_and_an_unsolved_criterion_is_not_judged() {
    let harvest = text(&typed("x' = x + r*x*(1 - x) - h", "h = 0.1, r = 0.7", "x = 0.8"));
    assert_eq!(harvest.matches("= 0.175, and its conditions hold there").count(), 2, "{harvest}");
    let host = typed("x' = x*exp(r*(1 - x) - y)\ny' = c*x*(1 - exp(-y))", "c = 2, r = 1", "x = 0.8, y = 0.4");
    assert_says(&text(&host), &["4 − T² > 0    [must hold there too]"]);
}

#[test]
fn what_cancels_is_zero_and_on_the_edge() {
    // At (4/3, 4/3) the multipliers are −1 and 1/3.
    let rivals = "x' = x*exp(r - x - a*y)\ny' = y*exp(s - b*x - y)";
    let study = typed(rivals, "r = 2, s = 2, a = 0.5, b = 0.5", "x = 0.5, y = 0.6");
    let all = evaluated(&study, items);
    assert!(!plain(&all).contains("e−1"));
    let is_it = |maths: &Maths| maths.aside == "1 + T + D: on the edge, now 0" && maths.holds.is_none();
    assert!(all.iter().any(|item| matches!(item, Item::Maths(maths) if is_it(maths))), "{}", plain(&all));
    let sum = typed("x' = x*exp(a + b - c - x)", "a = 0.1, b = 0.2, c = 0.3", "x = 0.5");
    assert_says(&text(&sum), &["x* = a + b − c    [= 0]"]);
}

#[test]
fn a_failed_condition_claims_nothing() {
    assert_says(
        &text(&typed("x' = r*x*(1 - x)", "r = 3.9", "x = 0.5")),
        &["3 − r > 0    [needed for λ₁ > −1: fails, now −0.9]"],
    );
}

#[test]
fn a_conserved_total_has_its_level() {
    let sis = typed("S' = S - b*S*I + g*I\nI' = I + b*S*I - g*I", "b = 0.001, g = 0.2", "S = 990, I = 10");
    let said = text(&sis);
    assert_says(&said, &["N = S + I    [= 1000]", "[= 800]", "Jacobian in I, on the level N"]);
    assert!(!said.contains("No formula") && !said.contains("no real value"), "{said}");
    let total = evaluated(&sis, |evaluated| evaluated.record().totals.remove(0));
    assert_eq!((&*total.name, &*total.formula, total.value), ("N", "S + I", 1000.0));
}

#[test]
fn a_point_that_needs_a_large_total_is_confirmed() {
    let sirs = "S' = S*exp(-b*I) + w*R\nI' = S*(1 - exp(-b*I)) + (1 - g)*I\nR' = g*I + (1 - w)*R";
    evaluated(&typed(sirs, "b = 0.0012, g = 0.5, w = 0.05", "S = 990, I = 10, R = 0"), |evaluated| {
        assert_eq!(evaluated.gaps, [""; 0]);
        let [s, i, r] = ["S", "I", "R"].map(|name| evaluated.points.last().unwrap().values.named(name));
        let residuals = [s + i + r - 1000.0, r - 10.0 * i, s * (1.0 - (-0.0012 * i).exp()) - 0.5 * i];
        assert!(i > 1.0 && residuals.iter().all(|residual| residual.abs() < 1e-6), "{s}, {i}, {r}");
    });
}

#[test]
fn a_noisy_model_has_the_formulas_of_its_mean() {
    let mut ricker = Study::of(ModelRef::built_in("ricker").unwrap());
    assert!(!text(&ricker).contains("mean model"));
    ricker.add_noise(0.1).unwrap();
    assert_says(&text(&ricker), &["of the mean model", "x* = K"]);
    // The mean is x′ = x (s + b exp(−x)), which is fixed at ln(b/(1 − s)) = ln 4.
    let counts =
        typed("x' = binomial(x, s) + poisson(b*x*exp(normal(0, 0.1) - x))", "b = 2, s = 0.5", "x = 2");
    assert_says(&text(&counts), &["of the mean model", "[= 1.3863]"]);
}

#[test]
fn the_foremost_point_is_the_last_that_exists() {
    // The predator's point (1/c, r (c − 1)/c) is negative below c = 1.
    for (c, expected) in [(0.5, 1), (1.5, 2)] {
        let study =
            typed("x' = x*exp(r*(1 - x) - y)\ny' = c*x*y", &format!("c = {c}, r = 1"), "x = 0.8, y = 0.4");
        assert!(evaluated(&study, |evaluated| evaluated.foremost() == Some(expected)), "{expected}");
    }
}

#[test]
fn the_worked_form_uses_no_name_of_the_model_or_the_algebra() {
    let names = ["mu", "epsilon", "delta", "nu", "d", "a_12", "L", "alpha1"];
    let equations = format!("J' = J*exp({} - J - P)\nP' = J*P", names.join(" + "));
    let study = typed(&equations, &names.map(|name| format!("{name} = 0.1")).join(", "), "J = 1, P = 1");
    let letters = worked::Letters::of(study.model());
    let chosen = [
        &letters.mu,
        &letters.speed,
        &letters.entries[1],
        &letters.lyapunov,
        &letters.alphas[0],
        &letters.jacobian,
        &letters.transformation,
    ];
    for letter in chosen {
        let key = crate::expr::name::key(letter);
        assert!(!names.iter().chain(&["a12", "J", "P", "T", "D"]).any(|name| *name == key), "{letter}");
    }
}
