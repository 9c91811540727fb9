//! One fixed point: its coordinates, the conditions for its existence, and its Jacobian.

use super::equations::Equations;
use super::exact::{Quotient, Symbol, Symbols, budget};
use super::naming::Namer;
use super::places::Place;
use super::trials::{DRAWS, NEEDED, Trial, Trials, WANTED, agree};
use super::writer::{Writer, size};
use super::{ATTEMPT, Condition, Formula, Point};

/// A coordinate is given in the parameters alone unless that is longer by this many symbols.
const WORTH_SPELLING_OUT: usize = 8;
/// Each round of simplification uses one of the point's equations.
const ROUNDS: usize = 4;

/// What the work on every point shares.
pub struct Desk<'a> {
    pub equations: &'a Equations<'a>,
    pub symbols: &'a Symbols,
    pub writer: Writer<'a>,
    pub trials: Trials<'a>,
    pub namer: Namer,
    pub swept: Option<usize>,
    /// It does without the helpers that use the swept parameter.
    pub threshold_writer: Writer<'a>,
}

/// A point that is being worked on.
pub struct Working<'a> {
    pub desk: &'a Desk<'a>,
    pub place: &'a Place,
    pub point: Point,
    /// The trials in which it is a fixed point.
    pub trials: Vec<Trial>,
    pub namer: Namer,
    /// Each replaces a symbol by what it equals at the point.
    rules: Vec<(Symbol, Quotient)>,
}

impl<'a> Working<'a> {
    /// The coordinates and the conditions for existence, if the engine bears them out.
    pub fn begin(desk: &'a Desk<'a>, place: &'a Place) -> Option<Self> {
        let (namer, rules) = (desk.namer.clone(), rules(desk, place));
        let mut working = Self { desk, place, point: Point::default(), trials: Vec::new(), namer, rules };
        working.point.state = desk.equations.variables().iter().map(|&x| working.coordinate(x)).collect();
        working.point.implicit = place.solution.equations.iter().map(|q| desk.writer.unscaled(q)).collect();
        let (real, biological) = working.existence();
        for draw in 0..DRAWS {
            let trial = desk.trials.run(&working.point, desk.trials.parameters(draw), draw);
            let Some(trial) = trial.filter(|trial| trial.meets(&real)) else { continue };
            let mut coordinates = desk.equations.variables().iter().zip(&trial.state);
            let is_biological = coordinates.all(|(x, &value)| value > 0.0 || !place.present.contains(x));
            // The formula of a point with a negative population may lead out of the map's domain.
            if is_biological != trial.meets(&biological) || (is_biological && !trial.is_fixed) {
                return None;
            }
            working.trials.extend(trial.is_fixed.then_some(trial));
            if working.trials.len() == WANTED {
                break;
            }
        }
        working.point.exists = [real, biological].concat();
        (working.trials.len() >= NEEDED).then_some(working)
    }

    fn coordinate(&self, x: Symbol) -> Option<Formula> {
        let solution = &self.place.solution;
        let of =
            |list: &[(Symbol, Quotient)]| list.iter().find(|(known, _)| *known == x).map(|(_, q)| q.clone());
        let whole = of(&solution.values)?;
        let [whole, step] =
            [whole.clone(), of(&solution.steps).unwrap_or(whole)].map(|q| self.desk.writer.formula(&q));
        // In postfix terms each symbol brings an operator with it.
        Some(if whole.0.len() <= step.0.len() + 2 * WORTH_SPELLING_OUT { whole } else { step })
    }

    /// The conditions for being a real fixed point, and then those for positive populations.
    fn existence(&self) -> (Vec<Condition>, Vec<Condition>) {
        let (symbols, solution) = (self.desk.symbols, &self.place.solution);
        let mut known: Vec<Quotient> = Vec::new();
        let mut condition = |meaning: &str, q: &Quotient| {
            let mut essence = symbols.essence(q);
            for earlier in &known {
                if earlier.factors.keys().all(|factor| essence.factors.contains_key(factor)) {
                    essence = essence / earlier;
                }
            }
            (essence.as_whole() != Some(1) && !essence.is_zero()).then(|| {
                known.push(essence.clone());
                Condition { meaning: meaning.into(), formula: self.desk.writer.sign_of(&essence) }
            })
        };
        let domain = solution.values.iter().flat_map(|(_, value)| symbols.domain(value));
        let mut real: Vec<_> = domain
            .chain(solution.provided.iter().cloned())
            .filter_map(|q| condition("needed for a real point", &q))
            .collect();
        real.extend(
            self.place.borders.iter().filter_map(|q| condition("needed to lie on this side of a border", q)),
        );
        let variables = self.desk.equations.variables().iter().zip(&self.desk.equations.model.variables);
        let mut present: Vec<_> = variables.filter(|(x, _)| self.place.present.contains(x)).collect();
        // The unknowns of reduced equations come first, so that the other conditions need not repeat them.
        present.sort_by_key(|(x, _)| !solution.unknowns.contains(x));
        let biological = present.into_iter().filter_map(|(&x, variable)| {
            let whole = self.spelt_out(&Quotient::symbol(x));
            let is_long =
                |step: &&Quotient| size(symbols, &whole) > size(symbols, step) + 4 * WORTH_SPELLING_OUT;
            let step = solution.steps.iter().find(|(known, _)| *known == x).map(|(_, step)| step);
            condition(&format!("needed for {}* > 0", variable.symbol), step.filter(is_long).unwrap_or(&whole))
        });
        (real, biological.collect())
    }

