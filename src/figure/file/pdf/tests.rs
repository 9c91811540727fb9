//! PDFs, read back as a viewer would.

use std::io::Read;

use super::*;
use crate::figure::{Mark, Palette, Scene, Style, Text, Words};

/// The file of a sheet of three inches by two, and each of its streams unpacked.
fn written(marks: Vec<Mark>) -> (String, Vec<String>) {
    let mut scene = Scene::new(&Style { palette: &Palette::PAPER, scale: 1.0, live: false });
    scene.groups.push((None, marks));
    let bytes = write(&Sheet { scene, size: [324.0, 216.0], ground: Palette::PAPER.window }).unwrap();
    let starts = bytes.windows(8).enumerate().filter(|(_, word)| word == b"\nstream\n").map(|(k, _)| k + 8);
    let unpack = |start: usize| {
        let mut stream = Vec::new();
        flate2::read::ZlibDecoder::new(&bytes[start..]).read_to_end(&mut stream).unwrap();
        stream.into_iter().map(char::from).collect()
    };
    (String::from_utf8_lossy(&bytes).into(), starts.map(unpack).collect())
}

#[test]
fn text_is_shown_as_text_and_each_code_names_its_characters() {
    let text = Text::new(Words::new("fit (鱼増", ""), [9.0; 2], 0.0, 12.0, Palette::PAPER.text);
    let (file, streams) = written(vec![Mark::Text(text)]);
    assert!(file.contains("/MediaBox [0 0 216 144]") && file.contains("+DejaVuSans\n"), "{file}");
    let table = streams.iter().find(|stream| stream.contains("beginbfchar")).unwrap();
    for (code, characters) in (1..).zip(["00660069", "0074", "0020", "0028", "9C7C", "5897"]) {
        assert!(table.contains(&format!("<{code:04X}> <{characters}>")), "{table}");
    }
    let content = streams.last().unwrap();
    assert!(content.contains("BT\n/F0 1 Tf\n12 0 0 -12 9 13.32 Tm\n[(\\000\\001)"), "{content}");
    assert!(file.len() < 20_000, "the whole font is embedded");
}

#[test]
fn an_image_has_straight_colours_and_a_mask_only_if_it_needs_one() {
    let image = |pixels: [[u8; 4]; 2]| {
        let place = crate::figure::Rect::sized([10.0, 20.0], [100.0, 50.0]);
        written(vec![Mark::Image(Raster { size: [2, 1], pixels: pixels.into() }.into(), place)])
    };
    let (file, streams) = image([[51, 0, 0, 51], [1, 2, 3, 255]]);
    assert!(file.contains("/SMask") && streams[2].contains("100 0 0 -50 10 70 cm\n/I0 Do"));
    assert_eq!(streams[..2], ["\u{33}\u{FF}", "\u{FF}\0\0\u{1}\u{2}\u{3}"]);
    assert!(!image([[9, 9, 9, 255]; 2]).0.contains("/SMask"));
}
