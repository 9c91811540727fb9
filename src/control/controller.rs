//! Settings resolved into a working controller: target, gains, limit and the controlled system.

use std::sync::Arc;

use super::actuator::Actuator;
use super::laws::ActsOn;
use super::rewrite::{Rewritten, Wiring};
use super::{Control, Design, Method, Plant, Pole, target};
use crate::analysis::cycles::Cycle;
use crate::analysis::summary::{is_biological, is_possible};
use crate::analysis::system::{Dependents, System};
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::model::{Model, Quantity};

/// Each input that is tried costs a run of every limit, so a large model has only its first few tried.
const MOST_INPUTS_TRIED: usize = 6;
/// No |u| is within a negative limit, so this one leaves the controller idle.
const IDLE: f64 = -1.0;

/// A coordinate of the target below this share of its scale is zero but for rounding.
const ABSENT: f64 = 1e-9;

/// A limit on |u|.
#[derive(Clone, Copy, Debug)]
pub struct LimitChoice {
    pub limit: f64,
    pub merit: Merit,
}

/// What comes of a limit, the worst first. Unless it is sound, another input may do better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Merit {
    Fails,
    /// The orbit settles, but a population is negative on the way.
    Harms,
    /// The orbit settles without that, or the user gave the limit.
    Sound,
}

impl LimitChoice {
    fn given(limit: f64) -> Self {
        Self { limit, merit: Merit::Sound }
    }
}

#[derive(Clone, Debug)]
pub struct Controller {
    /// The system under control.
    pub system: System,
    pub method: Method,
    /// A law that does not contain the target can run without one.
    pub aim: Option<Aim>,
    /// The gains, or the one weight.
    pub gains: Vec<f64>,
    pub limit: f64,
    /// The greatest relative distance that counts as near, under noise.
    pub(super) near: f64,
    pub(super) law: Arc<Rewritten>,
    follower: Option<Follower>,
}

/// The target, and the system linearised there.
#[derive(Clone, Debug)]
pub struct Aim {
    pub target: Cycle,
    /// For each variable, the unit in which settling is measured: the power of 1000 nearest to its size.
    pub(super) units: Vec<f64>,
    /// Each variable's size on the target, or its scale where it is absent.
    pub(super) sizes: Vec<f64>,
    pub plant: Plant,
    /// Why no gains can hold the target, and what could instead.
    pub obstacle: Option<String>,
}

impl Aim {
    /// The points of the target at which an orbit can be at this step: in a seasonal model, those in phase.
    pub(super) fn points_at(&self, step: u64) -> impl Iterator<Item = &Vec<f64>> {
        self.target
            .points
            .iter()
            .skip((step % self.target.season as u64) as usize)
            .step_by(self.target.season)
    }
}

impl Controller {
    /// `start` is where the orbit begins: automatic choices are made to suit it.
    pub fn new(base: &System, control: &Control, start: &[f64]) -> Result<Self> {
        let method = control.method;
        let target = match target::resolve(base, control, start) {
            Err(_) if !method.needs_target() && control.design == Design::Manual => None,
            target => Some(target?),
        };
        let period = target.as_ref().map_or(1, Cycle::period);
        let mut best: Option<(Merit, Self)> = None;
        for via in candidates(base, control, target.as_ref())? {
            let mut controller = Self::build(base, control, Wiring { method, via, period }, target.clone())?;
            let choice = control.limit.map_or_else(|| controller.best_limit(start), LimitChoice::given);
            controller.limit = choice.limit;
            controller.system.values[controller.law.slots.limit] = controller.limit;
            controller.system = controller.varying(&[]);
            if choice.merit == Merit::Sound {
                return Ok(controller);
            } else if best.as_ref().is_none_or(|(merit, _)| choice.merit > *merit) {
                best = Some((choice.merit, controller));
            }
        }
        best.map(|(_, controller)| controller).ok_or_else(|| {
            let (name, other) = (method.name(), Method::default().key());
            Error::new(format!(
                "{name} control acts through a parameter, and this model has none; try {other}"
            ))
            .of_kind(ErrorKind::NotApplicable)
        })
    }

