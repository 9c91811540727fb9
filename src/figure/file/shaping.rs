//! A line of text as placed letters, with the kerning, ligatures and direction that a viewer of SVG gives it.

use std::ops::Range;
use std::sync::LazyLock;

use harfrust::{Direction, ShapeOptions, ShaperData, UnicodeBuffer};
use unicode_bidi::{Level, ParagraphBidiInfo};
use vello_cpu::kurbo::{Affine, Vec2};

use crate::figure::font::{Font, Letter, UNITS};
use crate::figure::{Span, Text};

/// Letters of one font and size on one baseline.
pub struct Piece {
    pub font: Font,
    /// From the piece's ems, with y upwards, to the page.
    pub placement: Affine,
    pub letters: Vec<Placed>,
}

pub struct Placed {
    pub letter: Letter,
    /// In ems from the start of its piece.
    pub at: Vec2,
    /// What it stands for. A ligature has several characters, and an accent set apart has none.
    pub text: String,
}

/// Characters of a line that are set in one way.
struct Stretch {
    bytes: Range<usize>,
    font: Font,
    size: f64,
    /// How far its baseline lies below the line's.
    drop: f64,
}

/// The pieces of `text`, from left to right.
pub fn pieces(text: &Text) -> Vec<Piece> {
    let (line, stretches) = stretches(text);
    if line.is_empty() {
        return Vec::new();
    }
    let (mut pieces, mut pen) = (Vec::new(), 0.0);
    let (levels, runs) = ParagraphBidiInfo::new(&line, Some(Level::ltr())).visual_runs(0..line.len());
    for run in runs {
        let leftwards = levels[run.start].is_rtl();
        let mut order: Vec<&Stretch> = stretches.iter().collect();
        if leftwards {
            order.reverse();
        }
        for &Stretch { ref bytes, font, size, drop } in order {
            let shared = bytes.start.max(run.start)..bytes.end.min(run.end);
            if !shared.is_empty() {
                let (letters, width) = shape(&line[shared], font, leftwards);
                let placement = Affine::new([size, 0.0, 0.0, -size, pen, drop]);
                pieces.push(Piece { font, placement, letters });
                pen += size * width;
            }
        }
    }
    let [x, y] = text.at;
    let turned = if text.upright { [0.0, -1.0, 1.0, 0.0, x, y] } else { [1.0, 0.0, 0.0, 1.0, x, y] };
    let start = Affine::new(turned).pre_translate(Vec2::new(-text.anchor * pen, Text::BASELINE * text.size));
    for piece in &mut pieces {
        piece.placement = start * piece.placement;
    }
    pieces
}

/// The characters to show, with single spaces between words and none at the ends, as in SVG.
fn stretches(text: &Text) -> (String, Vec<Stretch>) {
    let (mut line, mut stretches) = (String::new(), Vec::<Stretch>::new());
    for span in text.words.spans() {
        let wanted = match (span.italic, text.bold) {
            (true, _) => Font::Oblique,
            (false, true) => Font::Bold,
            (false, false) => Font::Sans,
        };
        let (size, drop) = (span.size(text.size), f64::from(span.lowered) * Span::DROP * text.size);
        for c in span.text.chars().map(|c| if c == '\n' { ' ' } else { c }).filter(|c| !c.is_control()) {
            if c == ' ' && (line.is_empty() || line.ends_with(' ')) {
                continue;
            }
            let (font, start) = (if wanted.letter(c).is_some() { wanted } else { Font::Sans }, line.len());
            line.push(c);
            match stretches.last_mut() {
                Some(last) if (last.font, last.drop) == (font, drop) => last.bytes.end = line.len(),
                _ => stretches.push(Stretch { bytes: start..line.len(), font, size, drop }),
            }
        }
    }
    line.truncate(line.trim_end_matches(' ').len());
    (line, stretches)
}

/// The letters of `words` from left to right, and their width in ems.
fn shape(words: &str, font: Font, leftwards: bool) -> (Vec<Placed>, f64) {
    static RULES: LazyLock<[ShaperData; 5]> =
        LazyLock::new(|| Font::ALL.map(|font| ShaperData::new(font.file())));
    let mut buffer = UnicodeBuffer::new();
    buffer.push_str(words);
    buffer.set_direction(if leftwards { Direction::RightToLeft } else { Direction::LeftToRight });
    buffer.guess_segment_properties();
    let shaped = RULES[font as usize].shaper(font.file()).build().shape(buffer, ShapeOptions::new());

    // Each letter names the first byte of the characters that it comes from.
    let mut starts: Vec<usize> = shaped.glyph_infos().iter().map(|info| info.cluster as usize).collect();
    starts.sort_unstable();
    let (mut letters, mut pen, mut last) = (Vec::new(), 0.0, None);
    for (info, position) in shaped.glyph_infos().iter().zip(shaped.glyph_positions()) {
        let start = info.cluster as usize;
        let end = *starts.get(starts.partition_point(|&other| other <= start)).unwrap_or(&words.len());
        let text = if last.replace(start) == Some(start) { "" } else { &words[start..end] };
        let at = Vec2::new(pen + f64::from(position.x_offset), position.y_offset.into()) / UNITS;
        letters.push(Placed { letter: Letter { font, id: info.glyph_id as u16 }, at, text: text.into() });
        pen += f64::from(position.x_advance);
    }
    (letters, pen / UNITS)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::figure::{Palette, Words, text_width};

    fn set(words: impl Into<Words>, anchor: f64) -> Vec<Piece> {
        pieces(&Text::new(words, [100.0, 50.0], anchor, 10.0, Palette::LIGHT.text))
    }

    fn read(pieces: &[Piece]) -> Vec<&str> {
        pieces.iter().flat_map(|piece| &piece.letters).map(|placed| &*placed.text).collect()
    }

    #[test]
    fn a_line_is_anchored_and_its_subscript_is_lowered() {
        let start = |piece: &Piece| piece.placement.translation();
        assert!((start(&set("0.25", 1.0)[0]).x - (100.0 - text_width("0.25", 10.0))).abs() < 1e-9);
        let line = set(Words::new("", "c_p = 1"), 0.0);
        let depths: Vec<f64> = line.iter().map(|piece| start(piece).y - start(&line[0]).y).collect();
        assert_eq!(depths, [0.0, 2.0, 0.0]);
    }

    #[test]
    fn letters_are_kerned_joined_and_ordered_as_their_script_asks() {
        assert!(10.0 * set("AV", 0.0)[0].letters[1].at.x < text_width("A", 10.0) - 0.3);
        assert_eq!(read(&set(" fix  it ", 0.0)), ["fi", "x", " ", "i", "t"]);
        assert_eq!(read(&set("r \u{5D0}\u{5D1}", 0.0)), ["r", " ", "\u{5D1}", "\u{5D0}"]);
        assert_eq!(set("鱼", 0.0)[0].letters[0].letter.id, 0);
        assert!(set(" \u{7} ", 0.5).is_empty());
    }
}
