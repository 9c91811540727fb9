//! Widgets that egui's own do not cover.
//!
//! Its slider clamps and rounds a value just by being drawn, and its number field reads "nan".

use egui::accesskit::{Action, ActionData};
use egui::{
    Align, Button, FontFamily, Id, Key, Popup, PopupCloseBehavior, Rect, Response, Role, Sense, Stroke,
    TextEdit, Ui, WidgetInfo, pos2, vec2,
};

use super::formula;
use super::theme::{self, colour, faint};
use crate::error::{Error, Result};
use crate::figure::{Colour, Table};
use crate::model::parse_number;
use crate::number::{Interval, exact, pretty, round_step, rounded};

/// `value` rounded to what one of `pixels` pixels across `range` can resolve.
pub fn snapped(value: f64, range: Interval, pixels: f64) -> f64 {
    let step = round_step(range.width() / (2.0 * pixels));
    rounded((value / step).round() * step, 15).parse().ok().filter(|x: &f64| x.is_finite()).unwrap_or(value)
}

/// A slider of full width. It gives a new value only when the user moves it.
pub fn slider(ui: &mut Ui, name: &str, value: f64, range: Interval, tint: Colour) -> Option<f64> {
    let palette = theme::palette(ui.ctx());
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 14.0), Sense::click_and_drag());
    let track = rect.shrink2(vec2(6.0, 0.0)).x_range();
    let dragged = response
        .interact_pointer_pos()
        .filter(|_| response.is_pointer_button_down_on() || response.clicked());
    let mut wanted = dragged.map(|at| range.at(f64::from((at.x - track.min) / track.span())));

    let focused = response.has_focus();
    if focused {
        let filter = egui::EventFilter { horizontal_arrows: true, ..Default::default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
    }
    let mut given = None;
    ui.input(|input| {
        let presses = |key, action| {
            (usize::from(focused) * input.num_presses(key)
                + input.num_accesskit_action_requests(response.id, action)) as f64
        };
        let steps = presses(Key::ArrowRight, Action::Increment) - presses(Key::ArrowLeft, Action::Decrement);
        if steps != 0.0 {
            wanted = Some(
                value + steps * round_step(range.width() / if input.modifiers.shift { 20.0 } else { 200.0 }),
            );
        }
        for request in input.accesskit_action_requests(response.id, Action::SetValue) {
            if let Some(ActionData::NumericValue(value)) = request.data {
                given = Some(value).filter(|value| value.is_finite());
            }
        }
    });
    if response.drag_started() || response.clicked() {
        response.request_focus();
    }
    let new = given
        .or(wanted.map(|wanted| snapped(wanted, range, track.span().into()).clamp(range.low, range.high)));
    response.widget_info(|| WidgetInfo::slider(true, new.unwrap_or(value), name));

    let handle =
        pos2(egui::lerp(track, range.fraction(new.unwrap_or(value)).clamp(0.0, 1.0) as f32), rect.center().y);
    let bar = |to: f32| Rect::from_x_y_ranges(rect.left()..=to, handle.y - 2.0..=handle.y + 2.0);
    ui.painter().rect_filled(bar(rect.right()), 2.0, colour(palette.raised));
    ui.painter().rect_filled(bar(handle.x), 2.0, colour(tint));
    let ring = if focused { Stroke::new(1.5, colour(palette.accent)) } else { Stroke::NONE };
    ui.painter().circle(handle, if response.hovered() { 6.5 } else { 5.5 }, colour(palette.text), ring);
    new.filter(|&new| new != value)
}

fn complaint() -> Id {
    Id::unique("complaint")
}

/// Why what was typed into a field in this frame was not taken.
pub fn take_complaint(ctx: &egui::Context) -> Option<Error> {
    ctx.data_mut(|data| data.remove_temp::<Option<Error>>(complaint())).flatten()
}

