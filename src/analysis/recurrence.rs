//! How soon, and how closely, orbits return to where they are.

use super::cancel::{Cancel, Cancelled};
use super::orbit::advance;
use crate::kernel::{Block, LANES};
use crate::linalg::vectorised;
use crate::model::Model;

/// A coordinate counts as at least this share of its scale in size.
const SCALE_FLOOR: f64 = 1e-2;
/// A return this close counts as closed, and no later one replaces it.
pub const CLOSED: f64 = 1e-7;

/// An orbit's best return. Distances are relative, as [`scale`] defines.
#[derive(Clone, Copy, Debug)]
pub struct Recurrence {
    pub period: usize,
    pub gap: f64,
    /// The farthest that the orbit went meanwhile.
    pub reach: f64,
}

/// The size against which a change in coordinate `index` is judged, where it has `value`.
///
/// The floor lets a dying population count as settled long before it underflows.
pub fn scale(model: &Model, index: usize, value: f64) -> f64 {
    value.abs() + SCALE_FLOOR * model.scale(index)
}

/// The relative distance from `state` to `other`.
pub fn distance(model: &Model, state: &[f64], other: &[f64]) -> f64 {
    let parts =
        state.iter().zip(other).enumerate().map(|(i, (&a, b))| ((a - b) / scale(model, i, a)).powi(2));
    parts.sum::<f64>().sqrt()
}

/// Takes `longest` steps, looking for returns to the states that the block has now. In a seasonal
/// model only a whole number of seasons counts.
#[allow(clippy::inline_always, reason = "only inlined code gets the instruction set")]
pub fn probe(
    model: &Model,
    block: &mut Block,
    longest: u64,
    cancel: &Cancel,
) -> Result<Vec<Recurrence>, Cancelled> {
    let references: Vec<(Vec<f64>, Vec<f64>)> = (0..model.dimension())
        .map(|i| block.coordinate(i).iter().map(|&x| (x, scale(model, i, x).recip())).unzip())
        .collect();
    let (mut best, mut period, mut reach) = ([f64::INFINITY; LANES], [0.0; LANES], [0.0_f64; LANES]);
    let (mut step, season) = (0.0, model.map.season as f64);
    let mut compare = |block: &Block| {
        step += 1.0;
        if season > 1.0 && step % season != 0.0 {
            return;
        }
        vectorised(
            #[inline(always)]
            || {
                let mut gaps = [0.0; LANES];
                for (i, (origin, inverse)) in references.iter().enumerate() {
                    for (((gap, x), origin), inverse) in
                        gaps.iter_mut().zip(block.coordinate(i)).zip(origin).zip(inverse)
                    {
                        *gap += ((x - origin) * inverse).powi(2);
                    }
                }
                for (lane, &gap) in gaps[..block.lanes()].iter().enumerate() {
                    // A later return must be at least twice as close, or multiples of the period would win.
                    let better = (gap < 0.25 * best[lane]) && (best[lane] > CLOSED * CLOSED);
                    period[lane] = if better { step } else { period[lane] };
                    best[lane] = if better { gap } else { best[lane] };
                    reach[lane] = if gap > reach[lane] { gap } else { reach[lane] };
                }
            },
        );
    };
    advance(block, longest, Some(&mut compare), cancel)?;
    let of_lane = |lane: usize| Recurrence {
        period: period[lane] as usize,
        gap: best[lane].sqrt(),
        reach: reach[lane].sqrt(),
    };
    Ok((0..block.lanes()).map(of_lane).collect())
}
