//! Interprets a run of arithmetic, with the latest result of many lanes kept in registers.
//!
//! An interpreter that stores every result and loads it again is bound by memory. Here an instruction that
//! uses the result before it takes that from the accumulator, and a result with no other use is never stored.
#![allow(clippy::inline_always, reason = "only inlined code gets the caller's instruction set")]

use super::op::Op;
use super::tape::{Instruction, NEVER, Reads};
use super::wide::Isa;
use super::{GROUP, LANES};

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

pub struct Link {
    /// The row that is first loaded into the accumulator.
    load: Option<u32>,
    form: Form,
    operands: [u32; 2],
    store: Option<u32>,
}

pub fn links(run: &[Instruction], reads: &[Reads]) -> Vec<Link> {
    let mut links: Vec<Link> = Vec::new();
    for (k, (&Instruction { op, target, ref operands, .. }, reads)) in run.iter().zip(reads).enumerate() {
        let held = k.checked_sub(1).and_then(|last| operands.iter().position(|&row| row == run[last].target));
        let own = held.unwrap_or(0);
        let mut others = operands.iter().enumerate().filter(|&(i, _)| i != own).map(|(_, &row)| row);
        let is_needed_in_memory =
            reads.operands[own] != NEVER || others.clone().any(|row| row == operands[own]);
        if let Some(last) = links.last_mut().filter(|_| held.is_some() && !is_needed_in_memory) {
            last.store = None;
        }
        let form = match (op, own) {
            (Op::Add, _) => Form::Plus,
            (Op::Sub, 0) => Form::Minus,
            (Op::Sub, _) => Form::From,
            (Op::Mul | Op::Scale, _) => Form::Times,
            (Op::Div, 0) => Form::Over,
            (Op::Div, _) => Form::Under,
            (Op::Sqrt, _) => Form::Root,
            (Op::MulAdd, 2) => Form::PlusProduct,
            (Op::MulAdd, _) => Form::TimesPlus,
            (Op::MulSub, 2) => Form::FromProduct,
            (Op::MulSub, _) => Form::TimesMinus,
            (Op::NegMulAdd, 2) => Form::MinusProduct,
            (Op::NegMulAdd, _) => Form::TimesFrom,
            _ => Form::Keep,
        };
        links.push(Link {
            load: held.is_none().then_some(operands[0] as u32),
            form,
            operands: [(); 2].map(|()| others.next().unwrap_or(target) as u32),
            store: Some(target as u32),
        });
    }
    links
}

#[inline(always)]
pub fn run<S: Isa>(simd: S, links: &[Link], rows: &mut [f64], lanes: usize) {
    // The accumulator takes half of the registers: 8 on x86-64, and 16 on ARM.
    if const { S::F64_LANES == 4 } {
        run_in::<S, 8, 2>(simd, links, rows, lanes);
    } else if const { cfg!(target_arch = "aarch64") } {
        run_in::<S, 16, 4>(simd, links, rows, lanes);
    } else {
        run_in::<S, 8, 4>(simd, links, rows, lanes);
    }
}

/// Takes `WIDE` vectors at a time, and then the groups that are left over, `NARROW` at a time.
#[inline(always)]
fn run_in<S: Isa, const WIDE: usize, const NARROW: usize>(
    simd: S,
    links: &[Link],
    rows: &mut [f64],
    lanes: usize,
) {
    let (vectors, count) = (S::as_mut_simd_f64s(rows).0, lanes.next_multiple_of(GROUP) / S::F64_LANES);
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
    for &Link { load, form, operands: [a, b], store } in links {
        if let Some(row) = load {
            held = parts[at(row)];
        }
        macro_rules! each {
            (|$x:ident $(, $row:ident)*| $formula:expr) => {{
                $(let $row = &parts[at($row)];)*
                for i in 0..N {
                    let $x = held[i];
                    $(let $row = $row[i];)*
                    held[i] = $formula;
                }
            }};
        }
        match form {
            Form::Keep => {}
            Form::Plus => each!(|x, a| s.add_f64s(x, a)),
            Form::Minus => each!(|x, a| s.sub_f64s(x, a)),
            Form::From => each!(|x, a| s.sub_f64s(a, x)),
            Form::Times => each!(|x, a| s.mul_f64s(x, a)),
            Form::Over => each!(|x, a| s.div_f64s(x, a)),
            Form::Under => each!(|x, a| s.div_f64s(a, x)),
            Form::Root => each!(|x| s.sqrt_f64s(x)),
            Form::TimesPlus => each!(|x, a, b| s.product_plus(x, a, b)),
            Form::TimesMinus => each!(|x, a, b| s.product_plus(x, a, s.neg_f64s(b))),
            Form::TimesFrom => each!(|x, a, b| s.product_plus(s.neg_f64s(x), a, b)),
            Form::PlusProduct => each!(|x, a, b| s.product_plus(a, b, x)),
            Form::MinusProduct => each!(|x, a, b| s.product_plus(s.neg_f64s(a), b, x)),
            Form::FromProduct => each!(|x, a, b| s.product_plus(a, b, s.neg_f64s(x))),
        }
        if let Some(row) = store {
            parts[at(row)] = held;
        }
    }
}
