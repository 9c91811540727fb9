//! Many runs from a start: the bands of the time series, the risk over time, and the `ensemble` command.

use std::ops::RangeInclusive;

use serde::Serialize;

use super::json::numbers;
use super::{Pass, Query, RiskPlan, RiskRecord, Variant, Work};
use crate::analysis::cancel::Cancel;
use crate::analysis::ensemble::{Census, Ensemble, Extinction, Risk, Trial, observed_steps};
use crate::analysis::orbit::Seed;
use crate::analysis::system::System;
use crate::error::Result;
use crate::kernel::LANES;
use crate::model::Model;
use crate::study::{Setup, Study};

/// The most steps at which the runs are looked at: for a table, and for a picture.
const TABLE_STEPS: usize = 2000;
const PICTURE_STEPS: usize = 1000;

/// How many steps of single runs `work` buys. Drawing and sorting cost more than most equations do.
fn affordable(work: Work, model: &Model) -> u64 {
    work.steps(model)
        .min(work.0 / (model.variables.len() as u64 * if model.draws_counts() { 2500 } else { 900 }))
}

/// `trial`, with fewer runs in a preview. If even one block is too much, it also ends early.
fn run_in(pass: Pass, mut trial: Trial, cancel: &Cancel) -> Result<Ensemble> {
    /// How far a preview may overspend before it leaves out steps.
    const SLACK: u64 = 8;
    if let Some(work) = pass.budget() {
        let (steps, lanes) = (affordable(work, trial.model), LANES as u64);
        trial.steps = &trial.steps[..trial.steps.partition_point(|&step| step <= SLACK * steps / lanes)];
        trial.runs = trial.runs.min((steps / (trial.steps.last().unwrap_or(&0) + 1)).max(lanes));
    }
    Ok(trial.run(cancel)?)
}

/// The spread of the runs from each start, over some steps.
#[derive(PartialEq)]
pub struct BandQuery {
    setup: Setup,
    runs: u64,
    steps: RangeInclusive<u64>,
}

impl BandQuery {
    /// With the noise at zero there are no bands to ask for.
    pub fn of(study: &Study, steps: RangeInclusive<u64>) -> Option<Self> {
        /// More runs would not move a band visibly.
        const MOST_RUNS: u64 = 4000;
        let runs = study.ensemble.runs.min(MOST_RUNS);
        study.is_noisy().then(|| Self { setup: study.setup(), runs, steps })
    }
}

impl Query for BandQuery {
    type Answer = Vec<Ensemble>;
    const PREVIEWS: u32 = 1;

    fn follows(&self, older: &Self) -> bool {
        self.setup.is_like(&older.setup)
    }

    fn run(&self, pass: Pass, _: Option<&Vec<Ensemble>>, cancel: &Cancel) -> Result<Vec<Ensemble>> {
        let pass = match pass {
            Pass::Preview { work, fineness } => {
                Pass::Preview { work: Work(work.0 / self.setup.starts.len() as u64), fineness }
            }
            Pass::Last => pass,
        };
        let of_start = |(system, start): (&System, &Vec<f64>)| {
            let (model, seed) = (&*system.model, &Seed::new(system, start, &[]));
            let steps = &observed_steps(model, self.steps.clone(), PICTURE_STEPS);
            run_in(pass, Trial { model, seed, runs: self.runs, steps, extinctions: &[] }, cancel)
        };
        self.setup.systems(&[])?.iter().zip(&self.setup.starts).map(of_start).collect()
    }
}

/// The runs from the first start, up to the horizon.
#[derive(PartialEq)]
pub struct EnsembleQuery {
    setup: Setup,
    plan: RiskPlan,
    /// They are looked at on the way, and not only at the horizon.
    over_time: bool,
}

impl EnsembleQuery {
    pub fn at_horizon(study: &Study) -> Self {
        let mut setup = study.setup();
        setup.starts.truncate(1);
        Self { setup, plan: RiskPlan::of(study), over_time: false }
    }

    /// The same runs with control off.
    pub fn uncontrolled(self) -> Self {
        Self { setup: Setup { control: None, ..self.setup }, ..self }
    }

    pub fn over_time(study: &Study) -> Self {
        Self { over_time: true, ..Self::at_horizon(study) }
    }
}

/// The risks of each census are those of each variable alone, and last that of the plan.
pub struct Runs {
    pub ensemble: Ensemble,
    plan: RiskPlan,
    caveats: Vec<String>,
    system: System,
}

impl Query for EnsembleQuery {
    type Answer = Runs;
    const PREVIEWS: u32 = 1;

    fn follows(&self, older: &Self) -> bool {
        self.setup.is_like(&older.setup) && self.over_time == older.over_time
    }

    fn variant(&self) -> Variant {
        Variant::of(&self.setup)
    }

    fn run(&self, pass: Pass, _: Option<&Runs>, cancel: &Cancel) -> Result<Runs> {
        let (system, RiskPlan { runs, horizon, extinction }) = (self.setup.system(&[])?, &self.plan);
        let (model, seed) = (&*system.model, &Seed::new(&system, &self.setup.starts[0], &[]));
        let steps = &observed_steps(model, if self.over_time { 0 } else { *horizon }..=*horizon, TABLE_STEPS);
        let each = (0..model.variables.len()).map(|i| Extinction::of_variable(i, extinction.threshold));
        let extinctions: &Vec<_> = &each.chain([extinction.clone()]).collect();
        let ensemble = run_in(pass, Trial { model, seed, runs: *runs, steps, extinctions }, cancel)?;
        Ok(Runs { ensemble, plan: self.plan.clone(), caveats: self.plan.caveats(&self.setup), system })
    }
}

