//! The equations that reach the reader are compared as text, so these tests hold however it prints them.

use super::*;
use crate::model::Scheme;
use crate::number::Interval;

const LOGISTIC: &str = "x_{n+1} = r x_n (1 - x_n)";
pub const PREY: &str = "x' = a x (1 - x) - b x y\ny' = c x y";

fn chosen(text: &str, scheme: Option<Scheme>) -> String {
    let surroundings = Surroundings { scheme, ..Surroundings::default() };
    part(&macros::expand(text).unwrap(), &surroundings).choice.equations.text().into()
}

pub fn read(text: &str) -> Translation {
    translate(text, &Surroundings::default()).unwrap_or_else(|problems| panic!("{text}: {problems:?}"))
}

pub fn listed(givens: &[Given<f64>]) -> String {
    givens.iter().map(|given| format!("{}={}", given.name, given.value)).collect::<Vec<_>>().join(" ")
}

fn refusal(text: &str) -> String {
    let problems =
        translate(text, &Surroundings::default()).err().unwrap_or_else(|| panic!("{text} is read"));
    problems.into_iter().map(|problem| problem.message).collect()
}

#[test]
fn typed_text_is_passed_on_byte_for_byte() {
    for text in [
        "growth = exp(r*(1 - x/K))   # the rate = 2\n\nx' = x growth survival - q x\n",
        "x' = if(x < 1 and y > 2, a, b); y' = x > 1 or y < 0",
        "x' r x (1 - x)",
        "x' = r x\nsurvival",
        "x' = r x (1 - x\ny' = b x)",
        "x' = birth-death x\nx' = 2",
        "x' = a x - by\ny' = 0.5",
        "x' = 2\n  + x % 1",
        "an+1 = an(1 − an)",
        "  ",
    ] {
        assert_eq!(chosen(text, None), text);
    }
    assert_eq!(chosen("r = 2, K = 1/3\nx' = r x/K # so\nq = 2 r\n", None), "\nx' = r x/K # so\nq = 2 r\n");
}

#[test]
fn everything_around_an_equation_is_dropped() {
    for text in [
        "$$ @ $$",
        r"\[ @, \quad n = 0, 1, 2, \ldots \]",
        r"\begin{equation}\label{eq:a} @, \qquad n \in \mathbb{N}_0. \tag{1} \end{equation}",
        r"\documentclass{article} \usepackage[x=1]{y} \begin{document} Let $r>0$. \(@\) % x' = 2
          \end{document} y' = 3",
        "Logistic map: @",
        "The map @ converges.",
        "(1) @, for n > 0",
        "映射为\n$$@ \\kern2.25em$$\n**目标**：`x->y`。",
        "The rule is\n```latex\n@\n```",
        "The well-known logistic map @ describes the growth of a population.",
        "@, n ≥ 0",
        "@ (n = 0, 1, …)",
        "@,   (2.1)\nwhere r > 0 is the growth rate and x_n is a density.",
        r"$$(4) \quad @ \quad \text{for all } n \geq 0$$",
        r"As $n \to \infty$, the map $f: \mathbb{R} \to \mathbb{R}$ with $$@$$ has the point $x^* = 1 - 1/r$.",
        r"In general $$x_{n+1} = f(x_n),$$ and for example $$@.$$",
        r"$$\left\{ \begin{array}{ll} @, & n > 0, \\[2mm] x_0 = 0.1 \end{array} \right.$$",
        r"$$@$$ It flips when $r = 2 + q$.",
        "## Model\n* **Rule:** $@$\n* **Rate ($r$):** positive",
    ] {
        assert_eq!(chosen(&text.replace('@', LOGISTIC), None).trim(), LOGISTIC, "{text}");
    }
}

