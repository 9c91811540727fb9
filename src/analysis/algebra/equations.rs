//! A model's equations in exact arithmetic.

use std::collections::HashMap;
use std::f64::consts::PI;

use super::exact::{Meaning, Quotient, Symbol, Symbols, budget};
use super::naming::Namer;
use crate::expr::{Binary, Builder, Expr, Function, Input, Lowered, Node, Role, Term, Unary, lower};
use crate::model::{Level, Model};

/// The functions that formulas may hold, and their names in the notation.
pub const FUNCTIONS: [(Unary, &str); 11] = [
    (Unary::Exp, "exp"),
    (Unary::Ln, "ln"),
    (Unary::Sqrt, "sqrt"),
    (Unary::Gamma, "Gamma"),
    (Unary::Sin, "sin"),
    (Unary::Cos, "cos"),
    (Unary::Tan, "tan"),
    (Unary::Atan, "atan"),
    (Unary::Sinh, "sinh"),
    (Unary::Cosh, "cosh"),
    (Unary::Tanh, "tanh"),
];
/// Each helper is tried in every formula, so only the first few are kept.
const MOST_HELPERS: usize = 8;
/// The same goes for the decimals that formulas try to keep.
const MOST_DECIMALS: usize = 32;

/// The model, with a symbol for each of its quantities.
pub struct Equations<'a> {
    pub model: &'a Model,
    pub symbols: Symbols,
    pub parameters: Vec<Symbol>,
    /// The variables, and then the earlier values that delays keep.
    pub coordinates: Vec<Symbol>,
    /// For each coordinate, the variable that it equals at a fixed point.
    pub sources: Vec<usize>,
    pub totals: Vec<Total>,
    lowered: Lowered,
}

/// A conserved sum of the variables, whose level has a name.
pub struct Total {
    pub name: String,
    /// The variable that follows from the others. Its weight is 1.
    pub dependent: usize,
    pub weights: Vec<f64>,
    pub sum: Quotient,
    /// The level at the model's own start.
    pub usual: f64,
    level: Symbol,
}

/// The map on one side of each of its kinks and jumps.
#[derive(Default)]
pub struct Piece {
    pub next: Vec<Quotient>,
    /// All positive: the piece applies.
    pub borders: Vec<Quotient>,
}

/// A helper of the model that uses parameters alone.
pub struct Helper {
    pub name: String,
    pub value: Quotient,
}

/// A parameter is taken to be positive unless its value or its range says otherwise.
pub fn is_positive(model: &Model, parameter: usize) -> bool {
    model.parameters[parameter].value >= 0.0 && model.parameters[parameter].range.low >= 0.0
}

impl<'a> Equations<'a> {
    pub fn of(model: &'a Model, namer: &mut Namer) -> Option<Self> {
        let names: Vec<&str> = model.parameters.iter().map(|p| p.name.as_str()).collect();
        let (lowered, symbols) = (at_means(lower(&model.formulas, &names).ok()?), Symbols::default());
        let parameters = (0..names.len()).map(|i| symbols.name(names[i], is_positive(model, i))).collect();
        let remembered = lowered.memory.iter().filter_map(|&expr| match lowered.graph.node(expr) {
            Node::Input(Input::State(variable)) => Some(variable),
            _ => None,
        });
        let sources: Vec<usize> = (0..model.variables.len()).chain(remembered).collect();
        let name = |i: usize| model.variables.get(i).map_or(format!("memory {i}"), |v| v.name.clone());
        let coordinates = (0..sources.len()).map(|i| symbols.name(&name(i), false)).collect();
        let mut equations =
            Self { model, symbols, parameters, coordinates, sources, totals: Vec::new(), lowered };
        equations.totals =
            (0..model.totals().len()).map(|k| equations.total(k, namer.fresh("N"))).collect::<Option<_>>()?;
        (equations.sources.len() == model.dimension()).then_some(equations)
    }

