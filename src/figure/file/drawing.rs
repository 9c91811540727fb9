//! A page's marks as the three things that pixels and PDF can both draw: paths, letters and images.

use vello_cpu::kurbo::{self, BezPath, Circle, Shape};

use super::shaping::{self, Piece};
use crate::figure::plot::Point;
use crate::figure::{Colour, Mark, Raster, Rect, Scene, Stroke};

/// Units of layout to the inch. Text of 12 units is then 8 points high, as journals ask.
pub const UNITS_PER_INCH: f64 = 108.0;
pub const POINTS_PER_UNIT: f64 = 72.0 / UNITS_PER_INCH;
/// A circle's curves stray from it by at most this many units of layout.
const ROUNDNESS: f64 = 1e-3;

/// A scene on its paper.
pub struct Sheet {
    pub scene: Scene,
    /// In units of layout.
    pub size: Point,
    pub ground: Colour,
}

/// Lines have round joins and square-cut ends.
pub trait Canvas {
    fn fill(&mut self, path: &BezPath, colour: Colour);
    fn stroke(&mut self, path: &BezPath, stroke: Stroke);
    fn write(&mut self, piece: &Piece, colour: Colour);
    /// Draws each pixel of `raster` as a sharp rectangle.
    fn image(&mut self, raster: &Raster, rect: kurbo::Rect);
    /// Keeps what follows inside `path`, until [`Self::unclip`].
    fn clip(&mut self, path: &BezPath);
    fn unclip(&mut self);
}

impl Sheet {
    pub fn draw(&self, canvas: &mut dyn Canvas) {
        canvas.fill(&polygon(Rect::sized([0.0; 2], self.size).corners()), self.ground);
        for (clip, marks) in &self.scene.groups {
            if let Some(rect) = clip {
                canvas.clip(&polygon(rect.corners()));
            }
            for mark in marks {
                draw(mark, canvas);
            }
            if clip.is_some() {
                canvas.unclip();
            }
        }
    }
}

fn draw(mark: &Mark, canvas: &mut dyn Canvas) {
    let none = Stroke::default();
    let (path, fill, stroke) = match *mark {
        Mark::Line(ref points, stroke) => (polyline(points.iter().copied()), Colour::CLEAR, stroke),
        Mark::Polygon(ref points, fill, stroke) => (polygon(points.iter().copied()), fill, stroke),
        Mark::Ribbon(ref edges, fill) => (polygon(round_ribbon(edges)), fill, none),
        Mark::Circle([x, y], radius, fill, stroke) => {
            (Circle::new((x, y), radius).to_path(ROUNDNESS), fill, stroke)
        }
        Mark::Run(ref run, fill) => (run.outline(), fill, none),
        Mark::Text(ref text) => {
            return shaping::pieces(text).iter().for_each(|piece| canvas.write(piece, text.colour));
        }
        Mark::Image(ref raster, _) if raster.pixels.is_empty() => return,
        Mark::Image(ref raster, Rect { left, top, right, bottom }) => {
            return canvas.image(raster, kurbo::Rect::new(left, top, right, bottom));
        }
    };
    let shows = |Colour([.., opacity])| opacity > 0 && !path.is_empty();
    if shows(fill) {
        canvas.fill(&path, fill);
    }
    if shows(stroke.colour) && stroke.width > 0.0 {
        canvas.stroke(&path, stroke);
    }
}

/// The corners of a ribbon: along one edge, and back along the other.
pub fn round_ribbon(edges: &[[Point; 2]]) -> impl Iterator<Item = Point> {
    edges.iter().map(|edge| edge[0]).chain(edges.iter().rev().map(|edge| edge[1]))
}

fn polyline(points: impl IntoIterator<Item = Point>) -> BezPath {
    let step = |(k, [x, y]): (usize, Point)| match k {
        0 => kurbo::PathEl::MoveTo((x, y).into()),
        _ => kurbo::PathEl::LineTo((x, y).into()),
    };
    points.into_iter().enumerate().map(step).collect()
}

fn polygon(corners: impl IntoIterator<Item = Point>) -> BezPath {
    let mut path = polyline(corners);
    if !path.elements().is_empty() {
        path.close_path();
    }
    path
}
