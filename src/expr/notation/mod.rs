//! Reads equations as people write them: typed, copied from a PDF, or in LaTeX.
//!
//! Text becomes tokens, then statements. Their left sides say which names are variables, helpers
//! and functions, and only then are the right sides parsed, since `x(t)`, `f(t)` and `r(t)` differ
//! by what the name means.

mod bare;
mod call;
mod chain;
mod doubt;
mod head;
mod highlight;
mod index;
mod juxtaposition;
mod latex;
mod lexer;
mod lost;
mod operand;
mod order;
mod parser;
mod printed;
mod product;
mod scope;
mod shift;
mod stars;
mod statement;
mod token;
mod vector;
mod words;

use std::ops::Range;

pub use bare::Namesake;
pub use doubt::{Doubt, Edit};
pub use highlight::{TokenClass, highlight};
use parser::{Parser, Progress};
use scope::{Meaning, Scope};
use statement::Statement;
use token::{Spanned, Token};

use super::{Equation, Infix, SourceError, Term, limits, name};

/// No more doubts or problems than this are reported, since nobody would read them.
const MOST_REMARKS: usize = 20;

/// What to do with a name that is neither defined nor a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unknown {
    Refuse,
    /// Take it for a new parameter, or for a product where that is likelier.
    Declare,
}

/// What is known about the equations from outside them.
pub struct Context<'a> {
    pub parameters: &'a [&'a str],
    /// Words such as `xy` that may be read as products.
    pub products: &'a [String],
    pub unknown: Unknown,
}

/// What is known about a paste. Where print and the notation of files differ, a paste follows print.
#[derive(Clone, Copy)]
pub struct Paste<'a> {
    /// The numbers that the text gives to names, one of which may be a delay.
    pub values: &'a [(&'a str, f64)],
    /// The names among them whose values are announced as starts.
    pub starts: &'a [String],
    pub latex: bool,
    /// A scheme is chosen, so a prime is a derivative.
    pub differential: bool,
    /// The scheme is for derivatives of fractional order.
    pub fractional: bool,
}

#[derive(Debug, Default)]
pub struct Reading {
    pub equations: Vec<Equation>,
    /// The equations whose formula is the left side minus the right, and must yet be solved.
    pub unsolved: Vec<usize>,
    /// The unknown names that became parameters, in order of appearance.
    pub new_parameters: Vec<String>,
    /// The words that were read as products, though each could be one name.
    pub products: Vec<String>,
    /// The names that were read as delays, and their steps.
    pub delays: Vec<(String, i32)>,
    /// The name of the order of fractional derivatives.
    pub order: Option<String>,
    /// The left sides are written `x[n]`, which a helper's may be too.
    pub backward: bool,
    /// Subscripts were lost, as in `xn+1`.
    pub flattened: bool,
    /// Primes were read as derivatives.
    pub primed_rates: bool,
    /// The helpers that were written out, because they are used at another step.
    pub expanded: Vec<String>,
    /// The variables whose names stand for constants where they have no step.
    pub constants: Vec<Namesake>,
    pub doubts: Vec<Doubt>,
    uses: Vec<bare::Use>,
    problems: Vec<SourceError>,
    /// How many left sides could not be read. After one, a name that seems unknown may not be.
    unread: usize,
}

impl Reading {
    /// A doubt that comes up again is told once, and its other reading applies everywhere.
    pub fn doubt(&mut self, doubt: Doubt) {
        if let Some(same) = self.doubts.iter_mut().find(|same| same.text == doubt.text) {
            if !doubt.edits.iter().any(|edit| same.edits.contains(edit)) {
                same.edits.extend(doubt.edits);
            }
        } else if self.doubts.len() < MOST_REMARKS {
            self.doubts.push(doubt);
        }
    }

    fn refuse(&mut self, span: &Range<usize>, message: impl Into<String>) {
        let message = message.into();
        if self.problems.len() < MOST_REMARKS && !self.problems.iter().any(|same| same.message == message) {
            self.problems.push(SourceError::new(span, message));
        }
    }

