//! The attractor of each start, as a density or as the points of a cycle.

use super::pass::shortened;
use super::{Pass, Projection, Query, Variant, Work};
use crate::analysis::attractor::{Attractor, AttractorKind, Run, settle};
use crate::analysis::cancel::{Cancel, Cancelled};
use crate::analysis::gauge::Gauge;
use crate::analysis::orbit::{Orbit, Seed, Stretch, walk};
use crate::analysis::pace::block_steps;
use crate::error::Result;

use crate::model::Model;
use crate::number::Interval;
use crate::study::{Setup, Study};

/// The steps that tell a cycle, which is drawn as points, from what is drawn as a density.
const TELLING_STEPS: u64 = 2000;
/// The most states of an attractor that are kept as numbers.
const SAMPLES: u64 = 5000;
/// The most that a full density may cost: about a second.
const DENSITY_WORK: Work = Work(18_000_000_000);

#[derive(Clone, PartialEq)]
pub struct PortraitQuery {
    pub setup: Setup,
    pub transient: u64,
    pub projection: Projection,
    pub view: [Interval; 2],
    /// Whether each axis grows to hold an attractor that lies outside it.
    pub elastic: [bool; 2],
    pub size: [usize; 2],
}

impl PortraitQuery {
    /// The attractors of the portrait, for a caller that draws none.
    pub fn without_picture(study: &Study, controlled: bool) -> Self {
        Self {
            setup: study.setup_with(controlled),
            transient: study.transient,
            projection: Projection::Pair(study.portrait_axes()),
            view: [Interval::new(0.0, 1.0); 2],
            elastic: [true; 2],
            size: [1; 2],
        }
    }
}

pub struct Portrait {
    pub projection: Projection,
    pub view: [Interval; 2],
    pub size: [usize; 2],
    /// The attractors that are not cycles.
    pub densities: Vec<Density>,
    /// Each start's attractor, and the observables at some states on it.
    pub attractors: Vec<(Attractor, Orbit)>,
    /// For each start, the first one that reaches the same attractor.
    pub firsts: Vec<usize>,
}

/// How often one attractor visits each pixel, from the bottom row up.
#[derive(Clone)]
pub struct Density {
    /// The position of its start.
    pub start: usize,
    pub visits: Vec<f32>,
    /// In space, the sum of each visit's nearness to the viewer. In a plane it is empty.
    pub nearness: Vec<f32>,
}

impl Portrait {
    /// The range that the attractors take up along an observable.
    pub fn extent(&self, variable: usize) -> Option<Interval> {
        Interval::around(self.attractors.iter().flat_map(|(_, sample)| sample.coordinate(variable)))
    }

    /// `range`, grown to round ends if the attractors do not fit in it.
    fn stretched(&self, model: &Model, range: Interval, variable: usize) -> Interval {
        let needed = self
            .extent(variable)
            .map_or(range, |extent| model.worth_showing(variable, extent, range).union(range));
        if needed == range { range } else { needed.padded(0.02).rounded_out() }
    }
}

impl Query for PortraitQuery {
    type Answer = Portrait;
    const PREVIEWS: u32 = 1;

    fn follows(&self, older: &Self) -> bool {
        self.setup.is_like(&older.setup) && self.projection.axes() == older.projection.axes()
    }

    fn variant(&self) -> Variant {
        Variant::of(&self.setup)
    }

