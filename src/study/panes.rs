//! The settings of each pane. What is left out is chosen automatically.

use serde::{Deserialize, Serialize};

use crate::analysis::averages::Statistic;
use crate::number::Interval;

/// The ranges of a plot's axes, where the user has chosen them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct View {
    pub x: Option<Interval>,
    pub y: Option<Interval>,
}

impl View {
    pub fn is_automatic(&self) -> bool {
        *self == Self::default()
    }

    pub fn or(self, [x, y]: [Interval; 2]) -> [Interval; 2] {
        [self.x.unwrap_or(x), self.y.unwrap_or(y)]
    }
}

/// Declares a group of settings with its defaults, as a table of a study file.
macro_rules! settings {
    ($(#[$about:meta])* $name:ident { $($(#[$meta:meta])* $field:ident: $type:ty = $default:expr,)* }) => {
        $(#[$about])*
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub struct $name {
            $($(#[$meta])* pub $field: $type,)*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }
    };
}

settings! {
    /// The phase portrait, and the basins and cobweb that share its axes.
    Phase {
        x: Option<String> = None,
        y: Option<String> = None,
        /// How many of the first steps are drawn as a path.
        path: u64 = 6,
        fixed_points: bool = true,
        manifolds: bool = false,
        critical_curves: bool = false,
        /// Draw homoclinic and snap-back orbits, and list them in the report.
        homoclinic: bool = false,
        /// The cobweb is of the map applied this many times.
        iterate: u64 = 1,
        #[serde(skip_serializing_if = "View::is_automatic")]
        view: View = View::default(),
    }
}

settings! {
    Time {
        /// Under control, plot u and the distance to the target as well.
        effort: bool = true,
        /// With noise, plot the median and the bands of many runs.
        bands: bool = true,
        /// An output that is plotted under the variables.
        output: Option<String> = None,
        #[serde(skip_serializing_if = "View::is_automatic")]
        view: View = View::default(),
    }
}

settings! {
    Bifurcation {
        /// Undecided values are run again for longer. Setting the length of the run turns it off.
        longer_runs: bool = true,
        parameter: Option<String> = None,
        variable: Option<String> = None,
        /// The variable or output whose mean is the curve, if not the one that is plotted.
        averaged: Option<String> = None,
        branches: bool = true,
        /// Mark the first homoclinic tangency, and list it in the report.
        tangency: bool = false,
        /// Carry the state from one value to the next, upwards and downwards.
        hysteresis: bool = false,
        /// In a seasonal model, show only this step of each season, counted from 0.
season_step: Option<u64> = None,
curve: Curve = Curve::Exponents,
        curve_range: Option<Interval> = None,
        #[serde(skip_serializing_if = "View::is_automatic")]
        view: View = View::default(),
    }
}

/// What is plotted under the bifurcation diagram.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Curve {
    Exponents,
    Mean,
    Rotation,
    Dimension,
}

impl Curve {
    pub fn name(self) -> &'static str {
        match self {
            Self::Exponents => "Lyapunov exponents",
            Self::Mean => "Mean and variation",
            Self::Rotation => "Rotation number",
            Self::Dimension => "Kaplan–Yorke dimension",
        }
    }
}

settings! {
    Gains {
        /// The two gains on the axes, counted from 1.
        axes: [usize; 2] = [1, 2],
        shading: Shading = Shading::Radius,
        #[serde(skip_serializing_if = "View::is_automatic")]
        view: View = View::default(),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Shading {
    /// The spectral radius at the target.
    Radius,
    /// The steps that the orbit from the first start takes to settle.
    Settling,
}

settings! {
    Multipliers {
        /// Draw the multipliers' paths along the swept parameter.
        paths: bool = true,
        #[serde(skip_serializing_if = "View::is_automatic")]
        view: View = View::default(),
    }
}

settings! {
    Plane {
        x: Option<String> = None,
        y: Option<String> = None,
        colouring: Colouring = Colouring::Period,
        /// The name of the fixed point whose type is shown.
        point: Option<String> = None,
        /// The variable or output whose mean, extremes or variation give the colour.
        averaged: Option<String> = None,
        curves: bool = true,
        /// The curves that start at codimension-2 points are followed too.
        emitted: bool = false,
        /// The Arnold tongues p/q are followed up to this q.
        tongues: u64 = 0,
        /// The periodic window that holds the present values is outlined.
        outline: bool = true,
        transient: u64 = 1000,
        steps: u64 = 1000,
        /// Undecided cells are run again for longer. Setting the length of the run turns it off.
        longer_runs: bool = true,
        #[serde(skip_serializing_if = "View::is_automatic")]
        view: View = View::default(),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Colouring {
    Period,
    Exponent,
    Mean,
    Min,
    Max,
    Sd,
    FixedPoint,
    Persistence,
    Risk,
}

impl Colouring {
    pub fn statistic(self) -> Option<Statistic> {
        match self {
            Self::Mean => Some(Statistic::Mean),
            Self::Min => Some(Statistic::Min),
            Self::Max => Some(Statistic::Max),
            Self::Sd => Some(Statistic::Sd),
            Self::Period | Self::Exponent | Self::FixedPoint | Self::Persistence | Self::Risk => None,
        }
    }
}

settings! {
    /// The exponents against the steps over which they are measured.
    Convergence {
        transient: u64 = 0,
        steps: u64 = 10_000,
        #[serde(skip_serializing_if = "View::is_automatic")]
        view: View = View::default(),
    }
}

settings! {
    /// The 3-D portrait.
    Space {
        x: Option<String> = None,
        y: Option<String> = None,
        z: Option<String> = None,
        /// In degrees.
        azimuth: f64 = 35.0,
        elevation: f64 = 26.0,
    }
}
