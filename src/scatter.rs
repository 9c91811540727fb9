//! Scattered numbers, which are the same on every machine and with every compiler.
//!
//! [`SplitMix64`] gives a random stream, and [`keyed`] a random number that can be asked for again.
//! [`evenly`] is for covering a box with few points, where random ones would leave gaps.

use std::convert::Infallible;

/// The generator of Steele, Lea and Flood (OOPSLA 2014), with Vigna's mixer. It holds its seed at first.
///
/// Studies save their seeds, so what it gives must never change.
pub struct SplitMix64(pub u64);

impl SplitMix64 {
    #[inline]
    pub fn bits(&mut self) -> u64 {
        /// 2⁶⁴ divided by the golden ratio.
        const INCREMENT: u64 = 0x9E37_79B9_7F4A_7C15;
        const MIXERS: [u64; 2] = [0xBF58_476D_1CE4_E5B9, 0x94D0_49BB_1331_11EB];
        self.0 = self.0.wrapping_add(INCREMENT);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(MIXERS[0]);
        let z = (z ^ (z >> 27)).wrapping_mul(MIXERS[1]);
        z ^ (z >> 31)
    }

    /// In [0, 1).
    pub fn uniform(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1_u64 << 53) as f64
    }
}

impl rand_core::TryRng for SplitMix64 {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.bits() >> 32) as u32)
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.bits())
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        bytes.fill_with(|| (self.bits() >> 56) as u8);
        Ok(())
    }
}

/// A number in [0, 1) that depends on `key` alone. The key is plain numbers, since what `Hash` makes of
/// a value may change with the compiler.
pub fn keyed(key: &[usize]) -> f64 {
    SplitMix64(key.iter().fold(0, |seed, &part| SplitMix64(seed ^ part as u64).bits())).uniform()
}

/// Coordinate `i` of point `k` of Roberts's sequence, which fills the unit cube of `n` dimensions evenly.
pub fn evenly(n: usize, k: usize, i: usize) -> f64 {
    /// Each round of the iteration gains more than half a digit, and the root need not be exact.
    const ROUNDS: usize = 20;
    // The steps are powers of the root of xⁿ⁺¹ = x + 1, which for one dimension is the golden ratio.
    let root = (0..ROUNDS).fold(2.0, |x: f64, _| (1.0 + x).powf(1.0 / (n + 1) as f64));
    (0.5 + (k + 1) as f64 / root.powi(i as i32 + 1)).fract()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stream_is_the_published_one() {
        let mut stream = SplitMix64(1_234_567);
        let published = [
            6_457_827_717_110_365_317,
            3_203_168_211_198_807_973,
            9_817_491_932_198_370_423,
            4_593_380_528_125_082_431,
            16_408_922_859_458_223_821,
        ];
        assert_eq!(published.map(|_| stream.bits()), published);
        assert_eq!(SplitMix64(0).bits(), 0xE220_A839_7B1D_CDAF);
        assert!((SplitMix64(1_234_567).uniform() - published[0] as f64 / 2_f64.powi(64)).abs() < 1e-15);
    }

    /// How many of `count` points fall in each of the 4 × 4 cells of the unit square.
    fn cells(count: usize, point: impl Fn(usize) -> [f64; 2]) -> [f64; 16] {
        let mut cells = [0.0; 16];
        for [x, y] in (0..count).map(point) {
            cells[4 * (4.0 * x) as usize + (4.0 * y) as usize] += 1.0;
        }
        cells
    }

    #[test]
    fn like_keys_give_unrelated_numbers() {
        let others: [fn(usize) -> Vec<usize>; 4] =
            [|k| vec![k + 1, 0], |k| vec![k, 1], |k| vec![0, k], |k| vec![k, 0, 0]];
        for other in others {
            let counts = cells(16_000, |k| [keyed(&[k, 0]), keyed(&other(k))]);
            // Four standard deviations of a count with mean 1000.
            assert!(counts.iter().all(|count| (count - 1000.0).abs() < 4.0 * 1000_f64.sqrt()), "{counts:?}");
        }
    }

    #[test]
    fn even_points_leave_smaller_gaps_than_random_ones() {
        let golden = (5_f64.sqrt() - 1.0) / 2.0;
        assert!((evenly(1, 6, 0) - (0.5 + 7.0 * golden).fract()).abs() < 1e-8);
        // Random points would stray from 100 with a standard deviation of 10.
        let counts = cells(1600, |k| [0, 1].map(|i| evenly(2, k, i)));
        assert!(counts.iter().all(|count| (count - 100.0).abs() <= 5.0), "{counts:?}");
    }
}
