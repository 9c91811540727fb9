//! The phase portrait, and the parts that the other portraits share with it.

use std::sync::Arc;

use super::{Context, homoclinic, state_plane, veil};
use crate::analysis::attractor::AttractorKind;
use crate::analysis::cycles::PointType;
use crate::analysis::summary::is_biological;
use crate::figure::painted::Picture;
use crate::figure::plot::{Axis, Hotspot, Point};
use crate::figure::{
    Axes, Cell, Colour, Figure, Glyph, Layer, Palette, Panel, Pick, Plot, Stroke, Table, Words,
};
use crate::number::{Interval, pretty_point};
use crate::query::{PathQuery, PortraitQuery, Projection, SteeringQuery};
use crate::study::{Study, View};

/// The attractors without control, and with it if it is on.
pub struct Portraits {
    pub free: Option<Arc<Picture<PortraitQuery>>>,
    pub controlled: Option<Arc<Picture<PortraitQuery>>>,
}

pub fn figure(context: &mut Context) -> Figure {
    let mut figure =
        Figure { has_ghost: true, ..context.single(Plot { axes: Axes::Free, pick: Pick::Start }, 0.0) };
    let (panel, axes) = (&mut figure.panels[0], context.study.portrait_axes());
    let portraits = framed(context, panel, axes, context.study.phase.view);
    portraits.draw(context, panel);
    // These lie in a plane of states.
    if axes == context.study.phase_axes() {
        state_plane::strip(context, panel);
        state_plane::geometry(context, panel);
    }
    homoclinic::in_portrait(context, panel, Projection::Pair(axes));
    overlays(context, panel, Projection::Pair(axes));
    portraits.uncover(context, panel);
    figure.data = portraits.data(context.study);
    let extent = |i| {
        portraits
            .all()
            .filter_map(|picture| picture.extent(i))
            .reduce(Interval::union)
            .filter(|range| range.width() > 1e-9 * range.high.abs())
    };
    let [x, y] = axes.map(extent);
    figure.extent = x.zip(y).map(|(x, y)| [x.padded(0.05), y.padded(0.05)]);
    figure
}

/// Sets up the axes of a portrait in two variables, and fetches its attractors.
pub fn planar(context: &mut Context, panel: &mut Panel) -> Portraits {
    framed(context, panel, context.study.phase_axes(), context.study.phase.view)
}

/// As [`planar`], for any two observables and the `chosen` ranges.
pub fn framed(context: &mut Context, panel: &mut Panel, axes: [usize; 2], chosen: View) -> Portraits {
    let (study, gauge) = (context.study, context.study.gauge());
    let [x, y] = axes.map(|i| &gauge.observables()[i]);
    let view = chosen.or([study.range(x), study.range(y)].map(|range| range.padded(0.025)));
    let elastic = [chosen.x.is_none(), chosen.y.is_none()];
    let portraits = Portraits::fetch(context, panel, Projection::Pair(axes), view, elastic);
    let grown = |k: usize| {
        portraits.all().filter(|_| elastic[k]).fold(view[k], |range, picture| range.union(picture.view[k]))
    };
    let labels = if x == y { return_labels(&x.symbol) } else { [Words::of(x), Words::of(y)] };
    [panel.x, panel.y] = [0, 1].map(|k| Axis::new(grown(k), labels[k].clone()));
    portraits
}

pub fn return_labels(symbol: &str) -> [Words; 2] {
    [Words::new("This step ", format!("{symbol}ₙ")), Words::new("Next step ", format!("{symbol}ₙ₊₁"))]
}

impl Portraits {
    pub fn fetch(
        context: &mut Context,
        panel: &mut Panel,
        projection: Projection,
        view: [Interval; 2],
        elastic: [bool; 2],
    ) -> Self {
        let (study, size) = (context.study, panel.pixels(&context.style));
        let query = |on| PortraitQuery {
            setup: study.setup_with(on),
            transient: study.transient,
            projection,
            view,
            elastic,
            size,
        };
        let free = context.picture(query(false), panel);
        Self { free, controlled: study.control.on.then(|| context.picture(query(true), panel)).flatten() }
    }

    pub fn all(&self) -> impl Iterator<Item = &Arc<Picture<PortraitQuery>>> {
        self.free.iter().chain(&self.controlled)
    }

