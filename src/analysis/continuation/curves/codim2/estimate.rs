//! Numbers that carry their error, so that a sum or a product of coefficients can be told from zero.

use std::ops::{Add, Div, Mul, Neg, Sub};

#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub value: f64,
    /// A bound, to first order.
    pub error: f64,
}

impl Estimate {
    pub fn exact(value: f64) -> Self {
        Self { value, error: 0.0 }
    }

    pub fn vanishes(self) -> bool {
        self.value.abs() <= self.error
    }

    /// The value, or zero if it cannot be told from that.
    pub fn rounded(self) -> f64 {
        if self.vanishes() { 0.0 } else { self.value }
    }
}

impl Neg for Estimate {
    type Output = Self;

    fn neg(self) -> Self {
        Self { value: -self.value, ..self }
    }
}

impl Add for Estimate {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { value: self.value + other.value, error: self.error + other.error }
    }
}

impl Sub for Estimate {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(-other)
    }
}

impl Mul for Estimate {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let error = self.error * other.value.abs() + other.error * self.value.abs();
        Self { value: self.value * other.value, error }
    }
}

impl Mul<Estimate> for f64 {
    type Output = Estimate;

    fn mul(self, other: Estimate) -> Estimate {
        Estimate::exact(self) * other
    }
}

impl Div for Estimate {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let value = self.value / other.value;
        Self { value, error: (self.error + other.error * value.abs()) / other.value.abs() }
    }
}
