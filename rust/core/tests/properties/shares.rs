//! Shares against exhaustion, against a dynamic program over subsets, and against planted optima.

use fairpick_core::criteria::shares::{self, Finding, Partition, Share};
use fairpick_core::{Budget, Instance, Weight};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::common::{allocations, config};

const BOTH: [Share; 2] = [Share::Maxmin, Share::Minmax];

fn alike<W: Weight>(row: &[W], agents: usize) -> Instance<W> {
    Instance::new(row.repeat(agents), row.len()).unwrap()
}

fn decisive<W: Weight>(sums: &[W], kind: Share) -> W {
    *if kind == Share::Maxmin { sums.iter().min() } else { sums.iter().max() }.unwrap()
}

/// The share, over every way to deal `row` onto `sums`.
fn exhaustive<W: Weight>(row: &[W], sums: &mut [W], kind: Share) -> W {
    let Some((&first, rest)) = row.split_first() else { return decisive(sums, kind) };
    let values = (0..sums.len()).map(|bin| {
        sums[bin] += first;
        let value = exhaustive(rest, sums, kind);
        sums[bin] -= first;
        value
    });
    if kind == Share::Maxmin { values.max() } else { values.min() }.unwrap()
}

/// Whether a partition reaches `target`, from the best (bins closed, open load) of each subset.
fn reachable<W: Weight>(row: &[W], bins: usize, kind: Share, target: W) -> bool {
    let mut best = vec![(0, W::ZERO); 1 << row.len()];
    for set in 1..best.len() {
        let ways = (0..row.len()).filter(|item| set >> item & 1 == 1).map(|item| {
            let (closed, load) = best[set ^ 1 << item];
            match kind {
                Share::Maxmin if load + row[item] >= target => (closed + 1, W::ZERO),
                Share::Minmax if load + row[item] > target => (closed + 1, row[item]),
                _ => (closed, load + row[item]),
            }
        });
        best[set] = if kind == Share::Maxmin { ways.max() } else { ways.min() }.unwrap();
    }
    let closed = best[best.len() - 1].0;
    match kind {
        Share::Maxmin => closed >= bins,
        Share::Minmax => closed < bins && row.iter().all(|&size| size <= target),
    }
}

/// The worst or the best bundle of what must be a partition of all the objects.
fn attained<W: Weight>(row: &[W], bins: usize, partition: &Partition, kind: Share) -> W {
    let mut objects = partition.concat();
    objects.sort_unstable();
    assert_eq!(objects, (0..row.len()).collect::<Vec<_>>());
    assert!(partition.len() <= bins && partition.iter().all(|bundle| !bundle.is_empty()));
    let sum = |bundle: &Vec<usize>| bundle.iter().map(|&object| row[object]).sum();
    let mut sums: Vec<W> = partition.iter().map(sum).collect();
    sums.resize(bins, W::ZERO);
    decisive(&sums, kind)
}

/// The share found, once a partition is seen to attain it.
fn exact<W: Weight>(row: &[W], bins: usize, kind: Share) -> W {
    let found = shares::share(&alike(row, bins), 0, kind, &Budget::unlimited());
    assert_eq!(found.lower, found.upper);
    let beaten = if kind == Share::Maxmin { found.lower - W::ONE } else { found.lower };
    match shares::examine(&alike(row, bins), 0, kind, beaten, &Budget::unlimited()) {
        Ok(Finding::Partition(partition)) => {
            assert_eq!(attained(row, bins, &partition, kind), found.lower);
        }
        other => panic!("{other:?}"),
    }
    found.lower
}

fn recheck<W: Weight>(row: &[W], bins: usize, kind: Share, utility: W, finding: &Finding<W>) {
    let mut sorted = row.to_vec();
    sorted.sort_unstable_by(|a, b| b.cmp(a));
    match (finding, kind) {
        (Finding::Search, _) => {}
        (Finding::Partition(partition), _) => {
            assert_eq!(attained(row, bins, partition, kind) > utility, kind == Share::Maxmin);
        }
        (&Finding::Bound { bound, set_aside }, Share::Maxmin) => {
            let rest: W = sorted.iter().copied().skip(set_aside).sum();
            assert_eq!(bound, rest / W::count(bins - set_aside));
            assert!(utility >= bound);
        }
        (&Finding::Bound { bound, .. }, Share::Minmax) => {
            let total: W = row.iter().copied().sum();
            assert_eq!(bound, sorted[0].max(total.share_of(bins)));
            assert!(utility < bound);
        }
    }
}

