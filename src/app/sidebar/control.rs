//! The controller's settings, and its verdict.

use egui::{ComboBox, Label, Ui};

use super::parameters::quantity;
use crate::analysis::summary::is_biological;
use crate::app::Desk;
use crate::app::theme::{faint, tinted};
use crate::app::widgets::{self, choice, row};
use crate::control::{Control, Controller, Design, Method, Pole};
use crate::error::Result;
use crate::figure::holding;
use crate::figure::panes::points;
use crate::figure::sentence;
use crate::figure::tables;
use crate::model::parse_number;
use crate::number::{exact, pretty, pretty_point, rounded};
use crate::query::Steered;
use crate::study::Study;

pub fn show(ui: &mut Ui, desk: &mut Desk) {
    widgets::heading(ui, "Control", |ui| {
        _ = widgets::switch(ui, "Control", &mut desk.study.control.on)
            .on_hover_text("Switch control on or off (C)");
    });
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 1.0;
        ui.spacing_mut().button_padding.x = 6.0;
        for method in Method::ALL {
            if ui
                .selectable_label(desk.study.control.method == method, method.name())
                .on_hover_text(method.law())
                .clicked()
            {
                desk.study.set_method(method);
            }
        }
    });
    if !desk.study.control.on && desk.study.model().is_large() {
        ui.label(faint("Switch control on to design it."));
        return;
    }
    let result = desk.steered();
    let steered = result.as_ref().and_then(|result| result.as_deref().ok());
    let controller = steered.map(|steered| &*steered.controller);
    ui.add_space(4.0);
    if let (Some(steered), Some(gains)) = (steered, desk.gains()) {
        let (first, quantities) = steered.controller.gain_parameters();
        for (k, ((gain, value), &range)) in quantities.iter().zip(gains).zip(&steered.gain_ranges).enumerate()
        {
            if let Some(new) = quantity(ui, gain, value, range, desk.palette.control, |_| {}) {
                desk.set_varied(first + k, new);
            }
        }
    }
    // Room for two lines keeps the settings still while the verdict changes.
    ui.scope(|ui| {
        ui.set_min_height(32.0);
        match &result {
            Some(Ok(steered)) => verdict(ui, desk, steered),
            Some(Err(error)) => {
                _ = ui.add(Label::new(tinted(sentence(&error.to_string()), desk.palette.alert)).wrap());
            }
            None => {}
        }
    });
    target(ui, desk, controller);
    input(ui, &mut desk.study, controller);
    design(ui, desk, controller);
    when(ui, &mut desk.study, controller);
    if controller.is_some_and(Controller::is_noisy) {
        nearness(ui, &mut desk.study.control.near);
    }
}

fn menu(ui: &mut Ui, name: &str, shown: &str, contents: impl FnOnce(&mut Ui)) {
    let width = ui.available_width();
    let combo = ComboBox::from_id_salt(name).selected_text(shown).width(width).height(420.0).truncate();
    combo.show_ui(ui, contents).response.accessible_name(name);
}

fn target(ui: &mut Ui, desk: &mut Desk, controller: Option<&Controller>) {
    let model = desk.study.model.compiled.clone();
    let found: Vec<_> = points(&desk.study, false, &mut desk.pool).into_iter().flatten().collect();
    let takes_cycles = desk.study.control.method.needs_target();
    let negative = desk.study.negative;
    let all = || {
        found
            .iter()
            .flat_map(|found| found.shown(negative))
            .filter(|point| takes_cycles || point.cycle.period() == 1)
    };
    let present = controller.and_then(|controller| controller.aim.as_ref()).map(|aim| &aim.target);
    let is_present = |cycle: &crate::analysis::cycles::Cycle| {
        present.is_some_and(|target| target.coincides(&model, cycle))
    };
    let place = |state: &[f64]| pretty_point(&state[..model.variables.len()], 3);
    let shown = all()
        .find(|point| is_present(&point.cycle))
        .map(|point| point.name.clone())
        .or(present.map(|cycle| place(cycle.state())));
    row(ui, "Target", "The fixed point or cycle that the orbit is steered to.", |ui| {
        menu(ui, "Target", &shown.unwrap_or("none".into()), |ui| {
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
            for point in all().take(200) {
                let text =
                    format!("{} {}, {}", point.name, place(point.cycle.state()), point.cycle.description());
                let text = if is_biological(&model, &point.cycle) { text.into() } else { faint(text) };
                if ui.selectable_label(is_present(&point.cycle), text).clicked() {
                    desk.study.set_target(point.cycle.state(), point.cycle.period());
                }
            }
            if takes_cycles && desk.study.period == 1 {
                ui.label(faint("For cycles, set a period in the phase portrait's settings.").small());
            }
        });
    });
}

fn input(ui: &mut Ui, study: &mut Study, controller: Option<&Controller>) {
    let (model, control) = (study.model.compiled.clone(), &mut study.control);
    let all = control.method.inputs(&model);
    let Some(setting) = control.input_mut() else { return };
    let present = setting.clone().or_else(|| Some(controller?.input()?.name.clone()));
    let choices = all.iter().map(|quantity| (Some(quantity.name.clone()), &quantity.symbol));
    let picked = row(ui, "Acts on", "What the control signal u is added to.", |ui| {
        ui.spacing_mut().button_padding.x = 6.0;
        choice(ui, &present, choices)
    });
    if let Some(name) = picked {
        *setting = name;
        // Gains and a limit for one input mean nothing for another.
        control.limit = None;
        control.design =
            if control.design == Design::Manual { control.method.usual_design() } else { control.design };
        study.gains.view = crate::study::View::default();
    }
}

