//! Imports go one way: from a folder of `src/` to those above it in `docs/architecture.md`, and never round
//! in a circle of files.
//!
//! The source is read as text, so the code of every feature and platform counts. Code for tests alone does not.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The folders whose own files may import one another in a circle. Those inside them are listed apart.
const CIRCULAR: &[&str] = &[
    "analysis/algebra",
    "analysis/geometry",
    "app",
    "app/dialogs",
    "app/editor",
    "app/panes",
    "app/panes/settings",
    "app/sidebar",
    "app/store",
    "control",
    "expr",
    "expr/notation",
    "figure",
    "figure/file",
    "figure/file/report",
    "figure/panes",
    "figure/scene",
    "figure/typeset",
    "jobs/pool",
    "kernel",
    "model",
    "model/export",
    "model/import/paper",
    "model/import/paper/distributions",
    "model/import/script",
    "model/special",
    "model/text",
    "query",
    "study",
    "study/explore",
];

/// The names in `a::b::c`. A module is known by those that lead to it from the crate.
type Names = Vec<String>;

/// What one module names.
#[derive(Default)]
struct Module {
    /// From `src/`.
    file: String,
    /// Every path in its `use` items and in its code.
    paths: Vec<Names>,
    /// What each name that a `use` brings in stands for.
    imported: BTreeMap<String, Names>,
}

struct Crate(BTreeMap<Names, Module>);

impl Crate {
    fn ours() -> Self {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
        Self::read(&|file| std::fs::read_to_string(source.join(file)).ok())
    }

    fn of(files: &[(&str, &str)]) -> Self {
        Self::read(&|file| files.iter().find(|(name, _)| *name == file).map(|(_, text)| (*text).into()))
    }

    fn read(text_of: &dyn Fn(&str) -> Option<String>) -> Self {
        let (mut this, root) = (Self(BTreeMap::new()), text_of("lib.rs").expect("a crate has a root"));
        this.add(&[], "lib.rs", &tokens(&root), text_of);
        this
    }

    /// Adds the module that is made of these tokens, and those that it declares.
    fn add(
        &mut self,
        own: &[String],
        file: &str,
        mut rest: &[&str],
        text_of: &dyn Fn(&str) -> Option<String>,
    ) {
        let mut module = Module { file: file.into(), ..Module::default() };
        while !rest.is_empty() {
            rest = match rest {
                // A module with a path of its own is a benchmark, outside `src/`.
                ["#", "[", "cfg", "(", "test", ")", "]", item @ ..] | ["#", "[", "path", item @ ..] => {
                    &item[item_length(item)..]
                }
                ["pub", "(", ..] => &rest[1 + group_length(&rest[1..])..],
                ["mod", name, body @ ..] => {
                    let (child, length) = ([own, &[(*name).into()]].concat(), item_length(body));
                    if body[0] == "{" {
                        self.add(&child, file, &body[1..length - 1], text_of);
                    } else {
                        let places = [".rs", "/mod.rs"].map(|ending| child.join("/") + ending);
                        let found = places.iter().find_map(|file| Some((file, text_of(file)?)));
                        let (file, text) = found.expect("a module has a file");
                        self.add(&child, file, &tokens(&text), text_of);
                    }
                    &body[length..]
                }
                ["use", tree @ ..] => module.add_tree(Vec::new(), tree),
                [_, "::", ..] => {
                    let count = 1 + rest[1..].chunks(2).take_while(|pair| pair[0] == "::").count();
                    module.paths.push(rest.iter().step_by(2).take(count).map(|&name| name.into()).collect());
                    &rest[2 * count - 2..]
                }
                _ => &rest[1..],
            };
        }
        self.0.insert(own.to_vec(), module);
    }

    /// The modules that `path` leads to from module `at`: one for each re-export, and last the one that defines
    /// it. A path that ends at a module, or leaves the crate, leads no further.
    fn follow(&self, at: &[String], path: &[String]) -> Vec<Names> {
        let Some((name, rest)) = path.split_first() else { return Vec::new() };
        let child = [at, &path[..1]].concat();
        let is_child = self.0.contains_key(&child);
        // A function may share its name with a module, but only a module has names after it.
        let is_meant = |import: &&Names| if is_child { rest.is_empty() } else { import[0] != *name };
        let import = self.0[at].imported.get(name).filter(is_meant);
        match (name.as_str(), import) {
            ("crate", _) => self.follow(&[], rest),
            ("self", _) => self.follow(at, rest),
            ("super", _) => self.follow(&at[..at.len() - 1], rest),
            (_, Some(import)) => [vec![at.to_vec()], self.follow(at, &[import, rest].concat())].concat(),
            _ if is_child => self.follow(&child, rest),
            _ => vec![at.to_vec()],
        }
    }

