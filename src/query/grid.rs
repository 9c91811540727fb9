//! Grids over two parameters or two variables.

use super::Point;
use crate::analysis::sweep::GridAxis;
use crate::number::Interval;

/// Where the points of a grid lie.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lattice {
    pub view: [Interval; 2],
    pub size: [usize; 2],
    /// The points are the centres of cells that tile the view, as pixels are. Otherwise the first and
    /// the last lie on its edges.
    centred: bool,
}

impl Lattice {
    pub fn of_cells(view: [Interval; 2], size: [usize; 2]) -> Self {
        Self { view, size, centred: true }
    }

    pub fn of_axes(axes: [GridAxis; 2]) -> Self {
        Self { view: axes.map(|axis| axis.range), size: axes.map(|axis| axis.count), centred: false }
    }

    pub fn resized(self, size: [usize; 2]) -> Self {
        Self { size, ..self }
    }

    pub fn count(self) -> usize {
        self.size[0] * self.size[1]
    }

    /// Its points, as a share of those of `full`.
    pub fn share_of(self, full: Self) -> f64 {
        self.count() as f64 / full.count() as f64
    }

    /// Its axes, as values of the parameters or variables at `indices`.
    pub fn axes(self, indices: [usize; 2]) -> [GridAxis; 2] {
        [0, 1].map(|k| {
            let (index, range, count) = (indices[k], self.view[k], self.size[k]);
            if self.centred {
                GridAxis::of_cells(index, range, count)
            } else {
                GridAxis { index, range, count }
            }
        })
    }
}

/// A value at each point of a lattice, the first axis varying fastest.
pub struct Grid<T> {
    pub lattice: Lattice,
    pub cells: Vec<T>,
}

impl<T: Copy> Grid<T> {
    pub fn at(&self, point: Point) -> Option<T> {
        let Lattice { view, size, .. } = self.lattice;
        let place = |k: usize| {
            let fraction = view[k].fraction(point[k]);
            (0.0..1.0).contains(&fraction).then_some((fraction * size[k] as f64) as usize)
        };
        self.cells.get(place(1)? * size[0] + place(0)?).copied()
    }

    /// Each value with its place.
    pub fn placed(&self) -> impl Iterator<Item = (Point, T)> {
        let [x, y] = self.lattice.axes([0, 1]);
        let place = move |k: usize| [x.value(k % x.count), y.value(k / x.count)];
        self.cells.iter().enumerate().map(move |(k, &cell)| (place(k), cell))
    }
}
