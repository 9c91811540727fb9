//! The ways in which a tape can run, and the choice among them.

use super::wide::{self, Best};
#[cfg(target_arch = "x86_64")]
use super::x86::Vectors;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backend {
    /// The interpreter, with the instructions that every processor of the architecture has.
    Portable,
    /// The interpreter, with the best vector instructions that this processor has.
    Vector,
    /// Machine code for the arithmetic where that is possible, and `Vector` for the rest.
    Native,
    /// As `Native`, but without AVX-512.
    Avx2,
}

impl Backend {
    /// `Native`, unless the environment variable `BIFURCA_BACKEND` is `avx2`, `vector` or `portable`.
    pub fn chosen() -> Self {
        match std::env::var("BIFURCA_BACKEND").as_deref() {
            Ok("portable") => Self::Portable,
            Ok("vector") => Self::Vector,
            Ok("avx2") => Self::Avx2,
            _ => Self::Native,
        }
    }

    /// The back end for a tape that runs too seldom to repay making machine code.
    pub fn interpreted(self) -> Self {
        if self == Self::Portable { self } else { Self::Vector }
    }

    pub(super) fn best(self) -> Option<Best> {
        wide::best().filter(|_| self != Self::Portable)
    }

    /// Whether arithmetic becomes machine code on this processor.
    pub(super) fn makes_code(self) -> bool {
        cfg!(target_arch = "x86_64") && self != self.interpreted() && self.best().is_some()
    }

    #[cfg(target_arch = "x86_64")]
    pub(super) fn vectors(self) -> Vectors {
        if self == Self::Native && Vectors::Avx512.are_present() { Vectors::Avx512 } else { Vectors::Avx2 }
    }
}
