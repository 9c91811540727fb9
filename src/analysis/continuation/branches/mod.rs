//! Every branch of fixed points and cycles over the range of one parameter, with its bifurcations.
//!
//! Searches at values across the range give the seeds, and each branch point and flip gives another.
//! A closed branch that fits between two of those values, and meets no other, is missed.

mod ahead;
mod border;
mod branch;
mod budget;
mod detect;
mod envelope;
mod generations;
mod seeds;
mod survey;
mod switch;

pub use branch::{Branch, Branches};
pub(super) use detect::Detector;
pub use survey::Scope;
pub(super) use survey::Survey;

use super::normal_form::Jet;
use crate::analysis::cancel::Cancel;
use crate::analysis::cycles::family::FreeParameter;
use crate::analysis::cycles::search::admit;
use crate::analysis::system::System;
use crate::error::Result;
use crate::model::Kinks;
use crate::number::Interval;

/// The work after which a preview starts no further branch: a few tenths of a second.
const PREVIEW_WORK: usize = 60_000_000;

/// Follows every fixed point and every cycle within `scope` across `range`.
///
/// # Errors
/// If the map depends on time, or the parameter, the range or the period is not a possible one.
pub fn branches(
    system: &System,
    parameter: usize,
    range: Interval,
    scope: Scope,
    cancel: &Cancel,
) -> Result<Branches> {
    branches_within(usize::MAX, system, parameter, range, scope, cancel)
}

/// The first of the [`branches`], which are the fixed points and the attracting cycles. Unless they are
/// `unfinished`, they are all.
///
/// # Errors
/// As for [`branches`].
pub fn first_branches(
    system: &System,
    parameter: usize,
    range: Interval,
    scope: Scope,
    cancel: &Cancel,
) -> Result<Branches> {
    branches_within(PREVIEW_WORK, system, parameter, range, scope, cancel)
}

fn branches_within(
    most_work: usize,
    system: &System,
    parameter: usize,
    range: Interval,
    scope: Scope,
    cancel: &Cancel,
) -> Result<Branches> {
    let scope = Scope { period: admit(system, scope.period)?, ..scope };
    let axis = FreeParameter::new(system, parameter, range)?;
    let (jet, kinks) = (Jet::new(&system.model.map), Kinks::of(&system.model));
    Ok(Survey { system, axis, scope, searches: 32, jet: &jet, kinks: kinks.as_ref(), cancel }
        .branches(most_work))
}
