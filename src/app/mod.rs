//! The window. This is the only part of Bifurca that knows egui.
//!
//! Each frame, the sidebar and the panes read and change the study on the [`Desk`], and ask its
//! pool for results. At the end of the frame the history takes note of whatever changed.

#[cfg(feature = "bench")]
#[path = "../../benches/suite/window.rs"]
pub mod benchmark;
mod commands;
mod console;
mod dialogs;
mod document;
mod editor;
mod execute;
mod exports;
mod formula;
mod launch;
mod menus;
mod message;
mod paint;
mod panes;
mod paste;
mod player;
mod screen;
mod sidebar;
mod status;
mod store;
#[cfg(test)]
mod tests;
mod theme;
mod widgets;
mod workspace;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use launch::open_window;

use crate::error::Result;
use crate::figure::Palette;
use crate::jobs::Pool;
use crate::jobs::Source;
use crate::number::Interval;
use crate::query::Query;
use crate::query::{Steered, SteeringQuery};
use crate::study::{History, ModelRef, Study, presets};
use commands::Command;

/// The model of the first launch.
const FIRST_MODEL: &str = "rosenzweig-macarthur";

/// What every part of the window works with.
pub struct Desk {
    study: Study,
    pool: Pool,
    palette: &'static Palette,
    textures: paint::Textures,
    player: player::Player,
    /// What was asked for during this frame, to be carried out at its end.
    commands: Vec<Command>,
    message: Option<message::Message>,
    /// The view that would just hold what the phase portrait last showed.
    attractor_view: Option<[Interval; 2]>,
}

impl Desk {
    fn get<Q: Query>(&mut self, query: Q) -> Option<Result<Arc<Q::Answer>>> {
        self.source().get(query)
    }

    fn source(&mut self) -> &mut dyn Source {
        &mut self.pool
    }

    fn steered(&mut self) -> Option<Result<Arc<Steered>>> {
        self.get(SteeringQuery::of(&self.study))
    }

    /// The gains as they are now, whether set by hand or designed.
    fn gains(&mut self) -> Option<Vec<f64>> {
        self.study.manual_gains().or_else(|| Some(self.steered()?.ok()?.controller.gains.clone()))
    }

    /// Sets a parameter, a gain or the weight, by its position among those that can be varied.
    fn set_varied(&mut self, index: usize, value: f64) {
        let model = self.study.model.compiled.clone();
        if let Some(parameter) = model.parameters.get(index) {
            self.study.set_value(parameter, value);
        } else if let Some(mut gains) =
            self.gains().filter(|gains| index - model.parameters.len() < gains.len())
        {
            gains[index - model.parameters.len()] = value;
            self.set_gains(&gains);
        }
    }

    /// Gains that are set by hand belong to one input, so an automatic choice of it is made final.
    fn set_gains(&mut self, gains: &[f64]) {
        let input = self.steered().and_then(|steered| Some(steered.ok()?.controller.input()?.name.clone()));
        if let Some(named) = self.study.control.input_mut() {
            *named = named.take().or(input);
        }
        self.study.set_gains(gains);
    }
}

pub struct App {
    desk: Desk,
    history: History,
    workspace: workspace::Workspace,
    documents: document::Documents,
    store: store::Store,
    editor: Option<editor::Editor>,
    dialog: Option<dialogs::Dialog>,
    exports: exports::Exports,
    /// The study's own title and notes are shown above the panes.
    notes_shown: bool,
    /// The system's file dialog, with this window as its parent.
    native_dialog: Option<rfd::FileDialog>,
    fitter: screen::Fitter,
}

impl App {
    /// `home` is the folder for the last state and the preferences; `argument` is what to open.
    pub fn new(ctx: &egui::Context, home: Option<PathBuf>, argument: Option<&Path>) -> Self {
        theme::install(ctx);
        let (store, restored) = store::Store::open(home);
        store.preferences.apply(ctx);
        let last = restored.clone().and_then(Result::ok);
        let first =
            || ModelRef::built_in(FIRST_MODEL).map(presets::opening).expect("the first model is built in");
        let study = last.unwrap_or_else(first);
        let waker = ctx.clone();
        let desk = Desk {
            study: study.clone(),
            pool: Pool::new(move || waker.request_repaint()),
            palette: theme::palette(ctx),
            textures: paint::Textures::default(),
            player: player::Player::default(),
            commands: Vec::new(),
            attractor_view: None,
            message: restored.clone().and_then(Result::err).map(message::Message::error),
        };
        let mut app = Self {
            documents: document::Documents::new(
                ctx,
                &study,
                store.preferences.file.as_deref(),
                restored.is_some_and(|r| r.is_ok()),
            ),
            editor: store.preferences.draft.clone().map(|text| editor::Editor::resume(&study, text)),
            desk,
            history: History::new(study),
            workspace: workspace::Workspace::default(),
            store,
            dialog: None,
            exports: exports::Exports::default(),
            notes_shown: false,
            native_dialog: None,
            fitter: screen::Fitter::default(),
        };
        if let Some(path) = argument {
            app.open(path, None);
        }
        app
    }

