//! The layout is checked by where its ink lies.

use super::*;
use crate::expr::Infix;
use crate::figure::Rect;
use crate::model::library;

const SIZE: f64 = 16.0;

/// Terms from postfix text, in which `~` negates.
fn terms(postfix: &str) -> Vec<Term> {
    let term = |word: &str| match word {
        "+" => Term::Infix(Infix::Add),
        "-" => Term::Infix(Infix::Sub),
        "*" => Term::Infix(Infix::Mul),
        "/" => Term::Infix(Infix::Div),
        "^" => Term::Infix(Infix::Pow),
        "<" => Term::Infix(Infix::Less),
        "~" => Term::Negate,
        _ => match crate::expr::Builtin::named(word) {
            Some(builtin) => Term::call(builtin.names[0]),
            None => word.parse().map_or_else(|_| Term::name(word), Term::Number),
        },
    };
    postfix.split_whitespace().map(term).collect()
}

fn set(postfix: &str, width: f64) -> Block {
    formula(&terms(postfix)).lay_out(SIZE, width)
}

fn read(block: &Block) -> String {
    block.runs.iter().map(|run| run.text.as_str()).collect()
}

fn run<'a>(block: &'a Block, text: &str) -> &'a Run {
    block.runs.iter().find(|run| run.text == text).expect("the letter is shown")
}

/// The box around a run's outlines.
fn ink(run: &Run) -> Rect {
    let vello_cpu::kurbo::Rect { x0: left, y0: top, x1: right, y1: bottom } = run.outline().control_box();
    Rect { left, top, right, bottom }
}

fn assert_tidy(block: &Block, width: f64) {
    let whole = Rect { left: 0.0, top: -block.ascent, right: block.width, bottom: block.descent };
    assert!(block.width <= width, "{} is too wide", read(block));
    let inks: Vec<Rect> = block.runs.iter().map(|run| ink(run).expanded(-0.05)).collect();
    for (k, a) in inks.iter().enumerate() {
        assert!(whole.contains([a.left, a.top]) && whole.contains([a.right, a.bottom]), "{}", read(block));
        assert!(!inks[..k].iter().any(|b| a.overlaps(b)), "run {k} of {} overlaps", read(block));
        let crossed = block.lines.iter().flat_map(|line| &line.points).any(|&point| a.contains(point));
        assert!(!crossed, "a line crosses run {k} of {}", read(block));
    }
}

#[test]
fn a_fraction_stands_on_both_sides_of_its_bar() {
    let block = set("p b K + /", 500.0);
    let (bar, above, below) = (&block.lines[0].points, ink(run(&block, "p")), ink(run(&block, "K")));
    assert!(above.bottom < bar[0][1] && bar[0][1] < below.top);
    assert!(bar[0][0] < ink(run(&block, "b")).left && below.right < bar[1][0]);
    assert!((above.centre()[0] - block.width / 2.0).abs() < 1.0);
}

#[test]
fn scripts_are_smaller_and_shifted() {
    let block = set("c_p 2 ^", 500.0);
    let [base, below, above] = ["c", "p", "2"].map(|text| run(&block, text));
    assert!(below.size < base.size && above.size < base.size);
    assert!(above.at[1] < base.at[1] && base.at[1] < below.at[1]);
    assert_eq!([base.face, above.face], [Face::Italic, Face::Upright]);
    assert_tidy(&block, 500.0);
}

#[test]
fn brackets_are_those_that_the_meaning_needs() {
    for (postfix, expected) in [
        ("a b c + +", "a+b+c"),
        ("a b c + -", "a−(b+c)"),
        ("a b + c *", "(a+b)c"),
        ("a b ~ *", "a(−b)"),
        ("a b ~ c + +", "a+(−b+c)"),
        ("a ~ 2 ^", "(−a)2"),
        ("a 2 ^ ~", "−a2"),
        ("a b ^ c ^", "(ab)c"),
        ("x* 2 ^", "(x∗)2"),
        ("_a x_ +", "_a+x_"),
        ("2 3 *", "2·3"),
        ("2 1 3 / *", "2·13"),
        ("x 1 3 / ^", "x1/3"),
        ("a b + 1 mod c +", "((a+b)mod1)+c"),
        ("a b < c <", "(a<b)<c"),
        ("x 2e-30 ^", "x2×10−30"),
    ] {
        assert_eq!(read(&set(postfix, 500.0)), expected, "{postfix}");
    }
}

