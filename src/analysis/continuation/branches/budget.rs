//! The limits on the number of branches, their memory and their work.

use super::survey::Tracing;
use crate::analysis::cycles::family::Family;

/// The most numbers that the points of all branches may hold.
const CAPACITY: usize = 2_000_000;
const MOST_BRANCHES: usize = 500;

/// What further branches may still take.
#[derive(Clone, Copy)]
pub struct Budget {
    branches: usize,
    numbers: usize,
    operations: usize,
}

impl Budget {
    pub fn new(operations: usize) -> Self {
        Self { branches: MOST_BRANCHES, numbers: CAPACITY, operations }
    }

    pub fn spend(&mut self, family: Family, tracing: &Tracing) {
        self.branches = self.branches.saturating_sub(1);
        self.numbers = self.numbers.saturating_sub(tracing.nodes.len() * family.states());
        self.operations = self.operations.saturating_sub(tracing.nodes.len() * family.node_cost());
    }

    pub fn is_spent(self) -> bool {
        self.branches.min(self.numbers).min(self.operations) == 0
    }
}
