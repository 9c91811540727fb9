//! Runs the instructions that are more than plain arithmetic, each over all the lanes in use.
#![allow(clippy::inline_always, reason = "only inlined code gets the caller's instruction set")]

use pulp::bytemuck::{cast_slice, cast_slice_mut};

use super::LANES;
use super::elementary::{self as fast, LARGEST_ANGLE, LARGEST_EXPONENT, is_normal};
use super::op::Op;
use super::tape::Instruction;
use super::wide::{Isa, Mask, Operand, VECTORS, Wide};
use crate::expr::{Binary, Unary};

/// A number of this size has a finite square.
const SQUARABLE: f64 = 1e150;

/// An instruction, flat in memory. Operands that it does not have repeat its target.
pub struct Call {
    op: Op,
    target: usize,
    operands: [usize; 3],
}

impl From<&Instruction> for Call {
    fn from(&Instruction { op, target, ref operands, .. }: &Instruction) -> Self {
        Self { op, target, operands: [0, 1, 2].map(|k| *operands.get(k).unwrap_or(&target)) }
    }
}

#[inline(always)]
pub fn run<S: Isa>(simd: S, calls: &[Call], rows: &mut [f64], lanes: usize) {
    let (parts, width) = (S::as_mut_simd_f64s(rows).0.as_chunks_mut::<VECTORS>().0, VECTORS * S::F64_LANES);
    for &Call { op, target, operands } in calls {
        let at = |row: usize, part: usize| row * (LANES / width) + part;
        // Applies a formula to every lane, in vectors. The lanes after `except`, which may look at the result,
        // are done again as in plain evaluation. Those of escaped orbits are not among them.
        macro_rules! each {
            (|$($x:ident),*| $formula:expr $(, except |$y:pat_param| $misfits:expr)?) => {
                for part in 0..lanes.div_ceil(width) {
                    let [$($x,)* ..] = operands;
                    $(let $x = Wide(simd, parts[at($x, part)]);)*
                    let result = $formula;
                    $(
                        let $y = result;
                        let misfits = $misfits;
                        if misfits.any() {
                            let chosen = misfits.choose(1.0, 0.0).1;
                            let given = [0, 1, 2].map(|k| parts[at(operands[k], part)]);
                            parts[at(target, part)] = one_by_one::<S>(op, given, result.1, chosen, lanes - part * width);
                            continue;
                        }
                    )?
                    parts[at(target, part)] = result.1;
                }
            };
        }
        match op {
            Op::Constant(bits) => each!(|_target| f64::from_bits(bits).wide(simd)),
            Op::Select => each!(|a, b, c| a.equals(0.0).choose(c, b)),
            Op::Greater => each!(|a, b| b.raised_to(a)),
            Op::Lesser => each!(|a, b| b.lowered_to(a)),
            Op::PowerOfTwo => each!(|a| fast::power_of_two(a)),
            Op::Unary(Unary::Abs) => each!(|a| a.abs()),
            Op::Unary(Unary::Sign) => each!(|a| a.above(0.0).choose(1.0, a.below(0.0).choose(-1.0, a + 0.0))),
            Op::Unary(Unary::Floor) => each!(|a| a.floor()),
            Op::Binary(Binary::Min) => each!(|a, b| (a.at_most(b) | a.is_nan()).choose(a, b)),
            Op::Binary(Binary::Max) => each!(|a, b| (a.at_least(b) | a.is_nan()).choose(a, b)),
            Op::Binary(Binary::Less) => each!(|a, b| a.below(b).choose(1.0, 0.0)),
            Op::Binary(Binary::LessOrEqual) => each!(|a, b| a.at_most(b).choose(1.0, 0.0)),
            Op::Binary(Binary::Equal) => each!(|a, b| a.equals(b).choose(1.0, 0.0)),
            // A result in range shows that the quotient was right, and then it has been rounded once, as the
            // plain one is.
            Op::Binary(Binary::Mod) if S::FUSES => {
                each!(
                    |a, b| (-(a / b).floor()).mul_add(b, a),
                    except | y | !(y.at_least(0.0) & y.below(b) | a.is_nan())
                );
            }
            Op::FastExpLessOne => each!(|a| fast::exp_less_one(a)),
            Op::FastUnary(Unary::Exp) => each!(|a| fast::exp(a)),
            Op::FastUnary(Unary::Ln) => each!(|a| fast::ln(a)),
            Op::FastUnary(Unary::Sin) => each!(|a| fast::sin(a), except | _ | a.abs().above(LARGEST_ANGLE)),
            Op::FastUnary(Unary::Cos) => each!(|a| fast::cos(a), except | _ | a.abs().above(LARGEST_ANGLE)),
            Op::FastUnary(Unary::Tan) => each!(|a| fast::tan(a), except | _ | a.abs().above(LARGEST_ANGLE)),
            Op::FastUnary(Unary::Asin) => each!(|a| fast::atan2(a, fast::other_leg(a))),
            Op::FastUnary(Unary::Acos) => each!(|a| fast::atan2(fast::other_leg(a), a)),
            Op::FastUnary(Unary::Atan) => each!(|a| fast::atan2(a, 1.0.wide(simd))),
            Op::FastUnary(Unary::Sinh) => {
                each!(|a| fast::sinh(a), except | _ | a.abs().above(LARGEST_EXPONENT))
            }
            Op::FastUnary(Unary::Cosh) => {
                each!(|a| fast::cosh(a), except | _ | a.abs().above(LARGEST_EXPONENT))
            }
            Op::FastUnary(Unary::Tanh) => each!(|a| fast::tanh(a)),
            Op::FastUnary(Unary::Asinh) => each!(|a| fast::asinh(a), except | _ | a.abs().above(SQUARABLE)),
            Op::FastUnary(Unary::Acosh) => {
                each!(|a| fast::acosh(a), except | _ | a.below(1.0) | a.above(SQUARABLE))
            }
            Op::FastUnary(Unary::Atanh) => each!(|a| fast::atanh(a), except | _ | a.abs().at_least(1.0)),
            Op::FastAtan2 => each!(|a, b| fast::atan2(a, b), except | _ | !is_normal(a.abs() + b.abs())),
            // A negative base has no logarithm, though it has whole powers.
            Op::FastPower => {
                each!(|a, b, c| fast::exp(b * c), except | y | y.is_nan() & (!a.is_nan() | b.equals(0.0)))
            }
            // Where the base is zero or undefined, every positive power is the same.
            Op::FastLowerPower => each!(
                |a, b, c| c / a.equals(0.0).choose(1.0, a),
                except | _ | !(is_normal(c) & a.above(0.0) | b.above(0.0) & !a.abs().above(0.0))
            ),
            _ => each!(|a| a, except | _ | Mask::every(simd)),
        }
    }
}

type Part<S> = [<S as pulp::Simd>::f64s; VECTORS];

/// `result` with the plain value of `op` in those of its first `lanes` lanes where `chosen` is not zero.
#[inline(never)]
fn one_by_one<S: Isa>(
    op: Op,
    given: [Part<S>; 3],
    mut result: Part<S>,
    chosen: Part<S>,
    lanes: usize,
) -> Part<S> {
    let [a, b, c, chosen] = [&given[0], &given[1], &given[2], &chosen].map(|part| cast_slice::<_, f64>(part));
    for (i, y) in cast_slice_mut(&mut result).iter_mut().enumerate().take(lanes) {
        if chosen[i] != 0.0 {
            *y = op.plain(a[i], b[i], c[i]);
        }
    }
    result
}
