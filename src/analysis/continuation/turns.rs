//! Parallel work in which earlier items can spare later ones.

use rayon::prelude::*;

/// The result of `work` for each item. The threads take the items up in their order.
pub fn in_turn<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    if let [only] = items {
        return vec![work(only)];
    }
    let mut found: Vec<(usize, R)> =
        items.iter().enumerate().par_bridge().map(|(k, item)| (k, work(item))).collect();
    found.sort_by_key(|&(k, _)| k);
    found.into_iter().map(|(_, result)| result).collect()
}
