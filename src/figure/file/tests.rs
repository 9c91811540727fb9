//! Figures: what is drawn where, and what the files hold.

use super::*;
use crate::analysis::cancel::Cancel;
use crate::figure::{Layer, Panel};
use crate::model::Model;
use crate::number::Interval;
use crate::study::{ModelRef, Pane, presets};

fn logistic(settings: &str) -> Study {
    let model = "[model]\nequations = \"x' = r x (1 - x)\"\nparameters = { r = { value = 3.9, range = [2, 4] } }\nvariables = { x = { start = 0.2, range = [0, 1] } }";
    Study::from_toml(&format!("{settings}\n{model}")).unwrap()
}

fn panel(study: &Study, pane: Pane) -> Panel {
    let style = Style { palette: &Palette::PAPER, scale: 1.0, live: false };
    page::figure(&[pane], study, style, Rect::sized([0.0; 2], [478.0, 360.0]), &mut Immediate::default())
        .panels
        .remove(0)
}

/// The vertical positions at which the first image of `panel` has ink above `x`.
fn inked(panel: &Panel, x: f64) -> Vec<f64> {
    let Some(Layer::Image(raster, view)) =
        panel.layers.iter().find(|layer| matches!(layer, Layer::Image(..)))
    else {
        panic!("no image")
    };
    let ([width, height], column) = (raster.size, (view[0].fraction(x) * raster.size[0] as f64) as usize);
    let rows = (0..height).filter(|row| raster.pixels[row * width + column][3] > 0);
    rows.map(|row| view[1].at(1.0 - (row as f64 + 0.5) / height as f64)).collect()
}

fn small(mut study: Study, panes: &[Pane]) -> Study {
    study.output =
        Output { panes: panes.to_vec(), size: [400, 300], dpi: 108.0, dark: false, ..Output::default() };
    study
}

#[test]
fn the_diagram_has_ink_where_the_closed_forms_are() {
    let diagram = panel(&logistic(""), Pane::Bifurcation);
    let near = |points: &[f64], wanted: &[f64]| {
        let close = |a: &f64, others: &[f64]| others.iter().any(|b| (a - b).abs() < 0.008);
        points.iter().all(|p| close(p, wanted)) && wanted.iter().all(|w| close(w, points))
    };
    assert!(near(&inked(&diagram, 2.5), &[0.6]));
    assert!(near(&inked(&diagram, 3.2), &[0.513_045, 0.799_455]));
    // In chaos the band runs from the image of the maximum to the maximum, r/4.
    let band = Interval::around(inked(&diagram, 3.9)).unwrap();
    assert!(near(&[band.low, band.high], &[0.095_063, 0.975]));
    assert!(
        [3.0, 1.0 + 6f64.sqrt()]
            .iter()
            .all(|flip| diagram.hotspots.iter().any(|spot| (spot.at[0] - flip).abs() < 1e-9))
    );
}

#[test]
fn a_view_of_width_1e_9_is_computed_at_full_resolution() {
    let diagram = panel(&logistic("bifurcation.view.x = [2.5, 2.500000001]"), Pane::Bifurcation);
    for r in [2.500_000_000_1, 2.500_000_000_9] {
        let points = inked(&diagram, r);
        assert!(
            !points.is_empty() && points.iter().all(|x| (x - (1.0 - 1.0 / r)).abs() < 2e-12),
            "{points:?}"
        );
    }
}

#[test]
fn under_control_the_diagram_follows_the_moving_target() {
    let study = logistic(
        "control = { on = true, limit = inf, from = 0, method = \"hybrid\", design = \"manual\", weight = 0.4 }",
    );
    let mut diagram = panel(&study, Pane::Bifurcation);
    assert!(inked(&diagram, 3.9).len() > 100, "the picture without control stays behind");
    diagram.layers.remove(0);
    assert!(inked(&diagram, 3.9).iter().all(|x| (x - (1.0 - 1.0 / 3.9)).abs() < 0.008));
}

#[test]
fn every_preset_renders_its_own_figure() {
    for preset in presets::all() {
        let mut study = preset.study().unwrap();
        (study.output.size, study.output.dpi) = ([300, 130], 54.0);
        let raster = picture(&study, &mut Immediate::default().drafting(true))
            .unwrap_or_else(|why| panic!("{}: {why:?}", preset.id));
        let coloured = raster.pixels.iter().filter(|[r, _, b, _]| r.abs_diff(*b) > 25).count();
        assert!(coloured > 25, "{} has {coloured} coloured pixels", preset.id);
    }
}

#[test]
fn every_pane_has_a_picture_and_data_with_and_without_control() {
    for (pane, on) in
        Pane::ALL.into_iter().filter(|pane| pane.is_figure()).flat_map(|pane| [(pane, false), (pane, true)])
    {
        let id = if pane == Pane::Cobweb { "logistic" } else { "food-chain" };
        let mut study = small(presets::opening(ModelRef::built_in(id).unwrap()), &[pane]);
        study.control.on = on;
        let source = &mut Immediate::default().drafting(true);
        let svg = String::from_utf8(render(&study, Format::Svg, source).unwrap()).unwrap();
        assert!(
            !svg.contains("NaN\"") && !svg.contains("inf\"") && svg.matches("<text").count() > 4,
            "{pane:?}"
        );
        let csv = String::from_utf8(render(&study, Format::Csv, source).unwrap()).unwrap();
        let columns = csv.lines().next().unwrap().split(',').count();
        assert!(
            csv.lines().count() > 2 && csv.lines().all(|line| line.split(',').count() == columns),
            "{pane:?}"
        );
    }
}

