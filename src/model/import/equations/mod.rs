//! Equations as they are printed or typed, to the plain notation.
//!
//! `tidy` takes out what only typesetting needs, the notation reads the rest as a paste, `solve` makes
//! implicit steps explicit, and `plain` writes the result unless it was typed that way.

mod layout;
mod meaning;
mod plain;
mod solve;
#[cfg(test)]
mod tests;
mod tex;
mod tidy;

use std::ops::Range;

use super::excerpt::Excerpt;
use super::{Given, Note, Problems, Rewrite, Surroundings, Translation};
use crate::expr::notation::{self, Context, Doubt, Edit, Namesake, Paste, Reading, Unknown};
use crate::expr::{SourceError, lower};
use crate::model::Scheme;

/// The numbers that the rest of the text gives to names.
#[derive(Default)]
pub struct Numbers {
    pub values: Vec<Given<f64>>,
    /// The names among them whose values are announced as starts.
    pub starts: Vec<String>,
}

#[derive(Default)]
pub struct Translated {
    /// Its `givens` are left empty.
    pub translation: Translation,
    /// The variables whose names stand for constants where they have no step.
    pub constants: Vec<Namesake>,
}

/// `excerpt` holds equations alone.
pub fn translate(
    excerpt: &Excerpt,
    numbers: &Numbers,
    surroundings: &Surroundings,
) -> Result<Translated, Problems> {
    let text = excerpt.text();
    let moved =
        |from: &Excerpt, problem: SourceError| SourceError { span: from.origin(&problem.span), ..problem };
    let latex = notation::is_latex(text);
    let tidied = if latex {
        tidy::tidied(text).map_err(|problem| vec![moved(excerpt, problem)])?
    } else {
        Excerpt::whole(text)
    };
    let read = read(tidied.text(), latex, numbers, surroundings)
        .and_then(|reading| Ok((written(&reading, text, latex).map_err(|problem| vec![problem])?, reading)));
    let (translation, reading) = read.map_err(|problems| {
        problems.into_iter().map(|problem| moved(excerpt, moved(&tidied, problem))).collect::<Problems>()
    })?;
    let places = Places { excerpt, tidied: &tidied };
    let notes = reading.doubts.into_iter().map(|doubt| places.note(doubt)).collect();
    Ok(Translated { translation: Translation { notes, ..translation }, constants: reading.constants })
}

fn read(
    text: &str,
    latex: bool,
    Numbers { values, starts }: &Numbers,
    surroundings: &Surroundings,
) -> Result<Reading, Problems> {
    let values: Vec<(&str, f64)> = values.iter().map(|given| (given.name.as_str(), given.value)).collect();
    let mut known: Vec<&str> =
        surroundings.parameters.iter().copied().chain(values.iter().map(|given| given.0)).collect();
    let (differential, fractional) =
        (surroundings.scheme.is_some(), surroundings.scheme == Some(Scheme::Fractional));
    let paste = Paste { values: &values, starts, latex, differential, fractional };
    let read = |parameters: &[&str]| {
        let context = Context { parameters, products: surroundings.products, unknown: Unknown::Declare };
        notation::read_all(text, &context, Some(&paste))
    };
    let mut reading = read(&known)?;
    // A parameter e casts doubt on every `e^…`, even one that came before it.
    if let Some(letter) =
        ["e", "E"].into_iter().find(|letter| reading.new_parameters.iter().any(|new| new == letter))
    {
        known.push(letter);
        reading = read(&known)?;
    }
    let draws = meaning::draw_count(&reading.equations);
    let solved = solve::solve(&mut reading.equations, &reading.unsolved);
    let mut problems = solved.err().unwrap_or_default();
    if meaning::draw_count(&reading.equations) > draws {
        let message =
            "solving for the next value would repeat a draw; give the draw a name in a line of its own";
        problems.push(SourceError::new(&reading.equations[0].span, message));
    }
    problems.extend(meaning::settle_rates(&mut reading, surroundings, latex).err());
    if reading.backward {
        meaning::demote_helpers(&mut reading.equations);
    }
    meaning::drop_expanded(&mut reading);
    meaning::fix_delays(&mut reading);
    problems.extend(notation::missing_variable(&reading.equations));
    if problems.is_empty() { Ok(reading) } else { Err(problems) }
}

