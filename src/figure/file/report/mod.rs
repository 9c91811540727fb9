//! The whole analysis of a study, as a web page or a LaTeX document.

mod html;
mod tex;

use std::path::Path;

use super::{Format, render};
use crate::analysis::averages::Statistic;
use crate::error::{Result, refuse};
use crate::figure::document::{Item, Maths};
use crate::figure::{
    Table, algebra, codim2, ensemble, homoclinic, panes, sentence, tables, tongues, typeset,
};
use crate::files;
use crate::jobs::{Immediate, Source};
use crate::number::{pretty, pretty_point};
use crate::query::{
    AverageQuery, BranchQuery, CompareQuery, CurveQuery, EnsembleQuery, FateQuery, HomoclinicQuery,
    SteeringQuery, TangencyQuery,
};
use crate::study::{Output, Pane, Study};

/// The report as a web page.
pub fn report(study: &Study, source: &mut Immediate) -> Result<String> {
    Report::of(study, source).html(source)
}

/// Writes the report in the format of the file's extension.
pub fn save_report(study: &Study, path: &Path, source: &mut Immediate) -> Result<()> {
    let text = match &*files::extension(path) {
        "html" | "htm" => report(study, source)?,
        "tex" => {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            let (tex, figures) = Report::of(study, source).tex(&stem, source)?;
            for figure in figures {
                files::write(&path.with_file_name(figure.name), &figure.bytes)?;
            }
            tex
        }
        _ => refuse!(
            "the report is a web page or a LaTeX document, so {} must end in .html or .tex",
            path.display()
        ),
    };
    files::write(path, text.as_bytes())
}

struct Report<'a> {
    study: &'a Study,
    items: Vec<Item>,
}

impl<'a> Report<'a> {
    fn of(study: &'a Study, source: &mut Immediate) -> Self {
        let mut page = Page { items: Vec::new(), study, source };
        page.model();
        page.fixed_points();
        page.algebra();
        page.bifurcations();
        page.codim2_points();
        page.homoclinic();
        page.attractors();
        page.row();
        page.ensemble();
        page.control();

        for pane in study.layout.visible().into_iter().filter(|pane| pane.about().extends_report) {
            page.section(pane.title());
            page.figure(&[pane], pane.title());
        }
        Self { study, items: page.items }
    }

    fn title(&self) -> &str {
        if self.study.title.is_empty() { &self.study.model().name } else { &self.study.title }
    }

    /// A pane that does not apply to this model gives none, and its table has said why.
    fn figure(
        &self,
        panes: &[Pane],
        is_row: bool,
        format: Format,
        source: &mut Immediate,
    ) -> Option<Vec<u8>> {
        let height = if panes.contains(&Pane::Lyapunov) { 1000 } else { 720 };
        let mut study = self.study.clone();
        study.output = if is_row {
            Output { dark: false, ..study.output }
        } else {
            Output { panes: panes.to_vec(), size: [1600, height], dpi: 216.0, ..Output::default() }
        };
        render(&study, format, source).ok()
    }
}

/// A report while its parts are gathered.
struct Page<'a> {
    items: Vec<Item>,
    study: &'a Study,
    source: &'a mut Immediate,
}

