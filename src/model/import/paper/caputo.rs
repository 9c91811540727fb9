//! The many ways to print a Caputo derivative, such as `{}_0^C D_t^q x` and `D_*^q x`, as the one `D^q x`.

use std::ops::Range;

use super::super::excerpt::Excerpt;
use super::tokens::command_length;

const SYMBOLS: [&str; 7] =
    ["D", "{D}", r"\mathcal{D}", r"\mathrm{D}", r"\mathbb{D}", r"\mathscr{D}", r"\text{D}"];
const FONTS: [&str; 3] = [r"\mathrm", r"\text", r"\rm"];
/// No left side of this kind has more bytes, and looking no further keeps the search linear.
const LONGEST: usize = 120;

pub fn rewrite(source: &Excerpt) -> Excerpt {
    let (text, mut plain, mut copied) = (source.text(), Excerpt::default(), 0);
    for (at, _) in text.match_indices(['{', '^', '_', 'D', '\\']) {
        let mut scanner = Scanner { text: &text[..text.floor_char_boundary(at + LONGEST)], at };
        if at >= copied
            && let Some(order) = scanner.operator()
            && is_left_side(scanner.text, &(at..scanner.at))
        {
            let origin = source.origin(&(at..scanner.at));
            // Braces and commands tell that the text is LaTeX, so one pair must stay.
            let is_braced =
                text[at..scanner.at].contains(['{', '\\']) && !text[order.clone()].starts_with('{');
            plain.copy(source, copied..at);
            plain.insert(if text[..at].ends_with(char::is_alphanumeric) { " " } else { "" }, &origin);
            plain.insert(if is_braced { "D^{" } else { "D^" }, &origin);
            plain.copy(source, order);
            plain.insert(if is_braced { "}" } else { "" }, &origin);
            plain.insert(if scanner.rest().starts_with(' ') { "" } else { " " }, &origin);
            copied = scanner.at;
        }
    }
    plain.copy(source, copied..text.len());
    plain
}

/// Whether the `operator` begins an equation, with only a variable between it and the `=`.
fn is_left_side(text: &str, operator: &Range<usize>) -> bool {
    let before = &text[..operator.start];
    let is_attached = before.ends_with(char::is_alphanumeric) && !text[operator.start..].starts_with("{}");
    !is_attached
        && !before.trim_end_matches(' ').ends_with(['=', '+', '-', '*', '/', '^', '_'])
        && text[operator.end..].split_once('=').is_some_and(|(variable, _)| {
            variable.contains(char::is_alphabetic)
                && !variable.starts_with(['_', '^'])
                && !variable.contains(['+', '-', '*', '/', '$', '\n'])
        })
}

#[derive(Default)]
struct Scripts {
    above: Option<Range<usize>>,
    below: Option<Range<usize>>,
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn eat(&mut self, wanted: &str) -> bool {
        let found = self.rest().starts_with(wanted);
        self.at += if found { wanted.len() } else { 0 };
        found
    }

    fn skip_spaces(&mut self) {
        while [" ", r"\,", r"\!"].iter().any(|space| self.eat(space)) {}
    }

    /// Takes a Caputo operator, and gives the place of its order. Other kinds are left to be refused.
    fn operator(&mut self) -> Option<Range<usize>> {
        let is_wrapped =
            ["{^", "{_", "{{}"].iter().any(|start| self.rest().starts_with(start)) && self.eat("{");
        let start = self.at;
        self.eat("{}");
        let before = self.scripts()?;
        if is_wrapped && !self.eat("}") {
            return None;
        }
        if self.at > start {
            self.skip_spaces();
        }
        SYMBOLS.iter().find(|symbol| self.eat(symbol))?;
        let after = self.scripts()?;
        let is_caputo = matches!(&*self.bare(before.above), "" | "c" | "C");
        // Any other subscript may tell the orders of two equations apart.
        let are_limits = [before.below, after.below].into_iter().all(|below| {
            self.bare(below)
                .replace(r"\ast", "")
                .replace(r"\star", "")
                .chars()
                .all(|c| "t0a*∗+^_,".contains(c))
        });
        after.above.filter(|_| is_caputo && are_limits)
    }

    fn scripts(&mut self) -> Option<Scripts> {
        let mut scripts = Scripts::default();
        loop {
            if scripts.above.is_none() && self.eat("^") {
                scripts.above = Some(self.argument()?);
            } else if scripts.below.is_none() && self.eat("_") {
                scripts.below = Some(self.argument()?);
            } else {
                return Some(scripts);
            }
        }
    }

    fn argument(&mut self) -> Option<Range<usize>> {
        let start = self.at;
        let _ = FONTS.iter().any(|font| self.eat(font));
        let rest = self.rest();
        self.at += match rest.chars().next()? {
            '{' => {
                let mut depth = 0;
                1 + rest.bytes().position(|byte| {
                    depth += i32::from(byte == b'{') - i32::from(byte == b'}');
                    depth == 0
                })?
            }
            '\\' => command_length(rest),
            ' ' | '(' => return None,
            first => {
                // In `D^alpha x` the order is a word, but in `D^qx` it is one letter.
                let after = rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '.');
                let leads_name = after.starts_with(' ')
                    && after.trim_start().starts_with(|c: char| c.is_alphabetic() || c == '\\');
                let word = &rest[..rest.len() - after.len()];
                if !word.is_empty() && (leads_name || crate::expr::name::is_letter(word)) {
                    word.len()
                } else {
                    first.len_utf8()
                }
            }
        };
        Some(start..self.at)
    }

    /// A script without its braces, spaces and font.
    fn bare(&self, script: Option<Range<usize>>) -> String {
        let written = script.map_or("", |script| &self.text[script]).replace(['{', '}', ' '], "");
        FONTS.iter().fold(written, |text, font| text.replace(font, ""))
    }
}
