//! The image of the attractors in a portrait.

use std::borrow::Cow;
use std::sync::Arc;

use crate::figure::painted::Paint;
use crate::figure::raster::tone;
use crate::figure::{Colour, Raster, Style};
use crate::query::{Density, Portrait, PortraitQuery};

impl Paint for PortraitQuery {
    type Image = Option<Arc<Raster>>;

    fn paint(portrait: &Portrait, style: &Style) -> Self::Image {
        let mut raster = None;
        for density in &portrait.densities {
            let colour = style.palette.series(portrait.firsts[density.start]);
            paint(raster.get_or_insert_with(|| Raster::clear(portrait.size)), density, colour, style);
        }
        raster.map(Arc::new)
    }
}

/// Most pixels are empty, so all the work is on lists of the others.
fn paint(raster: &mut Raster, Density { visits, nearness, .. }: &Density, colour: Colour, style: &Style) {
    let [width, height] = raster.size;
    let visited = occupied(visits);
    // A curve occupies few pixels, and is drawn stronger and wider than a cloud.
    let thin = visited.len() < 12 * (width + height);
    let dot = style.dot() + usize::from(thin);
    let [visits, nearness] = [visits, nearness].map(|sums| spread(sums, &visited, raster.size, dot));
    let covered = if dot > 1 { occupied(&visits) } else { visited };
    let mean = covered.iter().map(|&pixel| f64::from(visits[pixel])).sum::<f64>() / covered.len() as f64;
    let gain = if thin { 5.0 } else { 1.0 } / mean as f32;
    for pixel in covered {
        let count = visits[pixel];
        let depth_cue = nearness.get(pixel).map_or(1.0, |sum| (1.7 * sum / count - 0.05).clamp(0.25, 1.0));
        raster.paint([pixel % width, pixel / width], colour, depth_cue * tone(gain * count));
    }
}

fn occupied(counts: &[f32]) -> Vec<usize> {
    const RUN: usize = 32;
    let mut pixels = Vec::new();
    for (k, run) in counts.chunks(RUN).enumerate() {
        // Without an early exit, the test runs in vectors.
        if run.iter().fold(0, |any, count| any | count.to_bits()) != 0 {
            pixels.extend((0..run.len()).filter(|&i| run[i] > 0.0).map(|i| k * RUN + i));
        }
    }
    pixels
}

/// Each of the `visited` pixels of `sums` as a square of side `dot`.
fn spread<'a>(sums: &'a [f32], visited: &[usize], [width, height]: [usize; 2], dot: usize) -> Cow<'a, [f32]> {
    if dot == 1 || sums.is_empty() {
        return sums.into();
    }
    let around = |place: usize, end: usize| place.saturating_sub((dot - 1) / 2)..end.min(place + dot / 2 + 1);
    let mut wide = vec![0.0; sums.len()];
    for &pixel in visited {
        for row in around(pixel / width, height) {
            for sum in &mut wide[row * width..][around(pixel % width, width)] {
                *sum += sums[pixel];
            }
        }
    }
    wide.into()
}
