//! Matches the numbers that a text states to a model's parameters and variables.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::super::excerpt::Excerpt;
use super::super::{Given, Givens, Note, Rewrite};
use super::statements::{Amount, Stated, Subject};
use super::symbols::key;
use super::wording::{Standing, Varied};

pub struct Names<'a> {
    pub parameters: &'a [&'a str],
    pub variables: &'a [&'a str],
    /// The letters of the equations that were used up in reading them, such as a delay's.
    pub consumed: &'a dyn Fn(&str) -> bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Target<'a> {
    Parameter(&'a str),
    Start(&'a str),
}

struct Matcher<'a> {
    source: &'a Excerpt,
    givens: Givens,
    notes: Vec<Note>,
    /// The first value of each target, where it stands, and whether a second was pointed out.
    first: HashMap<Target<'a>, Taken>,
}

struct Taken {
    value: f64,
    span: Range<usize>,
    is_doubted: bool,
}

pub fn assign(stated: &[Stated], names: &Names, source: &Excerpt) -> (Givens, Vec<Note>) {
    let mut targets = HashMap::new();
    for ending in ["1", "init", "0", ""] {
        targets.extend(names.variables.iter().map(|name| (key(name) + ending, Target::Start(name))));
    }
    targets.extend(names.parameters.iter().map(|name| (key(name), Target::Parameter(name))));
    let mut matcher = Matcher { source, givens: Givens::default(), notes: Vec::new(), first: HashMap::new() };
    // `x_0` is the start wherever it stands, and `x_1` only in a text that counts from 1.
    let mut ordered: Vec<&Stated> = stated.iter().collect();
    ordered.sort_by_key(|stated| {
        let is_later = matches!(&stated.subject, Subject::Name(name)
            if matches!(targets.get(&key(name)), Some(Target::Start(variable)) if key(name) != key(variable) + "0"));
        // The first range sets the sweep.
        let varied = if matches!(stated.amount, Amount::Range(_)) { stated.wording.varied } else { Varied::Nowhere };
        (varied, stated.standing.rank(), is_later)
    });
    let mut unused = Vec::new();
    for stated in ordered {
        let target = match &stated.subject {
            Subject::Name(name) => targets.get(&key(name)).copied(),
            Subject::Start { is_point: false, .. } if names.variables.len() == 1 => {
                Some(Target::Start(names.variables[0]))
            }
            Subject::Start { place, of, .. } => {
                (*of == names.variables.len()).then(|| Target::Start(names.variables[*place]))
            }
        };
        match (target, &stated.amount) {
            (Some(Target::Start(variable)), _) if !is_start(stated, variable) => {}
            (Some(target), Amount::Value(value, span)) => matcher.value(target, *value, span),
            (Some(Target::Parameter(name)), Amount::Range(range)) => {
                if !matcher.givens.ranges.iter().any(|given| given.name == name) {
                    matcher.givens.ranges.push(Given { name: name.into(), value: *range });
                }
            }
            (Some(Target::Start(_)), Amount::Range(_)) => {}
            (None, _) if matches!(&stated.subject, Subject::Name(name) if (names.consumed)(name)) => {}
            (None, _) => unused.push(stated),
        }
    }
    matcher.unused(&unused, names.variables.len());
    (matcher.givens, matcher.notes)
}

/// In a sentence, `N = 0` is more often a state that is being discussed than a start.
fn is_start(stated: &Stated, variable: &str) -> bool {
    match stated.standing {
        Standing::Start | Standing::Set => true,
        Standing::InSentence | Standing::Supposed => {
            !matches!(&stated.subject, Subject::Name(name) if key(name) == key(variable))
        }
        Standing::Result => false,
    }
}

impl<'a> Matcher<'a> {
    fn value(&mut self, target: Target<'a>, value: f64, span: &Range<usize>) {
        let (Target::Parameter(name) | Target::Start(name)) = target;
        let written = &self.source.text()[span.clone()];
        let Some(first) = self.first.get_mut(&target) else {
            let list =
                if target == Target::Start(name) { &mut self.givens.starts } else { &mut self.givens.values };
            list.push(Given { name: name.into(), value });
            self.first.insert(target, Taken { value, span: span.clone(), is_doubted: false });
            return;
        };
        if first.value == value || std::mem::replace(&mut first.is_doubted, true) {
            return;
        }
        let what = if target == Target::Start(name) {
            format!("The start of `{name}`")
        } else {
            format!("`{name}`")
        };
        let text = format!("{what} is given several values, and is read as {}.", first.value);
        let (one, other) = (self.source.origin(&first.span), self.source.origin(span));
        let edits = vec![
            (one, written.to_owned()),
            (other.clone(), self.source.text()[first.span.clone()].to_owned()),
        ];
        let rewrite =
            (edits[0].0 != other).then(|| Rewrite { label: format!("Read {name} as {value}"), edits });
        self.notes.push(Note { span: other, text, other: rewrite });
    }

    /// One note for each reason. A section of a paper states many other numbers, which would bury the rest.
    fn unused(&mut self, unused: &[&Stated], variables: usize) {
        let (mut strays, mut seen) = (Vec::new(), HashSet::new());
        for stated in unused {
            let text = match &stated.subject {
                Subject::Name(name) if name.contains("_-") => {
                    "A value before the start is skipped: earlier values equal the start.".into()
                }
                Subject::Name(name) => {
                    strays.extend(seen.insert(name).then_some((name.as_str(), &stated.span)));
                    continue;
                }
                Subject::Start { of, .. } => {
                    let entries = if *of == 1 { "entry" } else { "entries" };
                    format!("This start is skipped: it has {of} {entries}, and the model needs {variables}.")
                }
            };
            if self.notes.iter().all(|note| note.text != text) {
                self.notes.push(Note { span: self.source.origin(&stated.span), text, other: None });
            }
        }
        if let Some((_, span)) = strays.first() {
            let names: Vec<&str> = strays.iter().map(|(name, _)| *name).collect();
            self.notes.push(Note { span: self.source.origin(span), text: no_such(&names), other: None });
        }
    }
}

fn no_such(names: &[&str]) -> String {
    const LISTED: usize = 6;
    let mut shown: Vec<String> = names.iter().take(LISTED).map(|name| format!("`{name}`")).collect();
    shown.extend((names.len() > LISTED).then(|| format!("{} more", names.len() - LISTED)));
    let last = shown.pop().unwrap_or_default();
    if shown.is_empty() {
        format!("The model has no parameter or start {last}, so what is given for it is skipped.")
    } else {
        let others = shown.join(", ");
        format!(
            "The model has no parameter or start {others} or {last}, so what is given for them is skipped."
        )
    }
}
