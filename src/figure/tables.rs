//! The tables and sentences that the window, the report and the commands share.

use nalgebra::{Complex, DMatrix};

use super::{Cell, Table, holding};
use crate::analysis::attractor::{Attractor, AttractorKind};
use crate::analysis::continuation::{Bifurcation, BifurcationKind, Curves};
use crate::analysis::summary::{Summary, is_biological};
use crate::control::{Comparison, Controller, Response, Shape};
use crate::model::Model;
use crate::number::{pretty, pretty_complex, pretty_point, subscript};
use crate::query::{Followed, Found, Steered, exact_region};

pub use super::text::capitalised;

/// A table has all the points of a cycle if they come to no more numbers than this, and else the first.
const MOST_COORDINATES: usize = 8;

/// The columns that describe an attractor in CSV.
pub fn fate_header(dimension: usize) -> impl Iterator<Item = String> {
    ["kind".into(), "period".into()].into_iter().chain((1..=dimension).map(|k| format!("lambda{k}")))
}

pub fn fate_cells(attractor: &Attractor, dimension: usize) -> Vec<Cell> {
    let exponents = (0..dimension).map(|k| attractor.exponents.get(k).copied().unwrap_or(f64::NAN).into());
    [attractor.kind.key().into(), Cell::count(attractor.period.map(|period| period as u64))]
        .into_iter()
        .chain(exponents)
        .collect()
}

/// Each exponent to the digits that its error allows, such as "λ₁ = 0.115 ± 0.001".
pub fn exponents(attractor: &Attractor, with_errors: bool) -> Vec<String> {
    let one = |(k, (&value, &error)): (usize, (&f64, &f64))| {
        let decimals = (-error.log10().floor()).clamp(1.0, if with_errors { 6.0 } else { 4.0 }) as usize;
        let fixed = |x: f64| {
            format!("{:.decimals$}", if x.abs() < 0.5 * 0.1_f64.powi(decimals as i32) { 0.0 } else { x })
                .replace('-', "−")
        };
        let text = match (error > 0.0 && value.is_finite(), with_errors) {
            (false, _) if value.is_nan() => "undefined".into(),
            // The multipliers of a non-hyperbolic cycle are on the unit circle but for rounding.
            (false, _) if value.abs() < 1e-14 => "0".into(),
            (false, _) => pretty(value, if with_errors { 6 } else { 4 }),
            (true, false) => fixed(value),
            (true, true) => format!("{} ± {}", fixed(value), fixed(error.max(1e-6))),
        };
        format!("λ{} = {text}", subscript(k + 1))
    };
    attractor.exponents.iter().zip(&attractor.errors).enumerate().map(one).collect()
}

/// What the kind of an attractor means, for someone who has not met the word.
pub fn meaning(kind: AttractorKind) -> &'static str {
    match kind {
        AttractorKind::FixedPoint => "The orbit settles on a steady state.",
        AttractorKind::Cycle => "The orbit repeats exactly.",
        AttractorKind::QuasiPeriodic => {
            "The orbit oscillates round an invariant curve, and never quite repeats."
        }
        AttractorKind::Chaotic => "Nearby orbits part exponentially: one Lyapunov exponent is positive.",
        AttractorKind::Hyperchaotic => {
            "Nearby orbits part in more than one direction: two or more exponents are positive."
        }
        AttractorKind::Escaped => "A variable passed 10¹² in size, or became undefined.",
        AttractorKind::Stochastic => "The orbit is random. Its exponents are those of the random map.",
        AttractorKind::Extinct => "A population fell below the smallest number that can be held.",
        AttractorKind::Undecided => {
            "The orbit changes too slowly to tell what it settles on. A longer transient may decide it."
        }
    }
}

/// The measures of an attractor beside its kind, one to a line.
pub fn measures(summary: &Summary) -> Vec<String> {
    let mut lines = exponents(&summary.attractor, true);
    // Off a cycle or a curve, the average converges slowly.
    let digits = if matches!(summary.attractor.kind, AttractorKind::Cycle | AttractorKind::QuasiPeriodic) {
        5
    } else {
        2
    };
    lines.extend(summary.rotation_number.map(|turn| format!("rotation number {}", pretty(turn, digits))));
    lines.extend(
        summary
            .attractor
            .kaplan_yorke()
            .filter(|&d| d > 0.0)
            .map(|d| format!("Kaplan–Yorke dimension {}", pretty(d, 3))),
    );
    lines
}

pub fn multipliers(multipliers: &[Complex<f64>], digits: usize) -> String {
    if multipliers.iter().any(|z| z.is_nan()) {
        return "undefined".into();
    }
    let pair = |z: &Complex<f64>| pretty_complex(*z, digits).replace(" + ", " ± ");
    multipliers.iter().filter(|z| z.im >= 0.0).map(pair).collect::<Vec<_>>().join(", ")
}

