//! The title of a panel, its keys and its colour bar.

use super::axes::axis_ticks;
use super::{Mark, SMALL, Scene};
use crate::figure::plot::{Axis, Point};
use crate::figure::{Colour, Figure, Glyph, Panel, Ramp, Rect, Stroke, Style, Text, Words, text};

/// A crowded legend is set no smaller than this share of its usual size: 6 points on paper.
const LEAST_SHRINK: f64 = 0.82;

impl Scene {
    pub(super) fn legends(&mut self, panel: &Panel) {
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
        let widest = ticks.marks.iter().map(|(_, text)| text::width(text, SMALL)).fold(0.0, f64::max);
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
}
