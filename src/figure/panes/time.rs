//! The time series, and under control the effort and the distance to the target.

use std::sync::Arc;

use super::{Context, bands};
use crate::analysis::ensemble::Ensemble;
use crate::control::Method;
use crate::figure::plot::{Axis, Point, Spacing};
use crate::figure::{
    Axes, Cell, Colour, Figure, Glyph, Layer, Palette, Panel, Pick, Plot, Stroke, Table, Words,
};
use crate::number::Interval;
use crate::query::{BandQuery, SeriesLines, SeriesQuery};

/// The most variables that get a panel each when there are several starts.
const MOST_STACKED: usize = 3;
/// The strength of the shade where control is allowed. Where it acts, a second shade lies on top.
const SHADE: f64 = 0.08;

pub fn figure(context: &mut Context) -> Figure {
    let (study, palette) = (context.study, context.palette());
    let variables = &study.model().variables;
    // With several starts, colour tells them apart, so each variable needs a panel.
    let stacked =
        if study.starts.len() > 1 && context.trail.is_none() { variables.len().min(MOST_STACKED) } else { 1 };
    let details = if study.control.on && study.time.effort && context.frame.height() > 210.0 { 2 } else { 0 };
    let (output, gauge, values) = (study.output_in_time(), study.gauge(), study.values());
    let plotted = stacked + usize::from(output.is_some());
    let plot = |k: usize| {
        (
            Plot { axes: if k == 0 { Axes::Steps } else { Axes::UnderSteps }, pick: Pick::Nothing },
            if k < plotted { 1.0 / plotted as f64 } else { 0.36 },
        )
    };
    let mut figure = Figure::new(
        context.frame,
        &context.style,
        &(0..plotted + details).map(plot).collect::<Vec<_>>(),
        0.0,
    );

    figure.has_ghost = true;
    let range = steps_shown(context);
    let steps = range.low.floor() as u64..=range.high.ceil() as u64;
    let mut fetch = |on| {
        context.need(SeriesQuery { setup: study.setup_with(on), steps: steps.clone() }, &mut figure.panels[0])
    };
    let (free, controlled) = (fetch(false), study.control.on.then(|| fetch(true)).flatten());
    let has_bands = study.time.bands && context.trail.is_none();
    let ensembles =
        has_bands.then(|| context.want(BandQuery::of(study, steps)?)).flatten().unwrap_or_default();
    let (ghost, lines) = match context.trail {
        Some(trail) => (
            None,
            Some(Arc::new(SeriesLines::new(trail.to_vec(), variables.len()).with_outputs(&gauge, &values))),
        ),
        None if controlled.is_some() => (free, controlled),
        None => (None, free),
    };
    for panel in &mut figure.panels {
        panel.x = Axis::new(range, Words::new("Step ", "n")).spaced(Spacing::Whole);
    }
    let Some(lines) = lines else { return figure };
    for panel in &mut figure.panels {
        shade_control(panel, &lines, palette);
    }

    let by_start = lines.variables.len() > 1;
    plot_variables(context, &mut figure.panels[..stacked], &lines, ghost.as_deref(), &ensembles);
    let output = output.map(|k| (k, gauge.observables()[variables.len() + k].clone()));
    if let Some((k, _)) = &output {
        draw_output(
            context,
            &mut figure.panels[stacked],
            *k,
            &lines,
            ghost.as_deref(),
            !ensembles.is_empty(),
        );
    }
    let first = &mut figure.panels[0];
    let is_one_colour = !by_start && variables.len() == 1;
    bands::explain(first, &ensembles, if is_one_colour { palette.series(0) } else { palette.text }, palette);
    mark_events(first, &lines, !ensembles.is_empty(), palette);
    if let [effort, distance] = &mut figure.panels[plotted..] {
        control_details([effort, distance], &lines, study.control.method, palette);
    }
    let model = study.model.compiled.clone();
    figure.data = Some(Box::new(move || {
        let mut table = table(&lines, &model);
        if let Some((k, quantity)) = &output {
            table.header.push(quantity.name.clone());
            for (row, step) in table.rows.iter_mut().zip(&lines.steps) {
                row.push(gauge.read(&step.state, &values, step.index)[model.variables.len() + k].into());
            }
        }
        match ensembles.first() {
            Some(ensemble) => bands::beside(table, ensemble, &model),
            None => table,
        }
    }));
    figure
}

