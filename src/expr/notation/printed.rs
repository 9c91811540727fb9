//! The left sides that only print has: differences, implicit steps, and derivatives of every kind.

use super::doubt::{Doubt, Edit};
use super::head::{Head, differentiated, index_at, without_step_letter};
use super::statement::{self, Statement, each, extent};
use super::token::{Bracket, Spanned, Token};
use super::{Paste, Reading, chain, vector};
use crate::expr::{Infix, Role, SourceError, limits, name};

const POWER: Token = Token::Operator(Infix::Pow);

pub fn statements(
    text: &str,
    mut equations: Vec<Vec<Spanned>>,
    paste: &Paste,
    reading: &mut Reading,
) -> Vec<Statement> {
    equations = equations.iter().flat_map(|tokens| chain::apart(text, tokens, reading)).collect();
    // One more than the limit is enough to be refused.
    equations.truncate(limits::EQUATIONS + 1);
    equations.iter_mut().for_each(drop_label);
    rename_time(&mut equations);
    let single: Vec<_> =
        equations.iter().flat_map(|tokens| chain::unchained(text, tokens, &equations, reading)).collect();
    let scalar = each(&single, reading, |tokens, _| vector::components(tokens, &single)).concat();
    let mut taken: Vec<String> = Vec::new();
    let mut statements = each(&scalar, reading, |tokens, reading| {
        let mut statement = read(tokens, &taken, paste, reading)?;
        settle_prime(&mut statement, tokens, paste, text.contains('\\'), reading);
        if statement.head.role == Role::Rate && statement.body.iter().any(|t| t.token.word() == Some("t")) {
            statement.head.index = Some(('t', 1));
        }
        taken.push(statement.head.name.clone());
        Ok(statement)
    });
    iterate_function(&mut statements, reading);
    statements
}

/// Drops the name of a map in `F: x → …`, and the colon of `=:`.
fn drop_label(tokens: &mut Vec<Spanned>) {
    if tokens.len() > 2 && tokens[0].token.word().is_some() && tokens[1].token == Token::Colon {
        tokens.drain(..2);
    }
    tokens.dedup_by(|next, before| next.token == Token::Colon && before.token == Token::Equals);
}

/// Calls the time `t` where derivatives are by `T`, `s` or `τ`.
fn rename_time(equations: &mut [Vec<Spanned>]) {
    let renamed = |t: &Spanned, time: &str| match t.token.word() {
        Some(word) if word == time => t.with(Token::Word("t".into())),
        Some(word) if word.strip_prefix('d') == Some(time) => t.with(Token::Word("dt".into())),
        _ => t.clone(),
    };
    let differentiates = |time: &str| {
        equations.iter().any(|tokens| {
            let left: Vec<Spanned> =
                tokens.iter().take_while(|t| t.token != Token::Equals).cloned().collect();
            let new: Vec<Spanned> = left.iter().map(|t| renamed(t, time)).collect();
            derivative(&left).is_none() && derivative(&new).is_some()
        })
    };
    let is_free = !equations.iter().flatten().any(|t| matches!(t.token.word(), Some("t" | "dt")));
    if let Some(time) = ["T", "tau", "s"].into_iter().find(|time| is_free && differentiates(time)) {
        equations.iter_mut().flatten().for_each(|t| *t = renamed(t, time));
    }
}

/// The variable of the derivative that `left` ends in, and where that begins.
fn derivative(left: &[Spanned]) -> Option<(String, usize)> {
    /// No derivative takes more tokens.
    const LONGEST: usize = 16;
    (left.len().saturating_sub(LONGEST)..left.len()).find_map(|start| {
        let tokens: Vec<&Token> = left[start..].iter().map(|t| &t.token).collect();
        let begins = !matches!(tokens[0], Token::Close(_) | Token::Operator(_));
        Some((differentiated(&tokens).filter(|_| begins)?, start))
    })
}

