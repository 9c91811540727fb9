//! The menu bar.

use std::path::PathBuf;
use std::sync::LazyLock;

use egui::{Button, Ui};

use super::commands::Command;
use super::store::Look;
use super::theme::faint;
use super::{App, Desk, widgets};
use crate::figure::file::Thumbnail;
use crate::jobs::Asker;
use crate::model::Language;
use crate::study::{Pane, Study, Task, presets};

impl App {
    pub(super) fn menus(&mut self, ui: &mut Ui) {
        egui::MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding.x = 7.0;
            ui.menu_button("File", |ui| {
                self.items(ui, [Command::NewModel, Command::Open]);
                let recent = self.store.preferences.recent.clone();
                self.files(ui, "Open recent", || recent.clone());
                let recovery = self.store.recovery();
                self.files(ui, "Recover unsaved work", || recovery.list());
                ui.separator();
                self.items(ui, [Command::Save, Command::SaveAs, Command::SaveModel]);
                ui.separator();
                self.items(ui, [Command::Export, Command::ExportWindow, Command::Report]);
                ui.separator();
                self.items(ui, [Command::Quit]);
            });
            ui.menu_button("Edit", |ui| {
                self.items(ui, [Command::Undo, Command::Redo]);
                ui.separator();
                self.items(
                    ui,
                    [Command::EditModel, Command::AddNoise, Command::DrawAnew, Command::ToggleControl],
                );
                ui.separator();
                self.items(ui, [Command::CopyEquations]);
                ui.menu_button("Copy model as", |ui| self.items(ui, Language::ALL.map(Command::CopyScript)));
                self.items(ui, [Command::CopyFigure, Command::CopyCommandLine]);
            });
            ui.menu_button("View", |ui| self.view_menu(ui));
            ui.menu_button("Examples", |ui| examples(ui, &mut self.desk));
            ui.menu_button("Help", |ui| {
                self.items(ui, [Command::Search, Command::Guide, Command::Shortcuts, Command::About]);
            });
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                if widgets::link(ui, "Export…").clicked() {
                    self.desk.commands.push(Command::Export);
                }
                if widgets::link(ui, "Search…")
                    .on_hover_text("Find any command, pane, model or example")
                    .clicked()
                {
                    self.desk.commands.push(Command::Search);
                }
            });
        });
    }

    fn items(&mut self, ui: &mut Ui, commands: impl IntoIterator<Item = Command>) {
        for command in commands {
            let (name, key) = command.entry();
            let enabled = match command {
                Command::Undo => self.history.can_undo(),
                Command::Redo => self.history.can_redo(),
                Command::DrawAnew => self.desk.study.model().is_noisy(),
                _ => true,
            };
            let button = Button::new(name)
                .shortcut_text(key.map(|key| ui.ctx().format_shortcut(&key)).unwrap_or_default());
            if ui.add_enabled(enabled, button).accessible_name(name).clicked() {
                self.desk.commands.push(command);
            }
        }
    }

    fn files(&mut self, ui: &mut Ui, title: &str, paths: impl FnOnce() -> Vec<PathBuf>) {
        ui.menu_button(title, |ui| {
            // The folder is read when the menu opens, and not at every frame.
            let (id, frame) = (egui::Id::unique(title), ui.ctx().cumulative_frame_nr());
            let known = ui.data(|data| data.get_temp::<(u64, Vec<PathBuf>)>(id));
            let paths = known.filter(|(seen, _)| seen + 1 >= frame).map_or_else(paths, |(_, paths)| paths);
            ui.data_mut(|data| data.insert_temp(id, (frame, paths.clone())));
            if paths.is_empty() {
                ui.label(faint("Nothing yet"));
            }
            for path in paths {
                let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
                if ui.button(name).on_hover_text(path.display().to_string()).clicked() {
                    self.desk.commands.push(Command::Load(path));
                }
            }
        });
    }

    fn view_menu(&mut self, ui: &mut Ui) {
        ui.menu_button("Arrange for", |ui| self.items(ui, Task::ALL.map(Command::Arrange)));
        ui.menu_button("Show pane", |ui| {
            let study = &self.desk.study;
            for pane in Pane::ALL {
                if ui
                    .selectable_label(study.layout.visible().contains(&pane), pane.title())
                    .on_hover_text(pane.help())
                    .clicked()
                {
                    self.desk.commands.push(Command::Show(pane));
                }
            }
        });
        self.items(ui, [Command::Maximise, Command::ResetViews]);
        if ui.add_enabled(!self.desk.study.notes.is_empty(), Button::new("Show the study's notes")).clicked()
        {
            self.notes_shown = true;
        }
        ui.separator();
        self.items(ui, [Command::Play, Command::PlayParameter, Command::Stop]);
        ui.separator();
        for look in [Look::System, Look::Dark, Look::Light] {
            if ui.radio(self.store.preferences.look == look, Command::Look(look).entry().0).clicked() {
                self.desk.commands.push(Command::Look(look));
            }
        }
        ui.separator();
        for (size, name) in [(1.0, "Normal text"), (1.25, "Large text"), (1.5, "Very large text")] {
            if ui.radio(ui.ctx().zoom_factor() == size, name).clicked() {
                ui.ctx().set_zoom_factor(size);
            }
        }
    }
}

/// The presets by paper, each with a picture that the engine computes when its menu opens.
fn examples(ui: &mut Ui, desk: &mut Desk) {
    static ALL: LazyLock<Vec<(&str, Study)>> =
        LazyLock::new(|| presets::all().iter().filter_map(|p| Some((p.id, p.study().ok()?))).collect());
    for paper in ALL.chunk_by(|a, b| a.1.model == b.1.model) {
        ui.menu_button(&paper[0].1.model().name, |ui| {
            ui.set_width(430.0);
            ui.vertical(|ui| ui.label(faint(&paper[0].1.model().definition.source).small()));
            let height = ui.ctx().content_rect().height() - 190.0;
            egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
                for (id, study) in paper {
                    example(ui, desk, id, study);
                }
            });
        });
    }
}

fn example(ui: &mut Ui, desk: &mut Desk, id: &'static str, study: &Study) {
    let size = egui::vec2(96.0, 56.0);
    let pixels = [size.x, size.y].map(|side| (side * ui.pixels_per_point()) as u32);
    let thumbnail = Thumbnail { study: study.clone(), size: pixels, palette: desk.palette };
    let picture = desk.source().get_for(Asker::Example(id), thumbnail).and_then(Result::ok);
    let texture = picture.and_then(|raster| desk.textures.of(ui.ctx(), &raster));
    let image = egui::Image::new((texture.unwrap_or_default(), size)).corner_radius(3);
    let image = if texture.is_some() { image } else { image.tint(egui::Color32::TRANSPARENT) };
    if ui.add(Button::new((image, &study.title)).gap(10.0).wrap()).on_hover_text(&study.notes).clicked() {
        desk.commands.push(Command::Load(id.into()));
    }
}
