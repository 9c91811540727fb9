//! The encoding of the few x86-64 instructions that generated code uses.

use super::LANES;
use super::op::Op;

/// The vector registers that code is made for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Vectors {
    Avx2,
    Avx512,
}

impl Vectors {
    /// Whether this processor has them, with fused multiply-adds.
    pub fn are_present(self) -> bool {
        match self {
            Self::Avx2 => is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"),
            Self::Avx512 => is_x86_feature_detected!("avx512f"),
        }
    }

    /// How many numbers one register holds.
    pub fn width(self) -> usize {
        match self {
            Self::Avx2 => 4,
            Self::Avx512 => 8,
        }
    }

    pub fn registers(self) -> usize {
        match self {
            Self::Avx2 => 16,
            Self::Avx512 => 32,
        }
    }
}

/// An opcode map and an opcode, as in Intel's manual.
#[derive(Clone, Copy)]
pub struct Opcode(u8, u8);

pub const LOAD: Opcode = Opcode(1, 0x10);
pub const STORE: Opcode = Opcode(1, 0x11);
const SHIFT: Opcode = Opcode(1, 0x73);

#[derive(Clone, Copy)]
pub enum Place {
    Register(usize),
    Row(usize),
}

/// A machine instruction, and which operand of the tape's instruction goes where in it.
pub struct Encoding {
    pub opcode: Opcode,
    /// This operand must be in the register that gets the result.
    pub overwritten: Option<usize>,
    /// This operand must be in a register.
    pub first: Option<usize>,
    /// This operand may be read from memory.
    pub second: usize,
}

impl Encoding {
    /// The form that needs the fewest moves, given which operands are `held` in registers and which
    /// are `dead` afterwards. `None` if `op` is no single instruction.
    pub fn of(op: Op, held: impl Fn(usize) -> bool, dead: impl Fn(usize) -> bool) -> Option<Self> {
        let plain = |opcode, first, second| Some(Self { opcode, overwritten: None, first, second });
        let ordered = |opcode| plain(Opcode(1, opcode), Some(0), 1);
        let commutative =
            |opcode| if held(0) { ordered(opcode) } else { plain(Opcode(1, opcode), Some(1), 0) };
        // Intel's manual gives each fused operation three orders of operands: "132", "213" and
        // "231". The opcodes of the last two are at fixed distances from that of the first.
        let fused = |opcode: u8| {
            let forms = [(0x20, [2, 0, 1]), (0x20, [2, 1, 0]), (0x10, [0, 1, 2]), (0x10, [1, 0, 2])];
            let forms = forms.into_iter().chain([(0, [0, 2, 1]), (0, [1, 2, 0])]);
            let moves = |[overwritten, first, _]: [usize; 3]| {
                usize::from(!(held(overwritten) && dead(overwritten))) + usize::from(!held(first))
            };
            let (form, [overwritten, first, second]) = forms.min_by_key(|&(_, order)| moves(order))?;
            let opcode = Opcode(2, opcode + form);
            Some(Self { opcode, overwritten: Some(overwritten), first: Some(first), second })
        };
        match op {
            Op::Copy => plain(LOAD, None, 0),
            Op::Sqrt => plain(Opcode(1, 0x51), None, 0),
            Op::PowerOfTwo => plain(SHIFT, Some(0), 0),
            Op::Add => commutative(0x58),
            Op::Mul | Op::Scale => commutative(0x59),
            Op::Sub => ordered(0x5C),
            Op::Lesser => ordered(0x5D),
            Op::Div => ordered(0x5E),
            Op::Greater => ordered(0x5F),
            Op::MulAdd => fused(0x98),
            Op::MulSub => fused(0x9A),
            Op::NegMulAdd => fused(0x9C),
            _ => None,
        }
    }
}

/// The body of a loop over vectors, in which `rdi` points at the lanes and `rsi` counts down.
pub struct Code {
    vectors: Vectors,
    bytes: Vec<u8>,
}

impl Code {
    pub fn new(vectors: Vectors) -> Self {
        Self { vectors, bytes: Vec::new() }
    }

    /// One instruction on packed doubles: of 256 bits with the three-byte VEX prefix, or of 512 with the
    /// EVEX prefix. Both hold the high bits of the registers' numbers, inverted.
    pub fn vector(&mut self, Opcode(map, opcode): Opcode, register: usize, first: usize, second: Place) {
        const RDI: u8 = 7;
        let (mode, base) = match second {
            Place::Register(other) => (0b11, other as u8),
            Place::Row(_) => (0b10, RDI),
        };
        let (register, first) = (register as u8, first as u8);
        let high_bits = (!register & 8) << 4 | (!base & 16) << 2 | (!base & 8) << 2 | map;
        let source = (!first & 15) << 3 | 0b101;
        match self.vectors {
            Vectors::Avx2 => self.bytes.extend([0xC4, high_bits, u8::from(map == 2) << 7 | source]),
            Vectors::Avx512 => {
                self.bytes.extend([
                    0x62,
                    high_bits | !register & 16,
                    0x80 | source,
                    0x40 | (!first & 16) >> 1,
                ]);
            }
        }
        self.bytes.extend([opcode, mode << 6 | (register & 7) << 3 | base & 7]);
        if let Place::Row(row) = second {
            self.bytes.extend(((row * LANES * 8) as i32).to_le_bytes());
        }
    }

    pub fn shift_left(&mut self, target: usize, source: usize, bits: u8) {
        // A shift encodes its direction in the field of a register, and its count in a last byte.
        self.vector(SHIFT, 6, target, Place::Register(source));
        self.bytes.push(bits);
    }

    /// Closes the loop, and returns the machine code of the whole function.
    pub fn into_loop(self) -> Vec<u8> {
        let mut bytes = self.bytes;
        bytes.extend([0x48, 0x83, 0xC7, 8 * self.vectors.width() as u8]); // add rdi, one vector
        bytes.extend([0x48, 0xFF, 0xCE]); // dec rsi
        bytes.extend([0x0F, 0x85]); // jnz to the start
        bytes.extend((-(bytes.len() as i32 + 4)).to_le_bytes());
        bytes.extend([0xC5, 0xF8, 0x77, 0xC3]); // vzeroupper; ret
        bytes
    }
}