/// One output in a panel of its own. It has no bands, even where the variables do.
fn draw_output(
    context: &Context,
    panel: &mut Panel,
    output: usize,
    lines: &SeriesLines,
    ghost: Option<&SeriesLines>,
    is_under_bands: bool,
) {
    let (study, palette, gauge) = (context.study, context.palette(), context.study.gauge());
    let observable = study.model().variables.len() + output;
    let (quantity, by_start) = (&gauge.observables()[observable], lines.outputs.len() > 1);
    let sets = || ghost.map(|ghost| (ghost, 0.2)).into_iter().chain([(lines, 1.0)]);
    let heights =
        || sets().flat_map(|(set, _)| &set.outputs).flat_map(|orbit| &orbit[output]).map(|point| point[1]);
    // An output's own range is only a guess, so nothing is left out unless the orbit escapes.
    let (seen, guess) =
        (Interval::around(heights()).filter(|_| lines.escaped_at.is_none()), study.range(quantity));
    panel.y = Axis::new(fitted(heights(), seen.map_or(guess, |seen| seen.union(guess))), Words::of(quantity));
    for (set, strength) in sets() {
        for (start, orbit) in set.outputs.iter().enumerate() {
            draw(
                panel,
                &orbit[output],
                palette.series(if by_start { start } else { observable }).faded(strength),
            );
        }
    }
    if is_under_bands {
        panel.key("one run", Glyph::Line, if by_start { palette.text } else { palette.series(observable) });
    }
}

/// All the variables in one panel, or with several starts one variable to a panel.
fn plot_variables(
    context: &Context,
    panels: &mut [Panel],
    lines: &SeriesLines,
    ghost: Option<&SeriesLines>,
    ensembles: &[Ensemble],
) {
    let (study, palette) = (context.study, context.palette());
    let variables = &study.model().variables;
    let by_start = lines.variables.len() > 1;
    for (k, panel) in panels.iter_mut().enumerate() {
        let shown = if by_start { k..k + 1 } else { 0..variables.len() };
        let all = lines.variables.iter().chain(ghost.iter().flat_map(|ghost| &ghost.variables));
        let values = all.flat_map(|orbit| orbit[shown.clone()].iter().flatten()).map(|point| point[1]);
        let each_band = || {
            let of_start = |(start, ensemble)| shown.clone().map(move |i| (start, ensemble, i));
            ensembles.iter().enumerate().take(lines.variables.len()).flat_map(of_start)
        };
        let values = values.chain(each_band().flat_map(|(_, ensemble, i)| bands::extent(ensemble, i)));
        let declared = variables[shown.clone()]
            .iter()
            .map(|v| study.range(v))
            .reduce(Interval::union)
            .unwrap_or(panel.x.range);
        // Only the steps of an escape are left out, and only the first start's is known.
        let is_bounded =
            !by_start && [Some(lines), ghost].iter().flatten().all(|set| set.escaped_at.is_none());
        let values: Vec<f64> = values.collect();
        let seen = Interval::around(values.iter().copied()).filter(|_| is_bounded);
        let worth = |seen| study.model().worth_showing(shown.start, seen, declared).union(declared);
        let declared = seen.map_or(declared, worth);
        let label = if shown.len() == 1 { Words::of(&variables[k]) } else { "Value".into() };
        panel.y = Axis::new(
            study.time.view.y.filter(|_| k == 0).unwrap_or_else(|| fitted(values.into_iter(), declared)),
            label,
        );
        let colour = |start, i| palette.series(if by_start { start } else { i });
        for (start, ensemble, i) in each_band() {
            bands::draw(panel, ensemble, i, colour(start, i));
        }
        for (set, strength) in ghost.map(|ghost| (ghost, 0.2)).into_iter().chain([(lines, 1.0)]) {
            for (start, i) in
                (0..set.variables.len()).flat_map(|start| shown.clone().map(move |i| (start, i)))
            {
                let (line, colour) = (&set.variables[start][i], colour(start, i).faded(strength));
                if ensembles.is_empty() {
                    draw(panel, line, colour);
                } else {
                    panel.line(line.iter().copied(), Stroke::solid(colour.faded(bands::SAMPLE), 0.8));
                }
            }
        }
        if shown.len() > 1 {
            variables
                .iter()
                .enumerate()
                .for_each(|(i, v)| panel.key(Words::new("", &v.symbol), Glyph::Line, palette.series(i)));
        }
    }
}

