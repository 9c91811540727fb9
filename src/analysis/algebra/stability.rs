//! The multipliers of a point, and the Jury conditions for each block of its Jacobian.

use nalgebra::Complex;

use super::exact::Quotient;
use super::point::Working;
use super::trials::{NEEDED, Spectrum, Trial, agree};
use super::{Condition, Formula, Named};

/// A condition is spelt out, and not left in the trace and determinant, if it has no more terms than this.
const SHORT: usize = 21;

/// Coordinates that all affect each other. The multipliers of the blocks are those of the whole.
pub struct Block {
    pub indices: Vec<usize>,
    /// The sums of its principal minors of each order: the trace first, and the determinant last.
    pub sums: Vec<Quotient>,
    /// The same by name. A single multiplier has no name, and stands for itself.
    pub names: Vec<Quotient>,
}

/// A way in which multipliers can reach the unit circle.
#[derive(Clone, Copy, PartialEq)]
pub enum Edge {
    One,
    MinusOne,
    /// Two multipliers have the product 1.
    Pair,
}

impl Edge {
    pub fn of(size: usize) -> &'static [Self] {
        &[Self::One, Self::MinusOne, Self::Pair][..if size == 1 { 2 } else { 3 }]
    }

    /// The summands of what vanishes on this edge, and is positive at a sink.
    pub fn parts(self, sums: &[Quotient]) -> Vec<Quotient> {
        let one = Quotient::whole(1);
        let signed = |(k, sum): (usize, &Quotient)| {
            if self == Self::One && k % 2 == 0 { -sum.clone() } else { sum.clone() }
        };
        match (self, sums) {
            (Self::Pair, [_, d]) => vec![one, -d.clone()],
            (Self::Pair, [t, m, d]) => vec![one, -m.clone(), t.clone() * d, -d.power(2)],
            _ => [one].into_iter().chain(sums.iter().enumerate().map(signed)).collect(),
        }
    }

    /// The same from the multipliers.
    pub fn value(self, spectrum: &Spectrum) -> f64 {
        match self {
            Self::One => spectrum.at(1.0),
            Self::MinusOne => spectrum.at(-1.0),
            Self::Pair => spectrum.pairs().product::<Complex<f64>>().re,
        }
    }
}

/// The sets of coordinates that all affect each other.
pub fn coupled(matrix: &[Vec<Quotient>]) -> Vec<Vec<usize>> {
    let n = matrix.len();
    let mut reaches: Vec<Vec<bool>> =
        (0..n).map(|i| (0..n).map(|j| i == j || !matrix[i][j].is_zero()).collect()).collect();
    for (via, i, j) in (0..n * n * n).map(|k| (k / (n * n), k / n % n, k % n)) {
        reaches[i][j] |= reaches[i][via] && reaches[via][j];
    }
    let sets = (0..n).map(|i| (i, (0..n).filter(|&j| reaches[i][j] && reaches[j][i]).collect::<Vec<_>>()));
    sets.filter(|(i, set)| set[0] == *i).map(|(_, set)| set).collect()
}

fn determinant(matrix: &[Vec<Quotient>], rows: &[usize], columns: &[usize]) -> Quotient {
    let Some((&row, below)) = rows.split_first() else { return Quotient::whole(1) };
    Quotient::sum(columns.iter().enumerate().map(|(k, &column)| {
        let others = [&columns[..k], &columns[k + 1..]].concat();
        determinant(matrix, below, &others)
            * &matrix[row][column]
            * &Quotient::whole(if k % 2 == 0 { 1 } else { -1 })
    }))
}

