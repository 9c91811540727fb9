//! Numbers that carry a bound on their rounding error, so that what cancels can be told from what is small.

use crate::expr::{Binary, Unary};

#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub value: f64,
    error: f64,
}

impl Estimate {
    pub const UNKNOWN: Self = Self { value: f64::NAN, error: f64::NAN };

    /// A number that has been rounded once.
    pub fn of(value: f64) -> Self {
        Self::within(value, 0.0)
    }

    /// A number that was off by up to `error` before it was rounded.
    pub fn within(value: f64, error: f64) -> Self {
        Self { value, error: error + f64::EPSILON * value.abs() }
    }

    /// Zero, if rounding alone could have made it differ from that.
    pub fn settled(self) -> Self {
        if self.error.is_finite() && self.value.abs() <= self.error {
            Self { value: 0.0, error: self.error + self.value.abs() }
        } else {
            self
        }
    }

    pub fn unary(op: Unary, a: Self) -> Self {
        let error = match op {
            Unary::Neg | Unary::Abs => a.error,
            Unary::Sign | Unary::Floor => 0.0,
            _ => a.effect(|x| op.apply(x)),
        };
        Self::within(op.apply(a.value), error)
    }

    pub fn binary(op: Binary, a: Self, b: Self) -> Self {
        let value = op.apply(a.value, b.value);
        let error = match op {
            Binary::Add | Binary::Sub | Binary::Mod => a.error + b.error,
            Binary::Mul => a.value.abs() * b.error + b.value.abs() * a.error + a.error * b.error,
            Binary::Div => (a.error + value.abs() * b.error) / b.value.abs(),
            Binary::Less | Binary::LessOrEqual | Binary::Equal => 0.0,
            Binary::Pow | Binary::Min | Binary::Max | Binary::Atan2 => {
                a.effect(|x| op.apply(x, b.value)) + b.effect(|y| op.apply(a.value, y))
            }
        };
        Self::within(value, error)
    }

    /// How far the error can move `f`. A side on which that is undefined does not count.
    fn effect(self, f: impl Fn(f64) -> f64) -> f64 {
        let here = f(self.value);
        [-self.error, self.error].iter().fold(0.0, |most, step| (f(self.value + step) - here).abs().max(most))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_cancels_is_zero_and_what_is_small_is_kept() {
        let of = Estimate::of;
        let less = |a, b| Estimate::binary(Binary::Sub, a, of(b)).settled().value;
        let sum = Estimate::binary(Binary::Add, of(0.1), of(0.2));
        assert_eq!(less(sum, 0.3), 0.0);
        assert!(less(sum, 0.3 + 1e-14) < 0.0);
        assert_eq!(less(of(3e-40), 1e-40), 3e-40 - 1e-40);
        assert_eq!(Estimate::unary(Unary::Sin, of(std::f64::consts::PI)).settled().value, 0.0);
        assert_eq!(Estimate::binary(Binary::Div, of(1.0), of(0.0)).settled().value, f64::INFINITY);
    }
}
