//! Finds the words of sentences where no LaTeX tells them from formulas.

use std::collections::HashSet;

use super::tokens::{Kind, Setting, Space, Token};
use crate::expr::{Builtin, name};

/// Words that join a formula to what follows, so that the word before them may well be a name.
const CONNECTIVES: [&str; 9] = ["where", "with", "and", "for", "when", "if", "or", "here", "while"];
/// Words that nobody gives to a quantity.
#[rustfmt::skip]
const COMMON: [&str; 63] = [
    "the", "is", "are", "was", "were", "be", "we", "of", "in", "on", "at", "to", "by", "as", "an", "it", "its",
    "that", "this", "these", "which", "from", "between", "let", "consider", "then", "has", "have", "can", "take",
    "taking", "given", "such", "all", "each", "so", "thus", "hence", "see", "respectively", "using", "into",
    "varies", "varying", "denotes", "denote", "being", "following", "follows", "becomes", "gives", "subject",
    "initial", "parameters", "values", "figure", "fig", "equation", "equations", "eq", "whose", "but", "per",
];

pub fn is_common(word: &str) -> bool {
    // `In` and `At` begin sentences, but `IN` and `AS` are products.
    let is_cased_as_prose = !word.bytes().skip(1).any(|b| b.is_ascii_uppercase()) || word.len() > 2;
    is_cased_as_prose && COMMON.iter().chain(&CONNECTIVES).any(|common| common.eq_ignore_ascii_case(word))
}

/// Whether the word could be English rather than a function, a Greek letter or a run of symbols.
fn is_wordy(token: &Token) -> bool {
    token.kind == Kind::Word
        && token.text.chars().count() >= 3
        && token.text.contains(['a', 'e', 'i', 'o', 'u', 'A', 'E', 'I', 'O', 'U'])
        && Builtin::named(token.text).is_none()
        && !name::is_letter(token.text)
}

/// Whether an `=` or an `∈` comes soon, and before any comma outside brackets.
fn leads_statement(tokens: &[Token]) -> bool {
    /// How many tokens are searched outside brackets, and in all.
    const REACH: usize = 12;
    const LONGEST: usize = 60;
    let mut depth = 0;
    let outside = tokens.iter().take(LONGEST).filter(|t| {
        depth += i32::from(t.kind == Kind::Open) - i32::from(t.kind == Kind::Close);
        depth <= 0
    });
    outside.take(REACH).take_while(|t| !t.is(&[",", ";"])).any(|t| t.is(&["=", "∈"]))
}

