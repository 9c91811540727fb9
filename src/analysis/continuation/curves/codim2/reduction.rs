//! The map on the centre manifold, in normal form.
//!
//! With F the iterated map, the manifold H and the normal form G solve the homological equation
//! F(H(w)) = H(G(w)). At each degree it is linear in the new terms of H and G, and the lower terms enter
//! through Taylor arithmetic. The resonant terms of H are free. The shortest are taken, and no coefficient
//! that is reported depends on that choice.

use nalgebra::Complex;

use super::centre::{Centre, shortest_solution};
use super::estimate::Estimate;
use super::obstacle::Obstacle;
use super::point::Codim2Kind;
use super::site::{Matrix, Site, Vector};
use crate::expr::Taylor;

/// A term vanishes if it is below this share of the size that the map's nonlinearity gives its degree.
const VANISHING: f64 = 1e-7;
/// A map that is linear along a coordinate counts as bending this much across the frame.
const LEAST_BEND: f64 = 1e-2;

pub struct Reduction<'a> {
    centre: &'a Centre,
    taylor: Taylor,
    /// H, as a series for each coordinate of the state, in units of the frame.
    manifold: Matrix,
    /// G, as a series for each coordinate of the centre.
    form: Matrix,
    /// For each of those, the reciprocal of the distance at which nonlinear terms rival the linear one.
    bends: Vec<f64>,
    pace: f64,
}

fn highest_degree(kind: Codim2Kind) -> usize {
    match kind {
        Codim2Kind::Resonance(1) => 2,
        // A cusp needs only three, but the others show how small its cubic term is.
        Codim2Kind::Cusp | Codim2Kind::GeneralisedFlip | Codim2Kind::Chenciner => 5,
        _ => 3,
    }
}

impl<'a> Reduction<'a> {
    pub fn new(site: &Site, centre: &'a Centre) -> Result<Self, Obstacle> {
        let (count, highest) = (centre.coordinates.len(), highest_degree(site.kind));
        let taylor = Taylor::new(count, highest);
        let monomials = taylor.monomials().to_vec();
        if monomials[1..].iter().any(|powers| centre.resonates_by_chance(powers)) {
            return Err(Obstacle::Resonance);
        }
        let mut manifold = Matrix::zeros(site.units.len(), monomials.len());
        let mut form = Matrix::zeros(count, monomials.len());
        for (j, coordinate) in centre.coordinates.iter().enumerate() {
            manifold.set_column(1 + j, &coordinate.vector);
            form[(j, 1 + j)] = coordinate.multiplier;
        }
        if centre.is_chain() {
            form[(0, 2)] = 1.0.into();
        }
        let mut this =
            Self { centre, taylor, manifold, form, bends: vec![LEAST_BEND; count], pace: site.pace() };
        for degree in 2..=highest {
            let terms: Vec<usize> =
                (0..monomials.len()).filter(|&m| monomials[m].iter().sum::<usize>() == degree).collect();
            let substitution = this.taylor.substitution(&this.form);
            let residual = &this.manifold * &substitution - this.image(site);
            // Only a Jordan block mixes the monomials of one degree.
            for block in terms.chunks(if centre.is_chain() { terms.len() } else { 1 }) {
                this.solve(site, block, &substitution, &residual).ok_or(Obstacle::NoDerivatives)?;
            }
            for m in terms {
                if let Some(j) = monomials[m].iter().position(|&power| power == degree) {
                    let bend = (residual.column(m).norm() / this.pace).powf(1.0 / (degree - 1) as f64);
                    this.bends[j] = this.bends[j].max(bend);
                }
            }
        }
        Ok(this)
    }

    /// F(H(w)), by carrying the manifold once round the cycle.
    fn image(&mut self, site: &Site) -> Matrix {
        let (map, units) = (&site.model().map, &site.units);
        let mut series = self.manifold.map_with_location(|i, _, z| z * units[i]);
        for (k, point) in site.cycle.points.iter().enumerate() {
            point.iter().enumerate().for_each(|(i, &x)| series[(i, 0)] = x.into());
            series = self.taylor.evaluate(&map.graph, &map.next, &series, &site.values, map.late(k));
        }
        series.map_with_location(|i, _, z| z / units[i])
    }

    /// Solves A h(w) − h(Jw) − Q g(w) = `residual` for the terms h of H and g of G in a `block` of monomials,
    /// where A Q = Q J is the linear part.
    fn solve(
        &mut self,
        site: &Site,
        block: &[usize],
        substitution: &Matrix,
        residual: &Matrix,
    ) -> Option<()> {
        let (n, coordinates) = (site.units.len(), &self.centre.coordinates);
        let kept: Vec<(usize, usize)> = (block.iter())
            .flat_map(|&m| (0..coordinates.len()).map(move |equation| (equation, m)))
            .filter(|&(equation, m)| self.centre.keeps(equation, &self.taylor.monomials()[m]))
            .collect();
        let (size, place) = (n * block.len(), |k: usize| (k % n, block[k / n]));
        let entry = |row: usize, column: usize| {
            let (i, m) = place(row);
            if column >= size {
                let (equation, term) = kept[column - size];
                return -coordinates[equation].vector[i] * f64::from(term == m);
            }
            let (j, term) = place(column);
            site.monodromy[(i, j)] * f64::from(term == m) - substitution[(term, m)] * f64::from(i == j)
        };
        let side = Vector::from_fn(size, |row, _| residual[place(row)]);
        let solution = shortest_solution(&Matrix::from_fn(size, size + kept.len(), entry), &side)?;
        (0..size).for_each(|k| self.manifold[place(k)] = solution[k]);
        kept.iter().enumerate().for_each(|(k, &term)| self.form[term] = solution[size + k]);
        Some(())
    }

    /// The coefficient of a monomial in an `equation` of the normal form, divided by that equation's
    /// multiplier, for eigenvectors of length 1 in the model's own variables.
    pub fn term(&self, equation: usize, powers: &[usize]) -> Term {
        let coordinates = &self.centre.coordinates;
        let position = self.taylor.monomials().iter().position(|other| other == powers);
        let value = position.map_or(Complex::from(0.0), |m| self.form[(equation, m)]);
        let power = |j: usize| powers[j] as i32 - i32::from(j == equation);
        let scale: f64 = coordinates.iter().enumerate().map(|(j, w)| w.length.powi(-power(j))).product();
        let usual: f64 = self.bends.iter().enumerate().map(|(j, bend)| bend.powi(power(j))).product();
        Term {
            value: value / coordinates[equation].multiplier * scale,
            error: VANISHING * self.pace * usual * scale,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Term {
    value: Complex<f64>,
    error: f64,
}

impl Term {
    pub fn re(self) -> Estimate {
        Estimate { value: self.value.re, error: self.error }
    }

    pub fn im(self) -> Estimate {
        Estimate { value: self.value.im, error: self.error }
    }

    pub fn modulus(self) -> Estimate {
        Estimate { value: self.value.norm(), error: self.error }
    }
}
