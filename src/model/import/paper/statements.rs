//! Sorts formulas into those that give numbers and the rest.

use std::collections::HashSet;
use std::ops::Range;

use super::clauses::{Clause, Piece};
use super::lists;
use super::symbols::{self, INDICES, entries, name, number};
use super::tokens::{Kind, Space, Token};
use super::wording::{self, STARTS, Standing, Varied, Wording, announces_start};
use crate::number::Interval;

/// A number that the text gives, before it is known what the name means.
#[derive(Clone, Debug)]
pub struct Stated {
    pub subject: Subject,
    pub amount: Amount,
    /// The whole statement.
    pub span: Range<usize>,
    pub standing: Standing,
    pub wording: Wording,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Subject {
    Name(String),
    /// An entry of a start that names no variables.
    Start {
        place: usize,
        of: usize,
        /// It is in brackets. A plain list may also be several starts of one variable.
        is_point: bool,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Amount {
    /// With the place where it is written.
    Value(f64, Range<usize>),
    Range(Interval),
}

#[derive(Default)]
pub struct Sorted<'a, 'b> {
    pub stated: Vec<Stated>,
    pub formulas: Vec<Formula<'a, 'b>>,
}

pub struct Formula<'a, 'b> {
    pub clause: &'b Clause<'a>,
    /// The words since the formula before.
    pub words: Vec<&'a str>,
    /// Its sentence has a word that introduces definitions.
    pub is_introduced: bool,
    pub wording: Wording,
}

const INTRODUCTIONS: [&str; 10] =
    ["where", "with", "here", "let", "define", "defined", "denote", "given", "which", "setting"];

pub fn has(words: &[&str], wanted: &[&str]) -> bool {
    words.iter().any(|word| wanted.iter().any(|other| other.eq_ignore_ascii_case(word)))
}

pub fn sort<'a, 'b>(pieces: &'b [Piece<'a>]) -> Sorted<'a, 'b> {
    let (mut formulas, wordings) = (Vec::new(), wording::read(pieces));
    let (mut words, mut is_introduced) = (Vec::new(), false);
    for piece in pieces {
        match piece {
            Piece::Word(word) => {
                is_introduced = *word != "." && is_introduced || has(&[word], &INTRODUCTIONS);
                words.push(*word);
            }
            Piece::Formula(clause) => {
                let wording = wordings[formulas.len()];
                formulas.push(Formula { clause, words: std::mem::take(&mut words), is_introduced, wording });
            }
        }
    }
    let mut last = None;
    let (mut sorted, mut is_given, mut at) = (Sorted::default(), vec![false; formulas.len()], 0);
    while at < formulas.len() {
        let before = sorted.stated.len();
        let taken = read(&formulas[at..], &mut sorted.stated);
        if taken > 0 {
            is_given[at..at + taken].fill(true);
            let span = formulas[at].clause.span().start..formulas[at + taken - 1].clause.span().end;
            // What is said of the first statement of a list holds for the others.
            let inherited = last.filter(|_| {
                matches!(formulas[at].words[..], [] | ["and"])
                    && formulas[at].clause.relation() == Some("=")
                    && !formulas[at].clause.stands_alone
                    && at > 0
                    && is_given[at - 1]
            });
            for stated in &mut sorted.stated[before..] {
                stated.span = span.clone();
                stated.standing = inherited.unwrap_or(stated.standing);
                last = Some(stated.standing);
            }
        }
        at += taken.max(1);
    }
    promote_examples(&mut sorted.stated);
    sorted.formulas =
        formulas.into_iter().zip(is_given).filter(|(_, given)| !given).map(|(formula, _)| formula).collect();
    sorted
}

/// A hypothesis fixes a name or two. A sentence that fixes more is an example, whatever its words.
fn promote_examples(stated: &mut [Stated]) {
    const FEWEST: usize = 3;
    for sentence in stated.chunk_by_mut(|one, next| one.wording.sentence == next.wording.sentence) {
        let valued = sentence.iter().filter_map(|stated| match (&stated.subject, &stated.amount) {
            (Subject::Name(name), Amount::Value(..)) => Some(name),
            _ => None,
        });
        if valued.collect::<HashSet<_>>().len() >= FEWEST {
            for stated in sentence.iter_mut().filter(|stated| stated.standing == Standing::Supposed) {
                stated.standing = Standing::InSentence;
            }
        }
    }
}

/// Reads the statement that begins with the first formula, and tells how many formulas it takes.
fn read(formulas: &[Formula], stated: &mut Vec<Stated>) -> usize {
    let first = &formulas[0];
    let found = match first.clause.relation() {
        Some("=" | "≈") => assignment(formulas),
        Some(_) => range(first.clause).map(|found| (found, 1)),
        None => lists::respective(formulas)
            .or_else(|| in_words(formulas))
            .or_else(|| lists::unnamed_start(formulas)),
    };
    let Some((found, taken)) = found else { return 0 };
    let varied = formulas[..taken].iter().map(|formula| formula.wording.varied).min();
    let wording = Wording { varied: varied.unwrap_or(Varied::Nowhere), ..first.wording };
    let standing = wording::standing(first);
    stated.extend(found.into_iter().map(|(subject, amount)| Stated {
        subject,
        amount,
        span: 0..0,
        standing,
        wording,
    }));
    taken
}

pub type Found = Vec<(Subject, Amount)>;

pub fn value(tokens: &[Token]) -> Option<Amount> {
    Some(Amount::Value(number(tokens)?, tokens.first()?.span.start..tokens.last()?.span.end))
}

pub fn subject(tokens: &[Token]) -> Option<Subject> {
    let name = match tokens {
        // A PDF leaves `x−1` of `x_{-1}`.
        [stem @ .., sign, steps]
            if sign.is(&["-", "₋"])
                && [sign, steps].iter().all(|t| t.space == Space::None)
                && steps.text.chars().all(char::is_numeric)
                && stem.len() == 1 =>
        {
            format!("{}_-{}", name(stem)?, steps.text)
        }
        _ => name(tokens)?,
    };
    Some(Subject::Name(name))
}

fn interval(low: &[Token], high: &[Token]) -> Option<Amount> {
    let range = Interval::around([number(low)?, number(high)?])?;
    range.is_proper().then_some(Amount::Range(range))
}

fn bracketed_interval(tokens: &[Token]) -> Option<Amount> {
    let [low, high] = entries(tokens)?[..] else { return None };
    interval(low, high)
}

/// `r = 2`, `a = b = 1/2 = 0.5`, `(a, b) = (1, 2)`, `r = 2, 3 and 4`, or `r = 1 to 4`.
fn assignment(formulas: &[Formula]) -> Option<(Found, usize)> {
    let clause = formulas[0].clause;
    let equalities = clause.relations.iter().take_while(|&&at| clause.tokens[at].is(&["=", "≈"])).count();
    let mut sides = clause.sides();
    // A value may go on to say where it lies, as in `r = 2 ∈ F` and `r = 4 > 3`.
    let lies_in = |&at: &usize| clause.tokens[at].text == "∈";
    let bounds = sides.split_off(equalities + 1);
    if !clause.relations.get(equalities).is_some_and(lies_in)
        && bounds.iter().any(|side| number(side).is_none())
    {
        return None;
    }
    if let Some(values) = entries(sides[sides.len() - 1]).filter(|values| values.len() > 1) {
        return tuple(&formulas[0], &sides, &values).map(|found| (found, 1));
    }
    let names: Vec<Subject> = sides
        .iter()
        .map_while(|side| subject(side).filter(|_| number(side).is_none() || side[0].text == "e"))
        .collect();
    let right = without_ellipsis(sides.get(names.len()).filter(|_| !names.is_empty())?);
    let mut amounts = vec![value(right)?];
    let more = formulas[1..].iter().take_while(|next| lists::is_listed(next));
    let more: Vec<Option<Amount>> = more
        .map_while(|next| {
            if next.clause.tokens[0].text == "…" {
                Some(None)
            } else {
                value(without_ellipsis(&next.clause.tokens)).map(Some)
            }
        })
        .collect();
    let mut taken = 1 + more.len();
    if taken > 1
        && sides[0].len() == 1
        && sides[0][0].is(&INDICES)
        && matches!(right, [first] if first.is(&["0", "1"]))
    {
        // `n = 0, 1, …` counts steps.
        return None;
    }
    amounts.extend(more.into_iter().flatten());
    if let Some(end) = formulas.get(1).filter(|next| next.words == ["to"]) {
        let sides = end.clause.sides();
        if let Some(range) = interval(right, sides[sides.len() - 1])
            .filter(|_| sides.len() == 1 || subject(sides[0]).as_ref() == names.first())
        {
            (amounts, taken) = (vec![range], 2);
        }
    }
    // Values beyond these could not be offered anyway.
    amounts.truncate(8);
    let found = names.iter().flat_map(|name| amounts.iter().map(|amount| (name.clone(), amount.clone())));
    Some((found.collect(), taken))
}

fn without_ellipsis<'a, 'b>(tokens: &'b [Token<'a>]) -> &'b [Token<'a>] {
    match tokens {
        [digits @ .., last] if last.text == "…" => digits,
        _ => tokens,
    }
}

