//! The numbers of a block of orbits, as a row of lanes for each quantity.

use std::ops::Range;

use super::LANES;

/// Rows that begin on cache lines.
pub struct Storage {
    numbers: Vec<f64>,
    /// Where the first row begins.
    offset: usize,
    /// How many lanes are in use.
    pub lanes: usize,
}

impl Storage {
    pub fn new(rows: usize) -> Self {
        const CACHE_LINE: usize = 8;
        let numbers = vec![0.0; rows * LANES + CACHE_LINE];
        let offset = numbers.as_ptr().align_offset(CACHE_LINE * size_of::<f64>()).min(CACHE_LINE);
        Self { numbers, offset, lanes: 0 }
    }

    /// The lanes in use of one row.
    #[inline]
    pub fn row(&self, index: usize) -> &[f64] {
        &self.numbers[self.offset + index * LANES..][..self.lanes]
    }

    /// All its lanes.
    pub fn row_mut(&mut self, index: usize) -> &mut [f64] {
        self.span_mut(index..index + 1)
    }

    pub fn span(&self, rows: Range<usize>) -> &[f64] {
        &self.numbers[self.offset..][rows.start * LANES..rows.end * LANES]
    }

    pub fn span_mut(&mut self, rows: Range<usize>) -> &mut [f64] {
        &mut self.numbers[self.offset..][rows.start * LANES..rows.end * LANES]
    }

    #[inline]
    pub fn all_mut(&mut self) -> &mut [f64] {
        &mut self.numbers[self.offset..]
    }
}
