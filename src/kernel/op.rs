//! The operations that a tape is made of.

use crate::expr::{Binary, Count, Input, Unary};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// A constant, as the bits of an `f64`. Constants appear only on the set-up tape.
    Constant(u64),
    Input(Input),
    Copy,
    Add,
    Sub,
    Mul,
    /// A product that is never fused into a later sum.
    Scale,
    Div,
    Sqrt,
    /// a·b + c
    MulAdd,
    /// a·b − c
    MulSub,
    /// c − a·b
    NegMulAdd,
    /// The greater and the lesser of a and b; b if either is undefined.
    Greater,
    Lesser,
    /// 2ᵏ, where the low bits of the operand hold k plus the exponent bias.
    PowerOfTwo,
    Select,
    Count(Count),
    /// These three give the bits of plain evaluation.
    Unary(Unary),
    Binary(Binary),
    ExpLessOne,
    /// These come within a few units in the last place, in vector lanes.
    FastUnary(Unary),
    FastExpLessOne,
    FastAtan2,
    /// aᵇ, given ln a as c.
    FastPower,
    /// aᵇ, given aᵇ⁺¹ as c.
    FastLowerPower,
}

impl Op {
    /// Whether the interpreter does it in registers.
    pub fn is_chained(self) -> bool {
        use Op::{Add, Copy, Div, Mul, MulAdd, MulSub, NegMulAdd, Scale, Sqrt, Sub};
        matches!(self, Copy | Add | Sub | Mul | Scale | Div | Sqrt | MulAdd | MulSub | NegMulAdd)
    }

    /// Whether it is a single vector instruction on every processor.
    pub fn is_arithmetic(self) -> bool {
        self.is_chained() || matches!(self, Self::Greater | Self::Lesser | Self::PowerOfTwo)
    }

    /// Its work, in additions.
    pub fn cost(self) -> usize {
        match self {
            Self::Div | Self::Sqrt => 6,
            Self::Select
            | Self::Unary(Unary::Abs | Unary::Sign | Unary::Floor)
            | Self::Binary(Binary::Min | Binary::Max | Binary::Less | Binary::LessOrEqual | Binary::Equal) => {
                4
            }
            Self::FastLowerPower | Self::Binary(Binary::Mod) => 12,
            Self::FastUnary(Unary::Exp) | Self::FastExpLessOne => 20,
            Self::FastUnary(_) | Self::FastAtan2 | Self::FastPower => 30,
            Self::Unary(_) | Self::Binary(_) | Self::ExpLessOne => 250,
            Self::Count(_) => 1500,
            _ => 1,
        }
    }

    /// The value of a function on one lane, as plain evaluation has it.
    pub fn plain(self, a: f64, b: f64, c: f64) -> f64 {
        match self {
            Self::Unary(op) | Self::FastUnary(op) => op.apply(a),
            Self::Binary(op) => op.apply(a, b),
            Self::ExpLessOne => a.exp_m1(),
            Self::FastAtan2 => a.atan2(b),
            Self::FastPower | Self::FastLowerPower => a.powf(b),
            Self::Count(law) => law.apply(a, b, c),
            _ => unreachable!("{self:?} is done in vector lanes for every argument"),
        }
    }
}