    fn build(base: &System, control: &Control, wiring: Wiring, target: Option<Cycle>) -> Result<Self> {
        let (model, method) = (&base.model, control.method);
        let (law, actuator) = (Rewritten::shared(model, wiring), Arc::new(Actuator::new(model, wiring)));
        let aim = target.map(|target| {
            let plant = actuator.plant(model, &base.values, &target);
            let obstacle = plant.obstacle(method, &method.inputs(model)[wiring.via].symbol);
            let sizes = sizes(model, &target);
            Aim {
                obstacle: obstacle.map(|why| why + &alternatives(base, method, &target)),
                units: sizes.iter().map(|size| 1000_f64.powf((size.log10() / 3.0).round())).collect(),
                sizes,
                target,
                plant,
            }
        });
        let gains = match (&aim, control.design) {
            (Some(aim), design) if design != Design::Manual => {
                aim.plant.design(method, design, &control.poles)?
            }
            _ if method.has_weight() => vec![control.weight],
            _ if control.gains.len() == law.slots.gains.len() => control.gains.clone(),
            _ => {
                refuse!(
                    "{} gains are given, but this model needs {}",
                    control.gains.len(),
                    law.slots.gains.len()
                )
            }
        };

        let limit = control.limit.unwrap_or(f64::INFINITY);
        let points = aim.iter().flat_map(|aim| aim.target.points.concat()).take(law.slots.target.len());
        let values = [&base.values, &gains, &vec![limit, control.from as f64], &points.collect()]
            .map(Vec::as_slice)
            .concat();
        let system = System { model: law.model.clone(), values, dependents: None, switch_on: control.from };
        let follower = aim
            .as_ref()
            .filter(|_| method.needs_target() || control.design != Design::Manual)
            .map(|aim| Follower {
                law: law.clone(),
                actuator,
                home: system.values.clone(),
                state: aim.target.state().to_vec(),
                design: (control.design != Design::Manual).then(|| (control.design, control.poles.clone())),
            });
        Ok(Self { system, method, aim, gains, limit, near: control.near, law, follower })
    }

    /// The controlled system, for an analysis that varies the given parameters.
    ///
    /// The target follows the model's parameters. So do designed gains, unless a gain is varied.
    pub fn varying(&self, parameters: &[usize]) -> System {
        let dependents = self.follower.clone().map(|mut follower| {
            follower.home.clone_from(&self.system.values);
            follower.design.take_if(|_| parameters.iter().any(|p| self.law.slots.gains.contains(p)));
            Arc::new(follower) as Arc<dyn Dependents>
        });
        System { dependents, ..self.system.clone() }
    }

    /// The variable or parameter that u is added to.
    pub fn input(&self) -> Option<&Quantity> {
        (!self.method.has_weight()).then(|| &self.method.inputs(&self.law.base)[self.law.wiring.via])
    }

    /// The gains or the weight as parameters of the controlled model, with the index of the first.
    pub fn gain_parameters(&self) -> (usize, &[Quantity]) {
        (self.law.slots.gains.start, &self.system.model.parameters[self.law.slots.gains.clone()])
    }

    /// The gain on a coordinate, which is zero for one that follows from a total.
    pub fn gain_on(&self, coordinate: usize) -> f64 {
        self.law
            .base
            .free_coordinates()
            .iter()
            .position(|&free| free == coordinate)
            .map_or(0.0, |k| self.gains[k])
    }

    pub fn spectral_radius(&self) -> Option<f64> {
        self.aim.as_ref().map(|aim| aim.plant.spectral_radius(self.method, &self.gains))
    }

    /// The parameter values with control allowed on every step, or on none.
    pub fn switched(&self, on: bool) -> Vec<f64> {
        let mut values = self.system.values.clone();
        values[self.law.slots.from] = if on { 0.0 } else { f64::INFINITY };
        values
    }
}

fn sizes(model: &Model, target: &Cycle) -> Vec<f64> {
    let size = |i: usize| {
        let size = target.points.iter().map(|point| point[i].abs()).fold(0.0, f64::max);
        if size > ABSENT * model.scale(i) { size } else { model.scale(i) }
    };
    (0..model.variables.len()).map(size).collect()
}

