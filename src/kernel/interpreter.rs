//! Runs instructions one after another, each over all the lanes in use.
//!
//! This is plain Rust on groups of eight numbers. The compiler turns it into the vector
//! instructions of whatever it is inlined into.
#![allow(clippy::inline_always, reason = "only inlined code gets the caller's instruction set")]

use std::cell::Cell;

use super::LANES;
use super::elementary::{LARGEST_ANGLE, cos, exp, ln, mul_add, sin};
use super::lowering::Op;
use super::tape::Instruction;
use crate::expr::{Binary, Unary};

pub const GROUP: usize = 8;
type Group = [f64; GROUP];

/// An instruction, flat in memory. Operands that it does not have repeat its target.
pub struct Packed {
    op: Op,
    target: usize,
    operands: [usize; 3],
}

impl From<&Instruction> for Packed {
    fn from(&Instruction { op, target, ref operands, .. }: &Instruction) -> Self {
        Self { op, target, operands: [0, 1, 2].map(|k| *operands.get(k).unwrap_or(&target)) }
    }
}

/// An instruction's rows. They are cells because the target may also be an operand.
struct Rows<'a> {
    target: &'a [Cell<Group>],
    operands: [&'a [Cell<Group>]; 3],
    lanes: usize,
}

#[inline(always)]
pub fn run<const FUSED: bool>(tape: &[Packed], rows: &mut [f64], lanes: usize) {
    let groups = Cell::from_mut(rows.as_chunks_mut::<GROUP>().0).as_slice_of_cells();
    let rows = groups.as_chunks::<{ LANES / GROUP }>().0;
    // Whole blocks get their own copy of the code, in which every loop has a known length.
    if lanes == LANES {
        run_on::<FUSED>(tape, rows, LANES);
    } else {
        run_on::<FUSED>(tape, rows, lanes.min(LANES));
    }
}

#[inline(always)]
fn run_on<const FUSED: bool>(tape: &[Packed], rows: &[[Cell<Group>; LANES / GROUP]], lanes: usize) {
    let row = |index: usize| &rows[index][..lanes.div_ceil(GROUP)];
    for &Packed { op, target, operands: [a, b, c] } in tape {
        execute::<FUSED>(op, &Rows { target: row(target), operands: [row(a), row(b), row(c)], lanes });
    }
}

/// Applies a formula to every lane, in vectors. Lanes that fail the `where` clause are done again
/// one by one, with the `else` formula.
macro_rules! each {
    ($rows:ident, |$a:pat_param, $b:pat_param, $c:pat_param| $formula:expr $(, where $fit:expr, else $exact:expr)?) => {{
        let [first, second, third] = $rows.operands;
        for (((target, a), b), c) in $rows.target.iter().zip(first).zip(second).zip(third) {
            let (all_a, all_b, all_c) = (a.get(), b.get(), c.get());
            let mut out = [0.0; GROUP];
            for i in 0..GROUP {
                let ($a, $b, $c) = (all_a[i], all_b[i], all_c[i]);
                out[i] = $formula;
            }
            target.set(out);
            // Without this the compiler also vectorises across groups, behind costly tests for overlap.
            std::hint::black_box(());
            $(for i in 0..GROUP {
                let ($a, $b, $c) = (all_a[i], all_b[i], all_c[i]);
                let fits: bool = $fit;
                if !fits {
                    target.as_array_of_cells()[i].set($exact);
                }
            })?
        }
    }};
}

#[inline(always)]
fn execute<const FUSED: bool>(op: Op, rows: &Rows) {
    match op {
        Op::Constant(bits) => each!(rows, |_, _, _| f64::from_bits(bits)),
        Op::Input(_) | Op::Copy => each!(rows, |a, _, _| a),
        Op::Add => each!(rows, |a, b, _| a + b),
        Op::Sub => each!(rows, |a, b, _| a - b),
        Op::Mul => each!(rows, |a, b, _| a * b),
        Op::Div => each!(rows, |a, b, _| a / b),
        Op::Sqrt => each!(rows, |a, _, _| a.sqrt()),
        Op::MulAdd => each!(rows, |a, b, c| mul_add::<FUSED>(a, b, c)),
        Op::MulSub => each!(rows, |a, b, c| mul_add::<FUSED>(a, b, -c)),
        Op::NegMulAdd => each!(rows, |a, b, c| mul_add::<FUSED>(-a, b, c)),
        Op::Select => each!(rows, |a, b, c| if a == 0.0 { c } else { b }),
        Op::Greater => each!(rows, |a, b, _| if a > b { a } else { b }),
        Op::Lesser => each!(rows, |a, b, _| if a < b { a } else { b }),
        Op::PowerOfTwo => each!(rows, |a, _, _| f64::from_bits(a.to_bits() << 52)),
        Op::Ln => each!(rows, |a, _, _| ln::<FUSED>(a)),
        Op::Sin => each!(rows, |a, _, _| sin::<FUSED>(a), where a.abs() < LARGEST_ANGLE, else a.sin()),
        Op::Cos => each!(rows, |a, _, _| cos::<FUSED>(a), where a.abs() < LARGEST_ANGLE, else a.cos()),
        Op::Pow => each!(
            rows, |a, b, _| exp::<FUSED>(b * ln::<FUSED>(a)),
            where 1e-30 < a && a < 1e30 && b.abs() < 10.0, else a.powf(b)
        ),
        Op::Unary(Unary::Abs) => each!(rows, |a, _, _| a.abs()),
        Op::Unary(Unary::Sign) => each!(rows, |a, _, _| Unary::Sign.apply(a)),
        Op::Unary(Unary::Floor) => each!(rows, |a, _, _| a.floor()),
        Op::Binary(Binary::Min) => each!(rows, |a, b, _| Binary::Min.apply(a, b)),
        Op::Binary(Binary::Max) => each!(rows, |a, b, _| Binary::Max.apply(a, b)),
        Op::Binary(Binary::Less) => each!(rows, |a, b, _| if a < b { 1.0 } else { 0.0 }),
        Op::Binary(Binary::LessOrEqual) => each!(rows, |a, b, _| if a <= b { 1.0 } else { 0.0 }),
        Op::ExpLessOne => one_by_one(rows, |a, _, _| a.exp_m1()),
        Op::Unary(op) => one_by_one(rows, |a, _, _| op.apply(a)),
        Op::Binary(op) => one_by_one(rows, |a, b, _| op.apply(a, b)),
        Op::Count(law) => one_by_one(rows, |a, b, c| law.apply(a, b, c)),
    }
}

fn one_by_one(rows: &Rows, function: impl Fn(f64, f64, f64) -> f64) {
    fn lane(row: &[Cell<Group>], index: usize) -> &Cell<f64> {
        &row[index / GROUP].as_array_of_cells()[index % GROUP]
    }
    for i in 0..rows.lanes {
        let [a, b, c] = rows.operands.map(|row| lane(row, i).get());
        lane(rows.target, i).set(function(a, b, c));
    }
}
