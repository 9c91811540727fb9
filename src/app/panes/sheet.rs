//! A document in the window. Each subsection folds away.

use egui::{CollapsingHeader, Label, Ui};

use crate::app::theme::{faint, strong, tinted};
use crate::app::{formula, widgets};
use crate::figure::Palette;
use crate::figure::algebra::Page;
use crate::figure::document::{Item, Maths};

const SIZE: f32 = 15.0;
/// The room that is kept beside a formula for its value.
const ASIDE: f32 = 110.0;

/// The foremost point is open when a model is first shown. After that only a click moves a fold.
pub fn show(ui: &mut Ui, page: &Page, palette: &Palette) {
    let mut subsections = 0;
    for part in page.items.chunk_by(|_, next| !matches!(next, Item::Subsection(_))) {
        if let [Item::Subsection(title), rest @ ..] = part {
            let header = CollapsingHeader::new(strong(title)).id_salt((subsections, page.identity));
            header.default_open(page.foremost == Some(subsections)).show(ui, |ui| lines(ui, rest, palette));
            subsections += 1;
        } else {
            lines(ui, part, palette);
        }
    }
}

pub fn lines(ui: &mut Ui, items: &[Item], palette: &Palette) {
    for (k, item) in items.iter().enumerate() {
        match item {
            Item::Section(title) | Item::Subsection(title) => _ = ui.label(strong(title)),
            Item::Lead(text) | Item::Note(text) => _ = ui.add(Label::new(faint(text)).wrap()),
            Item::Paragraph(text) => _ = ui.add(Label::new(text).wrap()),
            Item::Table(table) => {
                ui.push_id(k, |ui| widgets::table(ui, "", table, || table.clone(), |ui, _| _ = ui.label("")));
            }
            Item::Maths(maths) => line(ui, maths, palette),
            Item::Figure { .. } => {}
        }
    }
}

fn line(ui: &mut Ui, maths: &Maths, palette: &Palette) {
    let width = (ui.available_width() - ASIDE).max(ASIDE);
    ui.horizontal(|ui| {
        ui.add_space(10.0);
        let shown = formula::clickable(ui, &maths.formula, SIZE, width, palette.text);
        if shown.on_hover_text("Click to copy as LaTeX").clicked() {
            ui.ctx().copy_text(maths.formula.latex.clone());
        }
        ui.add_space(10.0);
        let tint =
            maths.holds.map_or(palette.faint, |holds| if holds { palette.control } else { palette.alert });
        ui.add(Label::new(tinted(maths.aside.clone(), tint)).wrap());
    });
}
