//! Dense layers: images, and the densities that become them.

use super::Colour;

/// An image with premultiplied opacity, the top row first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Raster {
    pub size: [usize; 2],
    pub pixels: Vec<[u8; 4]>,
}

impl Raster {
    pub fn clear(size: [usize; 2]) -> Self {
        Self { size, pixels: vec![[0; 4]; size[0] * size[1]] }
    }

    /// An image of a grid whose cells are listed from the bottom row up, as axes count.
    pub fn of_cells(size: [usize; 2], cells: impl IntoIterator<Item = Colour>) -> Self {
        let mut raster = Self::clear(size);
        let mut cells = cells.into_iter();
        for row in 0..size[1] {
            for (column, colour) in cells.by_ref().take(size[0]).enumerate() {
                raster.paint([column, row], colour, 1.0);
            }
        }
        raster
    }

    /// Lays `colour` over a pixel, whose row counts from the bottom.
    #[inline]
    pub fn paint(&mut self, [column, row]: [usize; 2], Colour([r, g, b, a]): Colour, opacity: f32) {
        let pixel = &mut self.pixels[(self.size[1] - 1 - row) * self.size[0] + column];
        let cover = (opacity * f32::from(a)) as u32;
        for (under, over) in pixel.iter_mut().zip([r, g, b, 255]) {
            *under = ((u32::from(over) * cover + u32::from(*under) * (255 - cover) + 127) / 255) as u8;
        }
    }

    pub fn is_opaque(&self) -> bool {
        self.pixels.iter().all(|pixel| pixel[3] == u8::MAX)
    }

    /// The bytes of the image without premultiplication, as files hold them.
    pub fn straight(&self) -> Vec<u8> {
        let divide = |[r, g, b, a]: [u8; 4]| {
            let [r, g, b] = [r, g, b]
                .map(|c| ((u32::from(c) * 255 + u32::from(a) / 2) / u32::from(a.max(1))).min(255) as u8);
            [r, g, b, a]
        };
        self.pixels.iter().copied().flat_map(divide).collect()
    }
}

/// The opacity for a pixel with `relative` times the usual count. It never quite saturates, so that
/// structure shows at every density.
#[inline]
pub fn tone(relative: f32) -> f32 {
    (relative / (1.0 + relative)).sqrt() * (0.55 + 0.45 * relative / (0.6 + relative))
}

/// Spreads each count over `dot` neighbours. In print a single pixel would be too fine to see.
pub fn thicken(counts: &mut [f32], dot: usize) {
    let old = if dot > 1 { counts.to_vec() } else { return };
    let add = |sums: &mut [f32], old: &[f32]| sums.iter_mut().zip(old).for_each(|(sum, count)| *sum += count);
    (1..=dot / 2).for_each(|places| add(&mut counts[places.min(old.len())..], &old));
    (1..dot.div_ceil(2)).for_each(|places| add(counts, &old[places.min(old.len())..]));
}

/// The mean of the counts that are not zero, and how many there are.
pub fn occupancy(counts: &[f32]) -> (f32, usize) {
    let occupied = counts.iter().filter(|&&count| count > 0.0).count();
    ((counts.iter().map(|&count| f64::from(count)).sum::<f64>() / occupied.max(1) as f64) as f32, occupied)
}
