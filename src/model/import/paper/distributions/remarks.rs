//! What the user is told about the distributions that the chosen equations need.

use std::collections::HashSet;
use std::ops::Range;

use super::super::symbols::mentions;
use super::super::tokens;
use crate::expr::{Builtin, SourceError};
use crate::model::import::excerpt::Excerpt;
use crate::model::import::{Note, Problems};

/// What is to be said of a statement, if the model turns out to need it.
pub struct Remark {
    /// The statement's distribution, in the paste.
    pub(super) span: Range<usize>,
    pub(super) verdict: Verdict,
}

pub(super) enum Verdict {
    Doubtful(Note),
    Refused(String),
    /// The name with this key is drawn once.
    Once(String, Note),
}

/// The problem with a helper that draws and that nothing uses: its name was read in another way there.
pub fn unused(equations: &str) -> Option<SourceError> {
    let words = |text| str::split(text, |c: char| !c.is_alphanumeric() && c != '_');
    let mut helpers = equations.lines().filter_map(|line| line.split_once(" = "));
    let (name, _) = helpers.find(|&(name, formula)| {
        words(formula).any(|word| Builtin::random(word).is_some())
            && words(equations).filter(|&word| word == name).count() == 1
    })?;
    let message = format!(
        "`{name}` is given a distribution, but the equations do not use it by that name; write it alike in both places"
    );
    Some(SourceError::new(&(0..0), message))
}

/// Adds the remarks that bear on the chosen `equations`.
pub fn remark(remarks: Vec<Remark>, equations: &Excerpt, notes: &mut Vec<Note>, problems: &mut Problems) {
    if remarks.is_empty() {
        return;
    }
    let tokens = tokens::read(equations.text());
    let mentioned = mentions(&tokens);
    let used: HashSet<_> = tokens.iter().map(|token| equations.origin(&token.span)).collect();
    for Remark { span, verdict } in remarks {
        match verdict {
            Verdict::Doubtful(note) if used.contains(&span) => notes.push(note),
            Verdict::Refused(why) if used.contains(&span) => problems.push(SourceError::new(&span, why)),
            Verdict::Once(name, note) if mentioned.contains(&name) => notes.push(note),
            _ => {}
        }
    }
    notes.dedup();
}
