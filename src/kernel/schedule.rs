//! The order in which lowered values are computed, and where that is cut into stages.
//!
//! A stage is one loop over the lanes. It holds either arithmetic, which can become machine code,
//! or other operations. A processor overlaps the passes of a loop only as far as it can see ahead,
//! so a long chain of dependent arithmetic is also cut, where few values have to be stored.
//! The interpreter wants the opposite: long chains, in which each result is used at once.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};

use super::lowering::Lowered;
use super::op::Op;

/// With more values than this, a stage keeps the order of the formulas, which needs fewer registers.
const SHORT: usize = 200;
/// The longest chain that stays in one stage, in processor cycles.
const LONGEST_CHAIN: usize = 72;

#[derive(Clone, Copy)]
struct Entry {
    value: usize,
    /// Phases count back from the end. Even ones hold arithmetic, odd ones the rest.
    phase: usize,
    /// The cycles from the start of this value to the end of the last that depends on it.
    lead: usize,
}

/// The values that `results` need and that are not `ready`, stage by stage.
pub fn stages(lowered: &Lowered, results: &[usize], ready: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
    let mut needed: HashMap<usize, (usize, usize)> = results.iter().map(|&v| (v, (0, 0))).collect();
    let mut entries = Vec::new();
    for (v, value) in lowered.values.iter().enumerate().rev().filter(|&(v, _)| !ready(v)) {
        let Some(&(phase, lead)) = needed.get(&v) else { continue };
        let phase = phase + usize::from((phase % 2 == 0) != value.op.is_arithmetic());
        let lead = lead + latency(value.op);
        entries.push(Entry { value: v, phase, lead });
        for &operand in &value.operands {
            let wanted = needed.entry(operand).or_default();
            *wanted = (wanted.0.max(phase), wanted.1.max(lead));
        }
    }
    entries.sort_unstable_by_key(|entry| (Reverse(entry.phase), entry.value));

    let mut stages = Vec::new();
    for phase in entries.chunk_by_mut(|a, b| a.phase == b.phase) {
        if phase[0].phase % 2 == 0 && !lowered.is_native {
            stages.push(in_chains(lowered, phase));
        } else if phase[0].phase % 2 == 0 && phase.len() <= SHORT {
            // Each value comes as late as it can, so that independent chains run side by side.
            phase.sort_by_key(|entry| Reverse(entry.lead));
            cut(lowered, phase, &mut stages);
        } else {
            stages.push(phase.iter().map(|entry| entry.value).collect());
        }
    }
    stages
}

/// The order of the formulas, except that a value which can use the last result comes next.
fn in_chains(lowered: &Lowered, entries: &[Entry]) -> Vec<usize> {
    let mut waiting: BTreeSet<usize> = entries.iter().map(|entry| entry.value).collect();
    let mut users: HashMap<usize, Vec<usize>> = HashMap::new();
    for &v in &waiting {
        lowered.values[v].operands.iter().for_each(|&operand| users.entry(operand).or_default().push(v));
    }
    let mut order = Vec::new();
    loop {
        let is_ready =
            |v: &&usize| lowered.values[**v].operands.iter().all(|operand| !waiting.contains(operand));
        let user = order.last().and_then(|last| users.get(last)?.iter().find(is_ready));
        let Some(&next) = user.or(waiting.first()) else { return order };
        waiting.remove(&next);
        order.push(next);
    }
}

/// The approximate latency of an operation on x86-64 processors, in cycles.
fn latency(op: Op) -> usize {
    match op {
        Op::Div | Op::Sqrt => 13,
        Op::Greater | Op::Lesser | Op::PowerOfTwo => 2,
        _ => 4,
    }
}

/// Adds `entries` to `stages`, in as many pieces as their longest chain calls for.
fn cut(lowered: &Lowered, entries: &[Entry], stages: &mut Vec<Vec<usize>>) {
    let (longest, shortest) = (entries[0].lead, entries[entries.len() - 1].lead);
    let chain = longest - shortest;
    let middle = shortest + chain / 3..longest - chain / 3;
    let stored = |&position: &usize| {
        let (before, after) = entries.split_at(position);
        let reads =
            |reader: &Entry, entry: &Entry| lowered.values[reader.value].operands.contains(&entry.value);
        before.iter().filter(|entry| after.iter().any(|reader| reads(reader, entry))).count()
    };
    let is_place = |&k: &usize| entries[k].lead < entries[k - 1].lead && middle.contains(&entries[k].lead);
    match (1..entries.len()).filter(|_| chain > LONGEST_CHAIN).filter(is_place).min_by_key(stored) {
        Some(position) => {
            cut(lowered, &entries[..position], stages);
            cut(lowered, &entries[position..], stages);
        }
        None => stages.push(entries.iter().map(|entry| entry.value).collect()),
    }
}
