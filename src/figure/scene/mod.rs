//! A figure laid out as simple marks, which the window and the writers of files each draw in a few lines.

mod axes;
mod clip;
mod keys;
mod labelling;
mod legend;

use std::sync::Arc;

use axes::axis_ticks;
use clip::clip_line;

use super::plot::Point;
use super::text::wrap;
use super::typeset::Run;
use super::{Colour, Figure, Glyph, Layer, Palette, Panel, Raster, Rect, Stroke, Style, Text, Words};

/// The size of tick labels, legends and labels inside a plot.
const SMALL: f64 = 11.0;

/// Everything in a mark is finite, and not far outside the page.
#[derive(Clone, Debug)]
pub enum Mark {
    Line(Vec<Point>, Stroke),
    /// A convex polygon with its fill and its outline.
    Polygon(Vec<Point>, Colour, Stroke),
    /// A filled strip, by its two edges at each place along it.
    Ribbon(Vec<[Point; 2]>, Colour),
    Circle(Point, f64, Colour, Stroke),
    Text(Text),
    /// Letters of a typeset formula.
    Run(Run, Colour),
    Image(Arc<Raster>, Rect),
}

pub struct Scene {
    /// Marks in the order of drawing, each group with the rectangle that clips it, if any.
    pub groups: Vec<(Option<Rect>, Vec<Mark>)>,
    palette: &'static Palette,
}

impl Scene {
    pub fn new(style: &Style) -> Self {
        Self { groups: Vec::new(), palette: style.palette }
    }

    pub fn add(&mut self, figure: &Figure) {
        for (k, panel) in figure.panels.iter().enumerate() {
            let x = axis_ticks(&panel.x, panel.area.width() / 72.0);
            let y = axis_ticks(&panel.y, panel.area.height() / 34.0);
            self.groups.push((None, Vec::new()));
            self.ground(panel, &x, &y);
            self.groups.push((Some(panel.area), Vec::new()));
            for layer in &panel.layers {
                self.layer(panel, layer);
            }
            self.labels(panel);
            self.groups.push((None, Vec::new()));
            self.axes(panel, x, y, k + 1 == figure.panels.len());
            self.legends(panel, figure.frame);
            self.notice(panel);
        }
    }

    pub fn push(&mut self, mark: Mark) {
        match self.groups.last_mut() {
            Some((_, marks)) => marks.push(mark),
            None => self.groups.push((None, vec![mark])),
        }
    }

    fn text(&mut self, words: impl Into<Words>, at: Point, anchor: f64, colour: Colour) {
        self.push(Mark::Text(Text::new(words, at, anchor, SMALL, colour)));
    }

    fn rule(&mut self, from: Point, to: Point, colour: Colour) {
        if colour != Colour::CLEAR {
            self.push(Mark::Line(vec![from, to], Stroke::solid(colour, 0.9)));
        }
    }

    fn layer(&mut self, panel: &Panel, layer: &Layer) {
        let (area, near) = (panel.area, panel.area.expanded(8.0));
        match layer {
            Layer::Image(raster, [x, y]) => {
                let ([left, top], [right, bottom]) =
                    (panel.on_page([x.low, y.high]), panel.on_page([x.high, y.low]));
                let rect = Rect { left, top, right, bottom };
                // After a long zoom the last picture is a few huge pixels, or far away.
                if rect.overlaps(&area)
                    && rect.width() < 300.0 * area.width()
                    && rect.height() < 300.0 * area.height()
                {
                    self.push(Mark::Image(raster.clone(), rect));
                }
            }
            Layer::Line(points, stroke) => {
                for piece in clip_line(points.iter().map(|&point| panel.on_page(point)), near) {
                    self.push(Mark::Line(piece, *stroke));
                }
            }
            Layer::Markers(points, glyph, colour, radius) => {
                for at in points.iter().map(|&point| panel.on_page(point)).filter(|&at| near.contains(at)) {
                    self.glyph(*glyph, at, *colour, *radius);
                }
            }
            Layer::Area(points, colour) => {
                let corners: Vec<Point> = points.iter().map(|&point| panel.on_page(point)).collect();
                if corners.len() > 2 && corners.iter().all(|&corner| area.expanded(1e5).contains(corner)) {
                    self.push(Mark::Polygon(corners, *colour, Stroke::default()));
                }
            }
            Layer::Ribbon(slices, colour) => {
                let far = area.expanded(1e5);
                let edges = slices.iter().filter(|slice| !slice.y.width().is_nan()).map(|slice| {
                    let ends = [slice.y.low, slice.y.high].map(|y| panel.on_page([slice.x, y]));
                    ends.map(|[x, y]| [x.clamp(far.left, far.right), y.clamp(far.top, far.bottom)])
                });
                let edges: Vec<[Point; 2]> = edges.collect();
                if edges.len() > 1 {
                    self.push(Mark::Ribbon(edges, *colour));
                }
            }
            Layer::Band(range, colour) => {
                let [left, right] =
                    [range.low, range.high].map(|x| panel.on_page([x, 0.0])[0].clamp(area.left, area.right));
                if left < right {
                    self.push(Mark::Polygon(
                        Rect { left, right, ..area }.corners(),
                        *colour,
                        Stroke::default(),
                    ));
                }
            }
            Layer::Label(..) => {}
        }
    }

