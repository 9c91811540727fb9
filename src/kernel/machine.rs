//! Chooses how a tape runs on this processor.

use super::interpreter::{self, Packed};
#[cfg(target_arch = "x86_64")]
use super::native::Native;
use super::tape::Instruction;
#[cfg(target_arch = "x86_64")]
use super::x86::Vectors;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backend {
    /// The interpreter, with the instructions that every processor of the architecture has.
    Portable,
    /// The interpreter, with the best vector instructions that this processor has.
    Vector,
    /// Machine code for the arithmetic where that is possible, and `Vector` for the rest.
    Native,
    /// As `Native`, but without AVX-512.
    Avx2,
}

impl Backend {
    /// `Native`, unless the environment variable `BIFURCA_BACKEND` is `avx2`, `vector` or `portable`.
    pub fn chosen() -> Self {
        match std::env::var("BIFURCA_BACKEND").as_deref() {
            Ok("portable") => Self::Portable,
            Ok("vector") => Self::Vector,
            Ok("avx2") => Self::Avx2,
            _ => Self::Native,
        }
    }

    /// The back end for a tape that runs too seldom to repay making machine code.
    pub fn interpreted(self) -> Self {
        if self == Self::Portable { self } else { Self::Vector }
    }

    #[cfg(target_arch = "x86_64")]
    fn vectors(self) -> Vectors {
        if self == Self::Native && Vectors::Avx512.are_present() { Vectors::Avx512 } else { Vectors::Avx2 }
    }
}

/// A tape ready to run.
pub struct Routine {
    stages: Vec<Stage>,
    arch: pulp::Arch,
    length: usize,
}

enum Stage {
    Interpreted(Vec<Packed>),
    #[cfg(target_arch = "x86_64")]
    Native(Native),
}

impl Routine {
    /// The first `slots` rows outlive the tape; the others that it writes are scratch.
    #[cfg_attr(
        not(target_arch = "x86_64"),
        expect(unused_variables, reason = "only machine code needs `slots`")
    )]
    pub fn new(tape: &[Instruction], slots: usize, backend: Backend) -> Self {
        let arch = if backend == Backend::Portable { pulp::Arch::Scalar } else { pulp::Arch::new() };
        let native = backend != backend.interpreted() && !matches!(arch, pulp::Arch::Scalar);
        let mut start = 0;
        let runs = tape.chunk_by(|a, b| !native || a.stage == b.stage);
        let stages = runs.map(|run| {
            start += run.len();
            #[cfg(target_arch = "x86_64")]
            if native
                && run[0].op.is_arithmetic()
                && let Some(code) = Native::compile(tape, start - run.len()..start, slots, backend.vectors())
            {
                return Stage::Native(code);
            }
            Stage::Interpreted(run.iter().map(Packed::from).collect())
        });
        Self { stages: stages.collect(), arch, length: cost(tape) }
    }

    /// The work of one run, in arithmetic instructions.
    pub fn cost(&self) -> usize {
        self.length
    }

    #[inline]
    pub fn run(&self, rows: &mut [f64], lanes: usize) {
        for stage in &self.stages {
            match stage {
                #[cfg(target_arch = "x86_64")]
                Stage::Native(code) => code.run(rows, lanes.next_multiple_of(interpreter::GROUP)),
                Stage::Interpreted(tape) => interpret(self.arch, tape, rows, lanes),
            }
        }
    }
}

#[inline(never)]
fn interpret(arch: pulp::Arch, tape: &[Packed], rows: &mut [f64], lanes: usize) {
    if matches!(arch, pulp::Arch::Scalar) {
        interpreter::run::<false>(tape, rows, lanes);
    } else {
        arch.dispatch(Fused { tape, rows, lanes });
    }
}

/// A call of the interpreter that is compiled once for each instruction set. A closure would not do,
/// since nothing can force the compiler to inline the whole of one.
struct Fused<'a> {
    tape: &'a [Packed],
    rows: &'a mut [f64],
    lanes: usize,
}

impl pulp::WithSimd for Fused<'_> {
    type Output = ();

    #[allow(clippy::inline_always, reason = "only inlined code gets the instruction set")]
    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        interpreter::run::<true>(self.tape, self.rows, self.lanes);
    }
}

fn cost(tape: &[Instruction]) -> usize {
    use super::lowering::Op;
    use crate::expr::{Binary, Unary};
    let weight = |instruction: &Instruction| match instruction.op {
        Op::Div | Op::Sqrt => 6,
        Op::Ln | Op::Sin | Op::Cos => 30,
        Op::Pow => 70,
        Op::Select
        | Op::Unary(Unary::Abs | Unary::Sign | Unary::Floor)
        | Op::Binary(Binary::Min | Binary::Max | Binary::Less | Binary::LessOrEqual) => 4,
        Op::Unary(_) | Op::Binary(_) | Op::ExpLessOne => 250,
        Op::Count(_) => 1500,
        _ => 1,
    };
    tape.iter().map(weight).sum()
}
