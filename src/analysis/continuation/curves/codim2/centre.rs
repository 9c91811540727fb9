//! The critical multipliers at a codimension-2 point, and coordinates along their eigenvectors.

use nalgebra::Complex;

use super::obstacle::Obstacle;
use super::point::Codim2Kind;
use super::site::{Matrix, Site, Vector};
use crate::analysis::cycles::Cycle;

/// Multipliers this close together, or to the unit circle, are not told apart. It shrinks with the pace.
const COINCIDENT: f64 = 1e-6;
/// A Jordan chain may miss its equation by this share of the eigenvector.
const CHAIN_MISFIT: f64 = 1e-4;

/// What is critical in one eigenspace.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// The multiplier 1 or −1.
    Real(i8),
    /// The same twice, in a Jordan block.
    Double(i8),
    /// A complex pair, which may be roots of unity of this order.
    Pair(Option<u8>),
}

impl Mode {
    fn all(kind: Codim2Kind) -> Vec<Self> {
        let (fold, flip, pair) = (Self::Real(1), Self::Real(-1), Self::Pair(None));
        match kind {
            Codim2Kind::Cusp => vec![fold],
            Codim2Kind::GeneralisedFlip => vec![flip],
            Codim2Kind::Chenciner => vec![pair],
            Codim2Kind::Resonance(1) => vec![Self::Double(1)],
            Codim2Kind::Resonance(2) => vec![Self::Double(-1)],
            Codim2Kind::Resonance(order) => vec![Self::Pair(Some(order))],
            Codim2Kind::FoldFlip => vec![fold, flip],
            Codim2Kind::FoldNeimarkSacker => vec![fold, pair],
            Codim2Kind::FlipNeimarkSacker => vec![flip, pair],
            Codim2Kind::DoubleNeimarkSacker => vec![pair, pair],
        }
    }

    /// Whether this power of the multiplier is 1 at every point of the kind.
    fn closes_after(self, turns: isize) -> bool {
        match self {
            Self::Real(sign) | Self::Double(sign) => sign == 1 || turns % 2 == 0,
            Self::Pair(Some(order)) => turns % isize::from(order) == 0,
            Self::Pair(None) => turns == 0,
        }
    }
}

/// A coordinate on the centre manifold. A complex one is followed by its conjugate.
pub struct Coordinate {
    pub multiplier: Complex<f64>,
    pub vector: Vector,
    /// The length of the eigenvector in the model's own variables.
    pub length: f64,
    /// The position of its mode.
    mode: usize,
    /// Its multiplier as a power of the mode's: −1 for a conjugate, and otherwise 1.
    turns: isize,
}

pub struct Centre {
    pub coordinates: Vec<Coordinate>,
    modes: Vec<Mode>,
    /// The multipliers that are not critical.
    others: Vec<Complex<f64>>,
    /// Multipliers that are closer than this are the same.
    resolution: f64,
}

impl Centre {
    pub fn new(site: &Site) -> Result<Self, Obstacle> {
        let modes = Mode::all(site.kind);
        let count = modes.iter().filter(|mode| matches!(mode, Mode::Pair(_))).count();
        let mut pairs = nearest_pairs(site.cycle, count).into_iter();
        let mut coordinates = Vec::new();
        for (position, &mode) in modes.iter().enumerate() {
            let multiplier = match mode {
                Mode::Real(sign) | Mode::Double(sign) => f64::from(sign).into(),
                Mode::Pair(_) => pairs.next().ok_or(Obstacle::Resonance)?,
            };
            let vector = eigenvector(site, multiplier).ok_or(Obstacle::TwoEigenvectors)?;
            let first =
                Coordinate { multiplier, length: site.length(&vector), vector, mode: position, turns: 1 };
            let second = match mode {
                Mode::Real(_) => None,
                Mode::Double(_) => Some(Coordinate {
                    vector: chained(site, &first).ok_or(Obstacle::TwoEigenvectors)?,
                    ..first
                }),
                Mode::Pair(_) => {
                    let vector = first.vector.conjugate();
                    Some(Coordinate { multiplier: multiplier.conj(), vector, turns: -1, ..first })
                }
            };
            coordinates.extend([first].into_iter().chain(second));
        }
        let mut others = site.cycle.multipliers.clone();
        for Coordinate { multiplier, .. } in &coordinates {
            others.sort_by(|a, b| (b - multiplier).norm().total_cmp(&(a - multiplier).norm()));
            others.pop();
        }
        let resolution = COINCIDENT * site.pace();
        if others.iter().any(|m| (m.norm() - 1.0).abs() < resolution) {
            return Err(Obstacle::FurtherMultiplier);
        }
        Ok(Self { coordinates, modes, others, resolution })
    }

