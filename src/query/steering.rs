//! The controller as it is set, and what it does from the first start, whether or not it is switched on.

use std::sync::Arc;

use serde::Serialize;

use super::gain_map::gain_ranges;
use super::{Pass, Query, json};
use crate::analysis::cancel::Cancel;
use crate::analysis::pace::block_steps;
use crate::control::{Controller, Holding, JUDGING_COST, RUN_STEPS, RUNS, Response, Shape, Slice};
use crate::error::Result;
use crate::number::Interval;
use crate::study::{Setup, Study};

/// The steps after switching on that an orbit has to settle in, unless a run length is asked for.
const RESPONSE_STEPS: u64 = 50_000;
/// Most orbits have long settled this many steps after switching on, so a preview tries that first.
const GLIMPSE: u64 = 1000;

#[derive(PartialEq)]
pub struct SteeringQuery {
    pub(super) setup: Setup,
    /// The length of the run, from step 0.
    pub(super) steps: u64,
}

pub struct Steered {
    pub controller: Arc<Controller>,
    pub response: Response,
    /// The length of the run that was asked for.
    pub steps: u64,
    pub warnings: Vec<String>,
    /// The smallest limit that would settle the orbit, if the present one does not.
    pub remedy: Option<f64>,
    pub gain_ranges: Vec<Interval>,
}

impl SteeringQuery {
    pub fn of(study: &Study) -> Self {
        let usual = if study.model().is_quiet(&study.values(), &[]) { RESPONSE_STEPS } else { RUN_STEPS };
        let steps = study.asked.steps.unwrap_or(study.control.from + usual);
        Self { setup: study.setup_with(true), steps: study.asked.transient.unwrap_or(0) + steps }
    }

    /// The steps of blocks that one law takes: the orbit that is shown, and under noise the other runs.
    pub fn block_steps(&self) -> f64 {
        let is_quiet = self.setup.model.is_quiet(&self.setup.values, &[]);
        let others = block_steps(if is_quiet { 0 } else { RUNS }, self.steps);
        // Half of their steps are judged.
        block_steps(1, self.steps) + others * JUDGING_COST.midpoint(1.0)
    }
}

impl Query for SteeringQuery {
    type Answer = Steered;
    const PREVIEWS: u32 = 1;
    const SHARED: bool = true;

    fn follows(&self, older: &Self) -> bool {
        self.setup.is_like(&older.setup)
    }

    /// Under noise each limit is tried on hundreds of runs.
    fn is_quick(&self) -> bool {
        !self.setup.model.is_noisy()
    }

    fn run(&self, pass: Pass, _: Option<&Steered>, cancel: &Cancel) -> Result<Steered> {
        let (controller, start) = (self.setup.required_controller()?, &self.setup.starts[0]);
        let switch_on = controller.system.switch_on;
        let within = |steps: u64| controller.respond(start, self.steps.min(switch_on + steps), cancel);
        let response = match pass.budget() {
            None => controller.assess(start, self.steps, RUNS, &cancel.expecting(self.block_steps()))?,
            Some(_) if controller.is_noisy() => {
                controller.assess(start, self.steps.min(switch_on + GLIMPSE), RUNS / 4, cancel)?
            }
            Some(work) => match within(GLIMPSE)? {
                early if early.settled_at.is_some_and(|step| step < switch_on + GLIMPSE * 4 / 5) => early,
                _ => within(work.orbit_steps(&self.setup.model).max(3 * GLIMPSE))?,
            },
        };
        let (warnings, remedy) = controller.advice(start, &response, cancel);
        Ok(Steered {
            gain_ranges: gain_ranges(&controller),
            controller,
            response,
            steps: self.steps,
            warnings,
            remedy,
        })
    }
}

impl Steered {
    pub fn record(&self) -> ControlRecord {
        let design = DesignRecord::new(&self.controller, &self.response);
        ControlRecord { design, working_limit: self.remedy, warnings: self.warnings.clone() }
    }
}

/// The stable region where its edges are all straight: two gains, and two multipliers.
pub fn exact_region(controller: &Controller) -> Option<Slice> {
    let aim = controller
        .aim
        .as_ref()
        .filter(|_| controller.method.needs_target() && controller.gains.len() == 2)?;
    Some(Slice::new(&aim.plant, controller.method, &controller.gains, [0, 1]))
        .filter(|slice| matches!(slice.shape, Shape::Triangle(_) | Shape::Strip))
}

/// A controller, what it does from the start, and what went wrong if anything did.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ControlRecord {
    /// The controller and its effect.
    #[serde(flatten)]
    pub design: DesignRecord,
    /// The smallest limit that would settle the orbit, if the present one does not. Under noise, one that
    /// would hold most runs.
    #[serde(serialize_with = "json::numbers")]
    pub working_limit: Option<f64>,
    /// What went wrong, in words.
    pub warnings: Vec<String>,
}

