//! Orbits, step by step.

use super::cancel::{Cancel, Cancelled};
use super::system::System;
use crate::kernel::{Block, STRIDE, has_escaped};
use crate::model::Model;

/// Where an orbit begins: parameter values and the whole state.
#[derive(Clone, Debug, PartialEq)]
pub struct Seed {
    pub values: Vec<f64>,
    pub state: Vec<f64>,
}

impl Seed {
    /// The orbit of `system` from the variables' `start`, once `changes` are made to its parameters.
    pub fn new(system: &System, start: &[f64], changes: &[(usize, f64)]) -> Self {
        let values = system.values_with(changes);
        Self { state: system.model.map.initial_state(start, &values), values }
    }
}

/// A block of the given orbits, at step index `step`.
pub fn block<'m, 's>(model: &'m Model, seeds: impl IntoIterator<Item = &'s Seed>, step: u64) -> Block<'m> {
    Block::new(model.map.kernel(), seeds.into_iter().map(|seed| (&seed.values[..], &seed.state[..])), step)
}

/// The lengths of the strides that make up `steps`.
pub fn strides(steps: u64) -> impl Iterator<Item = u64> {
    (0..steps.div_ceil(STRIDE)).map(move |k| STRIDE.min(steps - k * STRIDE))
}

/// A long run heeds its signal once in this many strides: about a thousand steps.
pub const STRIDES_PER_CHECK: u64 = 32;

/// To be called before each stride `k` of a run of `steps`. Now and then it counts the steps to come.
#[inline]
pub fn heed(k: u64, steps: u64, cancel: &Cancel) -> Result<(), Cancelled> {
    if !k.is_multiple_of(STRIDES_PER_CHECK) {
        return Ok(());
    }
    cancel.count((steps - k * STRIDE).min(STRIDES_PER_CHECK * STRIDE) as f64);
    cancel.check()
}

/// Takes `steps` steps, or fewer if every orbit escapes, showing `watch` each one.
pub fn advance(
    block: &mut Block,
    steps: u64,
    mut watch: Option<&mut dyn FnMut(&Block)>,
    cancel: &Cancel,
) -> Result<(), Cancelled> {
    for (k, stride) in (0..).zip(strides(steps)) {
        heed(k, steps, cancel)?;
        if block.all_escaped() {
            break;
        }
        block.advance(stride, watch.as_mut().map(|watch| &mut **watch as _));
    }
    Ok(())
}

/// The part of an orbit that is wanted: `steps` steps, and so one state more than that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stretch {
    /// The step index at which the orbit stands at its seed.
    first: u64,
    /// The steps that pass unseen after the seed.
    skip: u64,
    steps: u64,
}

impl Stretch {
    pub const fn of(steps: u64) -> Self {
        Self { first: 0, skip: 0, steps }
    }

    pub const fn skipping(self, skip: u64) -> Self {
        Self { skip, ..self }
    }

    pub const fn total(self) -> u64 {
        self.skip.saturating_add(self.steps)
    }

    pub const fn seeded_at(self, first: u64) -> Self {
        Self { first, ..self }
    }
}

/// Shows `visit` each state of a stretch of the orbit from `seed`. It stops short of an escape, and
/// gives the step of that escape.
pub fn walk(
    model: &Model,
    seed: &Seed,
    Stretch { first, skip, steps }: Stretch,
    cancel: &Cancel,
    mut visit: impl FnMut(u64, &[f64]),
) -> Result<Option<u64>, Cancelled> {
    let mut block = block(model, [seed], first);
    advance(&mut block, skip, None, cancel)?;
    let (mut state, mut alive) = (seed.state.clone(), true);
    let mut show = |block: &Block| {
        state.iter_mut().enumerate().for_each(|(i, x)| *x = block.coordinate(i)[0]);
        alive &= !state.iter().any(|&x| has_escaped(x));
        if alive {
            visit(block.index(), &state);
        }
    };
    show(&block);
    advance(&mut block, steps, Some(&mut show), cancel)?;
    Ok(block.escaped_at(0))
}

/// A stretch of an orbit, kept in memory.
#[derive(Clone, Debug, Default)]
pub struct Orbit {
    pub escaped_at: Option<u64>,
    dimension: usize,
    states: Vec<f64>,
}

impl Orbit {
    /// The states that [`walk`] visits.
    pub fn record(model: &Model, seed: &Seed, span: Stretch, cancel: &Cancel) -> Result<Self, Cancelled> {
        let mut states = Vec::new();
        let escaped_at = walk(model, seed, span, cancel, |_, state| states.extend_from_slice(state))?;
        Ok(Self { escaped_at, dimension: model.dimension(), states })
    }

    /// The orbit as `read` sees each of its steps, of which the first has the index `first`.
    pub fn seen(&self, first: u64, read: impl Fn(&[f64], u64) -> Vec<f64>) -> Self {
        let seen: Vec<Vec<f64>> = self.states().zip(first..).map(|(state, step)| read(state, step)).collect();
        Self {
            escaped_at: self.escaped_at,
            dimension: seen.first().map_or(0, Vec::len),
            states: seen.concat(),
        }
    }

    pub fn states(&self) -> std::slice::ChunksExact<'_, f64> {
        self.states.chunks_exact(self.dimension.max(1))
    }

    pub fn coordinate(&self, index: usize) -> impl Iterator<Item = f64> + Clone {
        self.states().map(move |state| state[index])
    }
}
