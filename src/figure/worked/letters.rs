//! The letters of a worked normal form, chosen so that none has another meaning in the same document.
//!
//! The algebra has its own use for T, D, M, N, A, Δ, k and w, so none of those is a choice here.

use std::collections::HashSet;

use crate::expr::name;
use crate::model::Model;

pub struct Letters {
    /// The displacements of the two variables.
    pub displacements: [String; 2],
    /// That of the parameter.
    pub mu: String,
    pub jacobian: String,
    /// Its entries, row after row.
    pub entries: [String; 4],
    /// A complex multiplier, and then two real ones.
    pub multipliers: [String; 3],
    pub transformation: String,
    /// The coordinates after it.
    pub coordinates: [String; 2],
    /// The map on the centre manifold of a flip.
    pub restricted: String,
    /// The transversality and the criticality of a flip.
    pub alphas: [String; 2],
    /// The complex coordinate and its conjugate.
    pub complex: [String; 2],
    /// The coefficients with the indices 20, 11, 02 and 21.
    pub xis: [String; 4],
    /// The transversality and the criticality of a Neimark–Sacker point.
    pub speed: String,
    pub lyapunov: String,
}

impl Letters {
    pub fn of(model: &Model) -> Self {
        let names = model.parameters.iter().map(|p| &p.name).chain(model.formulas.iter().map(|e| &e.name));
        let mut taken = Taken(names.map(|name| name::key(name)).collect());
        let plain = |pair: [&str; 2]| pair.map(String::from);
        Self {
            jacobian: taken.letter(&["J", "G", "B"]),
            multipliers: taken.family(&["lambda", "Lambda", "rho"], ["", "1", "2"]),
            displacements: taken.first(&[["u", "v"], ["U", "V"], ["p", "q"]].map(plain)),
            mu: taken.letter(&["mu", "epsilon", "delta", "nu"]),
            entries: taken.family(&["a", "b", "c"], ["11", "12", "21", "22"]),
            transformation: taken.letter(&["P", "Q", "C"]),
            coordinates: taken.first(&[["X", "Y"], ["U", "V"], ["p", "q"]].map(plain)),
            restricted: taken.letter(&["F", "f", "Phi"]),
            alphas: taken.family(&["alpha", "beta", "sigma"], ["1", "2"]),
            complex: taken.first(&[["z", "zeta"], ["Z", "W"], ["chi", "psi"]].map(plain)),
            xis: taken.family(&["xi", "g", "eta"], ["20", "11", "02", "21"]),
            speed: taken.letter(&["d", "s", "kappa"]),
            lyapunov: taken.letter(&["L", "Omega", "Theta"]),
        }
    }
}

struct Taken(HashSet<String>);

impl Taken {
    /// The first choice whose names are all free, or else a choice with a further index.
    fn first<const N: usize>(&mut self, choices: &[[String; N]]) -> [String; N] {
        let indexed = (1..usize::MAX).map(|k| choices[0].each_ref().map(|name| format!("{name}_{k}")));
        let is_free = |names: &[String; N]| names.iter().all(|name| !self.0.contains(&name::key(name)));
        let chosen = choices.iter().cloned().chain(indexed).find(is_free);
        let chosen = chosen.unwrap_or_else(|| choices[0].clone());
        self.0.extend(chosen.iter().map(|name| name::key(name)));
        chosen
    }

    fn family<const N: usize>(&mut self, stems: &[&str], indices: [&str; N]) -> [String; N] {
        let names = |stem: &&str| indices.map(|index| format!("{stem}{index}"));
        self.first(&stems.iter().map(names).collect::<Vec<_>>())
    }

    fn letter(&mut self, choices: &[&str]) -> String {
        let [letter] = self.family(choices, [""]);
        letter
    }
}