    fn total(&self, index: usize, name: String) -> Option<Total> {
        let (total, n, g) = (&self.model.totals()[index], self.coordinates.len(), Builder::default());
        // On the level zero, the dependent variable is minus the weighted sum of the others.
        let state: Vec<Expr> = (0..n).map(|i| g.state(i)).collect();
        let dependent = Level::impose(&[total.through(&vec![0.0; n])], &g, &state)[total.dependent];
        let dependent = Function::new(&g.finish(), &[dependent]);
        let unit = |j: usize| (0..n).map(|i| f64::from(i == j)).collect::<Vec<_>>();
        let weight = |j| if j == total.dependent { 1.0 } else { -dependent.values(&unit(j), &[], 0.0)[0] };
        let weights: Vec<f64> = (0..n).map(weight).collect();
        let parts =
            weights.iter().zip(&self.coordinates).map(|(&w, &x)| Some(fraction(w)? * &Quotient::symbol(x)));
        let sum = Quotient::sum(parts.collect::<Option<Vec<_>>>()?);
        let is_positive =
            (0..n).all(|i| weights[i] == 0.0 || (weights[i] > 0.0 && self.model.is_population(i)));
        Some(Total {
            level: self.symbols.name(&name, is_positive),
            name,
            dependent: total.dependent,
            weights,
            sum,
            usual: total.through(&self.model.default_start()).value(),
        })
    }

    /// What vanishes at a fixed point: each variable's change, or for a dependent one its total's excess.
    pub fn changes(&self, piece: &Piece) -> Vec<Quotient> {
        let change = |(i, &x): (usize, &Symbol)| match self.totals.iter().find(|total| total.dependent == i) {
            Some(total) => total.sum.clone() - &Quotient::symbol(total.level),
            None => piece.next[i].clone() - &Quotient::symbol(x),
        };
        self.variables().iter().enumerate().map(change).collect()
    }

    /// The derivative of `q` by a free coordinate, with the totals held.
    pub fn slope(&self, q: &Quotient, by: usize) -> Quotient {
        let of = |q: &Quotient, i: usize| self.symbols.derivative(q, self.coordinates[i]);
        self.totals
            .iter()
            .fold(of(q, by), |slope, total| slope - &(of(q, total.dependent) * &of(&total.sum, by)))
    }

    pub fn variables(&self) -> &[Symbol] {
        &self.coordinates[..self.model.variables.len()]
    }

    /// `q` where each earlier value equals the present one.
    pub fn at_rest(&self, q: &Quotient) -> Quotient {
        let pairs = self.coordinates.iter().zip(&self.sources).skip(self.model.variables.len());
        let same: Vec<_> = pairs.map(|(&past, &i)| (past, Quotient::symbol(self.coordinates[i]))).collect();
        self.symbols.substitute(q, &same)
    }

    /// Bit k of `sides` chooses the side of border k. There is no piece if a function has no rules.
    pub fn piece(&self, sides: usize) -> Option<Piece> {
        self.read(&self.lowered.next, sides)
    }

    pub fn helpers(&self) -> Vec<Helper> {
        let is_constant = |value: Expr| {
            let inputs = self.lowered.graph.needed_by(&[value]);
            !inputs.iter().any(|(_, node)| matches!(node, Node::Input(Input::State(_) | Input::Step)))
        };
        let all = self.model.formulas.iter().zip(&self.lowered.values);
        all.filter(|(equation, value)| equation.role == Role::Helper && is_constant(**value))
            .take(MOST_HELPERS)
            .filter_map(|(equation, &value)| {
                let mut piece = self.read(&[value], 0).filter(|piece| piece.borders.is_empty())?;
                Some(Helper { name: equation.name.clone(), value: piece.next.pop()? })
            })
            .collect()
    }

    /// The constants of the model that are written with a decimal point.
    pub fn decimals(&self) -> Vec<f64> {
        let terms = self.model.formulas.iter().flat_map(|equation| &equation.formula);
        let numbers =
            terms.filter_map(|term| if let Term::Number(value) = term { Some(value.abs()) } else { None });
        numbers.filter(|value| value.fract() != 0.0).take(MOST_DECIMALS).collect()
    }

