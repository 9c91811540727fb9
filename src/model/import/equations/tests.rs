//! Pasted equations, each against the same model written plainly.

use crate::expr::name;
use crate::model::import::{Problems, Surroundings, Translation, translate};
use crate::model::tests::after;
use crate::model::{Definition, Model, Scheme};

fn read(text: &str, scheme: Option<Scheme>) -> Result<Translation, Problems> {
    translate(text, &Surroundings { scheme, ..Surroundings::default() })
}

/// A number between 0.2 and 0.9 that differs from name to name.
fn number(name: &str) -> f64 {
    0.2 + f64::from(name::key(name).bytes().fold(0, |sum, byte| (31 * sum + u32::from(byte)) % 71)) / 100.0
}

/// The variables' names, and their values after three steps.
fn orbit(translation: &Translation, scheme: Option<Scheme>) -> Result<Vec<(String, f64)>, String> {
    let mut definition = Definition::default().translated(translation, scheme);
    for entry in definition.parameters.iter_mut().chain(&mut definition.variables) {
        entry.value = number(&entry.name);
    }
    let model = definition.compile().map_err(|error| error.to_string())?;
    Ok(model.variables.iter().map(|variable| name::key(&variable.name)).zip(after(&model, 3)).collect())
}

/// Checks that `text` is the model `plain`, which is compiled as a file and not imported.
fn compare(text: &str, plain: &str, scheme: Option<Scheme>) -> Result<Translation, String> {
    let got = read(text, scheme).map_err(|problems| format!("{text}\n    {problems:?}"))?;
    let expected =
        Translation { equations: plain.into(), parameters: got.parameters.clone(), ..Translation::default() };
    let (a, b) = (orbit(&got, scheme), orbit(&expected, scheme));
    let same =
        |a: &(String, f64), b: &(String, f64)| a.0 == b.0 && (a.1 - b.1).abs() < 1e-11 * (1.0 + b.1.abs());
    match (&a, &b) {
        (Ok(a), Ok(b)) if a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b)) => Ok(got),
        _ => Err(format!("{text}\n    {:?}\n    {a:?} {b:?}", got.equations)),
    }
}

