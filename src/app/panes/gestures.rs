//! What the pointer does in a plot: picking, panning, zooming and reading off.

use egui::{Align2, CursorIcon, FontId, PointerButton, Response, Role, Ui, UiBuilder, Vec2, WidgetInfo};
use egui_plot::PlotBounds;

use crate::app::theme::{self, colour};
use crate::app::widgets::snapped;
use crate::app::{Desk, paint};
use crate::figure::{Axes, Figure, Hotspot, Panel, Pick, Plot, Spacing};
use crate::number::{Interval, pretty};
use crate::study::{MOST_STARTS, Pane, Study};

/// How near, in points, the pointer must be to catch a marker.
const REACH: f32 = 9.0;

/// `index` is the place of the panel in its figure, from the top.
pub fn handle(ui: &mut Ui, pane: Pane, index: usize, panel: &Panel, desk: &mut Desk) {
    let rect = paint::on_screen(panel.area);
    let Plot { axes, pick: what } = panel.plot;
    let picks = what != Pick::Nothing && !ui.input(|input| input.modifiers.command);
    let movable = axes != Axes::Hidden;
    // The plot works on the unit square, so that its f32 geometry is exact at any depth of zoom.
    let plot = egui_plot::Plot::new((pane, index))
        .width(rect.width())
        .height(rect.height())
        .min_size(Vec2::splat(1.0));
    let plot = plot
        .show_axes(false)
        .show_grid(false)
        .show_background(false)
        .show_x(false)
        .show_y(false)
        .show_crosshair(false);
    let plot = plot
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_double_click_reset(false)
        .allow_drag(movable)
        .allow_boxed_zoom(movable);
    let plot = plot.pan_pointer_button(if picks { PointerButton::Middle } else { PointerButton::Primary });
    let unit = PlotBounds::from_min_max([0.0; 2], [1.0; 2]);
    let shown =
        plot.show(&mut ui.new_child(UiBuilder::new().max_rect(rect)), |plot| plot.set_plot_bounds(unit));
    let response = shown.response;
    let name = if axes == Axes::UnderDiagram { Pane::Lyapunov.title() } else { pane.title() };
    response.widget_info(|| {
        WidgetInfo::labeled(
            Role::Image,
            true,
            if axes == Axes::UnderSteps {
                format!("{name} plot {}", index + 1)
            } else {
                format!("{name} plot")
            },
        )
    });

    let (low, high) = (shown.transform.bounds().min(), shown.transform.bounds().max());
    let moved = [0, 1].map(|k| Interval::new(low[k], high[k]));
    let part = scrolled(ui, panel).unwrap_or(moved);
    let ranges = [0, 1].map(|k| {
        (part[k] != Interval::new(0.0, 1.0))
            .then(|| panel.view()[k].part(part[k]))
            .filter(|&range| is_usable(range))
    });
    if movable && ranges.iter().any(Option::is_some) {
        set_view(&mut desk.study, pane, axes, ranges);
    } else if response.secondary_clicked() {
        desk.study.reset_view(pane);
    }

    let near = |at: egui::Pos2| {
        let apart = |spot: &&Hotspot| paint::position(panel.on_page(spot.at)).distance(at);
        panel.hotspots.iter().filter(|spot| apart(spot) < REACH).min_by(|a, b| apart(a).total_cmp(&apart(b)))
    };
    let pressed = response.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_down());
    if let Some(at) = response.interact_pointer_pos().filter(|_| picks && (pressed || response.clicked())) {
        let exact = near(at).filter(|_| !response.dragged() && matches!(what, Pick::Varied(_)));
        let point = panel.in_data(paint::point(rect.clamp(at)));
        let sizes = [panel.area.width(), panel.area.height()];
        pick(
            &response,
            pane,
            panel,
            exact
                .map_or_else(|| [0, 1].map(|k| snapped(point[k], panel.view()[k], sizes[k])), |spot| spot.at),
            desk,
        );
    }
    if let Some(at) = response.hover_pos().filter(|&at| rect.contains(at)) {
        ui.ctx().set_cursor_icon(if picks && movable { CursorIcon::Crosshair } else { CursorIcon::Grab });
        match near(at).filter(|_| !response.dragged()) {
            Some(spot) => {
                _ = egui::Tooltip::for_widget(&response)
                    .at_pointer()
                    .gap(14.0)
                    .show(|ui| ui.label(&spot.text));
            }
            None if movable => readout(ui, panel, panel.in_data(paint::point(at))),
            None => {}
        }
    }
}

