//! A search over everything that the menus offer.

use egui::{Button, Key, Modifiers, TextEdit, Ui};

use crate::app::commands::{Command, TABLE};
use crate::app::theme::faint;
use crate::model::library;
use crate::study::{Pane, presets};

const MOST_SHOWN: usize = 12;

struct Offer {
    name: String,
    /// Further words by which it is found.
    about: String,
    command: Command,
}

/// What people call a thing, beside its name here.
fn other_words(command: &Command) -> &'static str {
    match command {
        Command::Export => "save picture image png svg pdf csv data gif animation movie row portraits",
        Command::Report => "html latex tex document",
        Command::AddNoise => "stochastic random",
        Command::EditModel => "formula type paste outputs yield",
        Command::Show(Pane::Points) => {
            "equilibrium equilibria steady states eigenvalues jacobian cycles hopf neimark sacker flip fold chaos marotto snap-back homoclinic"
        }
        Command::Show(Pane::Algebra) => {
            "equilibrium equilibria jury conditions theorem normal form hopf neimark sacker flip"
        }
        Command::Show(Pane::Phase) => "portraits attractor trajectory",
        Command::Show(Pane::Plane) => "arnold tongues codimension curves",
        _ => "",
    }
}

pub struct Search {
    offers: Vec<Offer>,
    typed: String,
    /// The line that Enter takes.
    marked: usize,
}

impl Search {
    pub fn new() -> Self {
        let offer = |name: String, about: &str, command: Command| Offer {
            name,
            about: format!("{about} {}", other_words(&command)),
            command,
        };
        let commands =
            TABLE.iter().filter(|(command, ..)| *command != Command::Search).map(|(command, name, _)| {
                let name = match command {
                    Command::CopyScript(_) => format!("Copy model as {name}"),
                    Command::Arrange(_) => format!("Arrange for: {name}"),
                    _ => (*name).into(),
                };
                offer(name, "", command.clone())
            });
        let panes =
            Pane::ALL.map(|pane| offer(format!("Show: {}", pane.title()), pane.help(), Command::Show(pane)));
        let models = library::entries().iter().filter_map(|entry| {
            let model = library::model(entry.id)?;
            Some(offer(
                format!("Model: {}", model.name),
                &model.definition.description,
                Command::Load(entry.id.into()),
            ))
        });
        let examples = presets::all().iter().filter_map(|preset| {
            let study = preset.study().ok()?;
            Some(offer(
                format!("Example: {}", study.title),
                &study.model().name,
                Command::Load(preset.id.into()),
            ))
        });
        Self {
            offers: commands.chain(panes).chain(models).chain(examples).collect(),
            typed: String::new(),
            marked: 0,
        }
    }

    /// Those with every typed word in their name come first.
    fn found(&self) -> Vec<&Offer> {
        let fits = |text: &str| library::has_words(text, &self.typed);
        let (mut found, others): (Vec<&Offer>, Vec<&Offer>) =
            self.offers.iter().partition(|offer| fits(&offer.name));
        found.extend(others.into_iter().filter(|offer| fits(&format!("{} {}", offer.name, offer.about))));
        found.truncate(MOST_SHOWN);
        found
    }

    /// Gives the command that is picked.
    pub fn show(&mut self, ui: &mut Ui) -> Option<Command> {
        ui.set_width(520.0_f32.min(ui.ctx().content_rect().width() - 60.0));
        // The dialog is centred, so a list of one height keeps the field still.
        ui.set_min_height(350.0);
        let [up, down, enter] = [Key::ArrowUp, Key::ArrowDown, Key::Enter]
            .map(|key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)));
        let field = TextEdit::singleline(&mut self.typed).hint_text("A command, pane, model or example");
        let field = ui.add(field.desired_width(f32::INFINITY).margin(4)).accessible_name("Search commands");
        field.request_focus();
        let last = if field.changed() { 0 } else { self.found().len().saturating_sub(1) };
        self.marked = (self.marked + usize::from(down)).saturating_sub(usize::from(up)).min(last);
        let found = self.found();
        if found.is_empty() {
            ui.label(faint("Nothing has all of these words."));
        }
        let mut picked = found.get(self.marked).filter(|_| enter);
        ui.spacing_mut().item_spacing.y = 1.0;
        for (k, offer) in found.iter().enumerate() {
            let key = offer.command.entry().1.map(|key| ui.ctx().format_shortcut(&key)).unwrap_or_default();
            let line = Button::selectable(k == self.marked, &offer.name).shortcut_text(key).truncate();
            if ui.add(line.min_size(egui::vec2(ui.available_width(), 24.0))).clicked() {
                picked = Some(offer);
            }
        }
        picked.map(|offer| offer.command.clone())
    }
}
