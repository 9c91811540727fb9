//! The equation editor. The panes follow as soon as the text is valid, and until then the last good
//! model stays on screen.

mod colours;
mod draft;

use std::sync::Arc;

use colours::coloured;
use draft::{Draft, Explore};
use egui::{Id, Label, TextEdit, Ui};

use super::theme::{faint, strong, tinted};
use super::{Desk, formula, widgets};
use crate::expr::{Equation, Role};
use crate::figure::Palette;
use crate::figure::sentence;
use crate::model::{Model, Scheme};
use crate::study::Study;

const HINT: &str =
    "x' = r x (1 - x) - a x y\ny' = b x y\n\nOr paste a paper's equations and values, or a script.";

/// The size of the typeset equations, and how many of them are laid out.
const SIZE: f32 = 16.0;
const MOST_SHOWN: usize = 200;

pub struct Editor {
    draft: Draft,
    /// The model that the editor last made or met, to notice an undo or a pick of another.
    applied: Arc<Model>,
    exploring: Option<Explore>,
    /// Take the keyboard, and with `true` select everything.
    focus: Option<bool>,
    /// The text is not yet the model.
    pending: bool,
}

fn text_id() -> Id {
    Id::unique("equations")
}

impl Editor {
    /// In a `blank` model nothing is the user's own yet, so everything may be chosen afresh.
    pub fn open(study: &Study, blank: bool) -> Self {
        let (draft, applied) = (Draft::of(study, blank), study.model.compiled.clone());
        Self { draft, applied, exploring: None, focus: Some(blank), pending: false }
    }

    /// With the unfinished text of the last launch.
    pub fn resume(study: &Study, text: String) -> Self {
        Self::open(study, false).holding(text)
    }

    /// With the text of a new model called `name`.
    pub fn pasted(study: &Study, text: String, name: &str) -> Self {
        let mut editor = Self::open(study, true).holding(text);
        (editor.draft.base.name, editor.draft.scheme) = (name.into(), None);
        editor
    }

    fn holding(mut self, text: String) -> Self {
        self.draft.text = text;
        Self { pending: true, focus: None, ..self }
    }

    /// Text that is in no study, because it is not valid.
    pub fn unapplied_text(&self) -> Option<String> {
        (!self.is_valid()).then(|| self.draft.text.clone())
    }

    fn is_valid(&self) -> bool {
        self.draft.problems.is_empty()
    }

    /// Whether the changes that it makes belong to one step of undo.
    pub fn is_active(&self, ctx: &egui::Context) -> bool {
        self.exploring.is_some() || ctx.memory(|memory| memory.has_focus(text_id()))
    }

    /// Gives whether it stays open.
    pub fn show(&mut self, ui: &mut Ui, desk: &mut Desk) -> bool {
        if desk.study.model.compiled != self.applied && self.is_valid() {
            *self = Self { focus: None, ..Self::open(&desk.study, false) };
        }
        let open = self.header(ui, desk);
        let height = (0.22 * ui.ctx().content_rect().height()).max(70.0);
        let area =
            |id| egui::ScrollArea::vertical().id_salt(id).max_height(height).min_scrolled_height(height);
        ui.columns(2, |halves| {
            area("typed").show(&mut halves[0], |ui| self.field(ui, desk.palette));
            if std::mem::take(&mut self.pending) {
                self.exploring = self.draft.apply(&mut desk.study, self.exploring.is_some());
                self.applied = desk.study.model.compiled.clone();
            }
            area("read").show(&mut halves[1], |ui| ui.vertical(|ui| self.reading(ui, desk)));
        });
        self.exploring.take_if(|search| search.study != desk.study);
        if let Some(result) = self.exploring.clone().and_then(|search| desk.get(search))
            && let (Some(search), Ok(study)) = (self.exploring.take(), result)
        {
            desk.study.clone_from(&study);
            self.draft.accept(&search, &study);
        }
        open
    }