impl Working<'_> {
    /// A block of up to three coordinates. If it has more than one, its trace and determinant are named,
    /// and the engine must bear them out.
    pub fn block(&mut self, matrix: &[Vec<Quotient>], indices: &[usize]) -> Option<Block> {
        let minor = |set: &[usize]| determinant(matrix, set, set);
        let trace = Quotient::sum(indices.iter().map(|&i| minor(&[i])));
        let sums = match *indices {
            [_] => {
                return Some(Block {
                    indices: indices.to_vec(),
                    sums: vec![trace.clone()],
                    names: vec![trace],
                });
            }
            [i, j, k] => {
                let second = Quotient::sum([[i, j], [i, k], [j, k]].map(|pair| minor(&pair)));
                vec![("T", trace), ("M", second), ("D", minor(indices))]
            }
            _ => vec![("T", trace), ("D", minor(indices))],
        };
        let mut block = Block { indices: indices.to_vec(), sums: Vec::new(), names: Vec::new() };
        for (order, (letter, sum)) in (1..).zip(sums) {
            let (name, sum) = (self.namer.fresh(letter), self.simplified(&sum));
            let mut forms = vec![self.desk.writer.formula(&sum)];
            let diagonal: Vec<Quotient> = indices.iter().map(|&i| matrix[i][i].clone()).collect();
            forms.extend((order == 1).then(|| self.desk.writer.sum(&diagonal)));
            forms.extend(self.by_entries(letter, matrix, indices));
            let formula = forms.into_iter().min_by_key(|form| form.0.len())?;
            self.confirms(&formula, |trial| trial.spectrum(indices).symmetric(order)).then_some(())?;
            block.names.push(Quotient::symbol(self.desk.symbols.name(&name, false)));
            block.sums.push(sum);
            self.point.named.push(Named { name, formula });
        }
        self.trials.iter_mut().for_each(|trial| trial.define(&self.point.named));
        Some(block)
    }

    /// The trace, or the determinant of two rows, with each entry's part left as a product.
    fn by_entries(&self, letter: &str, matrix: &[Vec<Quotient>], indices: &[usize]) -> Option<Formula> {
        let excess = |i: usize| matrix[i][i].clone() - &Quotient::whole(1);
        let parts: Vec<Quotient> = match (letter, indices) {
            ("T", _) => [Quotient::whole(indices.len() as i128)]
                .into_iter()
                .chain(indices.iter().map(|&i| excess(i)))
                .collect(),
            ("D", &[i, j]) => {
                let product = excess(i) * &excess(j) - &(matrix[i][j].clone() * &matrix[j][i]);
                vec![Quotient::whole(1), excess(i), excess(j), self.simplified(&product)]
            }
            _ => return None,
        };
        Some(self.desk.writer.sum(&parts))
    }

    /// What vanishes on an edge, as it is shown, if the engine bears it out. For a single multiplier
    /// only its sign is kept.
    pub fn margin(&self, block: &Block, edge: Edge) -> Option<Formula> {
        let (writer, expected) =
            (&self.desk.writer, |trial: &Trial| edge.value(&trial.spectrum(&block.indices)));
        let whole = self.simplified(&Quotient::sum(edge.parts(&block.sums)));
        if block.indices.len() > 1 {
            let spelt = Some(writer.formula(&whole)).filter(|formula| formula.0.len() <= SHORT);
            let formula = spelt.unwrap_or_else(|| writer.sum(&edge.parts(&block.names)));
            return self.confirms(&formula, expected).then_some(formula);
        }
        let exact = self.spelt_out(&whole);
        let signs = [&exact, &whole].into_iter().filter(|q| !self.desk.symbols.essence(q).factors.is_empty());
        let forms = signs.map(|q| writer.sign_of(q)).chain([writer.formula(&whole)]);
        let formula = forms.min_by_key(|form| form.0.len())?;
        let has_sign = |trial| agree(expected(trial), 0.0) || trial.value(&formula) * expected(trial) > 0.0;
        self.trials.iter().all(has_sign).then_some(formula)
    }

    /// Whether the edge is never reached, and if so on which side of it the point lies.
    pub fn side(&self, block: &Block, edge: Edge) -> Option<i128> {
        let (symbols, margin) = (self.desk.symbols, Quotient::sum(edge.parts(&block.sums)));
        symbols.sign(&margin, &[]).or_else(|| symbols.sign(&self.spelt_out(&margin), &[]))
    }

    /// The conditions for a sink, if they give the engine's verdict in every trial.
    pub fn sink_conditions(&self, blocks: &[Block]) -> Option<Vec<Condition>> {
        let (mut open, mut certain) = (Vec::<Condition>::new(), Vec::<Condition>::new());
        for block in blocks {
            for &edge in Edge::of(block.indices.len()) {
                let condition =
                    Condition { meaning: self.meaning(block, edge), formula: self.margin(block, edge)? };
                let list = if self.side(block, edge) == Some(1) { &mut certain } else { &mut open };
                if !list.iter().any(|known| known.formula.plain() == condition.formula.plain()) {
                    list.push(condition);
                }
            }
            if let [t, m, d] = &block.names[..] {
                let parts = [Quotient::whole(1), m.clone(), -(t.clone() * d), -d.power(2)];
                let formula = self.desk.writer.sum(&parts);
                let expected = |spectrum: Spectrum| {
                    2.0 - 2.0 * spectrum.symmetric(3).powi(2) - Edge::Pair.value(&spectrum)
                };
                self.confirms(&formula, |trial| expected(trial.spectrum(&block.indices))).then_some(())?;
                open.push(Condition { meaning: "Jury's fourth condition".into(), formula });
            }
        }
        let conditions = if open.is_empty() { certain } else { open };
        let radii = self.trials.iter().map(|trial| (trial, Spectrum::of(&trial.jacobian).radius()));
        let clear: Vec<_> = radii.filter(|&(_, radius)| !agree(radius, 1.0)).collect();
        let is_right = clear.iter().all(|(trial, radius)| trial.meets(&conditions) == (*radius < 1.0));
        (is_right && clear.len() >= NEEDED).then_some(conditions)
    }

    fn meaning(&self, block: &Block, edge: Edge) -> String {
        if let [i] = block.indices[..] {
            let digit = |digit: char| char::from_u32('₀' as u32 + digit.to_digit(10)?);
            let index: String = (i + 1).to_string().chars().filter_map(digit).collect();
            return format!("needed for λ{index} {}", if edge == Edge::One { "< 1" } else { "> −1" });
        }
        crate::expr::Style::Unicode.written(&self.desk.writer.sum(&edge.parts(&block.names)).0)
    }
}
