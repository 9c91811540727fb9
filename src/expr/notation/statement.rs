//! Tokens to statements: where each equation begins and ends, and what its left side defines.

use std::ops::Range;

use super::token::{Bracket, Spanned, Token};
use crate::expr::{Builtin, Infix, Role, SourceError};

/// The letters that may count steps in a left side that has no `+ 1` to show it.
const STEP_LETTERS: [char; 3] = ['n', 't', 'k'];

pub struct Statement {
    pub head: Head,
    /// Where the left side stands.
    pub span: Range<usize>,
    /// Where its `=` stands.
    pub equals: Range<usize>,
    pub body: Vec<Spanned>,
}

/// A left side.
pub struct Head {
    pub name: String,
    pub role: Role,
    /// The letter and the offset in `x[n+1]`.
    pub index: Option<(char, i32)>,
    /// It was written `xn+1`, as a PDF gives it once the subscripts are lost.
    pub flattened: bool,
}

pub fn statements(tokens: Vec<Spanned>, latex: bool) -> Result<Vec<Statement>, SourceError> {
    let rows = rows(tokens, latex)?;
    let equations = rows.iter().flat_map(|row| equations_in(row)).map(trimmed);
    // What ends in dots, such as `n = 0, 1, …`, is a remark.
    let is_remark = |tokens: &[Spanned]| {
        matches!(tokens, [_, equals, first, .., last] if equals.token == Token::Equals
            && matches!(first.token, Token::Number(0.0 | 1.0)) && last.token == Token::Ellipsis)
    };
    let mut statements: Vec<Statement> = equations
        .filter(|tokens| !tokens.is_empty() && !is_remark(tokens))
        .map(statement)
        .collect::<Result<_, _>>()?;
    if !statements.iter().any(|statement| statement.head.role.is_variable()) {
        for statement in &mut statements {
            statement.head.promote();
        }
    }
    Ok(statements)
}

/// The lines, each joined to those that continue it.
fn rows(mut tokens: Vec<Spanned>, latex: bool) -> Result<Vec<Vec<Spanned>>, SourceError> {
    for Spanned { token, span } in &tokens {
        if let Token::Bad(message) = token {
            return Err(SourceError::new(span, message));
        }
    }
    tokens.retain(|t| !matches!(t.token, Token::Comment | Token::Markup));
    let mut cases = 0;
    let ends_line = |t: &Spanned| {
        cases += i32::from(t.token == Token::Open(Bracket::Cases));
        cases -= i32::from(t.token == Token::Close(Bracket::Cases));
        cases == 0 && matches!(t.token, Token::Newline | Token::EndOfRow)
    };
    let mut rows: Vec<Vec<Spanned>> = Vec::new();
    let mut open = 0;
    for line in tokens.split(ends_line).map(without_number) {
        let Some(first) = line.iter().find(|t| t.token != Token::Gap) else { continue };
        let last = rows.last().and_then(|row| row.iter().rfind(|t| t.token != Token::Gap));
        let joins = |t: &Spanned| matches!(t.token, Token::Operator(_) | Token::Equals);
        let hangs = latex || open > 0 || joins(first) || last.is_some_and(joins);
        let continues =
            first.token == Token::Equals || (hangs && !line.iter().any(|t| t.token == Token::Equals));
        match rows.last_mut() {
            Some(row) if continues => row.extend_from_slice(line),
            _ => {
                rows.push(line.to_vec());
                open = 0;
            }
        }
        open += line.iter().map(depth_change).sum::<i32>();
    }
    Ok(rows)
}

pub fn depth_change(t: &Spanned) -> i32 {
    i32::from(matches!(t.token, Token::Open(_))) - i32::from(matches!(t.token, Token::Close(_)))
}

