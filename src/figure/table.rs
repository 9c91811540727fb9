//! Tables of results, as CSV, LaTeX, HTML and plain text. Users' words stay text in each.

use std::fmt::Write;

use super::latex;
use super::markup::escape;
use crate::number::{exact, pretty};

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    /// NaN is a missing value.
    Number(f64),
    Text(String),
}

impl From<f64> for Cell {
    fn from(value: f64) -> Self {
        Self::Number(value)
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl Cell {
    /// A count that may be missing.
    pub fn count(count: Option<u64>) -> Self {
        Self::Number(count.map_or(f64::NAN, |count| count as f64))
    }

    /// For the clipboard, with a minus sign that other programs can read.
    pub fn copied(&self) -> String {
        let text = self.shown().replace('−', "-");
        if matches!(self, Self::Number(_)) { text } else { guarded(&text) }
    }

    pub fn shown(&self) -> String {
        match self {
            Self::Number(value) if value.is_nan() => "–".into(),
            Self::Number(value) => pretty(*value, 6),
            Self::Text(text) => text.clone(),
        }
    }
}

/// A spreadsheet would run text that begins like a formula. A plain number is none.
fn guarded(text: &str) -> String {
    let begins_like_formula =
        text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    let is_number = text.parse::<f64>().is_ok_and(f64::is_finite);
    if begins_like_formula && !is_number { format!("'{text}") } else { text.into() }
}

/// One line of CSV, with numbers in full precision.
pub fn csv_row(cells: &[Cell]) -> String {
    let mut line = String::with_capacity(24 * cells.len());
    for cell in cells {
        match cell {
            Cell::Number(value) if value.is_nan() => {}
            Cell::Number(value) if value.fract() == 0.0 && value.abs() < 1e15 => {
                line += &(*value as i64).to_string();
            }
            Cell::Number(value) => line += &exact(*value),
            Cell::Text(text) => {
                let text = guarded(text);
                let quote = if text.contains([',', '"', '\n', '\r', ';', '\t']) { "\"" } else { "" };
                let _ = write!(line, "{quote}{}{quote}", text.replace('"', "\"\""));
            }
        }
        line.push(',');
    }
    line.pop();
    line + "\n"
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    pub fn new<S: Into<String>>(
        header: impl IntoIterator<Item = S>,
        rows: impl IntoIterator<Item = Vec<Cell>>,
    ) -> Self {
        Self { header: header.into_iter().map(Into::into).collect(), rows: rows.into_iter().collect() }
    }

    pub fn csv(&self) -> String {
        let header: Vec<Cell> = self.header.iter().map(|name| Cell::from(&**name)).collect();
        [&header].into_iter().chain(&self.rows).map(|row| csv_row(row)).collect()
    }

    /// CSV for the clipboard. The minus signs are made plain first, so that the guard against formulas sees them.
    pub fn copied_csv(&self) -> String {
        let plain = |text: &String| text.replace('−', "-");
        let cell = |cell: &Cell| if let Cell::Text(text) = cell { plain(text).into() } else { cell.clone() };
        Self::new(self.header.iter().map(plain), self.rows.iter().map(|row| row.iter().map(cell).collect()))
            .csv()
    }

    /// The header and then each row, as people read them.
    pub(super) fn lines(&self) -> Vec<Vec<String>> {
        [self.header.clone()]
            .into_iter()
            .chain(self.rows.iter().map(|row| row.iter().map(Cell::shown).collect()))
            .collect()
    }

    /// In aligned columns.
    pub fn plain(&self) -> String {
        let lines = self.lines();
        let widest = |k: usize| {
            lines.iter().filter_map(|line| line.get(k)).map(|text| text.chars().count()).max().unwrap_or(0)
        };
        let padded = |(k, text): (usize, &String)| format!("{text:width$}", width = widest(k));
        lines
            .iter()
            .map(|line| {
                line.iter().enumerate().map(padded).collect::<Vec<_>>().join("  ").trim_end().to_owned()
                    + "\n"
            })
            .collect()
    }

    pub fn html(&self) -> String {
        let mut html = String::from("<table>\n");
        for (k, line) in self.lines().iter().enumerate() {
            let tag = if k == 0 { "th" } else { "td" };
            let cells: Vec<String> =
                line.iter().map(|text| format!("<{tag}>{}</{tag}>", escape(text))).collect();
            let _ = writeln!(html, "<tr>{}</tr>", cells.concat());
        }
        html + "</table>\n"
    }

    /// The header and then each row, in LaTeX.
    pub(super) fn latex_rows(&self) -> Vec<String> {
        let row = |line: &Vec<String>| {
            line.iter().map(|text| latex::text(text)).collect::<Vec<_>>().join(" & ") + " \\\\\n"
        };
        self.lines().iter().map(row).collect()
    }

    /// A `tabular` that needs no package.
    pub fn latex(&self) -> String {
        let rows = self.latex_rows();
        let columns = "l".repeat(self.header.len());
        format!(
            "\\begin{{tabular}}{{{columns}}}\n\\hline\n{}\\hline\n{}\\hline\n\\end{{tabular}}\n",
            rows[0],
            rows[1..].concat()
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_minus_sign_does_not_slip_past_the_guard_against_formulas() {
        let table = Table::new(
            ["−x"],
            [vec!["−2+cmd|'/c calc'!A1".into()], vec!["−0.5".into()], vec![(-2.0).into()]],
        );
        assert_eq!(table.copied_csv(), "'-x\n'-2+cmd|'/c calc'!A1\n-0.5\n-2\n");
        assert_eq!(
            table.rows.concat().iter().map(Cell::copied).collect::<Vec<_>>(),
            ["'-2+cmd|'/c calc'!A1", "-0.5", "-2"]
        );
    }

    #[test]
    fn users_words_stay_text_in_every_format() {
        let table = Table::new(
            ["=a,\"b\"", "λ₁"],
            [
                vec!["<b>\\input{x} & 5%".into(), Cell::Number(f64::NEG_INFINITY)],
                vec![f64::NAN.into(), 0.1.into()],
            ],
        );
        assert_eq!(table.csv(), "\"'=a,\"\"b\"\"\",λ₁\n<b>\\input{x} & 5%,-inf\n,0.1\n");
        assert!(table.html().contains("<td>&lt;b&gt;\\input{x} &amp; 5%</td>"));
        assert!(table.latex().contains("$<$b$>$\\textbackslash{}input\\{x\\} \\& 5\\% & $-$$\\infty$"));
        assert!(table.latex().contains("$\\lambda$$_1$"));
    }
}
