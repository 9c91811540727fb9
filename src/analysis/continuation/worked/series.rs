//! Power series in two coordinates and a parameter, cut off after the third order.

use std::collections::BTreeMap;

use nalgebra::Matrix2;

const ORDER: usize = 3;
/// A sum this much smaller than its parts is what rounding leaves of zero.
const CANCELLED: f64 = 1e-13;

/// The powers of the first coordinate, the second and the parameter in a term.
pub type Powers = [usize; 3];

/// A map of the plane: the series of each next coordinate.
pub type Pair = [Series; 2];

/// Every term, in the order of print: first without the parameter, then by degree.
pub fn terms() -> impl Iterator<Item = Powers> {
    let of_degree = |n: usize, k: usize| (0..=n).map(move |j| [n - j, j, k]);
    (0..=ORDER).flat_map(move |k| (0..=ORDER - k).flat_map(move |n| of_degree(n, k)))
}

/// The sum of `parts`, which is exactly zero if they cancel.
pub fn net(parts: &[f64]) -> f64 {
    settled(parts.iter().sum(), parts.iter().map(|part| part.abs()).sum())
}

fn settled(sum: f64, size: f64) -> f64 {
    if sum.abs() < CANCELLED * size { 0.0 } else { sum }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Series(BTreeMap<Powers, f64>);

impl FromIterator<(Powers, f64)> for Series {
    fn from_iter<I: IntoIterator<Item = (Powers, f64)>>(terms: I) -> Self {
        let mut sums = BTreeMap::<Powers, (f64, f64)>::new();
        for (powers, value) in terms.into_iter().filter(|(powers, _)| powers.iter().sum::<usize>() <= ORDER) {
            let (sum, size) = sums.entry(powers).or_insert((0.0, 0.0));
            *sum += value;
            *size += value.abs();
        }
        let settled = sums.into_iter().map(|(powers, (sum, size))| (powers, settled(sum, size)));
        Self(settled.filter(|&(_, sum)| sum != 0.0).collect())
    }
}

impl Series {
    pub fn term(powers: Powers, coefficient: f64) -> Self {
        Self::from_iter([(powers, coefficient)])
    }

    /// The two coordinates themselves.
    pub fn identity() -> Pair {
        [[1, 0, 0], [0, 1, 0]].map(|powers| Self::term(powers, 1.0))
    }

    pub fn coefficient(&self, powers: Powers) -> f64 {
        self.0.get(&powers).copied().unwrap_or(0.0)
    }

    pub fn only(&self, keep: impl Fn(Powers) -> bool) -> Self {
        self.scaled(1.0).filter(|&(powers, _)| keep(powers)).collect()
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.scaled(1.0).chain(other.scaled(1.0)).collect()
    }

    /// With series that have no constant terms in place of the two coordinates.
    pub fn after(&self, [first, second]: &Pair) -> Self {
        let expanded = self.0.iter().flat_map(|(&[i, j, k], &coefficient)| {
            let factors = std::iter::repeat_n(first, i).chain(std::iter::repeat_n(second, j));
            factors.fold(Self::term([0, 0, k], coefficient), |product, factor| product.times(factor)).0
        });
        expanded.collect()
    }

    fn times(&self, other: &Self) -> Self {
        let products = self.0.iter().flat_map(|(a, &factor)| {
            other.scaled(factor).map(move |(b, value)| ([0, 1, 2].map(|k| a[k] + b[k]), value))
        });
        products.collect()
    }

    fn scaled(&self, factor: f64) -> impl Iterator<Item = (Powers, f64)> {
        self.0.iter().map(move |(&powers, value)| (powers, factor * value))
    }
}

pub fn composed(outer: &Pair, inner: &Pair) -> Pair {
    outer.each_ref().map(|series| series.after(inner))
}

pub fn multiplied(matrix: &Matrix2<f64>, [first, second]: &Pair) -> Pair {
    [0, 1].map(|i| first.scaled(matrix[(i, 0)]).chain(second.scaled(matrix[(i, 1)])).collect())
}

/// The coefficient of the parameter's `power` in the Jacobian at the origin.
pub fn jacobian(map: &Pair, power: usize) -> Matrix2<f64> {
    Matrix2::from_fn(|i, j| map[i].coefficient([1 - j, j, power]))
}
