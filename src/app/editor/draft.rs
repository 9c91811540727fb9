//! The text in the editor, and how it becomes the study's model.

use std::collections::HashMap;

use crate::analysis::cancel::Cancel;
use crate::error::Result;
use crate::model::import::{self, Givens, Note, Problems, Surroundings};
use crate::model::{Definition, Model, Quantity, Scheme, SourceError};
use crate::number::{Interval, pretty};
use crate::query::{Pass, Query};
use crate::study::{Freedom, Study, explore};

pub struct Draft {
    pub text: String,
    pub scheme: Option<Scheme>,
    /// The model when editing began. Each text is read against it, so half-typed names leave no trace.
    pub base: Definition,
    pub problems: Problems,
    pub notes: Vec<Note>,
    /// The numbers in the last valid text. Only those that an edit changes are set again, so a slider
    /// that has been moved since stays where it is.
    givens: Givens,
    /// The user's own values and ranges, kept while a name is briefly out of the text.
    own: HashMap<String, (f64, Interval)>,
    /// The values that the editor chose itself, and may choose again.
    chosen: HashMap<String, f64>,
    /// The starts that the editor chose itself.
    chosen_starts: HashMap<String, f64>,
    /// Nothing of the present model is the user's, so the first valid text begins afresh.
    is_blank: bool,
}

/// The search for values, a start and a sweep that show something.
#[derive(Clone, PartialEq)]
pub struct Explore {
    pub study: Study,
    freedom: Freedom,
}

impl Query for Explore {
    type Answer = Study;
    const QUICK: bool = false;

    fn follows(&self, _: &Self) -> bool {
        false
    }

    fn run(&self, _: Pass, _: Option<&Study>, cancel: &Cancel) -> Result<Study> {
        Ok(explore(&self.study, &self.freedom, cancel)?)
    }
}

/// Each variable with its first start.
fn starts(study: &Study) -> impl Iterator<Item = (&Quantity, f64)> {
    study.model().variables.iter().zip(study.starts[0].iter().copied())
}

impl Draft {
    pub fn of(study: &Study, is_blank: bool) -> Self {
        let (base, parameters) = (study.definition(), &study.model().parameters);
        Self {
            text: base.equations.trim().to_owned(),
            scheme: base.scheme.filter(|_| base.has_rates()),
            base: if is_blank { Definition { name: base.name, ..Definition::default() } } else { base },
            problems: Vec::new(),
            notes: Vec::new(),
            givens: Givens::default(),
            own: HashMap::new(),
            chosen: parameters
                .iter()
                .filter(|_| is_blank)
                .map(|p| (p.name.clone(), study.value(p)))
                .collect(),
            chosen_starts: starts(study)
                .filter(|_| is_blank)
                .map(|(v, start)| (v.name.clone(), start))
                .collect(),
            is_blank,
        }
    }

    /// A search that may choose everything but what the text gives.
    pub fn search(&self, study: &Study) -> Explore {
        self.search_among(study, |_| true)
    }

    fn search_among(&self, study: &Study, is_free: impl Fn(&String) -> bool) -> Explore {
        let parameters = study.model().parameters.iter().map(|parameter| parameter.name.clone());
        let parameters =
            parameters.filter(|name| is_free(name) && self.givens.value(name).is_none()).collect();
        Explore { study: study.clone(), freedom: Freedom { parameters, givens: self.givens.clone() } }
    }

    /// Takes note of the values that a search has put into `study`.
    pub fn accept(&mut self, search: &Explore, study: &Study) {
        for parameter in
            study.model().parameters.iter().filter(|p| search.freedom.parameters.contains(&p.name))
        {
            self.own.remove(&parameter.name);
            self.chosen.insert(parameter.name.clone(), study.value(parameter));
        }
        let moved = starts(study).zip(&search.study.starts[0]).filter(|((_, new), old)| new != *old);
        self.chosen_starts.extend(moved.map(|((variable, start), _)| (variable.name.clone(), start)));
    }

