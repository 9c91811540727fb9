//! The weights at which hybrid control holds a fixed point.
//!
//! A multiplier μ becomes 1 + w (μ − 1), which is inside the unit circle for w below
//! 2 (1 − Re μ) / |μ − 1|². Delays spoil that form, and then the threshold is found by bisection.

use super::{Method, Plant};

impl Plant {
    /// The target is stable for every weight between 0 and this. It is above 1 if the target needs
    /// no control.
    pub fn max_weight(&self) -> Option<f64> {
        if self.variables < self.b.len() {
            return self.first_unstable_weight();
        }
        let limits = self
            .multipliers(Method::Hybrid, &[1.0])
            .into_iter()
            .map(|mu| 2.0 * (1.0 - mu.re) / (mu - 1.0).norm_sqr());
        limits
            .map(|limit| (limit > 0.0).then_some(limit))
            .try_fold(f64::INFINITY, |least, limit| Some(least.min(limit?)))
    }

    /// The weight up to 1 with the smallest spectral radius, by ternary search: without delays the
    /// radius is a convex function of the weight.
    pub fn best_weight(&self) -> f64 {
        let Some(most) = self.max_weight() else { return 0.5 };
        let (mut low, mut high) = (0.0, most.min(1.0));
        for _ in 0..40 {
            let (a, b) = (low + (high - low) / 3.0, high - (high - low) / 3.0);
            if self.radius_at(a) < self.radius_at(b) { high = b } else { low = a }
        }
        low.midpoint(high)
    }

    fn radius_at(&self, weight: f64) -> f64 {
        self.spectral_radius(Method::Hybrid, &[weight])
    }

    fn first_unstable_weight(&self) -> Option<f64> {
        let stable = |weight: f64| self.radius_at(weight) < 1.0;
        let mut high =
            std::iter::successors(Some(1e-4), |w| Some(w * 1.05)).take(300).find(|&w| !stable(w))?;
        let mut low = high / 1.05;
        if high == 1e-4 {
            return None;
        }
        for _ in 0..50 {
            let middle = low.midpoint(high);
            if stable(middle) { low = middle } else { high = middle }
        }
        Some(low)
    }
}
