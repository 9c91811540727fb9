//! Which populations persist on an attractor.

use super::extinction::populations;
use super::verdict::{Attractor, AttractorKind};
use crate::model::Model;

/// A set of populations, small enough to keep for every pixel. It holds a model's first 64.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Survivors(u64);

impl Survivors {
    /// Nothing is known of an orbit that escaped or is undecided.
    pub fn of(model: &Model, attractor: &Attractor) -> Option<Self> {
        (!matches!(attractor.kind, AttractorKind::Escaped | AttractorKind::Undecided))
            .then(|| Self::such_that(model, |i| attractor.persists[i]))
    }

    fn such_that(model: &Model, persists: impl Fn(usize) -> bool) -> Self {
        Self(populations(model).zip(0..u64::BITS).map(|(i, bit)| u64::from(persists(i)) << bit).sum())
    }

    pub fn variables(self, model: &Model) -> impl Iterator<Item = usize> {
        populations(model).zip(0..u64::BITS).filter(move |(_, bit)| self.0 >> bit & 1 == 1).map(|(i, _)| i)
    }

    pub fn count(self) -> u32 {
        self.0.count_ones()
    }

    pub fn are_all(self, model: &Model) -> bool {
        self == Self::such_that(model, |_| true)
    }

    /// Each set has its own, from 0 for the empty one.
    pub fn number(self) -> u64 {
        self.0
    }

    /// The names with spaces between them, or `none`, for a table.
    pub fn listed(self, model: &Model) -> String {
        let names: Vec<&str> = self.variables(model).map(|i| &*model.variables[i].name).collect();
        if names.is_empty() { "none".into() } else { names.join(" ") }
    }
}
