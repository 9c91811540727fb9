//! The bifurcations of every branch along the lines across a plane.
//!
//! Curves are traced from the branch points of fixed points first, since other curves are singular where they
//! cross theirs. A large model has so many of these that its first lines fill the atlas, and nothing on the
//! others would be followed. So lines are surveyed only as they are needed.

use rayon::prelude::*;

use super::curve::Curves;
use super::lines::{Crossing, Line};
use crate::analysis::continuation::bifurcation::Bifurcation;
use crate::analysis::continuation::branches::{Branches, Survey};
use crate::analysis::cycles::family::{BifurcationKind, FreeParameter, Setting};

pub struct Grid<'a> {
    survey: Survey<'a>,
    axes: [FreeParameter; 2],
    surveyed: usize,
    /// What the surveys could not do.
    caveats: Curves,
    /// The branch points of fixed points, line by line.
    pub leading: Vec<Crossing>,
    /// The other bifurcations, by period and kind.
    pub others: Vec<Crossing>,
}

impl<'a> Grid<'a> {
    /// Each line is surveyed as by `survey`, along one of the `axes`.
    pub fn new(survey: Survey<'a>, axes: [FreeParameter; 2]) -> Self {
        Self {
            survey,
            axes,
            surveyed: 0,
            caveats: Curves::default(),
            leading: Vec::new(),
            others: Vec::new(),
        }
    }

    pub fn is_complete(&self) -> bool {
        self.surveyed == Line::all().len()
    }

    /// The setting for `axes`, fitted to the cycles that have been met.
    pub fn setting(&self, axes: [FreeParameter; 2]) -> Setting<'a> {
        let known: Vec<_> = self.leading.iter().chain(&self.others).map(|crossing| &crossing.cycle).collect();
        Setting::new(self.survey.system, axes.to_vec(), &known)
    }

    pub fn add_caveats(&self, result: &mut Curves) {
        result.continuum |= self.caveats.continuum;
        result.unfinished |= self.caveats.unfinished || !self.is_complete();
        result.omits_negative |= self.caveats.omits_negative;
        result.has_collisions |= self.caveats.has_collisions;
    }

    /// Surveys lines until they have given `count` more leading bifurcations, or none is left.
    pub fn extend(&mut self, count: usize) {
        let (wanted, all) = (self.leading.len() + count, Line::all());
        while self.leading.len() < wanted && !self.is_complete() {
            // As many at once as the rate so far calls for. No result depends on the number of threads.
            let enough = (wanted * self.surveyed).div_ceil(self.leading.len().max(1));
            let lines = &all[self.surveyed..enough.clamp(self.surveyed + 1, all.len())];
            let along = || lines.par_iter().with_max_len(1).map(|&line| self.along(line)).collect();
            let found: Vec<Branches> = self.survey.cancel.in_parallel(along);
            for (&line, found) in lines.iter().zip(found) {
                self.add(line, found);
            }
        }
        self.others.sort_by_key(|crossing| (crossing.cycle.period(), crossing.kind));
    }

    fn along(&self, Line { held, fraction }: Line) -> Branches {
        let FreeParameter { parameter, range, .. } = self.axes[held];
        let system = &self.survey.system.with(&[(parameter, range.at(fraction))]);
        Survey { system, axis: self.axes[1 - held], ..self.survey }.bifurcations()
    }

    fn add(&mut self, line: Line, found: Branches) {
        self.surveyed += 1;
        self.caveats.continuum |= found.continuum;
        self.caveats.unfinished |= found.unfinished;
        self.caveats.omits_negative |= found.omits_negative;
        for Bifurcation { kind, cycle, value, .. } in found.bifurcations {
            let crossing = Crossing { kind, cycle, values: line.at(&self.axes, value), held: line.held };
            match kind {
                BifurcationKind::BorderCollision => self.caveats.has_collisions = true,
                BifurcationKind::BranchPoint if crossing.cycle.laps() == 1 => self.leading.push(crossing),
                _ => self.others.push(crossing),
            }
        }
    }
}
