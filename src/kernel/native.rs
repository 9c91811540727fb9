//! A run of arithmetic instructions as one loop of AVX2 machine code.
//!
//! The interpreter stores every result and loads it again; here values stay in registers. Each
//! tape instruction becomes the machine instruction that the interpreter would use, so the results
//! are the same to the last bit.

use std::collections::HashMap;
use std::ops::Range;

use memmap2::{Mmap, MmapMut};

use super::LANES;
use super::lowering::Op;
use super::tape::Instruction;

const VECTOR: usize = 4;
/// The next read of a value that is never read again.
const NEVER: usize = usize::MAX;

pub struct Native {
    code: Mmap,
    /// The number of rows that the code may touch.
    rows: usize,
}

impl Native {
    /// Compiles the arithmetic `run` of a tape whose first `slots` rows outlive it. Gives `None`
    /// if the processor lacks AVX2 or FMA, or the system forbids executable memory.
    pub fn compile(tape: &[Instruction], run: Range<usize>, slots: usize) -> Option<Self> {
        if !(is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")) {
            return None;
        }
        let rows = tape.iter().flat_map(|i| i.operands.iter().chain([&i.target])).max()? + 1;
        i32::try_from(rows * LANES * 8).ok()?;
        let mut assembler = Assembler::default();
        for (instruction, reads) in tape[run.clone()].iter().zip(&next_reads(tape, slots)[run]) {
            assembler.instruction(instruction, reads)?;
        }
        let bytes = assembler.finish();
        let mut memory = MmapMut::map_anon(bytes.len()).ok()?;
        memory.copy_from_slice(&bytes);
        Some(Self { code: memory.make_exec().ok()?, rows })
    }

    #[allow(unsafe_code, reason = "calling generated code cannot be checked by the compiler")]
    pub fn run(&self, rows: &mut [f64], lanes: usize) {
        assert!(rows.len() >= self.rows * LANES && (1..=LANES).contains(&lanes));
        // SAFETY: `code` is a whole function of this signature, made by `compile` for this processor
        // and mapped read-only. It touches the first `lanes` numbers, rounded up to a vector, of
        // `self.rows` rows, which the assertion keeps inside `rows`. It changes only registers that
        // the System V convention lets a callee change.
        unsafe {
            let function: extern "sysv64" fn(*mut f64, usize) = std::mem::transmute(self.code.as_ptr());
            function(rows.as_mut_ptr(), lanes.div_ceil(VECTOR));
        }
    }
}

/// When an instruction's result and operands are next read.
struct Reads {
    target: usize,
    operands: Vec<usize>,
}

fn next_reads(tape: &[Instruction], slots: usize) -> Vec<Reads> {
    let mut next: HashMap<usize, usize> = (0..slots).map(|slot| (slot, tape.len())).collect();
    let mut reads = Vec::new();
    for (position, instruction) in tape.iter().enumerate().rev() {
        let target = next.remove(&instruction.target).unwrap_or(NEVER);
        let operands = instruction.operands.iter().map(|row| *next.get(row).unwrap_or(&NEVER)).collect();
        next.extend(instruction.operands.iter().map(|&row| (row, position)));
        reads.push(Reads { target, operands });
    }
    reads.reverse();
    reads
}

/// What a register holds.
#[derive(Clone, Copy)]
struct Held {
    row: usize,
    next_read: usize,
    /// The row in memory is out of date.
    unsaved: bool,
}

#[derive(Clone, Copy)]
enum Place {
    Register(usize),
    Row(usize),
}

/// An opcode map and an opcode, as in Intel's manual.
#[derive(Clone, Copy)]
struct Opcode(u8, u8);

const LOAD: Opcode = Opcode(1, 0x10);
const STORE: Opcode = Opcode(1, 0x11);

#[derive(Default)]
struct Assembler {
    bytes: Vec<u8>,
    registers: [Option<Held>; 16],
}