impl Runs {
    pub fn model(&self) -> &Model {
        &self.system.model
    }

    /// The risk of the plan by each step.
    pub fn risks(&self) -> impl Iterator<Item = (u64, Risk)> {
        self.ensemble.censuses.iter().map(|census| (census.step, census.risks[census.spreads.len()]))
    }

    /// One for each step that was looked at. A full answer ends with that of the horizon.
    pub fn records(&self) -> Vec<EnsembleRecord> {
        self.ensemble.censuses.iter().map(|census| self.record(census)).collect()
    }

    fn record(&self, census: &Census) -> EnsembleRecord {
        let Census { step, lost, spreads, risks } = census;
        let (runs, (each, whole)) = (self.ensemble.runs, risks.split_at(spreads.len()));
        EnsembleRecord {
            runs,
            steps: *step,
            threshold: self.plan.extinction.threshold,
            variables: self.model().variables.iter().map(|variable| variable.name.clone()).collect(),
            mean: spreads.iter().map(|spread| spread.mean).collect(),
            sd: spreads.iter().map(|spread| spread.sd).collect(),
            mean_error: spreads.iter().map(|spread| spread.sd / ((runs - lost) as f64).sqrt()).collect(),
            quantiles: spreads.iter().map(|spread| spread.quantiles).collect(),
            quantile_runs: self.ensemble.quantile_runs,
            extinct: each.iter().map(|risk| risk.share()).collect(),
            extinct_error: each.iter().map(|risk| risk.error()).collect(),
            extinct_interval: each.iter().map(|risk| risk.interval().into()).collect(),
            extinction: self.plan.extinction.in_words(self.model()),
            risk: whole[0].into(),
            lost: *lost,
            warnings: self.warnings(census),
        }
    }

    fn warnings(&self, Census { step, lost, .. }: &Census) -> Vec<String> {
        let (model, Ensemble { runs, quantile_runs, losses, .. }) = (self.model(), &self.ensemble);
        let mut warnings = Vec::new();
        if !model.is_noisy() {
            warnings.push("there is no noise, so all runs are alike and only one is made".into());
        }
        if *lost > 0 {
            warnings.push(format!(
                "runs lost by step {step}: {lost} of {runs}. The mean and the quantiles leave them out, and \
                 the upper end of a risk takes them as extinct"
            ));
        }
        warnings.extend(losses.iter().filter(|loss| loss.step <= *step).map(|loss| match &loss.cause {
            Some(cause) => format!("run {} is lost: {cause}", loss.run),
            None => format!("run {} is lost: it passes 10¹² or is undefined at step {}", loss.run, loss.step),
        }));
        if quantile_runs < runs {
            warnings.push(format!("the quantiles are of the first {quantile_runs} runs"));
        }
        let angles = model.variables.iter().enumerate().filter(|&(i, _)| model.angle(i).is_some());
        warnings.extend(angles.map(|(_, angle)| {
            format!(
                "{} is an angle, so its mean and quantiles depend on where its circle is cut",
                angle.symbol
            )
        }));
        warnings.extend(self.caveats.iter().cloned());
        warnings
    }
}

/// Many runs from one start, at one step. Each list is by variable, and NaN is what too few runs cannot tell.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EnsembleRecord {
    /// How many runs were made. It is 1 if the model has no noise.
    pub runs: u64,
    /// The step at which they are looked at.
    pub steps: u64,
    /// A value at or below this counts as extinct.
    pub threshold: f64,
    /// The names of the variables.
    pub variables: Vec<String>,
    /// The mean of the runs that are not lost, the extinct among them.
    #[serde(serialize_with = "numbers")]
    pub mean: Vec<f64>,
    /// Their standard deviation.
    #[serde(serialize_with = "numbers")]
    pub sd: Vec<f64>,
    /// The standard error of the mean.
    #[serde(serialize_with = "numbers")]
    pub mean_error: Vec<f64>,
    /// Their quantiles at 5, 25, 50, 75 and 95%.
    #[serde(serialize_with = "numbers")]
    pub quantiles: Vec<[f64; 5]>,
    /// The quantiles are of this many runs, the first.
    pub quantile_runs: u64,
    /// The share of all runs in which the variable has ever been at or below the threshold.
    pub extinct: Vec<f64>,
    /// The distance from that share to the further end of its interval.
    pub extinct_error: Vec<f64>,
    /// Its 95% interval.
    pub extinct_interval: Vec<[f64; 2]>,
    /// What `risk` is the risk of, such as `x or y ≤ 0`.
    pub extinction: String,
    /// The risk of that by this step.
    pub risk: RiskRecord,
    /// How many runs have escaped or met an impossible draw.
    pub lost: u64,
    /// What must be known to read these numbers, such as why runs were lost.
    pub warnings: Vec<String>,
}
