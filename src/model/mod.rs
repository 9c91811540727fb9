//! Models: variables, parameters and equations; their file formats; the built-in library.

mod map;

pub use map::{AUTONOMOUS, Map};

use crate::number::Interval;

/// A parameter or a variable.
#[derive(Clone, Debug, PartialEq)]
pub struct Quantity {
    /// The name in files, options and table headers, such as `alpha`.
    pub name: String,
    /// The name on screen, such as α.
    pub symbol: String,
    /// What it means, such as "growth rate". It may be empty.
    pub label: String,
    /// A parameter's default value, or a variable's default start.
    pub value: f64,
    pub range: Interval,
}

/// A map together with the names and defaults of its quantities.
#[derive(Debug)]
pub struct Model {
    pub name: String,
    /// The variables that users see and give starts for: the first coordinates of the state.
    pub variables: Vec<Quantity>,
    pub parameters: Vec<Quantity>,
    pub map: Map,
}

impl Model {
    /// The length of the state: the variables, then the memory that delays need.
    pub fn dimension(&self) -> usize {
        self.map.dimension()
    }

    pub fn default_values(&self) -> Vec<f64> {
        self.parameters.iter().map(|p| p.value).collect()
    }

    pub fn default_start(&self) -> Vec<f64> {
        self.variables.iter().map(|v| v.value).collect()
    }
}
