//! Further quantities of the orbits in a block, computed in the same lanes.

use super::backend::Backend;
use super::lowering::Arithmetic;
use super::machine::Routine;
use super::tape::Tapes;
use super::{Block, LANES};
use crate::expr::{Draw, Expr, Graph, Input, Stream};

/// Some outputs of a graph, compiled. Its rows are the state, the step, the draws and then the results.
pub struct Readout {
    dimension: usize,
    draws: Vec<Draw>,
    first_result: usize,
    first_parameter: usize,
    parameters: usize,
    rows: usize,
    setup: Routine,
    routine: Routine,
}

impl Readout {
    /// The `outputs` depend on the first `dimension` coordinates.
    pub fn new(graph: &Graph, outputs: &[Expr], dimension: usize) -> Self {
        let (g, draws) = (graph.extend(), graph.draws(outputs));
        let outputs = g.substitute(outputs, |input| (input == Input::Step).then(|| g.state(dimension)));
        let outputs = g.reading_draws(&outputs, &draws, dimension + 1);
        let first_result = dimension + 1 + draws.len();
        let slots = first_result + outputs.len();
        let results = (first_result..).zip(outputs).collect();
        let backend = Backend::chosen();
        let tapes = Tapes::new(&g.finish(), slots, &[results], Arithmetic::AsWritten, backend);
        Self {
            dimension,
            draws,
            first_result,
            first_parameter: slots,
            parameters: tapes.parameters,
            rows: tapes.rows.max(slots),
            setup: Routine::new(&tapes.setup, tapes.rows, backend.interpreted()),
            routine: Routine::new(&tapes.routines[0], tapes.slots, backend),
        }
    }

    /// Room for the orbits of one block, each given by its parameter values.
    pub fn lanes<'a>(&self, orbits: impl IntoIterator<Item = &'a [f64]>) -> Readings<'_> {
        let storage = vec![0.0; self.rows * LANES + 8];
        let offset = storage.as_ptr().align_offset(64).min(8);
        let mut readings = Readings { readout: self, storage, offset, lanes: 0 };
        for (lane, values) in orbits.into_iter().enumerate() {
            for (row, &value) in (self.first_parameter..).zip(&values[..self.parameters]) {
                readings.row_mut(row)[lane..].fill(value);
            }
            readings.lanes += 1;
        }
        self.setup.run(&mut readings.storage[offset..], readings.lanes);
        readings
    }
}

pub struct Readings<'r> {
    readout: &'r Readout,
    storage: Vec<f64>,
    /// Where the rows begin in `storage`, so that they are aligned to cache lines.
    offset: usize,
    lanes: usize,
}

impl Readings<'_> {
    /// Computes the outputs at the present step of `block`, with the draws that take it to the next.
    pub fn take(&mut self, block: &Block, stream: Stream) {
        let Self { readout, offset, lanes, .. } = *self;
        for i in 0..readout.dimension {
            self.row_mut(i)[..lanes].copy_from_slice(block.coordinate(i));
        }
        self.row_mut(readout.dimension).fill(block.index() as f64);
        for (row, &draw) in (readout.dimension + 1..).zip(&readout.draws) {
            self.row_mut(row).fill(stream.value(draw, block.index()));
        }
        readout.routine.run(&mut self.storage[offset..], lanes);
    }

    /// One output of every orbit.
    pub fn output(&self, index: usize) -> &[f64] {
        &self.storage[self.offset + (self.readout.first_result + index) * LANES..][..self.lanes]
    }

    fn row_mut(&mut self, index: usize) -> &mut [f64] {
        &mut self.storage[self.offset + index * LANES..][..LANES]
    }
}