    fn glyph(&mut self, glyph: Glyph, [x, y]: Point, colour: Colour, r: f64) {
        let (line, none) = (Stroke::solid(colour, 1.5), Stroke::default());
        let rim = Stroke::solid(self.palette.plot, 0.9);
        let mut strokes = |ways: &[Point], stroke| {
            for [u, v] in ways {
                self.push(Mark::Line(vec![[x - r * u, y - r * v], [x + r * u, y + r * v]], stroke));
            }
        };
        match glyph {
            Glyph::Cross => strokes(&[[0.85, 0.85], [0.85, -0.85]], line),
            Glyph::Plus => strokes(&[[1.0, 0.0], [0.0, 1.0]], line),
            Glyph::Line => strokes(&[[1.6, 0.0]], line),
            Glyph::Dashes => strokes(&[[1.6, 0.0]], Stroke { dashed: true, ..line }),
            Glyph::Hollow => {
                strokes(&[[1.6, 0.0]], Stroke { width: 3.3, ..line });
                strokes(&[[1.6, 0.0]], Stroke { width: 1.4, ..rim });
            }
            Glyph::Dot => self.push(Mark::Circle([x, y], r, colour, none)),
            Glyph::Ring => self.push(Mark::Circle([x, y], r, Colour::CLEAR, line)),
            Glyph::Handle => {
                self.push(Mark::Circle([x, y], r + 1.6, self.palette.plot, none));
                self.push(Mark::Circle([x, y], r, colour, Stroke::solid(self.palette.text, 1.2)));
            }
            Glyph::Diamond => {
                self.push(Mark::Polygon(vec![[x, y - r], [x + r, y], [x, y + r], [x - r, y]], colour, rim));
            }
            Glyph::Square => {
                let square = Rect::sized([x, y], [0.0; 2]).expanded(r).corners();
                self.push(Mark::Polygon(square, colour, Stroke::solid(self.palette.frame, 0.5)));
            }
        }
    }

    fn notice(&mut self, panel: &Panel) {
        let Some(notice) = &panel.notice else { return };
        let lines = wrap(notice, Style::TEXT, (panel.area.width() - 40.0).clamp(60.0, 420.0));
        let size = [
            lines.iter().map(|line| super::text::width(line, Style::TEXT)).fold(0.0, f64::max),
            17.0 * lines.len() as f64,
        ];
        let [x, y] = panel.area.centre();
        // What the plot does show is mostly about its middle.
        let top = if panel.layers.is_empty() {
            y - size[1] / 2.0
        } else {
            (panel.area.top + 12.0).min(y - size[1] / 2.0)
        };
        let card = Rect::sized([x - size[0] / 2.0, top], size);
        self.push(Mark::Polygon(
            card.expanded(8.0).corners(),
            self.palette.plot.faded(0.88),
            Stroke::default(),
        ));
        for (k, line) in lines.into_iter().enumerate() {
            self.push(Mark::Text(Text::new(
                line,
                [x, card.top + 17.0 * (k as f64 + 0.5)],
                0.5,
                Style::TEXT,
                self.palette.text,
            )));
        }
    }
}