    /// For each path, its file and the files that it leads to.
    fn imports(&self) -> impl Iterator<Item = (&str, Vec<&str>)> {
        self.0.iter().flat_map(move |(at, module)| {
            let files =
                move |path: &Names| self.follow(at, path).iter().map(|to| &*self.0[to].file).collect();
            module.paths.iter().map(move |path| (&*module.file, files(path)))
        })
    }

    /// The imports that go against `order`, before which come the small files. The root only passes names on.
    fn against(&self, order: &[&str]) -> BTreeSet<String> {
        let rank = |file: &str| {
            let (folder, _) = file.split_once('/')?;
            let row = order.iter().position(|listed| *listed == folder);
            assert!(row.is_some(), "{folder}/ is not in the table of folders");
            row
        };
        let pairs = self.imports().flat_map(|(from, files)| files.into_iter().map(move |to| (from, to)));
        pairs
            .filter(|&(from, to)| from != "lib.rs" && rank(from) < rank(to))
            .map(|(from, to)| format!("{from} imports {to}"))
            .collect()
    }

    /// Each largest set of files that all import one another, directly or by way of the others.
    fn circles(&self) -> BTreeSet<Vec<&str>> {
        let mut direct: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
        for (from, files) in self.imports() {
            direct.entry(from).or_default().extend(files.last());
        }
        let reach = |first| {
            let (mut reached, mut pending) = (BTreeSet::new(), vec![first]);
            while let Some(file) = pending.pop() {
                pending.extend(direct.get(file).into_iter().flatten().filter(|&&next| reached.insert(next)));
            }
            (first, reached)
        };
        let reached: BTreeMap<&str, BTreeSet<&str>> = direct.keys().copied().map(reach).collect();
        let circle = |(file, onward): (&&str, &BTreeSet<_>)| -> Vec<&str> {
            let returns = |other: &&str| reached.get(other).is_some_and(|back| back.contains(file));
            onward.iter().copied().filter(returns).collect()
        };
        reached.iter().map(circle).filter(|files| files.len() > 1).collect()
    }
}

impl Module {
    /// Adds the paths of a `use` tree that begins with `path`, and gives the tokens after it.
    fn add_tree<'a, 'b>(&mut self, mut path: Names, tree: &'a [&'b str]) -> &'a [&'b str] {
        let (name, alias, rest) = match tree {
            ["{" | ",", "}", rest @ ..] | ["}", rest @ ..] => return rest,
            ["{" | ",", branch @ ..] => {
                let rest = self.add_tree(path.clone(), branch);
                return self.add_tree(path, rest);
            }
            [name, "::", rest @ ..] => {
                path.push((*name).into());
                return self.add_tree(path, rest);
            }
            [name, "as", alias, rest @ ..] => (*name, Some(*alias), rest),
            [name, rest @ ..] => (*name, None, rest),
            [] => return tree,
        };
        if name != "self" {
            path.push(name.into());
        }
        self.imported.insert(alias.unwrap_or(&path[path.len() - 1]).into(), path.clone());
        self.paths.push(path);
        rest
    }
}

/// The number of tokens up to the bracket that closes the first.
fn group_length(tokens: &[&str]) -> usize {
    let mut depth = 0;
    let is_last = |token: &&str| {
        depth += i32::from(matches!(*token, "(" | "[" | "{")) - i32::from(matches!(*token, ")" | "]" | "}"));
        depth == 0
    };
    1 + tokens.iter().position(is_last).expect("a bracket is closed")
}

/// The number of tokens in the first item, which ends with a semicolon or a block.
fn item_length(tokens: &[&str]) -> usize {
    let mut length = 0;
    while let Some(&token) = tokens.get(length).filter(|&&token| token != "}") {
        length += if matches!(token, "(" | "[" | "{") { group_length(&tokens[length..]) } else { 1 };
        if matches!(token, ";" | "{") {
            break;
        }
    }
    length
}

/// The words and the punctuation of Rust text, without its comments, strings and characters.
fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let skipped = comment_or_literal(text);
        let word = text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len());
        let mark = if text.starts_with("::") { 2 } else { first.len_utf8() };
        let (token, rest) = text.split_at(skipped.unwrap_or(word.max(mark)));
        if skipped.is_none() && !first.is_whitespace() {
            tokens.push(token);
        }
        text = rest;
    }
    tokens
}

