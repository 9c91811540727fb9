//! The page of fixed points, bifurcations and codimension-2 points.

use egui::{CollapsingHeader, Ui};

use super::pages::{DIGITS, FULL_DIGITS, kept, or_say, paragraph};
use crate::analysis::summary::is_biological;
use crate::app::theme::{self, faint};
use crate::app::{Desk, widgets};
use crate::figure::panes::{point_colour, points};
use crate::figure::{codim2, tables};
use crate::query::{BranchQuery, CurveQuery};

/// Further points show their sentence only under the pointer.
const MOST_SENTENCES: usize = 40;

pub fn page(ui: &mut Ui, desk: &mut Desk) {
    fixed_points(ui, desk);
    bifurcations(ui, desk);
    if let Some(query) = CurveQuery::of_plane(&desk.study) {
        ui.add_space(theme::GAP);
        CollapsingHeader::new(theme::strong("Codimension-2 points"))
            .show(ui, |ui| codim2_points(ui, desk, query));
    }
    super::homoclinic::section(ui, desk, condition(desk));
}

/// The end of a title. Numbers under control must not pass for those of the model itself.
fn condition(desk: &Desk) -> &'static str {
    if desk.study.control.on { ", under control" } else { "" }
}

fn fixed_points(ui: &mut Ui, desk: &mut Desk) {
    for result in points(&desk.study, desk.study.control.on, &mut desk.pool) {
        let Some(found) = or_say(ui, Some(result)) else { return };
        let (title, negative) = (tables::points_title(&found) + condition(desk), desk.study.negative);
        let shown: Vec<_> = found.shown(negative).collect();
        let table = |digits| tables::points(&found, negative, digits);
        widgets::table(
            ui,
            &title,
            &table(DIGITS),
            || table(FULL_DIGITS),
            |ui, k| {
                let point = shown[k];
                let strength = if is_biological(&found.system.model, &point.cycle) { 1.0 } else { 0.4 };
                widgets::swatch(ui, point_colour(desk.palette, point.colour).faded(strength));
            },
        );
        if shown.is_empty() {
            ui.label("None was found.");
        }
        paragraph(ui, faint(tables::points_notes(&found, negative)));
        ui.add_space(theme::GAP);
    }
}

fn bifurcations(ui: &mut Ui, desk: &mut Desk) {
    let (Some(query), Some((index, parameter))) = (BranchQuery::of(&desk.study), desk.study.swept()) else {
        return;
    };
    let Some(followed) = or_say(ui, desk.get(query)) else { return };
    let (model, found) = (desk.study.model.compiled.clone(), &followed.by_period());
    let table = |digits| tables::bifurcations(&model, &parameter.symbol, found, digits);
    let shown = kept(ui, &followed, || table(DIGITS + 1));
    widgets::table(
        ui,
        &format!("Bifurcations along {}{}", parameter.symbol, condition(desk)),
        &shown,
        || table(FULL_DIGITS),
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
        let followed = match desk.study.period {
            1 => "the fixed points".into(),
            period => format!("the fixed points and the cycles of period {period}"),
        };
        paragraph(
            ui,
            faint(format!(
                "None was found on {followed} in the range of the diagram. The settings can follow cycles of another period."
            )),
        );
    }
    found.iter().take(MOST_SENTENCES).for_each(|point| paragraph(ui, &point.meaning));
    paragraph(ui, faint(tables::bifurcations_notes(&followed)));
}

fn codim2_points(ui: &mut Ui, desk: &mut Desk, query: CurveQuery) {
    let Some(both) = desk.study.plane_parameters() else { return };
    let Some(found) = or_say(ui, desk.get(query)) else { return };
    let (model, symbols) = (desk.study.model.compiled.clone(), [0, 1].map(|k| &*both[k].1.symbol));
    let table = |digits| codim2::table(&model, symbols, &found.points, digits);
    widgets::table(
        ui,
        &format!("In the plane of {} and {}{}", symbols[0], symbols[1], condition(desk)),
        &table(DIGITS),
        || table(FULL_DIGITS),
        |ui, k| {
            let point = &found.points[k];
            let link =
                widgets::link(ui, "Go").accessible_name(format!("Go to codimension-2 point {}", k + 1));
            if link.on_hover_text(&point.form.meaning).clicked() {
                for ((index, _), value) in both.iter().zip(point.values) {
                    desk.set_varied(*index, value);
                }
            }
        },
    );
    ui.add_space(4.0);
    if found.points.is_empty() {
        ui.label(faint("None was found in the ranges of the parameter plane."));
    }
    for point in found.points.iter().take(MOST_SENTENCES) {
        paragraph(ui, codim2::sentence(point));
    }
    paragraph(ui, faint(tables::curves_notes(&found)));
}
