//! A paper's text: its equations, parted from its prose and its values.
//!
//! Macros are expanded, the layout is stripped, and the tokens that are left are cut into words and
//! formulas. The formulas that state numbers become givens, and one system is chosen from the rest.
//! Typed text loses its values and nothing else, so that every slip in it is reported.

#[cfg(test)]
mod caption_tests;
mod caputo;
mod choice;
mod clauses;
mod cutting;
mod distributions;
mod givens;
mod layout;
mod lists;
mod macros;
mod namesakes;
mod numerals;
mod prose;
mod roles;
mod statements;
mod symbols;
mod systems;
#[cfg(test)]
mod tests;
mod tokens;
mod wording;

use choice::Choice;

use givens::Names;
use statements::{Amount, Sorted, Stated, Subject};
use tokens::Kind;
use wording::Standing;

use super::equations::{Numbers, Translated};
use super::excerpt::Excerpt;
use super::{Given, Givens, Problems, Surroundings, Translation, equations};
use crate::expr::SourceError;
use crate::expr::notation::{self, Context, Unknown};
use crate::model::Definition;

pub fn translate(text: &str, surroundings: &Surroundings) -> Result<Translation, Problems> {
    let expanded = caputo::rewrite(&macros::expand(text).map_err(|problem| vec![problem])?);
    let (source, draws) = distributions::rewrite(&expanded);
    let Parted { mut stated, choice: Choice { mut equations, mut notes, mut problems, is_typeset } } =
        part(&source, surroundings);
    distributions::remark(draws, &equations, &mut notes, &mut problems);
    let commas = numerals::settle(&mut stated, &source, &mut problems);
    let mentioned = symbols::mentions(&tokens::read(equations.text()));
    let is_values_alone = tokens::read(equations.text()).is_empty() && !tokens::read(text).is_empty();
    if is_typeset {
        // With `$` gone, only this end of a row may tell that joined letters are a product.
        equations.insert(r"\\", &equations.origin(&(equations.text().len()..equations.text().len())));
    }
    let read = if is_values_alone {
        Ok(Translated::default())
    } else {
        equations::translate(&equations, &numbers(&stated), surroundings)
    };
    let Translated { mut translation, constants } = read.unwrap_or_else(|more| {
        problems.extend(more);
        Translated::default()
    });
    namesakes::redirect(&mut stated, &constants);
    if source.text() != expanded.text() {
        problems.extend(distributions::unused(&translation.equations));
    }
    if !problems.is_empty() {
        problems.sort_by_key(|problem| problem.span.start);
        return Err(problems);
    }

    let own = variables(&translation);
    let variables: Vec<&str> = own.iter().map(String::as_str).collect();
    // A scheme adds parameters that the equations do not name.
    let declared = Definition::default().translated(&translation, surroundings.scheme).parameters;
    let parameters: Vec<&str> = declared.iter().map(|parameter| &*parameter.name).collect();
    let consumed = |name: &str| name.len() == 1 && mentioned.contains(name);
    let names = if is_values_alone {
        Names { parameters: surroundings.parameters, variables: surroundings.variables, consumed: &consumed }
    } else {
        Names { parameters: &parameters, variables: &variables, consumed: &consumed }
    };
    let (givens, remarks) = givens::assign(&stated, &names, &source);
    if is_values_alone && givens == Givens::default() {
        return Err(vec![nothing_applies(&stated, &source, surroundings)]);
    }
    translation.givens = givens;
    translation.notes.extend(notes.into_iter().chain(commas).chain(remarks));
    Ok(translation)
}

struct Parted {
    stated: Vec<Stated>,
    choice: Choice,
}

