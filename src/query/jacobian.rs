//! The Jacobian at any state.

use crate::error::Result;
use crate::study::Setup;

/// Row after row, at the state whose variables are `variables`. A map that depends on time is taken at
/// step 0, and a controller as switched on.
pub fn jacobian(setup: &Setup, variables: &[f64]) -> Result<Vec<Vec<f64>>> {
    let system = setup.system(&[])?;
    let (map, n) = (system.model.map.as_written(), system.dimension());
    let state = map.initial_state(variables, &system.values);
    let step = if map.forced { 0.0 } else { map.late(0) };
    let columns = map.linearised().values(&state, &system.values, step).split_off(n);
    Ok((0..n).map(|row| columns[row..].iter().step_by(n).copied().collect()).collect())
}
