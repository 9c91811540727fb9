//! The settings of the parameter plane.

use egui::Ui;

use super::ensemble;
use super::rows::{growing_run, negative, quantity, range};
use crate::app::Desk;
use crate::app::widgets::{choice, count, row};
use crate::figure::panes;
use crate::study::{Colouring, Pane, Study, View};

pub fn plane(ui: &mut Ui, desk: &mut Desk) {
    let Some(both) = desk.study.plane_parameters() else { return };
    for (k, name) in ["Across", "Up"].into_iter().enumerate() {
        if let Some((index, picked)) =
            quantity(ui, name, "The parameter on this axis.", &desk.study.variable_parameters(), both[k].0)
        {
            desk.frame_gain(index);
            // Picking the other axis's parameter swaps the two.
            let other = Some(both[if index == both[1 - k].0 { k } else { 1 - k }].1.name.clone());
            let plane = &mut desk.study.plane;
            (plane.x, plane.y) = if k == 0 { (Some(picked), other) } else { (other, Some(picked)) };
            plane.view = View::default();
        }
        let study = &mut desk.study;
        let present = study.plane.view.or([0, 1].map(|k| study.range(&both[k].1)))[k];
        if let Some(new) = range(ui, &format!("Range of {}", both[k].1.symbol), present)
            && let Some(view) = study.view_mut(Pane::Plane)
        {
            *[&mut view.x, &mut view.y][k] = Some(new);
        }
    }
    let plane = &mut desk.study.plane;
    let colourings = [
        (Colouring::Period, "Period"),
        (Colouring::Exponent, "Exponent"),
        (if plane.colouring.statistic().is_some() { plane.colouring } else { Colouring::Mean }, "Average"),
        (Colouring::FixedPoint, "Fixed point"),
        (Colouring::Persistence, "Persistence"),
        (Colouring::Risk, "Risk"),
    ];
    let help = "The kind and period of the attractor, its largest exponent, an average over time, the type of one fixed point, which populations persist, or the risk of extinction.";
    plane.colouring =
        row(ui, "Colour by", help, |ui| choice(ui, &plane.colouring, colourings)).unwrap_or(plane.colouring);
    plane_average(ui, &mut desk.study);
    let plane = &mut desk.study.plane;
    if plane.colouring == Colouring::FixedPoint {
        let found =
            panes::points(&desk.study, desk.study.control.on, &mut desk.pool).into_iter().flatten().next();
        let names = found
            .iter()
            .flat_map(|found| &found.cycles)
            .map(|point| (Some(point.name.clone()), point.name.as_str()));
        let plane = &mut desk.study.plane;
        let picked = row(ui, "Point", "The fixed point whose type is shown.", |ui| {
            choice(ui, &plane.point, [(None, "automatic")].into_iter().chain(names))
        });
        plane.point = picked.unwrap_or(plane.point.take());
    } else if plane.colouring == Colouring::Risk {
        ensemble::extinction(ui, &mut desk.study);
    } else {
        growing_run(ui, &mut plane.transient, &mut plane.steps, &mut plane.longer_runs);
    }
    ui.checkbox(&mut desk.study.plane.curves, "Bifurcation curves")
        .on_hover_text("With the codimension-2 points on them");
    if desk.study.plane.curves {
        further_curves(ui, &mut desk.study);
    }
    negative(ui, &mut desk.study);
}

fn further_curves(ui: &mut Ui, study: &mut Study) {
    const USUAL_TONGUES: u64 = 12;
    let plane = &mut study.plane;
    ui.checkbox(&mut plane.outline, "Outline of the window")
        .on_hover_text("Click where a cycle is stable, to see the curves that bound its region");
    ui.checkbox(&mut plane.emitted, "Curves from the points")
        .on_hover_text("Those that start at codimension-2 points, such as folds of the doubled cycle");
    let mut is_on = plane.tongues > 0;
    let help = "Where motion round an invariant curve locks onto p turns in q steps";
    if ui.checkbox(&mut is_on, "Arnold tongues").on_hover_text(help).changed() {
        plane.tongues = if is_on { USUAL_TONGUES } else { 0 };
    }
    if is_on {
        row(ui, "Up to q", "The tongues p/q are followed up to this q.", |ui| {
            count(ui, "Highest q of the tongues", &mut plane.tongues, 2..=Study::HIGHEST_TONGUE);
        });
    }
}

fn plane_average(ui: &mut Ui, study: &mut Study) {
    let present = study.plane.colouring;
    if present.statistic().is_none() {
        return;
    }
    let choices = [
        (Colouring::Mean, "Mean"),
        (Colouring::Min, "Minimum"),
        (Colouring::Max, "Maximum"),
        (Colouring::Sd, "Variation"),
    ];
    let help = "What is taken over time. The variation is the standard deviation.";
    study.plane.colouring = row(ui, "Statistic", help, |ui| choice(ui, &present, choices)).unwrap_or(present);
    let (help, present) =
        ("The variable or output that is averaged.", study.observable(study.plane.averaged.as_ref(), 0));
    if let Some((_, picked)) = quantity(ui, "Of", help, study.gauge().observables(), present) {
        study.plane.averaged = Some(picked);
    }
}
