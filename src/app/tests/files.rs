//! Editing, saving, exporting and coming back.

use super::*;
use crate::study::open;

const PREDATION: &str = r"x_{n+1} &= r x_n (1 - x_n) - x_n y_n, \\ y_{n+1} &= \beta x_n y_n.";

fn text_of(path: &Path) -> String {
    path.display().to_string()
}

#[test]
fn edits_take_effect_at_once_keep_the_sliders_and_can_be_undone() {
    let mut window = Window::open("logistic");
    window.enter("Value of r", "2.5");
    window.click("Edit equations");
    window.fill("Equations", "x' = r x (1 - x");
    window.settle();
    assert!(window.says("The panes still show") && window.study().model.id == Some("logistic"));
    window.fill("Equations", "x' = r x (1 - x) - q x");
    window.settle();
    assert_eq!(window.study().values()[0], 2.5);
    window.enter("Value of q", "0.5");
    window.settle();
    // The multiplier is 2 − (r − q), which is zero here.
    assert!(window.says("fixed point") && window.says("x′ = r x (1 − x) − q x"));
    (0..2).for_each(|_| window.key(Modifiers::COMMAND, Key::Z));
    assert!(window.study().model.id == Some("logistic") && window.study().values() == [2.5]);
    assert_eq!(window.node("Equations").value().unwrap(), window.study().model().definition.equations.trim());
}

#[test]
fn a_pasted_model_opens_on_something_to_see() {
    let mut window = Window::open("logistic");
    window.key(Modifiers::COMMAND, Key::N);
    window.fill("Equations", PREDATION);
    window.settle();
    assert!(window.says("y′ = β x y") && window.says("chaotic"));
}

#[test]
fn a_study_is_saved_and_opened_and_save_follows_undo() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), Window::open("ricker"));
    let path = folder.path().join("mine.toml");
    window.key(Modifiers::COMMAND, Key::S);
    window.enter("File", &text_of(&path));
    let saved = std::fs::read_to_string(&path).unwrap();
    window.app().open(Path::new("henon"), None);
    window.key(Modifiers::COMMAND, Key::O);
    window.enter("File", &text_of(&path));
    assert_eq!(window.study().model.id, Some("ricker"));
    window.key(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.study().model.id, Some("henon"));
    window.key(Modifiers::COMMAND, Key::S);
    assert!(window.says("Save the study") && std::fs::read_to_string(&path).unwrap() == saved);
    window.enter("File", &text_of(&folder.path().join("missing/x.toml")));
    assert!(window.says("folder does not exist"));
}

#[test]
fn an_exported_png_restores_the_study_and_the_copied_command_makes_it_again() {
    let (folder, mut window) =
        (tempfile::tempdir().unwrap(), Window::open("tests/samples/study-format-1.toml"));
    let [first, second] = ["first.png", "second.png"].map(|name| folder.path().join(name));
    window.click("Export…");
    window.fill("File", &text_of(&first));
    window.click("Export");
    window.settle();
    assert_eq!(open(&first, None).unwrap().study.to_toml(), window.study().to_toml());
    let arguments = window.study().render_arguments(&text_of(&second)).unwrap();
    assert_eq!(crate::run(["bifurca".into()].into_iter().chain(arguments)), std::process::ExitCode::SUCCESS);
    let pixels = |path: &Path| eframe::icon_data::from_png_bytes(&std::fs::read(path).unwrap()).unwrap();
    assert!(pixels(&first) == pixels(&second));
}

#[test]
fn the_last_state_comes_back_and_replaced_work_can_be_recovered() {
    let home = tempfile::tempdir().unwrap();
    let mut window = Window::launch(Some(home.path()), Some(Path::new("logistic")));
    window.enter("Value of r", "3.21");
    window.click("Edit equations");
    window.fill("Equations", "x' = r x (1 -");
    // The first window is still open, as if it had been killed.
    let written = |name: &str, text: &str| {
        std::fs::read_to_string(home.path().join(name)).is_ok_and(|all| all.contains(text))
    };
    window.until(|_| written("last.toml", "3.21") && written("preferences.toml", "(1 -"));
    let again = Window::launch(Some(home.path()), None);
    assert!(again.study().values() == [3.21] && again.node("Equations").value().unwrap() == "x' = r x (1 -");
    drop((window, again));
    let mut other = Window::launch(Some(home.path()), Some(Path::new("ricker")));
    assert_eq!(open(&other.app().store.recovery().list()[0], None).unwrap().study.values(), [3.21]);
}

#[test]
fn two_windows_keep_their_work_apart() {
    let home = tempfile::tempdir().unwrap();
    let [mut first, mut second] =
        ["logistic", "ricker"].map(|id| Window::launch(Some(home.path()), Some(Path::new(id))));
    first.enter("Value of r", "3.21");
    second.enter("Value of r", "2.34");
    second.click("Edit equations");
    second.fill("Equations", "x' = unfinished (");
    drop((first, second));
    let mut again = Window::launch(Some(home.path()), None);
    assert_eq!(again.study().values(), [3.21]);
    let recovered = again.app().store.recovery().list();
    assert_eq!(open(&recovered[0], None).unwrap().study.values()[0], 2.34);
    again.app().open(&recovered[1], None);
    again.settle();
    assert!(again.node("Equations").value().unwrap().contains("unfinished ("));
}

