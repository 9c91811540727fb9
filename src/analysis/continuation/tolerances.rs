//! The thresholds by which bifurcations are detected. Lengths are in the metric of the continuation, and a
//! level is (|μ| − 1)/(|μ| + 1) for a multiplier μ.

/// A smaller imaginary part may be a double real multiplier that rounding has split.
pub const NEARLY_REAL: f64 = 1e-6;
/// A located level must be this close to zero, or else the modulus has jumped past 1.
pub const ON_CIRCLE: f64 = 1e-8;
/// A level below this is not outside the unit circle. Conservative maps stay on it throughout.
pub const NOISE: f64 = 1e-11;
/// Steps that end very near a branch point are inexact, so one this short is not shortened for a graze.
pub const NEAR_BRANCH_POINT: f64 = 1e-4;
/// A flip and a branch point that still share a step this short may be at the same place.
pub const CROWDED: f64 = 1e-3;
/// A multiplier this close to ±1 at a solved bifurcation is ±1 but for rounding.
pub const COINCIDENT: f64 = 1e-10;
/// A modulus whose level is beyond this cannot reach 1 and return within one step.
pub const OUT_OF_REACH: f64 = 0.25;
/// A multiplier this close to 1 is the one that touches 1 at a pitchfork.
pub const OF_THE_PITCHFORK: f64 = 0.5;
/// Straight lines underrate how soon a modulus reaches 1, so they get this many steps to do it in.
pub const GRAZE_MARGIN: f64 = 1.5;
/// By way of a point within a step, its ends are at most this many chords apart, since it turns little.
pub const MOST_DETOUR: f64 = 1.02;
/// The error of a solved point, in the metric.
pub const PLACE_ERROR: f64 = 1e-9;
/// A doubled cycle's end may be this many steps away, since a step falls a little short of it.
pub const STEPS_TO_PARENT: f64 = 1.1;
/// It may be this much further, since rounding stops a doubled cycle early.
pub const GAP_TO_PARENT: f64 = 2e-3;
/// With a multiplier this close to 1, a doubled cycle has no room left for another bifurcation.
pub const NEAR_PARENT: f64 = 0.01;
/// A step towards the parent is not shortened below this, where the two can no longer be told apart.
pub const LAST_STEP: f64 = 1e-5;
/// The share of a step over which a crossing speed is measured: small, for a central difference.
pub const SPEED_SHARE: f64 = 5e-4;
/// The same beside a multiplier of 1, where members that are too close are inexact.
pub const SINGULAR_SPEED_SHARE: f64 = 5e-3;
/// Speeds over a short and a longer stretch agree to this share, if there is a speed at all.
pub const SAME_SPEED: f64 = 0.1;
/// A multiplier this close to 1 makes the equations of a cycle singular.
pub const SINGULAR: f64 = 1e-9;
/// The shortest move along a branch over which a change of modulus stands out from rounding.
pub const NUDGE: f64 = 1e-7;
/// How far along a branch to look for a pair inside the circle. The longer move suits slow models.
pub const LOOKS: [f64; 4] = [1e-4, -1e-4, 1e-2, -1e-2];
/// Only a multiplier above this can be due to a pole.
pub const HUGE: f64 = 1e6;
/// Moving the points by this share of their size changes a multiplier much only beside a pole.
pub const OFF_THE_POLE: f64 = 1e-6;
