//! Sorting a row of weights, which is most of the cost of Algorithms 1 and 2.

use std::cmp::Reverse;

use crate::Weight;

/// Shorter rows do not repay the counting.
const RADIX_FROM: usize = 128;

/// Each row's positions from the greatest weight down, end to end. A tie goes to the first.
pub(crate) fn rankings<W: Weight>(weights: &[W], objects: usize) -> Vec<u32> {
    let mut rankings = Vec::with_capacity(weights.len());
    let (mut keys, mut spare) = (Vec::new(), Vec::new());
    for row in weights.chunks(objects) {
        let start = rankings.len();
        let by_weight = |run: &mut [u32]| run.sort_by_key(|&object| Reverse(row[object as usize]));
        if objects < RADIX_FROM {
            rankings.extend(0..objects as u32);
            by_weight(&mut rankings[start..]);
            continue;
        }
        // Two digits of the leading bits separate nearly all; comparisons finish the rest.
        let top = row.iter().copied().fold(W::ZERO, W::max);
        let digit_bits = objects.ilog2().min(11);
        let dropped = top.bits().saturating_sub(2 * digit_bits);
        let key = |weight: W| ((top - weight) >> dropped as usize).into() as u64;
        keys.clear();
        keys.extend(row.iter().zip(0..).map(|(&weight, object)| key(weight) << 32 | object));
        for shift in (0..top.bits() - dropped).step_by(digit_bits as usize) {
            sort_by_digit(&keys, &mut spare, 32 + shift, digit_bits);
            std::mem::swap(&mut keys, &mut spare);
        }
        rankings.extend(keys.iter().map(|&key| key as u32));
        if dropped > 0 {
            let mut rest = &mut rankings[start..];
            for run in keys.chunk_by(|a, b| a >> 32 == b >> 32) {
                by_weight(rest.split_off_mut(..run.len()).expect("there is a position per key"));
            }
        }
    }
    rankings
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
        }
    }
}