    pub fn draw(&self, context: &Context, panel: &mut Panel) {
        let palette = context.palette();
        for (picture, controlled) in [(&self.free, false), (&self.controlled, true)] {
            let Some(picture) = picture else { continue };
            panel.layers.extend(picture.image.clone().map(|raster| Layer::Image(raster, picture.view)));
            cycles(panel, picture, controlled, palette);
            if !controlled && (context.study.control.on || context.trail.is_some()) {
                veil(panel, palette);
            }
        }
        self.explain_escape(context, panel);
    }

    /// Draws the attracting cycles again, since the marks of the fixed points have other colours.
    pub fn uncover(&self, context: &Context, panel: &mut Panel) {
        let on = context.study.control.on;
        if let Some(picture) = if on { &self.controlled } else { &self.free }
            && context.trail.is_none()
        {
            let handles =
                panel.layers.iter().position(|layer| matches!(layer, Layer::Markers(_, Glyph::Handle, ..)));
            let above = panel.layers.split_off(handles.unwrap_or(panel.layers.len()));
            cycles(panel, picture, on, context.palette());
            panel.layers.extend(above);
        }
    }

    pub fn explain_escape(&self, context: &Context, panel: &mut Panel) {
        let shown = if context.study.control.on { &self.controlled } else { &self.free };
        if let Some(picture) = shown
            .as_ref()
            .filter(|picture| picture.attractors.iter().all(|(a, _)| a.kind == AttractorKind::Escaped))
        {
            let advice = match (context.style.live, context.study.control.on) {
                (false, _) => "",
                (true, false) => " Click elsewhere to try another start, or move a slider back.",
                (true, true) => " Try other gains or a smaller limit.",
            };
            panel.notice = Some(format!("The orbit {}.{advice}", picture.attractors[0].0.in_words()));
        }
    }

    pub fn data(&self, study: &Study) -> Option<Box<dyn Fn() -> Table>> {
        let (picture, model) = (self.all().last()?.clone(), study.model.compiled.clone());
        Some(Box::new(move || {
            let is_listed = |i: &usize| *i < model.variables.len() || picture.projection.axes().contains(i);
            let (listed, names): (Vec<usize>, Vec<&str>) =
                model.observable_names().enumerate().filter(|(i, _)| is_listed(i)).unzip();
            let row = |k: usize, seen: &[f64]| {
                [(k + 1) as f64].into_iter().chain(listed.iter().map(|&i| seen[i])).map(Cell::from).collect()
            };
            let rows = picture
                .attractors
                .iter()
                .enumerate()
                .flat_map(|(k, (_, sample))| sample.states().map(move |state| row(k, state)));
            Table::new(["start"].into_iter().chain(names), rows)
        }))
    }
}

/// The attractors that are cycles, in the colour of the first start that reaches it.
fn cycles(panel: &mut Panel, picture: &Picture<PortraitQuery>, controlled: bool, palette: &Palette) {
    for ((attractor, sample), &first) in picture.attractors.iter().zip(&picture.firsts) {
        let Some(period) = attractor.period else { continue };
        let colour =
            if controlled && picture.attractors.len() == 1 { palette.control } else { palette.series(first) };
        let mut points = picture.projection.path(sample.states());
        points.truncate(period);
        panel.markers(points, Glyph::Dot, colour, if period > 32 { 1.4 } else { 3.4 });
    }
}