#[test]
fn a_users_words_stay_text_in_svg_and_html() {
    let text = "name = \"<script>alert(1)</script>\"\nequations = \"x' = r x (1 - x)\"\nparameters = { r = { value = 3.5, label = \"</text><g onload='x'> &\" } }";
    let study = small(Study::of(Model::from_toml(text).unwrap().into()), &[Pane::Bifurcation]);
    let source = &mut Immediate::default().drafting(true);
    let svg = String::from_utf8(render(&study, Format::Svg, source).unwrap()).unwrap();
    assert!(
        svg.contains("&lt;/text&gt;&lt;g onload=&#39;x&#39;&gt; &amp;")
            && roxmltree::Document::parse(&svg).is_ok()
    );
    let html = report(&study, source).unwrap();
    assert!(!html.contains("<script") && !html.contains("<g onload") && html.contains("&lt;script&gt;"));
    assert!(
        ["Fixed points", "0.714286", "Flip", "4-cycle", "Control design", "data:image/png"]
            .iter()
            .all(|part| html.contains(part))
    );
}

#[test]
fn absurd_sizes_are_refused_and_a_cancelled_figure_has_no_bytes() {
    let mut study = small(logistic(""), &[Pane::Phase]);
    assert!(matches!(
        render(&study, Format::Png, &mut Immediate::new(&Cancel::when(|| true))),
        Err(error) if error.kind() == crate::ErrorKind::Cancelled
    ));
    for (size, cause) in [([100_000, 100_000], "too large"), ([20, 20], "too small"), ([0, 500], "too small")]
    {
        study.output.size = size;
        assert!(page_size(&study.output).unwrap_err().to_string().contains(cause));
    }
}

#[test]
fn a_latex_report_has_its_figures_beside_it_and_runs_none_of_a_users_words() {
    let text =
        "name = '\\input{/etc/passwd} 5% 鱼'\nequations = \"x' = r x (1 - x)\"\nparameters = { r = 3.5 }";
    let (study, folder) = (Study::of(Model::from_toml(text).unwrap().into()), tempfile::tempdir().unwrap());
    let path = folder.path().join("my paper.tex");
    save_report(&study, &path, &mut Immediate::default().drafting(true)).unwrap();
    let tex = std::fs::read_to_string(path).unwrap();
    let (document, _) = tex.split_once("\\end{document}").unwrap();
    assert!(
        document.contains(r"\textbackslash{}input\{/etc/passwd\} 5\% {[}U+9C7C]")
            && !document.contains(r"\input")
    );
    assert!(document.contains(r"\section{Algebra}") && document.contains("{my-paper-figure-1.pdf}"));
    assert!(std::fs::read(folder.path().join("my-paper-figure-1.pdf")).unwrap().starts_with(b"%PDF"));
}

#[test]
fn an_attractor_has_the_colour_of_its_first_start_in_the_portrait_and_the_diagram() {
    // The map is odd and keeps the sign, so each side has an attractor of its own.
    let model = "equations = \"x' = r x (1 - x^2)\"\nparameters = { r = { value = 2.55, range = [1.5, 2.58] } }\nvariables = { x = { start = 0.3, range = [-1, 1] } }";
    let settings = "starts = [[0.3], [0.8], [-0.4]]\ntransient = 500\nsteps = 1500\nbifurcation = { branches = false, longer_runs = false }";
    let study = Study::from_toml(&format!("{settings}\n[model]\n{model}")).unwrap();
    let style = Style { palette: &Palette::PAPER, scale: 0.5, live: false };
    for pane in [Pane::Phase, Pane::Bifurcation] {
        let frame = Rect::sized([0.0; 2], [300.0, 300.0]);
        let figure = page::figure(&[pane], &study, style, frame, &mut Immediate::default());
        let Layer::Image(raster, _) = &figure.panels[0].layers[0] else { panic!("no image") };
        let pixels = raster.straight();
        let (upper, lower) = pixels.as_chunks::<4>().0.split_at(raster.pixels.len() / 2);
        for (half, start) in [(upper, 0), (lower, 2)] {
            let inked: Vec<_> = half.iter().filter(|pixel| pixel[3] > 100).collect();
            let colour = style.palette.series(start).0;
            let alike = inked.iter().filter(|pixel| (0..3).all(|k| pixel[k].abs_diff(colour[k]) < 8)).count();
            assert!(alike > 20 && 20 * alike > 19 * inked.len(), "{pane:?}: {alike} of {}", inked.len());
        }
    }
}

#[test]
fn basins_count_no_start_in_the_negative_margin() {
    // Every start between 0 and 1 reaches 0.6, and every negative one escapes.
    let keys =
        panel(&logistic("values.r = 2.5\nphase.view.y = [0, 1]\nranges.x = [0, 0.9]"), Pane::Basins).legend;
    assert_eq!(keys.iter().map(|key| &*key.0.plain).collect::<Vec<_>>(), ["fixed point 100%"]);
}

#[test]
fn the_diagram_reaches_to_the_fold_of_a_harvest() {
    // The two equilibria meet at N = K/2 when H = rK/4.
    let model = "equations = \"N' = N + 0.8 N (1 - N/1000) - H\"\nparameters = { H = { value = 150, range = [0, 300] } }\nvariables = { N = 400 }";
    let range = panel(&Study::from_toml(&format!("[model]\n{model}")).unwrap(), Pane::Bifurcation).y.range;
    assert!(range.contains(500.0) && range.contains(1000.0), "{range:?}");
}
