//! Basins of attraction, behind the phase portrait.

use super::basin_colours::{Tinting, without_attractor};
use super::{Context, phase, state_plane};
use crate::analysis::basins::Fate;
use crate::figure::plot::{Entry, Hotspot};
use crate::figure::tables::exponents;
use crate::figure::{Axes, Cell, Figure, Glyph, Layer, Pick, Plot, Table};
use crate::number::{Interval, pretty, pretty_point};
use crate::query::{Basin, BasinQuery, Lattice, Projection};
use crate::study::Study;

/// The cells of `view`, less the margin that would count starts with a negative population in the shares.
fn possible_starts(study: &Study, mut view: [Interval; 2], mut size: [usize; 2]) -> Lattice {
    let (model, chosen) = (study.model(), [study.phase.view.x, study.phase.view.y]);
    for (k, i) in study.phase_axes().into_iter().enumerate() {
        let is_margin = chosen[k].is_none() && study.range(&model.variables[i]).low >= 0.0;
        if is_margin && model.is_population(i) && !study.negative && view[k].low < 0.0 {
            size[k] = (size[k] as f64 * (1.0 - view[k].fraction(0.0))).ceil() as usize;
            view[k].low = 0.0;
        }
    }
    Lattice::of_cells(view, size)
}

pub fn figure(context: &mut Context) -> Figure {
    let (study, palette) = (context.study, context.palette());
    let mut figure = context.single(Plot { axes: Axes::Free, pick: Pick::Start }, 0.0);
    let (panel, projection) = (&mut figure.panels[0], Projection::Pair(study.phase_axes()));
    // The portraits decide the view. The attractors are drawn in the colours of their basins instead.
    phase::planar(context, panel);
    let lattice = possible_starts(study, panel.view(), panel.pixels(&context.style));
    let map = context.need(BasinQuery::of(study, study.phase_axes(), lattice), panel);
    let tinting = map.map(|map| Tinting { map, starts: study.starts.clone(), palette });
    let Some(picture) = tinting.and_then(|tinting| context.need(tinting, panel)) else { return figure };
    let coloured = || picture.basins.iter().zip(picture.series.iter().map(|&k| palette.series(k)));
    panel.layers.push(Layer::Image(picture.image.clone(), picture.grid.lattice.view));
    let place = |basin: &Basin| {
        let cycle = basin.summary.attractor.cycle.as_ref()?;
        Some(format!("at {}", pretty_point(study.model().visible(cycle.state()), 3)))
    };
    // Two keys of one name would not tell extinction from coexistence.
    let key = |basin: &Basin| {
        let is_shared = picture.basins.iter().filter(|other| other.name() == basin.name()).count() > 1;
        place(basin)
            .filter(|_| is_shared && study.model().variables.len() <= 3)
            .map_or(basin.name(), |place| format!("{} {place}:", basin.name()))
    };
    for (basin, colour) in coloured() {
        let attractor = &basin.summary.attractor;
        let is_cycle = attractor.period.is_some();
        let points = if is_cycle {
            projection.cycle(&basin.points)
        } else {
            projection.path(basin.points.iter().map(Vec::as_slice))
        };
        panel
            .hotspots
            .extend(points.first().filter(|_| is_cycle).map(|&at| Hotspot { at, text: basin.name() }));
        let count = study.model().variables.len();

        let details = [format!("{}%", pretty(100.0 * basin.share, 3))]
            .into_iter()
            .chain(place(basin))
            .chain(exponents(attractor, false).into_iter().take(3));
        let details = details.collect::<Vec<_>>().join("   ");
        figure.entries.push(Entry {
            colour,
            name: basin.name(),
            details,
            state: attractor.state[..count].to_vec(),
        });
        panel.markers(points, Glyph::Dot, colour, if is_cycle { 3.6 } else { 0.7 });
    }
    let others = [
        ("escapes", Fate::Escapes, picture.escaped),
        ("extinct", Fate::Extinct, picture.extinct),
        ("undecided", Fate::Undecided, picture.undecided),
    ];
    let others = others
        .into_iter()
        .filter(|&(.., share)| share > 0.0)
        .map(|(name, fate, share)| (name.into(), without_attractor(fate, palette), share));
    for (name, colour, share) in
        coloured().map(|(basin, colour)| (key(basin), colour, basin.share)).chain(others)
    {
        panel.key(format!("{name} {}%", pretty(100.0 * share, 2)), Glyph::Square, colour);
    }
    state_plane::geometry(context, panel);
    if let [x, y] = study.phase_axes()
        && x != y
    {
        for (k, start) in study.starts.iter().enumerate() {
            panel.markers([[start[x], start[y]]], Glyph::Handle, palette.series(k), 4.0);
        }
    }

    let (shown, names) =
        (picture.clone(), study.phase_axes().map(|i| study.model().variables[i].name.clone()));
    panel.readout = Some(Box::new(move |point| shown.grid.at(point).map(|fate| shown.describe(fate))));
    figure.data = Some(Box::new(move || {
        let row = |([x, y], fate): ([f64; 2], Fate)| {
            let number = if let Fate::Reaches(k) = fate { Some(u64::from(k) + 1) } else { None };
            vec![x.into(), y.into(), Cell::count(number), picture.describe(fate).into()]
        };
        Table::new([&*names[0], &*names[1], "attractor", "fate"], picture.grid.placed().map(row))
    }));
    figure
}