#[test]
fn an_equation_keeps_all_its_parts() {
    for (text, equations) in [
        (
            r"\begin{align} x' &= a x \nonumber \\ &\quad - b x^2 \\ y' &= x \end{align}",
            "x' = a x - b x^2\ny' = x",
        ),
        ("$$x' = a x\n(1 - x)$$", "x' = a x (1 - x)"),
        (r"$$x' = x + w \quad (\text{mod } 1)$$", r"x' = x + w (\text{mod } 1)"),
        (r"$$x' = \phi x$$ where $\phi = 1 - e^{-h}$ and $z = 2 h$.", "x' = \\phi x\n\\phi = 1 - e^{-h}"),
        (r"$$x' = g(x), \quad \text{where } g(u) = q u,\; q = 2 r$$", "x' = g(x)\ng(u) = q u\nq = 2 r"),
        ("$$H_t = r H_{t-1} \\\\ P_t = c H_{t-1}$$", "H_t = r H_{t-1}\nP_t = c H_{t-1}"),
        ("Let $x' = a x$ $- b x^2$.", "x' = a x - b x^2"),
        ("It isN_{k+1} = r N_k, r>0where", "N_{k+1} = r N_k"),
        ("x' = x growth where growth = 2 r", "x' = x growth\ngrowth = 2 r"),
        (
            r"$x' = \begin{cases} a, & \text{for } x < 1 \\ b \end{cases}$",
            r"x' = \begin{cases} a, & \text{for } x < 1 \\ b \end{cases}",
        ),
    ] {
        assert_eq!(chosen(text, None).trim(), equations, "{text}");
    }
}

#[test]
fn a_broken_line_is_a_problem_and_not_prose() {
    for text in [
        "Consider the map\nx_{n+1} = r x_n\ny_{n+1}  c x_n y_n",
        "The model is\nxn+1 = rxn\n1 + xn\nwhere r > 0.",
        r"$$x_{n+1} = 2 x_n \text{ for } x_n < 1, \quad x_{n+1} = 1 \text{ for } x_n \ge 1$$",
        "Nothing but words are here.",
        "x' = r x\nr = 1/0",
        "x' = x/K\nK = 1,000,000",
    ] {
        assert!(!refusal(text).is_empty());
    }
}

#[test]
fn macros_are_expanded_within_limits() {
    let text = r"\newcommand{\nx}[2][n]{#2_{#1+1}} \def\g#1{(1-#1)} \renewcommand\r{\rho}
                 \DeclareMathOperator{\sg}{sign} $\nx{x} = \r x\g{\sg(x)}$";
    assert_eq!(chosen(text, None).trim(), r"x_{n+1} = \rho x(1-\operatorname{sign}(x))");
    assert!(refusal(r"\def\a{\a} x' = \a").contains("uses itself"));
    assert!(
        refusal(r"\def\a#1{#1#1#1#1#1#1#1#1} x' = \a{\a{\a{\a{\a{\a{\a{\a{x}}}}}}}}").contains("too much")
    );
    assert!(refusal(r"\def\a#1{#1} x' = \a").contains("lacks an argument"));
}

#[test]
fn values_and_starts_are_found() {
    for (text, values, starts) in [
        (r"We take $a = \frac{9}{5}$, $b=1.5 \times 10^{-1}$ and $c = -2$.", "a=1.8 b=0.15 c=-2", ""),
        ("a = b = 0.5, x0 = 0.7; y(0) = 1/4", "a=0.5 b=0.5", "x=0.7 y=0.25"),
        ("Orbits for (a) b = 2 (left) and (b) c = 3 [12].", "b=2 c=3", ""),
        ("a = 1,500, b = 3,569, $c = 10{,}000$", "a=1500 b=3.569 c=10000", ""),
        ("growth rate a = 0.5 per year\nx(0) = 20 fish", "a=0.5", "x=20"),
        ("for a = 1.2, 1.4, ..., 2", "a=1.2", ""),
        ("a = 2 (3.1)", "a=2", ""),
        ("Take (a, b) = (3, 1.5) [12], from (x0, y0) = (0.4, 0.3) [7, 9].", "a=3 b=1.5", "x=0.4 y=0.3"),
        ("We use a = 1/2 [4–6], b = −2 [3] and c = 3[1].", "a=0.5 b=-2 c=3", ""),
        (r"So $(a, b) = (1, 2) \in F_3$ and $c = 4 > 3$.", "a=1 b=2 c=4", ""),
        ("Here a, b and c are fixed as 3.2, 1.5 and 2, respectively.", "a=3.2 b=1.5 c=2", ""),
        ("We set $a$ and $b$ equal to 2, and $c$ is taken as 3.", "a=2 b=2 c=3", ""),
        ("Here b and c are fixed at 1, 2 and 3.", "", ""),
        ("The initial values are 0.4 and 0.3.", "", "x=0.4 y=0.3"),
        ("The initial values of x and y are 0.4 and 0.3.", "", "x=0.4 y=0.3"),
        ("If a = 1, it is neutral. For c = 0 nothing breeds. Take a = 3, c = 2.", "a=3 c=2", ""),
        ("Lemma 1. The prey is neutral at a = 1. Example 2. Orbits for a = 3.", "a=3", ""),
        ("For a = 1, b = 2, c = 3 it cycles. With a = 5 it does not.", "a=1 b=2 c=3", ""),
        ("If a = 1, it is neutral.", "a=1", ""),
        ("It spreads, since y_0 = 1.4 > 1.", "", ""),
        ("For b = 2 a cycle appears.", "b=2", ""),
        (r"A flip occurs at $a \approx 3$, so we take $a = 2$. It has an equilibrium at $x = 0$.", "a=2", ""),
        ("Initially x = 1 and y = 2.", "", "x=1 y=2"),
        ("a=1 b=2 c=3", "a=1 b=2 c=3", ""),
        ("(a, b, c) = (1.71, 0.7, 1.5), (x_0, y_0) = (0.4, 0.2).", "a=1.71 b=0.7 c=1.5", "x=0.4 y=0.2"),
        ("Fig. 2. Orbits (a = 2, b = 3) with initial value (0.4, 0.2).", "a=2 b=3", "x=0.4 y=0.2"),
        (r"\caption{Orbits for $(x(0), y(0)) = \left(1, 2\right)$, where $c$ is 4.}", "c=4", "x=1 y=2"),
        ("Here a = 2,5 and b = 5 × 10−1 give chaos, from x₀ = 3.", "a=2.5 b=0.5", "x=3"),
    ] {
        let givens = read(&format!("{PREY}\n{text}")).givens;
        assert_eq!((&*listed(&givens.values), &*listed(&givens.starts)), (values, starts), "{text}");
    }
    let givens = read("x' = r_0 x + x_0\nr_0 = 2, x_0 = 3").givens;
    assert_eq!((givens.values.len(), givens.starts.len()), (2, 0));
}

