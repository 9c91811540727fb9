//! Rows and animations, of the map x' = x/2 + a, which settles at 2a.

use std::sync::{Arc, Mutex};

use super::*;
use crate::analysis::cancel::Cancel;
use crate::figure::{Layer, Mark};

fn study(output: &str) -> Study {
    let model = "equations = \"x' = x/2 + a\"\nparameters = { a = { value = 1, range = [1, 4] } }\nvariables = { x = { start = 1, range = [0, 3] } }";
    let settings = "transient = 100\nsteps = 100\nphase.path = 0";
    Study::from_toml(&format!(
        "{settings}\n[model]\n{model}\n[output]\ndpi = 54\nsize = [300, 180]\n{output}"
    ))
    .unwrap()
}

#[test]
fn a_row_has_each_value_under_its_own_caption_on_common_axes() {
    let study = study("panes = [\"phase\", \"time\"]\nvalues = [1, 4, -0.5]");
    let (figures, scene) = compose(&study, &mut Immediate::default()).unwrap();
    for line in figures.chunks(3) {
        let view = line[0].panels[0].view();
        assert!(view[1].contains(8.0) && view[1].contains(-1.0), "{view:?}");
        assert!(line.iter().all(|figure| figure.panels[0].view() == view));
    }
    let texts: Vec<_> = (scene.groups.iter().flat_map(|(_, marks)| marks))
        .filter_map(|mark| if let Mark::Text(text) = mark { Some(text) } else { None })
        .collect();
    let captions: Vec<_> = texts.iter().filter(|text| text.words.formula == "a").collect();
    for ((figure, caption), (written, end)) in
        figures[3..].iter().zip(&captions[3..]).zip([(" = 1", 2.0), (" = 4", 8.0), (" = −0.5", -1.0)])
    {
        let panel = &figure.panels[0];
        let Some(Layer::Line(line, _)) = panel.layers.first() else { panic!("no line") };
        assert!((line[line.len() - 1][1] - end).abs() < 1e-9);
        assert!(
            caption.words.suffix == written && (panel.area.left..panel.area.right).contains(&caption.at[0])
        );
    }
    let count = |plain: &str| texts.iter().filter(|text| text.words.plain == plain).count();
    assert_eq!(["(a)", "(f)", "(g)", "start"].map(count), [1, 1, 0, 1]);
}

#[test]
fn the_report_has_the_row_of_its_study() {
    let page = |output| report(&study(output), &mut Immediate::default()).unwrap();
    let (plain, with_row) = (page(""), page("panes = [\"time\"]\nvalues = [1, 4]"));
    assert!(with_row.contains("<figcaption>Time series at a = 1, 4.</figcaption>"));
    assert_eq!(with_row.matches("<figure>").count(), plain.matches("<figure>").count() + 1);
}

#[test]
fn the_data_of_a_row_name_their_values() {
    let csv = render(&study("panes = [\"phase\"]\nvalues = [1, 4]"), Format::Csv, &mut Immediate::default());
    let csv = String::from_utf8(csv.unwrap()).unwrap();
    let mut lines: Vec<&str> = csv.lines().collect();
    lines.dedup();
    assert_eq!(lines, ["a,start,x", "1,1,2", "4,1,8"]);
}

#[test]
fn an_animation_moves_its_cursor_over_a_picture_that_keeps_still() {
    let study = study("panes = [\"bifurcation\"]\nrange = [1.5, 3.5]\nframes = 3\nfps = 3");
    let shares = Arc::new(Mutex::new(Vec::new()));
    let heard = shares.clone();
    let cancel = Cancel::default().reporting_to(move |share| heard.lock().unwrap().extend(share));
    let bytes = render(&study, Format::Gif, &mut Immediate::new(&cancel)).unwrap();
    let shares = shares.lock().unwrap();
    assert!(shares.len() == 3 && shares.is_sorted(), "{shares:?}");

    let mut decoder = gif::DecodeOptions::new().read_info(&bytes[..]).unwrap();
    let (mut hundredths, mut changed) = (0, Vec::new());
    while let Some(frame) = decoder.read_next_frame().unwrap() {
        assert!(frame.palette.is_none() && (frame.width, frame.height) == (300, 180));
        hundredths += frame.delay;
        let is_new =
            |column: &usize| (30..180).any(|row| Some(frame.buffer[row * 300 + column]) != frame.transparent);
        changed.push((0..300).filter(is_new).collect::<Vec<_>>());
    }
    assert_eq!((hundredths, changed.len(), changed[0].len()), (100, 3, 300));
    // The plot runs from pixel 32 to 293, and a from 1 to 4.
    let is_at = |column: usize, a: f64| (column as f64 + 0.5 - 32.0 - 87.0 * (a - 1.0)).abs() < 2.0;
    for (columns, cursors) in changed[1..].iter().zip([[1.5, 2.5], [2.5, 3.5]]) {
        assert!(columns.iter().all(|&column| cursors.iter().any(|&a| is_at(column, a))), "{columns:?}");
        assert!(cursors.iter().all(|&a| columns.iter().any(|&column| is_at(column, a))), "{columns:?}");
    }
}

#[test]
fn an_animation_is_bounded_and_can_be_cancelled() {
    let mut study = study("panes = [\"time\"]");
    let stopped = render(&study, Format::Gif, &mut Immediate::new(&Cancel::when(|| true)));
    assert!(stopped.is_err_and(|error| error.kind() == crate::ErrorKind::Cancelled));
    study.output.size = [8000, 4000];
    assert_eq!(of_frames(&study.output).size, [1600, 800]);
    for (setting, cause) in [
        ("frames=301", "from 2 to 300 frames"),
        ("fps=0", "frames a second"),
        ("range=[2,1]", "the lower first"),
        ("values=[1,nan]", "NaN"),
        ("values=[1,2,3,4,5,6,7,8,9,10,11,12,13]", "at most 12"),
        ("parameter=b", "output.parameter"),
    ] {
        let error = study.with(&format!("output.{setting}")).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
