//! The kinds of codimension-2 point, and what is reported of one.

use crate::analysis::cycles::Cycle;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Codim2Kind {
    /// 1:k, for k from 1 to 4.
    Resonance(u8),
    FoldFlip,
    Cusp,
    GeneralisedFlip,
    Chenciner,
    FoldNeimarkSacker,
    FlipNeimarkSacker,
    DoubleNeimarkSacker,
}

impl Codim2Kind {
    /// The name in the commands' output.
    pub fn key(self) -> &'static str {
        self.names()[0]
    }

    pub fn name(self) -> &'static str {
        self.names()[1]
    }

    /// The usual abbreviation, for a label on a plot.
    pub fn label(self) -> &'static str {
        self.names()[2]
    }

    fn names(self) -> [&'static str; 3] {
        match self {
            Self::Resonance(1) => ["resonance-1:1", "1:1 resonance", "R1"],
            Self::Resonance(2) => ["resonance-1:2", "1:2 resonance", "R2"],
            Self::Resonance(3) => ["resonance-1:3", "1:3 resonance", "R3"],
            Self::Resonance(_) => ["resonance-1:4", "1:4 resonance", "R4"],
            Self::FoldFlip => ["fold-flip", "Fold–flip", "FF"],
            Self::Cusp => ["cusp", "Cusp", "CP"],
            Self::GeneralisedFlip => ["generalised-flip", "Generalised flip", "GF"],
            Self::Chenciner => ["chenciner", "Chenciner", "CH"],
            Self::FoldNeimarkSacker => ["fold-neimark-sacker", "Fold–Neimark–Sacker", "LPNS"],
            Self::FlipNeimarkSacker => ["flip-neimark-sacker", "Flip–Neimark–Sacker", "PDNS"],
            Self::DoubleNeimarkSacker => ["double-neimark-sacker", "Double Neimark–Sacker", "NSNS"],
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Codim2Point {
    pub kind: Codim2Kind,
    pub values: [f64; 2],
    pub cycle: Cycle,
    pub form: CriticalForm,
}

/// The normal form at a codimension-2 point.
#[derive(Clone, Debug, PartialEq)]
pub struct CriticalForm {
    /// By their keys. There are none where the generic normal form is not that of the point.
    pub coefficients: Vec<(&'static str, f64)>,
    /// The generic theory applies, and no coefficient that it needs vanishes.
    pub is_generic: bool,
    /// What happens nearby, or why the normal form does not tell.
    pub meaning: String,
}
