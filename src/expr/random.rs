//! Random expressions of two variables and two parameters, for property tests.

use fastrand::Rng;

use super::{Binary as B, Builder, Expr, Input, Unary as U};

#[rustfmt::skip]
const UNARY: [U; 20] = [
    U::Neg, U::Abs, U::Sign, U::Floor, U::Sqrt, U::Exp, U::Ln, U::Sin, U::Cos, U::Tan, U::Asin,
    U::Acos, U::Atan, U::Sinh, U::Cosh, U::Tanh, U::Asinh, U::Acosh, U::Atanh, U::Gamma,
];
const ARITHMETIC: [B; 4] = [B::Add, B::Sub, B::Mul, B::Div];
const BINARY: [B; 5] = [B::Pow, B::Min, B::Max, B::Mod, B::Atan2];
const COMPARISON: [B; 3] = [B::Less, B::LessOrEqual, B::Equal];

pub fn expression(g: &Builder, rng: &mut Rng, depth: u32) -> Expr {
    if depth == 0 {
        return match rng.u8(..10) {
            0..5 => g.state(rng.usize(..2)),
            5..7 => g.parameter(rng.usize(..2)),
            7 => g.input(Input::Step),
            8 => g.constant(f64::from(rng.i8(1..4))),
            _ => g.constant(point(rng)[0]),
        };
    }
    let [a, b, c] = [(); 3].map(|()| {
        let depth = rng.u32(depth.saturating_sub(2)..depth);
        expression(g, rng, depth)
    });
    match rng.u8(..12) {
        0..7 => g.binary(ARITHMETIC[rng.usize(..4)], a, b),
        7..10 => g.unary(UNARY[rng.usize(..20)], a),
        10 => g.binary(BINARY[rng.usize(..5)], a, b),
        _ => g.select(g.binary(COMPARISON[rng.usize(..3)], a, b), b, c),
    }
}

pub fn point(rng: &mut Rng) -> [f64; 2] {
    [(); 2].map(|()| 3.0 * rng.f64() - 1.0)
}
