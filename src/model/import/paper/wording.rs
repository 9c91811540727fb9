//! What the words around a number say of how it is meant.

use super::clauses::Piece;
use super::statements::{Formula, has};

/// How plainly a number is meant for the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// It is announced as a start.
    Start,
    /// It has a line to itself.
    Set,
    InSentence,
    /// It is a hypothesis or a special case.
    Supposed,
    /// It is approximate, or tells where an equilibrium or a bifurcation lies.
    Result,
}

impl Standing {
    /// Of several numbers for one name, the first of the lowest rank is taken.
    pub fn rank(self) -> u8 {
        match self {
            Self::Start | Self::Set | Self::InSentence => 0,
            Self::Supposed => 1,
            Self::Result => 2,
        }
    }
}

/// Where the text says that a parameter is varied. The plainest comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Varied {
    JustBefore,
    JustAfter,
    InSentence,
    Nowhere,
}

/// What its sentence and its passage say of a formula.
#[derive(Clone, Copy, Debug)]
pub struct Wording {
    /// The number of its sentence.
    pub sentence: usize,
    pub is_supposed: bool,
    pub varied: Varied,
}

#[derive(Clone, Copy, PartialEq)]
enum Passage {
    Plain,
    Theorem,
    Example,
}

pub const STARTS: [&str; 5] = ["initial", "initially", "starting", "start", "starts"];
const THEOREMS: [&str; 6] = ["Theorem", "Lemma", "Proposition", "Corollary", "Proof", "Remark"];
const EXAMPLES: [&str; 7] =
    ["example", "fig", "figure", "numerical", "numerically", "simulation", "simulations"];
const CONDITIONS: [&str; 7] = ["if", "suppose", "assume", "assuming", "provided", "unless", "whenever"];
#[rustfmt::skip]
const CHOICES: [&str; 12] = [
    "take", "taking", "choose", "choosing", "chosen", "fix", "fixing", "select", "selecting", "use", "used", "values",
];
#[rustfmt::skip]
const CHANGES: [&str; 10] = [
    "vary", "varies", "varying", "varied", "sweep", "swept", "increase", "increasing", "decrease", "decreasing",
];

/// One for each formula among the `pieces`.
pub fn read(pieces: &[Piece]) -> Vec<Wording> {
    let (mut found, mut passage) = (Vec::new(), Passage::Plain);
    for (sentence, pieces) in pieces.split(|piece| matches!(piece, Piece::Word("."))).enumerate() {
        // The words before each formula, and then those after the last.
        let runs: Vec<Vec<&str>> =
            pieces.split(|piece| matches!(piece, Piece::Formula(_))).map(words).collect();
        let elsewhere =
            if runs.iter().any(|run| says_varied(run)) { Varied::InSentence } else { Varied::Nowhere };
        let (mut is_conditional, mut is_chosen) = (false, false);
        for (at, run) in runs.iter().enumerate() {
            // A heading often follows an equation with no stop between them.
            if run.first().is_some_and(|first| THEOREMS.contains(first)) {
                passage = Passage::Theorem;
            } else if has(run, &EXAMPLES) {
                passage = Passage::Example;
            }
            // "For c = 0 …" is a special case, except in an example.
            let is_case = run[..] == ["For"] || has(run, &["when", "case"]);
            is_conditional |= has(run, &CONDITIONS) || is_case && passage != Passage::Example;
            is_chosen |= has(run, &CHOICES);
            let Some(after) = runs.get(at + 1) else { break };
            let own =
                after.split(|word| matches!(*word, "and" | "while" | "with")).next().unwrap_or_default();
            let varied = if says_varied(run) {
                Varied::JustBefore
            } else if says_varied(own) {
                Varied::JustAfter
            } else {
                elsewhere
            };
            let is_supposed = !is_chosen && (is_conditional || passage == Passage::Theorem);
            found.push(Wording { sentence, is_supposed, varied });
        }
    }
    found
}

fn words<'a>(pieces: &[Piece<'a>]) -> Vec<&'a str> {
    pieces.iter().filter_map(|piece| if let Piece::Word(word) = piece { Some(*word) } else { None }).collect()
}

fn says_varied(words: &[&str]) -> bool {
    (0..words.len()).any(|at| {
        let (word, next) = (&words[at..=at], &words[at + 1..words.len().min(at + 2)]);
        // A "rate of increase" is not varied.
        has(word, &CHANGES) && (at == 0 || words[at - 1] != "of")
            || has(word, &["bifurcation"]) && has(next, &["parameter", "diagram", "diagrams"])
    })
}

pub fn standing(formula: &Formula) -> Standing {
    const RESULTS: [&str; 7] =
        ["equilibrium", "equilibria", "point", "points", "occurs", "threshold", "steady"];
    let near = &formula.words[formula.words.len().saturating_sub(2)..];
    let clause = formula.clause;
    // `R_0 = 1.4 > 1` has been worked out, and is no start of R.
    let is_compared = clause.relation() == Some("=")
        && clause.relations.iter().any(|&at| clause.tokens[at].is(&["<", ">", "≠"]));
    if announces_start(formula) {
        Standing::Start
    } else if is_compared
        || clause.relation() == Some("≈")
        || has(near, &RESULTS) && !has(near, &[".", "for", "with"])
    {
        Standing::Result
    } else if clause.stands_alone {
        Standing::Set
    } else if formula.wording.is_supposed {
        Standing::Supposed
    } else {
        Standing::InSentence
    }
}

pub fn announces_start(formula: &Formula) -> bool {
    let sentence = formula.words.rsplit(|word| *word == ".").next().unwrap_or_default();
    has(&sentence[sentence.len().saturating_sub(6)..], &STARTS)
}
