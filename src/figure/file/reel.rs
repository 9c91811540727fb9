//! Frames as a GIF. All have one table of colours, made from the palette, so that nothing shimmers.

use std::collections::HashMap;

use gif::{DisposalMethod, Encoder, EncodingError, Frame, Repeat};
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::figure::{Colour, Palette, Ramp, Raster};

/// The entry for a pixel that is as in the frame before.
const UNCHANGED: u8 = 255;

pub struct Reel {
    encoder: Encoder<Vec<u8>>,
    size: [u16; 2],
    fps: u64,
    frames: u64,
    table: Vec<Colour>,
    /// The last frame so far.
    shown: Option<Raster>,
}

fn fault(error: impl std::fmt::Display) -> Error {
    Error::new(format!("the GIF cannot be made: {error}"))
}

impl Reel {
    pub fn new(size: [u32; 2], fps: u64, palette: &Palette) -> Result<Self> {
        let size = [u16::try_from(size[0]).map_err(fault)?, u16::try_from(size[1]).map_err(fault)?];
        let table = table(palette);
        let mut bytes: Vec<u8> = table.iter().flat_map(|&Colour([r, g, b, _])| [r, g, b]).collect();
        bytes.resize(3 * 256, 0);
        let begin = || {
            let mut encoder = Encoder::new(Vec::new(), size[0], size[1], &bytes)?;
            encoder.set_repeat(Repeat::Infinite)?;
            Ok::<_, EncodingError>(encoder)
        };
        let encoder = begin().map_err(fault)?;
        Ok(Self { encoder, size, fps, frames: 0, table, shown: None })
    }

    /// Adds the frames in order. They are packed side by side, on all cores.
    pub fn add(&mut self, mut rasters: Vec<Raster>) -> Result<()> {
        let before = |k: usize| k.checked_sub(1).map_or(self.shown.as_ref(), |k| rasters.get(k));
        let frame = |k: usize| self.frame(self.frames + k as u64, &rasters[k], before(k));
        let frames: Vec<Frame> = (0..rasters.len()).into_par_iter().map(frame).collect();
        frames.iter().try_for_each(|frame| self.encoder.write_lzw_pre_encoded_frame(frame)).map_err(fault)?;
        self.frames += frames.len() as u64;
        self.shown = rasters.pop().or(self.shown.take());
        Ok(())
    }

    /// What `raster` changes of the picture `before` it.
    fn frame(&self, index: u64, raster: &Raster, before: Option<&Raster>) -> Frame<'static> {
        /// Most stretches of this many pixels are as they were, and one comparison shows that.
        const STRETCH: usize = 32;
        let (mut known, mut last) = (HashMap::new(), None);
        let mut entry = |pixel: [u8; 4]| match last {
            Some((same, entry)) if same == pixel => entry,
            _ => last.insert((pixel, *known.entry(pixel).or_insert_with(|| nearest(&self.table, pixel)))).1,
        };
        let mut changes = vec![UNCHANGED; raster.pixels.len()];
        for (k, (changes, pixels)) in
            changes.chunks_mut(STRETCH).zip(raster.pixels.chunks(STRETCH)).enumerate()
        {
            let old = before.map(|before| &before.pixels[k * STRETCH..][..pixels.len()]);
            if old == Some(pixels) {
                continue;
            }
            for (i, &pixel) in
                pixels.iter().enumerate().filter(|&(i, pixel)| old.is_none_or(|old| old[i] != *pixel))
            {
                let new = entry(pixel);
                changes[i] = if old.is_some_and(|old| entry(old[i]) == new) { UNCHANGED } else { new };
            }
        }
        let mut frame = Frame {
            width: self.size[0],
            height: self.size[1],
            // A GIF counts in hundredths of a second, and the rounding must not add up.
            delay: (100 * (index + 1) / self.fps - 100 * index / self.fps) as u16,
            dispose: DisposalMethod::Keep,
            transparent: Some(UNCHANGED),
            buffer: changes.into(),
            ..Frame::default()
        };
        frame.make_lzw_pre_encoded();
        frame
    }

    pub fn finish(self) -> Result<Vec<u8>> {
        self.encoder.into_inner().map_err(fault)
    }
}

/// Each colour that figures use, in shades towards the ground, and the colour scales.
fn table(palette: &Palette) -> Vec<Colour> {
    let shares = |count: u32| (1..=count).map(move |k| f64::from(k) / f64::from(count));
    let shades =
        |colour: Colour, count: u32| shares(count).map(move |share| palette.plot.mixed(colour, share));
    let scale = |ramp: Ramp, count: u32| shares(count).chain([0.0]).map(move |share| ramp.at(share));
    let mut table = vec![palette.window, palette.plot, palette.frame, Palette::DARK.grid];
    table.extend(shades(palette.text, 20));
    table.extend((0..8).flat_map(|k| shades(palette.series(k), if k < 3 { 18 } else { 6 })));
    table.extend(
        [palette.cursor, palette.control, palette.alert].into_iter().flat_map(|colour| shades(colour, 12)),
    );
    table.extend(shades(palette.extinct, 2).chain(shades(palette.faint, 3)));
    table.extend((1..=13).map(Palette::period).chain(Palette::CHAOS).chain([palette.undecided()]));
    table.extend(scale(Ramp::Speed, 36).chain(scale(Ramp::Risk, 24)).chain(scale(palette.signed(), 24)));
    table
}

fn nearest(table: &[Colour], pixel: [u8; 4]) -> u8 {
    /// The eye is most sensitive to green, and least to blue.
    const WEIGHTS: [u32; 3] = [3, 4, 2];
    let apart = |colour: &Colour| {
        (0..3).map(|k| WEIGHTS[k] * u32::from(colour.0[k].abs_diff(pixel[k])).pow(2)).sum::<u32>()
    };
    table.iter().zip(0..UNCHANGED).min_by_key(|(colour, _)| apart(colour)).map_or(0, |(_, entry)| entry)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_leaves_its_last_entry_free() {
        assert!(
            [Palette::DARK, Palette::PAPER].iter().all(|palette| table(palette).len() <= UNCHANGED.into())
        );
    }
}