/// The inputs of `method`, but for the variables that follow from a total.
fn free_inputs(model: &Model, method: Method) -> Vec<usize> {
    let free = model.free_coordinates();
    (0..method.inputs(model).len())
        .filter(|via| method.acts_on() == ActsOn::Parameter || free.contains(via))
        .collect()
}

/// The inputs through which `method` can hold `target`.
fn working_inputs(base: &System, method: Method, target: &Cycle) -> impl Iterator<Item = usize> {
    free_inputs(&base.model, method).into_iter().filter(move |&via| {
        let plant = Actuator::new(&base.model, Wiring { method, via, period: 1 }).plant(
            &base.model,
            &base.values,
            target,
        );
        plant.obstacle(method, "").is_none() && plant.rank() > 0
    })
}

/// The inputs to try: the one that the settings name, or else the first few that can hold the target.
fn candidates(base: &System, control: &Control, target: Option<&Cycle>) -> Result<Vec<usize>> {
    let method = control.method;
    if method.has_weight() {
        return Ok(vec![0]);
    } else if let Some(name) = control.input() {
        let via = method.input_index(&base.model, name)?;
        if !free_inputs(&base.model, method).contains(&via) {
            refuse!(
                "{name} follows from a conserved total; act on another variable, and {name} will make up the difference"
            );
        }
        return Ok(vec![via]);
    }
    // Gains set by hand mean something for one input only.
    let most = if control.design == Design::Manual { 1 } else { MOST_INPUTS_TRIED };
    let mut working: Vec<usize> =
        target.iter().flat_map(|target| working_inputs(base, method, target)).take(most).collect();
    // If none works, the first is taken, so that its obstacle can be shown.
    if working.is_empty() {
        working.extend(free_inputs(&base.model, method).first());
    }
    Ok(working)
}

/// The ways that would work, as the end of a sentence.
///
/// They are the laws that contain the target, and before them the failed law through another input.
fn alternatives(base: &System, failed: Method, target: &Cycle) -> String {
    let own = Some(failed).filter(|method| !method.needs_target() && !method.has_weight());
    let methods = own.into_iter().chain(Method::ALL.into_iter().filter(|method| method.needs_target()));
    let working = methods.filter_map(|method| {
        let symbols: Vec<&str> = working_inputs(base, method, target)
            .map(|via| &*method.inputs(&base.model)[via].symbol)
            .collect();
        let words = method.definition().words().before_input;
        (!symbols.is_empty()).then(|| format!("{words} {}", symbols.join(" or ")))
    });
    match working.collect::<Vec<_>>() {
        ways if ways.is_empty() => "; no single variable or parameter can hold this target".into(),
        ways => format!("; {} would work", ways.join(", or ")),
    }
}

/// Keeps the target and designed gains up to date as the model's parameters vary.
#[derive(Clone, Debug)]
struct Follower {
    law: Arc<Rewritten>,
    actuator: Arc<Actuator>,
    /// The values at which the target is at `state`.
    home: Vec<f64>,
    state: Vec<f64>,
    design: Option<(Design, Vec<Pole>)>,
}

impl Follower {
    fn follow(&self, values: &mut [f64]) -> Option<()> {
        let (law, count) = (&*self.law, self.law.base.parameters.len());
        let target =
            Cycle::follow(&law.base, &self.home[..count], &values[..count], &self.state, law.wiring.period)?;
        // Past a transcritical point the equations still have the target, but no population does.
        if !is_biological(&law.base, &target) && is_possible(&law.base, &self.state) {
            return None;
        }
        if let Some((design, poles)) = &self.design {
            let gains = self
                .actuator
                .plant(&law.base, values, &target)
                .design(law.wiring.method, *design, poles)
                .ok()?;
            values[law.slots.gains.clone()].copy_from_slice(&gains);
        }
        values[law.slots.target.clone()]
            .iter_mut()
            .zip(target.points.concat())
            .for_each(|(slot, x)| *slot = x);
        Some(())
    }
}

impl Dependents for Follower {
    fn update(&self, values: &mut [f64]) {
        values[self.law.slots.limit] = self.follow(values).map_or(IDLE, |()| self.home[self.law.slots.limit]);
    }
}