/// The `typed` text if a file reads it as the same equations, and otherwise their plain form.
fn written(reading: &Reading, typed: &str, latex: bool) -> Result<Translation, SourceError> {
    let parameters = plain::parameters(&reading.equations);
    let names: Vec<&str> = parameters.iter().map(String::as_str).collect();
    lower(&reading.equations, &names)?;
    let plain = plain::written(&reading.equations);
    let reread = |text: &str, products: &[String]| {
        let context = Context { parameters: &names, products, unknown: Unknown::Refuse };
        notation::read(text, &context).map(|again| plain::written(&again.equations))
    };
    if !latex && !reading.flattened && reread(typed, &reading.products).is_ok_and(|again| again == plain) {
        let (equations, products) = (typed.into(), reading.products.clone());
        return Ok(Translation { equations, parameters, products, ..Translation::default() });
    }
    let first = &reading.equations[0].span;
    // The plain form can pass a limit that the paste did not.
    let again = reread(&plain, &[]).map_err(|problem| SourceError::new(first, problem.message))?;
    if again != plain {
        return Err(SourceError::new(
            first,
            "a name here is also that of a function or a constant; rename it",
        ));
    }
    let comments = typed.lines().filter_map(|line| Some(format!("{}\n", &line[line.find('#')?..])));
    Ok(Translation { equations: comments.collect::<String>() + &plain, parameters, ..Translation::default() })
}

/// The way back from the tidied text, through the excerpt, to the paste.
struct Places<'a> {
    excerpt: &'a Excerpt,
    tidied: &'a Excerpt,
}

impl Places<'_> {
    fn note(&self, Doubt { span, text, label, edits }: Doubt) -> Note {
        let edits: Option<Vec<_>> = edits.into_iter().map(|edit| self.edits(edit)).collect();
        let mut edits = edits.unwrap_or_default().concat();
        edits.sort_by_key(|(span, _)| (span.start, span.end));
        let apart = edits.windows(2).all(|pair| pair[0].0.end <= pair[1].0.start);
        let other = (apart && !edits.is_empty()).then_some(Rewrite { label, edits });
        Note { span: self.excerpt.origin(&self.tidied.origin(&span)), text, other }
    }

    /// The changes to the paste. There are none for what a macro wrote.
    fn edits(&self, edit: Edit) -> Option<Vec<(Range<usize>, String)>> {
        let (Edit::Replace(span, _) | Edit::Bracket(span) | Edit::Prefix(span, _)) = &edit;
        let inner = self.balanced(self.tidied.origin(span));
        let Range { start, end } = self.excerpt.origin(&inner);
        let is_copied = |at: usize| self.excerpt.origin(&(at..at + 1)).len() == 1;
        (is_copied(inner.start) && is_copied(inner.end.checked_sub(1)?)).then(|| match edit {
            Edit::Replace(_, new) => vec![(start..end, new)],
            Edit::Bracket(_) => vec![(start..start, "(".into()), (end..end, ")".into())],
            Edit::Prefix(_, new) => vec![(start..start, new.into())],
        })
    }

    /// `span` with the braces and the `\left` that tidying took from its ends.
    fn balanced(&self, mut span: Range<usize>) -> Range<usize> {
        let text = self.excerpt.text();
        let (mut depth, mut lowest) = (0, 0);
        for byte in text.get(span.clone()).unwrap_or_default().bytes() {
            depth += i32::from(byte == b'{') - i32::from(byte == b'}');
            lowest = lowest.min(depth);
        }
        let before = |end: usize, sign: &str| text.get(..end)?.trim_end().strip_suffix(sign).map(str::len);
        span.start = before(span.start, r"\left").unwrap_or(span.start);
        for _ in lowest..0 {
            span.start = before(span.start, "{").unwrap_or(span.start);
        }
        for _ in lowest..depth {
            let after = text.get(span.end..).and_then(|after| after.trim_start().strip_prefix('}'));
            span.end = after.map_or(span.end, |after| text.len() - after.len());
        }
        span
    }
}
