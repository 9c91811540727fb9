//! For two variables: the edges of the triangle of stable gains, and the bound on the hybrid weight.

use nalgebra::DMatrix;

use super::exact::Quotient;
use super::point::Working;
use super::stability::{Block, Edge};
use super::trials::{Drawn, Spectrum, Trial, scatter};
use super::{Condition, Design};

const EDGES: [&str; 3] = ["the edge λ = 1", "the edge λ = −1", "the edge det = 1"];

impl Working<'_> {
    /// Feedback on each variable and then hybrid control, if the engine bears them out.
    pub fn designs(&mut self, matrix: &[Vec<Quotient>], whole: &Block) -> Option<Vec<Design>> {
        let names = ["k1", "k2", "w"].map(|name| self.namer.fresh(name));
        for (draw, trial) in self.trials.iter_mut().enumerate() {
            let gains = (0..).map(|i| 1.1 + scatter(Drawn::Gain, draw, i));
            trial.values.extend(names.iter().cloned().zip(gains));
        }
        let feedback = |input| self.feedback(matrix, whole, &names[..2], input);
        [feedback(0), feedback(1), self.hybrid(whole, &names[2])].into_iter().collect()
    }

    fn gain(&self, name: &str) -> Quotient {
        Quotient::symbol(self.desk.symbols.name(name, false))
    }

    /// u = −k·(X − X*) lowers row `i` of the Jacobian by the gains.
    fn feedback(
        &self,
        matrix: &[Vec<Quotient>],
        whole: &Block,
        gains: &[String],
        i: usize,
    ) -> Option<Design> {
        let j = 1 - i;
        let (own, cross) = (self.gain(&gains[i]), self.gain(&gains[j]) * &matrix[j][i]);
        let closed_loop = |trial: &Trial| {
            let mut jacobian = trial.jacobian.clone();
            (0..2).for_each(|column| jacobian[(i, column)] -= trial.values[&gains[column]]);
            Spectrum::of(&jacobian)
        };
        let condition = |(&edge, meaning): (&Edge, &str)| {
            let (one, other) = (Quotient::whole(1), &matrix[j][j]);
            let change = match edge {
                Edge::One => [(one - other) * &own, cross.clone()],
                Edge::MinusOne => [-(one + other) * &own, cross.clone()],
                Edge::Pair => [other.clone() * &own, -cross.clone()],
            };
            let formula = self.desk.writer.sum(&[&edge.parts(&whole.names)[..], &change].concat());
            self.confirms(&formula, |trial| edge.value(&closed_loop(trial)))
                .then(|| Condition { meaning: meaning.into(), formula })
        };
        Some(Design {
            title: format!("Feedback on {}", self.desk.equations.model.variables[i].symbol),
            gains: gains.to_vec(),
            conditions: Edge::of(2).iter().zip(EDGES).map(condition).collect::<Option<_>>()?,
        })
    }

    /// X′ = w F(X) + (1 − w) X. With S = 2 − T and P = 1 − T + D, its trace is 2 − wS and its
    /// determinant 1 − wS + w²P.
    fn hybrid(&self, whole: &Block, weight: &str) -> Option<Design> {
        let (w, number) = (self.gain(weight), Quotient::whole);
        let (s, p) = (number(2) - &whole.names[0], Quotient::sum(Edge::One.parts(&whole.names)));
        let controlled = |edge: Edge, trial: &Trial| {
            let w = trial.values[weight];
            edge.value(&Spectrum::of(&(&trial.jacobian * w + DMatrix::identity(2, 2) * (1.0 - w))))
        };
        let condition = |meaning: &str, parts: &[Quotient], expected: &dyn Fn(&Trial) -> f64| {
            let formula = self.desk.writer.sum(parts);
            self.confirms(&formula, expected).then(|| Condition { meaning: meaning.into(), formula })
        };
        let flip = [number(4), number(-2) * &w * &s, w.power(2) * &p];
        let conditions = [
            condition("needed for a positive weight", std::slice::from_ref(&w), &|trial| {
                trial.values[weight]
            }),
            condition(EDGES[0], &Edge::One.parts(&whole.names), &|trial| {
                Edge::One.value(&Spectrum::of(&trial.jacobian))
            }),
            condition(EDGES[1], &flip, &|trial| controlled(Edge::MinusOne, trial)),
            condition(EDGES[2], &[s, -(p * &w)], &|trial| {
                controlled(Edge::Pair, trial) / trial.values[weight]
            }),
        ];
        let conditions = conditions.into_iter().collect::<Option<_>>()?;
        Some(Design { title: "Hybrid control".into(), gains: vec![weight.into()], conditions })
    }
}
