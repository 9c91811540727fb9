//! Asking for a file: with the system's dialog, or where there is none with a field of our own.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::time::{Duration, Instant};

use egui::Ui;
use rfd::FileDialog;

use super::buttons::{buttons, main_button};
use crate::app::App;
use crate::app::theme::{faint, palette, tinted};

/// Without a desktop portal, the system's dialog answers "cancelled" faster than anyone could.
const INSTANT: Duration = Duration::from_millis(700);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Open,
    SaveStudy,
    SaveModel,
    Window,
    Report,
}

impl Purpose {
    /// The title, and the extensions that fit.
    fn words(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Open => (
                "Open a model, a study, a script or an exported PNG",
                &["toml", "ode", "png", "tex", "txt", "m", "py", "r", "R", "jl", "wl"],
            ),
            Self::SaveStudy => ("Save the study", &["toml"]),
            Self::SaveModel => ("Save the model", &["toml"]),
            Self::Window => ("Export the window", &["png"]),
            Self::Report => ("Export the report", &["html", "tex"]),
        }
    }
}

/// A path as typed, and the system's dialog while that is open.
pub struct PathField {
    pub text: String,
    browsing: Option<(Receiver<Option<PathBuf>>, Instant)>,
    unavailable: bool,
}

pub enum Browsed {
    Picked,
    Cancelled,
}

impl PathField {
    pub fn new(path: &Path) -> Self {
        Self { text: path.display().to_string(), browsing: None, unavailable: false }
    }

    /// The path, with `~` for the home folder, and with `extension` if it has none.
    pub fn path(&self, extension: Option<&str>) -> PathBuf {
        let text = self.text.trim().trim_matches('"');
        let mut path = text
            .strip_prefix("~/")
            .zip(std::env::home_dir())
            .map_or(text.into(), |(rest, home)| home.join(rest));
        // The end of "Exercise 3.2" is no extension.
        let ending = crate::files::extension(&path);
        let has_one = (1..=5).contains(&ending.len()) && ending.chars().all(|c| c.is_ascii_alphabetic());
        if let Some(extension) = extension.filter(|_| !has_one && !path.is_dir()) {
            path.add_extension(extension);
        }
        path
    }

    pub fn browse(&mut self, ctx: &egui::Context, native: &FileDialog, extensions: &[&str], saving: bool) {
        let ((sender, answer), ctx, path) = (channel(), ctx.clone(), self.path(None));
        let folder = if path.is_dir() { &path } else { path.parent().unwrap_or(&path) };
        let dialog = native.clone().set_directory(folder).add_filter(extensions.join(", "), extensions);
        let _ = std::thread::Builder::new().spawn(move || {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let _ =
                sender.send(if saving { dialog.set_file_name(name).save_file() } else { dialog.pick_file() });
            ctx.request_repaint();
        });
        self.browsing = Some((answer, Instant::now()));
    }

    /// What the user did in the system's dialog, once that has closed.
    pub fn poll(&mut self) -> Option<Browsed> {
        let (answer, opened) = self.browsing.as_ref()?;
        let answer =
            Some(answer.try_recv()).filter(|answer| *answer != Err(TryRecvError::Empty))?.ok().flatten();
        self.unavailable = answer.is_none() && opened.elapsed() < INSTANT;
        self.browsing = None;
        if let Some(path) = &answer {
            self.text = path.display().to_string();
        }
        (!self.unavailable).then_some(if answer.is_some() { Browsed::Picked } else { Browsed::Cancelled })
    }

    /// The field, with the files that fit what has been typed. Gives whether Enter was pressed.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        extensions: &[&str],
        saving: bool,
        native: Option<&FileDialog>,
    ) -> egui::Response {
        let line = ui.horizontal(|ui| {
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                if let Some(native) = native
                    && !self.unavailable
                    && ui.add_enabled(self.browsing.is_none(), egui::Button::new("Browse…")).clicked()
                {
                    self.browse(ui.ctx(), native, extensions, saving);
                }
                ui.add(egui::TextEdit::singleline(&mut self.text).desired_width(f32::INFINITY).margin(4))
                    .accessible_name("File")
            })
        });
        if saving && self.path(extensions.first().copied()).is_file() {
            ui.label(tinted("A file of this name exists, and will be replaced.", palette(ui.ctx()).cursor));
        }
        line.inner.inner
    }
}

