//! Reads equations as people write them: typed, copied from a PDF, or in LaTeX.
//!
//! Text becomes tokens, then statements. Their left sides say which names are variables, helpers
//! and functions, and only then are the right sides parsed, since `x(t)`, `f(t)` and `r(t)` differ
//! by what the name means.

mod highlight;
mod latex;
mod lexer;
mod operand;
mod parser;
mod product;
mod scope;
mod statement;
mod token;

use std::ops::Range;

pub use highlight::{TokenClass, highlight};
use parser::{Parser, Progress};
use product::Product;
use scope::{Meaning, Scope};
use statement::Statement;
use token::{Spanned, Token};

use super::{Builtin, Equation, SourceError, limits, name};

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

#[derive(Debug, Default)]
pub struct Reading {
    pub equations: Vec<Equation>,
    /// The unknown names that became parameters, in order of appearance.
    pub new_parameters: Vec<String>,
    /// The words that were read as products, though each could be one name.
    pub products: Vec<String>,
    /// Where `e^` was read as the exponential function.
    pub exponential: Option<Range<usize>>,
    /// A parameter `e` stands somewhere without a power.
    pub lone_e: bool,
    /// How anything ambiguous was read.
    pub notes: Vec<String>,
}

impl Reading {
    pub fn note(&mut self, note: String) {
        const MOST: usize = 20;
        if self.notes.len() < MOST && !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}

pub fn read(text: &str, context: &Context) -> Result<Reading, SourceError> {
    let statements = statements(text)?;
    let mut scope = Scope::new(&statements)?;
    for parameter in context.parameters {
        if scope.defines(parameter)
            && let Some(Statement { span, .. }) =
                statements.iter().find(|s| name::key(&s.head.name) == name::key(parameter))
        {
            let message = format!("`{parameter}` is defined here and under [parameters]; remove one of them");
            return Err(SourceError::new(span, message));
        }
        scope.define(parameter, Meaning::Parameter);
    }
    let (mut reading, mut terms, latex) = (Reading::default(), 0, is_latex(text));
    for Statement { head, span, equals, body } in statements {
        if body.is_empty() {
            return Err(SourceError::new(&equals, "something is missing after `=`"));
        }
        scope.arguments = head.role.arguments().to_vec();
        let tokens = &names(&body, latex, &scope, context, &mut reading)?;
        let lead = match head.index {
            Some((_, lead)) if head.role.is_variable() => lead,
            _ if head.role.is_variable() => 1,
            _ => scope.lead,
        };
        let (scope, unknown, progress) = (&mut scope, context.unknown, Progress::default());
        let formula =
            Parser { text, tokens, scope, reading: &mut reading, unknown, lead, progress }.formula()?;
        terms += formula.len();
        if terms > limits::TERMS {
            return Err(SourceError::new(&span, too_long()));
        }
        reading.equations.push(Equation { name: head.name, role: head.role, formula, span });
    }
    Ok(reading)
}

/// The names on the left sides of the equations.
pub fn defined_names(text: &str) -> Result<Vec<String>, SourceError> {
    Ok(statements(text)?.into_iter().map(|statement| statement.head.name).collect())
}

/// The ASCII spelling of `text`, if it is one name.
pub fn spelling(text: &str) -> Option<String> {
    match &lexer::tokens(text.trim())[..] {
        [only] => only.token.word().map(String::from),
        _ => None,
    }
}

fn statements(text: &str) -> Result<Vec<Statement>, SourceError> {
    if text.len() > limits::TEXT {
        let message = format!("the equations are too long: the limit is {} bytes", limits::TEXT);
        return Err(SourceError::new(&(text.floor_char_boundary(limits::TEXT)..text.len()), message));
    }
    for letter in ["phi", "epsilon", "theta", "rho", "sigma", "pi"] {
        let variant = format!("\\var{letter}");
        if let Some(at) = text.find(&variant).filter(|_| text.contains(&format!("\\{letter}"))) {
            let message = format!("`{variant}` and `\\{letter}` would be one name; rename one of them");
            return Err(SourceError::new(&(at..at + variant.len()), message));
        }
    }
    statement::statements(lexer::tokens(text), is_latex(text))
}

fn is_latex(text: &str) -> bool {
    text.contains('\\') && (text.contains('{') || text.contains('$'))
}

fn too_long() -> String {
    format!("the equations are too long: the limit is {} numbers, names and operations", limits::TERMS)
}

/// `body` with each word settled: as one name, a variable with its step, or a product.
fn names(
    body: &[Spanned],
    latex: bool,
    scope: &Scope,
    context: &Context,
    reading: &mut Reading,
) -> Result<Vec<Spanned>, SourceError> {
    let mut settled = Vec::new();
    for (at, Spanned { token, span }) in body.iter().enumerate() {
        let next = body.get(at + 1).map(|t| &t.token);
        let mut put = |token| settled.push(Spanned { token, span: span.clone() });
        let Some(word) = token.word() else {
            put(token.clone());
            continue;
        };
        if word == "mod" && !scope.defines(word) && !starts_argument_list(&body[at + 1..]) {
            put(Token::Modulo);
        } else if scope.meaning(word).is_some() {
            put(Token::Name(word.into()));
        } else if let Some((variable, letter)) = scope.indexed(word) {
            put(Token::Name(variable.into()));
            put(Token::Index(letter, 0));
        } else if let Some(product) = product(token, next, scope, context, latex) {
            let (starred, spaced) = (product.written("*"), product.written(" "));
            if !product.certain && !reading.products.iter().any(|listed| listed == word) {
                if context.unknown == Unknown::Refuse && !context.products.iter().any(|listed| listed == word)
                {
                    let message = format!(
                        "`{word}` is not defined; for the product write `{starred}` or `{spaced}`, \
                         and for one name give it a value under [parameters]"
                    );
                    return Err(SourceError::new(span, message));
                }
                reading.products.push(word.into());
            }
            reading.note(product.note(word));
            product.tokens().for_each(put);
        } else {
            put(Token::Name(word.into()));
        }
    }
    Ok(settled)
}

/// Whether `tokens` begin with brackets around a comma, which tells `mod(x, 1)` from `x mod (2π)`.
fn starts_argument_list(tokens: &[Spanned]) -> bool {
    let mut depth = 0;
    for t in tokens {
        depth += statement::depth_change(t);
        match depth {
            ..=0 => return false,
            1 if t.token == Token::Comma => return true,
            _ => {}
        }
        // Deeper text is refused anyway, and searching it from every level would be slow.
        if depth > limits::NESTING as i32 {
            break;
        }
    }
    depth > 0
}

fn product<'a>(
    token: &'a Token,
    next: Option<&Token>,
    scope: &Scope,
    context: &Context,
    latex: bool,
) -> Option<Product<'a>> {
    let Token::Word(word) = token else { return None };
    let guessing = context.unknown == Unknown::Declare;
    let product = Product::of(word, next, scope, guessing).filter(|_| !name::is_letter(word))?;
    // `epx(x)` is a slip for a function rather than e·p·x, and is refused as one later.
    let slip = || {
        let called = !latex && !product.certain && matches!(next, Some(Token::Open(_)));
        let same_letters = |f: &str| f.len() == word.len() && f.chars().all(|c| word.contains(c));
        called && Builtin::all_names().any(same_letters)
    };
    (!guessing || (product.is_plausible(word, latex) && !slip())).then_some(product)
}