fn tuple(formula: &Formula, sides: &[&[Token]], values: &[&[Token]]) -> Option<Found> {
    let amounts: Vec<Amount> = values.iter().map(|entry| value(entry)).collect::<Option<_>>()?;
    if let Some(names) =
        sides.iter().find_map(|side| entries(side)?.into_iter().map(subject).collect::<Option<Vec<_>>>())
    {
        return (names.len() == amounts.len()).then(|| names.into_iter().zip(amounts).collect());
    }
    if announces_start(formula) {
        return Some(lists::start(amounts, true));
    }
    let is_range = sides[sides.len() - 1][0].text == "[";
    Some(vec![(subject(sides[0])?, bracketed_interval(sides[sides.len() - 1]).filter(|_| is_range)?)])
}

/// `a ∈ [1, 2]` or `0 < a < 4`.
fn range(clause: &Clause) -> Option<Found> {
    let relations: Vec<&str> = clause.relations.iter().map(|&at| clause.tokens[at].text).collect();
    let (name, amount) = match (&relations[..], &clause.sides()[..]) {
        (["∈"], [name, ends]) if ends.first().is_some_and(|t| t.text != r"\{") => {
            (*name, bracketed_interval(ends)?)
        }
        (["<", "<"] | [">", ">"], [low, name, high]) => (*name, interval(low, high)?),
        _ => return None,
    };
    Some(vec![(subject(name)?, amount)])
}