/// Row after row, as in `[1, 2; 3, 4]`.
pub fn matrix(matrix: &DMatrix<f64>, digits: usize) -> String {
    let rows =
        matrix.row_iter().map(|row| row.iter().map(|&x| pretty(x, digits)).collect::<Vec<_>>().join(", "));
    format!("[{}]", rows.collect::<Vec<_>>().join("; "))
}

fn state(model: &Model, state: &[f64], digits: usize) -> String {
    pretty_point(model.visible(state), digits)
}

/// What a list of cycles holds, such as "Fixed points" or "Cycles of one season (12 steps)".
pub fn points_title(found: &Found) -> String {
    let title = match (found.period, found.system.model.map.season) {
        (1, _) => "Fixed points".into(),
        (period, 1) => format!("Cycles of period {period}"),
        (period, season) if period == season => format!("Cycles of one season ({period} steps)"),
        (period, season) => format!("Cycles of {} seasons ({period} steps)", period / season),
    };
    if found.system.model.is_noisy() { title + " of the mean model" } else { title }
}

/// The sentences under a table: the level of any totals, what was `left_out`, and the `caveat`.
fn notes(totals: &[String], left_out: Option<String>, caveat: &str) -> String {
    let level = (!totals.is_empty()).then(|| {
        format!("The model conserves a total, so all lie on the start's level, {}. The multiplier 1 across the levels is not listed.", totals.join(", "))
    });
    let left_out = left_out.map(|what| {
        format!("{what} left out; tick “Negative populations” in the settings, or add --negative.")
    });
    level.into_iter().chain(left_out).chain([caveat.into()]).collect::<Vec<_>>().join(" ")
}

pub fn points_notes(found: &Found, negative: bool) -> String {
    let left_out = match found.cycles.len() - found.shown(negative).count() {
        0 => None,
        1 => Some("1 with a negative population is".into()),
        count => Some(format!("{count} with a negative population are")),
    };
    notes(&found.totals(), left_out, found.caveat)
}

pub fn bifurcations_notes(followed: &Followed) -> String {
    let left_out = followed.branches.omits_negative.then(|| "Branches with a negative population are".into());
    notes(&followed.totals, left_out, followed.branches.caveat())
}

pub fn curves_notes(found: &Curves) -> String {
    notes(&[], found.omits_negative.then(|| "Curves with a negative population are".into()), found.caveat())
}

/// Cycles with a negative population are listed only if `negative` is set.
pub fn points(found: &Found, negative: bool, digits: usize) -> Table {
    let system = &found.system;
    let rows = found.shown(negative).map(|point| {
        let (cycle, model) = (&point.cycle, &*system.model);
        let note = if is_biological(model, cycle) { "" } else { ", negative" };
        let is_short = cycle.period() * model.variables.len() <= MOST_COORDINATES;
        let states = cycle
            .points
            .iter()
            .take(if is_short { cycle.period() } else { 1 })
            .map(|point| state(model, point, digits));
        let texts = [
            point.name.clone(),
            states.collect::<Vec<_>>().join(" → "),
            format!("{}{note}", cycle.description()),
            multipliers(&cycle.multipliers, digits),
            matrix(&cycle.jacobian(model.map.as_written(), &system.values), digits),
        ];
        texts.map(Cell::from).to_vec()
    });
    Table::new(["Point", "State", "Type", "Multipliers", "Jacobian"], rows)
}

pub fn bifurcations(model: &Model, symbol: &str, points: &[&Bifurcation], digits: usize) -> Table {
    let row = |point: &Bifurcation| {
        let number = |x: Option<f64>| x.map_or("–".into(), |x| pretty(x, digits));
        let resonance = point.resonance.map_or(String::new(), |ratio| format!(" ({ratio} resonance)"));
        let note = if is_biological(model, &point.cycle) { "" } else { ", negative" };
        let angle = Some(point.angle).filter(|_| point.kind != BifurcationKind::BorderCollision);
        let texts = [
            capitalised(point.name()) + note,
            pretty(point.value, digits + 4),
            point.cycle.period().to_string(),
            state(model, point.cycle.state(), digits),
            number(point.coefficient),
            point.criticality.map_or("–", |criticality| criticality.key()).into(),
            number(point.speed),
            number(angle) + &resonance,
        ];
        texts.map(Cell::from).to_vec()
    };
    Table::new(
        ["Bifurcation", symbol, "Period", "State", "Coefficient", "Criticality", "Crossing speed", "Angle"],
        points.iter().copied().map(row),
    )
}

/// The gains or the weight, such as "k₁ = 1.2, k₂ = 0".
pub fn gains(controller: &Controller, digits: usize) -> String {
    let named = controller.gain_parameters().1.iter().zip(&controller.gains);
    named
        .map(|(gain, &value)| format!("{} = {}", gain.symbol, pretty(value, digits)))
        .collect::<Vec<_>>()
        .join(", ")
}

