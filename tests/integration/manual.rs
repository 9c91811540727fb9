//! The manual: its commands run, they print what it quotes, and its links lead somewhere.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::common::{printed, printed_in};

/// The commands of this page are timed, so they are long on purpose and are not run here.
const BENCHMARKS: &str = "performance.md";
/// Commands may name the example files from the top of the repository.
const EXAMPLES: &str = "docs/examples/";

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn files_in(folder: &str) -> Vec<PathBuf> {
    fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn is_page(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "md")
}

fn pages() -> Vec<PathBuf> {
    files_in("docs").into_iter().filter(|path| is_page(path)).chain([root().join("README.md")]).collect()
}

/// A fenced block, or the prose between two of them.
struct Part {
    /// The word after the opening fence. Prose has none.
    language: Option<String>,
    text: String,
}

impl Part {
    fn is(&self, language: &str) -> bool {
        self.language.as_deref() == Some(language)
    }
}

/// The parts of a page that are not blank.
fn parts(page: &Path) -> Vec<Part> {
    let whole = fs::read_to_string(page).unwrap();
    let parts = whole.split("\n```").enumerate().map(|(index, piece)| {
        if index.is_multiple_of(2) {
            return Part { language: None, text: piece.to_owned() };
        }
        let (language, text) = piece.split_once('\n').unwrap();
        Part { language: Some(language.trim().to_owned()), text: text.to_owned() }
    });
    parts.filter(|part| !part.text.trim().is_empty()).collect()
}

fn prose(page: &Path) -> String {
    parts(page).into_iter().filter(|part| part.language.is_none()).map(|part| part.text).collect()
}

/// The words of a line's first command. Double quotes keep spaces within a word.
fn words(line: &str) -> Vec<String> {
    let mut is_quoted = false;
    line.split(|letter: char| {
        is_quoted ^= letter == '"';
        letter == ' ' && !is_quoted
    })
    .filter(|word| !word.is_empty())
    .take_while(|word| !["#", "&&", "|", ">"].contains(word))
    .map(|word| word.replace('"', ""))
    .collect()
}

/// Runs a line that begins with `bifurca `, and gives what it prints.
fn run(folder: &Path, line: &str) -> String {
    let words = words(&line.replace(EXAMPLES, ""));
    let arguments = &words[1..];
    // With no more than a model, the program would open its window.
    if arguments.len() < 2 && arguments != ["list"] {
        return String::new();
    }
    let output =
        Command::new(env!("CARGO_BIN_EXE_bifurca")).args(arguments).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Whether `output` holds the words of `quote` in order. A `…` stands for anything, and spacing is free.
fn is_quoted_in(quote: &str, output: &str) -> bool {
    let spaced = |text: &str| format!(" {} ", text.split_whitespace().collect::<Vec<_>>().join(" "));
    let output = spaced(output);
    let mut rest = output.as_str();
    for piece in quote.split('…').filter(|piece| !piece.trim().is_empty()).map(spaced) {
        let Some(at) = rest.find(&piece) else { return false };
        rest = &rest[at + piece.len() - 1..];
    }
    true
}

/// The name by which a link finds a heading.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.chars().filter(|&letter| letter.is_alphanumeric() || letter == '-').collect()
}

#[test]
fn lines_and_quotes_are_read_as_a_reader_would() {
    assert_eq!(words(r#"bifurca  orbit "x' = x/2"  # halves"#), ["bifurca", "orbit", "x' = x/2"]);
    assert!(is_quoted_in("a  1 …\n…\nc", "a 1 b\nc d"));
    assert!(!is_quoted_in("a 1", "a 12") && !is_quoted_in("c … a", "a b c"));
}

/// A `text` block straight after a block of commands quotes their output.
#[test]
fn every_command_in_the_manual_and_the_help_runs() {
    let folder = tempfile::tempdir().unwrap();
    for example in files_in(EXAMPLES) {
        fs::copy(&example, folder.path().join(example.file_name().unwrap())).unwrap();
    }
    let (mut commands, mut quotes) = (0, 0);
    for page in pages().iter().filter(|page| !page.ends_with(BENCHMARKS)) {
        let mut before: Vec<String> = Vec::new();
        for part in parts(page) {
            if part.is("text") && !before.is_empty() {
                let output = before.concat();
                assert!(is_quoted_in(&part.text, &output), "{} misquotes:\n{output}", page.display());
                quotes += 1;
            }
            let lines = part.text.lines().filter(|line| part.is("sh") && line.starts_with("bifurca "));
            before = lines.map(|line| run(folder.path(), line)).collect();
            commands += before.len();
        }
    }
    assert!(commands > 30 && quotes > 4, "only {commands} commands and {quotes} quotes were found");
    for command in
        ["orbit", "attractor", "sweep", "fixed-points", "bifurcations", "control", "curves", "basins"]
    {
        let help = printed(&format!("{command} --help"));
        assert!(!printed_in(folder.path(), help.split_once("Example: bifurca ").unwrap().1).is_empty());
    }
}

#[test]
fn every_link_and_picture_exists() {
    let mut reached = Vec::new();
    for page in pages() {
        let text = prose(&page);
        let links = text.split("](").skip(1).map(|rest| rest.split_once(')').unwrap().0);
        for link in links.filter(|link| !link.contains("://")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.parent().unwrap().join(file) };
            assert!(target.exists(), "{}: there is no {link}", page.display());
            let is_heading = |line: &str| line.starts_with('#') && anchor(line) == heading;
            assert!(
                heading.is_empty() || prose(&target).lines().any(is_heading),
                "{}: there is no heading {link}",
                page.display()
            );
            reached.push(target);
        }
    }
    for file in pages().into_iter().chain(files_in("docs/pictures")) {
        assert!(
            file.ends_with("README.md") || reached.contains(&file),
            "nothing links to {}",
            file.display()
        );
    }
}

#[test]
fn the_examples_that_are_shown_are_those_in_the_files() {
    for (page, example) in [("docs/tutorial.md", "paper.tex"), ("docs/recipes.md", "hassell.R")] {
        let text = fs::read_to_string(root().join(EXAMPLES).join(example)).unwrap();
        assert!(parts(&root().join(page)).iter().any(|part| part.text.trim() == text.trim()), "{example}");
    }
}
