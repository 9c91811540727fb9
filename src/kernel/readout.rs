//! Further quantities of the orbits in a block, computed in the same lanes.

use super::Block;
use super::backend::Backend;
use super::lowering::Arithmetic;
use super::machine::Routine;
use super::storage::Storage;
use super::tape::Tapes;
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
        let mut storage = Storage::new(self.rows);
        for (lane, values) in orbits.into_iter().enumerate() {
            for (row, &value) in (self.first_parameter..).zip(&values[..self.parameters]) {
                storage.row_mut(row)[lane..].fill(value);
            }
            storage.lanes += 1;
        }
        self.setup.run(&mut storage);
        Readings { readout: self, storage }
    }
}

pub struct Readings<'r> {
    readout: &'r Readout,
    storage: Storage,
}

impl Readings<'_> {
    /// Computes the outputs at the present step of `block`, with the draws that take it to the next.
    pub fn take(&mut self, block: &Block, stream: Stream) {
        let Self { readout, storage } = self;
        let lanes = storage.lanes;
        for i in 0..readout.dimension {
            storage.row_mut(i)[..lanes].copy_from_slice(block.coordinate(i));
        }
        storage.row_mut(readout.dimension).fill(block.index() as f64);
        for (row, &draw) in (readout.dimension + 1..).zip(&readout.draws) {
            storage.row_mut(row).fill(stream.value(draw, block.index()));
        }
        readout.routine.run(storage);
    }

    /// One output of every orbit.
    pub fn output(&self, index: usize) -> &[f64] {
        self.storage.row(self.readout.first_result + index)
    }
}
