//! Turns lowered values into tapes, which are straight runs of instructions on rows of lanes.
//!
//! The rows are the slots that persist from step to step, then the parameters, then what depends
//! on parameters alone, then scratch rows that are reused as soon as their value is dead.

use std::collections::HashMap;

use super::backend::Backend;
use super::lowering::{Arithmetic, Lowered};
use super::op::Op;
use super::schedule::stages;
use crate::expr::{Expr, Graph, Input};

/// Simultaneous assignments to slots. In the expressions, slot `i` is `Input::State(i)`.
pub type Assignments = Vec<(usize, Expr)>;

#[derive(Clone, Debug)]
pub struct Instruction {
    pub op: Op,
    pub target: usize,
    pub operands: Vec<usize>,
    /// Consecutive instructions with the same stage run in one loop over the lanes.
    pub stage: usize,
}

/// Tapes that share one layout of rows.
pub struct Tapes {
    /// Fills the rows that depend on parameters alone.
    pub setup: Vec<Instruction>,
    pub routines: Vec<Vec<Instruction>>,
    pub slots: usize,
    pub parameters: usize,
    pub rows: usize,
}

impl Tapes {
    /// The step index must already have been given a slot. The first routine is the map itself.
    pub fn new(
        graph: &Graph,
        slots: usize,
        routines: &[Assignments],
        arithmetic: Arithmetic,
        backend: Backend,
    ) -> Self {
        let outputs: Vec<Expr> = routines.iter().flatten().map(|&(_, expr)| expr).collect();
        let map = &outputs[..routines[0].len()];
        let lowered = Lowered::new(graph, map, &outputs, arithmetic, backend.makes_code());
        let mut home = HashMap::new();
        let mut parameters = 0;
        for (v, value) in lowered.values.iter().enumerate() {
            match value.op {
                Op::Input(Input::State(slot)) => drop(home.insert(v, slot)),
                Op::Input(Input::Parameter(index)) => {
                    home.insert(v, slots + index);
                    parameters = parameters.max(index + 1);
                }
                _ => {}
            }
        }
        let mut setup = Vec::new();
        for (v, value) in lowered.values.iter().enumerate() {
            if value.invariant && !home.contains_key(&v) {
                let target = slots + parameters + setup.len();
                let operands = value.operands.iter().map(|v| home[v]).collect();
                setup.push(Instruction { op: value.op, target, operands, stage: 0 });
                home.insert(v, target);
            }
        }
        let scratch = slots + parameters + setup.len();
        let routines: Vec<_> =
            routines.iter().map(|r| allocate(&lowered, r, home.clone(), scratch)).collect();
        let rows = routines.iter().flatten().map(|i| i.target + 1).fold(scratch, usize::max);
        Self { setup, routines, slots, parameters, rows }
    }
}

fn allocate(
    lowered: &Lowered,
    assignments: &Assignments,
    mut home: HashMap<usize, usize>,
    scratch: usize,
) -> Vec<Instruction> {
    let results: Vec<usize> = assignments.iter().map(|&(_, expr)| lowered.value_of(expr)).collect();
    let stages = stages(lowered, &results, |v| home.contains_key(&v));
    let order =
        || stages.iter().enumerate().flat_map(|(k, stage)| stage.iter().map(move |&v| (k, v))).enumerate();
    let mut last_use = HashMap::new();
    for (position, (_, v)) in order() {
        last_use.extend(lowered.values[v].operands.iter().map(|&operand| (operand, position)));
    }
    last_use.extend(results.iter().map(|&v| (v, usize::MAX)));
    let busy_until: HashMap<usize, usize> =
        home.iter().filter_map(|(v, &row)| Some((row, *last_use.get(v)?))).collect();

    let mut tape = Vec::new();
    let (mut free, mut fresh) = (Vec::new(), scratch..);
    for (position, (stage, v)) in order() {
        let value = &lowered.values[v];
        let operands: Vec<usize> = value.operands.iter().map(|v| home[v]).collect();
        for (operand, &row) in value.operands.iter().zip(&operands) {
            if row >= scratch && last_use[operand] == position && !free.contains(&row) {
                free.push(row);
            }
        }
        // A result goes straight to its slot once the slot's old value has been read for the last time.
        let slot = results.iter().position(|&result| result == v).map(|k| assignments[k].0);
        let direct = slot.filter(|slot| busy_until.get(slot).is_none_or(|&until| until <= position));
        let target = direct.or_else(|| free.pop()).or_else(|| fresh.next()).unwrap_or(scratch);
        home.insert(v, target);
        tape.push(Instruction { op: value.op, target, operands, stage });
    }

    // The rest are copied. Old slot values, as in x′ = y, y′ = x, are first set aside.
    let stage = tape.last().map_or(0, |last| last.stage + usize::from(!last.op.is_arithmetic()));
    let copy = |target, source| Instruction { op: Op::Copy, target, operands: vec![source], stage };
    let mut copies = Vec::new();
    for (&(slot, _), v) in assignments.iter().zip(&results).filter(|((slot, _), v)| home[v] != *slot) {
        let mut source = home[v];
        if matches!(lowered.values[*v].op, Op::Input(Input::State(_))) {
            let aside = free.pop().or_else(|| fresh.next()).unwrap_or(scratch);
            tape.push(copy(aside, source));
            source = aside;
        }
        copies.push(copy(slot, source));
    }
    tape.extend(copies);
    tape
}

/// Stands for the position of the next read when a value is never read again.
pub const NEVER: usize = usize::MAX;

/// When an instruction's result and operands are next read.
pub struct Reads {
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code, reason = "only machine code asks"))]
    pub target: usize,
    pub operands: Vec<usize>,
}

/// The first `slots` rows outlive the tape; the others that it writes are scratch.
pub fn next_reads(tape: &[Instruction], slots: usize) -> Vec<Reads> {
    let mut next: HashMap<usize, usize> = (0..slots).map(|slot| (slot, tape.len())).collect();
    let mut reads = Vec::new();
    for (position, instruction) in tape.iter().enumerate().rev() {
        let target = next.remove(&instruction.target).unwrap_or(NEVER);
        let operands = instruction.operands.iter().map(|row| *next.get(row).unwrap_or(&NEVER)).collect();
        next.extend(instruction.operands.iter().map(|&row| (row, position)));
        reads.push(Reads { target, operands });
    }
    reads.reverse();
    reads
}
