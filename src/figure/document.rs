//! Text, tables and formulas in order, as the window, a command and each kind of report can show them.

use super::Table;
use super::typeset::Formula;
use crate::study::Pane;

/// Every text is plain, and may hold a user's words.
#[derive(Clone, Debug)]
pub enum Item {
    Section(String),
    Subsection(String),
    /// A few words that introduce the formulas after them.
    Lead(String),
    Paragraph(String),
    /// A caveat, as a whole sentence.
    Note(String),
    Table(Table),
    Maths(Maths),
    /// Only reports draw these.
    Figure {
        panes: Vec<Pane>,
        /// The panes are repeated at each of the study's chosen values.
        is_row: bool,
        caption: String,
    },
}

/// A formula on a line of its own.
#[derive(Clone, Debug)]
pub struct Maths {
    pub formula: Formula,
    /// What stands beside it, such as its present value, or a verdict in words.
    pub aside: String,
    /// Whether that verdict is for it or against it, if it is either.
    pub holds: Option<bool>,
}

/// For a terminal.
pub fn plain(items: &[Item]) -> String {
    let text = |item: &Item| match item {
        Item::Section(title) | Item::Subsection(title) => format!("\n{title}\n"),
        Item::Lead(text) | Item::Paragraph(text) | Item::Note(text) => format!("  {text}\n"),
        Item::Table(table) => {
            table.plain().lines().map(|line| format!("    {line}\n")).collect::<Vec<_>>().concat()
        }
        Item::Maths(maths) if maths.aside.is_empty() => format!("    {}\n", maths.formula.plain),
        Item::Maths(maths) => format!("    {}    [{}]\n", maths.formula.plain, maths.aside),
        Item::Figure { .. } => String::new(),
    };
    items.iter().map(text).collect::<String>().trim_start_matches('\n').into()
}
