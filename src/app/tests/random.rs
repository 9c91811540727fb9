//! Someone who does everything at once: no panic, no hang, and no stale picture at the end.
//!
//! `BIFURCA_ACTIONS` and `BIFURCA_SEED` make a longer or another run.

use fastrand::Rng;

use super::*;
use crate::app::commands::Command;
use crate::control::Method;
use crate::figure::panes::Context;
use crate::figure::{Layer, Palette, Style};
use crate::jobs::{Immediate, Source};
use crate::model::library;
use crate::study::{Pane, Task, presets};

const EXTREMES: [&str; 12] =
    ["0", "-1", "1e300", "-1e300", "1e-300", "1e12", "nan", "", "1/0", "64", "1000000", "0,5"];

/// A paper, values alone, a script, models with seasons, a threshold, a total and noise, and no model at all.
const PASTES: [&str; 8] = [
    r"$$x_{n+1} = r x_n (1 - x_n) - x_n y_n, \quad y_{n+1} = b x_n y_n$$ with $r = 3$ and $b = 3.2$.",
    "r = 2.7, a = 1.1",
    "r = 2.6; x(1) = 0.3;\nfor n = 1:100\n  x(n+1) = x(n)*exp(r*(1 - x(n)));\nend",
    "x' = x*exp(r*(1 + 0.3*cos(pi*n/2)) - x)\nr = 2",
    "x' = min(r*x*(1 - x), T)\nr = 3.8, T = 0.9",
    "S' = S - b*S*I + g*I\nI' = I + b*S*I - g*I\nb = 2, g = 0.5",
    "N' = poisson(N*exp(r*(1 - N/50)))\nr = 2",
    "\\frac{ = (",
];
/// Each leads to a pane, a model or nothing, and none to a file.
const SEARCHES: [&str; 5] = ["algebra", "basins", "ricker", "two parameters", "qqq"];

impl Window {
    /// The places of the controls that have `role`.
    fn controls(&self, role: Role) -> Vec<Rect> {
        self.0.query_all_by_role(role).map(|node| node.rect()).collect()
    }

    fn act(&mut self, rng: &mut Rng) {
        let spot = |rect: Rect, rng: &mut Rng| rect.lerp_inside([rng.f32(), rng.f32()]);
        let (left, plain) = (PointerButton::Primary, Modifiers::NONE);
        match (rng.u8(..23), rng.choice(self.controls(Role::Image))) {
            (0, _) => self.app().open(Path::new(rng.choice(library::entries()).unwrap().id), None),
            (1, _) => self.app().open(Path::new(rng.choice(presets::all()).unwrap().id), None),
            (2..5, _) => {
                if let Some(slider) = rng.choice(self.controls(Role::Slider)) {
                    let ends = [-50.0, 50.0].map(|beyond: f32| {
                        slider.center() + egui::vec2(beyond + beyond.signum() * slider.width(), 0.0)
                    });
                    self.drag(left, plain, &[slider.center(), ends[rng.usize(..2)], ends[rng.usize(..2)]]);
                }
            }
            (5..8, _) => {
                if let Some(field) = rng.choice(self.controls(Role::TextInput)) {
                    self.drag(left, plain, &[field.center()]);
                    self.0.event(Event::Text(EXTREMES[rng.usize(..EXTREMES.len())].into()));
                    self.key(plain, Key::Enter);
                }
            }
            (8..10, Some(plot)) => {
                self.0.hover_at(spot(plot, rng));
                let factor = [1e-4, 0.3, 3.0, 1e4][rng.usize(..4)];
                (0..rng.usize(1..7)).for_each(|_| self.0.event(Event::Zoom(factor)));
            }
            (10..13, Some(plot)) => {
                let button = [left, left, PointerButton::Secondary, PointerButton::Middle][rng.usize(..4)];
                let path = [spot(plot, rng), spot(plot, rng), spot(plot.expand(80.0), rng)];
                self.drag(button, [plain, Modifiers::SHIFT, Modifiers::COMMAND][rng.usize(..3)], &path);
            }
            (13, Some(plot)) => {
                // The gap to the next pane lies just beyond the margin.
                let gap = plot.left_center() - egui::vec2(67.0, 0.0);
                self.drag(
                    left,
                    plain,
                    &[gap, gap + egui::vec2(20.0, 0.0), egui::pos2([-500.0, 3000.0][rng.usize(..2)], gap.y)],
                );
            }
            (14, _) => {
                _ = self.0.set_size(
                    egui::vec2(rng.f32() * 1200.0 + 60.0, rng.f32() * 800.0 + 60.0)
                        .max(egui::vec2(rng.f32() * 1200.0, rng.f32() * 800.0)),
                );
            }
            (15, _) => self.app().desk.study.layout.show(rng.choice(Pane::ALL).unwrap()),
            (16, _) => {
                self.app().desk.study.set_method(rng.choice(Method::ALL).unwrap());
                self.app().desk.study.control.on = true;
            }
            (17, _) => {
                let commands = [
                    Command::Undo,
                    Command::Redo,
                    Command::ToggleControl,
                    Command::Play,
                    Command::PlayParameter,
                    Command::Maximise,
                    Command::EditModel,
                    Command::Arrange(rng.choice(Task::ALL).unwrap()),
                    Command::AddNoise,
                    Command::DrawAnew,
                ];
                self.app().desk.commands.extend(rng.choice(commands));
            }
            (18, _) => self.0.event(Event::Paste(rng.choice(PASTES).unwrap().into())),
            (19, _) => self.preview_an_export(rng),
            (20, _) => {
                self.app().desk.commands.push(Command::Search);
                self.0.run_steps(2);
                self.0.event(Event::Text(rng.choice(SEARCHES).unwrap().into()));
                self.0.run_steps(2);
                self.key(plain, Key::Enter);
            }
            _ => {
                // Anything but the menu bar, and no dialog is left open: those lead to files.
                let buttons = [
                    self.controls(Role::Button),
                    self.controls(Role::CheckBox),
                    self.controls(Role::ComboBox),
                ]
                .concat();
                if let Some(button) = rng.choice(buttons).filter(|button| button.top() > 30.0) {
                    self.drag(left, plain, &[button.center()]);
                }
            }
        }
        self.0.run_steps(2);
        self.app().dialog = None;
    }