    /// `q` without the coordinates that have a closed form.
    pub fn spelt_out(&self, q: &Quotient) -> Quotient {
        self.desk.symbols.substitute(q, &self.place.solution.values)
    }

    /// The shortest form of `q` that the point's own equations give.
    pub fn simplified(&self, q: &Quotient) -> Quotient {
        let symbols = self.desk.symbols;
        let measured = |make: &dyn Fn() -> Quotient| {
            let measure = |q: Quotient| {
                let length = size(symbols, &q).min(1 + size(symbols, &(q.clone() - &Quotient::whole(1))));
                (!q.is_undefined()).then_some((length, q))
            };
            budget::within(ATTEMPT, || measure(make())).flatten()
        };
        let mut best = measured(&|| q.clone()).unwrap_or_else(|| (size(symbols, q), q.clone()));
        for _ in 0..ROUNDS {
            let rules = self.rules.iter().filter(|(symbol, _)| symbols.depends(&best.1, &[*symbol]));
            let tried = rules
                .filter_map(|rule| measured(&|| symbols.substitute(&best.1, std::slice::from_ref(rule))));
            match tried.min_by_key(|(length, _)| *length) {
                Some(shorter) if shorter.0 < best.0 => best = shorter,
                _ => break,
            }
        }
        measured(&|| self.spelt_out(&best.1)).filter(|whole| whole.0 <= best.0).unwrap_or(best).1
    }

    /// Works out the Jacobian and writes it down, if the engine bears it out.
    pub fn jacobian(&mut self) -> Option<Vec<Vec<Quotient>>> {
        let (equations, symbols) = (self.desk.equations, self.desk.symbols);
        let zeros: Vec<_> = self.place.absent.iter().map(|&x| (x, Quotient::whole(0))).collect();
        let free = equations.model.free_coordinates();
        let entry = |i: usize, j: usize| {
            let slope = equations.at_rest(&equations.slope(&self.place.next[i], j));
            Some(self.simplified(&symbols.substitute(&slope, &zeros))).filter(|slope| !slope.is_undefined())
        };
        let matrix: Vec<Vec<Quotient>> =
            free.iter().map(|&i| free.iter().map(|&j| entry(i, j)).collect()).collect::<Option<_>>()?;
        let written: Vec<Vec<Formula>> =
            matrix.iter().map(|row| row.iter().map(|q| self.desk.writer.formula(q)).collect()).collect();
        self.trials.retain(|trial| trial.jacobian.iter().all(|slope| slope.is_finite()));
        let is_right = |(i, row): (usize, &Vec<Formula>)| {
            row.iter().enumerate().all(|(j, entry)| self.confirms(entry, |trial| trial.jacobian[(i, j)]))
        };
        written.iter().enumerate().all(is_right).then(|| self.point.jacobian = written)?;
        Some(matrix)
    }

    /// Whether the formula has the engine's value in every trial.
    pub fn confirms(&self, formula: &Formula, expected: impl Fn(&Trial) -> f64) -> bool {
        self.trials.len() >= NEEDED
            && self.trials.iter().all(|trial| agree(trial.value(formula), expected(trial)))
    }
}

/// Each equation of the point, solved for each coordinate or function that it holds linearly.
fn rules(desk: &Desk, place: &Place) -> Vec<(Symbol, Quotient)> {
    let (symbols, variables) = (desk.symbols, desk.equations.variables());
    let mut rules = Vec::new();
    for relation in &place.solution.relations {
        for symbol in relation.symbols() {
            let [rest, slope] = &relation.coefficients(symbol)[..] else { continue };
            let slope = Quotient::of(slope);
            // A divisor that could vanish would make a formula fail where the point itself is sound.
            if symbols.depends(&Quotient::symbol(symbol), variables)
                && symbols.sign(&slope, &place.present).is_some()
            {
                rules.push((symbol, -(Quotient::of(rest) / &slope)));
            }
        }
    }
    rules.extend(place.solution.values.iter().cloned());
    rules
}