/// Whether the scrolling under way is two fingers on a trackpad. A Mac and Wayland report those in points,
/// and other systems give them away by moving sideways.
fn is_sliding(ui: &Ui) -> bool {
    let (id, mut is_sliding) = (egui::Id::unique("sliding"), None);
    ui.input(|input| {
        for event in &input.events {
            if let egui::Event::MouseWheel { unit, delta, modifiers, .. } = event {
                let is_sideways = delta.x != 0.0 && !modifiers.shift;
                is_sliding = Some(*unit == egui::MouseWheelUnit::Point || is_sideways);
            }
        }
    });
    // egui spreads one event over several frames.
    ui.data_mut(|data| {
        let last = data.get_temp_mut_or_default(id);
        *last = is_sliding.unwrap_or(*last);
        *last
    })
}

/// The part of the view that the wheel or a pinch zooms to, or that two fingers pan to. Over an axis, only that
/// axis zooms.
fn scrolled(ui: &Ui, panel: &Panel) -> Option<[Interval; 2]> {
    let rect = paint::on_screen(panel.area);
    let margin = egui::Rect::from_min_max(
        rect.min - egui::vec2(Figure::MARGIN as f32, 0.0),
        rect.max + egui::vec2(0.0, Figure::HEADER as f32),
    );
    let at = ui.ctx().pointer_hover_pos().filter(|_| ui.rect_contains_pointer(margin))?;
    let (wheel, pinch) = ui.input(|input| (input.smooth_scroll_delta(), input.zoom_delta()));
    if is_sliding(ui) && pinch == 1.0 && rect.contains(at) {
        let is_free = matches!(panel.plot.axes, Axes::Free | Axes::Square);
        let shift =
            [-wheel.x / rect.width(), if is_free { wheel.y / rect.height() } else { 0.0 }].map(f64::from);
        return (shift != [0.0; 2]).then(|| shift.map(|shift| Interval::new(shift, 1.0 + shift)));
    }
    let factor = (-0.004 * f64::from(wheel.x + wheel.y)).exp() / f64::from(pinch);
    let beside = at.x < rect.left();
    let along_only = at.y > rect.bottom()
        || wheel.x.abs() > wheel.y.abs()
        || !matches!(panel.plot.axes, Axes::Free | Axes::Square);
    let centre = [(at.x - rect.left()) / rect.width(), (rect.bottom() - at.y) / rect.height()].map(f64::from);
    let zoomed = |k: usize, zooms: bool| {
        if zooms {
            Interval::new(centre[k] * (1.0 - factor), centre[k] + (1.0 - centre[k]) * factor)
        } else {
            Interval::new(0.0, 1.0)
        }
    };
    (factor != 1.0).then(|| [zoomed(0, !beside), zoomed(1, beside || !along_only)])
}

/// Zooming stops where pixels would no longer differ, and where everything has escaped.
fn is_usable(range: Interval) -> bool {
    let size = range.low.abs().max(range.high.abs());
    range.is_proper() && size < 1e13 && range.width() > (1e-12 * size).max(1e-100)
}

fn set_view(study: &mut Study, pane: Pane, axes: Axes, [mut x, mut y]: [Option<Interval>; 2]) {
    if matches!(axes, Axes::Steps | Axes::UnderSteps) {
        x = x.map(Study::usable_steps);
        y = y.filter(|_| axes == Axes::Steps && (x.is_none() || study.time.view.y.is_some()));
    } else if axes == Axes::UnderDiagram {
        study.bifurcation.curve_range = y.take().or(study.bifurcation.curve_range);
    } else if axes == Axes::Square {
        x = x.or(y);
        y = x;
    }
    if let Some(view) = study.view_mut(pane) {
        (view.x, view.y) = (x.or(view.x), y.or(view.y));
    }
}

