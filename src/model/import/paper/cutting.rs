//! Cuts the tokens into the words of sentences and single formulas.

use std::ops::Range;

use super::clauses::{Clause, Cut, Piece, is_citation, is_label};
use super::symbols::{entries, number};
use super::tokens::{self, Kind, Setting, Space, Token};

/// Whether the tokens are a number, or numbers in brackets.
fn is_numeric(tokens: &[Token]) -> bool {
    /// No list of values has this many tokens, and the limit keeps cutting linear.
    const LONGEST: usize = 300;
    tokens.len() < LONGEST
        && tokens.last().is_some_and(|t| matches!(t.kind, Kind::Number | Kind::Close))
        && entries(tokens).unwrap_or_else(|| vec![tokens]).into_iter().all(|value| number(value).is_some())
}

/// Whether the formula gives a value or a range.
fn states_value(clause: &Clause) -> bool {
    let Some(&last) = clause.relations.last() else { return false };
    // `0 < a < 4` is a range, but in `x < 2 (3)` the bracket may be a factor.
    (clause.relations.len() > 1 || clause.tokens[last].is(&["=", "≈", "∈"]))
        && is_numeric(&clause.tokens[last + 1..])
}

pub fn cut<'a>(tokens: &[Token<'a>]) -> Vec<Piece<'a>> {
    let lines = tokens.chunk_by(|_, next| next.space < Space::Line);
    let alone = lines.flat_map(|line| {
        let is_alone = !line.iter().any(|t| t.kind == Kind::Prose);
        let is_marked = line.iter().any(|t| t.kind == Kind::Edge);
        line.iter().map(move |t| match t.setting {
            Setting::Display => true,
            Setting::Inline => is_alone,
            Setting::Bare => is_alone && !is_marked,
        })
    });
    let mut cutter = Cutter {
        tokens,
        partners: tokens::partners(tokens),
        alone: alone.collect(),
        edges: tokens
            .iter()
            .scan(0, |count, t| {
                *count += usize::from(t.kind == Kind::Edge);
                Some(*count)
            })
            .collect(),
        dropped: vec![false; tokens.len()],
        pieces: Vec::new(),
        open: None,
        cut: Cut::Firm,
    };
    let mut at = 0;
    while at < tokens.len() {
        at = cutter.step(at);
    }
    cutter.close(Cut::Firm);
    cutter
        .pieces
        .retain(|piece| !matches!(piece, Piece::Formula(clause) if clause.stands_alone && clause.is_label()));
    cutter.pieces
}

struct Cutter<'a, 'b> {
    tokens: &'b [Token<'a>],
    partners: Vec<Option<usize>>,
    alone: Vec<bool>,
    /// For each token, how many edges of formulas there are up to it.
    edges: Vec<usize>,
    /// The closing brackets of groups that were entered.
    dropped: Vec<bool>,
    pieces: Vec<Piece<'a>>,
    open: Option<Clause<'a>>,
    cut: Cut,
}

impl Cutter<'_, '_> {
    /// Takes the token at `at`, or the whole group that it opens, and gives the next place.
    fn step(&mut self, at: usize) -> usize {
        let token = &self.tokens[at];
        // A left side must meet its `=` before it can be taken for the end of the row above.
        let leads_relation =
            self.tokens[at..].iter().take(3).find(|t| t.text != "&").is_some_and(Token::is_relation);
        match token.space {
            _ if leads_relation => {}
            Space::Line => self.close(Cut::Line),
            Space::Wide => self.close(Cut::Gap),
            Space::Narrow if self.starts_next_value(at) => self.close(Cut::Comma),
            _ => {}
        }
        let next = self.tokens.get(at + 1);
        let is_stop = token.text == "."
            && !(next.is_some_and(|t| t.space == Space::None && t.is(&["*", "/", "^"]))
                || self.is_decimal_point(at));
        match token.text {
            _ if self.dropped[at] || token.kind == Kind::Edge => self.close(Cut::Firm),
            _ if token.kind == Kind::Prose || is_stop => {
                self.close(Cut::Firm);
                self.pieces.push(Piece::Word(token.text));
            }
            "," if self.is_decimal_comma(at) => self.push(at..at + 1),
            // The colon stays as a word, so that no number after it is listed with a value before it.
            ":" if self.ends_value(at) => {
                self.close(Cut::Firm);
                self.pieces.push(Piece::Word(token.text));
            }
            ":" if self.is_ratio(at) => {
                self.open = None;
                self.close(Cut::Firm);
                self.pieces.push(Piece::Word(token.text));
            }
            ":" | "?" if !self.has_relation() || next.is_none_or(|t| t.space == Space::Line) => {
                self.open = None;
                self.close(Cut::Firm);
            }
            r"\\" => self.close(Cut::Line),
            "&" if leads_relation => {}
            "&" => self.close(Cut::Gap),
            "," | ";" | "⎧" | "⎨" | "⎩" | "⎪" | "•" | r"\forall" | "∀" => self.close(Cut::Comma),
            _ if token.kind == Kind::Open => return self.group(at),
            _ => self.push(at..at + 1),
        }
        at + 1
    }

