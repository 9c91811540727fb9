//! Random draws.
//!
//! A draw is an input that has a new value at every step. That value is a function of the seed, the run,
//! the step and the draw's number alone, so it depends on no thread, lane or parameter. Each draw has
//! mean zero, and with zero in its place an equation has every random term at its mean.

use rand_distr::{Binomial, Distribution, Poisson, StandardNormal};

use crate::scatter::SplitMix64;

/// A number of trials this close to a whole number is that number.
const WHOLE: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variate {
    /// With standard deviation 1.
    Normal,
    /// Between −½ and ½, and never 0.
    Uniform,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Draw {
    /// Its place among the draws of its model.
    pub number: u32,
    pub variate: Variate,
}

/// The draws of one run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stream(u64);

impl Stream {
    pub fn new(seed: u64, run: u64) -> Self {
        Self(SplitMix64(SplitMix64(seed).bits() ^ run).bits())
    }

    /// The value of `draw` in the step from index `step` to the next.
    pub fn value(self, draw: Draw, step: u64) -> f64 {
        let key = SplitMix64(self.0 ^ step).bits().wrapping_add(u64::from(draw.number));
        let mut random = SplitMix64(SplitMix64(key).bits());
        match draw.variate {
            Variate::Normal => StandardNormal.sample(&mut random),
            Variate::Uniform => ((random.bits() >> 12) as f64 + 0.5) * f64::EPSILON - 0.5,
        }
    }
}

/// A random whole number with mean `a` × `b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Count {
    /// `a` is the mean, and `b` is 1.
    Poisson,
    /// `a` trials, each with the chance `b`.
    Binomial,
}

impl Count {
    /// The count that a `uniform` draw leads to. It is NaN if an argument is impossible.
    pub fn apply(self, a: f64, b: f64, uniform: f64) -> f64 {
        let random = &mut SplitMix64(uniform.to_bits());
        match self {
            _ if uniform == 0.0 => a * b,
            _ if self.objection(a, b).is_some() => f64::NAN,
            _ if a == 0.0 => 0.0,
            Self::Poisson => Poisson::new(a).map_or(f64::NAN, |law| law.sample(random)),
            Self::Binomial => {
                Binomial::new(a.round() as u64, b).map_or(f64::NAN, |law| law.sample(random) as f64)
            }
        }
    }

    /// Why no such count can be drawn, if none can.
    pub fn objection(self, a: f64, b: f64) -> Option<&'static str> {
        /// Past this, doubles no longer hold every whole number.
        const LARGEST: f64 = 9e15;
        match self {
            Self::Poisson if a < 0.0 => Some("`poisson` has a negative mean"),
            Self::Binomial if a < 0.0 => Some("`binomial` has a negative number of trials"),
            Self::Binomial if (a - a.round()).abs() > WHOLE * a.max(1.0) => {
                Some("`binomial` has a number of trials that is not whole")
            }
            Self::Binomial if !(0.0..=1.0).contains(&b) => Some("`binomial` has a chance outside 0 to 1"),
            _ if !(0.0..LARGEST).contains(&a) => Some("a count is undefined or too large to draw"),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const COUNT: u64 = 40_000;

    /// The share of draws at or below each of `points` must be within four standard errors of `wanted`.
    fn assert_distributed(sample: impl Fn(u64) -> f64, points: &[f64], wanted: impl Fn(f64) -> f64) {
        let all: Vec<f64> = (0..COUNT).map(sample).collect();
        for &point in points {
            let (share, p) =
                (all.iter().filter(|&&x| x <= point).count() as f64 / COUNT as f64, wanted(point));
            assert!(
                (share - p).abs() < 4.0 * (p * (1.0 - p) / COUNT as f64).sqrt(),
                "{share} against {p} at {point}"
            );
        }
    }

    fn uniform(step: u64) -> f64 {
        Stream::new(1, 0).value(Draw { number: 0, variate: Variate::Uniform }, step)
    }

    #[test]
    fn each_law_has_its_distribution_function() {
        assert_distributed(uniform, &[-0.49, -0.2, 0.0, 0.3], |x| x + 0.5);
        let normal = |run| Stream::new(0, run).value(Draw { number: 2, variate: Variate::Normal }, 7);
        assert_distributed(normal, &[-2.5, -1.0, 0.0, 0.4, 2.0], |x| 0.5 * libm::erfc(-x / 2_f64.sqrt()));
        let up_to = |x: f64, log_mass: &dyn Fn(f64) -> f64| {
            (0..=x as u32).map(|k| log_mass(k.into()).exp()).sum::<f64>()
        };
        let log_factorial = |k: f64| libm::lgamma(k + 1.0);
        for mean in [0.7_f64, 9.0, 400.0] {
            let points = [mean - 0.8 * mean.sqrt(), mean, mean + 2.0 * mean.sqrt()].map(f64::floor);
            let mass = |k: f64| k * mean.ln() - mean - log_factorial(k);
            assert_distributed(
                |step| Count::Poisson.apply(mean, 1.0, uniform(step)),
                &points,
                |x| up_to(x, &mass),
            );
        }
        for (n, p, points) in [(6.0, 0.3_f64, [0.0, 2.0, 4.0]), (1000.0, 0.9, [885.0, 900.0, 910.0])] {
            let ways = |k: f64| log_factorial(n) - log_factorial(k) - log_factorial(n - k);
            let mass = |k: f64| ways(k) + k * p.ln() + (n - k) * (1.0 - p).ln();
            assert_distributed(
                |step| Count::Binomial.apply(n, p, uniform(step)),
                &points,
                |x| up_to(x, &mass),
            );
        }
    }

    #[test]
    fn neighbouring_seeds_runs_steps_and_draws_are_uncorrelated() {
        let at = |[seed, run, number, step]: [u64; 4]| {
            Stream::new(seed, run).value(Draw { number: number as u32, variate: Variate::Normal }, step)
        };
        for moved in [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]] {
            let product = |step| at([0, 0, 0, step]) * at([moved[0], moved[1], moved[2], step + moved[3]]);
            assert!((0..COUNT).map(product).sum::<f64>().abs() < 4.0 * (COUNT as f64).sqrt(), "{moved:?}");
        }
    }
}
