//! The bifurcation diagram, with its branches and bifurcation points.

use std::sync::Arc;

use super::columns::sweep_colour;
use super::{Context, curves, homoclinic, means, veil};
use crate::analysis::attractor::{AttractorKind, Run};
use crate::analysis::continuation::{BifurcationKind, Branch};
use crate::analysis::cycles::Cycle;
use crate::analysis::summary::is_biological;
use crate::figure::painted::Picture;
use crate::figure::plot::{Axis, Hotspot};
use crate::figure::text::capitalised;
use crate::figure::{Axes, Colour, Figure, Glyph, Layer, Palette, Panel, Pick, Plot, Stroke, Words};
use crate::number::Interval;
use crate::query::{BranchQuery, Column, DiagramQuery, Shown, SteeringQuery};
use crate::study::Curve;

/// The vertical axis grows by no more than this factor to hold a fold.
const MOST_WIDENING: f64 = 2.0;

pub fn figure(context: &mut Context) -> Figure {
    let panels: &[_] = if context.stacked {
        &[(Axes::Free, 0.69), (Axes::UnderDiagram, 0.31)]
    } else {
        &[(Axes::Free, 1.0)]
    };
    along_sweep(context, panels)
}

/// The diagram, its curves, or both, each with its share of the height.
pub fn along_sweep(context: &mut Context, panels: &[(Axes, f64)]) -> Figure {
    let (study, palette, settings) = (context.study, context.palette(), &context.study.bifurcation);
    let pick = Pick::Varied([study.swept().map(|(index, _)| index), None]);
    let plots: Vec<_> = panels.iter().map(|&(axes, share)| (Plot { axes, pick }, share)).collect();
    let mut figure = Figure { has_ghost: true, ..Figure::new(context.frame, &context.style, &plots, 0.0) };
    let Some((parameter, quantity, range)) = study.sweep() else {
        figure.panels[0].notice =
            Some("This model has no parameter to sweep. Give one of its numbers a name.".into());
        return figure;
    };
    for panel in &mut figure.panels {
        panel.x = Axis::new(range, Words::of(&quantity));
    }
    let (variable, gauge, first) = (study.plotted(), study.gauge(), &mut figure.panels[0]);
    let plotted = &gauge.observables()[variable];
    let averaged = (settings.curve == Curve::Mean).then(|| study.averaged());
    let declared = study.range(plotted);
    let ([columns, rows], has_diagram) = (first.pixels(&context.style), first.plot.axes == Axes::Free);
    let style = context.style;
    // Zoomed in, few of an orbit's points fall in view, so it runs longer.
    let zoom =
        settings.view.y.filter(|_| has_diagram).map_or(1.0, |view| plotted.range.width() / view.width());
    let shown = Shown::of(study, parameter);
    let steps = (study.steps as f64 * (zoom / 3.0).clamp(1.0, 20.0)) as u64;
    let query = |on| DiagramQuery {
        setup: study.setup_with(on).ignoring_values(&[parameter]),
        run: Run { steps: steps.max(shown.least_steps()), ..study.run() },
        longer_runs: settings.longer_runs,
        parameter,
        range,
        variable,
        averaged,
        vertical: if has_diagram { settings.view.y } else { Some(declared) },
        hysteresis: settings.hysteresis,
        rotation: settings.curve == Curve::Rotation,
        shown,
        size: [columns, if has_diagram { rows } else { 1 }],
    };
    let is_gain = parameter >= study.model().parameters.len();
    let free = (!is_gain).then(|| context.picture(query(false), first)).flatten();
    // Under control the axis stays as it was, so that the two pictures can be compared.
    let on_same_axis = |query: DiagramQuery| DiagramQuery {
        vertical: query.vertical.or(free.as_ref().map(|free| free.view[1])),
        ..query
    };
    let controlled = study.control.on.then(|| context.picture(on_same_axis(query(true)), first)).flatten();
    let (ghost, main) = if study.control.on { (free, controlled) } else { (None, free) };
    let present = if is_gain {
        context
            .want(SteeringQuery::of(study))
            .and_then(|steered| steered.controller.system.values.get(parameter).copied())
    } else {
        Some(study.value(&quantity))
    };

    for panel in &mut figure.panels {
        if panel.plot.axes == Axes::UnderDiagram {
            curves::draw(context, panel, ghost.as_deref(), main.as_deref());
            panel.title =
                if style.live && has_diagram { settings.curve.name().into() } else { String::new() };
        } else {
            let fitted = ghost.as_ref().or(main.as_ref()).map_or(declared, |picture| picture.view[1]);
            panel.y = Axis::new(settings.view.y.unwrap_or(fitted), Words::of(plotted));
            if settings.branches && settings.view.y.is_none() {
                panel.y.range = with_folds(context, variable, panel.y.range);
            }
            density(panel, ghost.as_deref(), main.as_deref(), palette, settings.hysteresis);
        }
        if let Some(picture) = &main {
            band(panel, picture, AttractorKind::Escaped, "orbit escapes", palette.alert.faded(0.25));
            band(panel, picture, AttractorKind::Extinct, "extinct", palette.extinct);
        }
        if let Some(value) = present.filter(|_| style.live) {
            panel.vertical(value, Stroke::solid(palette.cursor, 1.5));
        }
        if panel.plot.axes == Axes::Free && settings.branches {
            branches(context, panel, parameter, variable, shown);
        }
        if panel.plot.axes == Axes::Free {
            homoclinic::in_diagram(context, panel);
        }
        let curve = (panel.plot.axes == Axes::UnderDiagram).then_some(settings.curve);
        panel.readout = main.clone().map(|picture| readout(picture, curve));
    }
    if let Some(averaged) = averaged.filter(|_| !has_diagram) {
        let name = gauge.observables()[averaged].name.clone();
        figure.data =
            main.map(|picture| Box::new(move || means::table(&picture, &quantity.name, &name)) as _);
        return figure;
    }
    let plotted = has_diagram.then(|| plotted.name.clone());
    figure.data = main
        .map(|picture| Box::new(move || curves::table(&picture, &quantity.name, plotted.as_deref())) as _);
    figure
}