    fn frame(&mut self, ui: &mut egui::Ui) {
        let ctx = ui.ctx().clone();
        self.desk.pool.begin_frame();
        self.desk.palette = theme::palette(&ctx);
        // A new press ends whatever gesture went before.
        self.history.record(&self.desk.study, !ctx.input(|input| input.pointer.any_pressed()));
        self.take_input(&ctx);
        player::advance(&ctx, &mut self.desk);

        let bar = theme::bar(self.desk.palette);
        egui::Panel::top("menus").frame(bar).show_separator_line(false).show(ui, |ui| self.menus(ui));
        let busy = self.desk.pool.is_busy();
        egui::Panel::bottom("status")
            .frame(bar)
            .show_separator_line(false)
            .show(ui, |ui| status::line(ui, &mut self.desk, &mut self.exports, busy));
        let side =
            egui::Panel::left("sidebar").frame(theme::sidebar(self.desk.palette)).show_separator_line(false);
        side.default_size(theme::SIDEBAR)
            .size_range(230.0..=460.0)
            .show(ui, |ui| sidebar::show(ui, &mut self.desk));
        self.banners(ui);
        if let Some(editor) = &mut self.editor {
            let panel =
                egui::Panel::top("editor").frame(theme::card(self.desk.palette)).show_separator_line(false);
            if !panel.show(ui, |ui| editor.show(ui, &mut self.desk)).inner {
                self.editor = None;
            }
        }
        egui::CentralPanel::default()
            .frame(theme::workspace(self.desk.palette))
            .show(ui, |ui| self.workspace.show(ui, &mut self.desk));
        self.show_dialog(&ctx);

        for command in std::mem::take(&mut self.desk.commands) {
            self.execute(command, &ctx);
        }
        self.finish_frame(&ctx, busy);
    }

    /// Keys, pastes, dropped files, files changed outside, and exports that have ended.
    fn take_input(&mut self, ctx: &egui::Context) {
        if self.dialog.is_none() {
            self.desk.commands.extend(Command::pressed(ctx));
        }
        if let Some(path) =
            ctx.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()))
        {
            self.open(&path, None);
        }
        let pasted = |event: &egui::Event| {
            if let egui::Event::Paste(text) = event { Some(text.clone()) } else { None }
        };
        if let Some(text) = ctx.input(|input| input.events.iter().find_map(pasted))
            && self.dialog.is_none()
            && !ctx.text_edit_focused()
        {
            self.paste(&text, None);
        }
        self.reload_if_changed();
        if let Some(message) = self
            .exports
            .poll(ctx, &self.desk.study)
            .or_else(|| self.store.failure().map(message::Message::error))
        {
            self.desk.message = Some(message);
        }
    }

    fn finish_frame(&mut self, ctx: &egui::Context, was_busy: bool) {
        if let Some(error) = widgets::take_complaint(ctx).or_else(|| self.desk.study.check().err()) {
            self.desk.message = Some(message::Message::error(error));
            if self.desk.study.check().is_err() {
                self.desk.study = self.history.present().clone();
            }
            ctx.request_repaint();
        }
        let scrolling = ctx.input(|input| input.time_since_last_scroll() < 0.4);
        let moving = ctx.input(|input| input.pointer.any_down()) || self.desk.player.moves_parameter();
        if self.desk.study != *self.history.present() || was_busy != self.desk.pool.is_busy() {
            ctx.request_repaint();
        } else if scrolling {
            ctx.request_repaint_after_secs(0.4);
        }
        let typing = self.editor.as_ref().is_some_and(|editor| editor.is_active(ctx));
        self.history.record(&self.desk.study, moving || scrolling || typing);
        self.desk.pool.end_frame(moving);
        self.desk.textures.end_frame();

        let preferences = &mut self.store.preferences;
        self.fitter.follow(ctx, &mut preferences.window);
        preferences.text_size = ctx.zoom_factor();
        preferences.draft = self.editor.as_ref().and_then(editor::Editor::unapplied_text);
        preferences.file = self.documents.path(&self.desk.study).map(Path::to_owned);
        self.store.remember(&self.desk.study);
        self.documents.show_title(ctx, &self.desk.study);
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.frame(ui);
    }

    fn clear_color(&self, visuals: &egui::Visuals) -> [f32; 4] {
        visuals.panel_fill.to_normalized_gamma_f32()
    }
}
