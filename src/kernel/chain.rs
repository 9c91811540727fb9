//! Interprets a run of arithmetic, with the latest result of many lanes kept in registers.
//!
//! An interpreter that stores every result and loads it again is bound by memory. Here an instruction that
//! uses the result before it takes that from the accumulator, and a result with no other use is never stored.
#![allow(clippy::inline_always, reason = "only inlined code gets the caller's instruction set")]

use super::LANES;
use super::op::Op;
use super::tape::{Instruction, NEVER, Reads};
use super::wide::Isa;

/// What is done to the accumulator x, with the rows a and b.
#[derive(Clone, Copy)]
enum Form {
    /// x
    Keep,
    /// x + a
    Plus,
    /// x − a
    Minus,
    /// a − x
    From,
    /// x a
    Times,
    /// x/a
    Over,
    /// a/x
    Under,
    /// √x
    Root,
    /// x² + b
    SquarePlus,
    /// x a + b
    TimesPlus,
    /// x a − b
    TimesMinus,
    /// b − x a
    TimesFrom,
    /// x + a b
    PlusProduct,
    /// x − a b
    MinusProduct,
    /// a b − x
    FromProduct,
}

/// Stands for no row. It is beyond them all, so the check of the bounds also tells it from one.
const NONE: u32 = 1 << 27;

pub struct Link {
    /// The row that is first loaded into the accumulator.
    load: u32,
    form: Form,
    operands: [u32; 2],
    store: u32,
}

pub fn links(run: &[Instruction], reads: &[Reads]) -> Vec<Link> {
    let mut links: Vec<Link> = Vec::new();
    for (k, (&Instruction { op, target, ref operands, .. }, reads)) in run.iter().zip(reads).enumerate() {
        let held = k.checked_sub(1).and_then(|last| operands.iter().position(|&row| row == run[last].target));
        let own = held.unwrap_or(0);
        let mut others = operands.iter().enumerate().filter(|&(i, _)| i != own).map(|(_, &row)| row);
        let is_square = op == Op::MulAdd && own == 0 && operands[0] == operands[1];
        let is_read_again = others.clone().skip(is_square.into()).any(|row| row == operands[own]);
        let is_last_use = held.is_some() && reads.operands[own] == NEVER && !is_read_again;
        if let Some(last) = links.last_mut().filter(|_| is_last_use) {
            last.store = NONE;
        }
        let form = match (op, own) {
            (Op::Add, _) => Form::Plus,
            (Op::Sub, 0) => Form::Minus,
            (Op::Sub, _) => Form::From,
            (Op::Mul | Op::Scale, _) => Form::Times,
            (Op::Div, 0) => Form::Over,
            (Op::Div, _) => Form::Under,
            (Op::Sqrt, _) => Form::Root,
            (Op::MulAdd, _) if is_square => Form::SquarePlus,
            (Op::MulAdd, 2) => Form::PlusProduct,
            (Op::MulAdd, _) => Form::TimesPlus,
            (Op::MulSub, 2) => Form::FromProduct,
            (Op::MulSub, _) => Form::TimesMinus,
            (Op::NegMulAdd, 2) => Form::MinusProduct,
            (Op::NegMulAdd, _) => Form::TimesFrom,
            _ => Form::Keep,
        };
        links.push(Link {
            load: if held.is_some() { NONE } else { operands[0] as u32 },
            form,
            operands: [(); 2].map(|()| others.next().unwrap_or(target) as u32),
            store: target as u32,
        });
    }
    links
}

#[inline(always)]
pub fn run<S: Isa>(simd: S, links: &[Link], rows: &mut [f64], lanes: usize) {
    /// The vectors of the accumulator. Fewer would leave more of the time to choosing the next link.
    const WIDE: usize = 16;
    /// Those for the lanes that are left over, such as a single orbit.
    const NARROW: usize = 4;
    let (vectors, count) = (S::as_mut_simd_f64s(rows).0, lanes.div_ceil(NARROW * S::F64_LANES) * NARROW);
    for part in 0..count / WIDE {
        pass::<S, WIDE>(simd, links, vectors[part * WIDE..].as_chunks_mut().0);
    }
    for part in count / WIDE * WIDE / NARROW..count / NARROW {
        pass::<S, NARROW>(simd, links, vectors[part * NARROW..].as_chunks_mut().0);
    }
}

/// Runs `links` on the first `N` vectors of each row.
#[inline(always)]
fn pass<S: Isa, const N: usize>(s: S, links: &[Link], parts: &mut [[S::f64s; N]]) {
    let at = |row: u32| row as usize * (LANES / S::F64_LANES / N);
    let mut held = [s.splat_f64s(0.0); N];
    for link in links {
        let [a, b] = &link.operands;
        if let Some(row) = parts.get(at(link.load)) {
            held = *row;
        }
        macro_rules! each {
            (|$x:ident $(, $row:ident)*| $formula:expr) => {{
                $(let $row = &parts[at(*$row)];)*
                for i in 0..N {
                    let $x = held[i];
                    $(let $row = $row[i];)*
                    held[i] = $formula;
                }
            }};
        }
        match link.form {
            Form::Keep => {}
            Form::Plus => each!(|x, a| s.add_f64s(x, a)),
            Form::Minus => each!(|x, a| s.sub_f64s(x, a)),
            Form::From => each!(|x, a| s.sub_f64s(a, x)),
            Form::Times => each!(|x, a| s.mul_f64s(x, a)),
            Form::Over => each!(|x, a| s.div_f64s(x, a)),
            Form::Under => each!(|x, a| s.div_f64s(a, x)),
            Form::Root => each!(|x| s.sqrt_f64s(x)),
            Form::SquarePlus => each!(|x, b| s.product_plus(x, x, b)),
            Form::TimesPlus => each!(|x, a, b| s.product_plus(x, a, b)),
            Form::TimesMinus => each!(|x, a, b| s.product_plus(x, a, s.negated(b))),
            Form::TimesFrom => each!(|x, a, b| s.product_plus(s.negated(x), a, b)),
            Form::PlusProduct => each!(|x, a, b| s.product_plus(a, b, x)),
            Form::MinusProduct => each!(|x, a, b| s.product_plus(s.negated(a), b, x)),
            Form::FromProduct => each!(|x, a, b| s.product_plus(a, b, s.negated(x))),
        }
        if let Some(row) = parts.get_mut(at(link.store)) {
            *row = held;
        }
    }
}