    fn run(&self, pass: Pass, previous: Option<&Portrait>, cancel: &Cancel) -> Result<Portrait> {
        let systems = self.setup.systems(&[])?;
        let (system, gauge) = (&systems[0], self.setup.gauge());
        let (model, starts) = (&*system.model, self.setup.starts.len() as u64);
        let afford = pass.budget().map(|work| work.orbit_steps(model) / starts);
        let run = Run { transient: self.transient, steps: TELLING_STEPS };
        let run = afford.map_or(run, |steps| shortened(run, steps / 2)).after_switch_on(system);
        let end = |k: usize, attractor: &Attractor| Seed {
            values: systems[k].values.clone(),
            state: attractor.state.clone(),
        };

        let mut picture = Portrait {
            projection: self.projection,
            view: self.view,
            size: self.size,
            densities: Vec::new(),
            attractors: Vec::new(),
            firsts: Vec::new(),
        };
        // The densities limit their own work, so only the transients can take long.
        let whole = cancel.expecting(starts as f64 * block_steps(1, run.total()));
        for (k, (system, start)) in systems.iter().zip(&self.setup.starts).enumerate() {
            let (model, cancel) = (&*system.model, &whole.expecting(block_steps(1, run.total())));
            let mut attractor =
                settle(model, vec![Seed::new(system, start, &[])], 0, run, None, cancel)?.remove(0);
            // An output with noise of its own spreads a cycle into a density.
            if let Some(cycle) = &attractor.cycle
                && !self
                    .projection
                    .axes()
                    .iter()
                    .all(|&axis| gauge.repeats(axis, &cycle.points, &system.values))
            {
                attractor.period = None;
            }
            // An output may move with the seasons where the state does not.
            let lap = attractor.cycle.as_ref().map(|cycle| cycle.points.len());
            attractor.period = attractor.period.map(|period| lap.unwrap_or(period));
            let steps =
                attractor.period.map_or(afford.unwrap_or(SAMPLES).min(SAMPLES), |period| period as u64);
            let seed = Seed {
                state: attractor.cycle.as_ref().map_or(&attractor.state[..], |cycle| cycle.state()).to_vec(),
                ..end(k, &attractor)
            };
            let sample = if attractor.kind == AttractorKind::Escaped {
                Orbit::default()
            } else {
                Orbit::record(model, &seed, Stretch::of(steps).seeded_at(attractor.step), cancel)?
            };
            // A late escape would stretch the axes out to 10¹².
            let sample = if sample.escaped_at.is_some() { Orbit::default() } else { sample };
            let sample = sample.seen(attractor.step, |state, step| gauge.read(state, &system.values, step));
            picture.attractors.push((attractor, sample));
        }
        let earlier = previous.filter(|_| pass != Pass::Last).map(|old| &old.firsts[..]);
        picture.firsts = super::sharing::firsts(&self.setup.model, &picture.attractors, earlier);
        match self.projection {
            Projection::Pair(axes) => {
                picture.view = [0, 1].map(|k| {
                    if self.elastic[k] {
                        picture.stretched(&self.setup.model, self.view[k], axes[k])
                    } else {
                        self.view[k]
                    }
                });
            }
            Projection::Space { axes, ranges, azimuth, elevation } => {
                let ranges = [0, 1, 2].map(|k| picture.stretched(&self.setup.model, ranges[k], axes[k]));
                picture.projection = Projection::Space { axes, ranges, azimuth, elevation };
            }
        }

        let mut densities = Vec::new();
        for (k, (attractor, sample)) in picture.attractors.iter().enumerate() {
            if attractor.period.is_none() && sample.states().len() > 0 {
                // Zoomed in, fewer of the points fall in view.
                let zoom = if self.elastic == [true; 2] { 1 } else { 4 };
                let wanted = (self.size[0] * self.size[1]) as u64
                    * if attractor.kind == AttractorKind::QuasiPeriodic { 1 } else { 8 };
                let steps = afford.unwrap_or(zoom * wanted.min(DENSITY_WORK.orbit_steps(model) / starts));
                let stretch = Stretch::of(steps + 1).seeded_at(attractor.step);
                densities.push(picture.density(
                    &systems[k].model,
                    &gauge,
                    k,
                    &end(k, attractor),
                    stretch,
                    cancel,
                )?);
            }
        }
        Ok(Portrait { densities, ..picture })
    }
}

impl Portrait {
    fn density(
        &self,
        model: &Model,
        gauge: &Gauge,
        start: usize,
        seed: &Seed,
        stretch: Stretch,
        cancel: &Cancel,
    ) -> Result<Density, Cancelled> {
        let ([width, height], [x, y]) = (self.size, self.view);
        let solid = matches!(self.projection, Projection::Space { .. });
        let (mut visits, mut nearness) =
            (vec![0.0; width * height], vec![0.0; if solid { width * height } else { 0 }]);
        let (project, mut last) = (self.projection.projector(), Vec::new());
        let has_output = self.projection.axes().iter().any(|&axis| gauge.output(axis).is_some());
        let scale = [width as f64 / x.width(), height as f64 / y.width()];
        walk(model, seed, stretch, cancel, |step, state| {
            let seen = has_output.then(|| gauge.read(state, &seed.values, step));
            let state = seen.as_deref().unwrap_or(state);
            if last.is_empty() {
                return last.extend_from_slice(state);
            }
            let (point, near) = project(&last, state);
            let [column, row] = [(point[0] - x.low) * scale[0], (point[1] - y.low) * scale[1]];
            if (0.0..width as f64).contains(&column) && (0.0..height as f64).contains(&row) {
                let pixel = row as usize * width + column as usize;
                visits[pixel] += 1.0;
                if solid {
                    nearness[pixel] += near as f32;
                }
            }
            last.iter_mut().zip(state).for_each(|(old, new)| *old = *new);
        })?;
        Ok(Density { start, visits, nearness })
    }
}