fn density(
    panel: &mut Panel,
    ghost: Option<&Picture<DiagramQuery>>,
    main: Option<&Picture<DiagramQuery>>,
    palette: &Palette,
    hysteresis: bool,
) {
    if let Some(ghost) = ghost {
        panel.layers.push(Layer::Image(ghost.image.clone(), ghost.view));
        veil(panel, palette);
    }
    let Some(main) = main else { return };
    panel.layers.push(Layer::Image(main.image.clone(), main.view));
    for k in (0..main.sweeps.len()).filter(|_| main.sweeps.len() > 1) {
        let name: String =
            if hysteresis { ["upwards", "downwards"][k % 2].into() } else { format!("start {}", k + 1) };
        let name = if k == 0 { name } else { name + " if different" };
        panel.key(name, Glyph::Square, sweep_colour(main, k, palette));
    }
}

/// Marks the ranges in which the orbit from every start is of one `kind`.
fn band(panel: &mut Panel, picture: &Picture<DiagramQuery>, kind: AttractorKind, name: &str, colour: Colour) {
    let count = picture.sweeps[0].len();
    let marked: Vec<(usize, bool)> =
        (0..count).map(|k| (k, picture.sweeps.iter().all(|sweep| sweep[k].attractor.kind == kind))).collect();
    let runs = marked.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1);
    let edge = |k: usize| picture.view[0].at(k as f64 / count as f64);
    let ranges: Vec<Interval> =
        runs.map(|run| Interval::new(edge(run[0].0), edge(run[0].0 + run.len()))).collect();
    panel.layers.extend(ranges.iter().map(|&range| Layer::Band(range, colour.faded(0.52))));
    if !ranges.is_empty() && panel.title.is_empty() {
        panel.key(name, Glyph::Square, colour);
    }
}

/// Under the diagram it gives the value of the `curve`.
fn readout(
    picture: Arc<Picture<DiagramQuery>>,
    curve: Option<Curve>,
) -> Box<dyn Fn([f64; 2]) -> Option<String>> {
    Box::new(move |[value, _]| {
        let at = |sweep: &Vec<Column>| {
            let column = sweep.get((picture.view[0].fraction(value) * sweep.len() as f64) as usize)?;
            let average = column.average.map(|average| format!(": {}", means::in_words(average)));
            let value =
                curve.and_then(|curve| curves::in_words(curve, column)).map(|value| format!(": {value}"));
            Some(column.attractor.in_words() + &average.or(value).unwrap_or_default())
        };
        Some(picture.sweeps.iter().filter_map(at).collect::<Vec<_>>().join(", "))
    })
}

/// Whether a bifurcation of `cycle` is one that no orbit shows, since another multiplier is unstable.
fn is_hidden(cycle: &Cycle) -> bool {
    cycle.exponents[0] > 1e-6
}

/// `range`, grown to hold the folds. One ends a stable branch further out than any orbit of the diagram goes.
fn with_folds(context: &mut Context, variable: usize, range: Interval) -> Interval {
    let model = context.study.model();
    let followed = BranchQuery::of(context.study).filter(|_| variable < model.variables.len());
    let Some(followed) = followed.and_then(|query| context.want(query)) else { return range };
    let folds = followed.branches.bifurcations.iter().filter(|point| point.kind == BifurcationKind::Fold);
    let cycles = folds
        .map(|point| &point.cycle)
        .filter(|cycle| cycle.laps() == 1 && !is_hidden(cycle) && is_biological(model, cycle));
    let needed = cycles.map(|cycle| cycle.state()[variable]).fold(range, Interval::including);
    let is_worth_it = needed != range && needed.width() < MOST_WIDENING * range.width();
    if is_worth_it { needed.padded(0.1).rounded_out() } else { range }
}

