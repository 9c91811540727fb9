//! The serif faces of formulas, and runs of their letters.

use vello_cpu::kurbo::{Affine, BezPath};

use super::Block;
use crate::figure::font::{Font, Letter};
use crate::figure::plot::Point;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Face {
    Upright,
    Italic,
}

/// Letters of one face and size.
#[derive(Clone, Debug)]
pub struct Run {
    pub text: String,
    pub face: Face,
    pub size: f64,
    /// The start of the baseline.
    pub at: Point,
}

impl Face {
    /// A letter that the face lacks comes from the sans, as it does in the window.
    fn letter(self, c: char) -> Option<Letter> {
        let own = if self == Self::Italic { Font::Italic } else { Font::Serif };
        let sans = |c| Font::Sans.letter(c);
        own.letter(c).or_else(|| sans(c)).or_else(|| sans(char::REPLACEMENT_CHARACTER))
    }

    /// `text` in a block that holds all its ink, since italics lean out of their own width.
    pub(super) fn block(self, text: &str, size: f64) -> Block {
        let (mut block, mut pen, mut left) = (Block::default(), 0.0, 0.0_f64);
        for letter in text.chars().filter_map(|c| self.letter(c)) {
            if let Some(ink) = letter.ink() {
                left = left.min(pen + size * ink.x0);
                block.width = block.width.max(pen + size * ink.x1);
                block.ascent = block.ascent.max(size * ink.y1);
                block.descent = block.descent.max(-size * ink.y0);
            }
            pen += size * letter.advance();
        }
        block.width = block.width.max(pen) - left;
        block.write(Run { text: text.into(), face: self, size, at: [-left, 0.0] });
        block
    }
}

impl Run {
    /// The letters' outlines, which need no font where they are shown.
    pub fn outline(&self) -> BezPath {
        let (mut path, [mut pen, base]) = (BezPath::new(), self.at);
        for letter in self.text.chars().filter_map(|c| self.face.letter(c)) {
            letter.trace(Affine::new([self.size, 0.0, 0.0, -self.size, pen, base]), &mut path);
            pen += self.size * letter.advance();
        }
        path
    }
}
