//! Several vectors that are worked on as one number.
//!
//! A function such as ln is one long chain of dependent operations. Taken a vector at a time it leaves the
//! processor waiting, so each operation is done on four vectors before the next begins.
#![allow(clippy::inline_always, reason = "only inlined code gets the caller's instruction set")]

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use pulp::Simd;
use pulp::bytemuck::{cast, cast_slice_mut};

pub const VECTORS: usize = 4;

/// A set of vector instructions that the interpreter is compiled for.
pub trait Isa: Simd {
    /// Whether a product and a sum can be rounded as one.
    const FUSES: bool = true;

    /// a·b + c
    #[inline(always)]
    fn product_plus(self, a: Self::f64s, b: Self::f64s, c: Self::f64s) -> Self::f64s {
        if Self::FUSES { self.mul_add_f64s(a, b, c) } else { self.add_f64s(self.mul_f64s(a, b), c) }
    }

    /// `a`, negated where the sign bit of `b` is set. pulp's own logic on floats is not always inlined, and
    /// then loses the instruction set.
    #[inline(always)]
    fn signed_by(self, a: Self::f64s, b: Self::f64s) -> Self::f64s {
        cast(self.xor_u64s(cast(a), self.and_u64s(cast(b), self.splat_u64s((-0.0_f64).to_bits()))))
    }

    #[inline(always)]
    fn negated(self, a: Self::f64s) -> Self::f64s {
        self.signed_by(a, self.splat_f64s(-1.0))
    }
}

/// What every processor of the architecture has.
pub use pulp::Scalar128b as Baseline;
#[cfg(target_arch = "aarch64")]
pub use pulp::aarch64::Neon as Best;
#[cfg(target_arch = "x86_64")]
pub use pulp::x86::V3 as Best;

#[cfg(not(any(target_arch = "aarch64", target_arch = "x86_64")))]
pub use Baseline as Best;

/// NEON, or AVX2 with FMA, if this processor has it.
pub fn best() -> Option<Best> {
    cfg_select! {
        any(target_arch = "aarch64", target_arch = "x86_64") => Best::try_new(),
        _ => None,
    }
}

impl Isa for Baseline {
    const FUSES: bool = false;
}

#[cfg(any(target_arch = "aarch64", target_arch = "x86_64"))]
impl Isa for Best {}

#[derive(Clone, Copy)]
pub struct Wide<S: Isa>(pub S, pub [S::f64s; VECTORS]);

/// The lanes of a [`Wide`] in which something holds.
#[derive(Clone, Copy)]
pub struct Mask<S: Isa>(S, [S::m64s; VECTORS]);

/// Closures are not always inlined, so the vectors are spelt out.
macro_rules! each {
    ($kind:ident($simd:expr, $operation:ident($($operand:expr),*))) => {
        $kind($simd, [
            $simd.$operation($($operand.1[0]),*),
            $simd.$operation($($operand.1[1]),*),
            $simd.$operation($($operand.1[2]),*),
            $simd.$operation($($operand.1[3]),*),
        ])
    };
}

/// A wide number, or a plain one that stands in every lane.
pub trait Operand<S: Isa>: Copy {
    fn wide(self, simd: S) -> Wide<S>;
}

impl<S: Isa> Operand<S> for Wide<S> {
    #[inline(always)]
    fn wide(self, _: S) -> Self {
        self
    }
}

impl<S: Isa> Operand<S> for f64 {
    #[inline(always)]
    fn wide(self, simd: S) -> Wide<S> {
        Wide(simd, [simd.splat_f64s(self); VECTORS])
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $operation:ident),*) => {$(
        impl<S: Isa, T: Operand<S>> $operator<T> for Wide<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: T) -> Self {
                let other = other.wide(self.0);
                each!(Self(self.0, $operation(self, other)))
            }
        }

        impl<S: Isa> $operator<Wide<S>> for f64 {
            type Output = Wide<S>;

            #[inline(always)]
            fn $method(self, other: Wide<S>) -> Wide<S> {
                self.wide(other.0).$method(other)
            }
        }
    )*};
}
operators!(Add add add_f64s, Sub sub sub_f64s, Mul mul mul_f64s, Div div div_f64s);

macro_rules! comparisons {
    ($($method:ident $operation:ident),*) => {$(
        #[inline(always)]
        pub fn $method(self, other: impl Operand<S>) -> Mask<S> {
            let other = other.wide(self.0);
            each!(Mask(self.0, $operation(self, other)))
        }
    )*};
}

impl<S: Isa> Neg for Wide<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        each!(Self(self.0, negated(self)))
    }
}

impl<S: Isa> Wide<S> {
    comparisons!(
        below less_than_f64s, at_most less_than_or_equal_f64s, equals equal_f64s,
        above greater_than_f64s, at_least greater_than_or_equal_f64s
    );

    #[inline(always)]
    pub fn is_nan(self) -> Mask<S> {
        !self.equals(self)
    }

    /// `self`·`b` + `c`, in one rounding where the processor can.
    #[inline(always)]
    pub fn mul_add(self, b: impl Operand<S>, c: impl Operand<S>) -> Self {
        let (b, c) = (b.wide(self.0), c.wide(self.0));
        each!(Self(self.0, product_plus(self, b, c)))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        self.signed_by(self)
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        each!(Self(self.0, sqrt_f64s(self)))
    }

    /// `self`, or `limit` if that is greater. What is undefined stays so.
    #[inline(always)]
    pub fn raised_to(self, limit: impl Operand<S>) -> Self {
        self.below(limit).choose(limit, self)
    }

    #[inline(always)]
    pub fn lowered_to(self, limit: impl Operand<S>) -> Self {
        self.above(limit).choose(limit, self)
    }

    /// `self`, negated where the sign bit of `other` is set.
    #[inline(always)]
    pub fn signed_by(self, other: Self) -> Self {
        each!(Self(self.0, signed_by(self, other)))
    }

    /// Changes the bits of each lane, by something so simple that the compiler finds its vector instruction.
    #[inline(always)]
    pub fn map_bits(mut self, change: impl Fn(u64) -> u64) -> Self {
        for bits in cast_slice_mut::<_, u64>(&mut self.1) {
            *bits = change(*bits);
        }
        self
    }

    #[inline(always)]
    pub fn floor(self) -> Self {
        self.map_bits(
            #[inline(always)]
            |bits| f64::from_bits(bits).floor().to_bits(),
        )
    }
}

impl<S: Isa> Mask<S> {
    #[inline(always)]
    pub fn every(simd: S) -> Self {
        0.0.wide(simd).equals(0.0)
    }

    #[inline(always)]
    pub fn choose(self, then: impl Operand<S>, otherwise: impl Operand<S>) -> Wide<S> {
        let (then, otherwise) = (then.wide(self.0), otherwise.wide(self.0));
        each!(Wide(self.0, select_f64s(self, then, otherwise)))
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        let Self(simd, [a, b, c, d]) = self;
        simd.first_true_m64s(simd.or_m64s(simd.or_m64s(a, b), simd.or_m64s(c, d))) < S::F64_LANES
    }
}

impl<S: Isa> Not for Mask<S> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        each!(Self(self.0, not_m64s(self)))
    }
}

impl<S: Isa> BitAnd for Mask<S> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        each!(Self(self.0, and_m64s(self, other)))
    }
}

impl<S: Isa> BitOr for Mask<S> {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        each!(Self(self.0, or_m64s(self, other)))
    }
}