/// The paths, the fixed points, the starts and the trail, over any portrait.
pub fn overlays(context: &mut Context, panel: &mut Panel, projection: Projection) {
    let (study, palette) = (context.study, context.palette());
    let (gauge, values) = (study.gauge(), study.values());
    let steps =
        if study.control.on && study.phase.path > 0 { study.phase.path.max(40) } else { study.phase.path };
    let paths = context.want(PathQuery { setup: study.setup(), steps: steps.max(1) });
    for (k, orbit) in paths
        .iter()
        .flat_map(|paths| paths.iter().enumerate())
        .filter(|_| steps > 0 && context.trail.is_none())
    {
        let colour = match (study.starts.len(), study.control.on) {
            (1, true) => palette.control,
            (1, false) => palette.text.faded(0.8),
            _ => palette.series(k),
        };
        let points = projection.path(orbit.states());
        panel.line(points.clone(), Stroke::solid(colour.faded(0.75), 1.0));
        panel.markers(points, Glyph::Dot, colour, 2.0);
    }
    if study.phase.fixed_points {
        fixed_points(context, panel, projection);
    }
    if study.control.on
        && let Some(steered) = context.want(SteeringQuery::of(study))
        && let Some(aim) = &steered.controller.aim
    {
        panel.markers(
            projection.cycle(&gauge.on_cycle(&aim.target.points, &values)),
            Glyph::Ring,
            palette.control,
            8.0,
        );
        panel.key("target", Glyph::Ring, palette.control);
    }
    let (project, map) = (projection.projector(), &study.model().map);
    for (k, start) in study.starts.iter().enumerate() {
        let state = map.initial_state(start, &values);
        let next = gauge.read(&map.function().values(&state, &values, 0.0), &values, 1);
        panel.markers(
            [project(&gauge.read(&state, &values, 0), &next).0],
            Glyph::Handle,
            palette.series(k),
            4.0,
        );
    }
    panel.legend.insert(0, ("start".into(), Glyph::Handle, palette.series(0)));
    if let Some(trail) = context.trail {
        let recent = &trail[trail.len().saturating_sub(40)..];
        let seen: Vec<Vec<f64>> =
            recent.iter().map(|step| gauge.read(&step.state, &values, step.index)).collect();
        let points = projection.path(seen.iter().map(Vec::as_slice));
        let acted = recent.iter().map(|step| step.moment.is_some_and(|moment| moment.u.is_some()));
        fading(panel, &points, acted.map(|acted| if acted { palette.control } else { palette.text }));
    }
}

/// A path that fades towards its beginning, with a colour for each segment.
pub fn fading(panel: &mut Panel, points: &[Point], colours: impl Iterator<Item = Colour>) {
    for ((k, pair), colour) in points.windows(2).enumerate().zip(colours) {
        let age = ((k + 2) as f64 / points.len() as f64).powi(3);
        panel.line(pair.to_vec(), Stroke::solid(colour.faded(0.8 * age), 1.3));
        panel.markers([pair[1]], Glyph::Dot, colour.faded(age.sqrt()), if age == 1.0 { 4.5 } else { 2.2 });
    }
}

pub fn glyph(kind: PointType) -> Glyph {
    match kind {
        PointType::Sink => Glyph::Dot,
        PointType::Source => Glyph::Ring,
        PointType::Saddle => Glyph::Cross,
        PointType::NonHyperbolic | PointType::NonSmooth => Glyph::Diamond,
    }
}

/// The colour of a named point. The first of the series come last, since the starts have those.
pub fn point_colour(palette: &Palette, colour: usize) -> Colour {
    const ORDER: [usize; 8] = [5, 6, 3, 4, 7, 2, 1, 0];
    palette.series(colour / ORDER.len() * ORDER.len() + ORDER[colour % ORDER.len()])
}

pub fn fixed_points(context: &mut Context, panel: &mut Panel, projection: Projection) {
    let (study, palette) = (context.study, context.palette());
    let (gauge, mut kinds) = (study.gauge(), Vec::new());
    for found in context.points(study.control.on) {
        let values = &found.system.values;
        for point in found.shown(study.negative) {
            let seen = gauge.on_cycle(&point.cycle.points, values);
            if !projection.holds(&seen[0]) {
                continue;
            }
            let (kind, places) = (point.cycle.point_type(), projection.cycle(&seen));
            let strength = if is_biological(study.model(), &point.cycle) { 1.0 } else { 0.4 };
            if places.iter().any(|&at| panel.area.contains(panel.on_page(at))) && !kinds.contains(&kind) {
                kinds.push(kind);
            }
            let shown = |state: &[f64]| pretty_point(&state[..study.model().variables.len()], 5);
            let spot = |(&at, state): (&Point, &Vec<f64>)| Hotspot {
                at,
                text: format!("{} {}: {}", point.name, shown(state), point.cycle.description()),
            };
            panel.hotspots.extend(places.iter().zip(&point.cycle.points).map(spot).take(64));
            let radius = if point.cycle.laps() == 1 { 4.2 } else { 3.0 };
            panel.markers(places, glyph(kind), point_colour(palette, point.colour).faded(strength), radius);
        }
    }
    kinds.sort_by_key(|&kind| kind as u8);
    for kind in kinds {
        panel.key(kind.key(), glyph(kind), palette.faint);
    }
}
