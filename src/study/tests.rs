//! Studies through files, edits and undo.

use std::path::Path;

use super::*;
use crate::analysis::attractor::AttractorKind;
use crate::analysis::cancel::Cancel;
use crate::analysis::summary::summarise;
use crate::model::library;

fn typed(text: &str) -> Study {
    Study::of(Model::from_toml(text).unwrap().into())
}

fn kind(study: &Study) -> AttractorKind {
    let system = study.setup().system(&[]).unwrap();
    summarise(&system, &study.starts[0], study.run(), 1 << 21, &Cancel::default()).unwrap().attractor.kind
}

#[test]
fn every_preset_and_model_comes_back_from_its_file_unchanged() {
    let built_in = library::entries().iter().map(|entry| Study::of(ModelRef::built_in(entry.id).unwrap()));
    let inline = library::entries().iter().map(|entry| typed(entry.text));
    for study in presets::all().iter().map(|preset| preset.study().unwrap()).chain(built_in).chain(inline) {
        assert_eq!(Study::from_toml(&study.to_toml().unwrap()).unwrap(), study);
    }
}

#[test]
fn every_file_in_presets_is_in_the_gallery() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("presets");
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let study = presets::find(path.file_stem().unwrap().to_str().unwrap()).unwrap().study().unwrap();
        assert!(!study.title.is_empty() && study.notes.len() > 80, "{path:?}");
    }
}

#[test]
fn every_built_in_model_opens_on_motion_that_its_default_control_stops() {
    for entry in library::entries().iter().filter(|entry| entry.group == library::entries()[0].group) {
        let study = presets::opening(ModelRef::built_in(entry.id).unwrap());
        assert!(
            matches!(
                kind(&study),
                AttractorKind::QuasiPeriodic | AttractorKind::Chaotic | AttractorKind::Hyperchaotic
            ),
            "{}",
            entry.id
        );
        let controller = study.setup_with(true).required_controller().unwrap();
        let response = controller.respond(&study.starts[0], 2000, &Cancel::default()).unwrap();
        assert!(
            response.settled_at.is_some_and(|step| (100..160).contains(&step)),
            "{}: {response:?}",
            entry.id
        );
        assert_eq!(response.turns_negative, None);
    }
}

#[test]
fn presets_that_switch_control_on_settle() {
    for preset in presets::all() {
        let study = preset.study().unwrap();
        if let Some(controller) = study.setup().controller().unwrap() {
            let steps = if controller.is_noisy() { 2000 } else { 40_000 };
            let response = controller.assess(&study.starts[0], steps, 64, &Cancel::default()).unwrap();
            let is_held = response.holding.is_some_and(|holding| holding.share() > 0.9);
            assert!(response.settled_at.is_some() || is_held, "{}", preset.id);
        }
    }
}

#[test]
fn the_first_study_format_opens_whole() {
    let text = include_str!("../../tests/samples/study-format-1.toml");
    let study = Study::from_toml(text).unwrap();
    assert_eq!((study.values(), study.starts.len(), study.control.method), (vec![1.3, 0.3], 2, Method::Ogy));
    let table = |text: &str| text.parse::<toml::Table>().unwrap();
    assert_holds(&table(&study.to_toml().unwrap()), &table(&text.replace("format = 1", "format = 2")));
}

#[test]
fn the_second_study_format_opens_whole() {
    let text = include_str!("../../tests/samples/study-format-2.toml");
    let study = Study::from_toml(text).unwrap();
    assert_eq!((study.seed, study.ensemble.runs, study.plane.tongues), (7, 50, 7));
    assert_holds(&study.to_toml().unwrap().parse().unwrap(), &text.parse().unwrap());
}

/// Every key of `sample` is in `saved`, with the same value.
fn assert_holds(saved: &toml::Table, sample: &toml::Table) {
    for (key, value) in sample {
        match (saved.get(key), value) {
            (Some(toml::Value::Table(saved)), toml::Value::Table(sample)) => assert_holds(saved, sample),
            (saved, _) => assert_eq!(saved, Some(value), "{key}"),
        }
    }
}

