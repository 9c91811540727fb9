//! A small cache of recent results, shared between threads.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

const CAPACITY: usize = 12;

/// Threads that ask for the same key at once wait for one computation.
pub struct Memo<K, V>(Mutex<Vec<(K, Arc<OnceLock<V>>)>>);

impl<K: PartialEq, V: Clone> Memo<K, V> {
    pub const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    pub fn get(&self, key: K, compute: impl FnOnce() -> V) -> V {
        let mut recent = lock(&self.0);
        let known = recent.iter().position(|(other, _)| *other == key);
        let entry = known.map_or_else(|| (key, Arc::default()), |k| recent.remove(k));
        let cell = entry.1.clone();
        recent.insert(0, entry);
        recent.truncate(CAPACITY);
        drop(recent);
        cell.get_or_init(compute).clone()
    }
}

/// Locks a mutex whose contents stay whole even if a holder has panicked.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
