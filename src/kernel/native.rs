//! A run of arithmetic instructions as one loop of AVX2 or AVX-512 machine code.
//!
//! The interpreter keeps one result in registers; here they all stay there. Each
//! tape instruction becomes the machine instruction that the interpreter would use, so the results
//! are the same to the last bit.

use memmap2::{Mmap, MmapMut};

use super::LANES;
use super::op::Op;
use super::tape::{Instruction, NEVER, Reads};
use super::x86::{Code, Encoding, LOAD, Place, STORE, Vectors};

pub struct Native {
    code: Mmap,
    /// The number of rows that the code may touch.
    rows: usize,
    vectors: Vectors,
}

impl Native {
    /// Compiles a `run` of arithmetic. Gives `None` if the processor lacks these `vectors`, or the system
    /// forbids executable memory.
    pub fn compile(run: &[Instruction], reads: &[Reads], vectors: Vectors) -> Option<Self> {
        if !vectors.are_present() {
            return None;
        }
        let rows = run.iter().flat_map(|i| i.operands.iter().chain([&i.target])).max()? + 1;
        i32::try_from(rows * LANES * 8).ok()?;
        let mut assembler =
            Assembler { code: Code::new(vectors), registers: vec![None; vectors.registers()] };
        for (instruction, reads) in run.iter().zip(reads) {
            assembler.instruction(instruction, reads)?;
        }
        let bytes = assembler.finish();
        let mut memory = MmapMut::map_anon(bytes.len()).ok()?;
        memory.copy_from_slice(&bytes);
        Some(Self { code: memory.make_exec().ok()?, rows, vectors })
    }

    #[allow(unsafe_code, reason = "calling generated code cannot be checked by the compiler")]
    pub fn run(&self, rows: &mut [f64], lanes: usize) {
        assert!(rows.len() >= self.rows * LANES && (1..=LANES).contains(&lanes));
        // A shift spares a division at every step.
        let count = (lanes + self.vectors.width() - 1) >> self.vectors.width().trailing_zeros();
        // SAFETY: `code` is a whole function of this signature, made by `compile` for this processor
        // and mapped read-only. It touches the first `lanes` numbers, rounded up to a vector, of
        // `self.rows` rows, which the assertion keeps inside `rows`. It changes only registers that
        // the System V convention lets a callee change.
        unsafe {
            let function: extern "sysv64" fn(*mut f64, usize) = std::mem::transmute(self.code.as_ptr());
            function(rows.as_mut_ptr(), count);
        }
    }
}

/// What a register holds.
#[derive(Clone, Copy)]
struct Held {
    row: usize,
    next_read: usize,
    /// The row in memory is out of date.
    unsaved: bool,
}

struct Assembler {
    code: Code,
    registers: Vec<Option<Held>>,
}

impl Assembler {
    fn instruction(&mut self, instruction: &Instruction, reads: &Reads) -> Option<()> {
        let rows = &instruction.operands;
        let held = |k: usize| self.holder(rows[k]).is_some();
        let Encoding { opcode, overwritten, first, second } =
            Encoding::of(instruction.op, held, |k| reads.operands[k] == NEVER)?;
        let mut keep: Vec<usize> = rows.iter().filter_map(|&row| self.holder(row)).collect();
        let first = first.map_or(0, |k| self.load(rows[k], &keep));
        keep.push(first);
        let places: Vec<Place> =
            rows.iter().map(|&row| self.holder(row).map_or(Place::Row(row), Place::Register)).collect();
        for (&place, &next_read) in places.iter().zip(&reads.operands) {
            if let Place::Register(register) = place {
                let held = &mut self.registers[register];
                *held = held.filter(|_| next_read != NEVER).map(|held| Held { next_read, ..held });
            }
        }
        let target = match overwritten.map(|k| places[k]) {
            Some(Place::Register(dead)) if self.registers[dead].is_none() => dead,
            Some(place) => {
                let copy = self.vacate(&keep);
                self.code.vector(LOAD, copy, 0, place);
                copy
            }
            None => self.vacate(&[]),
        };
        if instruction.op == Op::PowerOfTwo {
            self.code.shift_left(target, first, 52);
        } else {
            self.code.vector(opcode, target, first, places[second]);
        }
        self.registers[target] =
            Some(Held { row: instruction.target, next_read: reads.target, unsaved: true });
        Some(())
    }

    fn holder(&self, row: usize) -> Option<usize> {
        self.registers.iter().position(|held| held.is_some_and(|held| held.row == row))
    }

    fn load(&mut self, row: usize, keep: &[usize]) -> usize {
        self.holder(row).unwrap_or_else(|| {
            let register = self.vacate(keep);
            self.code.vector(LOAD, register, 0, Place::Row(row));
            self.registers[register] = Some(Held { row, next_read: 0, unsaved: false });
            register
        })
    }

    /// Frees the register whose value is needed last (Belady's rule).
    fn vacate(&mut self, keep: &[usize]) -> usize {
        let next_read = |&register: &usize| self.registers[register].map_or(NEVER, |held| held.next_read);
        let register =
            (0..self.registers.len()).filter(|r| !keep.contains(r)).max_by_key(next_read).unwrap_or(0);
        self.save(register);
        register
    }

    fn save(&mut self, register: usize) {
        if let Some(held) = self.registers[register].take().filter(|held| held.unsaved) {
            self.code.vector(STORE, register, 0, Place::Row(held.row));
        }
    }

    fn finish(mut self) -> Vec<u8> {
        (0..self.registers.len()).for_each(|register| self.save(register));
        self.code.into_loop()
    }
}