    fn group(&mut self, at: usize) -> usize {
        let (token, end) = (&self.tokens[at], self.partners[at]);
        if let Some(end) = end.filter(|&end| self.labels_a_statement(at, end)) {
            self.close(Cut::Comma);
            return end + 1;
        }
        let is_lone_brace =
            end.is_none() && self.open.is_none() && token.is(&["{", r"\{"]) && !self.is_continued();
        if is_lone_brace || end.is_some_and(|end| self.holds_statements(at, end)) {
            if !self.has_relation() {
                self.open = None;
            }
            self.close(Cut::Firm);
            if let Some(end) = end {
                self.dropped[end] = true;
            }
            let has_columns =
                token.is(&["array", "alignedat"]) && self.tokens.get(at + 1).is_some_and(|t| t.text == "{");
            return if has_columns { self.partners[at + 1].unwrap_or(at) } else { at } + 1;
        }
        let end = end.unwrap_or(at) + 1;
        self.push(at..end);
        end
    }

    /// Whether the group labels a statement, as in `(a) r = 2`, `r = 2 (3.1)` and `r = 2 [7, 9]`.
    fn labels_a_statement(&self, at: usize, end: usize) -> bool {
        let (group, after) =
            (&self.tokens[at..=end], self.tokens.get(end + 1).filter(|t| t.space < Space::Line));
        let cites = self.open.is_some() && is_citation(group);
        if !cites && (!is_label(group) || group[0].space == Space::None && self.open.is_some()) {
            return false;
        }
        let Some(clause) = &self.open else {
            let is_followed = after.is_some_and(|t| {
                t.space > Space::None && matches!(t.kind, Kind::Word | Kind::Command | Kind::Open)
            });
            return is_followed && !self.is_continued();
        };
        // As in "r varies in [1, 4] [12]".
        let is_value =
            states_value(clause) || cites && clause.relations.is_empty() && is_numeric(&clause.tokens);
        let is_last =
            after.is_none_or(|t| matches!(t.kind, Kind::Prose | Kind::Edge) || t.is(&[",", ";", "."]));
        let is_no_factor =
            group[1].kind == Kind::Number || !self.alone[at] && group[0].setting == Setting::Bare;
        is_value && (is_last && is_no_factor || self.starts_statement(end + 1))
    }

    /// Whether a name, or names in brackets, and then a relation follow a space in the same line.
    fn starts_statement(&self, at: usize) -> bool {
        /// No left side of a value has more tokens.
        const REACH: usize = 24;
        let rest = &self.tokens[at..];
        let mut left = rest.iter().take(REACH).take_while(|t| {
            t.space < Space::Line
                && !matches!(t.kind, Kind::Prose | Kind::Edge)
                && !t.is(&["+", "-", "*", "/", ";"])
        });
        rest.first().is_some_and(|t| t.space > Space::None && !t.is_relation() && t.kind != Kind::Sign)
            && left.any(Token::is_relation)
    }

    /// Whether the colon ends a value, as in "for d = 2.5: (a) …". In `r = 1:4` it does not.
    fn ends_value(&self, at: usize) -> bool {
        let joins_numbers = self
            .tokens
            .get(at + 1)
            .is_some_and(|next| next.kind == Kind::Number && next.space == self.tokens[at].space);
        !joins_numbers && self.open.as_ref().is_some_and(states_value)
    }

    /// Whether the colon stands between numbers that are no part of a statement, as in "1:3 resonance".
    fn is_ratio(&self, at: usize) -> bool {
        let before = self.open.as_ref().and_then(|clause| clause.tokens.last());
        !self.has_relation()
            && [before, self.tokens.get(at + 1)]
                .iter()
                .all(|side| side.is_some_and(|t| t.kind == Kind::Number))
    }

