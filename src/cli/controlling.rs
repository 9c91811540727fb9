//! The `control` command.

use std::fmt::Write;

use serde_json::{Value, json};

use super::arguments::Common;
use super::options::Purpose;
use super::output::{Stop, number, numbers, print, print_json};
use super::periodic::{complex_numbers, matrix};
use super::progress::ticking;
use crate::control::{self, Comparison, Controller, Method, Response, Shape};
use crate::figure::tables;
use crate::number::pretty;

pub fn control(common: &Common, compare: bool) -> Result<(), Stop> {
    let study = common.study(Purpose::Control)?;
    let (setup, start) = (study.setup(), &study.starts[0]);
    let controller = setup.required_controller()?;
    let steps = common.transient.unwrap_or(0) + common.steps.unwrap_or(study.control.from + 50_000);
    let response = controller.respond(start, steps, &ticking())?;
    let (warnings, remedy) = controller.advice(start, &response);
    let after_switch_on = steps.saturating_sub(study.control.from);
    let rows = compare
        .then(|| control::compare(&setup.uncontrolled(), &study.control, start, after_switch_on, &ticking()))
        .transpose()?;

    if common.json {
        let mut all = describe(&controller, &response);
        all["working_limit"] = remedy.map(number).into();
        all["warnings"] = warnings.into();
        let row = |row: &Comparison| match &row.outcome {
            Ok((controller, response)) => describe(controller, response),
            Err(why) => {
                json!({ "method": row.method.key(), "stabilisable": false, "reason": why.to_string() })
            }
        };
        if let Some(rows) = &rows {
            all["comparison"] = rows.iter().map(row).collect();
        }
        return print_json(common.output.as_deref(), &all);
    }
    let mut table = tables::design(&controller, 6);
    let outcome =
        response.settled_at.map_or(format!("not within {steps} steps"), |step| format!("at step {step}"));
    let effort =
        format!("peak {}, total {}", pretty(response.peak_effort, 4), pretty(response.total_effort, 4));
    table.rows.extend([vec!["Settles".into(), outcome.into()], vec!["Effort".into(), effort.into()]]);
    let mut text = table.plain();
    for warning in &warnings {
        let _ = writeln!(text, "Warning: {warning}.");
    }
    if let Some(rows) = &rows {
        let _ = write!(text, "\n{}", tables::comparison(rows).plain());
    }
    print(common.output.as_deref(), &text)
}

fn describe(controller: &Controller, response: &Response) -> Value {
    let (aim, method) = (controller.aim.as_ref(), controller.method);
    let with_input = aim.filter(|_| method != Method::Hybrid).map(|aim| &aim.plant);
    let triangle = tables::exact_region(controller).and_then(|slice| match slice.shape {
        Shape::Triangle(corners) => Some(corners),
        _ => None,
    });
    json!({
        "method": method.key(),
        "via": controller.input().map(|input| &input.name),
        "target": aim.map(|aim| numbers(&aim.target.state()[..controller.system.model.variables.len()])),
        "period": aim.map(|aim| aim.target.period()),
        "A": aim.map(|aim| matrix(&aim.plant.a)),
        "B": with_input.map(|plant| numbers(plant.b.as_slice())),
        "rank": with_input.map(control::Plant::rank),
        "stabilisable": aim.map(|aim| aim.obstacle.is_none()),
        "reason": aim.and_then(|aim| aim.obstacle.as_ref()),
        "gains": (method != Method::Hybrid).then(|| numbers(&controller.gains)),
        "weight": (method == Method::Hybrid).then(|| controller.gains[0]),
        "limit": number(controller.limit),
        "spectral_radius": controller.spectral_radius(),
        "multipliers": aim.map(|aim| complex_numbers(&aim.plant.multipliers(method, &controller.gains))),
        "triangle": triangle,
        "max_weight": aim.filter(|_| method == Method::Hybrid).and_then(|aim| aim.plant.max_weight()),
        "settled_at": response.settled_at,
        "first_acted_at": response.first_acted_at,
        "escaped_at": response.escaped_at,
        "peak_effort": number(response.peak_effort),
        "total_effort": number(response.total_effort),
    })
}
