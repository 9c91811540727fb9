//! Recomputes every claim in the "Bifurca" column of `docs/published-results.md`.
//!
//! The page itself names the field of each claim, so there is no second list to keep in step.

use serde_json::{Value, json};

use crate::common;

const PAGE: &str = include_str!("../../docs/published-results.md");

#[derive(Clone, Debug, PartialEq)]
enum Claim {
    /// `unit` is the place value of the last digit written.
    Number {
        value: f64,
        unit: f64,
    },
    Phrase(String),
}

impl Claim {
    fn holds_for(&self, field: &Value) -> bool {
        match self {
            // A little over half a unit, since a tie may be rounded either way.
            Self::Number { value, unit } => {
                field.as_f64().is_some_and(|x| (x - value).abs() <= 0.5001 * unit)
            }
            Self::Phrase(phrase) => {
                field.as_str().is_some_and(|text| text.replace('-', " ") == phrase.replace('-', " "))
            }
        }
    }

    /// Wrong claims that are as close to this one as the page could write them.
    fn near_misses(&self) -> Vec<Self> {
        match self {
            &Self::Number { value, unit } => [value - 2.0 * unit, value + 2.0 * unit, -value]
                .into_iter()
                .filter(|&wrong| wrong != value)
                .map(|value| Self::Number { value, unit })
                .collect(),
            Self::Phrase(phrase) => {
                ["subcritical", "supercritical", "critical", "chaotic", "hyperchaotic", "periodic"]
                    .into_iter()
                    .filter(|wrong| wrong != phrase)
                    .map(|wrong| Self::Phrase(wrong.into()))
                    .collect()
            }
        }
    }
}

/// The numbers and the phrases in italics, in the order in which they are written.
fn claims(text: &str) -> Vec<Claim> {
    let text = text.replace("− ", "−");
    let pieces = text.split('*').enumerate();
    pieces
        .flat_map(|(k, piece)| if k % 2 == 1 { vec![Claim::Phrase(piece.into())] } else { numbers(piece) })
        .collect()
}

fn numbers(text: &str) -> Vec<Claim> {
    let words = text.split(|c: char| !(c.is_ascii_alphanumeric() || ".−-".contains(c)));
    let is_numeric =
        |word: &&str| word.trim_start_matches(['−', '-']).starts_with(|c: char| c.is_ascii_digit());
    let read = |word: &str| {
        let word = word.trim_end_matches(['.', 'i', '-']).replace('−', "-");
        let decimals = word.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        let value = word.parse().unwrap_or_else(|_| panic!("“{word}” is not a number"));
        Claim::Number { value, unit: 0.1_f64.powi(decimals as i32) }
    };
    words.filter(is_numeric).map(read).collect()
}

/// The value at a path such as `points[name=coexistence]` or `multipliers[0][1]`.
fn at(root: &Value, path: &str) -> Value {
    let mut steps = path.split('[').map(|step| step.trim_end_matches(']'));
    let field = root[steps.next().unwrap()].clone();
    steps.fold(field, |list, step| match step.split_once('=') {
        Some((key, wanted)) => {
            let chosen: Vec<&Value> =
                list.as_array().unwrap().iter().filter(|entry| entry[key] == wanted).collect();
            if let [only] = chosen[..] { only.clone() } else { json!(chosen) }
        }
        None => list[step.parse::<usize>().unwrap()].clone(),
    })
}

fn flattened(value: Value) -> Vec<Value> {
    match value {
        Value::Array(entries) => entries.into_iter().flat_map(flattened).collect(),
        single => vec![single],
    }
}

/// The values that an entry of the "Fields" column names.
fn fields(output: &Value, named: &str) -> Vec<Value> {
    let (scope, paths) = match named.split_once(": ") {
        Some((scope, paths)) => (at(output, scope), paths),
        None => (output.clone(), named),
    };
    paths.split_whitespace().flat_map(|path| flattened(at(&scope, path))).collect()
}

/// The command's JSON, with the slope and intercept of each edge of its triangle added.
fn output_of(command: &str) -> Value {
    let mut output = common::json_of(command);
    if let Ok(corners) = serde_json::from_value::<[[f64; 2]; 3]>(output["triangle"].clone()) {
        let edge = |k: usize| {
            let ([x0, y0], [x1, y1]) = (corners[k], corners[(k + 1) % 3]);
            let slope = (y1 - y0) / (x1 - x0);
            json!([slope, y0 - slope * x0])
        };
        output["edges"] = (0..3).map(edge).collect();
    }
    output
}

fn agree(claims: &[Claim], fields: &[Value]) -> bool {
    !claims.is_empty()
        && claims.len() == fields.len()
        && claims.iter().zip(fields).all(|(claim, field)| claim.holds_for(field))
}

/// Shows that the row would fail with any one claim slightly wrong, or with any two swapped.
fn assert_no_variation_agrees(claims: &[Claim], fields: &[Value]) {
    for (k, claim) in claims.iter().enumerate() {
        for wrong in claim.near_misses() {
            assert!(!wrong.holds_for(&fields[k]), "{wrong:?} passes for {}", fields[k]);
        }
        for other in (0..k).filter(|&other| claims[other] != *claim) {
            let mut swapped = claims.to_vec();
            swapped.swap(k, other);
            assert!(!agree(&swapped, fields), "{swapped:?} passes for {fields:?}");
        }
    }
}

#[test]
fn every_claim_is_what_its_own_field_holds_and_no_near_miss_is() {
    let results = &PAGE[PAGE.find("\n## ").unwrap()..];
    let is_row =
        |line: &&str| line.starts_with('|') && !line.starts_with("| Result |") && !line.starts_with("|---");
    let mut checked = 0;
    for row in results.lines().filter(is_row) {
        let cells: Vec<&str> = row.split('|').map(|cell| cell.trim().trim_matches('`')).collect();
        let ["", _, _, stated, command, named, ""] = cells[..] else {
            panic!("a row needs five cells: {row}")
        };
        let (claims, fields) = (claims(stated), fields(&output_of(command), named));
        assert!(agree(&claims, &fields), "`{command}` gives {} for `{named}`, not “{stated}”", json!(fields));
        assert_no_variation_agrees(&claims, &fields);
        checked += 1;
    }
    assert!(checked >= 43, "only {checked} rows were found");
}

#[test]
fn a_claim_fails_if_only_another_field_bears_it_out() {
    let output = json!({
        "kind": "hyperchaotic",
        "bifurcations": [
            { "kind": "flip", "value": 0.21687, "criticality": "subcritical" },
            { "kind": "neimark-sacker", "value": 0.40526, "criticality": "supercritical" },
        ],
    });
    let passes = |stated: &str, named: &str| agree(&claims(stated), &fields(&output, named));
    let flip = "bifurcations[kind=flip]: value criticality";
    assert!(passes("K = 0.2169, *subcritical*", flip));
    for wrong in [
        "K = 0.2169, *supercritical*",
        "K = 0.4053, *subcritical*",
        "K = 0.2168, *subcritical*",
        "K = − 0.2169, *subcritical*",
        "K = 0.2169",
        "K = 0.2169, *subcritical*, coefficient 3",
    ] {
        assert!(!passes(wrong, flip), "{wrong}");
    }
    assert!(passes("*hyperchaotic*", "kind") && !passes("*chaotic*", "kind"));
    assert!(!passes("0", "missing") && !passes("nothing is claimed", ""));
}