pub struct PathPrompt {
    purpose: Purpose,
    field: PathField,
    /// The folder that is listed, and its entries.
    listing: (PathBuf, Vec<PathBuf>),
}

impl PathPrompt {
    pub fn new(ctx: &egui::Context, app: &App, purpose: Purpose) -> Self {
        let (_, extensions) = purpose.words();
        let suggested = app.suggested_path(extensions[0]);
        let mut field =
            PathField::new(&if purpose == Purpose::Open { suggested.with_file_name("") } else { suggested });
        if let Some(native) = &app.native_dialog {
            field.browse(ctx, native, extensions, purpose != Purpose::Open);
        }
        Self { purpose, field, listing: Default::default() }
    }

    pub fn show(&mut self, ui: &mut Ui, app: &mut App) {
        let ((title, extensions), saving) = (self.purpose.words(), self.purpose != Purpose::Open);
        ui.set_width(520.0_f32.min(ui.ctx().content_rect().width() - 60.0));
        ui.heading(title);
        let browsed = self.field.poll();
        let field = self.field.show(ui, extensions, saving, app.native_dialog.as_ref());
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
        if ui.memory(|memory| memory.focused().is_none()) {
            field.request_focus();
        }
        let chosen = self.list(ui, extensions);
        let path = self.field.path(saving.then_some(extensions[0]));
        let usable = path.file_name().is_some() && !path.is_dir();
        let confirmed = buttons(ui, |ui| main_button(ui, if saving { "Save" } else { "Open" }, usable));
        if matches!(browsed, Some(Browsed::Cancelled)) {
            return ui.close();
        } else if !(usable && (confirmed || entered || browsed.is_some() || (chosen && !saving))) {
            return;
        }
        let (ctx, path) = (ui.ctx(), std::path::absolute(&path).unwrap_or(path));
        match self.purpose {
            Purpose::Open => app.open(&path, None),
            Purpose::SaveStudy => app.save(&path),
            Purpose::SaveModel => app.save_model(&path),
            Purpose::Window => app.exports.window(path),
            Purpose::Report => app.exports.report(ctx, &app.desk.study, path),
        }
        ui.close();
    }

    /// The folders and the fitting files beside the typed path. Gives whether a file was clicked.
    fn list(&mut self, ui: &mut Ui, extensions: &[&str]) -> bool {
        let typed = self.field.path(None);
        let (folder, name) = if typed.is_dir() {
            (typed, None)
        } else {
            (typed.with_file_name(""), typed.file_name().map(ToOwned::to_owned))
        };
        if folder != self.listing.0 {
            let entries = folder
                .read_dir()
                .into_iter()
                .flatten()
                .flatten()
                .take(5000)
                .filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
            let mut paths: Vec<PathBuf> = entries
                .map(|entry| entry.path())
                .filter(|path| path.is_dir() || extensions.contains(&&*crate::files::extension(path)))
                .collect();
            paths.sort_by_cached_key(|path| (!path.is_dir(), path.clone()));
            paths.truncate(300);
            self.listing = (folder.clone(), paths);
        }
        let mut chosen = false;
        egui::ScrollArea::vertical()
            .id_salt("files")
            .max_height(200.0)
            .min_scrolled_height(200.0)
            .auto_shrink(false)
            .show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                let named = self
                    .listing
                    .1
                    .iter()
                    .map(|path| (&**path, path.file_name().unwrap_or_default().to_string_lossy()));
                for (path, shown) in folder.parent().map(|up| (up, "..".into())).into_iter().chain(named) {
                    let is_folder = !extensions.contains(&&*crate::files::extension(path));
                    if ui
                        .selectable_label(
                            false,
                            if is_folder { faint(format!("{shown}/")) } else { shown.into() },
                        )
                        .clicked()
                    {
                        let kept = name.clone().filter(|_| self.purpose != Purpose::Open).unwrap_or_default();
                        self.field.text =
                            if is_folder { path.join(kept) } else { path.into() }.display().to_string();
                        chosen = !is_folder;
                    }
                }
            });
        chosen
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_after_a_dot_is_part_of_the_name() {
        for (typed, saved) in
            [("hw", "hw.toml"), ("hw 3.2", "hw 3.2.toml"), ("hw.v2", "hw.v2.toml"), ("hw.TOML", "hw.TOML")]
        {
            assert_eq!(PathField::new(Path::new(typed)).path(Some("toml")), Path::new(saved));
        }
    }
}
