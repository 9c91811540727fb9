//! The image of a bifurcation diagram, column by column.

use std::sync::Arc;

use rayon::prelude::*;

use crate::figure::painted::Paint;
use crate::figure::raster::{occupancy, thicken, tone};
use crate::figure::{Colour, Palette, Raster, Style};
use crate::number::Interval;
use crate::query::{Column, Diagram, DiagramQuery};

pub fn sweep_colour(diagram: &Diagram, sweep: usize, palette: &Palette) -> Colour {
    if diagram.sweeps.len() == 1 { palette.ink } else { palette.series(sweep) }
}

/// The first sweep that shows the same attractor as `sweep` in this column, and so gives it its colour.
fn first_alike(diagram: &Diagram, sweep: usize, column: usize) -> usize {
    let own = &diagram.sweeps[sweep][column];
    (0..sweep).find(|&k| look_alike(&diagram.sweeps[k][column], own, diagram.view[1])).unwrap_or(sweep)
}

fn look_alike(first: &Column, second: &Column, view: Interval) -> bool {
    /// The points of one cycle agree to this share of the plot's height.
    const SAME_HEIGHT: f64 = 1e-3;
    /// Two runs on one attractor differ by less than this in the share of their visits below any height.
    const SAME_SHARE: f64 = 0.15;
    if first.attractor.period != second.attractor.period || first.visits.len() != second.visits.len() {
        return false;
    } else if first.visits.is_empty() {
        let is_met = |x: &f64| second.samples.iter().any(|y| (x - y).abs() <= SAME_HEIGHT * view.width());
        return first.samples.iter().all(is_met);
    }
    let totals = [first, second]
        .map(|column| column.visits.iter().map(|&count| f64::from(count)).sum::<f64>().max(1.0));
    let mut lead = 0.0;
    first.visits.iter().zip(&second.visits).all(|(&a, &b)| {
        lead += f64::from(a) / totals[0] - f64::from(b) / totals[1];
        lead.abs() < SAME_SHARE
    })
}

impl Paint for DiagramQuery {
    type Image = Arc<Raster>;

    fn paint(diagram: &Diagram, style: &Style) -> Arc<Raster> {
        let mut raster = Raster::clear([diagram.sweeps[0].len(), diagram.rows]);
        for (k, sweep) in diagram.sweeps.iter().enumerate() {
            let columns: Vec<Vec<f32>> =
                sweep.par_iter().map(|column| opacities(diagram, column, style.dot())).collect();
            // Later sweeps let the earlier ones show through.
            let cover = if k == 0 { 1.0 } else { 0.7 };
            for (column, opacities) in columns.iter().enumerate() {
                let colour = sweep_colour(diagram, first_alike(diagram, k, column), style.palette);
                for (row, &opacity) in opacities.iter().enumerate().filter(|&(_, &opacity)| opacity > 0.0) {
                    raster.paint([column, row], colour, cover * opacity);
                }
            }
        }
        Arc::new(raster)
    }
}

/// Each column is toned on its own, so that a cycle and a broad band are both easy to see.
fn opacities(diagram: &Diagram, column: &Column, dot: usize) -> Vec<f32> {
    if column.visits.is_empty() {
        let mut opacities = vec![0.0; diagram.rows];
        for &value in &column.samples {
            draw_point(&mut opacities, diagram.view[1].fraction(value) * diagram.rows as f64, dot);
        }
        return opacities;
    }
    let mut counts: Vec<f32> = column.visits.iter().map(|&count| count as f32).collect();
    thicken(&mut counts, dot);
    let (mean, occupied) = occupancy(&counts);
    let gain = (0.55 + 20.0 * dot as f32 / occupied as f32) / mean;
    counts.iter_mut().filter(|count| **count > 0.0).for_each(|count| *count = tone(gain * *count));
    counts
}

/// A point of a cycle, shared smoothly between the rows that it covers.
fn draw_point(column: &mut [f32], centre: f64, dot: usize) {
    let reach = 0.15 + dot as f64 / 2.0;
    let rows = column.iter_mut().enumerate().take((centre + reach).ceil() as usize);
    for (row, opacity) in rows.skip((centre - reach) as usize) {
        let covered = (centre + reach).min(row as f64 + 1.0) - (centre - reach).max(row as f64);
        *opacity = (*opacity + covered as f32).min(1.0);
    }
}
