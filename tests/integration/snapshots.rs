//! Exported figures, against the pictures in `tests/snapshots/`.
//!
//! After a deliberate change, run `BIFURCA_UPDATE_SNAPSHOTS=1 cargo test snapshots` and look at
//! the new pictures. None shows chaos, which would magnify the rounding of another processor.

use std::fs::File;
use std::path::Path;

use crate::common;

const WIDTH: u32 = 480;
const HEIGHT: u32 = 320;
/// Anti-aliasing may change a colour channel by this much when a line moves by a rounding error.
const CHANNEL_TOLERANCE: u8 = 24;
/// This many pixels may differ by more, for dots that fall on the border between two pixels. It is
/// less than the ink of a short label.
const STRAY_PIXELS: usize = 30;

type Pixel = [u8; 3];

fn pixels(path: &Path) -> Vec<Pixel> {
    let file = File::open(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    let mut reader = png::Decoder::new(std::io::BufReader::new(file)).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut bytes).unwrap();
    assert_eq!((frame.width, frame.height), (WIDTH, HEIGHT), "the size of {}", path.display());
    bytes.chunks(frame.color_type.samples()).map(|pixel| [pixel[0], pixel[1], pixel[2]]).collect()
}

fn differing(first: &[Pixel], second: &[Pixel]) -> usize {
    let differ = |a: &Pixel, b: &Pixel| a.iter().zip(b).any(|(a, b)| a.abs_diff(*b) > CHANNEL_TOLERANCE);
    first.iter().zip(second).filter(|(a, b)| differ(a, b)).count()
}

/// Renders a figure into the build folder, where it stays to be looked at.
fn render(name: &str, arguments: &str) -> std::path::PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("snapshots");
    std::fs::create_dir_all(&folder).unwrap();
    common::printed_in(&folder, &format!("render {arguments} --size {WIDTH}x{HEIGHT} -o {name}.png"));
    folder.join(format!("{name}.png"))
}

#[track_caller]
fn assert_matches_snapshot(name: &str, arguments: &str) {
    let drawn = render(name, arguments);
    let picture = pixels(&drawn);
    // These hold whatever the snapshot shows, so that an update cannot keep an empty picture.
    let ground = picture[0];
    assert_eq!(ground[1] < 128, arguments.contains("--dark"), "the theme of {}", drawn.display());
    let ink = differing(&picture, &vec![ground; picture.len()]);
    assert!(ink > picture.len() / 100, "{} is almost blank", drawn.display());

    let kept = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/snapshots/{name}.png"));
    if std::env::var_os("BIFURCA_UPDATE_SNAPSHOTS").is_some_and(|value| value == "1") {
        std::fs::copy(&drawn, &kept).unwrap();
    }
    let count = differing(&picture, &pixels(&kept));
    assert!(
        count <= STRAY_PIXELS,
        "{count} pixels of {} differ from {}; if that is meant, run again with BIFURCA_UPDATE_SNAPSHOTS=1",
        drawn.display(),
        kept.display()
    );
}

#[test]
fn cobweb_of_a_two_cycle() {
    assert_matches_snapshot("cobweb", "logistic --set r=3.2 --pane cobweb");
}

#[test]
fn first_period_doublings() {
    assert_matches_snapshot(
        "doublings",
        "logistic --set r=3.2 --with ranges.r=[2.6,3.52] --pane bifurcation",
    );
}

#[test]
fn triangle_of_stable_gains_in_the_dark_theme() {
    assert_matches_snapshot("gains", "nsfd-harvesting-feedback --pane gains --dark");
}

#[test]
fn plane_of_point_types() {
    assert_matches_snapshot(
        "point-types",
        "rosenzweig-macarthur --with ranges.K=[0.1,0.51] --pane plane --with plane.colouring=fixed-point --negative",
    );
}

#[test]
fn the_tolerance_does_not_hide_a_small_change_of_a_parameter() {
    let [first, second] = ["3.2", "3.21"]
        .map(|r| pixels(&render(&format!("r-{r}"), &format!("logistic --set r={r} --pane cobweb"))));
    assert!(differing(&first, &second) > STRAY_PIXELS);
}
