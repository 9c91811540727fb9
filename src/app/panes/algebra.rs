//! The page of formulas.

use egui::{Label, Ui};

use super::pages::or_say;
use super::sheet;
use crate::app::Desk;
use crate::app::theme::faint;
use crate::figure::algebra;

pub fn page(ui: &mut Ui, desk: &mut Desk) {
    let Some(page) = or_say(ui, algebra::of(&desk.study, &mut desk.pool)) else { return };
    if desk.study.control.on {
        ui.add(Label::new(faint("These are the formulas of the model without its controller.")).wrap());
    }
    sheet::show(ui, &page, desk.palette);
}
