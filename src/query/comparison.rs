//! Every control law on the present target, side by side.

use serde::{Serialize, Serializer};

use super::{DesignRecord, Pass, Query, SteeringQuery};
use crate::analysis::cancel::Cancel;
use crate::control::{Comparison, Method, compare};
use crate::error::{Result, refuse};
use crate::study::Study;

/// Each law gets the run that the study's own controller gets.
#[derive(PartialEq)]
pub struct CompareQuery(SteeringQuery);

impl CompareQuery {
    pub fn of(study: &Study) -> Self {
        Self(SteeringQuery::of(study))
    }

    pub fn block_steps(&self) -> f64 {
        Method::ALL.len() as f64 * self.0.block_steps()
    }
}

impl Query for CompareQuery {
    type Answer = Vec<Comparison>;
    const QUICK: bool = false;
    const SHARED: bool = true;

    fn follows(&self, older: &Self) -> bool {
        self.0.setup.model == older.0.setup.model
    }

    fn run(&self, _: Pass, _: Option<&Self::Answer>, cancel: &Cancel) -> Result<Self::Answer> {
        let SteeringQuery { setup, steps } = &self.0;
        let Some(control) = &setup.control else { refuse!("control is off") };
        Ok(compare(
            &setup.uncontrolled(),
            control,
            &setup.starts[0],
            steps.saturating_sub(control.from),
            &cancel.expecting(self.block_steps()),
        )?)
    }
}

/// How one law fares on the target.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ComparisonRecord {
    /// The law, such as `feedback`.
    pub method: &'static str,
    /// The controller and what it does, or why this law cannot hold the target.
    pub outcome: Result<DesignRecord>,
}

impl ComparisonRecord {
    pub(crate) fn new(row: &Comparison) -> Self {
        let outcome =
            row.outcome.as_ref().map(|(controller, response)| DesignRecord::new(controller, response));
        Self { method: row.method.key(), outcome: outcome.map_err(Clone::clone) }
    }
}

impl Serialize for ComparisonRecord {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.outcome {
            Ok(design) => design.serialize(serializer),
            Err(why) => {
                serde_json::json!({ "method": self.method, "stabilisable": false, "reason": why.to_string() })
                    .serialize(serializer)
            }
        }
    }
}