    /// The steps of the delay called `delay`, which the paste must give as a whole number.
    fn delay(&mut self, delay: &str, span: &Range<usize>, paste: Option<&Paste>) -> Result<i32, SourceError> {
        let values = paste.map_or(&[][..], |paste| paste.values);
        let given = values.iter().find(|(given, _)| name::key(given) == name::key(delay));
        let whole = given.filter(|(_, value)| value.fract() == 0.0 && *value >= 0.0);
        let Some(steps) = whole.map(|&(_, value)| i32::from(value as i16)) else {
            let advice =
                paste.map_or("as in `x[n-2]`".into(), |_| format!("so add a line such as `{delay} = 2`"));
            return Err(SourceError::new(
                span,
                format!("the delay `{delay}` must be a whole number, {advice}"),
            ));
        };
        self.doubt(Doubt::new(
            span,
            format!("`{delay}` is read as a fixed delay of {steps}, so it has no slider."),
        ));
        if !self.delays.iter().any(|(known, _)| known == delay) {
            self.delays.push((delay.into(), steps));
        }
        Ok(steps)
    }
}

/// Reads the notation of a file, and gives only the first of its problems.
pub fn read(text: &str, context: &Context) -> Result<Reading, SourceError> {
    read_all(text, context, None).map_err(|mut problems| problems.swap_remove(0))
}

/// Reads a file's equations or a paste. The problems are in the order of the text.
pub fn read_all(text: &str, context: &Context, paste: Option<&Paste>) -> Result<Reading, Vec<SourceError>> {
    let (mut reading, namesakes) = parse(text, context, paste, Vec::new());
    if let Some(paste) = paste.filter(|_| reading.problems.is_empty()) {
        let bare::Verdict { constants, doubts } = bare::judge(&namesakes, paste, text, &mut reading);
        if !constants.is_empty() && reading.problems.is_empty() {
            reading = parse(text, context, Some(paste), constants).0;
        }
        // These come first, since each changes the whole model.
        reading.doubts.splice(..0, doubts);
    }
    if reading.problems.is_empty() {
        match shift::expand_helpers(&mut reading.equations) {
            Ok(expanded) => reading.expanded = expanded,
            Err(problem) => reading.problems.push(problem),
        }
    }
    reading.problems.sort_by_key(|problem| problem.span.start);
    if reading.problems.is_empty() { Ok(reading) } else { Err(reading.problems) }
}

/// The equations with these `constants`, and the variables of a paste that could have one.
fn parse(
    text: &str,
    context: &Context,
    paste: Option<&Paste>,
    constants: Vec<Namesake>,
) -> (Reading, Vec<Namesake>) {
    let mut reading = Reading { constants, ..Reading::default() };
    let mut statements = statements(text, paste, &mut reading);
    let namesakes = if paste.is_some() { bare::namesakes(&mut statements) } else { Vec::new() };
    let mut scope = Scope::new(&statements, &mut reading);
    for Namesake { constant, .. } in &reading.constants {
        if !scope.defines(constant) {
            scope.define(constant, Meaning::Parameter);
        }
    }
    reading.flattened = scope.flattened;
    for parameter in context.parameters {
        let rival = || statements.iter().find(|s| name::key(&s.head.name) == name::key(parameter));
        if !scope.defines(parameter) {
            scope.define(parameter, Meaning::Parameter);
        } else if let Some(Statement { span, .. }) = rival().filter(|_| paste.is_none()) {
            reading.refuse(
                span,
                format!("`{parameter}` is defined here and under [parameters]; remove one of them"),
            );
        }
    }
    let mut terms = 0;
    for statement in statements.iter().take(limits::EQUATIONS) {
        let Statement { head, span, left, .. } = statement;
        match (words::Reader { text, context, paste, scope: &mut scope, reading: &mut reading })
            .formula(statement)
        {
            Ok(formula) => {
                terms += formula.len();
                reading.unsolved.extend((!left.is_empty()).then_some(reading.equations.len()));
                let (name, role, span) = (head.name.clone(), head.role.clone(), span.clone());
                reading.equations.push(Equation { name, role, formula, span });
            }
            Err(problem) => reading.refuse(&problem.span, problem.message),
        }
        if terms > limits::TERMS {
            reading.refuse(span, too_long());
            break;
        }
    }
    (reading, namesakes)
}