fn read(
    tokens: &[Spanned],
    taken: &[String],
    paste: &Paste,
    reading: &mut Reading,
) -> Result<Statement, SourceError> {
    let problem = match statement::statement(tokens) {
        Ok(statement) => return Ok(statement),
        Err(problem) => problem,
    };
    let Some(at @ 1..) = tokens.iter().position(|t| t.token == Token::Equals) else { return Err(problem) };
    let (left, body) = (&tokens[..at], &tokens[at + 1..]);
    let span = extent(left);
    let made = |head, left| Statement {
        head,
        span: span.clone(),
        equals: tokens[at].span.clone(),
        left,
        body: body.to_vec(),
    };
    if let Some(variable) = fractional(left, paste, reading)? {
        return Ok(made(Head::new(&variable, Role::Rate, None), Vec::new()));
    }
    if let [variable, prime, time @ ..] = left
        && let (Some(name), Token::Prime, Some(('t', 0, 3)), 3) =
            (variable.token.word(), &prime.token, index_at(time), time.len())
    {
        reading.primed_rates = true;
        return Ok(made(Head::new(name, Role::Rate, None), Vec::new()));
    }
    if let Some((variable, start)) = derivative(left) {
        reading.primed_rates = true;
        let unknown = [Token::Name(variable.clone()), Token::Prime].map(|token| left[start].with(token));
        return Ok(made(Head::new(&variable, Role::Rate, None), [&left[..start], &unknown].concat()));
    }
    let left = differences_written_out(left);
    match unknown(&left, taken, paste)
        .or_else(|| unknown(body, taken, paste).filter(|head| head.index.is_some_and(|index| index.1 > 0)))
    {
        Some(head) => Ok(made(head, left)),
        None if problem.message.contains("[variables]") => {
            Err(SourceError::new(&span, "a start must be a number, as in `x(0) = 0.2`"))
        }
        None => Err(problem),
    }
}

/// The variable in `D^α x`. A difference of fractional order is refused.
fn fractional(left: &[Spanned], paste: &Paste, reading: &mut Reading) -> Result<Option<String>, SourceError> {
    let raised = left.windows(2).position(|pair| {
        let stem = pair[0].token.word().and_then(|word| word.split('_').next());
        matches!(stem, Some("Delta" | "D" | "d")) && pair[1].token == POWER
    });
    let Some(at) = raised else { return Ok(None) };
    let refuse = |message: &str| Err(SourceError::new(&extent(left), message));
    let mut after =
        left[at + 2..].iter().map(|t| &t.token).filter(|t| !matches!(t, Token::Open(_) | Token::Close(_)));
    let (order, mut variable) = (after.next(), after.next().and_then(Token::word));
    // In `\frac{d^q}{dt^q} x` the variable comes last.
    if matches!(variable, Some("dt" | "d")) && after.any(|token| *token == POWER) {
        variable = after.nth(1).and_then(Token::word);
    }
    let is_marked = left[..at].iter().any(|t| {
        matches!(t.token, Token::Number(_)) || t.token.word().is_some_and(|word| !matches!(word, "c" | "C"))
    });
    let is_sum = left.iter().any(|t| matches!(t.token, Token::Operator(Infix::Add | Infix::Sub)));
    match (order.and_then(Token::word), variable) {
        _ if matches!(order, Some(Token::Number(order)) if order.fract() == 0.0) => {
            refuse("only the first order can be read; write this as a system with one more variable")
        }
        _ if left[at].token.word().is_some_and(|word| word.starts_with("Delta")) => {
            refuse("a fractional difference remembers the whole past, so it is not a map and cannot be used")
        }
        _ if is_marked || is_sum => refuse(
            "the only fractional derivative that can be read is Caputo's, alone on its side, as in `D^α x = …`",
        ),
        (Some(order), Some(variable)) if paste.fractional => {
            if reading.order.get_or_insert_with(|| order.into()) != order {
                return refuse("the fractional scheme needs the same order in every equation");
            }
            Ok(Some(variable.into()))
        }
        _ => refuse(
            "a fractional derivative has memory; to make it a map, name its order, as in `D^α x`, \
             and choose the fractional scheme",
        ),
    }
}