pub fn mark(tokens: &mut [Token]) {
    let defined = tokens.windows(2).filter(|pair| pair[0].kind == Kind::Word && pair[1].is(&["=", "'"]));
    let defined: HashSet<&str> = defined.map(|pair| pair[0].text).filter(|word| !is_common(word)).collect();
    let mut has_prose = false;
    for line in tokens.chunk_by_mut(|_, next| next.space < Space::Line) {
        let is_sentence =
            line.iter().any(|t| t.kind == Kind::Edge || is_common(t.text) && !t.is(&["if", "and", "or"]));
        let mut reader = Reader {
            defined: &defined,
            is_sentence,
            has_units: false,
            side: Side::Left,
            depth: 0,
            compares: false,
            is_bound: false,
        };
        for at in 0..line.len() {
            // Once a text has had words, one after a number is a unit and no factor.
            reader.has_units = has_prose;
            if line[at].kind == Kind::Word && line[at].setting == Setting::Bare && reader.is_prose(line, at) {
                (line[at].kind, has_prose) = (Kind::Prose, true);
            }
            reader.pass(line, at);
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    /// No relation has been seen since the last word or stop.
    Left,
    /// After a relation, with only a number so far.
    Number,
    Right,
}

#[expect(clippy::struct_excessive_bools, reason = "each is true or false whatever the others are")]
struct Reader<'a> {
    defined: &'a HashSet<&'a str>,
    is_sentence: bool,
    has_units: bool,
    side: Side,
    /// Brackets that are open on the right side.
    depth: usize,
    /// The right side holds a comparison, so `and` may be logic.
    compares: bool,
    /// The formula began as an inequality, as a range does.
    is_bound: bool,
}

impl Reader<'_> {
    fn pass(&mut self, line: &[Token], at: usize) {
        let token = &line[at];
        let ends = matches!(token.kind, Kind::Prose | Kind::Edge)
            || (self.depth == 0 && token.is(&[",", ";", ".", ":"]));
        if ends {
            (self.side, self.depth, self.compares) = (Side::Left, 0, false);
        } else if self.side == Side::Left {
            self.is_bound = token.is(&["<", ">"]);
            if token.is_relation() {
                self.side = Side::Number;
            } else if token.text == "'" && at == 1 && line.get(2).is_some_and(|t| t.space > Space::None)
                || at == 0 && token.is_operator() && !self.is_sentence
            {
                self.side = Side::Right;
            }
        } else {
            self.compares |= token.is(&["<", ">", "==", "≠"]);
            self.depth = (self.depth + usize::from(token.kind == Kind::Open))
                .saturating_sub(usize::from(token.kind == Kind::Close));
            if token.text == "=" {
                self.side = Side::Number;
            } else if token.kind != Kind::Number && token.text != "-" {
                self.side = Side::Right;
            }
        }
    }

    fn is_prose(&self, line: &[Token], at: usize) -> bool {
        let (word, before, after) = (&line[at], at.checked_sub(1).map(|at| &line[at]), line.get(at + 1));
        let touches = |t: &Token| t.space == Space::None;
        let is_hyphen = |dash: usize| {
            dash > 0
                && line
                    .get(dash..dash + 2)
                    .is_some_and(|pair| pair[0].text == "-" && pair.iter().all(touches))
                && line[dash - 1].text.len() > 2
                && line[dash + 1].text.len() > 2
                && self.side == Side::Left
        };
        let follows_sign =
            at > 1 && before.is_some_and(|t| t.is_operator() || t.is_relation()) && !is_hyphen(at - 1)
                || at == 1 && self.side != Side::Left;
        let leads_sign = after.is_some_and(|t| {
            let is_apostrophe =
                t.text == "'" && line.get(at + 2).is_some_and(|s| s.text == "s" && touches(s));
            t.is_relation()
                || (t.is_operator() && !is_hyphen(at + 1) && (touches(t) || !is_common(word.text)))
                || (touches(t) && !is_apostrophe && (t.is(&["'", "(", "["]) || t.kind == Kind::Number))
        });
        if word.is(&["and", "or", "if"]) && self.side != Side::Left {
            let is_logic =
                self.compares && !(self.is_bound && self.is_sentence || leads_statement(&line[at..]));
            return word.text != "if" && self.depth == 0 && !is_logic;
        }
        if word.text == "a" && self.side == Side::Number && self.is_sentence && !follows_sign {
            return after.is_some_and(|t| is_wordy(t) && !is_common(t.text));
        }
        if is_common(word.text) {
            let is_long = word.text.len() > 3 && !after.is_some_and(|t| t.is(&["=", "'", "_"]));
            let in_brackets = self.depth > 0 && !before.is_some_and(|t| t.kind == Kind::Open);
            return !follows_sign && (is_long || !(leads_sign || in_brackets));
        }
        if !is_wordy(word) || follows_sign || leads_sign || word.is(&["otherwise", "else"]) {
            return false;
        }
        let leads_words = after.is_some_and(|t| is_wordy(t) || is_common(t.text))
            && !after.is_some_and(|t| t.is(&CONNECTIVES));
        match self.side {
            Side::Left => line.len() > 1 || word.text.starts_with(char::is_uppercase),
            _ if self.defined.contains(word.text) => false,
            Side::Number => {
                self.is_sentence
                    || self.has_units
                        && !line[..at].iter().rev().take(8).any(|t| t.is(&["'", "+"]))
                        && after.is_none_or(|t| t.kind == Kind::Word || t.is(&[",", ";", "."]))
            }
            Side::Right => {
                let is_verb = self.depth == 0
                    && word.text.len() > 5
                    && ["s", "ed", "ing"].iter().any(|ending| word.text.ends_with(ending));
                // As in `r = 2.5 (left)`.
                let is_aside = at > 2
                    && line[at - 3].text == "="
                    && line[at - 2].kind == Kind::Number
                    && line[at - 1].text == "("
                    && !touches(&line[at - 1]);
                self.is_sentence && (leads_words || is_verb || is_aside)
            }
        }
    }
}