impl words::Reader<'_> {
    fn formula(&mut self, statement: &Statement) -> Result<Vec<Term>, SourceError> {
        let Statement { head, equals, left, body, .. } = statement;
        if body.is_empty() {
            return Err(SourceError::new(equals, "something is missing after `=`"));
        }
        self.scope.arguments = head.role.arguments().to_vec();
        let lead = match head.index {
            Some((_, lead)) if head.role.is_variable() => lead,
            _ if head.role.is_variable() => 1,
            _ => self.scope.lead,
        };
        if left.is_empty() {
            return self.side(body, lead);
        }
        // The steps on a left side say nothing of how the right side is written.
        let before = self.reading.uses.len();
        let left = self.side(left, lead)?;
        self.reading.uses.truncate(before);
        Ok([left, self.side(body, lead)?, vec![Term::Infix(Infix::Sub)]].concat())
    }

    fn side(&mut self, side: &[Spanned], lead: i32) -> Result<Vec<Term>, SourceError> {
        let mut tokens = if self.paste.is_some() && self.scope.flattened {
            let settled = self.settled(&lost::lowered(side, self.text, self.scope))?;
            let unnumbered = lost::without_number(&settled, self.text, self.scope, self.reading);
            lost::raised(unnumbered, self.text, self.reading)
        } else {
            self.settled(side)?
        };
        if self.paste.is_some_and(|paste| self.scope.flattened || !paste.latex) {
            tokens = order::raised(&tokens, self.text, self.scope.flattened, self.reading);
        }
        for constant in &self.reading.constants {
            constant.rename(&mut tokens);
        }
        let tokens = &tokens;
        let (text, paste, unknown, progress) =
            (self.text, self.paste, self.context.unknown, Progress::default());
        Parser { text, tokens, scope: self.scope, reading: self.reading, unknown, paste, lead, progress }
            .formula()
    }
}

/// The ASCII spelling of `text`, if it is one name.
pub fn spelling(text: &str) -> Option<String> {
    match &lexer::tokens(text.trim())[..] {
        [only] => only.token.word().map(String::from),
        _ => None,
    }
}

fn statements(text: &str, paste: Option<&Paste>, reading: &mut Reading) -> Vec<Statement> {
    if text.len() > limits::TEXT {
        let message = format!("the equations are too long: the limit is {} bytes", limits::TEXT);
        reading.refuse(&(text.floor_char_boundary(limits::TEXT)..text.len()), message);
        return Vec::new();
    }
    for letter in ["phi", "epsilon", "theta", "rho", "sigma", "pi"] {
        let variant = format!("\\var{letter}");
        if let Some(at) = text.find(&variant).filter(|_| text.contains(&format!("\\{letter}"))) {
            let message = format!("`{variant}` and `\\{letter}` would be one name; rename one of them");
            reading.refuse(&(at..at + variant.len()), message);
        }
    }
    let mut tokens = lexer::tokens(text);
    if let Some(paste) = paste {
        tokens = stars::joined(&tokens, text, paste, reading);
    }
    for Spanned { token, span } in &mut tokens {
        if let Token::Delay(letter, delay, added) = &*token {
            *token = match reading.delay(delay, span, paste) {
                Ok(steps) => Token::Index(*letter, added - steps),
                Err(problem) => Token::Bad(problem.message),
            };
        }
        if let Token::Bad(message) = token {
            reading.refuse(span, &*message);
        }
    }
    let latex = text.contains('\\') && (text.contains('{') || text.contains('$'));
    let equations = statement::equations(tokens, latex);
    let mut statements = match paste {
        Some(paste) => printed::statements(text, equations, paste, reading),
        None => statement::each(&equations, reading, |tokens, _| statement::statement(tokens)),
    };
    reading.backward = head::settle(&mut statements, paste);
    statements
}

/// Whether `text` is LaTeX. Comments do not count, and nor does `\mathrm{…}`, which marks one name anywhere.
pub fn is_latex(text: &str) -> bool {
    let mut code = text.lines().filter_map(|line| line.split('#').next());
    code.any(|line| {
        line.replace(r"\mathrm{", "").contains('\\')
            || ["_{", "^{", "_ {"].iter().any(|script| line.contains(script))
    })
}

/// The problem with `equations` if none of them is a variable's.
pub fn missing_variable(equations: &[Equation]) -> Option<SourceError> {
    let first = equations.first();
    let name = first.map_or("x", |equation| &equation.name);
    let message = format!("no equation gives a next value; write one as `{name}' = …` or `{name}[n+1] = …`");
    let span = first.map_or(0..0, |equation| equation.span.clone());
    equations.iter().all(|equation| !equation.role.is_variable()).then(|| SourceError::new(&span, message))
}

pub fn too_long() -> String {
    format!("the equations are too long: the limit is {} numbers, names and operations", limits::TERMS)
}
