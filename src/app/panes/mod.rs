//! A pane in the window: its figure under the hand, or its page of tables, and the buttons of its bar.

mod algebra;
mod design;
mod gestures;
mod homoclinic;
mod pages;
mod points;
mod settings;
mod sheet;

use egui::{AtomExt, Ui, vec2};

use super::commands::Command;
use super::theme::{self, faint};
use super::{Desk, paint, widgets};
use crate::figure::panes::Context;
use crate::figure::{Figure, Rect, Scene, Style};
use crate::study::{MOST_STARTS, Pane, Playback, each_pane};

/// The height of the list of attractors under the basins.
const LIST: f32 = 66.0;

macro_rules! dispatch {
    (figures $figures:tt pages { $($name:ident in $file:ident $about:tt)* }) => {
        fn page(ui: &mut Ui, pane: Pane, desk: &mut Desk) {
            match pane {
                $(Pane::$name => $file::page(ui, desk),)*
                _ => {}
            }
        }
    };
}
each_pane!(dispatch);

pub fn show(ui: &mut Ui, pane: Pane, desk: &mut Desk) {
    let whole = ui.max_rect();
    if whole.width() < 110.0 || whole.height() < 80.0 {
        return;
    } else if !pane.is_figure() {
        return pages::scrolled(ui, pane, |ui| page(ui, pane, desk));
    }
    let listed = pane.about().lists_attractors && whole.height() > 3.0 * LIST;
    let size = whole.size() - vec2(0.0, if listed { LIST } else { 0.0 });
    let style = Style { palette: desk.palette, scale: ui.pixels_per_point().into(), live: true };
    let mut context = Context::new(
        pane,
        &desk.study,
        style,
        Rect::sized(paint::point(whole.min), [size.x.into(), size.y.into()]),
        &mut desk.pool,
    );
    context.trail = desk.player.trail(&desk.study);
    context.stacked = is_stacked(pane, &desk.study) && whole.height() > 200.0;
    let figure = context.figure();

    if pane == Pane::Phase {
        desk.attractor_view = figure.extent;
    }
    let mut scene = Scene::new(&style);
    scene.add(&figure);
    paint::scene(ui.painter(), &scene, &mut desk.textures);
    for (index, panel) in figure.panels.iter().enumerate() {
        gestures::handle(ui, pane, index, panel, desk);
    }
    if listed {
        let below =
            egui::Rect::from_min_max(whole.min + vec2(Figure::MARGIN as f32 - 8.0, size.y), whole.max);
        ui.scope_builder(egui::UiBuilder::new().max_rect(below), |ui| attractors(ui, &figure, desk));
    }
}

/// The diagram has its curves under it, unless they have a pane of their own in view.
fn is_stacked(pane: Pane, study: &crate::study::Study) -> bool {
    pane == Pane::Bifurcation
        && (study.maximised.is_some() || !study.layout.visible().contains(&Pane::Lyapunov))
}

fn attractors(ui: &mut Ui, figure: &Figure, desk: &mut Desk) {
    egui::ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        for entry in &figure.entries {
            let words =
                (theme::tinted("■", entry.colour), &entry.name, faint(&entry.details).atom_shrink(true));
            let button = egui::Button::new(words).frame_when_inactive(false).truncate();
            let response = ui
                .add_enabled(desk.study.starts.len() < MOST_STARTS, button)
                .accessible_name(format!("Add a start on the {}", entry.name));
            if response.on_hover_text("Click to add a start on this attractor").clicked() {
                desk.study.starts.push(entry.state.clone());
            }
        }
    });
}

/// The buttons at the right of a pane's bar, from right to left.
pub fn buttons(ui: &mut Ui, pane: Pane, desk: &mut Desk) {
    ui.spacing_mut().button_padding.x = 5.0;
    ui.add_space(9.0);
    let maximised = desk.study.maximised.is_some();
    if widgets::icon(
        ui,
        if maximised { "❐" } else { "□" },
        &format!("{} {}", if maximised { "Restore" } else { "Maximise" }, pane.title()),
    )
    .clicked()
    {
        desk.study.maximised = (!maximised).then_some(pane);
    }
    widgets::sheet(&widgets::icon(ui, "⚙", &format!("{} settings", pane.title())), |ui| {
        ui.label(faint(pane.help()));
        ui.separator();
        settings::show(ui, pane, desk);
        if pane.is_figure() {
            ui.separator();
            if ui.button("Export this pane…").on_hover_text("As a picture, or its data as CSV").clicked() {
                desk.commands.push(Command::ExportPanes(if is_stacked(pane, &desk.study) {
                    vec![pane, Pane::Lyapunov]
                } else {
                    vec![pane]
                }));
                ui.close();
            }
        }
    });
    let playback = pane.about().playback;
    if playback == Playback::Always || (maximised && playback == Playback::WhenMaximised) {
        let (sign, name) =
            if desk.player.is_playing() { ("❚❚", "Pause the orbit") } else { ("▶", "Play the orbit") };
        desk.commands.extend(widgets::icon(ui, sign, name).clicked().then_some(Command::Play));
        if desk.player.trail(&desk.study).is_some() {
            desk.commands.extend(widgets::icon(ui, "■", "Stop playing").clicked().then_some(Command::Stop));
        }
    }
    let mut reset = desk.study.clone();
    reset.reset_view(pane);
    if reset != desk.study && widgets::icon(ui, "↺", &format!("Reset the view of {}", pane.title())).clicked()
    {
        desk.study = reset;
    }
}
