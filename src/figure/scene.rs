//! A figure laid out as simple marks, which the window and the SVG writer each draw in a few lines.

use std::sync::Arc;

use super::labels::Room;
use super::plot::{Axis, Point, Spacing};
use super::text::wrap;
use super::ticks::{self, Ticks};
use super::{Colour, Figure, Glyph, Layer, Palette, Panel, Ramp, Raster, Rect, Stroke, Style, Text, Words};

/// The size of tick labels, legends and labels inside a plot.
const SMALL: f64 = 11.0;
/// A crowded legend is set no smaller than this share of its usual size: 6 points on paper.
const LEAST_SHRINK: f64 = 0.82;
const TICK: f64 = 4.0;

/// Everything in a mark is finite, and not far outside the page.
#[derive(Clone, Debug)]
pub enum Mark {
    Line(Vec<Point>, Stroke),
    /// A convex polygon with its fill and its outline.
    Polygon(Vec<Point>, Colour, Stroke),
    Circle(Point, f64, Colour, Stroke),
    Text(Text),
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
            self.legends(panel);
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

    fn ground(&mut self, panel: &Panel, x: &Ticks, y: &Ticks) {
        let (area, grid) = (panel.area, self.palette.grid);
        self.push(Mark::Polygon(area.corners(), self.palette.plot, Stroke::default()));
        for at in x.marks.iter().map(|&(value, _)| panel.on_page([value, 0.0])[0]) {
            self.rule([at, area.top], [at, area.bottom], grid);
        }
        for at in y.marks.iter().map(|&(value, _)| panel.on_page([0.0, value])[1]) {
            self.rule([area.left, at], [area.right, at], grid);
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

    fn labels(&mut self, panel: &Panel) {
        let labels = panel.layers.iter().filter_map(|layer| match layer {
            Layer::Label(at, words, colour, towards) => Some((panel.on_page(*at), words, *colour, *towards)),
            _ => None,
        });
        let labels: Vec<_> =
            labels.filter(|(at, ..)| panel.area.expanded(0.5).contains(*at)).take(60).collect();
        let mut room = Room::new(panel.area, labels.iter().map(|&(at, ..)| at));
        for (at, words, colour, towards) in labels {
            if let Some((place, far)) = room.claim(at, [words.width(SMALL) + 4.0, SMALL + 3.0], towards) {
                if far {
                    self.rule(
                        at,
                        [at[0].clamp(place.left, place.right), at[1].clamp(place.top, place.bottom)],
                        colour.faded(0.6),
                    );
                }
                self.push(Mark::Polygon(place.corners(), self.palette.plot.faded(0.72), Stroke::default()));
                self.text(words.clone(), place.centre(), 0.5, colour);
            }
        }
    }

    fn axes(&mut self, panel: &Panel, x: Ticks, y: Ticks, lowest: bool) {
        let (area, frame, faint) = (panel.area, self.palette.frame, self.palette.faint);
        if panel.plot != super::Plot::Space {
            self.push(Mark::Polygon(area.corners(), Colour::CLEAR, Stroke::solid(frame, 0.9)));
        }
        for (value, text) in x.marks {
            let at = panel.on_page([value, 0.0])[0];
            self.rule([at, area.bottom], [at, area.bottom + TICK], frame);
            // A label at the very end must not run off the page.
            let overhang = (at + super::text::width(&text, SMALL) / 2.0 - area.right - 13.0).max(0.0);
            if lowest {
                self.text(text, [at - overhang, area.bottom + 13.0], 0.5, faint);
            }
        }
        let widest = y.marks.iter().map(|(_, text)| super::text::width(text, SMALL)).fold(24.0, f64::max);
        for (value, text) in y.marks {
            let at = panel.on_page([0.0, value])[1];
            self.rule([area.left - TICK, at], [area.left, at], frame);
            self.text(text, [area.left - TICK - 3.0, at], 1.0, faint);
        }
        if lowest {
            self.axis_label(&panel.x, &x.suffix, [area.centre()[0], area.bottom + 30.0], area.width(), false);
        }
        let at = area.left - (widest.max(32.0) + 18.0).min(Figure::MARGIN - 7.0);
        self.axis_label(&panel.y, &y.suffix, [at, area.centre()[1]], area.height() + 6.0, true);
    }

    fn axis_label(&mut self, axis: &Axis, suffix: &str, at: Point, room: f64, upright: bool) {
        let words = Words { suffix: axis.label.suffix.clone() + suffix, ..axis.label.clone() }
            .fitted(Style::TEXT, room);
        if axis.spacing != Spacing::Bare {
            self.push(Mark::Text(Text {
                upright,
                ..Text::new(words, at, 0.5, Style::TEXT, self.palette.faint)
            }));
        }
    }

    fn legends(&mut self, panel: &Panel) {
        let (area, y) = (panel.area, panel.area.top - 9.0);
        let title = Words::from(&panel.title);
        let beside_title = area.width() - title.width(1.15 * Style::TEXT);
        if !panel.title.is_empty() && beside_title > 0.0 {
            self.push(Mark::Text(Text {
                bold: true,
                ..Text::new(title, [area.left, y], 0.0, Style::TEXT, self.palette.text)
            }));
        }
        // A long legend spreads over the margins, then shrinks, and only then loses its last keys.
        let width = |words: &Words| words.width(SMALL) + 28.0;
        let wanted: f64 = panel.legend.iter().map(|(words, ..)| width(words)).sum();
        let mut room = beside_title + if panel.title.is_empty() { 44.0 } else { 0.0 };
        let has_side = panel.colour_bar.is_some() || !panel.side_legend.is_empty();
        let overhang = if has_side { (wanted - room).clamp(0.0, 60.0) } else { 0.0 };
        room += overhang;
        let shrink = (room / wanted).clamp(LEAST_SHRINK, 1.0);
        let fitting = panel.legend.iter().take_while(|(words, ..)| {
            room -= shrink * width(words);
            room > -1.0
        });
        let keys: Vec<_> = fitting.collect();
        let mut x =
            area.right + 10.0 + overhang - shrink * keys.iter().map(|(words, ..)| width(words)).sum::<f64>();
        for key in keys {
            self.key(key, [x, y], shrink);
            x += shrink * width(&key.0);
        }
        let height = area.height() + 30.0;
        let pitch = (height / panel.side_legend.len() as f64).clamp(LEAST_SHRINK * 12.0, 17.0);
        for (k, key) in panel.side_legend.iter().take((height / pitch + 0.01) as usize).enumerate() {
            self.key(key, [area.right + 9.0, area.top + 6.0 + pitch * k as f64], (pitch / 12.0).min(1.0));
        }
        if let Some((ramp, axis)) = &panel.colour_bar {
            self.colour_bar(Rect { left: area.right + 9.0, right: area.right + 18.0, ..area }, *ramp, axis);
        }
    }

    fn key(&mut self, (words, glyph, colour): &(Words, Glyph, Colour), [x, y]: Point, shrink: f64) {
        self.glyph(*glyph, [x + 7.0 * shrink, y], *colour, 4.0 * shrink);
        // Whole quarters keep the number of font sizes small.
        let size = (4.0 * SMALL * shrink).floor() / 4.0;
        self.push(Mark::Text(Text::new(
            words.clone(),
            [x + 17.0 * shrink, y],
            0.0,
            size,
            self.palette.faint,
        )));
    }

    fn colour_bar(&mut self, bar: Rect, ramp: Ramp, axis: &Axis) {
        const SHADES: u32 = 64;
        for k in 0..SHADES {
            // Each shade runs on under the next, so that no seams show.
            let bottom = bar.bottom - bar.height() * f64::from(k) / f64::from(SHADES);
            let top = (bottom - 2.0 * bar.height() / f64::from(SHADES)).max(bar.top);
            let colour = ramp.at((f64::from(k) + 0.5) / f64::from(SHADES));
            self.push(Mark::Polygon(Rect { top, bottom, ..bar }.corners(), colour, Stroke::default()));
        }
        let ticks = axis_ticks(axis, bar.height() / 45.0);
        let widest = ticks.marks.iter().map(|(_, text)| super::text::width(text, SMALL)).fold(0.0, f64::max);
        for (value, text) in ticks.marks {
            let at = bar.bottom - axis.range.fraction(value) * bar.height();
            self.rule([bar.right, at], [bar.right + 3.0, at], self.palette.frame);
            self.text(text, [bar.right + 5.0, at], 0.0, self.palette.faint);
        }
        self.axis_label(
            axis,
            &ticks.suffix,
            [bar.right + widest + 15.0, bar.centre()[1]],
            bar.height() + Figure::HEADER,
            true,
        );
    }

    fn notice(&mut self, panel: &Panel) {
        let Some(notice) = &panel.notice else { return };
        let lines = wrap(notice, Style::TEXT, (panel.area.width() - 40.0).clamp(60.0, 420.0));
        let size = [
            lines.iter().map(|line| super::text::width(line, Style::TEXT)).fold(0.0, f64::max),
            17.0 * lines.len() as f64,
        ];
        let [x, y] = panel.area.centre();
        let card = Rect::sized([x - size[0] / 2.0, y - size[1] / 2.0], size);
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

fn axis_ticks(axis: &Axis, count: f64) -> Ticks {
    let about = |count: f64| match axis.spacing {
        Spacing::Linear => ticks::linear(axis.range, count * 1.25, 0.0),
        Spacing::Whole => ticks::linear(axis.range, count * 1.25, 1.0),
        Spacing::Logarithmic => ticks::logarithmic(axis.range, count * 1.6),
        Spacing::Bare => Ticks::default(),
    };
    // One tick gives no scale.
    Some(about(count)).filter(|ticks| ticks.marks.len() > 1).unwrap_or_else(|| about(count.max(3.3)))
}

/// The pieces of a line that lie in `bounds` (Liang and Barsky's method), without points too close to see.
fn clip_line(points: impl Iterator<Item = Point>, bounds: Rect) -> Vec<Vec<Point>> {
    let (mut pieces, mut joined, mut last): (Vec<Vec<Point>>, _, _) = (Vec::new(), false, [f64::NAN; 2]);
    for point in points {
        // An infinite coordinate, as of a superstable exponent, draws a line off the plot.
        let to = point.map(|x| if x.is_infinite() { 1e9_f64.copysign(x) } else { x });
        let from = std::mem::replace(&mut last, to);
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        for (k, (low, high)) in
            [(bounds.left, bounds.right), (bounds.top, bounds.bottom)].into_iter().enumerate()
        {
            let (a, b) = ((low - from[k]) / (to[k] - from[k]), (high - from[k]) / (to[k] - from[k]));
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        }
        let [start, end] = [enter, leave].map(|t| [0, 1].map(|k| from[k] + t * (to[k] - from[k])));
        let visible =
            enter <= leave && [start, end].iter().all(|&point| bounds.expanded(1.0).contains(point));
        match pieces.last_mut() {
            Some(piece) if visible && joined => {
                let close = |other: &Point| (other[0] - end[0]).abs() + (other[1] - end[1]).abs() < 0.3;
                piece.extend((!piece.last().is_some_and(close)).then_some(end));
            }
            _ if visible => pieces.push(vec![start, end]),
            _ => {}
        }
        joined = visible && leave == 1.0;
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_cut_at_the_edge_and_at_gaps() {
        let points = [
            [-10.0, 5.0],
            [5.0, 5.0],
            [5.0, f64::INFINITY],
            [f64::NAN, 0.0],
            [1.0, 1.0],
            [2.0, 2.0],
            [50.0, 2.0],
            [60.0, 2.0],
        ];
        let pieces = clip_line(points.into_iter(), Rect::sized([0.0; 2], [10.0; 2]));
        assert_eq!(pieces, [[[0.0, 5.0], [5.0, 5.0], [5.0, 10.0]], [[1.0, 1.0], [2.0, 2.0], [10.0, 2.0]]]);
    }
}