#[test]
fn a_failed_autosave_is_tried_again_with_no_further_change() {
    let home = tempfile::tempdir().unwrap();
    let obstacle = home.path().join("preferences.toml");
    std::fs::create_dir(&obstacle).unwrap();
    let mut window = Window::launch(Some(home.path()), Some(Path::new("logistic")));
    window.until(|window| window.says("not being kept"));
    std::fs::remove_dir(&obstacle).unwrap();
    window.until(|_| obstacle.is_file());
}

#[test]
fn csv_from_the_window_is_marked_as_unicode() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), Window::open("logistic"));
    let path = folder.path().join("data.csv");
    window.app().desk.study.output.panes = vec![crate::study::Pane::Time];
    window.click("Export…");
    window.fill("File", &text_of(&path));
    window.click("Export");
    window.settle();
    assert!(std::fs::read_to_string(path).unwrap().starts_with('\u{FEFF}'));
}

#[test]
fn the_copied_command_survives_the_shell() {
    let mut window = Window::open("logistic");
    window.click("Edit equations");
    window.fill("Equations", "x' = r x (1 - x^2) # 100% \"sure\" $HOME & !more");
    window.settle();
    window.app().desk.study.phase.x = Some("x".into());
    let study = window.study();
    let line = study.render_command("my figure.png").unwrap();
    assert!(
        !line.contains(['\n', '$', '%', '!', '`', '\\', '^', '&']) && line.contains("\"phase.x='x'\""),
        "{line}"
    );
    if cfg!(unix) {
        let script = format!("bifurca() {{ printf '%s\\n' \"$@\"; }}; {line}");
        let printed = std::process::Command::new("sh").args(["-c", &script]).output().unwrap().stdout;
        let words = String::from_utf8(printed)
            .unwrap()
            .lines()
            .map(|word| crate::shell::decoded(word.into()))
            .collect::<Vec<_>>();
        assert_eq!(
            words,
            study.render_arguments("my figure.png").unwrap().iter().map(|word| &**word).collect::<Vec<_>>()
        );
    }
}

#[test]
fn a_damaged_autosave_is_set_aside() {
    let home = tempfile::tempdir().unwrap();
    std::fs::write(home.path().join("last.toml"), b"model = \"logi").unwrap();
    std::fs::write(home.path().join("preferences.toml"), [0xFF, 0, 7]).unwrap();
    let window = Window::launch(Some(home.path()), None);
    assert!(window.says("could not be brought back") && window.says("hyperchaotic"));
    assert_eq!(std::fs::read(home.path().join("last-unreadable.toml")).unwrap(), b"model = \"logi");
}

#[test]
fn a_model_file_that_is_edited_outside_reloads() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.toml");
    let write = |equation: &str| {
        crate::files::write(
            &path,
            format!("equations = \"{equation}\"\nparameters = {{ r = 2 }}").as_bytes(),
        )
        .unwrap();
    };
    write("x' = r x (1 - x)");
    let mut window = Window::open(&text_of(&path));
    window.enter("Value of r", "2.7");
    write("x' = x exp(r (1 - x))");
    window.until(|window| window.says("Reloaded"));
    assert!(window.study().values() == [2.7] && window.study().model().equations[0].contains("exp"));
    write("x' = (");
    window.until(|window| window.0.state().desk.message.as_ref().is_some_and(|message| message.is_error));
    assert!(window.study().model().equations[0].contains("exp"));
}

#[test]
fn differential_equations_from_xppaut_are_offered_a_scheme() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("flow.ode");
    std::fs::write(&path, "x'=x*(1-x)\ninit x=0.1\ndone\n").unwrap();
    let mut window = Window::open(&text_of(&path));
    window.click("euler");
    assert_eq!(window.study().model().definition.scheme, Some(crate::model::Scheme::Euler));
}

#[test]
fn a_row_and_an_animation_are_saved_and_made_again_by_their_commands() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), Window::open("logistic"));
    let output = &mut window.app().desk.study.output;
    (output.panes, output.size, output.dpi) = (vec![crate::study::Pane::Time], [300, 200], 54.0);
    for (kind, field, text, extension) in
        [("A row", "Values", "2,5; 3,2", "svg"), ("Animation", "Frames", "2", "gif")]
    {
        let [first, second] =
            ["first", "second"].map(|name| folder.path().join(name).with_extension(extension));
        window.click("Export…");
        if kind == "A row" {
            window.click("Several values, or an animation");
        }
        window.click(kind);
        window.enter(field, text);
        window.fill("File", &text_of(&first));
        window.click("Export");
        window.settle();
        let study = window.study();
        assert!(if extension == "gif" {
            study.output.frames == 2
        } else {
            study.output.values == [2.5, 3.2]
        });
        assert_eq!(crate::study::Study::from_toml(&study.to_toml().unwrap()).unwrap().output, study.output);
        let arguments = study.render_arguments(&text_of(&second)).unwrap();
        assert_eq!(
            crate::run(["bifurca".into()].into_iter().chain(arguments)),
            std::process::ExitCode::SUCCESS
        );
        assert!(std::fs::read(first).unwrap() == std::fs::read(second).unwrap(), "{kind}");
    }
}
