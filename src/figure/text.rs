//! Text in figures, measured in the bundled font so that screen and file agree.

use super::Colour;
use super::font::{Font, Letter};
use crate::expr::name;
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

    /// The pieces that are each set in one way. What follows the underscore of a name is lowered.
    pub fn spans(&self) -> Vec<Span> {
        let mut spans: Vec<Span> = Vec::new();
        for (text, is_formula) in [(&self.plain, false), (&self.formula, true), (&self.suffix, false)] {
            for (c, lowered) in scripted(text, is_formula) {
                let italic = is_formula && c.is_alphabetic();
                match spans.last_mut() {
                    Some(last) if last.italic == italic && last.lowered == lowered => last.text.push(c),
                    _ => spans.push(Span { text: c.into(), italic, lowered }),
                }
            }
        }
        spans
    }

    pub fn width(&self, size: f64) -> f64 {
        self.spans().iter().map(|span| width(&span.text, span.size(size))).sum()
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

/// A piece of a line of text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span {
    pub text: String,
    pub italic: bool,
    /// It is a subscript.
    pub lowered: bool,
}

impl Span {
    /// How far a subscript's baseline lies below the line's, in ems.
    pub const DROP: f64 = 0.2;

    /// Its size in a line of the given size, in whole quarters to keep the number of sizes small.
    pub fn size(&self, line: f64) -> f64 {
        if self.lowered { (4.0 * 0.78 * line).round() / 4.0 } else { line }
    }
}

/// Each character to show, and whether it is lowered. In prose only a single letter takes a
/// subscript, so that a word such as `field_data` stays as it was typed.
fn scripted(text: &str, is_formula: bool) -> Vec<(char, bool)> {
    let in_name = |c: char| c.is_alphanumeric() || c == '_' || name::from_subscript(c).is_some();
    let mut shown = Vec::new();
    for piece in text.split_inclusive(|c| !in_name(c)) {
        let word = piece.trim_end_matches(|c| !in_name(c));
        let has_subscript = |&(stem, below): &(&str, &str)| {
            stem.starts_with(char::is_alphabetic)
                && (is_formula || stem.chars().count() == 1)
                && !below.split('_').any(str::is_empty)
        };
        let Some((stem, below)) = word.split_once('_').filter(has_subscript) else {
            shown.extend(piece.chars().map(|c| (c, false)));
            continue;
        };
        // A step that is written in subscript characters joins the name's own subscript.
        let (own, step) =
            below.split_at(below.find(|c| name::from_subscript(c).is_some()).unwrap_or(below.len()));
        let step = step.chars().map(|c| name::from_subscript(c).unwrap_or(c)).collect();
        let parts: Vec<String> =
            own.split('_').map(name::spelt).chain([step]).filter(|part| !part.is_empty()).collect();
        shown.extend(stem.chars().map(|c| (c, false)));
        shown.extend(parts.join(",").chars().map(|c| (c, true)));
        shown.extend(piece[word.len()..].chars().map(|c| (c, false)));
    }
    shown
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
    /// How far the baseline lies below the middle of the digits, in ems.
    pub const BASELINE: f64 = 0.36;

    pub fn new(words: impl Into<Words>, at: [f64; 2], anchor: f64, size: f64, colour: Colour) -> Self {
        Self { words: words.into(), at, anchor, size, colour, upright: false, bold: false }
    }
}

pub fn width(text: &str, size: f64) -> f64 {
    size * text.chars().map(|c| Font::Sans.letter(c).map_or(0.6, Letter::advance)).sum::<f64>()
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

/// A message for the screen or the page: with a capital, and with quotation marks where a terminal has backticks.
pub fn sentence(message: &str) -> String {
    let mut marks = ['“', '”'].into_iter().cycle();
    capitalised(message).chars().map(|c| if c == '`' { marks.next().unwrap_or(c) } else { c }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The words with each lowered span in braces.
    fn shown(words: &Words) -> String {
        let mark = |span: Span| if span.lowered { format!("{{{}}}", span.text) } else { span.text };
        words.spans().into_iter().map(mark).collect::<String>().replace("}{", "")
    }

    #[test]
    fn names_get_subscripts_and_prose_does_not() {
        for (plain, formula, expected) in [
            ("Cannibalism ", "c_pa", "Cannibalism c{pa}"),
            ("", "|k_alpha_2|", "|k{α,2}|"),
            ("", "N_aₙ₊₁", "N{a,n+1}"),
            ("field_data at μ_a = 1", "", "field_data at μ{a} = 1"),
            ("_a ", "x_", "_a x_"),
        ] {
            assert_eq!(shown(&Words::new(plain, formula)), expected);
        }
        assert!(Words::new("", "c_pa").width(12.0) < width("cpa", 12.0));
    }
}
