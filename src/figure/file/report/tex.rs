//! A report as a LaTeX document, with its figures as PDF files beside it.

use std::fmt::Write;

use super::Report;
use crate::error::Result;
use crate::figure::document::{Item, Maths};
use crate::figure::file::Format;
use crate::figure::{Table, latex};
use crate::jobs::Immediate;

/// It needs only packages that every LaTeX has. `\stated` shrinks a formula that is wider than the page.
const PREAMBLE: &str = r"\documentclass[a4paper]{article}
\usepackage[utf8]{inputenc}
\usepackage{amsmath,array,graphicx,longtable}
% A float on a page with a long table can run off its foot, so figures stay where they are put.
\newcommand{\placedfigure}[2]{\par\medskip\noindent\begin{minipage}{\linewidth}\centering
  \includegraphics[width=\linewidth]{#1}\par\refstepcounter{figure}Figure~\thefigure: #2\end{minipage}\par\medskip}
\usepackage[margin=22mm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt}
\setcounter{MaxMatrixCols}{16}
\setcounter{LTchunksize}{1000}
\renewcommand{\arraystretch}{1.25}
\newsavebox{\formula}
\newcommand{\stated}[2]{\par\sbox{\formula}{\quad$\displaystyle #1$}%
  \ifdim\wd\formula>\linewidth\resizebox{\linewidth}{!}{\usebox{\formula}}\else\usebox{\formula}\fi
  \hspace{2em}{\small #2}\par}
\date{}
";
/// A longer formula would be shrunk past reading, so it is set as text.
const LONGEST_FORMULA: usize = 400;
/// About this many small characters fit across the page.
const LINE: usize = 105;

/// A file that belongs beside the document.
pub struct Attachment {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl Report<'_> {
    /// The figures' names begin with `stem`, as far as LaTeX can take its letters in a file's name.
    pub fn tex(&self, stem: &str, source: &mut Immediate) -> Result<(String, Vec<Attachment>)> {
        let stem = stem.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
        let mut tex = format!(
            "{PREAMBLE}\\title{{{}}}\n\\author{{}}\n\\begin{{document}}\n\\maketitle\n",
            latex::text(self.title())
        );
        let mut figures = Vec::new();
        for item in &self.items {
            let part = match item {
                Item::Section(text) => format!("\\section{{{}}}", latex::text(text)),
                Item::Subsection(text) => format!("\\subsection{{{}}}", latex::text(text)),
                Item::Lead(text) => format!("{}\\par\\nopagebreak", latex::text(text)),
                Item::Paragraph(text) => latex::text(text),
                Item::Note(text) => format!("{{\\small {}\\par}}", latex::text(text)),
                Item::Table(rows) => table(rows),
                Item::Maths(maths) => formula(maths),
                Item::Figure { panes, is_row, caption } => {
                    let Some(bytes) = self.figure(panes, *is_row, Format::Pdf, source) else { continue };
                    let name = format!("{stem}-figure-{}.pdf", figures.len() + 1);
                    let part = format!("\\placedfigure{{{name}}}{{{}}}", latex::text(caption));
                    figures.push(Attachment { name, bytes });
                    part
                }
            };
            let _ = writeln!(tex, "{part}\n");
        }
        let _ = writeln!(
            tex,
            "\\end{{document}}\n\n% Made by Bifurca {} from this study:",
            env!("CARGO_PKG_VERSION")
        );
        for line in self.study.to_toml()?.lines() {
            let _ = writeln!(tex, "% {}", line.replace(char::is_control, " "));
        }
        source.cancel.check()?;
        Ok((tex, figures))
    }
}

fn formula(maths: &Maths) -> String {
    let aside = latex::text(&maths.aside);
    if maths.formula.plain.chars().count() > LONGEST_FORMULA {
        return format!("{{\\raggedright {}\\quad {aside}\\par}}", latex::text(&maths.formula.plain));
    }
    format!("\\stated{{{}}}{{{aside}}}", latex::maths(&maths.formula.latex))
}

/// In a table that is wider than the page, the cells wrap and the longest columns give way most.
fn table(table: &Table) -> String {
    let lines = table.lines();
    let widest =
        |k: usize| lines.iter().filter_map(|line| line.get(k)).map(|text| text.chars().count()).max();
    let widths: Vec<usize> = (0..table.header.len()).map(|k| widest(k).unwrap_or(0) + 3).collect();
    let total = |most: usize| widths.iter().map(|&width| width.min(most)).sum::<usize>();
    let most = (1..=LINE).rev().find(|&most| total(most) <= LINE).unwrap_or(1);
    let column = |&width: &usize| {
        if width <= most {
            return "l".to_owned();
        }
        format!(
            r">{{\raggedright\arraybackslash}}p{{\dimexpr {:.3}\linewidth-2\tabcolsep}}",
            most as f64 / LINE as f64
        )
    };
    let rows = table.latex_rows();
    format!(
        "{{\\footnotesize\\begin{{longtable}}{{{}}}\n\\hline\n{}\\hline\n{}\\hline\n\\end{{longtable}}}}",
        widths.iter().map(column).collect::<String>(),
        rows[0],
        rows[1..].concat()
    )
}