/// A verdict must turn exactly at the share.
fn assert_threshold<W: Weight>(row: &[W], bins: usize, kind: Share, share: W) {
    let instance = alike(row, bins);
    for utility in [(share - W::ONE).max(W::ZERO), share] {
        let finding = shares::examine(&instance, 0, kind, utility, &Budget::unlimited()).unwrap();
        assert_eq!(finding.has(kind), utility >= share, "{kind:?} at {utility:?}");
        recheck(row, bins, kind, utility, &finding);
    }
}

fn assert_optimal<W: Weight>(row: &[W], bins: usize) {
    for (kind, step) in [(Share::Maxmin, W::ONE), (Share::Minmax, -W::ONE)] {
        let share = exact(row, bins, kind);
        assert!(!reachable(row, bins, kind, share + step), "{kind:?} is not {share:?}");
        assert_threshold(row, bins, kind, share);
    }
}

/// Rows with ties and zeros, of round numbers, of near-equal numbers, and of large ones.
fn rows(objects: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Vec<i64>> {
    let round = prop_oneof![5 => (0..12i64).prop_map(|n| 5 * n), 1 => 0..60i64];
    let repeated = (vec(1..1_000_000i64, 9), vec(0..9usize, objects.clone()))
        .prop_map(|(values, choices)| choices.iter().map(|&at| values[at]).collect());
    prop_oneof![
        vec(0..4i64, objects.clone()),
        vec(0..30i64, objects.clone()),
        vec(round, objects.clone()),
        vec(100..140i64, objects.clone()),
        vec((0..20u32, 1..8i64).prop_map(|(shift, digits)| digits << shift), objects.clone()),
        repeated,
        vec(0..1_000_000_000_000i64, objects),
    ]
}

/// A shuffled row that splits into `bins` bundles worth exactly `each`.
fn planted(bins: usize, per_bin: usize, each: i64, seed: u64) -> Vec<i64> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut row = Vec::new();
    for _ in 0..bins {
        let mut cuts: Vec<i64> = (1..per_bin).map(|_| random.i64(0..each)).collect();
        cuts.extend([0, each]);
        cuts.sort_unstable();
        row.extend(cuts.windows(2).map(|pair| pair[1] - pair[0]));
    }
    random.shuffle(&mut row);
    row
}

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn shares_match_exhaustion(row in rows(1..=7), bins in 1..=5usize) {
        for kind in BOTH {
            let expected = exhaustive(&row, &mut vec![0; bins], kind);
            prop_assert_eq!(exact(&row, bins, kind), expected);
            assert_threshold(&row, bins, kind, expected);
            for rough in shares::all_shares(&alike(&row, bins), kind, &Budget::seconds(0.0)) {
                prop_assert!((rough.lower..=rough.upper).contains(&expected));
            }
        }
    }

    #[test]
    fn middling_shares_match_the_dynamic_program(row in rows(8..=13), bins in 2..=7usize) {
        assert_optimal(&row, bins);
    }

    #[test]
    fn totals_near_the_limit_do_not_overflow(
        narrow in vec(0..i64::LIMIT / 9, 1..=9),
        wide in vec(0..i128::LIMIT / 9, 1..=9),
        bins in 1..=12usize,
    ) {
        assert_optimal(&narrow, bins);
        assert_optimal(&wide, bins);
    }

    #[test]
    fn verdicts_match_exhaustion(
        (matrix, owners) in (1..=4usize, 1..=6usize).prop_flat_map(|(agents, objects)| {
            (vec(rows(objects..=objects), agents), vec(0..agents, objects))
        })
    ) {
        let (instance, bins) = (Instance::from_rows(&matrix).unwrap(), matrix.len());
        let utilities = instance.utilities(&owners);
        for kind in BOTH {
            let expected: Vec<i64> =
                matrix.iter().map(|row| exhaustive(row, &mut vec![0; bins], kind)).collect();
            let all = shares::all_shares(&instance, kind, &Budget::unlimited());
            prop_assert_eq!(all.iter().map(|share| share.lower).collect::<Vec<_>>(), &expected[..]);
            let findings = match shares::check(&instance, &owners, kind, &Budget::unlimited()) {
                Ok(Ok(all)) if all.len() == bins => {
                    prop_assert!(all.iter().all(|finding| finding.has(kind)));
                    all.into_iter().enumerate().collect()
                }
                Ok(Err(failure)) if !failure.1.has(kind) => vec![failure],
                other => panic!("{other:?}"),
            };
            for (agent, finding) in findings {
                prop_assert_eq!(finding.has(kind), utilities[agent] >= expected[agent]);
                recheck(&matrix[agent], bins, kind, utilities[agent], &finding);
            }
        }
    }
}

