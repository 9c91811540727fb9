//! Gains from a design, and why no gains would work.
//!
//! Poles are placed by Ackermann's formula on the reachable directions alone, so a system that is
//! stabilisable but not controllable needs no special case.

use nalgebra::{Complex, DMatrix};

use super::{Design, Method, Plant, Pole, polynomial};
use crate::error::{Result, refuse};
use crate::number::pretty_complex;

const ONE: Complex<f64> = Complex::new(1.0, 0.0);

impl Plant {
    /// The gains, or the one weight, of any design but [`Design::Manual`].
    pub fn design(&self, method: Method, design: Design, poles: &[Pole]) -> Result<Vec<f64>> {
        let wanted = match (method, design) {
            (Method::Hybrid, _) => return Ok(vec![self.best_weight()]),
            (Method::Delayed, Design::Poles) => self.through_delay(Some(self.movable(poles)?)),
            (Method::Delayed, _) => self.through_delay(None),
            (_, Design::Poles) => polynomial::with_roots(&self.movable(poles)?),
            (_, Design::Lqr) if let Some(gains) = self.lqr() => return Ok(gains),
            (_, Design::Classic) => {
                let kept = |mode: &Complex<f64>| if mode.norm() < 1.0 { *mode } else { Complex::default() };
                polynomial::with_roots(&self.reachable_modes().iter().map(kept).collect::<Vec<_>>())
            }
            _ => polynomial::with_roots(&vec![Complex::default(); self.rank()]),
        };
        Ok(self.place(&wanted))
    }

    /// Why no gains can stabilise the target, if none can. `input` names what u acts on.
    pub fn obstacle(&self, method: Method, input: &str) -> Option<String> {
        if self.a.iter().chain(&self.b).any(|x| !x.is_finite()) {
            return Some("the map has no derivative at the target".into());
        }
        if method == Method::Hybrid {
            let worst = self.multipliers(method, &[1.0]).into_iter().max_by(|a, b| a.re.total_cmp(&b.re))?;
            let why = "has a real part of 1 or more, and no weight brings it inside the unit circle";
            return self
                .max_weight()
                .is_none()
                .then(|| format!("the multiplier {} {why}", pretty_complex(worst, 4)));
        }
        if let Some(&mode) = self.fixed_modes.iter().find(|mode| mode.norm() >= 1.0 - 1e-12) {
            return Some(format!("{input} cannot move the multiplier {}", pretty_complex(mode, 4)));
        }
        let at_one = self.open_loop_at_one();
        if method != Method::Delayed || (at_one > 0.0 && at_one < 2f64.powi(self.rank() as i32 + 1)) {
            None
        } else if at_one <= 0.0 {
            Some("delayed feedback cannot hold a point with an odd number of real multipliers above 1".into())
        } else {
            Some("the multipliers lie too far from 1 for feedback with one step of delay".into())
        }
    }

    /// The gains that give the reachable part the characteristic polynomial `wanted`.
    fn place(&self, wanted: &[f64]) -> Vec<f64> {
        let Some(last) = self.rank().checked_sub(1) else { return vec![0.0; self.b.len()] };
        // In Hessenberg form the controllability matrix is triangular, with this as its last entry.
        let corner =
            (&self.to_basis * &self.b)[0] * (0..last).map(|k| self.reachable[(k + 1, k)]).product::<f64>();
        let gains = polynomial::at_matrix(wanted, &self.reachable).row(last) * &self.to_basis / corner;
        gains.iter().copied().collect()
    }

    /// One pole for each reachable direction. Of a full set, those nearest the fixed modes are left out.
    fn movable(&self, poles: &[Pole]) -> Result<Vec<Complex<f64>>> {
        let mut poles: Vec<Complex<f64>> = poles.iter().map(|&pole| pole.into()).collect();
        if poles.len() == self.b.len() {
            for mode in &self.fixed_modes {
                poles.sort_by(|a, b| (b - mode).norm().total_cmp(&(a - mode).norm()));
                poles.pop();
            }
        }
        if poles.len() != self.rank() {
            refuse!("{} poles are given, but {} can be placed here", poles.len(), self.rank());
        }
        let count = |pole: Complex<f64>| poles.iter().filter(|&&other| other == pole).count();
        if let Some(&lone) = poles.iter().find(|&&pole| count(pole) != count(pole.conj())) {
            refuse!(
                "the pole {} needs its conjugate {} as well",
                pretty_complex(lone, 6),
                pretty_complex(lone.conj(), 6)
            );
        }
        Ok(poles)
    }

    fn open_loop_at_one(&self) -> f64 {
        self.reachable_modes().iter().map(|mode| ONE - mode).product::<Complex<f64>>().re
    }

    /// The polynomial that state feedback must reach for its gains to give these poles under delay.
    ///
    /// With delay the closed loop is z χ(z) + (z − 1) K·N(z), so its value at 1 is χ(1) whatever the
    /// gains. That fixes the last pole. With no poles given they are all made equal, which gives the
    /// smallest spectral radius that this value allows.
    fn through_delay(&self, poles: Option<Vec<Complex<f64>>>) -> Vec<f64> {
        let (rank, at_one) = (self.rank(), self.open_loop_at_one());
        let open = polynomial::with_roots(&self.reachable_modes());
        if poles.is_none() && at_one <= 0.0 {
            return open;
        }
        let mut poles = poles.unwrap_or_else(|| vec![ONE - at_one.powf(1.0 / (rank + 1) as f64); rank]);
        poles.push(ONE - at_one / poles.iter().map(|pole| ONE - pole).product::<Complex<f64>>());
        let closed = polynomial::with_roots(&poles);
        let (mut wanted, mut quotient) = (open.clone(), 0.0);
        for k in (0..rank).rev() {
            quotient += closed[k + 1] - open[k];
            wanted[k] += quotient;
        }
        wanted
    }

    /// Solves the Riccati equation for Q = I and R = 1 by doubling (Anderson, Int. J. Control 28, 1978).
    fn lqr(&self) -> Option<Vec<f64>> {
        let identity = DMatrix::<f64>::identity(self.b.len(), self.b.len());
        let (mut a, mut g, mut cost) = (self.a.clone(), &self.b * self.b.transpose(), identity.clone());
        for _ in 0..60 {
            let inverse = (&identity + &g * &cost).try_inverse()?;
            let change = a.transpose() * &cost * &inverse * &a;
            g += &a * &inverse * &g * a.transpose();
            a = &a * inverse * &a;
            cost += &change;
            if cost.norm().is_finite() && change.norm() <= 1e-15 * cost.norm() {
                let weighted = &cost * &self.b;
                let gains = self.a.transpose() * &weighted / (1.0 + self.b.dot(&weighted));
                return Some(gains.iter().copied().collect());
            }
        }
        None
    }
}
