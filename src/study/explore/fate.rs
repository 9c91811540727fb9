//! What becomes of a trial's orbit, and how much that is worth showing.

use crate::analysis::attractor::{Attractor, AttractorKind, Run};
use crate::analysis::cancel::{Cancel, Cancelled};
use crate::analysis::orbit::{Seed, advance, block};
use crate::analysis::sweep::{in_batches, survey};
use crate::analysis::system::System;
use crate::kernel::{Block, LANES};

const RUN: Run = Run { transient: 600, steps: 600 };

/// How far an orbit makes sense for populations. The worst comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Course {
    Escapes,
    GoesNegative,
    Sound,
}

/// What becomes of one orbit.
pub struct Fate {
    pub course: Course,
    pub kind: AttractorKind,
    pub period: Option<usize>,
    /// It ends with every variable neither tiny nor huge.
    pub is_moderate: bool,
    interest: u32,
    pub state: Vec<f64>,
}

impl Fate {
    pub fn merit(&self) -> (Course, u32) {
        (self.course, self.interest)
    }
}

/// The fates of the orbits from `count` seeds.
pub fn fates(
    system: &System,
    count: usize,
    cancel: &Cancel,
    seed: impl Fn(usize) -> Seed + Sync,
) -> Result<Vec<Fate>, Cancelled> {
    let model = &system.model;
    let populations: Vec<usize> = (0..model.variables.len()).filter(|&i| model.is_population(i)).collect();
    let negative = in_batches(0..count, cancel, |batch| {
        let seeds: Vec<Seed> = batch.map(&seed).collect();
        let mut negative = vec![false; seeds.len()];
        for (seeds, negative) in seeds.chunks(LANES).zip(negative.chunks_mut(LANES)) {
            let mut watch = |block: &Block| {
                for &i in &populations {
                    negative.iter_mut().zip(block.coordinate(i)).for_each(|(seen, &x)| *seen |= x < 0.0);
                }
            };
            advance(&mut block(model, seeds, 0), RUN.total(), Some(&mut watch), cancel)?;
        }
        Ok(negative)
    })?
    .concat();
    survey(system, 0..count, RUN, cancel, &seed, |k, attractor| Fate {
        course: match attractor.kind {
            AttractorKind::Escaped => Course::Escapes,
            _ if negative[k] => Course::GoesNegative,
            _ => Course::Sound,
        },
        kind: attractor.kind,
        period: attractor.period,
        is_moderate: !attractor.state.is_empty() && is_moderate(&attractor),
        interest: interest(&attractor),
        state: attractor.state,
    })
}

/// Higher for richer behaviour, and highest where every population survives, in moderate numbers.
fn interest(attractor: &Attractor) -> u32 {
    let kind = match attractor.kind {
        AttractorKind::Escaped | AttractorKind::Extinct => return 0,
        AttractorKind::Undecided | AttractorKind::Stochastic => 1,
        AttractorKind::FixedPoint => 2,
        AttractorKind::Cycle => 3,
        AttractorKind::QuasiPeriodic => 4,
        AttractorKind::Chaotic | AttractorKind::Hyperchaotic if attractor.exponents[0] > 0.5 => 5,
        AttractorKind::Chaotic | AttractorKind::Hyperchaotic => 6,
    };
    kind + 10 * u32::from(is_moderate(attractor)) + u32::from(attractor.state.iter().all(|&x| x > 0.0))
}

fn is_moderate(attractor: &Attractor) -> bool {
    attractor.state.iter().all(|x| (1e-3..1e6).contains(&x.abs()))
}