#[test]
fn conditions_in_words_and_lists_of_steps_are_read() {
    let tent = r"$$x_{n+1} = \begin{cases} m x_n & \text{if $x_n < 1$} \\ 0 & \text{otherwise} \end{cases}$$";
    assert_eq!(read(tent).parameters, ["m"]);
    assert_eq!(chosen("xn+1 = r xn, n = 0, 1, 2", None).trim(), "xn+1 = r xn");
}

#[test]
fn a_range_is_no_value() {
    for text in [
        r"$a \in [1, 2]$",
        "1 < a ≤ 2",
        "a varies from 1 to 2",
        "with $a$ in the range $(1, 2)$",
        "for a = 1 to 2",
    ] {
        let givens = read(&format!("{PREY}\n{text}")).givens;
        let ranges = vec![Given { name: "a".into(), value: Interval::new(1.0, 2.0) }];
        assert_eq!(givens, Givens { ranges, ..Givens::default() }, "{text}");
    }
}

#[test]
fn the_range_that_is_said_to_vary_comes_first() {
    for text in [
        r"Here $b \in [0, 1)$ is a share. We take $c = 2$ and vary $a \in [1, 2]$.",
        r"Here $b \in [0, 1)$ is a share and $a \in [1, 2]$ is the bifurcation parameter.",
        r"With $b \in [0, 1)$, varying $a \in [1, 2]$ gives chaos.",
        "The rate of increase is 0 < b < 1. Now a varies from 1 to 2.",
        "If 0 < a < 1, all die. Let a vary in [1, 2] [12].",
    ] {
        let first = read(&format!("{PREY}\n{text}")).givens.ranges.remove(0);
        assert_eq!(first, Given { name: "a".into(), value: Interval::new(1.0, 2.0) }, "{text}");
    }
}

#[test]
fn what_is_skipped_is_said_once_for_each_reason() {
    let notes = |text: &str| read(text).notes.into_iter().map(|note| note.text).collect::<Vec<_>>();
    let strays: Vec<String> = (1..=9).map(|k| format!("q{k} = {k}")).collect();
    let said = notes(&format!("{LOGISTIC} with {}", strays.join(", ")));
    assert!(
        matches!(&said[..], [only] if only.contains("`q1`, `q2`") && only.contains("or 3 more")),
        "{said:?}"
    );
    assert!(notes(&format!("{PREY}\nThe initial value is 0.4."))[0].contains("1 entry,"));
    for before in ["x−1", "x₋₁", "x_{-1}"] {
        let said = notes(&format!("x[n+1] = r x[n-1]\nTake {before} = 0.5, x0 = 0.8."));
        assert!(said.concat().contains("before the start"), "{before}: {said:?}");
    }
    for slope in [r"\frac{d|\mu|}{dr}", r"\frac{d\mu}{dr}", r"\left(\frac{d\mu}{ds}\right)_{s=0}"] {
        assert!(
            !notes(&format!("$${LOGISTIC}$$ Then $${slope} = 0.3 q.$$")).concat().contains("several systems")
        );
    }
    assert_eq!(
        listed(&read(&format!("{LOGISTIC} with the initial values 0.1 and 0.2")).givens.starts),
        "x=0.1"
    );
}