/// "a varies from 1 to 2", "a in the interval [1, 2]" or "r is 2.5".
fn in_words(formulas: &[Formula]) -> Option<(Found, usize)> {
    let [named, next, rest @ ..] = formulas else { return None };
    let words = &next.words[..];
    if words.is_empty() || words.len() > 6 || words.contains(&".") || next.clause.relation().is_some() {
        return None;
    }
    let (subject, last) = (subject(&named.clause.tokens)?, &words[words.len() - 1..]);
    let tokens = &next.clause.tokens[..];
    if has(last, &["from", "between", "range"])
        && let Some(end) = rest.first().filter(|end| matches!(end.words[..], ["to" | "and"]))
    {
        return Some((vec![(subject, interval(tokens, &end.clause.tokens)?)], 3));
    }
    let amount = match words {
        _ if has(last, &["in", "over", "range", "interval", "within"]) && !has(words, &STARTS) => {
            bracketed_interval(tokens)?
        }
        // "Are" belongs to a list of names, and one name with "at" or "as" is seldom being set.
        _ if lists::gives_value(words)
            && !words.contains(&"are")
            && !matches!(words, ["at" | "as"])
            && symbols::bare(tokens).first()?.kind != Kind::Open =>
        {
            value(tokens)?
        }
        _ => return None,
    };
    Some((vec![(subject, amount)], 2))
}
