//! Sorting a row of weights, which is most of the cost of Algorithms 1 and 2.

use std::cmp::Reverse;
use std::sync::Mutex;
use std::thread;

use crate::{Weight, threads};

/// Shorter rows do not repay the counting.
const RADIX_FROM: usize = 128;
/// Fewer weights do not repay a thread.
const PER_THREAD: usize = 1 << 17;

/// Each row's positions from the greatest weight down, end to end. A tie goes to the first.
pub(crate) fn rankings<W: Weight>(weights: &[W], objects: usize) -> Vec<u32> {
    let mut rankings = vec![0; weights.len()];
    let run = objects * (PER_THREAD / 8).div_ceil(objects);
    let runs = weights.chunks(run).zip(rankings.chunks_mut(run));
    share_out(runs, weights.len(), |(rows, rankings), scratch| {
        for (row, ranking) in rows.chunks(objects).zip(rankings.chunks_mut(objects)) {
            rank(row, ranking, scratch);
        }
    });
    rankings
}

/// Sorts each bundle, best first, and gives the head of its row's ranking: the positions that weigh
/// more than the bundle's last.
pub(crate) fn rankings_above<W: Weight>(
    rows: &[&[W]],
    bundles: &mut [Vec<usize>],
) -> Vec<Vec<u32>> {
    let mut rankings = vec![Vec::new(); rows.len()];
    let cells = rows.iter().map(|row| row.len()).sum();
    let tasks = rows.iter().zip(bundles).zip(&mut rankings);
    share_out(tasks, cells, |((row, bundle), head), scratch| {
        bundle.sort_by_cached_key(|&object| Reverse(row[object]));
        let Some(floor) = bundle.last().map(|&object| row[object]) else { return };
        let mut kept = std::mem::take(&mut scratch.kept);
        kept.resize(row.len(), 0);
        let mut count = 0;
        // Without a branch, which would be mispredicted at each position kept.
        for (object, &weight) in row.iter().enumerate() {
            kept[count] = object as u32;
            count += usize::from(weight > floor);
        }
        let weights: Vec<W> = kept[..count].iter().map(|&o| row[o as usize] - floor).collect();
        head.resize(count, 0);
        rank(&weights, head, scratch);
        head.iter_mut().for_each(|place| *place = kept[*place as usize]);
        scratch.kept = kept;
    });
    rankings
}

/// Does `work` on each task, on as many threads as so many weights repay.
fn share_out<T>(
    tasks: impl Iterator<Item = T> + Send,
    weights: usize,
    work: impl Fn(T, &mut Scratch) + Sync,
) {
    let tasks = Mutex::new(tasks);
    let next_task = || tasks.lock().expect("taking a task cannot panic").next();
    let worker = || {
        let mut scratch = Scratch::default();
        while let Some(task) = next_task() {
            work(task, &mut scratch);
        }
    };
    match weights / PER_THREAD {
        0 | 1 => worker(),
        // Rayon's global pool would hang in a process that Python has forked.
        most => thread::scope(|scope| {
            for _ in 1..threads::count(0).min(most) {
                // A thread that cannot start leaves its tasks to the others.
                let _ = thread::Builder::new().spawn_scoped(scope, worker);
            }
            worker();
        }),
    }
}

#[derive(Default)]
struct Scratch {
    keys: Vec<u64>,
    spare: Vec<u64>,
    kept: Vec<u32>,
}

fn rank<W: Weight>(row: &[W], mut ranking: &mut [u32], Scratch { keys, spare, .. }: &mut Scratch) {
    let by_weight = |run: &mut [u32]| run.sort_by_key(|&object| Reverse(row[object as usize]));
    if row.len() < RADIX_FROM {
        ranking.iter_mut().zip(0..).for_each(|(place, object)| *place = object);
        return by_weight(ranking);
    }
    // Two digits of the leading bits separate nearly all; comparisons finish the rest.
    let top = row.iter().fold(W::ZERO, |top, &weight| top | weight);
    let digit_bits = row.len().ilog2().min(11);
    let dropped = top.bits().saturating_sub(2 * digit_bits);
    let key = |weight: W| ((top - weight) >> dropped as usize).into() as u64;
    keys.clear();
    keys.extend(row.iter().enumerate().map(|(object, &weight)| key(weight) << 32 | object as u64));
    for shift in (0..top.bits() - dropped).step_by(digit_bits as usize) {
        sort_by_digit(keys, spare, 32 + shift, digit_bits);
        std::mem::swap(keys, spare);
    }
    ranking.iter_mut().zip(&*keys).for_each(|(place, &key)| *place = key as u32);
    if dropped > 0 {
        for run in keys.chunk_by(|a, b| a >> 32 == b >> 32) {
            by_weight(ranking.split_off_mut(..run.len()).expect("there is a position per key"));
        }
    }
}

fn sort_by_digit(keys: &[u64], sorted: &mut Vec<u64>, shift: u32, bits: u32) {
    let digit = |key: u64| (key >> shift) as usize & ((1 << bits) - 1);
    let mut next = vec![0u32; 1 << bits];
    keys.iter().for_each(|&key| next[digit(key)] += 1);
    next.iter_mut().fold(0, |before, count| before + std::mem::replace(count, before));
    sorted.resize(keys.len(), 0);
    for &key in keys {
        let slot = &mut next[digit(key)];
        sorted[*slot as usize] = key;
        *slot += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_a_stable_sort() {
        let mut rng = fastrand::Rng::with_seed(5);
        for bits in 0..120 {
            let objects = rng.usize(1..3000);
            let weight = |_| rng.i128(0..1 << bits) >> rng.u32(0..=bits);
            let row: Vec<i128> = (0..objects).map(weight).collect();
            let mut expected: Vec<u32> = (0..objects as u32).collect();
            expected.sort_by_key(|&object| -row[object as usize]);
            assert_eq!(rankings(&row.repeat(2), objects), expected.repeat(2));
            let held = rng.usize(..objects);
            expected.retain(|&object| row[object as usize] > row[held]);
            assert_eq!(rankings_above(&[&row[..]], &mut [vec![held]]), [expected]);
        }
    }

    #[test]
    fn rows_shared_among_threads_keep_their_places() {
        let mut rng = fastrand::Rng::with_seed(6);
        for objects in [7, 1000, PER_THREAD + 1] {
            let cells = (3 * PER_THREAD).next_multiple_of(objects);
            let weights: Vec<i64> = (0..cells).map(|_| rng.i64(0..5000)).collect();
            let found = rankings(&weights, objects);
            for (row, ranking) in weights.chunks(objects).zip(found.chunks(objects)) {
                let mut expected: Vec<u32> = (0..objects as u32).collect();
                expected.sort_by_key(|&object| -row[object as usize]);
                assert_eq!(ranking, expected);
            }
        }
    }
}