/// A field that shows `shown`, is edited as `full`, and gives what `read` makes of the text once it is left.
pub fn field<T>(
    ui: &mut Ui,
    name: &str,
    [shown, full]: [String; 2],
    width: f32,
    read: impl Fn(&str) -> Result<T>,
) -> Option<T> {
    let id = ui.scope_id().with(name);
    let typed: Option<String> = ui.data(|data| data.get_temp(id));
    let mut text = typed.clone().unwrap_or(shown);
    // Numbers line up at the right, and words begin at the left.
    let align =
        if full.parse::<f64>().is_ok() { egui::Align2::RIGHT_CENTER } else { egui::Align2::LEFT_CENTER };
    let edit = TextEdit::singleline(&mut text).id(id).desired_width(width).align(align);
    let mut output = edit.char_limit(400).show(ui);
    let response = (*output.response).clone().accessible_name(name);
    if response.has_focus() {
        if typed.is_none() {
            // The whole number is selected, so that typing replaces it.
            text = if response.changed() { text } else { full.clone() };
            let all = egui::text::CCursorRange::two(
                egui::text::CCursor::new(0),
                egui::text::CCursor::new(text.chars().count()),
            );
            output.state.cursor.set_char_range(Some(all));
            output.state.store(ui.ctx(), id);
        }
        ui.data_mut(|data| data.insert_temp(id, text));
        return None;
    }
    typed?;
    ui.data_mut(|data| data.remove::<String>(id));
    if text == full || ui.input(|input| input.key_pressed(Key::Escape)) {
        return None;
    }
    let complain =
        |error: Error| ui.data_mut(|data| _ = data.insert_temp(complaint(), Some(error.within(name))));
    read(&text).map_err(complain).ok()
}

/// A number that is typed. It may have a decimal comma, or be an expression such as 1/3.
pub fn number(ui: &mut Ui, name: &str, value: f64, width: f32) -> Option<f64> {
    let fits = |text: &String| crate::figure::text_width(text, theme::TEXT.into()) < f64::from(width) - 9.0;
    let shown =
        (2..=9).rev().map(|digits| pretty(value, digits)).find(fits).unwrap_or_else(|| pretty(value, 1));
    field(ui, name, [shown, exact(value)], width, parse_number)
}

pub fn count(ui: &mut Ui, name: &str, value: &mut u64, allowed: std::ops::RangeInclusive<u64>) {
    let read = |text: &str| {
        let whole =
            parse_number(text).map(|x| Some(x as u64).filter(|&n| n as f64 == x && allowed.contains(&n)))?;
        whole.ok_or_else(|| {
            Error::new(format!("a whole number from {} to {} is needed", allowed.start(), allowed.end()))
        })
    };
    *value = field(ui, name, [value.to_string(), value.to_string()], 64.0, read).unwrap_or(*value);
}

/// Fields for the two ends of a range. An end that is typed past the other takes that one along.
pub fn interval(ui: &mut Ui, name: &str, range: Interval) -> Option<Interval> {
    let low = number(ui, &format!("{name}, from"), range.low, 84.0);
    ui.label(faint("to"));
    let high = number(ui, &format!("{name}, to"), range.high, 84.0);
    let room = |end: f64| range.width().max(1e-6 * end.abs());
    let from_low =
        low.map(|low| Interval::new(low, if low < range.high { range.high } else { low + room(low) }));
    from_low
        .or(high
            .map(|high| Interval::new(if range.low < high { range.low } else { high - room(high) }, high)))
}

pub fn switch(ui: &mut Ui, name: &str, on: &mut bool) -> Response {
    let palette = theme::palette(ui.ctx());
    let (rect, response) = ui.allocate_exact_size(vec2(36.0, 19.0), Sense::click());
    *on ^= response.clicked();
    response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, *on, name));
    let slid = ui.ctx().animate_bool_responsive(response.id, *on);
    let ring = if response.has_focus() { Stroke::new(1.5, colour(palette.accent)) } else { Stroke::NONE };
    ui.painter().rect(
        rect,
        9.5,
        colour(palette.frame.mixed(palette.control, slid.into())),
        ring,
        egui::StrokeKind::Outside,
    );
    ui.painter().circle_filled(
        pos2(egui::lerp(rect.left() + 9.5..=rect.right() - 9.5, slid), rect.center().y),
        7.0,
        egui::Color32::WHITE,
    );
    response
}

/// A button that is only a sign, with `name` as its tip and its name for screen readers.
pub fn icon(ui: &mut Ui, sign: &str, name: &str) -> Response {
    ui.add(Button::new(faint(sign)).frame_when_inactive(false)).accessible_name(name).on_hover_text(name)
}

/// A button that reads as a link.
pub fn link(ui: &mut Ui, text: &str) -> Response {
    ui.add(Button::new(theme::tinted(text, theme::palette(ui.ctx()).accent)).frame_when_inactive(false))
}

/// A sheet of settings that `button` opens, and that stays open while they are changed.
pub fn sheet(button: &Response, contents: impl FnOnce(&mut Ui)) {
    Popup::from_toggle_button_response(button).close_behavior(PopupCloseBehavior::CloseOnClickOutside).show(
        |ui| {
            ui.set_width(330.0);
            ui.spacing_mut().item_spacing.y = 6.0;
            contents(ui);
        },
    );
}

