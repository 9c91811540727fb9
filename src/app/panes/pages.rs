//! What the panes that are pages of tables have in common.

use std::sync::{Arc, Weak};

use egui::Ui;

use crate::app::theme::{self, faint, tinted};
use crate::error::Result;
use crate::figure::{Table, sentence};
use crate::study::Pane;

/// The digits on screen.
pub const DIGITS: usize = 4;
/// The digits that are copied.
pub const FULL_DIGITS: usize = 12;

/// The room beside a paragraph for an indent and the scroll bar.
const MARGINS: f32 = 36.0;

pub fn scrolled(ui: &mut Ui, pane: Pane, contents: impl FnOnce(&mut Ui)) {
    egui::Frame::new().inner_margin(egui::Margin { left: 14, right: 8, top: 6, bottom: 0 }).show(ui, |ui| {
        let width = ui.available_width() - 12.0;
        egui::ScrollArea::both().id_salt(pane).auto_shrink(false).min_scrolled_height(0.0).show(ui, |ui| {
            ui.set_max_width(width);
            ui.style_mut().override_text_style = Some(egui::TextStyle::Small);
            contents(ui);
        });
    });
}

/// Text that wraps within the pane, even under a table that is wider.
pub fn paragraph(ui: &mut Ui, text: impl Into<egui::WidgetText>) {
    ui.scope(|ui| {
        ui.set_max_width(ui.available_width().min(ui.clip_rect().width() - MARGINS).max(MARGINS));
        ui.add(egui::Label::new(text).wrap().selectable(true));
    });
}

/// The table of an `answer`, which is made once. A ring of patches has thousands of rows.
pub fn kept<T: Send + Sync + 'static>(ui: &Ui, answer: &Arc<T>, make: impl FnOnce() -> Table) -> Arc<Table> {
    let id = egui::Id::unique("kept table");
    let known = ui.data(|data| data.get_temp::<(Weak<T>, Arc<Table>)>(id));
    known.filter(|(of, _)| of.as_ptr() == Arc::as_ptr(answer)).map_or_else(
        || {
            let table = Arc::new(make());
            ui.data_mut(|data| data.insert_temp(id, (Arc::downgrade(answer), table.clone())));
            table
        },
        |(_, table)| table,
    )
}

/// The value of a result, or a line on why there is none.
pub fn or_say<T>(ui: &mut Ui, result: Option<Result<T>>) -> Option<T> {
    let text = match result {
        Some(Ok(value)) => return Some(value),
        Some(Err(error)) => tinted(sentence(&error.to_string()), theme::palette(ui.ctx()).cursor),
        None => faint("Computing…"),
    };
    ui.add(egui::Label::new(text).wrap());
    None
}