    /// Whether orbits nearby approach the centre manifold.
    pub fn is_attracting(&self) -> bool {
        self.others.iter().all(|m| m.norm() < 1.0)
    }

    /// Whether the linear part is (x, y) → (±x + y, ±y), and not diagonal.
    pub fn is_chain(&self) -> bool {
        matches!(self.modes[0], Mode::Double(_))
    }

    /// Whether the normal form of this kind has the monomial with these `powers` in that `equation`.
    pub fn keeps(&self, equation: usize, powers: &[usize]) -> bool {
        // Of the resonant terms of a chain, all but xᵏ and xᵏ⁻¹y in the second equation can be removed.
        self.is_resonant(equation, powers) && (!self.is_chain() || (equation == 1 && powers[1] <= 1))
    }

    /// Whether the angles of this very point make the monomial resonant where those of its kind do not.
    pub fn resonates_by_chance(&self, powers: &[usize]) -> bool {
        let factors = self.coordinates.iter().zip(powers).map(|(w, &power)| w.multiplier.powu(power as u32));
        let product: Complex<f64> = factors.product();
        (self.coordinates.iter().enumerate())
            .any(|(i, w)| (product - w.multiplier).norm() < self.resolution && !self.is_resonant(i, powers))
    }

    fn is_resonant(&self, equation: usize, powers: &[usize]) -> bool {
        self.modes.iter().enumerate().all(|(position, mode)| {
            let own = self.coordinates.iter().enumerate().filter(|(_, w)| w.mode == position);
            mode.closes_after(
                own.map(|(j, w)| w.turns * (powers[j] as isize - isize::from(j == equation))).sum(),
            )
        })
    }
}

/// The upper multipliers of the `count` complex pairs that are nearest to the unit circle, by rising angle.
pub fn nearest_pairs(cycle: &Cycle, count: usize) -> Vec<Complex<f64>> {
    let mut pairs: Vec<Complex<f64>> = cycle.multipliers.iter().copied().filter(|m| m.im > 0.0).collect();
    pairs.sort_by(|a, b| (a.norm() - 1.0).abs().total_cmp(&(b.norm() - 1.0).abs()));
    pairs.truncate(count);
    pairs.sort_by(|a, b| a.arg().total_cmp(&b.arg()));
    pairs
}

/// Of length 1 in the frame. Its largest entry in the model's own variables is real and positive.
fn eigenvector(site: &Site, multiplier: Complex<f64>) -> Option<Vector> {
    let vector = null_vector(site.shifted(multiplier))?;
    let size = |i: &usize| vector[*i].norm() * site.units[*i];
    let largest = vector[(0..vector.len()).max_by(|i, j| size(i).total_cmp(&size(j)))?];
    Some((vector / largest).normalize())
}

/// The second vector of a Jordan chain, which the shifted matrix takes to the eigenvector.
fn chained(site: &Site, first: &Coordinate) -> Option<Vector> {
    let (n, shifted) = (first.vector.len(), site.shifted(first.multiplier));
    // A column across the range makes the rank full, and its unknown is the misfit.
    let across = null_vector(shifted.adjoint())?;
    let bordered = Matrix::from_fn(n, n + 1, |i, j| if j < n { shifted[(i, j)] } else { across[i] });
    let solution = shortest_solution(&bordered, &first.vector)?;
    let is_chain = solution[n].norm() < CHAIN_MISFIT && solution.norm() * COINCIDENT * site.pace() < 1.0;
    is_chain.then(|| solution.rows(0, n).into_owned())
}

/// By elimination with full pivoting, which, unlike inverse iteration, is accurate for a Jordan block too.
fn null_vector(matrix: Matrix) -> Option<Vector> {
    let last = matrix.nrows() - 1;
    let factors = matrix.full_piv_lu();
    let mut upper = factors.u();
    upper[(last, last)] = 1.0.into();
    let mut vector =
        upper.solve_upper_triangular(&Vector::from_fn(last + 1, |i, _| f64::from(i == last).into()))?;
    factors.q().inv_permute_rows(&mut vector);
    Some(vector.normalize())
}

/// The shortest solution of independent equations, which may be fewer than the unknowns.
pub fn shortest_solution(matrix: &Matrix, side: &Vector) -> Option<Vector> {
    let (q, r) = matrix.adjoint().qr().unpack();
    Some(q * r.adjoint().solve_lower_triangular(side)?).filter(|x| x.iter().all(|z| z.is_finite()))
}