#[test]
fn brackets_and_roots_grow_around_a_fraction() {
    for postfix in ["a b / 2 ^", "a b / abs", "a b / sqrt"] {
        let block = set(postfix, 500.0);
        let heights = || block.lines.iter().flat_map(|line| &line.points).map(|point| point[1]);
        assert!(heights().any(|y| y < ink(run(&block, "a")).top), "{postfix}");
        assert!(heights().any(|y| y >= ink(run(&block, "b")).bottom - 0.1), "{postfix}");
    }
}

#[test]
fn cases_are_lines_under_one_brace() {
    let block = set("x 0 < a x 1 < b c if if", 500.0);
    assert_eq!(read(&block), "aifx<0bifx<1cotherwise");
    let [a, b, c] = ["a", "b", "c"].map(|text| run(&block, text).at);
    assert!(a[1] < b[1] && b[1] < c[1] && (a[0] - c[0]).abs() < 1.0);
    assert_tidy(&block, 500.0);
}

#[test]
fn a_matrix_has_rows_and_columns() {
    let rows = [["a", "b x +"], ["c x /", "d"]].map(|row| row.map(|entry| formula(&terms(entry))).to_vec());
    let block = matrix(&rows).lay_out(SIZE, 500.0);
    let [a, b, c, d] = ["a", "b", "c", "d"].map(|text| ink(run(&block, text)));
    assert!(a.right < b.left && c.right < d.left && a.bottom < c.top && b.bottom < d.top);
    assert_tidy(&block, 500.0);
}

#[test]
fn long_sums_break_before_a_sign_and_products_before_a_cross() {
    for (link, sign) in [("a x * + ", "+"), ("a x + * ", "×")] {
        let block = set(&format!("y {}", link.repeat(30)), 200.0);
        let firsts: Vec<_> = block.runs.windows(2).filter(|pair| pair[1].at[1] > pair[0].at[1]).collect();
        assert!(firsts.len() > 3 && firsts.iter().all(|pair| pair[1].text == sign));
        assert_tidy(&block, 200.0);
    }
}

#[test]
fn variables_carry_their_step() {
    let model = library::model("delayed-logistic").expect("it is built in");
    let shown: Vec<String> = equations(&model).map(|formula| read(&formula.lay_out(SIZE, 500.0))).collect();
    assert_eq!(shown, ["xn+1=rxn(1−xn−1)"]);
}

#[test]
fn built_in_models_and_random_formulas_are_tidy_at_any_width() {
    let models = library::search("").into_iter().filter_map(|entry| library::model(entry.id));
    let mut formulas: Vec<Formula> = models.flat_map(|model| equations(&model).collect::<Vec<_>>()).collect();
    let mut random = fastrand::Rng::with_seed(1);
    let steps =
        ["f +", "y_j -", "2 *", "g /", "p ^", "~", "sqrt", "abs", "exp", "a b / *", "q 1 if", "x y ^ ^"];
    for _ in 0..60 {
        let chosen: Vec<&str> = (0..10).map(|_| steps[random.usize(..steps.len())]).collect();
        formulas.push(formula(&terms(&format!("x {}", chosen.join(" ")))));
    }
    for width in [120.0, 270.0, 700.0] {
        for formula in &formulas {
            assert_tidy(&formula.lay_out(SIZE, width), width);
        }
    }
}

#[test]
fn huge_and_deep_formulas_fall_back_to_plain_text() {
    for (link, count) in [("x + ", 25_000), ("x / ", 700), ("sqrt ", 100)] {
        let block = set(&format!("x {}", link.repeat(count)), 300.0);
        assert!(block.lines.is_empty() && block.width <= 300.0);
        assert!((count.min(500)..=MOST_CHARACTERS + 1).contains(&block.runs.len()));
    }
}