fn design(ui: &mut Ui, desk: &mut Desk, controller: Option<&Controller>) {
    let (method, present) = (desk.study.control.method, desk.study.control.design);
    row(
        ui,
        "Design",
        "How the gains are chosen. A design is kept up to date as the parameters change.",
        |ui| {
            menu(ui, "Design", present.name(method), |ui| {
                for &design in method.designs() {
                    if !ui
                        .selectable_label(present == design, design.name(method))
                        .on_hover_text(design.help())
                        .clicked()
                    {
                        continue;
                    }
                    if design == Design::Manual {
                        let gains =
                            desk.gains()
                                .unwrap_or(vec![0.5; method.gain_quantities(desk.study.model()).len()]);
                        desk.set_gains(&gains);
                    }
                    desk.study.control.design = design;
                }
            });
        },
    );
    let study = &mut desk.study;
    if study.control.design == Design::Poles {
        if study.control.poles.is_empty() {
            let count = controller
                .and_then(|controller| controller.aim.as_ref())
                .map_or(study.model().dimension(), |aim| aim.plant.rank());
            study.control.poles = vec![Pole(0.3, 0.0); count];
        }
        let text = study.control.poles.iter().map(Pole::to_string).collect::<Vec<_>>().join("; ");
        let read = |text: &str| {
            text.split(if text.contains(';') { ';' } else { ',' })
                .map(str::parse)
                .collect::<Result<Vec<Pole>>>()
        };
        let help = "The wanted multipliers, such as 0.2+0.1i; 0.2-0.1i.";
        let typed = row(ui, "Poles", help, |ui| {
            widgets::field(ui, "Poles", [text.clone(), text], ui.available_width() - 10.0, read)
        });
        study.control.poles = typed.unwrap_or(std::mem::take(&mut study.control.poles));
    }
}

/// From which step control may act, and how hard.
fn when(ui: &mut Ui, study: &mut Study, controller: Option<&Controller>) {
    let control = &mut study.control;
    row(ui, "From step", "Control may act from this step on.", |ui| {
        widgets::count(ui, "First step of control", &mut control.from, 0..=Study::LATEST_CONTROL);
    });
    row(ui, "Limit", "Control acts only on steps where |u| is at most this. Type inf for no limit.", |ui| {
        let limit = control.limit.or(controller.map(|controller| controller.limit)).unwrap_or(f64::INFINITY);
        let read = |text: &str| {
            if matches!(text.trim(), "inf" | "∞" | "") { Ok(f64::INFINITY) } else { parse_number(text) }
        };
        control.limit =
            widgets::field(ui, "Limit", [pretty(limit, 4), exact(limit)], 64.0, read).or(control.limit);
        let mut automatic = control.limit.is_none();
        if ui
            .checkbox(&mut automatic, "automatic")
            .on_hover_text("The limit with which the orbit from the first start settles soonest, or under noise stays nearest")
            .changed()
        {
            control.limit = (!automatic).then_some(limit);
        }
    });
}

fn nearness(ui: &mut Ui, near: &mut f64) {
    let help =
        "A run is held if, on nine steps in ten, every variable is this close to its value on the target.";
    row(ui, "Near is", help, |ui| {
        let read = |text: &str| Control::nearness(parse_number(text.trim().trim_end_matches('%'))? / 100.0);
        let shown = [pretty(100.0 * *near, 4), rounded(100.0 * *near, 12)];
        *near = widgets::field(ui, "Near, in percent", shown, 64.0, read).unwrap_or(*near);
        ui.label("% of the target");
    });
}

fn verdict(ui: &mut Ui, desk: &mut Desk, steered: &Steered) {
    let (controller, palette, on) = (&steered.controller, desk.palette, desk.study.control.on);
    // With control off, the verdict must not pass for one on the model itself.
    let (stable, unstable) = match (controller.is_noisy(), on) {
        (true, true) => ("The mean model is stable", "The mean model is unstable"),
        (true, false) => ("Mean model under control: stable", "Mean model under control: unstable"),
        (false, true) => ("Stable", "Unstable"),
        (false, false) => ("Under control: stable", "Under control: unstable"),
    };
    let mut say = |text: String, tint| _ = ui.add(Label::new(tinted(text, tint)).wrap());
    match (controller.aim.as_ref().and_then(|aim| aim.obstacle.as_ref()), controller.spectral_radius()) {
        (Some(obstacle), _) => return say(format!("{}.", sentence(obstacle)), palette.alert),
        (None, Some(radius)) if radius < 1.0 => {
            let verb = if on { "settles" } else { "would settle" };
            let settles = match tables::steps_to_settle(controller, &steered.response) {
                None => String::new(),
                Some(0) => "; the orbit is on the target already".into(),
                Some(1) => format!("; {verb} in one step"),
                Some(steps) => format!("; {verb} in {steps} steps"),
            };
            say(
                format!("{stable}, spectral radius {radius:.*}{settles}.", if radius > 0.99 { 4 } else { 2 }),
                palette.control,
            );
        }
        (None, Some(radius)) => {
            say(format!("{unstable}, spectral radius {}.", pretty(radius, 4)), palette.alert);
        }
        (None, None) => {}
    }
    if let Some(runs) = &steered.response.holding {
        say(holding::verdict(runs, on), if runs.holds_most() { palette.control } else { palette.alert });
    }
    for warning in &steered.warnings {
        say(format!("{}.", sentence(warning)), palette.cursor);
    }
    if let Some(limit) =
        steered.remedy.filter(|&limit| ui.button(format!("Use the limit {}", pretty(limit, 2))).clicked())
    {
        desk.study.control.limit = Some(limit);
    }
}
