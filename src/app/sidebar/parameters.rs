//! A slider for each parameter.

use egui::{Align, Label, Layout, Ui};

use crate::app::commands::Command;
use crate::app::theme::{bold, faint};
use crate::app::{Desk, formula, widgets};
use crate::figure::Colour;
use crate::model::Quantity;
use crate::number::{Interval, pretty};

pub fn show(ui: &mut Ui, desk: &mut Desk) {
    let model = desk.study.model.compiled.clone();
    widgets::heading(ui, "Parameters", |ui| {
        let edit = widgets::link(ui, "Edit")
            .accessible_name("Edit equations")
            .on_hover_text("Edit the equations (E)");
        desk.commands.extend(edit.clicked().then_some(Command::EditModel));
        noise(ui, desk);
    });
    if model.parameters.is_empty() {
        ui.label(faint("Any new name in the equations becomes a slider."));
    }
    let swept = desk.study.swept().map(|(index, _)| index);
    for (index, parameter) in model.parameters.iter().enumerate() {
        let (value, range) = (desk.study.value(parameter), desk.study.range(parameter));
        let tint = if swept == Some(index) { desk.palette.cursor } else { desk.palette.faint };
        let extras = |ui: &mut Ui| {
            let more = widgets::icon(ui, "⋯", &format!("More for {}", parameter.symbol));
            widgets::sheet(&more, |ui| options(ui, index, parameter, desk));
            let playing = desk.player.is_moving(index);
            let (sign, verb) = if playing { ("❚❚", "Pause") } else { ("▶", "Play") };
            if (playing || swept == Some(index))
                && widgets::icon(ui, sign, &format!("{verb} {}", parameter.symbol)).clicked()
            {
                desk.player.toggle_parameter(index);
            }
        };
        if let Some(new) = quantity(ui, parameter, value, range, tint, extras) {
            desk.player.stop_parameter();
            desk.study.set_value(parameter, new);
            // A typed value may lie outside the slider, which then grows to hold it.
            if !range.contains(new) && range.including(new).is_proper() {
                desk.study.set_range(parameter, range.including(new));
            }
        }
    }
    reveal_added(ui, &model.parameters);
}

/// Scrolls to the last slider if it has just been added, as that of the noise is.
fn reveal_added(ui: &Ui, parameters: &[Quantity]) {
    let (id, names) =
        (egui::Id::unique("parameter names"), parameters.iter().map(|parameter| parameter.name.clone()));
    let names: Vec<String> = names.collect();
    let before: Option<Vec<String>> = ui.data(|data| data.get_temp(id));
    if before.is_some_and(|before| names.split_last().is_some_and(|(_, earlier)| before == earlier)) {
        ui.scroll_to_cursor(Some(Align::Max));
    }
    ui.data_mut(|data| data.insert_temp(id, names));
}

/// A name, its meaning and its exact value, over a slider. `extras` go beside the value.
pub fn quantity(
    ui: &mut Ui,
    quantity: &Quantity,
    value: f64,
    range: Interval,
    tint: Colour,
    extras: impl FnOnce(&mut Ui),
) -> Option<f64> {
    let row = ui.push_id(&quantity.name, |ui| {
        ui.spacing_mut().item_spacing = egui::vec2(2.0, 1.0);
        ui.spacing_mut().button_padding = egui::vec2(4.0, 1.0);
        let line = ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let typed = widgets::number(ui, &format!("Value of {}", quantity.symbol), value, 70.0);
                extras(ui);
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    let symbol = ui.add(Label::new(formula::symbol(&quantity.symbol, &bold())).truncate());
                    ui.add_space((20.0 - symbol.rect.width()).max(4.0));
                    ui.add(Label::new(faint(&quantity.label).size(12.0)).wrap());
                });
                typed
            })
        });
        widgets::slider(ui, &quantity.symbol, value, range, tint).or(line.inner.inner)
    });
    ui.add_space(1.0);
    row.inner
}

fn noise(ui: &mut Ui, desk: &mut Desk) {
    /// The Edit menu has these too, so a narrow sidebar can do without them.
    const ROOM: f32 = 72.0;
    let (name, help, command) = if desk.study.model().is_noisy() {
        (
            "Draw anew",
            format!("Other random numbers. The seed is now {}.", desk.study.seed),
            Command::DrawAnew,
        )
    } else {
        (
            "Add noise",
            "Multiply each next value by exp(σ normal()), with a slider for σ".into(),
            Command::AddNoise,
        )
    };
    if ui.available_width() > ROOM && widgets::link(ui, name).on_hover_text(help).clicked() {
        desk.commands.push(command);
    }
}

fn options(ui: &mut Ui, index: usize, parameter: &Quantity, desk: &mut Desk) {
    let (study, symbol) = (&mut desk.study, &parameter.symbol);
    let help = "The ends of the slider, and of the diagram when this parameter is swept.";
    if let Some(range) = widgets::row(ui, "Range", help, |ui| {
        widgets::interval(ui, &format!("Range of {symbol}"), study.range(parameter))
    }) {
        study.set_range(parameter, range);
        if study.swept().is_some_and(|(swept, _)| swept == index) {
            study.bifurcation.view.x = None;
        }
    }
    ui.horizontal_wrapped(|ui| {
        let sweep = ui
            .button(formula::symbol(&format!("Sweep {symbol}"), &egui::FontFamily::Proportional))
            .accessible_name(format!("Sweep {symbol}"))
            .on_hover_text("Put it on the axis of the bifurcation diagram")
            .clicked();
        let play = ui.button("Play").on_hover_text("Let it run to and fro by itself").clicked();
        let reset = ui
            .button(format!("Reset to {}", pretty(parameter.value, 6)))
            .on_hover_text("The model's own value and range")
            .clicked();
        if sweep {
            study.set_swept(index);
        } else if play {
            desk.player.toggle_parameter(index);
        } else if reset {
            study.set_value(parameter, parameter.value);
            study.set_range(parameter, parameter.range);
        } else {
            return;
        }
        ui.close();
    });
}
