//! The `control` command.

use std::fmt::Write;

use serde::Serialize;

use super::arguments::Common;
use super::options::Purpose;
use super::output::{Stop, print, print_json};
use super::progress::{Progress, run_sizes};
use crate::figure::tables;
use crate::query::{CompareQuery, ComparisonRecord, ControlRecord, Query, SteeringQuery};

#[derive(Serialize)]
struct Output {
    #[serde(flatten)]
    control: ControlRecord,
    #[serde(skip_serializing_if = "Option::is_none")]
    comparison: Option<Vec<ComparisonRecord>>,
}

pub fn control(common: &Common, compare: bool) -> Result<(), Stop> {
    let study = common.study(Purpose::Control)?;
    let (steered, rows) = {
        let (own, all) = (SteeringQuery::of(&study), compare.then(|| CompareQuery::of(&study)));
        let steps = own.block_steps() + all.as_ref().map_or(0.0, CompareQuery::block_steps);
        let signal = Progress::new(&run_sizes(&study)).signal().expecting(steps);
        (own.answer(&signal)?, all.map(|all| all.answer(&signal)).transpose()?)
    };
    if common.json {
        let comparison = rows.map(|rows| rows.iter().map(ComparisonRecord::new).collect());
        return print_json(common.output.as_deref(), &Output { control: steered.record(), comparison });
    }
    let mut text = tables::outcome(&steered).plain();
    for warning in &steered.warnings {
        let _ = writeln!(text, "Warning: {warning}.");
    }
    if let Some(rows) = &rows {
        let _ = write!(text, "\n{}", tables::comparison(rows).plain());
    }
    print(common.output.as_deref(), &text)
}
