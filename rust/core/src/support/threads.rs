//! Threads for searches, which recurse once per object and so need large stacks.
//!
//! Only the pages that a search touches cost memory, but the whole stack counts against a limit on
//! the address space (`ulimit -v`). Under one, stacks are smaller and threads are fewer, and a
//! search that nears the end of its stack stops at its next look at the budget.

use std::cell::Cell;
use std::io;
use std::sync::{Arc, Mutex};
use std::thread::{self, Scope, ScopedJoinHandle};

use crate::{Decided, Stopped};

const LEAST_STACK: usize = 1 << 23;
const GREATEST_STACK: usize = 1 << 29;
/// What glibc reserves for each thread that allocates.
const ARENA: usize = 1 << 26;

thread_local! {
    /// The address that this thread's stack should not grow below; 0 if that is unknown.
    static STACK_FLOOR: Cell<usize> = const { Cell::new(0) };
}

/// The bytes that this process may map.
#[cfg(unix)]
pub(crate) fn address_space() -> usize {
    let [mapped, data] = [libc::RLIMIT_AS, libc::RLIMIT_DATA].map(|resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: it only writes to `limit`.
        unsafe { libc::getrlimit(resource, &mut limit) };
        usize::try_from(limit.rlim_cur).unwrap_or(usize::MAX)
    });
    mapped.min(data)
}

#[cfg(not(unix))]
pub(crate) fn address_space() -> usize {
    usize::MAX
}

/// Under a tight limit, the arenas of a few threads would leave no room for anything else.
fn share_one_arena() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if address_space() < 16 * ARENA {
        // SAFETY: it only sets a number, under the allocator's own lock.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}

fn stack_bytes() -> usize {
    (address_space() / 128).clamp(LEAST_STACK, GREATEST_STACK)
}

/// As many of `wanted` threads as fit in a quarter of the address space. 0 asks for one per core.
///
/// ```
/// assert!((1..=3).contains(&fairpick_core::threads::count(3)));
/// ```
pub fn count(wanted: usize) -> usize {
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    let room = address_space() / 4 / (stack_bytes() + ARENA);
    (if wanted == 0 { cores() } else { wanted }).min(room.max(1))
}

/// Starts `work` on the largest stack that the system grants.
pub fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> io::Result<ScopedJoinHandle<'scope, T>> {
    share_one_arena();
    // A thread that fails to start drops its closure, so each attempt only shares the work.
    let work = Arc::new(Mutex::new(Some(work)));
    with_a_stack(stack_bytes(), |bytes| {
        let work = Arc::clone(&work);
        thread::Builder::new().stack_size(bytes).spawn_scoped(scope, move || {
            guard_stack(bytes);
            let taken = work.lock().ok().and_then(|mut work| work.take());
            taken.expect("only one attempt starts")()
        })
    })
}

/// A pool of its own for each search: Rayon's global one would hang in a forked process.
pub fn pool(wanted: usize) -> Decided<rayon::ThreadPool> {
    let build = |threads, bytes| {
        let builder = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(bytes);
        builder.start_handler(move |_| guard_stack(bytes)).build()
    };
    let bytes = stack_bytes().min(GREATEST_STACK / 4);
    build(count(wanted), bytes)
        .or_else(|_| with_a_stack(bytes, |bytes| build(1, bytes)))
        .map_err(|_| Stopped::Memory)
}

fn with_a_stack<T, E>(bytes: usize, start: impl Fn(usize) -> Result<T, E>) -> Result<T, E> {
    match start(bytes) {
        Err(_) if bytes / 2 >= LEAST_STACK => with_a_stack(bytes / 2, start),
        started => started,
    }
}

fn stack_position() -> usize {
    let marker = 0u8;
    std::hint::black_box(&raw const marker).addr()
}

/// The last half of the least stack is kept for what happens between two looks at the budget.
fn guard_stack(bytes: usize) {
    STACK_FLOOR.set(stack_position().saturating_sub(bytes - LEAST_STACK / 2));
}

pub(crate) fn check_stack() -> Decided<()> {
    if stack_position() < STACK_FLOOR.get() { Err(Stopped::Memory) } else { Ok(()) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Budget;
    use crate::support::budget::Meter;

    fn descend(meter: &mut Meter, depth: usize) -> Decided<usize> {
        meter.spend(1)?;
        let frame = std::hint::black_box([depth; 32]);
        if depth == 0 { Ok(0) } else { Ok(descend(meter, depth - 1)? + frame.len()) }
    }

    #[test]
    fn a_search_stops_before_its_stack_ends() {
        let outcomes = thread::Builder::new().stack_size(LEAST_STACK).spawn(|| {
            guard_stack(LEAST_STACK);
            [1000, 10_000_000].map(|depth| descend(&mut Budget::unlimited().meter(), depth))
        });
        assert_eq!(outcomes.unwrap().join().unwrap(), [Ok(32_000), Err(Stopped::Memory)]);
    }
}
