//! What the orbit from each start settles on.

use serde::{Serialize, Serializer};

use super::pass::shortened;
use super::{ConvergenceQuery, Pass, Query, Variant, json};
use crate::analysis::attractor::{Attractor, AttractorKind, Run};
use crate::analysis::cancel::Cancel;
use crate::analysis::pace::block_steps;
use crate::analysis::summary::{Summary, summarise};
use crate::error::Result;
use crate::model::Model;
use crate::study::{Setup, Study};

/// The shortest run unless one is asked for. Three decimals of an exponent take a much longer run than
/// a picture does.
const LEAST_RUN: Run = Run { transient: 20_000, steps: 200_000 };
/// The further work that an undecided orbit gets, in instructions: a second or two.
const PATIENCE: u64 = 3_000_000_000;

#[derive(PartialEq)]
pub struct FateQuery {
    setup: Setup,
    run: Run,
}

impl FateQuery {
    pub fn of(study: &Study, controlled: bool) -> Self {
        let run = Run {
            transient: study.asked.transient.unwrap_or(study.transient.max(LEAST_RUN.transient)),
            steps: study.asked.steps.unwrap_or(study.steps.max(LEAST_RUN.steps)),
        };
        Self { setup: study.setup_with(controlled), run }
    }

    pub fn of_first_start(study: &Study) -> Self {
        let mut query = Self::of(study, study.control.on);
        query.setup.starts.truncate(1);
        query
    }

    /// The fate of the first start after exactly this run, with the exponents over just its steps.
    pub fn over_set_time(self, cancel: &Cancel) -> Result<Summary> {
        let Self { setup, run } = self;
        let steps = block_steps(1, run.total());
        let weight = block_steps(1, run.transient + ConvergenceQuery::COST * run.steps) / steps;
        let cancel = cancel.expecting(steps + weight * steps);
        let mut summary = summarise(&setup.system(&[])?, &setup.starts[0], run, 0, &cancel.expecting(steps))?;
        let mut measured =
            ConvergenceQuery { setup, run }.answer(&cancel.expecting_slow(steps, weight))?.remove(0);
        let last = measured.estimates.pop().filter(|last| last.steps == run.steps);
        let attractor = &mut summary.attractor;
        attractor.exponents = last.map(|last| last.exponents).unwrap_or_default();
        attractor.errors = vec![0.0; attractor.exponents.len()];
        Ok(summary)
    }
}

impl Query for FateQuery {
    type Answer = Vec<Summary>;
    const PREVIEWS: u32 = 1;
    const SHARED: bool = true;

    fn follows(&self, older: &Self) -> bool {
        self.setup.model == older.setup.model
    }

    fn variant(&self) -> Variant {
        Variant::of(&self.setup)
    }

    fn run(&self, pass: Pass, _: Option<&Self::Answer>, cancel: &Cancel) -> Result<Self::Answer> {
        let (systems, starts) = (self.setup.systems(&[])?, &self.setup.starts);
        let system = &systems[0];
        let further = PATIENCE / (system.model.map.kernel().cost() as u64 + 100);
        let (run, patience) = match pass.budget() {
            Some(work) => (shortened(self.run, work.orbit_steps(&system.model) / starts.len() as u64 / 6), 0),
            None => (self.run, self.run.total().saturating_add(further)),
        };
        let steps = block_steps(1, run.total());
        let cancel = cancel.expecting(starts.len() as f64 * steps);
        systems
            .iter()
            .zip(starts)
            .map(|(system, start)| Ok(summarise(system, start, run, patience, &cancel.expecting(steps))?))
            .collect()
    }
}

/// What an orbit settles on.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AttractorRecord {
    /// Its kind.
    pub kind: AttractorKind,
    /// The least period of a fixed point or a cycle.
    pub period: Option<usize>,
    /// The Lyapunov exponents in descending order. An orbit that escaped or is extinct has none.
    #[serde(serialize_with = "json::numbers_if_any")]
    pub exponents: Vec<f64>,
    /// The estimated error of each exponent; zero where multipliers gave it.
    #[serde(serialize_with = "json::numbers_if_any")]
    pub exponent_errors: Vec<f64>,
    /// The step at which the orbit escaped.
    pub escaped_at: Option<u64>,
    /// The mean share of a turn in a step, from 0 to ½. Sweeps and planes leave it out.
    pub rotation_number: Option<f64>,
    /// The Kaplan–Yorke dimension.
    pub kaplan_yorke: Option<f64>,
    /// The last state of the run. An orbit that escaped has none.
    #[serde(serialize_with = "json::numbers_if_any")]
    pub state: Vec<f64>,
    /// What else happened, and why the result may not be what it seems. Sweeps and planes have none.
    pub warnings: Vec<String>,
    /// The rule of the classifier that gave the kind, such as `closed-on-cycle`.
    pub rule: &'static str,
}

impl AttractorRecord {
    pub(crate) fn brief(model: &Model, attractor: Attractor) -> Self {
        Self {
            kaplan_yorke: attractor.kaplan_yorke(),
            state: model.visible(&attractor.state).to_vec(),
            kind: attractor.kind,
            period: attractor.period,
            exponents: attractor.exponents,
            exponent_errors: attractor.errors,
            escaped_at: attractor.escaped_at,
            rotation_number: None,
            warnings: Vec::new(),
            rule: attractor.rule.key(),
        }
    }

    /// Exponents over a set time give no dimension.
    pub(crate) fn over_set_time(model: &Model, summary: &Summary) -> Self {
        Self { kaplan_yorke: None, ..Self::new(model, summary) }
    }

    pub(crate) fn new(model: &Model, summary: &Summary) -> Self {
        let Summary { attractor, rotation_number, warnings } = summary.clone();
        Self { rotation_number, warnings, ..Self::brief(model, attractor) }
    }
}

impl Serialize for AttractorKind {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.key().serialize(serializer)
    }
}
