//! A window on the searches under way, for somebody who waits. No verdict depends on it.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

#[derive(Debug, Default)]
pub struct Watch {
    hurried: AtomicBool,
    standing: Mutex<Option<(f64, f64)>>,
}

impl Watch {
    pub const fn new() -> Self {
        Self { hurried: AtomicBool::new(false), standing: Mutex::new(None) }
    }

    /// While it is on, every deadline counts as passed.
    pub fn hurry(&self, is_on: bool) {
        self.hurried.store(is_on, Relaxed);
    }

    pub fn is_hurried(&self) -> bool {
        self.hurried.load(Relaxed)
    }

    /// The greatest value and the least bound that were reported since the last call.
    pub fn take_standing(&self) -> Option<(f64, f64)> {
        self.standing.try_lock().ok()?.take()
    }

    pub(super) fn report(&self, value: f64, bound: f64) {
        // A search never waits for this, and so cannot hang in a forked process.
        if let Ok(mut standing) = self.standing.try_lock() {
            let known = standing.unwrap_or((value, bound));
            *standing = Some((value.max(known.0), bound.min(known.1)));
        }
    }
}
