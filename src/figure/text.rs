//! Text in figures, measured in the bundled font so that screen and file agree.

use std::sync::LazyLock;

use super::Colour;
use crate::model::Quantity;

/// Upright words followed by a formula, whose letters are set in italics.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Words {
    pub plain: String,
    pub formula: String,
    /// Upright words after the formula.
    pub suffix: String,
}

impl Words {
    pub fn new(plain: impl Into<String>, formula: impl Into<String>) -> Self {
        Self { plain: plain.into(), formula: formula.into(), suffix: String::new() }
    }

    /// An axis label such as "Carrying capacity K".
    pub fn of(quantity: &Quantity) -> Self {
        // A label that ends in a symbol of its own, such as "gain on x", is set off by a comma.
        let plain = match quantity.label.rsplit(' ').next().map_or(0, |word| word.chars().count()) {
            0 => String::new(),
            1 | 2 => capitalised(&quantity.label) + ", ",
            _ => capitalised(&quantity.label) + " ",
        };
        Self::new(plain, &quantity.symbol)
    }

    /// Pieces of text, and whether each is in italics.
    pub fn spans(&self) -> Vec<(String, bool)> {
        let mut spans = vec![(self.plain.clone(), false)];
        let letters = self.formula.chars().map(|c| (c, c.is_alphabetic()));
        for (c, italic) in letters.chain(self.suffix.chars().map(|c| (c, false))) {
            match spans.last_mut() {
                Some((text, same)) if *same == italic => text.push(c),
                _ => spans.push((c.into(), italic)),
            }
        }
        spans.retain(|(text, _)| !text.is_empty());
        spans
    }

    pub fn width(&self, size: f64) -> f64 {
        [&self.plain, &self.formula, &self.suffix].into_iter().map(|text| width(text, size)).sum()
    }

    /// The words, or just the formula if they would be wider than `room`.
    pub fn fitted(mut self, size: f64, room: f64) -> Self {
        if self.width(size) > room && !self.formula.is_empty() {
            self.plain.clear();
        }
        self
    }
}

impl<T: Into<String>> From<T> for Words {
    fn from(plain: T) -> Self {
        Self::new(plain, "")
    }
}

/// One line of text in a scene.
#[derive(Clone, Debug)]
pub struct Text {
    pub words: Words,
    pub at: [f64; 2],
    /// Which point of the line is at `at`: 0 its start, ½ its middle, 1 its end. Across the line
    /// it is always centred.
    pub anchor: f64,
    pub size: f64,
    pub colour: Colour,
    /// It reads upwards.
    pub upright: bool,
    pub bold: bool,
}

impl Text {
    pub fn new(words: impl Into<Words>, at: [f64; 2], anchor: f64, size: f64, colour: Colour) -> Self {
        Self { words: words.into(), at, anchor, size, colour, upright: false, bold: false }
    }
}

pub fn width(text: &str, size: f64) -> f64 {
    static FACE: LazyLock<Option<ttf_parser::Face>> =
        LazyLock::new(|| ttf_parser::Face::parse(dejavu::sans::regular(), 0).ok());
    let advance = |c| {
        let face = FACE.as_ref()?;
        Some(f64::from(face.glyph_hor_advance(face.glyph_index(c)?)?) / f64::from(face.units_per_em()))
    };
    size * text.chars().map(|c| advance(c).unwrap_or(0.6)).sum::<f64>()
}

/// Breaks `text` into lines no wider than `room`, where its words allow.
pub fn wrap(text: &str, size: f64, room: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if width(line, size) + width(word, size) + size / 3.0 <= room => {
                line.extend([" ", word]);
            }
            _ => lines.push(word.into()),
        }
    }
    lines
}

/// `text` with a capital, unless it begins with a symbol such as "y" or "λ".
pub fn capitalised(text: &str) -> String {
    let word = text.chars().take_while(char::is_ascii_lowercase).count();
    let is_word = word > 1 || text.starts_with("a ");
    if is_word { text[..1].to_uppercase() + &text[1..] } else { text.into() }
}
