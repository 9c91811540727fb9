//! Takes the seeds in order. The branch points and flips of their branches give the next generation of seeds.

use std::sync::Arc;

use rayon::prelude::*;

use super::ahead::Foresight;
use super::branch::{Branch, BranchPoint, Branches};
use super::budget::Budget;
use super::detect::Event;
use super::seeds::Seed;
use super::survey::{Survey, Tracing};
use super::switch::offshoot;
use crate::analysis::continuation::bifurcation::Bifurcation;
use crate::analysis::cycles::family::{BifurcationKind, Family, Node, Setting};
use crate::analysis::cycles::{Cycle, MAX_PERIOD};

impl Survey<'_> {
    /// All but the branches themselves, which take further nodes to draw.
    pub fn bifurcations(&self) -> Branches {
        self.trace_all(usize::MAX).0
    }

    /// No branch is started after `most_work`.
    pub fn branches(&self, most_work: usize) -> Branches {
        let (mut result, setting, traced) = self.trace_all(most_work);
        let pieces = |tracing: Arc<Tracing>| -> Vec<Branch> {
            let nodes = Arc::try_unwrap(tracing).map_or_else(|shared| shared.nodes.clone(), |own| own.nodes);
            if self.cancel.check().is_err() {
                return Vec::new();
            }
            let family = Family::of_cycles(&setting, nodes[0].cycle.period());
            let point = |node: Node| BranchPoint { value: node.free()[0], cycle: node.cycle };
            let parts = family.clip(nodes).into_iter().flat_map(|part| family.cut_at_turns(part));
            parts.map(|part| Branch { points: part.into_iter().map(point).collect() }).collect()
        };
        result.branches =
            self.cancel.in_parallel(|| traced.into_par_iter().flat_map_iter(pieces).collect::<Vec<_>>());
        result.branches.sort_by_key(Branch::period);
        result
    }

    fn trace_all(&self, most_work: usize) -> (Branches, Setting<'_>, Vec<Arc<Tracing>>) {
        let mut result = Branches::default();
        let mut seeds = self.seeds(&mut result);
        let known: Vec<&Cycle> = seeds.iter().map(|seed| &seed.point.cycle).collect();
        let setting = Setting::new(self.system, vec![self.axis], &known);
        let mut budget = Budget::new(most_work);
        let mut traced: Vec<Arc<Tracing>> = Vec::new();
        'generations: while !seeds.is_empty() {
            let (foreseen, older) = (self.foresee(&setting, &seeds, &traced, budget), traced.len());
            for (Seed { point, doublings }, foresight) in std::mem::take(&mut seeds).into_iter().zip(foreseen)
            {
                if budget.is_spent() || self.cancel.check().is_err() {
                    result.unfinished = true;
                    break 'generations;
                }
                let family = Family::of_cycles(&setting, point.cycle.period());
                result.omits_negative |= !self.wants(&point.cycle);
                let tracing = match foresight {
                    Foresight::Barren => None,
                    Foresight::Traced(tracing) => {
                        self.fresh_start(family, &point, &traced[older..]).map(|_| tracing)
                    }
                    Foresight::Untried => self
                        .fresh_start(family, &point, &traced)
                        .map(|start| Arc::new(self.follow(family, start))),
                };
                let Some(tracing) = tracing else { continue };
                budget.spend(family, &tracing);
                result.unfinished |= !tracing.finished;
                result.omits_negative |= tracing.omits_negative;
                for found in
                    tracing.collisions.iter().chain(tracing.events.iter().map(|event| &event.bifurcation))
                {
                    self.record(&mut result.bifurcations, found);
                }
                let offspring =
                    tracing.events.par_iter().filter_map(|event| self.next_seed(family, event, doublings));
                seeds.extend(self.cancel.in_parallel(|| offspring.collect::<Vec<_>>()));
                traced.push(tracing);
            }
        }
        result.bifurcations.sort_by(|a, b| a.value.total_cmp(&b.value));
        (result, setting, traced)
    }

    /// Adds a bifurcation once, though a branch point is met along both its branches.
    fn record(&self, known: &mut Vec<Bifurcation>, new: &Bifurcation) {
        if !self.axis.admits(new.value) || !self.wants(&new.cycle) {
            return;
        }
        let is_same = |old: &&mut Bifurcation| {
            old.kind == new.kind
                && (old.value - new.value).abs() < 1e-8 * self.axis.span.width()
                && old.cycle.matches(&self.system.model, &new.cycle, 1e-6, 1e-7)
        };
        match known.iter_mut().find(is_same) {
            Some(old) if old.speed.is_none() => *old = new.clone(),
            Some(_) => {}
            None => known.push(new.clone()),
        }
    }

    fn next_seed(&self, family: Family, event: &Event, doublings: usize) -> Option<Seed> {
        let doublings = match event.bifurcation.kind {
            BifurcationKind::BranchPoint => doublings,
            BifurcationKind::Flip if 2 * family.laps() <= MAX_PERIOD => doublings.checked_sub(1)?,
            _ => return None,
        };
        let node = offshoot(family, event, |node| self.wants(&node.cycle))?;
        Some(Seed { point: BranchPoint { value: node.free()[0], cycle: node.cycle }, doublings })
    }
}