impl Page<'_> {
    fn source(&mut self) -> &mut dyn Source {
        self.source
    }

    fn section(&mut self, title: &str) {
        self.items.push(Item::Section(title.into()));
    }

    /// A section whose numbers, under control, must not pass for those of the model itself.
    fn results(&mut self, title: &str) {
        self.section(&format!("{title}{}", if self.study.control.on { ", under control" } else { "" }));
    }

    fn paragraph(&mut self, text: &str) {
        self.items.extend((!text.is_empty()).then(|| Item::Paragraph(text.into())));
    }

    fn note(&mut self, text: &str) {
        let note = || Item::Note(format!("{}.", sentence(text).trim_end_matches('.')));
        self.items.extend((!text.is_empty()).then(note));
    }

    fn table(&mut self, table: Table) {
        if table.rows.is_empty() { self.note("none was found") } else { self.items.push(Item::Table(table)) }
    }

    /// The value of a result, or a note on why there is none.
    fn or_note<T>(&mut self, result: Option<Result<T>>) -> Option<T> {
        result?.map_err(|error| self.note(&error.to_string())).ok()
    }

    fn figure(&mut self, panes: &[Pane], caption: &str) {
        self.items.push(Item::Figure { panes: panes.to_vec(), is_row: false, caption: caption.into() });
    }

    /// The row that was set up for export, if there is one.
    fn row(&mut self) {
        let output = &self.study.output;
        let Some(stepped) = self.study.stepped().ok().filter(|_| !output.values.is_empty()) else { return };
        let (symbol, values) =
            (&stepped.parameter.symbol, output.values.iter().map(|&value| pretty(value, 12)));
        let titles: Vec<&str> = output.panes.iter().map(|pane| pane.title()).collect();
        let caption =
            format!("{} at {symbol} = {}.", titles.join(", "), values.collect::<Vec<_>>().join(", "));
        self.results(&format!("At several values of {symbol}"));
        self.items.push(Item::Figure { panes: output.panes.clone(), is_row: true, caption });
    }

    fn algebra(&mut self) {
        self.section(if self.study.control.on { "Algebra, without control" } else { "Algebra" });
        let result = algebra::of(self.study, self.source);
        let page = self.or_note(result);
        self.items.extend(page.into_iter().flat_map(|page| page.items));
    }

    fn model(&mut self) {
        let (study, model) = (self.study, self.study.model());
        self.paragraph(&study.notes);
        self.section("Model");
        self.paragraph(&model.definition.description);
        let stated = |formula| Item::Maths(Maths { formula, aside: String::new(), holds: None });
        self.items.extend(typeset::equations(model).map(stated));
        self.note(&model.definition.source);
        for sentence in model.warnings.iter().chain(&study.remarks()) {
            self.note(sentence);
        }
        let parameters = model.parameters.iter().map(|p| {
            vec![p.symbol.clone().into(), pretty(study.value(p), 12).into(), p.label.clone().into()]
        });
        self.items.push(Item::Table(Table::new(["Parameter", "Value", "Meaning"], parameters)));
        if study.control.on {
            self.note("control is on, so the results below are those of the controlled system");
        }
    }

    fn fixed_points(&mut self) {
        let study = self.study;
        let is_seasonal = study.model().season(&study.values()).is_some_and(|season| season > 1);
        let title = match (is_seasonal, study.period) {
            (true, _) => "Cycles",
            (false, 1) => "Fixed points",
            (false, _) => "Fixed points and cycles",
        };
        self.results(title);
        for result in panes::points(study, study.control.on, self.source) {
            if let Some(found) = self.or_note(Some(result)) {
                if is_seasonal {
                    self.items.push(Item::Subsection(tables::points_title(&found)));
                }
                self.table(tables::points(&found, study.negative, 6));
                self.note(&tables::points_notes(&found, study.negative));
            }
        }
    }

    fn bifurcations(&mut self) {
        let (Some(query), Some((_, parameter))) = (BranchQuery::of(self.study), self.study.swept()) else {
            return;
        };
        self.results(&format!("Bifurcations along {}", parameter.symbol));
        let result = self.source().get(query);
        if let Some(followed) = self.or_note(result) {
            let points = &followed.by_period();
            self.table(tables::bifurcations(self.study.model(), &parameter.symbol, points, 6));
            for point in points {
                self.paragraph(&point.meaning);
            }
            self.note(&tables::bifurcations_notes(&followed));
        }
        let caption = format!("(a) Bifurcation diagram. (b) {}.", self.study.bifurcation.curve.name());
        self.figure(&[Pane::Bifurcation, Pane::Lyapunov], &caption);
    }

    fn codim2_points(&mut self) {
        let study = self.study;
        let query = CurveQuery::of_plane(study).filter(|_| study.plane.curves);
        let (Some(query), Some(both)) = (query, study.plane_parameters()) else { return };
        let symbols = [0, 1].map(|k| &*both[k].1.symbol);
        self.results(&format!("Codimension-2 points in {} and {}", symbols[0], symbols[1]));
        let result = self.source().get(query);
        let Some(found) = self.or_note(result) else { return };
        self.table(codim2::table(study.model(), symbols, &found.points, 6));
        for point in &found.points {
            self.paragraph(&codim2::sentence(point));
        }
        self.note(&tables::curves_notes(&found));
        if study.plane.tongues > 0 {
            self.results(&format!("Arnold tongues up to q = {}", study.plane.tongues));
            self.table(tongues::tongues(&found.tongues, symbols));
            if !study.layout.visible().contains(&Pane::Plane) {
                self.figure(&[Pane::Plane], "The tongues in the parameter plane.");
            }
        }
    }

    fn homoclinic(&mut self) {
        let (study, model) = (self.study, self.study.model());
        if study.phase.homoclinic {
            self.section(homoclinic::TITLE);
            let result = self.source().get(HomoclinicQuery::of(study));
            let evidence = self.or_note(result);
            self.items.extend(evidence.iter().flat_map(|evidence| homoclinic::items(model, evidence)));
        }
        let query = TangencyQuery::of(study).filter(|_| study.bifurcation.tangency);
        if let Some((query, (_, parameter))) = query.zip(study.swept()) {
            self.section(&homoclinic::tangency_title(&parameter.symbol));
            let result = self.source().get(query);
            if let Some(tangles) = self.or_note(result) {
                self.items.extend(homoclinic::tangency_items(model, &parameter.symbol, &tangles));
            }
        }
    }

    fn attractors(&mut self) {
        let study = self.study;
        self.results("Attractor");
        let result = self.source().get(FateQuery::of(study, study.control.on));
        if let Some(summaries) = self.or_note(result) {
            let rows = study.starts.iter().zip(summaries.iter()).map(|(start, summary)| {
                let texts = [
                    pretty_point(start, 6),
                    summary.attractor.in_words(),
                    tables::measures(summary).join("; "),
                    summary.warnings.join("; "),
                ];
                texts.map(Into::into).to_vec()
            });
            self.table(Table::new(["Start", "Kind", "Measures", "Warnings"], rows));
        }
        self.averages();
        self.figure(&[Pane::Phase, Pane::Time], "(a) Phase portrait. (b) Time series.");
    }

    fn averages(&mut self) {
        let (study, gauge) = (self.study, self.study.gauge());
        let Some(Ok(starts)) = self.source().get(AverageQuery::of(study)) else { return };
        let mut rows = Vec::new();
        for (start, averages) in study.starts.iter().zip(starts.iter()) {
            for (quantity, average) in gauge.observables().iter().zip(averages) {
                let Some(average) = average else { continue };
                let numbers = Statistic::ALL.map(|statistic| pretty(average.get(statistic), 4));
                let texts = [pretty_point(start, 6), quantity.symbol.clone()].into_iter().chain(numbers);
                rows.push(texts.map(Into::into).collect());
            }
        }
        let header = ["Start", "Over time"].into_iter().chain(Statistic::ALL.map(Statistic::name));
        self.items.extend((!rows.is_empty()).then(|| Item::Table(Table::new(header, rows))));
    }

    fn ensemble(&mut self) {
        let study = self.study;
        if !study.is_noisy() && !study.layout.visible().contains(&Pane::Risk) {
            return;
        }
        self.results("Many runs, and the risk of extinction");
        let result = self.source().get(EnsembleQuery::at_horizon(study));
        let Some(runs) = self.or_note(result) else { return };
        self.items.extend(runs.records().iter().flat_map(|record| ensemble::summary(study.model(), record)));
        self.figure(&[Pane::Risk], "The risk of extinction, with its sampling error.");
    }

    fn control(&mut self) {
        let study = self.study;
        self.section("Control design");
        let result = self.source().get(SteeringQuery::of(study));
        let Some(steered) = self.or_note(result) else { return };
        self.table(tables::outcome(&steered));
        for warning in &steered.warnings {
            self.note(warning);
        }
        if let Some(Ok(rows)) = self.source().get(CompareQuery::of(study)) {
            self.table(tables::comparison(&rows));
        }
        self.figure(&[Pane::Gains], "The stable region of the controller.");
    }
}
