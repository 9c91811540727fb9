//! The panes as one parameter runs through its range, frame by frame.

use rayon::prelude::*;

use super::page::{self, cells, grid};
use super::reel::Reel;
use super::stepping::Stepping;
use super::{Sheet, page_size, rasterise, style};
use crate::error::Result;
use crate::figure::{Colour, Figure, Mark, Raster, Rect, Stroke, Style, Text};
use crate::jobs::Immediate;
use crate::number::{Interval, exact};
use crate::study::{Output, Study};

/// A larger page is scaled down to this many pixels along its longer side.
const LONGEST_SIDE: u32 = 1600;
/// The room above the panes, for the value.
const BANNER: f64 = 22.0;
/// So many frames are drawn side by side. Each may take 10 MB.
const BATCH: usize = 6;
/// The share of the time that goes into finding the axes, roughly.
const SURVEY: f64 = 0.05;

/// The settings of each frame: those of `output`, without a row and no larger than a GIF should be.
pub fn of_frames(output: &Output) -> Output {
    let scale = (f64::from(LONGEST_SIDE) / f64::from(output.size[0].max(output.size[1]))).min(1.0);
    let size = output.size.map(|pixels| (f64::from(pixels) * scale).round() as u32);
    Output { size, dpi: output.dpi * scale, values: Vec::new(), ..output.clone() }
}

/// The value of a frame, and the text that shows it exactly.
struct Stop {
    value: f64,
    written: String,
}

/// Evenly spaced values, rounded to one number of decimals so that the text does not jump.
fn stops(range: Interval, count: usize) -> Vec<Stop> {
    let decimals = (1.0 - (range.width() / count as f64).log10()).ceil().max(0.0) as usize;
    let stop = |k: usize| {
        let unrounded = range.sample(k, count);
        let text = format!("{:.decimals$}", unrounded + 0.0);
        let is_end = k == 0 || k + 1 == count;
        let rounded =
            text.parse().ok().filter(|&value: &f64| text.len() < 16 && (!is_end || value == unrounded));
        let written = if rounded.is_some() { text } else { exact(unrounded) };
        Stop { value: rounded.unwrap_or(unrounded), written: written.replace('-', "−") }
    };
    (0..count).map(stop).collect()
}

struct Film {
    stepping: Stepping,
    stops: Vec<Stop>,
    output: Output,
    /// In units of layout.
    size: [f64; 2],
    style: Style,
    /// A frame has been drawn, and the axes are final.
    has_begun: bool,
}

impl Film {
    fn new(study: &Study, frames: usize, source: &Immediate) -> Result<Self> {
        study.output.check()?;
        let output = of_frames(&study.output);
        let (size, style) = (page_size(&output)?, style(&output));
        let stops = stops(study.stepped()?.range, frames);
        let values: Vec<f64> = stops.iter().map(|stop| stop.value).collect();
        let shape = grid(cells(&output.panes).len(), size);
        let cell = Rect::sized([0.0; 2], [0, 1].map(|k| size[k] / shape[k] as f64));
        let stepping = Stepping::new(study, &values, cell, style, source)?;
        Ok(Self { stepping, stops, output, size, style, has_begun: false })
    }

    fn figures(&mut self, frame: usize, source: &mut Immediate) -> Result<Vec<Figure>> {
        let (value, page) =
            (self.stops[frame].value, Rect { top: BANNER, ..Rect::sized([0.0; 2], self.size) });
        let mut figures = page::figures(&self.stepping.at(value), page, self.style, source);
        source.move_on();
        source.cancel.check()?;
        for (k, figure) in figures.iter_mut().enumerate() {
            if !self.has_begun {
                self.stepping.extents[k].include(figure);
            }
            self.stepping.extents[k].impose(figure);
            self.stepping.mark(figure, value, self.style.palette);
        }
        self.has_begun = true;
        Ok(figures)
    }

    fn sheet(&self, frame: usize, figures: &[Figure]) -> Sheet {
        let (palette, y) = (self.style.palette, BANNER / 2.0 + 2.0);
        let mut scene = page::lettered(figures, &self.output.panes, self.style);
        let caption = |stop: &Stop| self.stepping.caption(&stop.written);
        let widest = self.stops.iter().map(|stop| caption(stop).width(14.0)).fold(0.0, f64::max);
        scene.push(Mark::Text(Text::new(caption(&self.stops[frame]), [14.0, y], 0.0, 14.0, palette.text)));
        // A slider shows how far along its range the value is.
        let track = Interval::new(widest + 30.0, (self.size[0] - 14.0).min(widest + 230.0));
        if track.is_proper() {
            let rail = Stroke::solid(palette.faint.faded(0.4), 2.0);
            scene.push(Mark::Line(vec![[track.low, y], [track.high, y]], rail));
            let handle = [track.sample(frame, self.stops.len()), y];
            scene.push(Mark::Circle(handle, 4.0, palette.cursor, Stroke::solid(Colour::CLEAR, 0.0)));
        }
        Sheet { scene, size: self.size, ground: palette.window }
    }
}

/// The animation of `study.output` as a GIF. What does not change, such as the diagram along the same
/// parameter, is computed once.
pub fn render(study: &Study, source: &mut Immediate) -> Result<Vec<u8>> {
    // Progress is counted in frames, and not within each.
    let (whole, frames) = (source.cancel.clone(), study.output.frames as usize);
    source.cancel = whole.silent();
    let mut film = Film::new(study, frames, source)?;
    let mut reel = Reel::new(film.output.size, film.output.fps, film.style.palette)?;
    // A pane may have nothing to show at some values, and then says why. It must not be so at all of them.
    let mut shown: Vec<Result<()>> = Vec::new();
    let mut sheets = Vec::new();
    for frame in 0..frames {
        whole.report(Some(Interval::new(SURVEY, 1.0).sample(frame, frames + 1)));
        let figures = film.figures(frame, source)?;
        let now = figures.iter().map(page::check_shown);
        shown = if frame == 0 {
            now.collect()
        } else {
            now.zip(shown).map(|(now, before)| now.or(before)).collect()
        };
        sheets.push(film.sheet(frame, &figures));
        if sheets.len() == BATCH || frame + 1 == frames {
            let (sheets, size) = (std::mem::take(&mut sheets), film.output.size);
            let draw = |sheet| rasterise(sheet, size);
            whole.in_parallel(|| reel.add(sheets.par_iter().map(draw).collect::<Result<_>>()?))?;
        }
    }
    source.cancel = whole;
    shown.into_iter().collect::<Result<()>>()?;
    reel.finish()
}

/// The middle frame, on axes from a few of the others.
pub fn still(study: &Study, source: &mut Immediate) -> Result<Raster> {
    const FRAMES: usize = 5;
    let mut film = Film::new(study, FRAMES, source)?;
    let figures = film.figures(FRAMES / 2, source)?;
    rasterise(&film.sheet(FRAMES / 2, &figures), film.output.size)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_frame_is_at_the_value_that_it_shows() {
        let written = |low, high, count| {
            let stops = stops(Interval::new(low, high), count);
            assert!(stops.iter().all(|stop| stop.written.replace('−', "-").parse() == Ok(stop.value)));
            stops.into_iter().map(|stop| stop.written).collect::<Vec<_>>()
        };
        assert_eq!(written(-1.0, 1.0, 4), ["−1.00", "−0.33", "0.33", "1.00"]);
        assert_eq!(written(0.001, 100.0, 3), ["0.001", "50", "100"]);
        assert_eq!(written(0.0, 2e-30, 3), ["0", "1e−30", "2e−30"]);
    }
}