/// The keys to the shades of control, and the escape. With bands, the other runs go on after it.
fn mark_events(panel: &mut Panel, lines: &SeriesLines, has_bands: bool, palette: &Palette) {
    if !lines.allowed.is_empty() {
        panel.key("control allowed", Glyph::Square, palette.control.faded(SHADE));
        panel.key("acting", Glyph::Square, palette.control.faded(2.0 * SHADE));
    }
    if let Some(step) = lines.escaped_at {
        if !has_bands {
            panel.layers.push(Layer::Band(Interval::new(step as f64, f64::MAX), palette.alert.faded(0.12)));
        }
        panel.label(
            [(step as f64).max(panel.x.range.low), panel.y.range.at(0.9)],
            format!("{}escapes at step {step}", if has_bands { "this run " } else { "" }),
            palette.alert,
            [1.0, 0.0],
        );
    }
}

fn steps_shown(context: &Context) -> Interval {
    match context.trail.and_then(<[_]>::last) {
        Some(step) => Interval::new((step.index as f64 - 150.0).max(0.0), (step.index as f64).max(150.0)),
        None => context.study.steps_shown(),
    }
}

/// The range of `values`, leaving out the last huge steps of an escape.
fn fitted(values: impl Iterator<Item = f64>, declared: Interval) -> Interval {
    let values: Vec<f64> = values.collect();
    let plausible = values.iter().copied().filter(|&x| declared.padded(3.0).contains(x));
    let range = if 2 * plausible.clone().count() > values.len() {
        Interval::around(plausible)
    } else {
        Interval::around(values)
    };
    let range = range.map_or(declared, |range| {
        if range.width() > 1e-9 * declared.width() { range } else { range.union(declared) }
    });
    range.padded(0.05).rounded_out()
}

fn draw(panel: &mut Panel, line: &[Point], colour: Colour) {
    let spacing = panel.area.width() / panel.x.range.width();
    panel.line(line.iter().copied(), Stroke::solid(colour, if spacing < 1.0 { 0.8 } else { 1.25 }));
    if spacing > 6.0 {
        panel.markers(line.iter().copied(), Glyph::Dot, colour, 2.2);
    }
}

fn shade_control(panel: &mut Panel, lines: &SeriesLines, palette: &Palette) {
    let spans = lines.allowed.iter().chain(&lines.acting);
    panel.layers.extend(spans.map(|&span| Layer::Band(span, palette.control.faded(SHADE))));
}

fn control_details(
    [effort, distance]: [&mut Panel; 2],
    lines: &SeriesLines,
    method: Method,
    palette: &Palette,
) {
    let extent = |line: &[Point], least| {
        Interval::around(line.iter().map(|point| point[1]).chain([least])).filter(|range| range.is_proper())
    };
    let range = extent(&lines.effort, 0.0).map_or(Interval::new(-1.0, 1.0), |range| range.padded(0.15));
    effort.y = Axis::new(range, Words::new("Control ", if method.has_weight() { "|u|" } else { "u" }));
    draw(effort, &lines.effort, palette.control);
    let range = extent(&lines.distance, -1.0).map_or(Interval::new(-8.0, 0.0), |range| {
        Interval::new(range.low.max(-10.0), range.high).padded(0.12)
    });
    distance.y = Axis::new(range, "Distance").spaced(Spacing::Logarithmic);
    draw(distance, &lines.distance, palette.text);
}

fn table(lines: &SeriesLines, model: &crate::model::Model) -> Table {
    let controlled = lines.steps.iter().any(|step| step.moment.is_some());
    let names = model
        .variables
        .iter()
        .map(|v| &*v.name)
        .chain(["control", "distance"].into_iter().filter(|_| controlled));
    let rows = lines.steps.iter().map(|step| {
        let control = step.moment.iter().flat_map(|moment| [moment.u.unwrap_or(f64::NAN), moment.distance]);
        [step.index as f64]
            .into_iter()
            .chain(step.state[..model.variables.len()].iter().copied())
            .chain(control)
            .map(Cell::from)
            .collect()
    });
    Table::new(["step"].into_iter().chain(names), rows)
}