/// A named line of a sheet, with a sentence of help.
pub fn row<T>(ui: &mut Ui, name: &str, help: &str, contents: impl FnOnce(&mut Ui) -> T) -> T {
    let line = ui.horizontal_top(|ui| {
        let layout = egui::Layout::left_to_right(Align::Center);
        ui.allocate_ui_with_layout(vec2(78.0, 21.0), layout, |ui| {
            ui.set_min_size(vec2(78.0, 21.0));
            ui.label(faint(name)).on_hover_text(help);
        });
        ui.horizontal_wrapped(contents).inner
    });
    line.inner
}

/// One button for each choice, the `present` one marked. It gives another that is clicked.
pub fn choice<T: PartialEq>(
    ui: &mut Ui,
    present: &T,
    choices: impl IntoIterator<Item = (T, impl Into<String>)>,
) -> Option<T> {
    let spacing = std::mem::replace(&mut ui.spacing_mut().item_spacing.x, 2.0);
    let mut picked = None;
    for (value, name) in choices {
        let name: String = name.into();
        let button =
            ui.selectable_label(value == *present, formula::symbol(&name, &FontFamily::Proportional));
        if button.accessible_name(name).clicked() && value != *present {
            picked = Some(value);
        }
    }
    ui.spacing_mut().item_spacing.x = spacing;
    picked
}

/// A heading, with further widgets at the right of its line.
pub fn heading(ui: &mut Ui, title: &str, right: impl FnOnce(&mut Ui)) {
    ui.add_space(theme::GAP);
    ui.horizontal(|ui| {
        ui.label(theme::strong(title).weak());
        ui.with_layout(egui::Layout::right_to_left(Align::Center), right);
    });
}

/// A table under `title`. A click on a cell copies it from `full`, which has more digits.
/// `lead` draws something at the start of each row.
pub fn table(
    ui: &mut Ui,
    title: &str,
    shown: &Table,
    full: impl Fn() -> Table,
    mut lead: impl FnMut(&mut Ui, usize),
) {
    // Every row is laid out in every frame.
    const FIRST_ROWS: usize = 40;
    const MOST_ROWS: usize = 300;
    if shown.rows.is_empty() {
        ui.label(theme::strong(title));
        return;
    }
    ui.horizontal(|ui| {
        ui.label(theme::strong(title));
        for name in ["CSV", "LaTeX"] {
            let button = link(ui, &format!("Copy {name}")).accessible_name(format!("Copy {title} as {name}"));
            if button.clicked() {
                ui.ctx().copy_text(if name == "CSV" { full().copied_csv() } else { shown.latex() });
            }
        }
    });
    let id = egui::Id::unique("all rows").with(title);
    let most = if ui.data(|data| data.get_temp(id)) == Some(true) { MOST_ROWS } else { FIRST_ROWS };
    egui::Grid::new(title).striped(true).spacing([14.0, 3.0]).min_col_width(0.0).show(ui, |ui| {
        ui.label("");
        for name in &shown.header {
            let _ = ui.label(faint(name));
        }
        ui.end_row();
        for (k, cells) in shown.rows.iter().enumerate().take(most) {
            lead(ui, k);
            for (column, cell) in cells.iter().enumerate() {
                let mut text = cell.shown();
                if let Some((cut, _)) = text.char_indices().nth(110) {
                    text.replace_range(cut.., "…");
                }
                if ui
                    .add(egui::Label::new(text).extend().sense(Sense::click()))
                    .on_hover_text("Click to copy")
                    .clicked()
                {
                    ui.ctx().copy_text(full().rows[k][column].copied());
                }
            }
            ui.end_row();
        }
    });
    if shown.rows.len() > most {
        ui.horizontal(|ui| {
            ui.label(faint(format!("{} more rows are in the copies.", shown.rows.len() - most)));
            if most < MOST_ROWS && link(ui, "Show more").clicked() {
                ui.data_mut(|data| data.insert_temp(id, true));
            }
        });
    }
}

/// A small disc of colour in a line of text.
pub fn swatch(ui: &mut Ui, tint: Colour) {
    let (rect, _) = ui.allocate_exact_size(vec2(10.0, 16.0), Sense::hover());
    ui.painter().circle_filled(rect.center(), 4.5, colour(tint));
}