fn part(source: &Excerpt, surroundings: &Surroundings) -> Parted {
    let mut tokens = layout::strip(&tokens::read(source.text()));
    prose::mark(&mut tokens);
    let pieces = cutting::cut(&tokens);
    let sorted = statements::sort(&pieces);
    let is_typed = !tokens.iter().any(|t| matches!(t.kind, Kind::Prose | Kind::Edge))
        && !tokens
            .iter()
            .any(|t| source.text()[t.span.clone()].starts_with('\\') || t.is(&[":", "…", "∈", "⎧", "⎨"]))
        && !sorted.formulas.iter().any(|formula| is_remark(formula.clause));
    let choice = if is_typed {
        Choice { equations: without_values(source, &sorted), ..Choice::default() }
    } else {
        choice::choose(&sorted, source, surroundings.scheme.is_some())
    };
    Parted { stated: sorted.stated, choice }
}

/// Whether it is a condition such as the `n ≥ 0` that follows an equation in print.
fn is_remark(clause: &clauses::Clause) -> bool {
    let counts_steps = matches!(&clause.tokens[..], [index, equals, first]
 if index.is(&symbols::INDICES) && equals.text == "=" && first.is(&["0", "1"]));
    counts_steps
        || matches!(clause.relation(), Some("<" | ">"))
            && clause.cut != clauses::Cut::Line
            && clause.span().start > 0
            && clause.tokens.len() <= 5
            && clause.tokens.iter().all(|t| t.text != "'")
}

/// The text without the statements of numbers and the commas after them.
fn without_values(source: &Excerpt, sorted: &Sorted) -> Excerpt {
    let (text, mut excerpt, mut at) = (source.text(), Excerpt::default(), 0);
    for Stated { span, .. } in sorted.stated.iter().filter(|_| !sorted.formulas.is_empty()) {
        if span.start >= at {
            excerpt.copy(source, at..span.start);
            at = text.len() - text[span.end..].trim_start_matches([' ', ',', ';', '.']).len();
        }
    }
    if sorted.stated.is_empty() || !sorted.formulas.is_empty() {
        excerpt.copy(source, at..text.len());
    }
    excerpt
}

/// The plainest value of each name.
fn numbers(stated: &[Stated]) -> Numbers {
    let mut ordered: Vec<&Stated> = stated.iter().collect();
    ordered.sort_by_key(|stated| stated.standing.rank());
    let (mut values, mut starts, mut seen) = (Vec::new(), Vec::new(), std::collections::HashSet::new());
    for stated in ordered {
        let (Subject::Name(name), Amount::Value(value, _)) = (&stated.subject, &stated.amount) else {
            continue;
        };
        if !name.contains(['-', '.']) && seen.insert(symbols::key(name)) {
            values.push(Given { name: name.clone(), value: *value });
            starts.extend((stated.standing == Standing::Start).then(|| name.clone()));
        } else if stated.standing != Standing::Start {
            starts.retain(|start| start != name);
        }
    }
    Numbers { values, starts }
}

fn variables(translation: &Translation) -> Vec<String> {
    let parameters: Vec<&str> = translation.parameters.iter().map(String::as_str).collect();
    let context =
        Context { parameters: &parameters, products: &translation.products, unknown: Unknown::Declare };
    let equations = notation::read(&translation.equations, &context).map(|reading| reading.equations);
    equations
        .into_iter()
        .flatten()
        .filter(|equation| equation.role.is_variable())
        .map(|equation| equation.name)
        .collect()
}

fn nothing_applies(stated: &[Stated], source: &Excerpt, surroundings: &Surroundings) -> SourceError {
    let names = [surroundings.parameters, surroundings.variables].concat();
    let message = match stated {
        [] => "no equation was found in this text; a model needs one such as `x' = r x (1 - x)`".into(),
        _ if surroundings.variables.is_empty() => {
            "this text gives values but no equations; add one such as `x' = r x (1 - x)`".into()
        }
        _ => format!("none of these values belongs to the model, whose names are {}", names.join(", ")),
    };
    let span = stated.first().map_or(0..0, |stated| source.origin(&stated.span));
    SourceError::new(&span, message)
}