#[test]
fn a_value_for_a_bare_name_goes_to_its_constant() {
    let map = "xn+1 = axn − k(xn − x) + yn, yn+1 = bxn + c(y − yn)";
    let givens = read(&format!("{map}, where (x, y) = (0.3, 1.5). Initially x = 1, y = 2.")).givens;
    assert_eq!([listed(&givens.values), listed(&givens.starts)], ["x_star=0.3 y_star=1.5", "x=1 y=2"]);
}

#[test]
fn a_second_value_is_offered_and_a_stray_one_noted() {
    let text = format!("{LOGISTIC} for r = 2.5, 3.2 and q = 1");
    let translation = read(&text);
    assert_eq!(listed(&translation.givens.values), "r=2.5");
    assert!(translation.notes.iter().any(|note| note.text.contains("`q`")));
    let other = translation.notes.iter().find_map(|note| note.other.as_ref()).unwrap();
    assert_eq!(listed(&read(&other.applied_to(&text)).givens.values), "r=3.2");
}

#[test]
fn of_several_systems_the_other_is_offered() {
    let text = format!(
        r"The flow $$\frac{{dx}}{{dt}} = r x$$ becomes $${LOGISTIC}$$ or, with control, $$x_{{n+1}} = q x_n.$$"
    );
    assert_eq!(chosen(&text, None).trim(), LOGISTIC);
    assert_eq!(chosen(&text, Some(Scheme::Euler)).trim(), r"\frac{dx}{dt} = r x");
    let notes = read(&text).notes;
    let note = notes.iter().find(|note| note.text.contains("several systems")).unwrap();
    assert!(note.text.contains("read as"));
    assert_eq!(chosen(&note.other.as_ref().unwrap().applied_to(&text), None).trim(), "x_{n+1} = q x_n");
}

#[test]
fn values_alone_take_the_names_of_the_present_model() {
    let model = Surroundings { parameters: &["r", "alpha_1"], variables: &["N"], ..Surroundings::default() };
    for text in ["r = 2.5, α1 = 10, N0 = 3", r"Figure 1: $r=2.5$, $\alpha_{1} = 10$ and $N(0) = 3$."] {
        let Translation { equations, givens, .. } = translate(text, &model).unwrap();
        assert_eq!(
            [equations, listed(&givens.values), listed(&givens.starts)],
            ["", "r=2.5 alpha_1=10", "N=3"]
        );
    }
    assert!(translate("q = 1", &model).unwrap_err()[0].message.contains("r, alpha_1, N"));
}

#[rustfmt::skip]
const PARTS: [&str; 64] = [
    "x", "_{n+1}", "'", "=", " = ", "r", "2", "0.5", ",", ".", " ", "  ", "\n", "(", ")", "{", "}", "[", "]", "$", "$$",
    "\\", r"\\", "&", "%", "#", "#1", "é", "α", "₀", "−", "…", "→", "<", r"\in", " where ", " and ", " to ", " initial ",
    r"\def\a", r"\a", r"\newcommand", r"\text{", r"\begin{cases}", r"\end{cases}", r"\left(", r"\right.", r"\label",
    r"\begin{array}", r"\eqno", "+", "_", "^", ":", "n", "x_{n+1} = ", r"\bar", " is ", "+1", " ~ N(0, ", r" \sim ", "Poisson(", "|", "²)",
];

#[test]
fn a_wide_letter_before_a_sign_is_no_step() {
    assert_eq!(read(r"$x_{n+1} = 2α-1 + x_n$, where $y = xβ-1$").parameters, ["alpha"]);
}

#[test]
fn any_text_is_answered_with_spans_inside_it() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..20_000 {
        let text: String = (0..random.usize(1..16)).map(|_| PARTS[random.usize(..PARTS.len())]).collect();
        let spans: Vec<_> = match translate(&text, &Surroundings::default()) {
            Ok(translation) => translation.notes.into_iter().map(|note| note.span).collect(),
            Err(problems) => problems.into_iter().map(|problem| problem.span).collect(),
        };
        assert!(spans.into_iter().all(|span| text.get(span).is_some()), "{text:?}");
    }
}
