//! The panes that are pages of tables: fixed points and bifurcations, and the control design.

use egui::Ui;

use crate::analysis::summary::is_biological;
use crate::app::theme::{self, faint, tinted};
use crate::app::{Desk, widgets};
use crate::error::Result;
use crate::figure::panes::{point_colour, points};
use crate::figure::results::{BranchJob, Compare};
use crate::figure::tables::{self, capitalised};
use crate::study::Pane;

/// The digits on screen, and those that are copied.
const DIGITS: [usize; 2] = [4, 12];

pub fn show(ui: &mut Ui, pane: Pane, desk: &mut Desk) {
    egui::Frame::new().inner_margin(egui::Margin { left: 14, right: 8, top: 6, bottom: 0 }).show(ui, |ui| {
        let width = ui.available_width() - 12.0;
        egui::ScrollArea::both().id_salt(pane).auto_shrink(false).min_scrolled_height(0.0).show(ui, |ui| {
            ui.set_max_width(width);
            ui.style_mut().override_text_style = Some(egui::TextStyle::Small);
            if pane == Pane::Points {
                fixed_points(ui, desk);
                bifurcations(ui, desk);
            } else {
                control(ui, desk);
            }
        });
    });
}

/// The value of a result, or a line on why there is none.
fn or_say<T>(ui: &mut Ui, result: Option<Result<T>>) -> Option<T> {
    let text = match result {
        Some(Ok(value)) => return Some(value),
        Some(Err(error)) => tinted(capitalised(&error.to_string()), theme::palette(ui.ctx()).cursor),
        None => faint("Computing…"),
    };
    ui.add(egui::Label::new(text).wrap());
    None
}

/// The end of a title. Numbers under control must not pass for those of the model itself.
fn condition(desk: &Desk) -> &'static str {
    if desk.study.control.on { ", under control" } else { "" }
}

fn fixed_points(ui: &mut Ui, desk: &mut Desk) {
    for result in points(&desk.study, desk.study.control.on, &mut desk.pool) {
        let Some(found) = or_say(ui, Some(result)) else { return };
        let title = if found.period == 1 {
            format!("Fixed points{}", condition(desk))
        } else {
            format!("Cycles of period {}{}", found.period, condition(desk))
        };
        let table = |digits| tables::points([&*found], digits);
        widgets::table(
            ui,
            &title,
            &table(DIGITS[0]),
            || table(DIGITS[1]),
            |ui, k| {
                let point = &found.cycles[k];
                let strength = if is_biological(&found.system.model, &point.cycle) { 1.0 } else { 0.4 };
                widgets::swatch(ui, point_colour(desk.palette, point.colour).faded(strength));
            },
        );
        ui.add(egui::Label::new(faint(found.caveat)).wrap());
        ui.add_space(theme::GAP);
    }
}

fn bifurcations(ui: &mut Ui, desk: &mut Desk) {
    let (Some(job), Some((index, parameter))) = (BranchJob::of(&desk.study), desk.study.swept()) else {
        return;
    };
    let Some(followed) = or_say(ui, desk.get("branches", job)) else { return };
    let (model, found) = (desk.study.model.compiled.clone(), &followed.branches.bifurcations);
    let table = |digits| tables::bifurcations(&model, &parameter.symbol, found, digits);
    widgets::table(
        ui,
        &format!("Bifurcations along {}{}", parameter.symbol, condition(desk)),
        &table(DIGITS[0] + 1),
        || table(DIGITS[1]),
        |ui, k| {
            if widgets::link(ui, "Go")
                .accessible_name(format!("Go to bifurcation {}", k + 1))
                .on_hover_text(&found[k].meaning)
                .clicked()
            {
                desk.set_varied(index, found[k].value);
            }
        },
    );
    ui.add_space(4.0);
    if found.is_empty() {
        ui.label(faint("None was found in the range of the diagram."));
    }
    found
        .iter()
        .take(40)
        .for_each(|point| _ = ui.add(egui::Label::new(&point.meaning).wrap().selectable(true)));
    ui.add(egui::Label::new(faint(followed.branches.caveat())).wrap());
}

fn control(ui: &mut Ui, desk: &mut Desk) {
    if let Some(rows) = or_say(ui, desk.get("compare", Compare::of(&desk.study))) {
        let table = tables::comparison(&rows);
        widgets::table(
            ui,
            "The methods compared",
            &table,
            || table.clone(),
            |ui, k| {
                let button = ui.add_enabled_ui(rows[k].outcome.is_ok(), |ui| widgets::link(ui, "Use")).inner;
                if button.accessible_name(format!("Use {}", rows[k].method.name())).clicked() {
                    desk.study.set_method(rows[k].method);
                    desk.study.control.on = true;
                }
            },
        );
    }
    ui.add_space(theme::GAP);
    if let Some(steered) = or_say(ui, desk.steered()) {
        let table = |digits| tables::design(&steered.controller, digits);
        widgets::table(ui, "Design", &table(DIGITS[0] + 1), || table(DIGITS[1]), |ui, _| _ = ui.label(""));
    }
}