impl Assembler {
    fn instruction(&mut self, instruction: &Instruction, reads: &Reads) -> Option<()> {
        let opcode = match instruction.op {
            Op::Copy => LOAD,
            Op::Sqrt => Opcode(1, 0x51),
            Op::Add => Opcode(1, 0x58),
            Op::Mul => Opcode(1, 0x59),
            Op::Sub => Opcode(1, 0x5C),
            Op::Lesser => Opcode(1, 0x5D),
            Op::Div => Opcode(1, 0x5E),
            Op::Greater => Opcode(1, 0x5F),
            Op::PowerOfTwo => Opcode(1, 0x73),
            // The "231" forms, which overwrite the addend.
            Op::MulAdd => Opcode(2, 0xB8),
            Op::MulSub => Opcode(2, 0xBA),
            Op::NegMulAdd => Opcode(2, 0xBC),
            _ => return None,
        };
        let mut sources = Vec::new();
        for (&row, &next_read) in instruction.operands.iter().zip(&reads.operands) {
            let register = self.load(row, &sources);
            self.registers[register].as_mut()?.next_read = next_read;
            sources.push(register);
        }
        for &register in &sources {
            self.registers[register].take_if(|held| held.next_read == NEVER);
        }
        let target = match sources[..] {
            [_, _, addend] if self.registers[addend].is_none() => addend,
            [_, _, addend] => {
                let copy = self.vacate(&sources);
                self.emit(LOAD, copy, 0, Place::Register(addend));
                copy
            }
            _ => self.vacate(&[]),
        };
        match sources[..] {
            [only] if instruction.op == Op::PowerOfTwo => {
                // A shift to the left has 6 in place of a register, and its count after it.
                self.emit(opcode, 6, target, Place::Register(only));
                self.bytes.push(52);
            }
            [only] => self.emit(opcode, target, 0, Place::Register(only)),
            _ => self.emit(opcode, target, sources[0], Place::Register(sources[1])),
        }
        self.registers[target] =
            Some(Held { row: instruction.target, next_read: reads.target, unsaved: true });
        Some(())
    }

    fn load(&mut self, row: usize, keep: &[usize]) -> usize {
        let holds = |held: &Option<Held>| held.is_some_and(|held| held.row == row);
        self.registers.iter().position(holds).unwrap_or_else(|| {
            let register = self.vacate(keep);
            self.emit(LOAD, register, 0, Place::Row(row));
            self.registers[register] = Some(Held { row, next_read: 0, unsaved: false });
            register
        })
    }

    /// Frees the register whose value is needed last (Belady's rule).
    fn vacate(&mut self, keep: &[usize]) -> usize {
        let next_read = |&register: &usize| self.registers[register].map_or(NEVER, |held| held.next_read);
        let register = (0..16).filter(|r| !keep.contains(r)).max_by_key(next_read).unwrap_or(0);
        self.save(register);
        register
    }

    fn save(&mut self, register: usize) {
        if let Some(held) = self.registers[register].take().filter(|held| held.unsaved) {
            self.emit(STORE, register, 0, Place::Row(held.row));
        }
    }

    /// One 256-bit instruction on packed doubles, in the three-byte VEX encoding.
    fn emit(&mut self, Opcode(map, opcode): Opcode, register: usize, first: usize, second: Place) {
        const RDI: u8 = 7;
        let (mode, base) = match second {
            Place::Register(other) => (0b11, other as u8),
            Place::Row(_) => (0b10, RDI),
        };
        let (register, first, wide) = (register as u8, first as u8, u8::from(map == 2));
        self.bytes.extend([
            0xC4,
            (!register & 8) << 4 | 0x40 | (!base & 8) << 2 | map,
            wide << 7 | (!first & 15) << 3 | 0b101,
            opcode,
            mode << 6 | (register & 7) << 3 | base & 7,
        ]);
        if let Place::Row(row) = second {
            self.bytes.extend(((row * LANES * 8) as i32).to_le_bytes());
        }
    }

    /// Closes the loop over vectors: `rdi` points at the lanes and `rsi` counts down.
    fn finish(mut self) -> Vec<u8> {
        (0..16).for_each(|register| self.save(register));
        self.bytes.extend([0x48, 0x83, 0xC7, 8 * VECTOR as u8]); // add rdi, 32
        self.bytes.extend([0x48, 0xFF, 0xCE]); // dec rsi
        self.bytes.extend([0x0F, 0x85]); // jnz to the start
        self.bytes.extend((-(self.bytes.len() as i32 + 4)).to_le_bytes());
        self.bytes.extend([0xC5, 0xF8, 0x77, 0xC3]); // vzeroupper; ret
        self.bytes
    }
}