    fn header(&mut self, ui: &mut Ui, desk: &mut Desk) -> bool {
        let line = ui.horizontal(|ui| {
            ui.label(strong("Equations"));
            let name = self.draft.base.name.clone();
            if let Some(name) = widgets::field(ui, "Name of the model", [name.clone(), name], 170.0, |text| Ok(text.trim().to_owned())) {
                (self.draft.base.name, self.pending) = (name, true);
            }
            self.scheme(ui);
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                let done = ui.button(if self.is_valid() { "Done" } else { "Discard" }).clicked();
                let help = "Choose values, a start, ranges and a sweep at which this model does something interesting. \
                    What the text gives is kept.";
                if widgets::link(ui, "Find dynamics").on_hover_text(help).clicked() {
                    self.exploring = Some(self.draft.search(&desk.study));
                }
                !done
            })
        });
        line.inner.inner
    }

    /// The choice of a scheme appears once the reading of the text speaks of one.
    fn scheme(&mut self, ui: &mut Ui) {
        let Draft { problems, notes, scheme, .. } = &mut self.draft;
        let mut said =
            problems.iter().map(|problem| &problem.message).chain(notes.iter().map(|note| &note.text));
        if scheme.is_some() || said.any(|words| words.contains("scheme")) {
            ui.label(faint("Scheme"))
                .on_hover_text("How differential equations become a map, with the step size h");
            let choices =
                [(None, "none")].into_iter().chain(Scheme::ALL.map(|scheme| (Some(scheme), scheme.id())));
            if let Some(chosen) = widgets::choice(ui, scheme, choices) {
                (*scheme, self.pending) = (chosen, true);
            }
        }
    }

    fn field(&mut self, ui: &mut Ui, palette: &'static Palette) {
        let problems: Vec<_> = self.draft.problems.iter().map(|problem| problem.span.clone()).collect();
        let mut layouter = |ui: &Ui, text: &dyn egui::TextBuffer, width: f32| {
            let mut job = coloured(text.as_str(), &problems, palette);
            job.wrap.max_width = width;
            ui.painter().layout_job(job)
        };
        let edit = TextEdit::multiline(&mut self.draft.text)
            .id(text_id())
            .font(egui::TextStyle::Monospace)
            .hint_text(HINT)
            .margin(6);
        let mut output = edit
            .desired_rows(6)
            .desired_width(f32::INFINITY)
            .char_limit(100_000)
            .layouter(&mut layouter)
            .show(ui);
        let response = (*output.response).clone().accessible_name("Equations");
        self.pending |= response.changed();
        if let Some(everything) = self.focus.take() {
            response.request_focus();
            let end = egui::text::CCursor::new(self.draft.text.chars().count());
            output.state.cursor.set_char_range(Some(egui::text::CCursorRange::two(
                if everything { egui::text::CCursor::new(0) } else { end },
                end,
            )));
            output.state.store(ui.ctx(), text_id());
        }
    }

    /// A tick for each helper, which makes it an output that the panes can show.
    fn outputs(&mut self, ui: &mut Ui, model: &Model) {
        let mut helpers = model.formulas.iter().filter(|equation| equation.role == Role::Helper).peekable();
        if helpers.peek().is_none() || !self.is_valid() {
            return;
        }
        ui.horizontal_wrapped(|ui| {
            ui.label(faint("Outputs").small()).on_hover_text(
                "A helper that is ticked can be plotted and averaged; pick it in a pane's settings",
            );
            // An empty box has the colour of the card.
            let visuals = &mut ui.visuals_mut().widgets;
            visuals.inactive.bg_stroke = visuals.noninteractive.fg_stroke;
            for Equation { name, .. } in helpers.take(MOST_SHOWN) {
                let mut is_output = model.outputs.iter().any(|(output, _)| output == name);
                let tick = ui.checkbox(&mut is_output, egui::RichText::new(name).small());
                if tick.accessible_name(format!("Make {name} an output")).changed() {
                    let others =
                        model.outputs.iter().map(|(output, _)| output).filter(|output| *output != name);
                    self.draft.base.outputs = others.chain(is_output.then_some(name)).cloned().collect();
                    self.pending = true;
                    ui.ctx().request_repaint();
                }
            }
        });
    }

    /// The problems, or the doubts and the equations as they were understood.
    fn reading(&mut self, ui: &mut Ui, desk: &Desk) {
        for problem in &self.draft.problems {
            ui.add(Label::new(tinted(sentence(&problem.message), desk.palette.alert)).wrap());
        }
        // It stands above the equations, since a long system would push it out of sight.
        if let Some(choices) = self.draft.choices(&desk.study).filter(|_| self.is_valid()) {
            ui.add(Label::new(tinted(choices, desk.palette.cursor).small()).wrap());
        }
        ui.label(faint(if self.is_valid() { "Understood as" } else { "The panes still show:" }).small());
        formula::equations(ui, &desk.study.model.compiled, SIZE, MOST_SHOWN, desk.palette.text);
        self.outputs(ui, desk.study.model());
        for note in &self.draft.notes {
            ui.horizontal_wrapped(|ui| {
                ui.label(tinted(sentence(&note.text), desk.palette.cursor).small());
                if let Some(other) = &note.other
                    && ui.link(egui::RichText::new(sentence(&other.label)).small()).clicked()
                {
                    (self.draft.text, self.pending) = (other.applied_to(&self.draft.text), true);
                    ui.ctx().request_repaint();
                }
            });
        }
    }
}
