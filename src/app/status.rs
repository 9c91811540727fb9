//! The status line under the panes, and the messages and notes above them.

use egui::{Align, Label, Layout, Ui};

use super::commands::Command;
use super::exports::Exports;
use super::theme::{self, faint, strong, tinted};
use super::{App, Desk, widgets};
use crate::analysis::pace::long_wait;
use crate::analysis::summary::Summary;
use crate::figure::sentence;
use crate::figure::tables;
use crate::query::{FateQuery, SharingQuery};

const HINT: &str =
    "Drag a slider, and every pane follows. Click in a plot to set a value, or paste a paper's equations.";

pub fn line(ui: &mut Ui, desk: &mut Desk, exports: &mut Exports, busy: bool) {
    /// How long good news stays, in seconds.
    const NEWS: f64 = 6.0;
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        let now = ui.input(|input| input.time);
        desk.message.take_if(|message| !message.is_error && now - *message.since.get_or_insert(now) > NEWS);
        if exports.is_running() {
            exports.show_progress(ui);
        } else if let Some(message) = desk.message.as_ref().filter(|message| !message.is_error) {
            ui.scope(|ui| {
                ui.set_max_width(0.5 * ui.available_width());
                ui.add(Label::new(tinted(sentence(&message.text), desk.palette.control)).truncate());
            });
            ui.ctx().request_repaint_after_secs((NEWS - now + message.since.unwrap_or(now)) as f32 + 0.05);
        } else if let Some(wait) = long_wait(desk.pool.seconds_left()) {
            let warning = format!("Computing: {wait}; fewer steps or runs shorten it");
            ui.label(tinted(warning, desk.palette.cursor));
        } else {
            ui.label(faint(if busy { "Computing…" } else { "Up to date" }));
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.set_clip_rect(ui.available_rect_before_wrap().expand2(egui::vec2(0.0, 4.0)));
            fates(ui, desk);
        });
    });
}

fn fates(ui: &mut Ui, desk: &mut Desk) {
    let on = desk.study.control.on;
    let cases = [(false, if on { "Without control:" } else { "The orbit:" }), (true, "With control:")];
    for (controlled, lead) in cases.into_iter().take(1 + usize::from(on)) {
        let Some(result) = desk.get(FateQuery::of(&desk.study, controlled)) else { continue };
        ui.label(faint(lead));
        match result.as_deref().map(Vec::as_slice) {
            Err(error) => {
                _ = ui.add(Label::new(tinted(sentence(&error.to_string()), desk.palette.alert)).truncate());
            }
            Ok([only]) => fate(ui, desk, only, controlled == on),
            Ok(several) => shared_fates(ui, desk, several, controlled),
        }
        ui.add_space(18.0);
    }
}

/// Each attractor once, after the colours of the starts that reach it. The first is its own.
fn shared_fates(ui: &mut Ui, desk: &mut Desk, fates: &[Summary], controlled: bool) {
    let firsts = desk.get(SharingQuery::of(&desk.study, controlled)).and_then(Result::ok).unwrap_or_default();
    let kind = |k: usize| (fates[k].attractor.kind, fates[k].attractor.period);
    let first = |k: usize| firsts.get(k).copied().filter(|&first| kind(first) == kind(k)).unwrap_or(k);
    for (k, summary) in fates.iter().enumerate().filter(|&(k, _)| first(k) == k) {
        for start in (k..fates.len()).filter(|&start| first(start) == k) {
            widgets::swatch(ui, desk.palette.series(start));
        }
        fate(ui, desk, summary, false);
    }
}

fn fate(ui: &mut Ui, desk: &Desk, summary: &Summary, in_full: bool) {
    let attractor = &summary.attractor;
    let details = || {
        [
            vec![tables::meaning(attractor.kind).into(), format!("Evidence: {}", attractor.rule.reason())],
            tables::measures(summary),
            summary.warnings.iter().map(|w| sentence(w)).collect(),
        ]
        .concat()
        .join("\n")
    };
    ui.label(strong(attractor.in_words())).on_hover_ui(|ui| _ = ui.label(details()));
    let mut words = tables::exponents(attractor, false);
    words.truncate(if in_full { 3 } else { 1 });
    // In the Algebra pane, λ is a multiplier.
    if in_full && !words.is_empty() {
        ui.add_space(8.0);
        ui.label(faint(if words.len() == 1 { "Lyapunov exponent" } else { "Lyapunov exponents" }));
    }
    if in_full && ui.available_width() > 700.0 {
        words.extend(tables::measures(summary).into_iter().skip(attractor.exponents.len()));
    }
    ui.add(Label::new(words.join("    ")).truncate()).on_hover_ui(|ui| _ = ui.label(details()));
    if in_full && !summary.warnings.is_empty() {
        ui.add_space(8.0);
        ui.add(Label::new(tinted(sentence(&summary.warnings.join("; ")), desk.palette.cursor)).truncate());
    }
}

impl App {
    /// An error, the notes of the study, or the hint of the first launch.
    pub(super) fn banners(&mut self, ui: &mut Ui) {
        let (palette, study) = (self.desk.palette, &self.desk.study);
        if let Some(message) = self.desk.message.as_ref().filter(|message| message.is_error) {
            let text = tinted(sentence(&message.text), palette.alert);
            if banner(ui, "error", |ui| _ = ui.add(Label::new(text).wrap().selectable(true))) {
                self.desk.message = None;
            }
        } else if self.notes_shown && !(study.notes.is_empty() && study.model().warnings.is_empty()) {
            self.notes_shown = !banner(ui, "notes", |ui| {
                if !study.notes.is_empty() {
                    ui.label(strong(format!("{}.", study.title.trim_end_matches('.'))));
                    ui.label(&study.notes);
                }
                for warning in &study.model().warnings {
                    ui.label(tinted(sentence(warning), palette.cursor));
                }
            });
        } else if !self.store.preferences.hint_seen && self.editor.is_none() {
            self.store.preferences.hint_seen = banner(ui, "hint", |ui| {
                ui.label(HINT);
                if ui.link("What do the panes show?").clicked() {
                    self.desk.commands.push(Command::Guide);
                }
            });
        }
    }
}

/// Gives whether it was dismissed.
fn banner(ui: &mut Ui, name: &str, contents: impl FnOnce(&mut Ui)) -> bool {
    let panel =
        egui::Panel::top(name).frame(theme::card(theme::palette(ui.ctx()))).show_separator_line(false);
    let line = |ui: &mut Ui| {
        let dismissed = widgets::icon(ui, "×", &format!("Dismiss the {name}")).clicked();
        ui.with_layout(Layout::top_down(Align::Min), |ui| ui.horizontal_wrapped(contents));
        dismissed
    };
    panel.show(ui, |ui| ui.with_layout(Layout::right_to_left(Align::Min), line).inner).inner
}