    /// Whether the group is a system or an aside, and no part of one formula.
    fn holds_statements(&self, at: usize, end: usize) -> bool {
        /// A system shows its first `=` within this many tokens, and looking no further keeps cutting linear.
        const REACH: usize = 100;
        let (token, inside) = (&self.tokens[at], &self.tokens[at + 1..end.min(at + REACH)]);
        let before = at.checked_sub(1).map(|at| &self.tokens[at]);
        if before.is_some_and(|t| t.is_operator() || t.is_relation()) {
            return false;
        }
        let equals = inside.iter().position(|t| t.is(&["=", "→"]));
        if self.edges[end] > self.edges[at] {
            return true;
        }
        if !self.has_relation() && !self.is_continued() {
            return equals.is_some() || inside.iter().any(|t| t.kind == Kind::Prose);
        }
        let is_remark = |(at, t): (usize, &Token)| {
            t.is_relation()
                && (t.is(&["=", "∈"])
                    || at == 1 && inside[0].is(&["n", "t", "k"]) && token.space > Space::Narrow)
        };
        let mut head =
            inside.iter().take(6).take_while(|t| t.space < Space::Line && !t.is(&["+", "-"])).enumerate();
        let is_aside = token.text == "("
            && token.space > Space::None
            && before.is_none_or(|t| t.text != "if")
            && (inside.first().is_some_and(|t| t.kind == Kind::Prose) || head.any(is_remark));
        is_aside || self.open.is_none() && equals.is_some()
    }

    fn has_relation(&self) -> bool {
        self.open.as_ref().is_some_and(|clause| !clause.relations.is_empty())
    }

    /// Whether what comes next may still belong to the right side before the last gap or line end.
    fn is_continued(&self) -> bool {
        let cut = self.open.as_ref().map_or(self.cut, |clause| clause.cut);
        cut <= Cut::Line
            && matches!(self.pieces.last(), Some(Piece::Formula(clause)) if clause.relation().is_some())
    }

    /// `2.` is a number when more of the formula follows.
    fn is_decimal_point(&self, at: usize) -> bool {
        at > 0
            && self.tokens[at - 1].kind == Kind::Number
            && !self.tokens[at - 1].text.contains('.')
            && self.has_relation()
            && self.tokens.get(at + 1).is_some_and(|t| {
                t.space < Space::Line
                    && (t.is_operator()
                        || t.space == Space::None && t.kind == Kind::Word
                        || t.kind == Kind::Word
                            && t.text.len() == 1
                            && !self.tokens[at..]
                                .iter()
                                .take(8)
                                .take_while(|t| t.space < Space::Line)
                                .any(|t| t.is_relation() || t.kind == Kind::Prose))
            })
    }

    /// `2,5` is one number, but `0,1,2` and `0.1,0.2` are lists.
    fn is_decimal_comma(&self, at: usize) -> bool {
        let is_whole = |t: &Token| t.kind == Kind::Number && !t.text.contains('.');
        let Some([before, whole, _, part]) = at.checked_sub(2).and_then(|from| self.tokens.get(from..at + 2))
        else {
            return false;
        };
        let goes_on = matches!(self.tokens.get(at + 2..at + 4), Some([comma, next]) if comma.text == "," && (next.text == "…" || next.kind == Kind::Number));
        let is_grouped = part.text == "000";
        is_whole(whole)
            && is_whole(part)
            && part.space == Space::None
            && (is_grouped || !before.is(&[",", "^", "_"]) && !goes_on)
    }

    /// Only a space parts the values in `a = 1 b = 2`.
    fn starts_next_value(&self, at: usize) -> bool {
        let Some(clause) = self.open.as_ref().filter(|clause| clause.tokens.len() < 12) else { return false };
        let right = clause.relations.last().map_or(&[][..], |&relation| &clause.tokens[relation + 1..]);
        let mut name = self.tokens[at + 1..].iter().take(7);
        right.last().is_some_and(|t| t.kind == Kind::Number)
            && right.iter().all(|t| t.kind == Kind::Number || t.text == "-")
            && matches!(self.tokens[at].kind, Kind::Word | Kind::Command)
            && name
                .find(|t| t.space > Space::None || t.is(&["=", ",", "+", "-"]))
                .is_some_and(|t| t.text == "=")
    }

    fn push(&mut self, places: Range<usize>) {
        let (cut, stands_alone) = (self.cut, self.alone[places.start]);
        let new = || Clause { tokens: Vec::new(), relations: Vec::new(), cut, stands_alone };
        let clause = self.open.get_or_insert_with(new);
        let first = clause.tokens.len();
        clause.tokens.extend_from_slice(&self.tokens[places]);
        if clause.tokens[first].is_relation() {
            clause.relations.push(first);
            clause.tokens[first].space = Space::Narrow;
        }
        self.cut = Cut::Gap;
    }

    fn close(&mut self, cut: Cut) {
        self.cut = self.cut.max(cut);
        let Some(clause) = self.open.take() else { return };
        match self.pieces.last_mut() {
            Some(Piece::Formula(last)) if last.goes_on_in(&clause) => last.append(clause),
            _ => self.pieces.push(Piece::Formula(clause)),
        }
    }
}