/// A line without an equation number such as `(2.1)`, where that is set apart from the rest.
fn without_number(mut line: &[Spanned]) -> &[Spanned] {
    let is_number = |tokens: &[Spanned]| {
        matches!(tokens, [open, number, close] if open.token == Token::Open(Bracket::Round)
            && matches!(number.token, Token::Number(_)) && close.token == Token::Close(Bracket::Round))
    };
    while line.last().is_some_and(|t| t.token == Token::Gap) {
        line = &line[..line.len() - 1];
    }
    let start = line.iter().take_while(|t| t.token == Token::Gap).count();
    let whole_equation = line.iter().any(|t| t.token == Token::Equals);
    if line.get(start..start + 3).is_some_and(is_number) && (whole_equation || line.len() == start + 3) {
        line = &line[start + 3..];
    }
    let (before, end) = line.split_at(line.len().saturating_sub(3));
    let apart = before.last().is_some_and(|t| matches!(t.token, Token::Gap | Token::Comma | Token::FullStop));
    let needed = before.iter().rfind(|t| t.token != Token::Gap);
    let needed = needed.is_some_and(|t| {
        matches!(t.token, Token::Operator(_) | Token::Equals | Token::Modulo | Token::Root)
            || t.token.word().and_then(Builtin::named).is_some()
    });
    if is_number(end) && apart && !needed { before } else { line }
}

fn is_separator(token: &Token) -> bool {
    matches!(token, Token::Comma | Token::Gap | Token::FullStop | Token::Operator(Infix::And))
}

/// Parts a row at the last separator before each further `=`.
fn equations_in(row: &[Spanned]) -> Vec<&[Spanned]> {
    let (mut found, mut start, mut depth) = (Vec::new(), 0, 0);
    let (mut seen_equals, mut separator) = (false, None);
    for (at, t) in row.iter().enumerate() {
        depth += depth_change(t);
        let aligns = t.token == Token::Gap && row.get(at + 1).is_some_and(|t| t.token == Token::Equals);
        if depth == 0 && seen_equals && is_separator(&t.token) && !aligns {
            separator = Some(at);
        } else if depth == 0 && t.token == Token::Equals {
            if let Some(end) = separator.take() {
                found.push(&row[start..end]);
                start = end;
            }
            seen_equals = true;
        }
    }
    found.push(&row[start..]);
    found
}

fn trimmed(tokens: &[Spanned]) -> &[Spanned] {
    let start = tokens.iter().take_while(|t| is_separator(&t.token)).count();
    let end = tokens.iter().rposition(|t| !is_separator(&t.token)).map_or(start, |last| last + 1);
    &tokens[start..end]
}

fn statement(tokens: &[Spanned]) -> Result<Statement, SourceError> {
    let tokens: Vec<Spanned> = tokens.iter().filter(|t| t.token != Token::Gap).cloned().collect();
    let equals = tokens.iter().position(|t| t.token == Token::Equals);
    let span = tokens[0].span.start..tokens[equals.unwrap_or(tokens.len()).saturating_sub(1)].span.end;
    let Some(equals) = equals else {
        return Err(SourceError::new(
            &span,
            "this line has no `=`; an equation looks like `x' = r x (1 - x)`",
        ));
    };
    let left: Vec<&Token> = tokens[..equals].iter().map(|t| &t.token).collect();
    let head = Head::read(&left).ok_or_else(|| {
        let message = match left[..] {
            [_, Token::Open(_), Token::Number(0.0), Token::Close(_)] => {
                "a start is not an equation; set it with the variable, as `x = 0.2` under [variables]"
            }
            _ => {
                "the left side should be a next value (`x'`, `x[n+1]`), a derivative (`dx/dt`), \
                 a helper's name or a function (`f(z)`)"
            }
        };
        SourceError::new(&span, message)
    })?;
    Ok(Statement { head, span, equals: tokens[equals].span.clone(), body: tokens[equals + 1..].to_vec() })
}

/// The step at the start of `tokens`, as in `[n-1]` or `(t)`, and how many tokens it takes.
pub fn leading_index(tokens: &[&Token]) -> Option<(char, i32, usize)> {
    let (letter, offset, length) = match tokens {
        [Token::Index(letter, offset), ..] => return Some((*letter, *offset, 1)),
        [Token::Open(Bracket::Round | Bracket::Square), letter, rest @ ..] => match rest {
            [Token::Close(_), ..] => (letter, 0.0, 3),
            [Token::Operator(Infix::Add), Token::Number(steps), Token::Close(_), ..] => (letter, *steps, 5),
            [Token::Operator(Infix::Sub), Token::Number(steps), Token::Close(_), ..] => (letter, -steps, 5),
            _ => return None,
        },
        _ => return None,
    };
    let letter = letter.word()?.parse().ok()?;
    (offset.fract() == 0.0).then_some((letter, (offset as i16).into(), length))
}

