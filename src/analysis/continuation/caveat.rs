//! How far a continuation can be trusted, in a sentence.

pub fn caveat(continuum: bool, unfinished: bool) -> &'static str {
    if continuum {
        "Some points are not isolated but fill a curve or a surface, and those were not followed."
    } else if unfinished {
        "The continuation reached its limit, so there are probably more branches and bifurcations."
    } else {
        "Found by numerical continuation, which can miss a small branch that meets no other."
    }
}
