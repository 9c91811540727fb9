//! Intervals, and numbers as people read them.

use nalgebra::Complex;
use serde::{Deserialize, Serialize};

/// A closed interval. Files hold it as `[low, high]`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "[f64; 2]", into = "[f64; 2]")]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    /// The smallest interval that holds the finite `values`, if there are any.
    pub fn around(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let points = values.into_iter().filter(|v| v.is_finite());
        points.map(|v| Self::new(v, v)).reduce(Self::union)
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    /// Whether it can serve as an axis: finite, with `low` below `high`.
    pub fn is_proper(self) -> bool {
        self.width().is_finite() && self.low < self.high
    }

    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn union(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn including(self, value: f64) -> Self {
        self.union(Self::new(value, value))
    }

    /// Widened a little, so that its ends are round numbers.
    pub fn rounded_out(self) -> Self {
        let step = round_step(self.width() / 20.0);
        let tidy = |multiple: f64| rounded(multiple * step, 15).parse().unwrap_or(multiple * step);
        let wider = Self::new(tidy((self.low / step + 1e-9).floor()), tidy((self.high / step - 1e-9).ceil()));
        if wider.is_proper() { wider } else { self }
    }

    /// Widened at each end by `share` of its width.
    pub fn padded(self, share: f64) -> Self {
        let margin = share * self.width();
        Self::new(self.low - margin, self.high + margin)
    }

    /// The value `fraction` of the way from `low` to `high`; exact at both ends.
    pub fn at(self, fraction: f64) -> f64 {
        if fraction == 1.0 { self.high } else { self.low + fraction * self.width() }
    }

    /// The part between two fractions of the way along.
    pub fn part(self, fractions: Self) -> Self {
        Self::new(self.at(fractions.low), self.at(fractions.high))
    }

    /// The inverse of [`Self::at`].
    pub fn fraction(self, value: f64) -> f64 {
        (value - self.low) / self.width()
    }

    /// Value `index` of `count` evenly spaced ones that include both ends.
    pub fn sample(self, index: usize, count: usize) -> f64 {
        self.at(index as f64 / count.saturating_sub(1).max(1) as f64)
    }
}

impl From<[f64; 2]> for Interval {
    fn from([low, high]: [f64; 2]) -> Self {
        Self { low, high }
    }
}

impl From<Interval> for [f64; 2] {
    fn from(interval: Interval) -> Self {
        [interval.low, interval.high]
    }
}

/// The smallest of 1, 2 or 5 times a power of ten that is at least `size`.
pub fn round_step(size: f64) -> f64 {
    let power = 10f64.powf(size.log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|m| m * power >= size * (1.0 - 1e-9)).unwrap_or(10.0)
}

/// `value` to at most `digits` significant digits, without trailing zeros, in ASCII.
pub fn rounded(value: f64, digits: usize) -> String {
    let text = format!("{value:.*e}", digits.max(1) - 1);
    exact(text.parse().unwrap_or(value))
}

/// The shortest text that reads back as exactly `value`.
pub fn exact(value: f64) -> String {
    if value == 0.0 {
        "0".into()
    } else if (1e-5..1e9).contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

/// [`rounded`] for display, with a true minus sign and ∞.
pub fn pretty(value: f64, digits: usize) -> String {
    rounded(value, digits).replace('-', "−").replace("inf", "∞")
}

/// A complex number such as `0.38 − 0.93i`, or just its real part if that is all.
pub fn pretty_complex(z: Complex<f64>, digits: usize) -> String {
    let (re, im) = (pretty(z.re, digits), pretty(z.im.abs(), digits));
    match z.im {
        0.0 => re,
        ..0.0 => format!("{re} − {im}i"),
        _ => format!("{re} + {im}i"),
    }
}

/// A state such as `(0.175, 1.856)`, or a bare number for one variable.
pub fn pretty_point(state: &[f64], digits: usize) -> String {
    let parts: Vec<String> = state.iter().map(|&x| pretty(x, digits)).collect();
    match parts.as_slice() {
        [one] => one.clone(),
        _ => format!("({})", parts.join(", ")),
    }
}

/// `index` in subscript digits, as in λ₁.
pub fn subscript(index: usize) -> String {
    let lower = |digit: char| char::from_u32('₀' as u32 + digit.to_digit(10)?);
    index.to_string().chars().filter_map(lower).collect()
}

/// `power` in superscript digits, as in 10⁻⁹.
pub fn superscript(power: i32) -> String {
    let raised =
        |c: char| c.to_digit(10).map_or(Some('⁻'), |digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize));
    power.to_string().chars().filter_map(raised).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_well_at_every_size() {
        assert_eq!(rounded(0.405_263_157, 6), "0.405263");
        assert_eq!(rounded(2.5, 6), "2.5");
        assert_eq!(rounded(-0.0, 3), "0");
        assert_eq!(rounded(1.234_5e-9, 3), "1.23e-9");
        assert_eq!(pretty(f64::NEG_INFINITY, 3), "−∞");
        assert_eq!(subscript(12), "₁₂");
    }

    #[test]
    fn samples_include_both_ends() {
        let range = Interval::new(0.3, 0.47);
        assert_eq!([range.sample(0, 7), range.sample(6, 7)], [0.3, 0.47]);
        assert_eq!(range.sample(0, 1), 0.3);
    }
}