/// The length of the comment, string or character with which `text` begins, if it does.
fn comment_or_literal(text: &str) -> Option<usize> {
    let through =
        |from: usize, end: &str| text[from..].find(end).map_or(text.len(), |at| from + at + end.len());
    if let Some(raw) = text.strip_prefix('r').or(text.strip_prefix("br")) {
        let quoted = raw.trim_start_matches('#');
        let end = format!("\"{}", &raw[..raw.len() - quoted.len()]);
        return quoted.starts_with('"').then(|| through(text.len() - quoted.len() + 1, &end));
    }
    let mut chars = text.chars();
    match [chars.next(), chars.next(), chars.next()] {
        [Some('/'), Some('/'), _] => Some(through(2, "\n")),
        [Some('/'), Some('*'), _] => Some(through(2, "*/")),
        [Some('\''), Some('\\'), _] => Some(through(3, "'")),
        [Some('\''), Some(one), Some('\'')] => Some(2 + one.len_utf8()),
        [Some('"'), ..] => {
            let mut escaped = false;
            let closes = |c: char| {
                let closes = c == '"' && !escaped;
                escaped = c == '\\' && !escaped;
                closes
            };
            text[1..].find(closes).map(|at| at + 2)
        }
        _ => None,
    }
}

#[test]
fn folders_import_only_from_those_above_them() {
    let page = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/architecture.md");
    let page = std::fs::read_to_string(page).expect("the page exists");
    let rows = page
        .lines()
        .skip_while(|line| !line.starts_with("| Folder |"))
        .take_while(|line| line.starts_with('|'));
    let order: Vec<&str> =
        rows.filter_map(|row| Some(row.strip_prefix("| `")?.split_once("/`")?.0)).collect();
    let ours = Crate::ours();
    let against = ours.against(&order);
    assert!(against.is_empty(), "{against:#?}");
    // A reading that saw no imports would have passed too.
    let upside_down = ours.against(&order.iter().rev().copied().collect::<Vec<_>>());
    assert!(upside_down.iter().any(|import| import.starts_with("cli/")), "{upside_down:#?}");
}

#[test]
fn files_import_one_another_in_no_circle() {
    let ours = Crate::ours();
    let is_excused =
        |file: &&str| file.rsplit_once('/').is_some_and(|(folder, _)| CIRCULAR.contains(&folder));
    let mut circles = ours.circles();
    circles.retain(|files| !files.iter().all(is_excused));
    assert!(circles.is_empty(), "{circles:#?}");
}

/// Two folders, in which `line` is added to `low/first.rs`.
fn planted(line: &str) -> Crate {
    Crate::of(&[
        ("lib.rs", "mod high; mod low; mod small; pub use high::High;"),
        ("small.rs", "use std::fmt::{self, Display};"),
        (
            "low/mod.rs",
            "mod first; mod second; pub use first::First; pub use second::{Second as Other, second};",
        ),
        ("low/first.rs", &format!("use crate::small; pub(in crate::low) struct First<'a>(&'a str); {line}")),
        ("low/second.rs", "use super::First; pub struct Second; pub fn second() {}"),
        ("high/mod.rs", "pub use crate::low::{First, Other}; pub struct High;"),
    ])
}

#[test]
fn a_planted_import_from_below_is_found() {
    for line in [
        "use crate::high::High;",
        "use crate::{small::{self as s}, high::{self, *},};",
        "use super::super::high::Other;",
        "use crate::High;",
        "fn f() { g('\"', \"\\\\\", r#\"\"\"#, crate::high::High::new::<u8>()) }",
        "mod inner { use super::super::super::high::High; }",
        "#[cfg(test)] mod tests; use crate::high::High;",
    ] {
        let found = planted(line).against(&["low", "high"]);
        assert_eq!(Vec::from_iter(found), ["low/first.rs imports high/mod.rs"], "{line}");
    }
}

#[test]
fn a_planted_circle_is_found() {
    for line in [
        "use super::second::Second;",
        "use super::Other;",
        "use crate::low::second;",
        "fn f() { super::Other::new() }",
        "use crate::low; fn f() { low::Other::new() }",
    ] {
        assert_eq!(planted(line).circles(), [vec!["low/first.rs", "low/second.rs"]].into(), "{line}");
    }
}

#[test]
fn comments_strings_and_tests_import_nothing() {
    for line in [
        "",
        "/// As [`crate::high::High`].\n/* use super::Other; */",
        "const TEXT: &str = \"\\\" use crate::high::Other;\";",
        "#[cfg(test)] mod tests { fn f() {} use crate::high::Other; }",
    ] {
        let planted = planted(line);
        assert!(planted.against(&["low", "high"]).is_empty() && planted.circles().is_empty(), "{line}");
    }
}