/// `left` with `Δx_n` as `(x_{n+1} - x_n)`.
fn differences_written_out(mut left: &[Spanned]) -> Vec<Spanned> {
    let mut written = Vec::new();
    while let [first, rest @ ..] = left {
        left = rest;
        let Some(word) =
            rest.first().and_then(|t| t.token.word()).filter(|_| first.token.word() == Some("Delta"))
        else {
            written.push(first.clone());
            continue;
        };
        let subscripted =
            without_step_letter(word).and_then(|(stem, letter)| Some((stem.strip_suffix('_')?, letter)));
        let (variable, index) = match subscripted {
            Some((stem, letter)) => (stem, Some((letter, 0, 0))),
            None => (word, index_at(&rest[1..])),
        };
        let (letter, offset, length) = index.unwrap_or(('n', 0, 0));
        let value = |offset| [Token::Name(variable.into()), Token::Index(letter, offset)];
        let difference = [&value(offset + 1)[..], &[Token::Operator(Infix::Sub)], &value(offset)].concat();
        let span = extent(&[first.clone(), rest[length].clone()]);
        let tokens: Vec<Spanned> =
            difference.into_iter().map(|token| Spanned { token, span: span.clone() }).collect();
        written.extend(vector::bracketed(&tokens));
        left = &rest[1 + length..];
    }
    written
}

/// The variable at the latest step in `side`, among those that have no equation yet.
fn unknown(side: &[Spanned], taken: &[String], paste: &Paste) -> Option<Head> {
    let heads = (0..side.len()).filter_map(|at| {
        let (word, after) = (side[at].token.word()?, &side[at + 1..]);
        let next = after.first().map(|t| &t.token);
        let head = match (next, index_at(after)) {
            (Some(Token::Prime), _) => Head::new(word, Role::Update, None),
            (_, Some((letter, lead @ 1.., _)))
                if matches!(next, Some(Token::Index(..))) || "ntk".contains(letter) =>
            {
                let bracketed = next == Some(&Token::Open(Bracket::Round));
                Head { bracketed, ..Head::new(word, Role::Update, Some((letter, lead))) }
            }
            _ => Head::read(&side.get(at..at + 3)?.iter().map(|t| &t.token).collect::<Vec<_>>())
                .filter(|head| head.flattened)?,
        };
        let joined = (paste.latex || head.flattened) && matches!(side[at].token, Token::Word(_));
        let mut endings = head.name.char_indices().map(|(start, _)| &head.name[start..]);
        let name = endings
            .find(|ending| joined && name::is_letter(ending))
            .filter(|_| head.name.find('_') != Some(1) || head.name.matches('_').count() > 1);
        Some(Head { name: name.unwrap_or(&head.name).into(), ..head })
    });
    heads.filter(|head| !taken.contains(&head.name)).min_by_key(|head| -head.index.map_or(1, |index| index.1))
}

/// Makes `x'` a derivative if a scheme is chosen. An arrow is never one.
fn settle_prime(
    statement: &mut Statement,
    tokens: &[Spanned],
    paste: &Paste,
    printed: bool,
    reading: &mut Reading,
) {
    let mut left = tokens.iter().take_while(|t| t.token != Token::Equals);
    let Some(prime) = left.find(|t| t.token == Token::Prime && t.span != statement.equals) else { return };
    if statement.head.role != Role::Update {
        return;
    }
    if paste.differential {
        (statement.head.role, reading.primed_rates) = (Role::Rate, true);
        let doubt = Doubt::new(&statement.span, "A prime is read as a derivative, since a scheme is chosen.");
        reading.doubt(doubt.or("the next value", [Edit::Replace(prime.span.clone(), "[n+1]".into())]));
    } else if printed && paste.latex {
        let text = "A prime is read as the next value. For a derivative, choose a scheme.";
        reading.doubt(Doubt::new(&statement.span, text));
    }
}

/// Takes a lone `f(x) = …` for the map that it defines.
fn iterate_function(statements: &mut [Statement], reading: &mut Reading) {
    let stepping = |s: &Statement| {
        s.head.role.is_variable() || s.head.index.is_some() || without_step_letter(&s.head.name).is_some()
    };
    if reading.unread > 0 || statements.iter().any(stepping) {
        return;
    }
    let mut functions = statements.iter_mut().filter(|s| !s.head.role.arguments().is_empty());
    if let (Some(only), None) = (functions.next(), functions.next())
        && let [variable] = only.head.role.arguments()
        && !matches!(&**variable, "n" | "t" | "k")
    {
        let text = format!("`{0}({variable})` is read as the next value of {variable}.", only.head.name);
        reading.doubt(Doubt::new(&only.span, text));
        only.head = Head::new(&variable.clone(), Role::Update, None);
    }
}
