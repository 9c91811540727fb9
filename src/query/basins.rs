//! Basins: which of the coexisting attractors each start of a grid reaches.

use serde::Serialize;

use super::pass::shortened;
use super::{AttractorRecord, Grid, Lattice, Pass, Query, Work};
use crate::analysis::attractor::{Run, settle};
use crate::analysis::basins::{Basins, Fate, Footprint, MOST_ATTRACTORS, basins};
use crate::analysis::cancel::Cancel;
use crate::analysis::orbit::Seed;
use crate::analysis::pace::block_steps;
use crate::analysis::rotation::rotation_number;
use crate::analysis::summary::Summary;
use crate::analysis::sweep::GridAxis;
use crate::analysis::system::System;
use crate::error::Result;
use crate::model::Model;
use crate::number::Interval;
use crate::study::{Setup, Study};

/// The fewest steps over which the exponents of each attractor are measured again.
const SHARPENING_STEPS: u64 = 100_000;
const ROTATION_STEPS: u64 = 8000;

#[derive(Clone, PartialEq)]
pub struct BasinQuery {
    setup: Setup,
    run: Run,
    /// The same variable twice gives stripes along that one.
    variables: [usize; 2],
    lattice: Lattice,
}

pub struct BasinMap {
    pub grid: Grid<Fate>,
    pub basins: Vec<Basin>,
    pub escaped: f64,
    pub extinct: f64,
    pub undecided: f64,
    /// Where the attractor of each number was last seen, also if it is not in this map.
    seen: Vec<Vec<Interval>>,
    /// The attractors, with the system and the run that found them, for placing further starts.
    known: (Basins, System, Run),
    /// A conserved total confines the map to the level of the first start.
    is_one_level: bool,
}

pub struct Basin {
    pub summary: Summary,
    /// Some points of the attractor, for drawing.
    pub points: Vec<Vec<f64>>,
    pub share: f64,
    /// It stays with the attractor as the view and the parameters change.
    pub number: usize,
    /// It is what the controller aims at.
    pub is_target: bool,
}

impl Basin {
    pub fn name(&self) -> String {
        if self.is_target { "target".into() } else { self.summary.attractor.in_words() }
    }
}

impl BasinQuery {
    pub fn of(study: &Study, variables: [usize; 2], mut lattice: Lattice) -> Self {
        // Of the starts, only the coordinates of the first that are not on the axes matter.
        let mut setup = study.setup().without_noise().ignoring_starts();
        for (i, &x) in study.starts[0].iter().enumerate().filter(|(i, _)| !variables.contains(i)) {
            setup.starts[0][i] = x;
        }
        if variables[0] == variables[1] {
            lattice.size[1] = 1;
        }
        Self { setup, run: study.run(), variables, lattice }
    }

    /// Over one axis or two.
    pub fn along(study: &Study, axes: &[GridAxis]) -> Self {
        let both = [axes[0], axes[axes.len() - 1]];
        Self::of(study, both.map(|axis| axis.index), Lattice::of_axes(both))
    }

    /// The attractor, from a longer run on it if that agrees about its period.
    fn sharpened(&self, system: &System, footprint: &Footprint, cancel: &Cancel) -> Result<Summary> {
        let (model, first) = (&*system.model, &footprint.attractor);
        let run = Run { transient: 0, steps: self.run.steps.max(SHARPENING_STEPS) };
        let seed = Seed { values: system.values.clone(), state: first.state.clone() };
        let again = settle(model, vec![seed], first.step, run, None, cancel)?.remove(0);
        let agrees = again.period == first.period && again.kind.is_attractor();
        let attractor = if agrees { again } else { first.clone() };
        let rotation_number = rotation_number(model, &system.values, &attractor, ROTATION_STEPS, cancel)?;
        Ok(Summary { attractor, rotation_number, warnings: Vec::new() })
    }
}

impl Query for BasinQuery {
    type Answer = BasinMap;
    const PREVIEWS: u32 = 2;
    const QUICK: bool = false;

    fn follows(&self, older: &Self) -> bool {
        self.setup.is_like(&older.setup) && self.variables == older.variables
    }

