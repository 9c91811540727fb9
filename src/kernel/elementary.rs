//! The elementary functions in vector lanes, without branches or tables.
//!
//! Each reduces its argument exactly and sums a short series, to within a few units in the last place.
//! The polynomials meet their functions at Chebyshev nodes, and are good to 10⁻¹⁷. Where a function says
//! which arguments it is for, its caller deals with the rest.
#![allow(clippy::inline_always, reason = "only inlined code gets the caller's instruction set")]

use std::f64::consts::{FRAC_1_PI, FRAC_1_SQRT_2, FRAC_2_PI, FRAC_PI_2, FRAC_PI_4, LN_2, LOG2_E, PI, SQRT_2};

use super::wide::{Isa, Mask, Operand, Wide};

/// Adding this rounds to a whole number and leaves that number in the low bits.
const ROUND: f64 = 6_755_399_441_055_744.0;
/// As [`ROUND`], with the exponent bias added to the low bits.
pub const ROUND_BIASED: f64 = ROUND + 1023.0;

/// Beyond this, reducing an angle by multiples of π is no longer exact.
pub const LARGEST_ANGLE: f64 = 1e6;
/// Up to this size, neither eˣ nor its reciprocal is subnormal.
pub const LARGEST_EXPONENT: f64 = 700.0;
/// At these ends 2ᵏ becomes zero and infinite, so eˣ is right beyond them.
pub const EXP_RANGE: [f64; 2] = [-709.4, 709.9];

/// The leading 30 bits, whose product with a modest whole number is exact.
const fn leading(x: f64) -> f64 {
    f64::from_bits(x.to_bits() >> 23 << 23)
}

pub const LN_2_PARTS: [f64; 2] = [leading(LN_2), (LN_2 - leading(LN_2)) + 2.319_046_813_846_299_6e-17];
/// eʳ = (E + rO)/(E − rO) for |r| ≤ ½ ln 2, where E and O are quadratics in r² with these terms, the
/// lowest first; the highest of O is 1. rO/E approximates tanh(r/2).
pub const EXP_EVEN: [f64; 3] = [30_265.239_239_407_45, 3_362.704_118_216_465_8, 30.015_016_195_926_76];
pub const EXP_ODD: [f64; 2] = [15_132.619_619_703_724, 420.300_424_132_989_63];
const PI_PARTS: [f64; 3] = [leading(PI), PI - leading(PI), 1.224_646_799_147_353_2e-16];

/// 2ᵏ, where the low bits of `biased` hold k plus the exponent bias.
#[inline(always)]
pub fn power_of_two<S: Isa>(biased: Wide<S>) -> Wide<S> {
    biased.map_bits(|bits| bits << 52)
}

/// A number whose sign bit is set where the whole number in the low bits of `rounded` is odd.
#[inline(always)]
fn parity<S: Isa>(rounded: Wide<S>) -> Wide<S> {
    rounded.map_bits(|bits| bits << 63)
}

/// The `terms` are even in number, the lowest first. Even and odd ones are summed apart, which halves the
/// chain of dependent operations.
#[inline(always)]
fn polynomial<S: Isa, const N: usize>(terms: &[f64; N], x: Wide<S>) -> Wide<S> {
    let square = x * x;
    let (mut even, mut odd) = (terms[N - 2].wide(x.0), terms[N - 1].wide(x.0));
    for pair in (0..N / 2 - 1).rev() {
        even = even.mul_add(square, terms[2 * pair]);
        odd = odd.mul_add(square, terms[2 * pair + 1]);
    }
    odd.mul_add(x, even)
}

/// The numbers from which eˣ = 2ᵏ (E + rO)/(E − rO) is made.
pub struct Reduced<T> {
    pub r: T,
    pub even: T,
    pub odd: T,
    pub power: T,
}

/// For arguments in [`EXP_RANGE`].
#[inline(always)]
fn reduced<S: Isa>(x: Wide<S>) -> Reduced<Wide<S>> {
    let biased = x.mul_add(LOG2_E, ROUND_BIASED);
    let k = biased - ROUND_BIASED;
    let r = k.mul_add(-LN_2_PARTS[1], k.mul_add(-LN_2_PARTS[0], x));
    let square = r * r;
    let even = square.mul_add(EXP_EVEN[2], EXP_EVEN[1]).mul_add(square, EXP_EVEN[0]);
    let odd = (square + EXP_ODD[1]).mul_add(square, EXP_ODD[0]);
    Reduced { r, even, odd, power: power_of_two(biased) }
}

/// Results that would be subnormal are zero.
#[inline(always)]
pub fn exp<S: Isa>(x: Wide<S>) -> Wide<S> {
    let Reduced { r, even, odd, power } = reduced(x.raised_to(EXP_RANGE[0]).lowered_to(EXP_RANGE[1]));
    r.mul_add(odd, even) / (-r).mul_add(odd, even) * power
}

