//! Recomputes every number in the "Bifurca" column of `docs/published-results.md`.
#![allow(clippy::unwrap_used, reason = "the helpers of tests may stop as tests do")]

mod common;

/// The numbers in `text`, each with half a unit of its last digit.
fn numbers(text: &str) -> Vec<(f64, f64)> {
    let text = text.replace('−', "-").replace("- ", "-");
    let words = text.split(|c: char| !(c.is_ascii_alphanumeric() || ".-".contains(c)));
    let read = |word: &str| {
        let word = word.trim_end_matches(['.', 'i']);
        Some((
            word.parse().ok()?,
            0.5001 * 0.1_f64.powi(word.split_once('.').map_or(0, |(_, decimals)| decimals.len() as i32)),
        ))
    };
    words.filter_map(read).collect()
}

#[test]
fn every_stated_result_is_what_its_command_prints() {
    let rows = include_str!("../docs/published-results.md")
        .lines()
        .map(|line| line.split('|').map(str::trim).collect::<Vec<_>>());
    let mut checked = 0;
    for row in rows.filter(|row| row.len() == 6 && row[4].starts_with('`')) {
        let (stated, output) = (row[3], common::printed(row[4].trim_matches('`')));
        for (value, tolerance) in numbers(stated) {
            assert!(
                numbers(&output).iter().any(|(got, _)| (got - value).abs() <= tolerance),
                "{value} of “{stated}” is not in\n{output}"
            );
        }
        for word in stated.split('*').skip(1).step_by(2) {
            assert!(output.to_lowercase().contains(word), "“{word}” of “{stated}” is not in\n{output}");
        }
        checked += 1;
    }
    assert!(checked >= 40, "only {checked} rows were found");
}