impl Head {
    fn new(name: &str, role: Role, index: Option<(char, i32)>) -> Self {
        Self { name: name.into(), role, index, flattened: false }
    }

    fn read(left: &[&Token]) -> Option<Self> {
        if let Some(name) = differentiated(left) {
            return Some(Self::new(&name, Role::Rate, None));
        }
        let (first, rest) = left.split_first()?;
        let name = first.word()?;
        let index = leading_index(rest).filter(|index| index.2 == rest.len());
        match (rest, index) {
            ([], _) => Some(Self::new(name, Role::Helper, None)),
            ([Token::Prime], _) => Some(Self::new(name, Role::Update, None)),
            (_, Some((letter, lead @ 1.., _))) => Some(Self::new(name, Role::Update, Some((letter, lead)))),
            ([Token::Open(Bracket::Round), inside @ .., Token::Close(Bracket::Round)], _) => {
                let arguments =
                    inside.split(|token| **token == Token::Comma).map(|argument| match argument {
                        [only] => only.word().map(String::from),
                        _ => None,
                    });
                Some(Self::new(name, Role::Function(arguments.collect::<Option<_>>()?), None))
            }
            (_, Some((letter, 0, _))) => Some(Self::new(name, Role::Helper, Some((letter, 0)))),
            ([.., Token::Operator(Infix::Add), Token::Number(1.0)], _) => {
                // A Greek letter is a word of its own, so `θn` comes in two.
                let words = left[..left.len() - 2].iter().map(|token| token.word());
                let whole: String = words.collect::<Option<_>>()?;
                let (name, letter) = without_step_letter(&whole)?;
                let head = Self::new(name.trim_end_matches('_'), Role::Update, Some((letter, 1)));
                Some(Self { flattened: true, ..head })
            }
            _ => None,
        }
    }

    /// Takes `x[n]`, `x_n` or `x(n)` for a variable, as in `x[n] = f(x[n-1])`.
    fn promote(&mut self) {
        let indexed = match (&self.role, self.index) {
            (_, Some((letter, _))) => Some((self.name.as_str(), letter)),
            (Role::Function(arguments), _) if arguments.len() == 1 => arguments[0]
                .parse()
                .ok()
                .filter(|c| STEP_LETTERS.contains(c))
                .map(|c| (self.name.as_str(), c)),
            _ => without_step_letter(&self.name).and_then(|(name, c)| Some((name.strip_suffix('_')?, c))),
        };
        if let Some((name, letter)) = indexed {
            *self = Self::new(name, Role::Update, Some((letter, 0)));
        }
    }
}

fn without_step_letter(word: &str) -> Option<(&str, char)> {
    let split = STEP_LETTERS.iter().find_map(|&letter| Some((word.strip_suffix(letter)?, letter)));
    split.filter(|(name, _)| !name.is_empty())
}

/// The variable in `dx/dt`, `\frac{dx}{dt}` or `\dot{x}`, each perhaps with `(t)`.
fn differentiated(left: &[&Token]) -> Option<String> {
    let letters = left.iter().map(|token| match token {
        Token::Operator(Infix::Div) | Token::Close(Bracket::Curly) => Some("/"),
        Token::Fraction | Token::Open(Bracket::Curly) => Some(""),
        Token::Overdot => Some("."),
        Token::Open(Bracket::Round) => Some("("),
        Token::Close(Bracket::Round) => Some(")"),
        _ => token.word(),
    });
    let text = letters.collect::<Option<String>>()?.replace("(t)", "");
    let name = match text.strip_prefix('.') {
        Some(name) => name,
        None => match text.strip_prefix("d/dt") {
            Some(name) => name.trim_start_matches('/'),
            None => text.strip_prefix('d')?.trim_end_matches('/').strip_suffix("/dt")?,
        },
    };
    (name.starts_with(char::is_alphabetic) && !name.contains(['/', '.', '(', ')'])).then(|| name.into())
}