/// eˣ − 1 = 2ᵏ · 2rO/(E − rO) + (2ᵏ − 1), in which nothing cancels.
#[inline(always)]
pub fn exp_less_one<S: Isa>(x: Wide<S>) -> Wide<S> {
    let Reduced { r, even, odd, power } = reduced(x.raised_to(EXP_RANGE[0]).lowered_to(EXP_RANGE[1]));
    // An overflow must give ∞, and not ∞ − ∞.
    power.lowered_to(f64::MAX).mul_add((r + r) * odd / (-r).mul_add(odd, even), power - 1.0)
}

/// For arguments up to [`LARGEST_EXPONENT`] in size, as is the next.
#[inline(always)]
pub fn sinh<S: Isa>(x: Wide<S>) -> Wide<S> {
    let gain = exp_less_one(x.abs());
    (0.5 * (gain + gain / (gain + 1.0))).signed_by(x)
}

#[inline(always)]
pub fn cosh<S: Isa>(x: Wide<S>) -> Wide<S> {
    let large = exp(x.abs());
    large.mul_add(0.5, 0.5 / large)
}

#[inline(always)]
pub fn tanh<S: Isa>(x: Wide<S>) -> Wide<S> {
    /// From here on the function rounds to 1.
    const SATURATED: f64 = 20.0;
    let Reduced { r, even, odd, power } = reduced(2.0 * x.abs().lowered_to(SATURATED));
    // The two are (e²ˣ ∓ 1)(E − rO).
    let above = (power + 1.0).mul_add(r * odd, (power - 1.0) * even);
    let below = (power - 1.0).mul_add(r * odd, (power + 1.0) * even);
    (above / below).lowered_to(1.0).signed_by(x)
}

#[inline(always)]
pub fn ln<S: Isa>(x: Wide<S>) -> Wide<S> {
    /// This many doublings take every subnormal number to a normal one.
    const BOOST: u64 = 54;
    if !(!is_normal(x)).any() {
        return ln_scaled(x, ROUND_BIASED.wide(x.0));
    }
    let is_tiny = x.below(f64::MIN_POSITIVE);
    let bias = is_tiny.choose(ROUND_BIASED + BOOST as f64, ROUND_BIASED);
    let value = ln_scaled(is_tiny.choose(x * (1u64 << BOOST) as f64, x), bias);
    let value = x.below(f64::INFINITY).choose(value, x);
    x.below(0.0).choose(f64::NAN, x.equals(0.0).choose(f64::NEG_INFINITY, value))
}

/// Where `x` is positive, and neither subnormal nor infinite.
#[inline(always)]
pub fn is_normal<S: Isa>(x: Wide<S>) -> Mask<S> {
    x.at_least(f64::MIN_POSITIVE) & x.at_most(f64::MAX)
}

/// ln x for a positive normal x, less ln 2 for each unit by which `bias` exceeds [`ROUND_BIASED`].
#[inline(always)]
fn ln_scaled<S: Isa>(x: Wide<S>, bias: Wide<S>) -> Wide<S> {
    /// (2 artanh s − 2s)/s³, in s².
    const TERMS: [f64; 8] = [
        0.666_666_666_666_666_6,
        0.400_000_000_000_008_85,
        0.285_714_285_707_997_84,
        0.222_222_223_925_810_45,
        0.181_817_955_475_211_37,
        0.153_862_447_376_216_65,
        0.132_686_383_692_668_25,
        0.130_880_348_509_275_55,
    ];
    // x = 2ᵏ m with m between √½ and √2, and ln m = 2 artanh((m − 1)/(m + 1)).
    let shifted = x.map_bits(|bits| bits.wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits()));
    let m = shifted.map_bits(|bits| (bits & (u64::MAX >> 12)) + FRAC_1_SQRT_2.to_bits());
    let s = (m - 1.0) / (m + 1.0);
    let factor = (s * s).mul_add(polynomial(&TERMS, s * s), 2.0);
    let k = shifted.map_bits(|bits| ROUND.to_bits() | bits >> 52) - bias;
    k.mul_add(LN_2_PARTS[0], s.mul_add(factor, k * LN_2_PARTS[1]))
}

/// ln(1 + x), for finite x ≥ 0.
#[inline(always)]
fn ln_one_plus<S: Isa>(x: Wide<S>) -> Wide<S> {
    let sum = 1.0 + x;
    (x - (sum - 1.0)) / sum + ln_scaled(sum, ROUND_BIASED.wide(x.0))
}

/// For arguments whose square is finite.
#[inline(always)]
pub fn asinh<S: Isa>(x: Wide<S>) -> Wide<S> {
    ln_one_plus(x.abs() + x * x / (1.0 + x.mul_add(x, 1.0).sqrt())).signed_by(x)
}

/// For arguments from 1 up, whose square is finite.
#[inline(always)]
pub fn acosh<S: Isa>(x: Wide<S>) -> Wide<S> {
    ln_one_plus((x - 1.0) + ((x - 1.0) * (x + 1.0)).sqrt())
}

