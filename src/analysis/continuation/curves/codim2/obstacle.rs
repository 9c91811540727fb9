//! What keeps the generic theory from applying at a point that has the multipliers of its kind.

use super::point::Codim2Kind;
use super::words::Words;
use crate::analysis::continuation::bifurcation::Crossing;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// The multiplier 1 is that of a branch point, and not of a fold.
    BranchPoint(Crossing),
    /// One of two equal multipliers is that across an invariant axis.
    InvariantAxis,
    Kink,
    NoDerivatives,
    Conservative,
    FurtherMultiplier,
    /// A double multiplier has no Jordan block.
    TwoEigenvectors,
    /// The angles are in a resonance that adds terms to the normal form.
    Resonance,
}

impl Obstacle {
    pub fn explain(self, kind: Codim2Kind, words: Words) -> String {
        let subject = words.cycle(1);
        let cause = match self {
            Self::BranchPoint(crossing) => {
                let crossing = if crossing == Crossing::Pitchfork { "pitchfork" } else { "transcritical" };
                let really = match kind {
                    Codim2Kind::FoldFlip => format!("This is really a {crossing}–flip point"),
                    Codim2Kind::FoldNeimarkSacker => {
                        format!("This is really a {crossing}–Neimark–Sacker point")
                    }
                    _ => "This resonance lies on a curve of branch points".into(),
                };
                format!(
                    "{really}: {subject}s pass through each other, as on an invariant axis, and do not fold"
                )
            }
            Self::InvariantAxis => {
                format!(
                    "The {subject} lies on an invariant axis, which keeps the two multipliers from coupling"
                )
            }
            Self::Kink => format!("The {subject} lies on a kink of the map"),
            Self::NoDerivatives => format!("The map has too few derivatives at the {subject}"),
            Self::Conservative => {
                "The map preserves area or volume at these values, so nothing nearby attracts".into()
            }
            Self::FurtherMultiplier => "A further multiplier is on the unit circle".into(),
            Self::TwoEigenvectors => {
                "The double multiplier has two eigenvectors, as with a symmetry or uncoupled parts".into()
            }
            Self::Resonance => "The angles of the critical multipliers are in a further resonance".into(),
        };
        format!("{cause}. The generic normal form does not apply.")
    }
}
