//! The rules by which an orbit gets its verdict. `docs/methods.md` tabulates them.

/// The rule that gave a verdict. For an undecided orbit it names the evidence that was lacking.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// Escaped. A coordinate is not finite or exceeds 10¹² in size.
    Escaped,
    /// Extinct. A population fell below the smallest number, and the map is undefined without it.
    VanishedUndefined,
    /// Extinct. A population fell below the smallest number, though a trace of it would grow again.
    VanishedUnstable,
    /// Stochastic. A draw has an effect at these values.
    HasNoise,
    /// Fixed point or cycle. A return within 10⁻⁷, and within 10⁻⁵ of a stable cycle.
    ClosedOnCycle,
    /// Fixed point or cycle. A return within 10⁻¹⁴ with no coordinate still growing; the cycle may be
    /// unstable.
    RepeatsExactly,
    /// Fixed point or cycle. The orbit contracts at a stable cycle's own rate, to within 20%.
    ApproachesCycle,
    /// Fixed point or cycle. A forced map with growth below −3, and a return within 10⁻¹¹ (10⁻⁷ for a fixed
    /// point).
    ForcedRepeats,
    /// Quasi-periodic. A forced map with growth below −3, no such return, and motion steady to 1%.
    FollowsForcing,
    /// Quasi-periodic. The largest growth is about zero and small beside the next, motion is steady to 25%,
    /// and the orbit has gone right round.
    AttractingCurve,
    /// Quasi-periodic. Several growths are about zero and sum to less than 10⁻³ in size, motion is steady
    /// to 1%, and the orbit has gone right round.
    PreservesVolume,
    /// Chaotic. Growth above 2 in both halves and an exponent above twice its error, in an orbit that
    /// wanders.
    SustainedGrowth,
    /// Hyperchaotic. The second exponent is also above three times its error, with growth above 2.
    GrowthInTwoDirections,
    /// Undecided. An exponent is not a number.
    NoExponents,
    /// Undecided. Growth is −1 or less, but no cycle fits.
    NoCycleFound,
    /// Undecided. Growth is 1 or more, but fails the test for chaos.
    GrowthUnproven,
    /// Undecided. Motion differs between the halves by more than the kind allows (a factor of 30 for
    /// chaos).
    UnsteadyMotion,
    /// Undecided. The orbit ends a quarter of its path or more from where it began, or returns within 10⁻⁷
    /// (for chaos, of its own size), or is that of one variable whose map both rises and falls on it.
    NotWandering,
    /// Undecided. The exponent is within 5% of a nearby cycle's, and the whole run grows by less than 40.
    LeavingCycle,
    /// Undecided. The closest return, times the steps, is at most twice the orbit's reach.
    CurveNotFilled,
    /// Undecided. The largest growth is not below 5% of the next in size (20% if it is within its own
    /// error).
    WeakAttraction,
    /// Undecided. Several growths are about zero, but their sum is 10⁻³ or more in size.
    VolumeChanges,
    /// Undecided. A nearby cycle has an exponent that is not zero, but grows by less than 1 in size over
    /// the run.
    WeakFocus,
}

impl Rule {
    /// Its name in the output of commands, such as `closed-on-cycle`.
    pub fn key(self) -> &'static str {
        match self {
            Self::Escaped => "escaped",
            Self::VanishedUndefined => "vanished-undefined",
            Self::VanishedUnstable => "vanished-unstable",
            Self::HasNoise => "has-noise",
            Self::ClosedOnCycle => "closed-on-cycle",
            Self::RepeatsExactly => "repeats-exactly",
            Self::ApproachesCycle => "approaches-cycle",
            Self::ForcedRepeats => "forced-repeats",
            Self::FollowsForcing => "follows-forcing",
            Self::AttractingCurve => "attracting-curve",
            Self::PreservesVolume => "preserves-volume",
            Self::SustainedGrowth => "sustained-growth",
            Self::GrowthInTwoDirections => "growth-in-two-directions",
            Self::NoExponents => "no-exponents",
            Self::NoCycleFound => "no-cycle-found",
            Self::GrowthUnproven => "growth-unproven",
            Self::UnsteadyMotion => "unsteady-motion",
            Self::NotWandering => "not-wandering",
            Self::LeavingCycle => "leaving-cycle",
            Self::CurveNotFilled => "curve-not-filled",
            Self::WeakAttraction => "weak-attraction",
            Self::VolumeChanges => "volume-changes",
            Self::WeakFocus => "weak-focus",
        }
    }

    /// Why the verdict was given, in one plain sentence.
    pub fn reason(self) -> &'static str {
        match self {
            Self::Escaped => "A variable grew beyond 10¹² in size or became undefined.",
            Self::VanishedUndefined => "The map is undefined once the population is gone.",
            Self::VanishedUnstable => "The population reached zero, though any trace of it would grow again.",
            Self::HasNoise => "The equations draw random numbers.",
            Self::ClosedOnCycle => {
                "The orbit returns to where it was, on a fixed point or cycle that attracts nearby \
                 orbits."
            }
            Self::RepeatsExactly => {
                "The orbit repeats itself to the last digits, though nearby orbits need not be drawn to \
                 it."
            }
            Self::ApproachesCycle => {
                "The orbit is still closing in on a stable fixed point or cycle, at the rate that its \
                 multipliers predict."
            }
            Self::ForcedRepeats => "The orbit forgets its start and repeats itself under the forcing.",
            Self::FollowsForcing => {
                "The orbit forgets its start and follows the forcing steadily, but no repeat was found."
            }
            Self::AttractingCurve => {
                "The orbit goes steadily round a closed curve without repeating, and nearby orbits \
                 neither spread along it nor leave it."
            }
            Self::PreservesVolume => {
                "The orbit goes steadily round a curve or torus without repeating, and nearby orbits keep \
                 their distance."
            }
            Self::SustainedGrowth => {
                "Nearby orbits move apart exponentially in both halves of the run, while the orbit keeps \
                 wandering."
            }
            Self::GrowthInTwoDirections => {
                "Nearby orbits move apart exponentially in at least two directions, while the orbit keeps \
                 wandering."
            }
            Self::NoExponents => {
                "The Lyapunov exponents could not be measured, because the run is too short or the map \
                 has no derivative on the orbit."
            }
            Self::NoCycleFound => {
                "Nearby orbits draw together, but no fixed point or cycle was found that accounts for it."
            }
            Self::GrowthUnproven => "Nearby orbits move apart, but too little or too unevenly to show chaos.",
            Self::UnsteadyMotion => {
                "The size of the orbit's steps is still changing, so it has not settled yet."
            }
            Self::NotWandering => {
                "The orbit creeps one way or all but repeats, and no fixed point or cycle was found that \
                 accounts for it."
            }
            Self::LeavingCycle => {
                "Nearby orbits move apart, but only as they would while leaving an unstable fixed point \
                 or cycle."
            }
            Self::CurveNotFilled => {
                "The orbit may lie on a closed curve, but it has not yet gone all the way round."
            }
            Self::WeakAttraction => {
                "The orbit may lie on a closed curve, but the pull towards it is too weak to rule out a \
                 slow spiral."
            }
            Self::VolumeChanges => {
                "Nearby orbits slowly draw together or spread, so the orbit may be a slow spiral."
            }
            Self::WeakFocus => {
                "The orbit circles a fixed point or cycle that attracts or repels too weakly to show in a \
                 run of this length."
            }
        }
    }
}
