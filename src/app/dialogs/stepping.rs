//! The folded part of the export dialog: the panes at several values of a parameter, or animated.

use egui::{CollapsingHeader, Ui};

use crate::app::theme::faint;
use crate::app::widgets::{self, choice, count, row};
use crate::error::Result;
use crate::model::parse_number;
use crate::number::exact;
use crate::study::{Output, Stepped, Study};

/// The values that a new row has.
const FIRST_VALUES: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    One,
    Row,
    Animation,
}

/// It sets `study.output.animated`, which the name of the file must then follow.
pub fn show(ui: &mut Ui, study: &mut Study) {
    let Ok(stepped) = study.stepped() else { return };
    let kind = match (study.output.animated, study.output.values.is_empty()) {
        (true, _) => Kind::Animation,
        (false, false) => Kind::Row,
        (false, true) => Kind::One,
    };
    let header = CollapsingHeader::new("Several values, or an animation");
    header.open((kind != Kind::One).then_some(true)).show_unindented(ui, |ui| {
        let kinds = [(Kind::One, "One value"), (Kind::Row, "A row"), (Kind::Animation, "Animation")];
        let help =
            "The panes at the present values, side by side at several values of a parameter, or as a GIF.";
        let picked = row(ui, "Show", help, |ui| choice(ui, &kind, kinds));
        if kind != Kind::One {
            let symbols =
                study.model().parameters.iter().map(|parameter| parameter.symbol.clone()).enumerate();
            let other =
                row(ui, "Parameter", "The one that changes.", |ui| choice(ui, &stepped.index, symbols));
            if let Some(index) = other {
                study.set_stepped(index);
                return begin(study, kind);
            }
        }
        match (picked, kind) {
            (Some(picked), _) => {
                // A look at the animation must not cost the values that were typed.
                let id = egui::Id::unique("row").with((&study.model().name, &stepped.parameter.name));
                if kind == Kind::Row {
                    ui.data_mut(|data| data.insert_temp(id, study.output.values.clone()));
                }
                begin(study, picked);
                if let Some(values) = ui.data(|data| data.get_temp(id)).filter(|_| picked == Kind::Row) {
                    study.output.values = values;
                    study.output.fit_row();
                }
            }
            (None, Kind::Row) => values(ui, &mut study.output),
            (None, Kind::Animation) => frames(ui, study, &stepped),
            (None, Kind::One) => {}
        }
    });
}

fn begin(study: &mut Study, kind: Kind) {
    let Ok(Stepped { index, range, .. }) = study.stepped() else { return };
    study.output.animated = kind == Kind::Animation;
    study.output.values.clear();
    if kind == Kind::Row {
        // The values are this parameter's, even if the diagram later sweeps another.
        study.set_stepped(index);
        let value =
            |k: usize| widgets::snapped(range.at((k as f64 + 0.5) / FIRST_VALUES as f64), range, 25.0);
        study.output.values = (0..FIRST_VALUES).map(value).collect();
        study.output.fit_row();
    }
}

fn values(ui: &mut Ui, output: &mut Output) {
    let text = output.values.iter().map(|&value| exact(value)).collect::<Vec<_>>().join(", ");
    let read = |text: &str| {
        // With semicolons between the values, a comma is a decimal one.
        let values =
            text.split(if text.contains(';') { ';' } else { ',' }).filter(|part| !part.trim().is_empty());
        let changed = Output { values: values.map(parse_number).collect::<Result<_>>()?, ..output.clone() };
        changed.check().map(|()| changed.values)
    };
    let help = "One plot for each, with commas or semicolons between them.";
    if let Some(values) =
        row(ui, "Values", help, |ui| widgets::field(ui, "Values", [text.clone(), text], 260.0, read))
    {
        let is_recounted = values.len() != output.values.len();
        output.values = values;
        if is_recounted {
            output.fit_row();
        }
    }
}

fn frames(ui: &mut Ui, study: &mut Study, stepped: &Stepped) {
    let help = "The values of the first and the last frame.";
    let range = row(ui, "Range", help, |ui| widgets::interval(ui, "Animation", stepped.range));
    if let Some(range) = range.filter(|range| range.is_proper()) {
        study.set_stepped(stepped.index);
        study.output.range = Some(range);
    }
    let output = &mut study.output;
    row(ui, "Frames", "Each is computed in full, on axes that hold them all.", |ui| {
        count(ui, "Frames", &mut output.frames, Output::FRAMES);
        ui.label(faint("at"));
        count(ui, "Frames a second", &mut output.fps, Output::FPS);
        ui.label(faint("a second"));
    });
}
