//! The export dialog: which panes, at what size, with a preview.

use std::path::Path;

use egui::{Ui, vec2};

use super::buttons::{buttons, main_button};
use super::path::PathField;
use super::stepping;
use crate::app::commands::Command;
use crate::app::theme::{self, faint, tinted};
use crate::app::widgets::{self, choice, row};
use crate::app::{App, Desk};
use crate::figure::file::{Format, Preview, of_frames, page_size};
use crate::figure::sentence;
use crate::study::{Output, Pane};

const MM_PER_INCH: f64 = 25.4;
/// Common sizes, in millimetres.
const SIZES: [(&str, [f64; 2]); 4] = [
    ("One column", [85.0, 64.0]),
    ("Two columns", [170.0, 106.0]),
    ("Wide", [170.0, 70.0]),
    ("Full page", [170.0, 220.0]),
];

pub struct Export {
    file: PathField,
}

impl Export {
    pub fn new(path: &Path) -> Self {
        Self { file: PathField::new(path) }
    }

    fn set_extension(&mut self, extension: &str) {
        self.file.text = self.file.path(Some(extension)).with_extension(extension).display().to_string();
    }

    pub fn show(&mut self, ui: &mut Ui, app: &mut App) {
        let width = 960.0_f32.min(ui.ctx().content_rect().width() - 60.0);
        ui.set_width(width);
        ui.heading("Export a figure");
        self.file.poll();
        let format = Format::of(&self.file.path(Some(app.desk.study.output.extension())));
        // A name that is half typed has no format, and changes nothing.
        let output = &mut app.desk.study.output;
        if let Ok(format) = format {
            output.animated = format == Format::Gif;
        }
        let was_animated = output.animated;
        ui.horizontal_top(|ui| {
            ui.allocate_ui_with_layout(vec2(370.0, 0.0), egui::Layout::top_down(egui::Align::Min), |ui| {
                ui.set_width(370.0);
                page(ui, &mut app.desk);
                let formats = Format::ALL.map(|format| (Some(format), format.extension().to_uppercase()));
                let help = "A PNG carries the study, and opens again in Bifurca. CSV gives the numbers behind one pane, and GIF an animation.";
                if let Some(Some(format)) = row(ui, "Format", help, |ui| choice(ui, &format.clone().ok(), formats)) {
                    self.set_extension(format.extension());
}
stepping::show(ui, &mut app.desk.study);
if app.desk.study.output.animated != was_animated {
    self.set_extension(app.desk.study.output.extension());
}
            });
            preview(ui, &mut app.desk, vec2(width - 385.0, 350.0));
        });
        let extension = format.as_ref().map_or("png", |format| format.extension());
        let field = self.file.show(ui, &[extension], true, app.native_dialog.as_ref());
        let study = &app.desk.study;
        let fault = if study.output.animated {
            study.stepped().and(page_size(&of_frames(&study.output)))
        } else {
            page_size(&study.output)
        };
        let fault = fault.and(format).err();
        if let Some(fault) = &fault {
            let _ = ui.label(tinted(sentence(&fault.to_string()), app.desk.palette.alert));
        }
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
        buttons(ui, |ui| {
            if main_button(ui, "Export", fault.is_none()) || (entered && fault.is_none()) {
                let path = self.file.path(Some(app.desk.study.output.extension()));
                app.exports.figure(ui.ctx(), &app.desk.study, std::path::absolute(&path).unwrap_or(path));
                ui.close();
            }
            for command in [Command::CopyFigure, Command::CopyCommandLine] {
                if ui.button(command.entry().0).clicked() {
                    app.desk.commands.push(command);
                    ui.close();
                }
            }
        });
    }
}

fn page(ui: &mut Ui, desk: &mut Desk) {
    let (model, output) = (desk.study.model.compiled.clone(), &mut desk.study.output);
    row(
        ui,
        "Panes",
        "Several panes make one lettered figure, in the order in which they are picked.",
        |ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            let applies = |&pane: &Pane| pane.is_figure() && pane.applies_to(&model);
            output.panes.retain(applies);
            for pane in Pane::ALL.into_iter().filter(applies) {
                let chosen = output.panes.contains(&pane);
                if ui
                    .add(egui::Button::new(pane.title()).selected(chosen))
                    .accessible_name(format!("Include {}", pane.title()))
                    .clicked()
                {
                    if chosen { output.panes.retain(|&other| other != pane) } else { output.panes.push(pane) }
                }
            }
        },
    );
    let millimetres = output.size.map(|pixels| (f64::from(pixels) / output.dpi * MM_PER_INCH).round());
    let resize = |output: &mut Output, size: [f64; 2]| {
        output.size = size.map(|mm| (mm / MM_PER_INCH * output.dpi).round() as u32);
    };
    let help = "The size on paper. Text is 8 points high at any size.";
    let mut size =
        row(ui, "Size", help, |ui| choice(ui, &millimetres, SIZES.map(|(name, size)| (size, name))));
    row(ui, "", help, |ui| {
        size = widgets::number(ui, "Width in millimetres", millimetres[0], 56.0)
            .map(|width| [width, millimetres[1]])
            .or(size);
        ui.label(faint("×"));
        size = widgets::number(ui, "Height in millimetres", millimetres[1], 56.0)
            .map(|height| [millimetres[0], height])
            .or(size);
        ui.label(faint("mm"));
    });
    let help = "Of a PNG, and of the dense layers inside an SVG or a PDF.";
    let resolutions = [150.0, 300.0, 600.0, 1200.0].map(|dpi: f64| (dpi, format!("{dpi} dpi")));
    if let Some(dpi) = row(ui, "Resolution", help, |ui| choice(ui, &output.dpi, resolutions)) {
        (output.dpi, size) = (dpi, Some(millimetres));
    }
    if let Some(size) = size {
        resize(output, size);
    }
    let [width, height] = if output.animated { of_frames(output).size } else { output.size };
    row(ui, "", help, |ui| ui.label(faint(format!("{width} × {height} pixels"))));
    output.dark = row(ui, "Ground", "White for print, or dark for slides.", |ui| {
        choice(ui, &output.dark, [(false, "White"), (true, "Dark")])
    })
    .unwrap_or(output.dark);
}

fn preview(ui: &mut Ui, desk: &mut Desk, room: egui::Vec2) {
    let (rect, _) = ui.allocate_exact_size(room.max(egui::Vec2::splat(20.0)), egui::Sense::hover());
    ui.painter().rect_filled(rect, 4.0, theme::colour(desk.palette.raised));
    let pixels = (rect.shrink(8.0).size() * ui.pixels_per_point()).max(egui::Vec2::splat(4.0));
    let text = match desk.get(Preview { study: desk.study.clone(), room: [pixels.x.into(), pixels.y.into()] })
    {
        Some(Ok(raster)) => {
            let size = vec2(raster.size[0] as f32, raster.size[1] as f32);
            let size = size * (pixels / size).min_elem().min(1.0) / ui.pixels_per_point();
            let place = egui::Rect::from_center_size(rect.center(), size);
            if let Some(id) = desk.textures.of(ui.ctx(), &raster) {
                egui::Image::new((id, size)).paint_at(ui, place);
            }
            return;
        }
        Some(Err(error)) => sentence(&error.to_string()),
        None => "Drawing the preview…".into(),
    };
    ui.put(rect.shrink(8.0), egui::Label::new(faint(text)).wrap());
}
