//! The guide to the panes, the list of keys, and the About box.

use std::sync::{Arc, LazyLock};

use egui::{Grid, Label, Ui};

use super::buttons::buttons;
use crate::app::commands::{Command, TABLE};
use crate::app::theme::{self, faint, strong};
use crate::app::{Desk, launch};
use crate::figure::Raster;
use crate::study::Pane;

const GESTURES: [(&str, &str); 13] = [
    ("Paste", "Read a paper's equations, its values, or a script"),
    ("Click or drag in a plot", "Set the start, the parameter or the gains"),
    ("Shift-click in a portrait", "Add a start"),
    ("Wheel or pinch", "Zoom; over an axis, only that axis"),
    ("Slide two fingers", "Pan, on a trackpad"),
    ("Right-drag", "Zoom to a box"),
    ("Middle-drag or Ctrl-drag", "Pan"),
    ("Right-click", "Reset the view"),
    ("Drag a pane's title", "Rearrange the panes; double-click to maximise"),
    ("Tab, Space", "Go to the next control, and press it"),
    ("← →", "Move a slider; with Shift, in large steps"),
    ("Ctrl+1 to Ctrl+5", "Arrange the panes for a task"),
    ("Ctrl + and Ctrl −", "Make everything larger or smaller"),
];

fn pairs<'a>(ui: &mut Ui, id: &str, rows: impl IntoIterator<Item = (String, &'a str)>) {
    let width = ui.available_width() - 200.0;
    Grid::new(id).spacing([16.0, 5.0]).min_col_width(180.0).max_col_width(width).show(ui, |ui| {
        for (name, text) in rows {
            ui.label(strong(name));
            ui.add(Label::new(text).wrap());
            ui.end_row();
        }
    });
}

pub fn guide(ui: &mut Ui) {
    ui.set_width(760.0_f32.min(ui.ctx().content_rect().width() - 60.0));
    ui.heading("What the panes show");
    ui.label(
        "A map takes the populations of one generation to those of the next. Repeating it gives an orbit, and what the orbit \
         settles on is its attractor: a steady state, a cycle, an endless oscillation or chaos. A bifurcation is a value of a \
         parameter at which that changes. At a flip the period doubles, and at a Neimark–Sacker point a steady state gives way \
         to oscillation. Control nudges the orbit onto a steady state that it would otherwise leave.",
    );
    ui.add_space(theme::GAP);
    pairs(ui, "panes", Pane::ALL.map(|pane| (pane.title().into(), pane.help())));
    buttons(ui, |_| ());
}

pub fn shortcuts(ui: &mut Ui) {
    ui.set_width(560.0_f32.min(ui.ctx().content_rect().width() - 60.0));
    ui.heading("Keys and gestures");
    let command = if ui.ctx().os().is_mac() { "Cmd" } else { "Ctrl" };
    pairs(ui, "gestures", GESTURES.map(|(gesture, effect)| (gesture.replace("Ctrl", command), effect)));
    ui.separator();
    let ctx = ui.ctx().clone();
    pairs(
        ui,
        "keys",
        TABLE.iter().filter(|(command, ..)| !matches!(command, Command::Arrange(_))).filter_map(
            |(_, name, key)| Some((ctx.format_shortcut(key.as_ref()?), name.trim_end_matches('…'))),
        ),
    );
    buttons(ui, |_| ());
}

pub fn about(ui: &mut Ui, desk: &mut Desk) {
    static ICON: LazyLock<Arc<Raster>> = LazyLock::new(|| {
        let egui::ColorImage { size, pixels, .. } = launch::icon().into();
        Arc::new(Raster { size, pixels: pixels.iter().map(egui::Color32::to_array).collect() })
    });
    ui.set_width(480.0);
    ui.horizontal(|ui| {
        if let Some(texture) = desk.textures.of(ui.ctx(), &ICON) {
            ui.add(egui::Image::new((texture, egui::Vec2::splat(64.0))).alt_text("Bifurca's icon"));
        }
        ui.vertical(|ui| {
            ui.heading(concat!("Bifurca ", env!("CARGO_PKG_VERSION")));
            ui.label(concat!(env!("CARGO_PKG_DESCRIPTION"), "."));
            ui.label(faint("Free to use under the MIT or the Apache 2.0 licence."));
        });
    });
    ui.collapsing("Notices for the DejaVu fonts", |ui| {
        egui::ScrollArea::vertical()
            .max_height(220.0)
            .show(ui, |ui| ui.label(faint(include_str!("../../../assets/DEJAVU-LICENSE")).small()));
    });
    buttons(ui, |_| ());
}