/// The steps from switching on to settling.
pub fn steps_to_settle(controller: &Controller, response: &Response) -> Option<u64> {
    response.settled_at.map(|step| step.saturating_sub(controller.system.switch_on))
}

/// The linearisation, the gains and the stable region.
pub fn design(controller: &Controller, digits: usize) -> Table {
    let (model, method) = (&*controller.system.model, controller.method);
    let mut rows = vec![("Law", method.law().into())];
    rows.extend(controller.input().map(|input| ("Acts on", input.symbol.clone())));
    rows.push((if method.has_weight() { "Weight" } else { "Gains" }, gains(controller, digits)));
    rows.push(("Limit", pretty(controller.limit, digits)));
    rows.extend(
        controller.is_noisy().then(|| ("Designed on", "The mean model, with each draw at its mean".into())),
    );
    if let Some(aim) = &controller.aim {
        let plant = &aim.plant;
        rows.insert(
            1,
            (
                "Target",
                aim.target
                    .points
                    .iter()
                    .map(|point| state(model, point, digits))
                    .collect::<Vec<_>>()
                    .join(" → "),
            ),
        );
        rows.push(("A", matrix(&plant.a, digits)));
        if method.has_weight() {
            rows.extend(
                plant.max_weight().map(|most| ("Stable for", format!("0 < w < {}", pretty(most, digits)))),
            );
        } else {
            rows.push(("B", matrix(&DMatrix::from_columns(std::slice::from_ref(&plant.b)), digits)));
            rows.push(("Controllability", matrix(&plant.controllability(), digits)));
            let fixed = if plant.fixed_modes.is_empty() {
                String::new()
            } else {
                format!("; out of reach: {}", multipliers(&plant.fixed_modes, digits))
            };
            rows.push(("Rank", format!("{} of {}{fixed}", plant.rank(), plant.b.len())));
        }
        rows.push((
            "Multipliers under control",
            multipliers(&plant.multipliers(method, &controller.gains), digits),
        ));
        rows.push(("Spectral radius", pretty(plant.spectral_radius(method, &controller.gains), digits)));
        rows.extend(aim.obstacle.as_ref().map(|why| ("Not stabilisable", why.clone())));
    }
    let mut rows: Vec<(String, String)> = rows.into_iter().map(|(name, text)| (name.into(), text)).collect();
    if let Some(slice) = exact_region(controller) {
        let symbols = [0, 1].map(|k| &*controller.gain_parameters().1[k].symbol);
        rows.extend(
            slice.edges().iter().map(|edge| (format!("Edge {}", edge.name), edge.inequality(symbols))),
        );
        if let Shape::Triangle(corners) = slice.shape {
            rows.push(("Corners".into(), corners.map(|corner| pretty_point(&corner, digits)).join(", ")));
        }
    }
    Table::new(["Quantity", "Value"], rows.into_iter().map(|(name, text)| vec![name.into(), text.into()]))
}

/// The design, and what it does from the start.
pub fn outcome(Steered { controller, response, steps, .. }: &Steered) -> Table {
    let mut table = design(controller, 6);
    if controller.is_noisy() {
        table.rows.extend(response.holding.iter().flat_map(holding::rows));
        return table;
    }
    let settles =
        response.settled_at.map_or(format!("not within {steps} steps"), |step| format!("at step {step}"));
    let effort =
        format!("peak {}, total {}", pretty(response.peak_effort, 4), pretty(response.total_effort, 4));
    table.rows.extend([vec!["Settles".into(), settles.into()], vec!["Effort".into(), effort.into()]]);
    table
}

pub fn comparison(rows: &[Comparison]) -> Table {
    if rows.iter().any(|row| row.outcome.as_ref().is_ok_and(|(controller, _)| controller.is_noisy())) {
        return holding::comparison(rows);
    }
    let row = |row: &Comparison| {
        let texts = match &row.outcome {
            Ok((controller, response)) => [
                row.method.name().to_owned()
                    + &controller.input().map_or(String::new(), |input| format!(" on {}", input.symbol)),
                controller.spectral_radius().map_or("–".into(), |radius| format!("{radius:.3}")),
                steps_to_settle(controller, response)
                    .map_or("does not settle".into(), |steps| steps.to_string()),
                pretty(response.peak_effort, 3),
                pretty(response.total_effort, 3),
                [format!("{}, limit {}", gains(controller, 3), pretty(controller.limit, 3))]
                    .into_iter()
                    .chain(controller.harms(response))
                    .collect::<Vec<_>>()
                    .join("; "),
            ],
            Err(why) => {
                [row.method.name().into(), "–".into(), "–".into(), "–".into(), "–".into(), why.to_string()]
            }
        };
        texts.map(Cell::from).to_vec()
    };
    Table::new(
        ["Method", "Spectral radius", "Steps to settle", "Peak effort", "Total effort", "Settings"],
        rows.iter().map(row),
    )
}