/// For arguments below 1 in size.
#[inline(always)]
pub fn atanh<S: Isa>(x: Wide<S>) -> Wide<S> {
    (0.5 * ln_one_plus(2.0 * x.abs() / (1.0 - x.abs()))).signed_by(x)
}

/// For angles up to [`LARGEST_ANGLE`] in size, as are the next two.
#[inline(always)]
pub fn sin<S: Isa>(x: Wide<S>) -> Wide<S> {
    let turns = x.mul_add(FRAC_1_PI, ROUND);
    sine(less_half_turns(x, turns - ROUND).signed_by(parity(turns)))
}

#[inline(always)]
pub fn cos<S: Isa>(x: Wide<S>) -> Wide<S> {
    let turns = x.mul_add(FRAC_1_PI, 0.5) + ROUND;
    sine(less_half_turns(x, (turns - ROUND) - 0.5).signed_by(parity(turns)))
}

/// Lambert's continued fraction, cut off after 17, within an eighth of a turn of a zero or a pole.
#[inline(always)]
pub fn tan<S: Isa>(x: Wide<S>) -> Wide<S> {
    const ABOVE: [f64; 4] = [-4_729_725.0, 135_135.0, -990.0, 1.0];
    const BELOW: [f64; 4] = [-16_216_200.0, 945_945.0, -13_860.0, 45.0];
    const FIRST: f64 = 34_459_425.0;
    let quarters = x.mul_add(FRAC_2_PI, ROUND);
    let r = less_half_turns(x, 0.5 * (quarters - ROUND));
    let above = r * (r * r).mul_add(polynomial(&ABOVE, r * r), FIRST);
    let below = (r * r).mul_add(polynomial(&BELOW, r * r), FIRST);
    let is_near_pole = 1.0.wide(x.0).signed_by(parity(quarters)).below(0.0);
    is_near_pole.choose(-below, above) / is_near_pole.choose(above, below)
}

/// x − kπ
#[inline(always)]
fn less_half_turns<S: Isa>(x: Wide<S>, k: Wide<S>) -> Wide<S> {
    k.mul_add(-PI_PARTS[2], k.mul_add(-PI_PARTS[1], k.mul_add(-PI_PARTS[0], x)))
}

/// For angles up to π/2 in size.
#[inline(always)]
fn sine<S: Isa>(r: Wide<S>) -> Wide<S> {
    /// (sin r − r)/r³, in r².
    const TERMS: [f64; 8] = [
        -0.166_666_666_666_666_66,
        0.008_333_333_333_333_316,
        -1.984_126_984_125_488_5e-4,
        2.755_731_921_913_918_3e-6,
        -2.505_210_761_393_476e-8,
        1.605_897_711_407_467_3e-10,
        -7.643_963_965_925_357e-13,
        2.731_365_867_494_017e-15,
    ];
    // Rounding must not take it past 1, where its arcsine or a root of 1 − sin² would be undefined.
    (r * (r * r)).mul_add(polynomial(&TERMS, r * r), r).lowered_to(1.0).raised_to(-1.0)
}

/// For a point whose |x| + |y| is a normal number.
#[inline(always)]
pub fn atan2<S: Isa>(y: Wide<S>, x: Wide<S>) -> Wide<S> {
    /// (arctan t − t)/t³, in t².
    const TERMS: [f64; 12] = [
        -0.333_333_333_333_333_3,
        0.199_999_999_999_998,
        -0.142_857_142_856_593_26,
        0.111_111_111_051_067_05,
        -0.090_909_087_510_766_36,
        0.076_922_963_049_744_7,
        -0.066_664_236_280_692_58,
        0.058_789_145_444_006_215,
        -0.052_303_478_730_160_745,
        0.045_511_081_263_251_72,
        -0.034_558_092_551_413_795,
        0.016_271_944_751_624_06,
    ];
    // The angle is measured from the nearest axis or diagonal, so that |t| ≤ tan(π/8).
    let is_steep = y.abs().above(x.abs());
    let (small, large) = (is_steep.choose(x, y).abs(), is_steep.choose(y, x).abs());
    let is_diagonal = small.above((SQRT_2 - 1.0) * large);
    let t = is_diagonal.choose(small - large, small) / is_diagonal.choose(small + large, large);
    let angle = (t * (t * t)).mul_add(polynomial(&TERMS, t * t), t) + is_diagonal.choose(FRAC_PI_4, 0.0);
    let angle = is_steep.choose(FRAC_PI_2 - angle, angle);
    x.below(0.0).choose(PI - angle, angle).signed_by(y)
}

/// The other side of a right triangle with a hypotenuse of 1, for the arcsine and the arccosine.
#[inline(always)]
pub fn other_leg<S: Isa>(x: Wide<S>) -> Wide<S> {
    ((1.0 - x) * (1.0 + x)).sqrt()
}