fn pick(response: &Response, pane: Pane, panel: &Panel, [x, y]: [f64; 2], desk: &mut Desk) {
    match panel.plot.pick {
        Pick::Start => {
            let axes = if pane == Pane::Phase { desk.study.portrait_axes() } else { desk.study.phase_axes() };
            move_start(response, panel, axes, [x, y], &mut desk.study);
        }
        Pick::Varied(indices) => {
            for (index, value) in
                indices.into_iter().zip([x, y]).filter_map(|(index, value)| Some((index?, value)))
            {
                desk.set_varied(index, value);
            }
        }
        Pick::Turn => {
            let (turn, space) = (response.drag_delta(), &mut desk.study.space);
            space.azimuth = (space.azimuth - 0.5 * f64::from(turn.x)).rem_euclid(360.0);
            space.elevation = (space.elevation + 0.5 * f64::from(turn.y)).clamp(-89.0, 89.0);
        }
        Pick::Nothing => {}
    }
}

/// A press takes the start under it, or with shift a new one, or else the first, and a drag moves it.
/// Along an axis that has an output, nothing moves.
fn move_start(response: &Response, panel: &Panel, [i, j]: [usize; 2], point: [f64; 2], study: &mut Study) {
    let (ctx, id) = (&response.ctx, response.id.with("start"));
    if ctx.input(|input| input.pointer.primary_pressed()) {
        let apart = |start: &Vec<f64>| {
            let along = |axis: usize, k: usize| start.get(axis).copied().unwrap_or(point[k]);
            paint::position(panel.on_page([along(i, 0), if i == j { point[1] } else { along(j, 1) }]))
                .distance(paint::position(panel.on_page(point)))
        };
        let mut taken = study.starts.iter().rposition(|start| apart(start) < REACH).unwrap_or(0);
        if ctx.input(|input| input.modifiers.shift) {
            study.starts.extend((study.starts.len() < MOST_STARTS).then(|| study.starts[0].clone()));
            taken = study.starts.len() - 1;
        }
        ctx.data_mut(|data| data.insert_temp(id, taken));
    }
    if let Some(start) = study.starts.get_mut(ctx.data(|data| data.get_temp(id)).unwrap_or(0)) {
        for (axis, value) in [(j, point[1]), (i, point[0])] {
            if let Some(coordinate) = start.get_mut(axis) {
                *coordinate = value;
            }
        }
    }
}

/// The coordinates under the pointer, and what is there, in a corner of the plot.
fn readout(ui: &Ui, panel: &Panel, point: [f64; 2]) {
    let coordinate = |k: usize| {
        let axis = [&panel.x, &panel.y][k];
        let digits = (3.5 + (point[k].abs() / axis.range.width()).log10()).clamp(2.0, 16.0) as usize;
        let value = match axis.spacing {
            Spacing::Whole => point[k].round().to_string(),
            Spacing::Logarithmic => pretty(10f64.powf(point[k]), 2),
            _ => pretty(point[k], digits),
        };
        if axis.label.formula.is_empty() { value } else { format!("{} = {value}", axis.label.formula) }
    };
    let what = panel.readout.as_ref().and_then(|readout| readout(point)).filter(|what| !what.is_empty());
    // Beside the value of a curve, the pointer's height would be taken for that.
    let shown =
        if matches!(panel.plot.axes, Axes::UnderDiagram | Axes::Square) && what.is_some() { 1 } else { 2 };
    let text = (0..shown).map(coordinate).chain(what).collect::<Vec<_>>().join("    ");
    let (palette, area) = (theme::palette(ui.ctx()), paint::on_screen(panel.area));
    let painter = ui.painter().with_clip_rect(area);
    let galley = painter.layout_no_wrap(text, FontId::proportional(theme::SMALL), colour(palette.text));
    let mut rect = Align2::LEFT_TOP.align_size_within_rect(galley.size(), area.shrink(6.0));
    if ui.rect_contains_pointer(rect.expand(16.0)) {
        rect = Align2::LEFT_BOTTOM.align_size_within_rect(galley.size(), area.shrink(6.0));
    }
    painter.rect_filled(rect.expand(3.0), 3.0, colour(palette.plot.faded(0.85)));
    painter.galley(rect.min, galley, colour(palette.text));
}
