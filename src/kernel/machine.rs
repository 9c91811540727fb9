//! A tape cut into stages, each run as machine code or by one half of the interpreter.
#![allow(clippy::inline_always, reason = "only inlined code gets the instruction set")]

use super::backend::Backend;
use super::chain::{self, Link};
use super::functions::{self, Call};
#[cfg(target_arch = "x86_64")]
use super::native::Native;
use super::storage::Storage;
use super::tape::{Instruction, next_reads};
use super::wide::{Baseline, Best, Isa};

/// A tape ready to run.
pub struct Routine {
    stages: Vec<Stage>,
    /// The vector instructions beyond the baseline, if there are any and they may be used.
    best: Option<Best>,
    cost: usize,
}

enum Stage {
    Chain(Vec<Link>),
    Calls(Vec<Call>),
    #[cfg(target_arch = "x86_64")]
    Native(Native),
}

impl Routine {
    /// The first `slots` rows outlive the tape; the others that it writes are scratch.
    pub fn new(tape: &[Instruction], slots: usize, backend: Backend) -> Self {
        let (reads, mut stages) = (next_reads(tape, slots), Vec::new());
        let mut start = 0;
        for run in tape.chunk_by(|a, b| a.stage == b.stage) {
            #[cfg(target_arch = "x86_64")]
            if backend.makes_code()
                && run[0].op.is_arithmetic()
                && let Some(code) = Native::compile(run, &reads[start..], backend.vectors())
            {
                stages.push(Stage::Native(code));
                start += run.len();
                continue;
            }
            for part in run.chunk_by(|a, b| a.op.is_chained() == b.op.is_chained()) {
                stages.push(if part[0].op.is_chained() {
                    Stage::Chain(chain::links(part, &reads[start..]))
                } else {
                    Stage::Calls(part.iter().map(Call::from).collect())
                });
                start += part.len();
            }
        }
        Self {
            stages,
            best: backend.best(),
            cost: tape.iter().map(|instruction| instruction.op.cost()).sum(),
        }
    }

    /// The work of one run, in arithmetic instructions.
    pub fn cost(&self) -> usize {
        self.cost
    }

    #[cfg(test)]
    pub fn interprets_arithmetic(&self) -> bool {
        self.stages.iter().any(|stage| matches!(stage, Stage::Chain(_)))
    }

    #[inline]
    pub fn run(&self, storage: &mut Storage) {
        let (lanes, rows) = (storage.lanes, storage.all_mut());
        for stage in &self.stages {
            match stage {
                #[cfg(target_arch = "x86_64")]
                Stage::Native(code) => code.run(rows, lanes),
                Stage::Chain(links) => interpret(self.best, &links[..], rows, lanes),
                Stage::Calls(calls) => interpret(self.best, &calls[..], rows, lanes),
            }
        }
    }
}

/// One half of the interpreter.
trait Interpreted {
    fn run<S: Isa>(&self, simd: S, rows: &mut [f64], lanes: usize);
}

impl Interpreted for [Link] {
    #[inline(always)]
    fn run<S: Isa>(&self, simd: S, rows: &mut [f64], lanes: usize) {
        chain::run(simd, self, rows, lanes);
    }
}

impl Interpreted for [Call] {
    #[inline(always)]
    fn run<S: Isa>(&self, simd: S, rows: &mut [f64], lanes: usize) {
        functions::run(simd, self, rows, lanes);
    }
}

#[inline(never)]
fn interpret(best: Option<Best>, tape: &(impl Interpreted + ?Sized), rows: &mut [f64], lanes: usize) {
    match best {
        Some(simd) => pulp::Simd::vectorize(simd, InVectors { simd, tape, rows, lanes }),
        None => tape.run(Baseline, rows, lanes),
    }
}

/// A call of the interpreter that is compiled for the best instruction set. A closure would not do, since
/// nothing can force the compiler to inline the whole of one.
struct InVectors<'a, T: ?Sized> {
    simd: Best,
    tape: &'a T,
    rows: &'a mut [f64],
    lanes: usize,
}

impl<T: Interpreted + ?Sized> pulp::WithSimd for InVectors<'_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        self.tape.run(self.simd, self.rows, self.lanes);
    }
}