    /// A sentence with the numbers of `study` that are neither the text's nor the user's.
    pub fn choices(&self, study: &Study) -> Option<String> {
        // A line never breaks between a name and its number.
        let written = |(quantity, value): (&Quantity, f64)| {
            format!("{}\u{a0}=\u{a0}{}", quantity.symbol, pretty(value, 6))
        };
        let values = study.model().parameters.iter().map(|parameter| (parameter, study.value(parameter)));
        let values = values.filter(|(p, value)| {
            self.chosen.get(&p.name) == Some(value) && self.givens.value(&p.name).is_none()
        });
        let start = starts(study).filter(|(v, start)| {
            self.chosen_starts.get(&v.name) == Some(start) && self.givens.start(&v.name).is_none()
        });
        let values = values.map(written).collect::<Vec<_>>().join(", ");
        let start = start.map(written).collect::<Vec<_>>().join(", ");
        let chosen = match (values.is_empty(), start.is_empty()) {
            (true, true) => return None,
            (false, true) => values,
            (true, false) => format!("the start {start}"),
            (false, false) => format!("{values}, and the start {start}"),
        };
        Some(format!("Bifurca chose what it did not find in the text: {chosen}."))
    }

    /// Makes the text the model of `study`, if it is valid. It gives a search if the model is a new one,
    /// or if one `is_searching` already.
    pub fn apply(&mut self, study: &mut Study, is_searching: bool) -> Option<Explore> {
        let old = study.model.compiled.clone();
        for parameter in old.parameters.iter().filter(|p| self.chosen.get(&p.name) != Some(&study.value(p))) {
            self.own.insert(parameter.name.clone(), (study.value(parameter), study.range(parameter)));
        }
        let (model, givens, notes) = match self.read(study) {
            Ok(read) => read,
            Err(problems) => {
                (self.problems, self.notes) = (problems, Vec::new());
                return None;
            }
        };
        let fresh = givens.since(&self.givens);
        (self.problems, self.notes, self.givens) = (Vec::new(), notes, givens);
        let Some(model) = model else {
            study.take(&fresh);
            return None;
        };
        // One more term in a known model is no reason to move the start and the axes.
        let unsettled = model.parameters.iter().filter(|p| !self.own.contains_key(&p.name)).count();
        let same_variables =
            model.variables.iter().map(|v| &v.name).eq(old.variables.iter().map(|v| &v.name));
        let is_new = model.equations != old.equations
            && (self.is_blank || 2 * unsettled > model.parameters.len() || !same_variables);
        self.is_blank &= model.equations == old.equations;
        let is_own = |(v, start): &(&Quantity, f64)| self.chosen_starts.get(&v.name) != Some(start);
        let own_starts: Vec<String> = starts(study).filter(is_own).map(|(v, _)| v.name.clone()).collect();
        study.replace_model(model.into());
        study.take(&fresh);
        let open = starts(study)
            .filter(|(v, _)| !own_starts.contains(&v.name) && self.givens.start(&v.name).is_none());
        self.chosen_starts = open.map(|(variable, start)| (variable.name.clone(), start)).collect();
        let is_chosen = |name: &String| !self.own.contains_key(name) && self.givens.value(name).is_none();
        let chosen = study.model().parameters.iter().filter(|parameter| is_chosen(&parameter.name));
        self.chosen = chosen.map(|parameter| (parameter.name.clone(), study.value(parameter))).collect();
        (is_new || is_searching).then(|| self.search_among(study, |name| self.chosen.contains_key(name)))
    }

    /// The model of the text at the present values, unless the text gives only numbers.
    fn read(&self, study: &Study) -> Result<(Option<Model>, Givens, Vec<Note>), Problems> {
        let old = study.model();
        let of_scheme = self.scheme.iter().flat_map(|scheme| scheme.parameters()).copied();
        let parameters: Vec<&str> = self.base.parameters.iter().map(|p| &*p.name).chain(of_scheme).collect();
        let variables: Vec<&str> = old.variables.iter().map(|variable| &*variable.name).collect();
        let surroundings = Surroundings {
            parameters: &parameters,
            variables: &variables,
            products: &self.base.products,
            scheme: self.scheme,
        };
        let translation = import::translate(&self.text, &surroundings)?;
        if translation.equations.is_empty() {
            return Ok((None, translation.givens, translation.notes));
        }
        let mut definition = self.base.translated(&translation, self.scheme);
        let fresh = translation.givens.since(&self.givens);
        let present = old.parameters.iter().map(|p| (&p.name, (study.value(p), study.range(p))));
        let starts = starts(study).map(|(v, start)| (&v.name, (start, study.range(v))));
        let own = self.own.iter().map(|(name, &entry)| (name, entry));
        for (name, (value, range)) in present.chain(own).chain(starts) {
            if fresh.value(name).or(fresh.start(name)).is_none() && fresh.range(name).is_none() {
                definition.set_default(name, value, range);
            }
        }
        let model =
            definition.compile().map_err(|error| vec![SourceError::new(&(0..0), error.to_string())])?;
        Ok((Some(model), translation.givens, translation.notes))
    }
}