    fn run(&self, pass: Pass, previous: Option<&BasinMap>, cancel: &Cancel) -> Result<BasinMap> {
        let (system, controller) = (self.setup.system(&[])?, self.setup.controller()?);
        let afford = |work: Work| 3 * work.steps(&system.model);
        let coarsest = |work| (afford(work) / (self.run.transient + 200)).clamp(400, 4000);
        let run = pass
            .budget()
            .map_or(self.run, |work| shortened(self.run, (8 * afford(work) / coarsest(work)).max(400)));
        let lattice = self.lattice.resized(pass.grid(self.lattice.size, coarsest));
        let axes =
            &lattice.axes(self.variables)[..if self.variables[0] == self.variables[1] { 1 } else { 2 }];
        let signal = pass.signal(lattice.share_of(self.lattice), cancel);
        let found = basins(&system, &self.setup.starts[0], axes, run, &signal)?;
        let cancel = &cancel.expecting(found.attractors.len() as f64 * block_steps(1, self.run.steps));

        let mut seen = previous.map_or_else(Vec::new, |map| map.seen.clone());
        let numbers = assign_numbers(&found.attractors, &mut seen);
        let basin = |(k, footprint): (usize, &Footprint)| {
            let summary = match pass {
                Pass::Last => self.sharpened(&system, footprint, cancel)?,
                Pass::Preview { .. } => Summary {
                    attractor: footprint.attractor.clone(),
                    rotation_number: None,
                    warnings: Vec::new(),
                },
            };
            let is_target = footprint.attractor.cycle.is_some()
                && controller.as_ref().is_some_and(|controller| {
                    controller.moment(&system.values, &footprint.points[0], 0).is_on_target
                });
            let share = found.share(Fate::Reaches(k as u8));
            Ok(Basin { summary, points: footprint.points.clone(), share, number: numbers[k], is_target })
        };
        let basins = found.attractors.iter().enumerate().map(basin).collect::<Result<_>>()?;
        let (escaped, undecided) = (found.share(Fate::Escapes), found.share(Fate::Undecided));
        let extinct = found.share(Fate::Extinct);
        let (grid, is_one_level) =
            (Grid { lattice, cells: found.fates }, !self.setup.model.totals().is_empty());
        let known = (Basins { attractors: found.attractors, fates: Vec::new() }, system, run);
        Ok(BasinMap { grid, basins, escaped, extinct, undecided, seen, known, is_one_level })
    }
}

impl BasinMap {
    /// What each of `starts` reaches. They need not lie in the map.
    pub fn fates_of(&self, starts: &[Vec<f64>], cancel: &Cancel) -> Result<Vec<Fate>> {
        let (basins, system, run) = &self.known;
        Ok(basins.fates_of(system, if self.is_one_level { &starts[..1] } else { starts }, *run, cancel)?)
    }

    pub fn describe(&self, fate: Fate) -> String {
        match fate {
            Fate::Reaches(k) => self.basins[usize::from(k)].name(),
            Fate::Escapes => "escapes".into(),
            Fate::Extinct => "extinct".into(),
            Fate::Undecided => "undecided".into(),
        }
    }

    pub fn largest_first(&self) -> Vec<&Basin> {
        let mut basins: Vec<&Basin> = self.basins.iter().collect();
        basins.sort_by(|a, b| b.share.total_cmp(&a.share));
        basins
    }

    pub fn caveat(&self) -> Option<String> {
        (self.basins.len() >= MOST_ATTRACTORS).then(|| {
            format!("only {MOST_ATTRACTORS} attractors are told apart; starts that reach others count as undecided")
        })
    }

    pub fn record(&self, model: &Model) -> BasinsRecord {
        let basin = |basin: &Basin| BasinRecord {
            attractor: AttractorRecord::new(model, &basin.summary),
            share: basin.share,
        };
        let attractors = self.largest_first().into_iter().map(basin).collect();
        BasinsRecord {
            attractors,
            escaped: self.escaped,
            extinct: self.extinct,
            undecided: self.undecided,
            note: self.caveat(),
        }
    }
}

/// The attractors that a grid of starts reaches.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BasinsRecord {
    /// Those with the largest basins first.
    pub attractors: Vec<BasinRecord>,
    /// The share of the starts whose orbits escape.
    pub escaped: f64,
    /// The share whose orbits are of the kind `extinct`.
    pub extinct: f64,
    /// The share whose orbits reach none of the attractors in the steps given.
    pub undecided: f64,
    /// Why attractors may be missing, if there is a particular reason.
    pub note: Option<String>,
}

/// An attractor, and the size of its basin.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BasinRecord {
    /// The attractor.
    #[serde(flatten)]
    pub attractor: AttractorRecord,
    /// The share of the starts that reach it.
    pub share: f64,
}

/// Gives each attractor the number of the nearest one `seen` before, closest pairs first, and
/// new numbers to the rest in the order of their positions.
fn assign_numbers(attractors: &[Footprint], seen: &mut Vec<Vec<Interval>>) -> Vec<usize> {
    let apart = |a: &[Interval], b: &[Interval]| {
        a.iter().zip(b).map(|(a, b)| (a.low - b.low).abs() + (a.high - b.high).abs()).sum::<f64>()
    };
    let pairs = (0..attractors.len()).flat_map(|k| (0..seen.len()).map(move |number| (k, number)));
    let mut pairs: Vec<(f64, usize, usize)> =
        pairs.map(|(k, number)| (apart(&attractors[k].extent, &seen[number]), k, number)).collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut numbers = vec![None; attractors.len()];
    for (_, k, number) in pairs {
        if numbers[k].is_none() && !numbers.contains(&Some(number)) {
            numbers[k] = Some(number);
            seen[number].clone_from(&attractors[k].extent);
        }
    }
    let mut new: Vec<usize> = (0..attractors.len()).filter(|&k| numbers[k].is_none()).collect();
    let corner = |k: usize| attractors[k].extent.iter().map(|range| range.low).collect::<Vec<_>>();
    new.sort_by(|&a, &b| corner(a).partial_cmp(&corner(b)).unwrap_or(std::cmp::Ordering::Equal));
    for k in new {
        numbers[k] = Some(seen.len());
        seen.push(attractors[k].extent.clone());
    }
    numbers.into_iter().flatten().collect()
}