/// A controller, and what it does from the start. What needs a target is `None` without one.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DesignRecord {
    /// The law, such as `feedback`.
    pub method: &'static str,
    /// The variable or parameter that control acts on.
    pub via: Option<String>,
    /// The fixed point that is held, or the first point of the cycle.
    #[serde(serialize_with = "json::numbers")]
    pub target: Option<Vec<f64>>,
    /// The period of the target.
    pub period: Option<usize>,
    /// A in the linearisation δX′ = A δX + B u, row after row.
    #[serde(rename = "A", serialize_with = "json::numbers")]
    pub a: Option<Vec<Vec<f64>>>,
    /// B in that linearisation.
    #[serde(rename = "B", serialize_with = "json::numbers")]
    pub b: Option<Vec<f64>>,
    /// The rank of the controllability matrix.
    pub rank: Option<usize>,
    /// Whether any gains can hold the target.
    pub stabilisable: Option<bool>,
    /// Why none can.
    pub reason: Option<String>,
    /// The gains, for a law that has them.
    #[serde(serialize_with = "json::numbers")]
    pub gains: Option<Vec<f64>>,
    /// The weight, for a law that has one instead.
    pub weight: Option<f64>,
    /// Control acts only where |u| is at most this.
    #[serde(serialize_with = "json::numbers")]
    pub limit: f64,
    /// The largest modulus of the multipliers.
    pub spectral_radius: Option<f64>,
    /// The real and imaginary part of each multiplier under control.
    #[serde(serialize_with = "json::numbers")]
    pub multipliers: Option<Vec<[f64; 2]>>,
    /// The corners of the stable region of two gains.
    pub triangle: Option<[[f64; 2]; 3]>,
    /// The target is stable for every weight between 0 and this.
    pub max_weight: Option<f64>,
    /// The step from which the orbit stays on the target.
    pub settled_at: Option<u64>,
    /// The first step on which control acts.
    pub first_acted_at: Option<u64>,
    /// The step at which the orbit escapes.
    pub escaped_at: Option<u64>,
    /// The largest |u|.
    #[serde(serialize_with = "json::numbers")]
    pub peak_effort: f64,
    /// The sum of |u| over the run.
    #[serde(serialize_with = "json::numbers")]
    pub total_effort: f64,
    /// What many runs do, if the model has noise. No orbit then counts as settled.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub noise: Option<HoldingRecord>,
}

/// How well a controller holds its target under noise.
///
/// A state's distance is the largest departure of a variable from the target, as a share of that
/// variable's size on the target. A run is held if it does not escape, and its distance is at most `near`
/// on nine in ten of the judged steps.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct HoldingRecord {
    /// The number of runs.
    pub runs: usize,
    /// The first and the last step on which a run is judged.
    pub judged: [u64; 2],
    /// The greatest distance that counts as near.
    pub near: f64,
    /// The share of the runs that are held.
    pub held: f64,
    /// Its 95% confidence interval.
    pub held_interval: [f64; 2],
    /// The share of the runs that escape or become undefined.
    pub escaped: f64,
    /// The mean distance, over the judged steps of the other runs.
    #[serde(serialize_with = "json::numbers")]
    pub mean_distance: Option<f64>,
    /// The mean of |u| over the same steps.
    #[serde(serialize_with = "json::numbers")]
    pub mean_effort: Option<f64>,
}

impl HoldingRecord {
    fn new(holding: &Holding) -> Self {
        let (interval, some_remain) = (holding.interval(), holding.escaped < holding.runs);
        Self {
            runs: holding.runs,
            judged: holding.judged,
            near: holding.near,
            held: holding.share(),
            held_interval: [interval.low, interval.high],
            escaped: holding.escaped as f64 / holding.runs as f64,
            mean_distance: some_remain.then_some(holding.mean_distance),
            mean_effort: some_remain.then_some(holding.mean_effort),
        }
    }
}

impl DesignRecord {
    pub(super) fn new(controller: &Controller, response: &Response) -> Self {
        let (aim, method) = (controller.aim.as_ref(), controller.method);
        let with_input = aim.filter(|_| !method.has_weight()).map(|aim| &aim.plant);
        Self {
            method: method.key(),
            via: controller.input().map(|input| input.name.clone()),
            target: aim.map(|aim| controller.system.model.visible(aim.target.state()).to_vec()),
            period: aim.map(|aim| aim.target.period()),
            a: aim.map(|aim| json::rows(&aim.plant.a)),
            b: with_input.map(|plant| plant.b.as_slice().to_vec()),
            rank: with_input.map(crate::control::Plant::rank),
            stabilisable: aim.map(|aim| aim.obstacle.is_none()),
            reason: aim.and_then(|aim| aim.obstacle.clone()),
            gains: (!method.has_weight()).then(|| controller.gains.clone()),
            weight: method.has_weight().then(|| controller.gains[0]),
            limit: controller.limit,
            spectral_radius: controller.spectral_radius(),
            multipliers: aim.map(|aim| json::pairs(&aim.plant.multipliers(method, &controller.gains))),
            triangle: exact_region(controller).and_then(|slice| match slice.shape {
                Shape::Triangle(corners) => Some(corners),
                _ => None,
            }),
            max_weight: aim.filter(|_| method.has_weight()).and_then(|aim| aim.plant.max_weight()),
            settled_at: response.settled_at,
            first_acted_at: response.first_acted_at,
            escaped_at: response.escaped_at,
            peak_effort: response.peak_effort,
            total_effort: response.total_effort,
            noise: response.holding.as_ref().map(HoldingRecord::new),
        }
    }
}
