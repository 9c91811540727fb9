//! The operations of the graph, and what each computes on plain numbers.

use std::f64::consts::PI;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Neg,
    Abs,
    Sign,
    Floor,
    Sqrt,
    Exp,
    Ln,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    Gamma,
    /// Derivative `k + 1` of ln Γ. It arises only by differentiating Γ.
    Polygamma(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Min,
    Max,
    /// The remainder with the sign of the divisor.
    Mod,
    /// `Atan2(y, x)`.
    Atan2,
    /// Comparisons give 1 or 0.
    Less,
    LessOrEqual,
    Equal,
}

impl Unary {
    #[inline]
    pub fn apply(self, x: f64) -> f64 {
        match self {
            Self::Neg => -x,
            Self::Abs => x.abs(),
            Self::Sign if x == 0.0 => 0.0,
            Self::Sign => x.signum(),
            Self::Floor => x.floor(),
            Self::Sqrt => x.sqrt(),
            Self::Exp => x.exp(),
            Self::Ln => x.ln(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => x.tan(),
            Self::Asin => x.asin(),
            Self::Acos => x.acos(),
            Self::Atan => x.atan(),
            Self::Sinh => x.sinh(),
            Self::Cosh => x.cosh(),
            Self::Tanh => x.tanh(),
            // The standard library's overflow long before the functions do.
            Self::Asinh => libm::asinh(x),
            Self::Acosh if x < 1.0 => f64::NAN,
            Self::Acosh => libm::acosh(x),
            Self::Atanh => x.atanh(),
            Self::Gamma => libm::tgamma(x),
            Self::Polygamma(order) => polygamma(order, x),
        }
    }
}

impl Binary {
    #[inline]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Pow => a.powf(b),
            // Unlike `f64::min`, these pass an undefined operand on, so it is seen as an escape.
            Self::Min if a <= b || a.is_nan() => a,
            Self::Max if a >= b || a.is_nan() => a,
            Self::Min | Self::Max => b,
            // An angle seldom gains more than a turn, and then the slow general remainder is spared.
            Self::Mod if (0.0..b).contains(&a) => a,
            Self::Mod if (b..2.0 * b).contains(&a) => a - b,
            Self::Mod => {
                let rest = a % b;
                if rest != 0.0 && (rest < 0.0) != (b < 0.0) { rest + b } else { rest }
            }
            Self::Atan2 => a.atan2(b),
            Self::Less => f64::from(a < b),
            Self::LessOrEqual => f64::from(a <= b),
            Self::Equal => f64::from(a == b),
        }
    }
}

/// ψ⁽ᵏ⁾(x), by recurrence up to 20 and the asymptotic series there (DLMF §5.15).
fn polygamma(order: u8, x: f64) -> f64 {
    const BERNOULLI: [f64; 6] =
        [1.0 / 6.0, -1.0 / 30.0, 1.0 / 42.0, -1.0 / 30.0, 5.0 / 66.0, -691.0 / 2730.0];
    let k = i32::from(order);
    let factorial = |n: i32| (1..=n).map(f64::from).product::<f64>();
    let sign = if k % 2 == 0 { -1.0 } else { 1.0 };
    if x < 0.0 {
        return -sign * polygamma(order, 1.0 - x) - PI.powi(k + 1) * cot_derivative(order, PI * x);
    }
    let (mut x, mut sum) = (x, 0.0);
    while x < 20.0 {
        sum += factorial(k) / x.powi(k + 1);
        x += 1.0;
    }
    sum += if k == 0 { -x.ln() } else { factorial(k - 1) / x.powi(k) };
    sum += factorial(k) / (2.0 * x.powi(k + 1));
    for (j, bernoulli) in (1..).zip(BERNOULLI) {
        sum += bernoulli * factorial(2 * j + k - 1) / (factorial(2 * j) * x.powi(2 * j + k));
    }
    sign * sum
}

/// Each derivative of cot is a polynomial in cot, since cot′ = −(1 + cot²).
fn cot_derivative(order: u8, x: f64) -> f64 {
    let mut coefficients = vec![0.0, 1.0];
    for _ in 0..order {
        let mut next = vec![0.0; coefficients.len() + 1];
        for (power, c) in coefficients.iter().enumerate().skip(1) {
            next[power - 1] -= power as f64 * c;
            next[power + 1] -= power as f64 * c;
        }
        coefficients = next;
    }
    let cot = 1.0 / x.tan();
    coefficients.iter().rev().fold(0.0, |sum, c| sum * cot + c)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn polygamma_has_its_closed_form_values() {
        let (euler, zeta3) = (0.577_215_664_901_532_9, 1.202_056_903_159_594_2);
        for (order, x, expected) in [
            (0, 1.0, -euler),
            (1, 1.0, PI * PI / 6.0),
            (2, 1.0, -2.0 * zeta3),
            (0, -0.5, 2.0 - euler - 4f64.ln()),
            (1, -0.5, PI * PI / 2.0 + 4.0),
            (2, -0.5, 16.0 - 14.0 * zeta3),
        ] {
            assert!((polygamma(order, x) - expected).abs() < 1e-12, "ψ{order}({x})");
        }
    }

    #[test]
    fn mod_takes_the_sign_of_the_divisor() {
        assert_eq!(Binary::Mod.apply(-0.25, 1.0), 0.75);
        assert_eq!(Binary::Mod.apply(7.0, -2.0), -1.0);
        assert_eq!(
            [0.0, 1.25, 1.5, 2.75, 3.0].map(|a| Binary::Mod.apply(a, 1.5)),
            [0.0, 1.25, 0.0, 1.25, 0.0]
        );
    }
}