/// The height in the diagram of one point of a cycle, at a value of the swept parameter.
type Height<'a> = &'a dyn Fn(f64, &Cycle, usize) -> f64;

fn branches(context: &mut Context, panel: &mut Panel, parameter: usize, variable: usize, shown: Shown) {
    let (gauge, present) = (context.study.gauge(), context.study.values());
    let height = |value: f64, cycle: &Cycle, phase: usize| {
        let state = &cycle.points[phase % cycle.period()];
        if gauge.output(variable).is_none() {
            return state[variable];
        }
        let values: Vec<f64> =
            (0..present.len()).map(|k| if k == parameter { value } else { present[k] }).collect();
        gauge.at_means(state, &values, phase as u64)[variable]
    };
    let (model, palette) = (context.study.model(), context.palette());
    let Some(followed) = BranchQuery::of(context.study).and_then(|job| context.want(job)) else {
        return;
    };
    for branch in &followed.branches.branches {
        // No negative population is followed unless that is asked for.
        let is_possible = |cycle: &Cycle| !context.study.negative || is_biological(model, cycle);
        draw_branch(panel, branch, &is_possible, &height, shown, palette);
    }
    if !followed.branches.branches.is_empty() {
        let is_noisy = !model.is_quiet(&context.study.values(), &[]);
        panel.key(if is_noisy { "mean model: stable" } else { "stable" }, Glyph::Line, palette.accent);
        panel.key("unstable", Glyph::Dashes, palette.faint);
    }

    // Where labels compete for room, the points that bound a stable range come first.
    let mut points: Vec<_> = followed.branches.bifurcations.iter().collect();
    points.sort_by_key(|point| (is_hidden(&point.cycle), point.cycle.period()));
    points.retain(|point| {
        !is_hidden(&point.cycle) || point.cycle.period() <= context.study.period.max(point.cycle.season)
    });
    let mut named = Vec::new();
    for point in points {
        let (cycle, biological) = (&point.cycle, is_biological(model, &point.cycle));
        let heights: Vec<f64> = (0..cycle.period()).map(|phase| height(point.value, cycle, phase)).collect();
        let top = shown.among(&heights).copied().fold(f64::NEG_INFINITY, f64::max);
        let (at, prominent) = ([point.value, top], biological && !is_hidden(cycle));
        let colour = palette.alert.faded(if prominent { 1.0 } else { 0.5 });
        let glyph =
            if point.kind == BifurcationKind::BorderCollision { Glyph::Square } else { Glyph::Diamond };
        panel.markers([at], glyph, colour, if prominent && cycle.laps() == 1 { 5.5 } else { 4.0 });
        panel.hotspots.push(Hotspot { at, text: point.meaning.clone() });
        // A doubled cycle's point is named only where there is room to tell it from its parent.
        let is_apart = named.iter().all(|&x: &f64| (x - panel.on_page(at)[0]).abs() > 24.0);
        named.extend(prominent.then(|| panel.on_page(at)[0]));
        let name = capitalised(point.name());
        let period = cycle.period();
        match cycle.laps() {
            1 if prominent || (biological && panel.area.width() > 900.0) => {
                panel.label(at, name, palette.alert.faded(if prominent { 1.0 } else { 0.75 }), [-1.0, -1.0]);
            }
            laps if prominent && (period == context.study.period || (laps <= 4 && is_apart)) => {
                panel.label(at, format!("{name} ({period})"), colour, [-1.0, -1.0]);
            }
            _ => {}
        }
    }
}

fn draw_branch(
    panel: &mut Panel,
    branch: &Branch,
    is_possible: &dyn Fn(&Cycle) -> bool,
    height: Height,
    shown: Shown,
    palette: &Palette,
) {
    let (period, laps) = (branch.period(), branch.points[0].cycle.laps());
    // Unstable cycles that were born in a cascade would only hatch over the chaos.
    for (stable, points) in
        branch.stretches().into_iter().filter(|&(stable, _)| stable || laps <= 2 || laps % 2 == 1)
    {
        let mut first = 0;
        for run in points.chunk_by(|a, b| is_possible(&a.cycle) == is_possible(&b.cycle)) {
            let biological = is_possible(&run[0].cycle);
            let strength = if !biological {
                0.3
            } else if stable || laps == 1 {
                0.9
            } else {
                0.45
            };
            let stroke = if stable {
                Stroke::solid(palette.accent.faded(strength), 1.3)
            } else {
                Stroke::dashed(palette.faint.faded(strength), 0.9)
            };
            // The dim pieces reach one point further each way, so that the line has no gaps.
            let joined = if biological {
                run
            } else {
                &points[first.max(1) - 1..points.len().min(first + run.len() + 1)]
            };
            for phase in (0..period).filter(|&phase| period == 1 || shown.includes(phase as u64)) {
                panel.line(
                    joined.iter().map(|point| [point.value, height(point.value, &point.cycle, phase)]),
                    stroke,
                );
            }
            first += run.len();
        }
    }
}