    /// A row or an animation, as far as the first picture of the export dialog.
    fn preview_an_export(&mut self, rng: &mut Rng) {
        let study = &mut self.app().desk.study;
        study.set_stepped(rng.usize(..study.model().parameters.len().max(1)));
        let (output, panes) = (&mut study.output, Pane::ALL.into_iter().filter(|pane| pane.is_figure()));
        output.panes = rng.choose_multiple(panes, 2);
        output.animated = rng.bool();
        output.values =
            rng.choose_multiple([0.0, -1.0, 0.5, 2.0, 1e300], if output.animated { 0 } else { 2 });
        self.app().desk.commands.push(Command::Export);
        self.0.run_steps(2);
        self.until(|window| !window.says("Drawing the preview"));
    }
}

/// The dense layers of `pane`, as `source` gives them.
fn images(study: &Study, pane: Pane, source: &mut dyn Source) -> Vec<std::sync::Arc<crate::figure::Raster>> {
    let (style, frame) = (
        Style { palette: &Palette::DARK, scale: 1.0, live: true },
        crate::figure::Rect::sized([0.0; 2], [240.0, 180.0]),
    );
    let layers = Context::new(pane, study, style, frame, source)
        .figure()
        .panels
        .into_iter()
        .flat_map(|panel| panel.layers);
    layers.filter_map(|layer| if let Layer::Image(raster, _) = layer { Some(raster) } else { None }).collect()
}

#[test]
fn random_actions_leave_the_window_whole_and_up_to_date() {
    let setting = |name: &str, usual: u64| std::env::var(name).map_or(usual, |text| text.parse().unwrap());
    let mut rng = Rng::with_seed(setting("BIFURCA_SEED", 9));
    let mut window = Window::launch(None, None);
    for action in 1..=setting("BIFURCA_ACTIONS", 300) {
        window.act(&mut rng);
        assert_eq!(window.study().check(), Ok(()));
        assert_eq!(
            window.app().desk.pool.faults(),
            0,
            "after action {action}:\n{}",
            window.study().to_toml().unwrap()
        );
        if action % 100 == 0 {
            let desk = &mut window.app().desk;
            desk.player.stop();
            (desk.study.transient, desk.study.steps, desk.study.control.from) =
                (300, 500, desk.study.control.from.min(100));
            for pane in [Pane::Phase, Pane::Bifurcation, Pane::Gains] {
                // The diagram under control takes its axis from the one without, and so needs a second frame.
                for _ in 0..2 {
                    images(&desk.study, pane, &mut desk.pool);
                    desk.pool.end_frame(false);
                    while desk.pool.is_busy() {
                        std::thread::sleep(std::time::Duration::from_millis(2));
                    }
                }
                let study = &desk.study;
                assert!(
                    images(study, pane, &mut desk.pool) == images(study, pane, &mut Immediate::default()),
                    "{pane:?} is stale"
                );
            }
        }
    }
}