#[track_caller]
fn assert_none(faults: impl Iterator<Item = String>) {
    let faults: Vec<String> = faults.collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[track_caller]
fn assert_read(scheme: Option<Scheme>, cases: &[(&str, &str)]) {
    assert_none(cases.iter().filter_map(|(text, plain)| compare(text, plain, scheme).err()));
}

const LOGISTIC: &str = "x' = r*x*(1 - x)";
const PREDATION: &str = "x' = r*x - b*x*y\ny' = c*x*y";

#[test]
#[rustfmt::skip]
fn an_equilibrium_is_a_constant_however_it_is_marked() {
    const HELD: &str = "x' = r*x - k*(x - x_star)";
    const DEFINED: &str = "x' = r*x - k*(x - (1 - 1/r))";
    assert_read(None, &[
        ("x_{t+1} = r x_t - k(x_t - x)", HELD),
        ("x_t = r x_{t-1} + k x - k x_{t-1}", "x' = r*x + k*x_star - k*x"),
        ("xn+1 = rxn − k(xn − x)", HELD),
        ("x(n+1) = r x(n)(1 - x(n)/x)", "x' = r*x*(1 - x/x_star)"),
        ("x_{n+1} = x^2_n + x_n - x", "x' = x^2 + x - x_star"),
        ("x_{n+1} = r x_n - k x, where x = 0.3", "x' = r*x - k*x_star"),
        ("x_{n+1} = x^* + x_n - x", "x' = x_star + x - x_bar"),
        ("$$x_{n+1} = r x_n - k(x_n - x)$$ where $x = 1 - 1/r$.", DEFINED),
        ("xn+1 = rxn − k(xn − x), where x = 1 − 1/r.", DEFINED),
        ("x[n+1] = r x[n] - k (x[n] - x)\nx = 1 - 1/r", DEFINED),
        ("$$x_{n+1} = r x_n - k(x_n - x^*)$$ where $x^* = 1 - 1/r$.", DEFINED),
        (r"$$x_{n+1} = r x_n - k(x_n - \bar{x})$$ where $\bar{x} = 1 - 1/r$.", DEFINED),
        ("xn+1 = rxn − k(xn − x∗), where x∗ = 1 − 1/r.", DEFINED),
        ("$$x_{n+1} = y_n - y, y_{n+1} = x_n$$ where $x = 2 r$, $y = 3 x$.", "x' = y - 6*r\ny' = x"),
        ("x_{n+1} = r x_n - k(x_n - x^*)", HELD),
        ("xn+1 = rxn − k(xn − x∗)", HELD),
        ("xn+1 = rxn + k(x∗ − xn)", HELD),
        ("xn+1 = rxn − kxn + kx∗", HELD),
        ("x' = r x - k(x - x*)", HELD),
        ("x' = max(x*, x)", "x' = max(x_star, x)"),
        ("θn+1 = rθn + k(θ − θn), where θ = 2r.", "theta' = r*theta + k*(2*r - theta)"),
        ("$$x_{1,n+1} = k(x_{1,n} - x_1)$$ where $x_1 = 2 r$.", "x_1' = k*(x_1 - 2*r)"),
        // These are the variable, and products.
        ("θn+1 = rθn − bθnyn, yn+1 = cθn−1yn", "theta' = r*theta - b*theta*y\ny' = c*theta[n-1]*y"),
        ("x[n+1] = r x (1 - x[n-1])\nx = 0.2", "x' = r*x*(1 - x[n-1])"),
        ("$$x_{n+1} = r x (1 - x)$$ where $x = N/K$.", LOGISTIC),
        ("x_{n+1} = r x_n (1 - x). Initially x = 0.2.", LOGISTIC),
        ("x' = r*-x + r* x", "x' = 0*r*x"),
    ]);
}

#[test]
fn a_name_with_and_without_a_step_offers_its_other_reading() {
    for (text, other) in
        [("x_{n+1} = r x_n (1 - x)", "x' = r*x*(1 - x_star)"), ("xn+1 = rxn(1 − x), where x = 0.3", LOGISTIC)]
    {
        let note = read(text, None).unwrap().notes.remove(0);
        assert!(note.text.contains("`x` without a step is read as"), "{}", note.text);
        assert_read(None, &[(&note.other.unwrap().applied_to(text), other)]);
    }
    assert!(read("x[n+1] = r x\nx = 2 r", None).unwrap_err()[0].message.contains("defined twice"));
}

#[test]
fn a_file_keeps_a_bare_name_and_a_star_as_they_were() {
    let file = "equations = \"x[n+1] = x[n] - x + r* - x\"\nparameters = { r = 3 }\nvariables = { x = 2 }";
    assert_eq!(after(&Model::from_toml(file).unwrap(), 1), [-6.0]);
}

#[test]
#[rustfmt::skip]
fn markup_changes_nothing() {
    assert_read(None, &[
        (r"{x_{n + 1}} = r{x_n}\left( {1 - {x_n}} \right)", LOGISTIC),
        (r"{x}_{n+1}={r}{x}_{n}(1-{x}_{n})", LOGISTIC),
        (r"x\left( {n + 1} \right) = rx\left( n \right)\left[ {1 - x\left( n \right)} \right]", LOGISTIC),
        (r"x _ {n+1} = r x _ {n} (1 - x _ {n}) \eqno(2)", LOGISTIC),
        (r"x^{n+1} = r x^{n} (1 - x^n)", LOGISTIC),
        (r"{{x}_{t+1}}={{r}_{1}}{{x}_{t}}{{\text{e}}^{-{{x}_{t}}}}", "x' = r1*x*exp(-x)"),
        (r"x_{n+1} = {\textstyle{{a x_n} \over {1 + b x_n}}}", "x' = a*x/(1 + b*x)"),
        (r"x_{n+1} = \frac {{\alpha {x_n}}} {{{{(1 + {x_n})}^\beta}}}", "x' = alpha*x/(1 + x)^beta"),
        (r"x_{n+1} = x_n {\rm exp}({r - x_n}) + \mathrm {e} ^ {-x_n} + \mathrm{e^{x_n}}", "x' = x*exp(r - x) + exp(-x) + exp(x)"),
        (r"x_{n+1} = a^2_{1} x^{2}_{n-1} + hc_{pa} x^b_n", "x' = a1^2*x[n-1]^2 + h*c_pa*x^b"),
        (r"x_{n+1} = abcdx_n + \sqrt[3]{x_n^2} + \sqrt{ab}", "x' = a*b*c*d*x + x^(2/3) + sqrt(a*b)"),
        (r"\left\{ {\begin{array}{*{20}{l}} {{x_{n + 1}} = r{x_n} - b{x_n}{y_n},}\\ {{y_{n + 1}} = c{x_n}{y_n}.} \end{array}} \right.", PREDATION),
        ("\\begin{aligned} x_{n+1}\n &= rx_n\n - bx_ny_n \\\\ y_{n+1}\n &= cx_ny_n \\end{aligned}", PREDATION),
        (r"\left\{\begin{matrix} x_{n+1}=rx_n-bx_ny_n \\ y_{n+1}=cx_ny_n \end{matrix}\right.", PREDATION),
        (r"x_{n+1} = \left\{ {\begin{array}{ll} {a x_n,} & {x_n < 0.5} \\ {b,} & {x_n \ge 0.5} \end{array}} \right.", "x' = if(x < 0.5, a*x, b)"),
        (r"x_{k+1} = n x_{k-1} + t\cos(k)", "x[k+1] = n*x[k-1] + t*cos(k)"),
    ]);
}

#[test]
#[rustfmt::skip]
fn vectors_chains_and_differences() {
    assert_read(None, &[
        (r"(x, y) \mapsto (rx - bxy, cxy)", PREDATION),
        (r"F: (x, y) \to (rx - bxy, cxy)", PREDATION),
        ("(x', y') = (r x - b x y, c x y)", PREDATION),
        (r"(x_{n+1}, y_{n+1}) = F(x_n, y_n) = (rx_n - bx_ny_n, cx_ny_n)", PREDATION),
        (r"(x_{n+1}, y_{n+1}) = F(x_n, y_n), \quad F(x, y) = (rx - bxy, cxy)", PREDATION),
        ("F\\begin{pmatrix} x \\\\\n y \\end{pmatrix} =\n\\begin{pmatrix} rx - bxy \\\\[2pt]\n cxy \\\\ \\end{pmatrix}", PREDATION),
        (r"\binom{x}{y} \longmapsto \binom{rx - bxy}{cxy}", PREDATION),
        (r"\left( {\begin{array}{*{20}c} x \\ y \\ \end{array} } \right) \to \left( {\begin{array}{*{20}c} {rx - bxy} \\ {cxy} \\ \end{array} } \right)", PREDATION),
        (r"\begin{bmatrix} x \\ y \end{bmatrix} \to \begin{bmatrix} x \\ y \end{bmatrix} + h\begin{bmatrix} y \\ -x \end{bmatrix}", "x' = x + h*y\ny' = y - h*x"),
        (r"\begin{pmatrix} J \\ A \end{pmatrix}_{t+1} = \begin{pmatrix} 0 & f \\ s & 1-m \end{pmatrix} \begin{pmatrix} J \\ A \end{pmatrix}_t", "J' = f*A\nA' = s*J + (1 - m)*A"),
        ("xn+1 = rxn − bxnyn yn+1 = cxnyn", PREDATION),
        ("x' = r x - b x y y' = c x y", PREDATION),
        ("f(x) = r x (1 - x)", LOGISTIC),
        (r"x_{n+1} = rx_n(1-x_n) =: f(x_n)", LOGISTIC),
        (r"x_{n+1} = rx_n(1-x_n) \equiv f(x_n)", LOGISTIC),
        (r"x_{n+1} = f(x_n) = rx_n^2 \\ y_{n+1} = f(y_n)", "x' = r*x^2\ny' = r*y^2"),
        (r"\Delta N_t = rN_t(1 - N_t/K)", "N' = N + r*N*(1 - N/K)"),
        (r"\Delta x(n) = -a x(n-1)", "x' = x - a*x[n-1]"),
        (r"\frac{\Delta N}{\Delta t} = rN", "N' = N + Deltat*r*N"),
        ("N(t+1) - N(t) = r N(t)", "N' = N + r*N"),
        (r"\frac{N_{t+1}}{N_t} = e^{r - N_t}", "N' = N*exp(r - N)"),
    ]);
}

#[test]
#[rustfmt::skip]
fn steps_that_are_linear_in_the_next_value_are_solved() {
    assert_read(None, &[
        ("x' = x + h (r x - x x')", "x' = (x + h*r*x)/(1 + h*x)"),
        (r"(1 + hx_n)x_{n+1} = rx_n", "x' = r*x/(1 + h*x)"),
        (r"ax_{n+1} + bx_n + cx_{n-1} = 0", "x' = -(b*x + c*x[n-1])/a"),
        ("xn+1 = xn + h(r − xnxn+1)", "x' = (x + h*r)/(1 + h*x)"),
        (r"\frac{S^{n+1} - S^n}{\phi} = -\beta S^{n+1} I^n \\ \frac{I^{n+1} - I^n}{\phi} = \beta S^{n+1} I^n - \gamma I^{n+1}",
            "S' = S/(1 + phi*beta*I)\nI' = (I + phi*beta*S'*I)/(1 + phi*gamma)"),
        ("x' = x + h y'\ny' = y - h x'", "x' = (x + h*y)/(1 + h^2)\ny' = (y - h*x)/(1 + h^2)"),
        ("x' = x + a y'\ny' = y + a z'\nz' = z + a x'",
            "d = 1 - a^3\nx' = (x + a*y + a^2*z)/d\ny' = (y + a*z + a^2*x)/d\nz' = (z + a*x + a^2*y)/d"),
    ]);
}

#[test]
#[rustfmt::skip]
fn steps_belong_to_the_right_name() {
    assert_read(None, &[
        ("x(n+1) = a x^2(n-1) + x^b(n-2) + x^{c}(n)", "x' = a*x[n-1]^2 + x[n-2]^b + x^c"),
        ("x(n+1) = r(n) x(n) - K^2(n)", "x' = r*x - K^2"),
        ("x_{n+1} = r_nx_n", "x' = r*x"),
        ("g(n) = x(n)^2 + n\nf(n) = 2 g(n-1)\nx(n+1) = a f(n-1)", "x' = 2*a*(x[n-2]^2 + n - 2)"),
        ("g_n = x_n^2\nx_{n+1} = g_n + g_{n-1}", "x' = x^2 + x[n-1]^2"),
        ("g_t = exp(-x_{t-1})\nx_t = r x_{t-1} g_t", "x' = r*x*exp(-x)"),
        ("f(t) = sin(t)\nx(t+1) = f(2 t) + f(x(t))", "x' = sin(2*t) + sin(x)"),
        ("x(t+1) = r x(t-\\tau)\n\\tau = 2", "x' = r*x[n-2]"),
        ("x_{n+1} = x_{n-k+1}/k\nk = 2", "x' = x[n-1]/2"),
        ("xn+1 = 1 − ax2n + bxn−1", "x' = 1 - a*x^2 + b*x[n-1]"),
        ("x' = x Exp[r (1 - x)] + Sin[Pi x]", "x' = x*exp(r*(1 - x)) + sin(pi*x)"),
        (r"x_{n+1} = e^2 x_n - e \mathrm{e}^{x_n}", "x' = e*e*x - e*exp(x)"),
    ]);
}

#[test]
#[rustfmt::skip]
fn derivatives_of_every_kind() {
    let flow = "dx/dt = r*x - b*x*y\ndy/dt = c*x*y";
    assert_read(Some(Scheme::Euler), &[
        (r"x^{\prime }(t) = rx(t) - bx(t)y(t) \\ y^{\prime }(t) = cx(t)y(t)", flow),
        (r"{\dot{x}} = rx - bxy \\ \overset{.}{y} = cxy", flow),
        (r"\frac{{{\rm d}x}}{{{\rm d}\tau}} = rx(\tau) - bxy \\ {{dy} \over {d\tau}} = cxy", flow),
        (r"\frac{1}{x}\frac{dx}{dt} = r - by \\ \frac{d}{dt} y(t) = cxy", flow),
        (r"\epsilon \dot{x} = -x", "dx/dt = -x/epsilon"),
        ("x' = r x\ny' = x' - y", "dx/dt = r*x\ndy/dt = r*x - y"),
        (r"\dot{x} = \cos(\omega t) - x", "dx/dt = cos(omega*h*t) - x"),
        (r"x \mapsto r x (1 - x)", LOGISTIC),
    ]);
    assert_read(Some(Scheme::Fractional), &[(r"D^{\alpha} x(t) = r x(t)", "dx/dt = r*x\ntau = alpha")]);
}

#[test]
#[rustfmt::skip]
fn a_doubt_is_told_and_its_rewrite_gives_the_other_model() {
    let cases = [
        ("x' = x/2K", "x' = x/(2*K)", "x' = x*K/2"),
        (r"x_{n+1} = {x_n}/{a}b", "x' = x/a*b", "x' = x/(a*b)"),
        (r"x_{n+1} = x_n/ab", "x' = x/(a*b)", "x' = x*b/a"),
        ("x' = r/K x^2 + 1", "x' = r*x^2/K + 1", "x' = r/(K*x^2) + 1"),
        ("x' = 1/2x", "x' = x/2", "x' = 1/(2*x)"),
        (r"x_{n+1} = a/K\left(1 - x_n\right)", "x' = a*(1 - x)/K", "x' = a/(K*(1 - x))"),
        ("x' = sin 0.7*x", "x' = sin(0.7*x)", "x' = sin(0.7)*x"),
        ("x' = sin x*a", "x' = a*sin(x)", "x' = sin(a*x)"),
        (r"x_{n+1} = \exp r(1 - x_n)", "x' = exp(r*(1 - x))", "x' = exp(r)*(1 - x)"),
        (r"x_{n+1} = \sin \pi x_n/2", "x' = sin(pi*x/2)", "x' = sin(pi*x)/2"),
        ("x' = x e^-ax\na = 1", "x' = x*exp(-a*x)", "x' = x*exp(-a)*x"),
        (r"x_{n+1} = x_ne^{rx_n} - ex_n", "x' = x*exp(r*x) - e*x", "x' = x*pow(e, r*x) - e*x"),
        ("x' = E^(r x)", "x' = exp(r*x)", "x' = pow(E, r*x)"),
        ("x(n+1) = r(n) x(n)", "x' = r*x", "x' = r*n*x"),
        ("Nt+1 = Nt er(1−Nt/K) + 1", "N' = N*exp(r*(1 - N/K)) + 1", "N' = N*e*r*(1 - N/K) + 1"),
        ("xn+1 = xn(1 − e−axn)", "x' = x*(1 - exp(-a*x))", "x' = x*(1 - e - a*x)"),
        ("Nt+1 = λNt(1 + aNt)−b", "N' = lambda*N*(1 + a*N)^(-b)", "N' = lambda*N*(1 + a*N) - b"),
        ("xn+1 = rxn−1", "x' = r*x[n-1]", "x' = r*x - 1"),
        ("x' = bx + bx^2", "x' = b*x + b*x^2", "x' = bx + bx^2"),
        ("x' = x/ab", "x' = x/ab", "x' = x/(a*b)"),
        ("x' = gamma(x + 1)", "x' = gamma*(x + 1)", "x' = Gamma(x + 1)"),
        ("x' = x^n", "x' = x^t", "x' = x^n1"),
        ("x_{n+1} = a x_n = b x_n", "x' = b*x", "x' = a*x"),
    ];
    let under_scheme = (r"x^{\prime } = r x", "dx/dt = r*x", "x' = r*x");
    let all = cases.map(|case| (case, None)).into_iter().chain([(under_scheme, Some(Scheme::Euler))]);
    assert_none(all.filter_map(|((text, likelier, other), scheme)| {
        let check = || {
            let notes = compare(text, likelier, scheme)?.notes;
            let note = notes.iter().rfind(|note| note.text.contains("read as")).ok_or(format!("{text}: no note"))?;
            let rewritten = note.other.as_ref().ok_or(format!("{text}: {note:?}"))?.applied_to(text);
            let left = compare(&rewritten, other, scheme)?.notes;
            // The step index is a doubt of its own.
            let left: Vec<_> = left.iter().filter(|note| !note.text.contains("step index") || text.contains("^n")).collect();
            if left.len() < notes.len() { Ok(()) } else { Err(format!("{rewritten}: {left:?}")) }
        };
        check().err()
    }));
}

#[test]
fn typed_text_comes_back_as_it_was() {
    let text = "# Ricker\ngrowth = exp(r (1 - x/K))   # per head\n\nx' = x*growth - sin 0.7 x\n";
    let translation = read(text, None).unwrap();
    assert_eq!((translation.equations.as_str(), translation.notes), (text, vec![]));
    assert_eq!(translation.parameters, ["r", "K"]);
}

#[test]
#[rustfmt::skip]
fn what_is_no_map_is_refused_by_name() {
    let deep = format!("x_{{n+1}} = {}x_n{}", "{".repeat(20_000), "}".repeat(20_000));
    let cases = [
        ("x' = x exp(-x')", "implicit"),
        (r"x_{n+1}^2 = x_n", "implicit"),
        ("x' = x + x' y'\ny' = y - x' y'", "implicit"),
        (r"\Delta^{\nu} x(t) = r x(t)", "fractional"),
        (r"x(n+1) = x(0) + \sum_{j=1}^{n} \frac{\Gamma(n-j+\nu)}{\Gamma(n-j+1)} x(j)", "fractional"),
        (r"D^\alpha x = r x", "fractional"),
        (r"\dot x = r x", "scheme"),
        ("x' = x + s*randn", "random"),
        ("x' = erf(x)", "no function"),
        ("x' = g(x, y)\ny' = x", "not defined"),
        ("x_{n+1} = x_{n-k}", "whole number"),
        ("x(n+1) = x(2n)", "a step"),
        (r"(x, y) \mapsto (x, y, 1)", "components"),
        (&deep, "limit"),
    ];
    assert_none(cases.into_iter().filter_map(|(text, cause)| match read(text, None) {
        Err(all) if all.iter().any(|p| p.message.contains(cause)) && all.iter().all(|p| !p.message.contains("[parameters]")) => None,
        other => Some(format!("{text:.80}: {other:?}")),
    }));
    assert_eq!(read("x' = 1 +\ny' = (y\nz' = ?", None).unwrap_err().len(), 3);
}

fn file(equations: &str, rest: &str) -> Model {
    Model::from_toml(&format!("equations = '''\n{equations}\n'''\nvariables = {{ x = 0.5 }}\n{rest}"))
        .unwrap()
}

#[test]
fn a_file_keeps_its_documented_meaning_and_warns() {
    for (equations, rest, next, warning) in [
        ("x' = e^{2 x}", "parameters = { e = 3 }", 3.0, "exp"),
        ("x' = x/2K", "parameters = { K = 3 }", 0.75, "/(2K)"),
        ("x' = sin 0.7*x", "", 0.7_f64.sin() / 2.0, "argument"),
        ("x0 = 0.7\nx' = x", "", 0.5, "x0"),
        ("x' = 3 x", "scheme = 'euler'\nparameters = { h = 0.1 }", 1.5, "dx/dt"),
        ("x(n+1) = r(n) x(n)", "parameters = { r = 3 }", 1.5, "constant"),
    ] {
        let model = file(equations, rest);
        assert!((after(&model, 1)[0] - next).abs() < 1e-15, "{equations}");
        assert!(model.warnings.len() == 1 && model.warnings[0].contains(warning), "{:?}", model.warnings);
    }
}

#[test]
fn a_file_has_misreadings_corrected_and_takes_a_journals_latex() {
    for (equations, rest, second) in [
        ("x(n+1) = x^2(n)", "", 0.0625),
        ("g(n) = 2 x(n)\nx(n+1) = g(n-1)", "", 1.0),
        (r"x' = e \mathrm{e}^{x - x}", "parameters = { e = 3 }", 3.0),
        (r"{x_{n + 1}} = {{ab{x_n}} \over 2}", "parameters = { a = 2, b = 3 }", 4.5),
        (r"x_{n+1} - x_n = -a x_{n+1}", "parameters = { a = 1 }", 0.125),
    ] {
        let model = file(equations, rest);
        assert_eq!((after(&model, 2), &model.warnings), (vec![second], &vec![]), "{equations}");
        assert_eq!(after(&Model::from_toml(&model.definition.to_toml()).unwrap(), 2), [second]);
    }
    let error = Model::from_toml("equations = \"x' = first + second\\ny' = (y\"").unwrap_err().to_string();
    assert!(["`first`", "`second`", "never closed"].iter().all(|problem| error.contains(problem)), "{error}");
}