    fn read(&self, outputs: &[Expr], sides: usize) -> Option<Piece> {
        let (mut values, mut borders) = (HashMap::<Expr, Quotient>::new(), Vec::<Quotient>::new());
        let mut exceeds = |a: &Quotient, b: &Quotient| {
            let difference = a.clone() - b;
            if let Some(sign) = self.symbols.sign(&difference, &[]) {
                return sign > 0;
            }
            let opposite = -difference.clone();
            if let Some(known) = borders.iter().find(|border| [&difference, &opposite].contains(border)) {
                return *known == difference;
            }
            let above = sides.checked_shr(borders.len() as u32).unwrap_or(0) & 1 == 0;
            borders.push(if above { difference } else { opposite });
            above
        };
        let (zero, truth) = (Quotient::whole(0), |holds: bool| Quotient::whole(holds.into()));
        for (expr, node) in self.lowered.graph.needed_by(outputs) {
            let of = |operand: Expr| values[&operand].clone();
            let value = match node {
                _ if !budget::spend(1) => return None,
                Node::Constant(bits) => self.constant(f64::from_bits(bits))?,
                Node::Input(Input::State(i)) => Quotient::symbol(*self.coordinates.get(i)?),
                Node::Input(Input::Parameter(i)) => Quotient::symbol(self.parameters[i]),
                Node::Input(Input::Step | Input::Draw(_)) | Node::Count(..) => return None,
                Node::Unary(Unary::Neg, a) => -of(a),
                Node::Unary(op @ (Unary::Abs | Unary::Sign), a) => {
                    let sign = Quotient::whole(if exceeds(&of(a), &zero) { 1 } else { -1 });
                    if op == Unary::Abs { sign * &of(a) } else { sign }
                }
                Node::Unary(op, a) => {
                    FUNCTIONS.iter().any(|(known, _)| *known == op).then(|| self.symbols.call(op, &of(a)))?
                }
                Node::Select(condition, a, b) => of(if of(condition).as_whole()? == 0 { b } else { a }),
                Node::Binary(op, a, b) => match (op, of(a), of(b)) {
                    (Binary::Add, a, b) => a + &b,
                    (Binary::Sub, a, b) => a - &b,
                    (Binary::Mul, a, b) => a * &b,
                    (Binary::Div, a, b) => a / &b,
                    (Binary::Pow, a, b) => self.symbols.power(&a, &b),
                    (Binary::Max | Binary::Min, a, b) => {
                        if exceeds(&a, &b) == (op == Binary::Max) {
                            a
                        } else {
                            b
                        }
                    }
                    (Binary::Less | Binary::LessOrEqual, a, b) if a == b => truth(op == Binary::LessOrEqual),
                    (Binary::Less | Binary::LessOrEqual, a, b) => truth(exceeds(&b, &a)),
                    (Binary::Equal, a, b) => truth((a - &b).as_whole()? == 0),
                    (Binary::Mod | Binary::Atan2, ..) => return None,
                },
            };
            values.insert(expr, value);
        }
        Some(Piece { next: outputs.iter().map(|output| values[output].clone()).collect(), borders })
    }

    /// The graph holds constants in binary, and has already worked out such parts as 1/3 and 2π.
    fn constant(&self, value: f64) -> Option<Quotient> {
        let opaque = |number| Quotient::symbol(self.symbols.entry(Meaning::Number(number)));
        let simple = fraction(value).or_else(|| Some(fraction(value / PI)? * &opaque(PI)));
        simple.or_else(|| {
            value.is_finite().then(|| Quotient::whole(value.signum() as i128) * &opaque(value.abs()))
        })
    }
}

/// The equations of the mean model.
fn at_means(lowered: Lowered) -> Lowered {
    if lowered.graph.draws(&lowered.values).is_empty() {
        return lowered;
    }
    let g = lowered.graph.extend();
    let (values, next) = (g.at_means(&lowered.values), g.at_means(&lowered.next));
    Lowered { graph: g.finish(), values, next, memory: lowered.memory }
}

/// The decimal of up to nine digits, or the fraction with a small divisor, that `value` is rounded from.
fn fraction(value: f64) -> Option<Quotient> {
    (0..=18).map(|digits| 10_i128.pow(digits)).chain(3..1000).find_map(|bottom| {
        let scaled = value * bottom as f64;
        let fits = scaled.abs() < 1e9 && (scaled - scaled.round()).abs() <= 8.0 * f64::EPSILON * scaled.abs();
        fits.then(|| Quotient::fraction(scaled.round() as i128, bottom))
    })
}
