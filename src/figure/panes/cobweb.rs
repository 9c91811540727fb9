//! The cobweb diagram of a map of one variable, or of an iterate of it.

use super::{Context, homoclinic, phase};
use crate::analysis::summary::is_biological;
use crate::figure::plot::{Hotspot, Point};
use crate::figure::{Axes, Figure, Glyph, Panel, Pick, Plot, Stroke, Table, Words};
use crate::number::{pretty, subscript, superscript};
use crate::query::{GraphQuery, IterateQuery, Projection, SeriesQuery};
use crate::study::{Pane, View};

/// The steps that are drawn after those of the first path.
const LATER_STEPS: u64 = 70;
/// A longer series comes thinned, and its points are no longer one step apart.
const MOST_STEPS: u64 = 1599;

pub fn figure(context: &mut Context) -> Figure {
    let (study, palette) = (context.study, context.palette());
    let mut figure = context.single(Plot { axes: Axes::Square, pick: Pick::Start }, 0.0);
    let panel = &mut figure.panels[0];
    if !Pane::Cobweb.applies_to(study.model()) {
        panel.notice =
            Some("A cobweb needs a map of one variable, without delays and independent of time.".into());
        return figure;
    }
    // The portrait shares this view, and may have an output on an axis.
    let View { x, y } = study.phase.view;
    let view = match study.portrait_axes() {
        [0, 0] => study.phase.view,
        [0, _] => View { x, y: x },
        _ => View { x: y, y },
    };
    let (portraits, iterate) = (phase::framed(context, panel, [0, 0], view), study.phase.iterate as usize);
    if iterate > 1 {
        let later = format!("{}ₙ₊{}", study.model().variables[0].symbol, subscript(iterate));
        panel.y.label = Words::new(format!("{iterate} steps later "), later);
    }
    let range = panel.x.range;
    panel.line([[range.low; 2], [range.high; 2]], Stroke::solid(palette.faint, 1.0));

    let last = (study.phase.path + LATER_STEPS) * study.phase.iterate
        + if study.control.on { study.control.from.min(500) } else { 0 };
    let series = context.need(SeriesQuery { setup: study.setup(), steps: 0..=last.min(MOST_STEPS) }, panel);
    match context.trail {
        Some(trail) => {
            let recent = trail[trail.len().saturating_sub(30 * iterate)..].iter();
            let web =
                web(recent.filter(|step| step.index % study.phase.iterate == 0).map(|step| step.state[0]));
            phase::fading(panel, &web, std::iter::repeat(palette.accent));
        }
        None => {
            for (k, lines) in series.iter().flat_map(|series| series.variables.iter().enumerate()) {
                let (web, colour) =
                    (web(lines[0].iter().step_by(iterate).map(|point| point[1])), palette.series(k));
                let (early, late) = web.split_at((2 * study.phase.path as usize).min(web.len()));
                panel.line(late.to_vec(), Stroke::solid(colour.faded(0.35), 0.8));
                panel.line(early.iter().chain(late.first()).copied(), Stroke::solid(colour, 1.2));
            }
        }
    }
    if iterate > 1
        && let Some(graph) =
            context.want(GraphQuery { setup: study.setup().ignoring_starts(), range, iterate: 1 })
    {
        panel.line(graph.to_vec(), Stroke::dashed(palette.faint.faded(0.7), 1.0));
        panel.key(Words::new("", "f"), Glyph::Dashes, palette.faint);
    }
    let (name, later) = match iterate {
        1 => (Words::from("the map"), "next step".into()),
        _ => (
            Words::new("", format!("f\u{2009}{}", superscript(iterate as i32))),
            format!("{iterate} steps later"),
        ),
    };
    for (on, colour) in [(false, palette.text), (true, palette.control)] {
        let graph = (!on || study.control.on).then(|| {
            context.want(GraphQuery { setup: study.setup_with(on).ignoring_starts(), range, iterate })
        });
        if let Some(graph) = graph.flatten() {
            panel.line(graph.to_vec(), Stroke::solid(colour, if iterate > 4 { 1.0 } else { 1.8 }));
            panel.key(if on { "with control".into() } else { name.clone() }, Glyph::Line, colour);
            let later: String = later.clone();
            figure.data = Some(Box::new(move || {
                Table::new(["this step", &later], graph.iter().map(|&[x, y]| vec![x.into(), y.into()]))
            }));
        }
    }
    let condition = if study.control.on { " without control" } else { "" };
    let (map, values, later) = (study.model().map.clone(), study.values(), panel.y.label.formula.clone());
    panel.readout = Some(Box::new(move |[x, _]| {
        let image = (0..iterate).fold(x, |x, _| map.function().values(&[x], &values, 0.0)[0]);
        Some(format!(
            "{later} = {}{condition}",
            if image.is_nan() { "undefined".into() } else { pretty(image, 4) }
        ))
    }));
    homoclinic::in_cobweb(context, panel);
    if study.phase.fixed_points && iterate > 1 {
        crossings(context, panel, iterate);
    } else if study.phase.fixed_points {
        phase::fixed_points(context, panel, Projection::Pair([0, 0]));
    }
    for (k, start) in study.starts.iter().enumerate() {
        panel.markers([[start[0]; 2]], Glyph::Handle, palette.series(k), 4.0);
    }
    portraits.explain_escape(context, panel);
    figure
}

/// The fixed points of an iterate, coloured by their least period under the map itself.
fn crossings(context: &mut Context, panel: &mut Panel, iterate: usize) {
    let (study, palette) = (context.study, context.palette());
    let Some(cycles) = context.want(IterateQuery { setup: study.setup().ignoring_starts(), iterate }) else {
        return;
    };
    let shown: Vec<_> =
        cycles.iter().filter(|cycle| study.negative || is_biological(study.model(), cycle)).collect();
    for (k, alike) in shown.chunk_by(|a, b| a.period() == b.period()).enumerate() {
        let (period, colour) = (alike[0].period(), phase::point_colour(palette, k));
        for cycle in alike {
            let places = cycle.points.iter().map(|point| [point[0]; 2]);
            let text =
                |at: Point| format!("{}, of period {period}: {}", pretty(at[0], 5), cycle.description());
            panel.hotspots.extend(places.clone().map(|at| Hotspot { at, text: text(at) }));
            panel.markers(
                places,
                phase::glyph(cycle.point_type()),
                colour,
                if iterate > 4 { 2.8 } else { 4.2 },
            );
        }
        panel.key(format!("period {period}"), Glyph::Square, colour);
    }
}

/// From the diagonal up to the graph, across to the diagonal, and so on.
pub fn web(values: impl Iterator<Item = f64> + Clone) -> Vec<Point> {
    values.clone().zip(values.skip(1)).flat_map(|(x, next)| [[x, x], [x, next]]).collect()
}