proptest! {
    #![proptest_config(config(60))]

    /// Large enough for tables of subset sums and for remembered failures to matter.
    #[test]
    fn larger_shares_match_the_dynamic_program(row in rows(16..=18), bins in 2..=6usize) {
        assert_optimal(&row, bins);
    }

    #[test]
    fn wide_shares_match_the_dynamic_program(row in vec(0..1i128 << 100, 15), bins in 2..=5usize) {
        assert_optimal(&row, bins);
    }

    #[test]
    fn a_planted_even_split_is_found(
        bins in 2..=6usize,
        per_bin in 2..=5usize,
        each in prop_oneof![Just(100), Just(1_000_000), Just(1 << 50)],
        seed: u64,
    ) {
        let row = planted(bins, per_bin, each, seed);
        prop_assert_eq!(BOTH.map(|kind| exact(&row, bins, kind)), [each; 2]);
    }
}

#[test]
fn large_planted_splits_are_found() {
    for (bins, per_bin, each) in [(2, 17, 1 << 50), (10, 10, 1_000_000), (200, 10, 500)] {
        let row = planted(bins, per_bin, each, 0);
        assert_eq!(BOTH.map(|kind| exact(&row, bins, kind)), [each; 2]);
    }
}

#[test]
fn known_shares() {
    let cases: [(&[i64], usize, [i64; 2]); 7] = [
        (&[1, 16, 23, 26, 4, 10, 12, 19, 9], 3, [40, 40]),
        (&[21, 97, 66, 34, 61, 25, 23, 40, 71, 70], 3, [168, 170]),
        (&[0, 0, 2, 0, 3, 0, 3, 1], 3, [3, 3]),
        (&[73, 14, 100, 42, 90, 5, 2], 4, [63, 100]),
        (&[85, 22, 60, 29, 100, 44, 86], 4, [100, 114]),
        (&[1, 16, 18, 46, 47, 61, 77, 81, 94, 97, 99, 100], 2, [368, 369]),
        (&[18, 12, 22, 22], 2, [34, 40]),
    ];
    for (row, bins, expected) in cases {
        assert_eq!(BOTH.map(|kind| exact(row, bins, kind)), expected);
    }
}

#[test]
fn a_spent_budget_leaves_true_bounds_and_no_verdict() {
    let (bins, each) = (10, 1 << 55);
    let row = planted(bins, 10, each, 0);
    let (instance, budget) = (alike(&row, bins), Budget::seconds(0.0));
    for (kind, utility) in [(Share::Maxmin, each - 1), (Share::Minmax, each)] {
        let found = shares::share(&instance, 0, kind, &budget);
        assert!(found.lower < found.upper && (found.lower..=found.upper).contains(&each));
        assert!(shares::examine(&instance, 0, kind, utility, &budget).is_err());
    }
}

proptest! {
    #![proptest_config(config(600))]

    /// The targets lie near the sums of a random partition, so that both answers are common.
    #[test]
    fn unequal_targets_are_covered_whenever_they_can_be(
        items in vec((0..40i128, any::<bool>(), 0..3usize), 1..8),
        shifts in vec(-3..3i128, 3),
        signs in prop::sample::select(vec![[1, 1], [-1, -1], [1, -1]]),
        scale in prop::sample::select(vec![1, 1 << 56, 1 << 116]),
    ) {
        let size = |&(size, side, _): &(i128, bool, usize)| size * signs[usize::from(side)] * scale;
        let sizes = Vec::from_iter(items.iter().map(size));
        let sum = |bins: &[usize], bin| -> i128 {
            sizes.iter().zip(bins).filter(|(_, chosen)| **chosen == bin).map(|(size, _)| size).sum()
        };
        let planted = Vec::from_iter(items.iter().map(|item| item.2));
        let targets = Vec::from_iter((0..3).map(|bin| sum(&planted, bin) + shifts[bin] * scale));
        let covers = |bins: &[usize]| (0..3).all(|bin| sum(bins, bin) >= targets[bin]);
        match shares::cover_targets(&sizes, &targets, &Budget::unlimited()).unwrap() {
            Some(bins) => prop_assert!(covers(&bins)),
            None => prop_assert!(!allocations(&vec![vec![0; sizes.len()]; 3]).any(|b| covers(&b))),
        }
    }
}