#[test]
fn a_bad_study_is_refused_by_cause() {
    for (text, cause) in [
        ("format = 3\nfuture = true", "format 3"),
        ("stpes = 5", "steps"),
        ("[values]\nKapacity = 1", "Kapacity"),
        ("[values]\nK = nan", "NaN"),
        ("starts = [[1, 2, 3]]", "needs 2 numbers"),
        ("[ranges]\nK = [2, 1]", "not a range"),
        ("[phase]\nx = \"q\"", "phase.x"),
        ("[control]\nlimit = -1", "limit"),
        ("[layout]\ntabs = [\"time\", \"time\"]", "twice"),
        ("[layout]\ntabs = [\"time\"]\nfront = \"phase\"", "layout"),
    ] {
        let error =
            Study::from_toml(&format!("model = \"rosenzweig-macarthur\"\n{text}")).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn mutated_studies_are_read_or_refused_and_never_panic() {
    let mut rng = fastrand::Rng::with_seed(8);
    let lines: Vec<&str> = include_str!("../../tests/samples/study-format-2.toml").lines().collect();
    let values = [
        "0",
        "-1",
        "1e308",
        "nan",
        "inf",
        "[]",
        "[0]",
        "[[]]",
        "\"\"",
        "\"x\"",
        "9223372036854775807",
        "{}",
        "true",
    ];
    let mut accepted = 0;
    for _ in 0..1500 {
        let mut text: Vec<String> = lines.iter().map(|&line| line.into()).collect();
        let line = &mut text[rng.usize(..lines.len())];
        *line = line
            .split_once(" = ")
            .map_or(String::new(), |(key, _)| format!("{key} = {}", values[rng.usize(..values.len())]));
        if let Ok(study) = Study::from_toml(&text.join("\n")) {
            let _ = study.setup().system(&[]);
            assert!(study.phase_axes().iter().chain(&study.gain_axes()).all(|&axis| axis < 2));
            accepted += 1;
        }
    }
    assert!((100..1400).contains(&accepted), "{accepted}");
}

#[test]
fn the_target_stays_the_same_point_when_another_comes_nearer() {
    let mut study = Study::of(ModelRef::built_in("rosenzweig-macarthur").unwrap());
    let capacity = study.model().parameters[0].clone();
    study.set_value(&capacity, 0.18);
    study.set_target(&[0.18, 0.0], 1);
    study.set_value(&capacity, 0.5);
    let controller = study.setup_with(true).required_controller().unwrap();
    // The prey's own equilibrium is (K, 0), although the origin is now nearer to where it was picked.
    let target = controller.aim.as_ref().unwrap().target.state();
    assert!((target[0] - 0.5).abs() < 1e-12 && target[1] == 0.0);
}

#[test]
fn an_edit_keeps_the_sliders_that_remain() {
    let mut study = typed("equations = \"x' = a*x + b\"\nparameters = { a = 0.5, b = 1 }");
    let [a, b] = [0, 1].map(|k| study.model().parameters[k].clone());
    study.set_value(&a, 0.7);
    study.set_value(&b, 3.0);
    study.set_swept(1);
    study.starts[0] = vec![0.9];
    study.replace_model(
        typed(
            "equations = \"y' = x\\nx' = a*x + c\"\nparameters = { c = 2, a = 0.5 }\nvariables = { y = 4 }",
        )
        .model,
    );
    assert_eq!((study.values(), &study.starts[0][..]), (vec![2.0, 0.7], &[4.0, 0.9][..]));
    assert_eq!(Study::from_toml(&study.to_toml().unwrap()).unwrap(), study);
}

#[test]
fn exploring_finds_oscillations_and_frames_them() {
    let study = typed("equations = \"x' = a*x*(1 - x) - x*y\\ny' = b*x*y\"\nparameters = { a = 1, b = 1 }");
    let found = explore(
        &study,
        &Freedom { parameters: vec!["a".into(), "b".into()], ..Freedom::default() },
        &Cancel::default(),
    )
    .unwrap();
    assert!(matches!(kind(&found), AttractorKind::Chaotic | AttractorKind::Hyperchaotic));
    // The prey of this map stays below 1, and swings past a half.
    assert!((0.5..1.3).contains(&found.range(&found.model().variables[0]).high));
    assert_eq!(
        explore(&study, &Freedom { parameters: vec!["b".into()], ..Freedom::default() }, &Cancel::default())
            .unwrap()
            .values()[0],
        1.0
    );
}

#[test]
fn a_gesture_is_one_step_of_undo() {
    let mut study = typed("equations = \"x' = x\"");
    let mut history = History::new(study.clone());
    for (steps, ongoing) in [(1, true), (2, true), (3, false), (4, false)] {
        study.steps = steps;
        history.record(&study, ongoing);
    }
    let mut after = |act: fn(&mut History)| {
        act(&mut history);
        history.present().steps
    };
    assert_eq!(
        [History::undo, History::undo, History::undo, History::redo, History::redo].map(&mut after),
        [3, 5000, 5000, 3, 4]
    );
}

#[test]
fn exploring_sweeps_a_parameter_that_leads_from_balance_to_oscillation() {
    // Along r there is a steady state only at r = 0. Along b, coexistence is stable up to a Neimark–Sacker point.
    let equations = "x' = x*exp(r*(1 - x/2.6) - y/(1 + 0.31*x))\\ny' = y*exp(b*x/(1 + 0.31*x) - 0.77)";
    let values =
        "parameters = { r = { value = 2.5, range = [0, 5] }, b = { value = 1.2, range = [0, 2.4] } }";
    let study = typed(&format!("equations = \"{equations}\"\n{values}"));
    assert_eq!(
        explore(&study, &Freedom::default(), &Cancel::default()).unwrap().bifurcation.parameter.unwrap(),
        "b"
    );
}

#[test]
fn a_model_opens_on_a_cobweb_only_if_it_has_one() {
    for (equation, front) in [("x/2", Pane::Cobweb), ("x[n-1]/2", Pane::Phase), ("x/2 + sin(n)", Pane::Phase)]
    {
        assert_eq!(typed(&format!("equations = \"x' = {equation}\"")).layout.visible()[0], front);
    }
}

#[test]
fn all_three_species_of_the_food_chain_live_in_their_example() {
    let study = presets::find("food-chain-three-species").unwrap().study().unwrap();
    let value = |name| study.values()[study.model().parameter_index(name).unwrap()];
    let [alpha, beta, rho] = ["alpha", "beta", "rho"].map(value);
    // The range of the top predator after a transient, by plain iteration.
    let top_predator = |gamma: f64| {
        let step = |&[x, y, z]: &[f64; 3]| {
            Some([alpha * x * (1.0 - x) - beta * x * y, gamma * x * y * (x - z), rho * y * z])
        };
        let orbit = std::iter::successors(study.starts[0][..].try_into().ok(), step);
        Interval::around(orbit.skip(20_000).take(2000).map(|state| state[2])).unwrap()
    };
    let shown = top_predator(value("gamma"));
    assert!(shown.low > 0.05 && shown.width() > 0.05, "{shown:?}");
    // The notes name the ends of the range in which z = 4/7 − 7/(4γ) is positive and stable.
    for gamma in [3.07, 4.5] {
        let (settled, z) = (top_predator(gamma), 4.0 / 7.0 - 7.0 / (4.0 * gamma));
        assert!((settled.low - z).abs() + settled.width() < 1e-9, "{settled:?}");
    }
    assert!(top_predator(3.05).high < 1e-9 && top_predator(4.52).width() > 0.01);
}

#[test]
fn saving_keeps_the_order_of_parameters_and_variables() {
    let model = "equations = \"x' = a x + b y + c\\ny' = d x\"\n\
        parameters = { b = 1, a = { value = 2, range = [0, 4] }, d = 3, c = { value = 1, label = \"rain\" } }\n\
        variables = { y = { start = 1, range = [0, 2] }, x = 0.5 }";
    let study = Study::from_toml(&format!("[model]\n{model}")).unwrap();
    let names = |study: &Study| {
        let model = study.model();
        model.parameters.iter().chain(&model.variables).map(|quantity| &*quantity.name).collect::<String>()
    };
    assert!(names(&study).starts_with("badc"));
    assert_eq!(names(&Study::from_toml(&study.to_toml().unwrap()).unwrap()), names(&study));
    assert!(study.model().definition.to_toml().contains("\nd = 3"));
}
