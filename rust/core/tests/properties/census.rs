use std::collections::HashSet;

use crate::common::{allocations, config, dominates, instance, rows, utilities};
use fairpick_core::census::{Census, Options, Row, census, sample};
use fairpick_core::criteria::ceei;
use fairpick_core::{Budget, Instance, Stopped};
use proptest::prelude::*;

/// CEEI is left unsettled here, and compared with an exact linear program in the Python tests.
const OPTIONS: Options = Options { swap: true, fairness: true, settle_ceei: false, threads: 1 };

fn sequenceable(rows: &[Vec<i64>], owners: &[usize]) -> bool {
    let mut left: Vec<usize> = (0..owners.len()).collect();
    let is_top =
        |o: usize, left: &[usize]| left.iter().all(|&p| rows[owners[o]][p] <= rows[owners[o]][o]);
    while let Some(position) = left.iter().position(|&object| is_top(object, &left)) {
        left.remove(position);
    }
    left.is_empty()
}

fn swap_optimal(rows: &[Vec<i64>], owners: &[usize]) -> bool {
    let gains = |own: usize, other: usize| rows[owners[own]][other] > rows[owners[own]][own];
    !(0..owners.len()).any(|a| (0..a).any(|b| gains(a, b) && gains(b, a)))
}

/// The counts with CEEI among the envy-free, from the definitions.
fn by_exhaustion(rows: &[Vec<i64>]) -> [Row; 4] {
    let all: Vec<_> = allocations(rows).map(|owners| utilities(rows, &owners)).collect();
    // Whatever dominates has a greater sum, and is itself on the front or dominated by it.
    let mut falling: Vec<_> = all.iter().collect();
    falling.sort_by_cached_key(|&own| (-own.iter().sum::<i64>(), own));
    falling.dedup();
    let mut front: Vec<&Vec<i64>> = Vec::new();
    for own in falling {
        if !front.iter().any(|other| dominates(other, own)) {
            front.push(own);
        }
    }
    let front: HashSet<_> = front.into_iter().collect();
    let bundles = |agent: usize, owners: &[usize]| {
        let mut worths = vec![0; rows.len()];
        owners.iter().zip(&rows[agent]).for_each(|(&owner, weight)| worths[owner] += weight);
        worths
    };
    let shares = |agent| {
        let partitions: Vec<_> = allocations(rows).map(|owners| bundles(agent, &owners)).collect();
        let maxmin = partitions.iter().map(|worths| *worths.iter().min().unwrap()).max().unwrap();
        let minmax = partitions.iter().map(|worths| *worths.iter().max().unwrap()).min().unwrap();
        (maxmin, minmax)
    };
    let shares: Vec<_> = (0..rows.len()).map(shares).collect();
    let mut counts = [Row::default(); 4];
    for (owners, own) in allocations(rows).zip(&all) {
        let level = |agent: usize| {
            let met = [
                own[agent] >= shares[agent].0,
                own[agent] * rows.len() as i64 >= rows[agent].iter().sum(),
                own[agent] >= shares[agent].1,
                bundles(agent, &owners).iter().all(|&worth| worth <= own[agent]),
            ];
            met.iter().take_while(|&&met| met).count()
        };
        let efficiency = if front.contains(own) {
            3
        } else if sequenceable(rows, &owners) {
            2
        } else {
            usize::from(swap_optimal(rows, &owners))
        };
        counts[efficiency][(0..rows.len()).map(level).min().unwrap()] += 1;
    }
    counts
}

fn counted(rows: &[Vec<i64>], options: Options) -> Census {
    census(&instance(rows), &options, &Budget::unlimited()).unwrap()
}

fn random_rows(agents: usize, objects: usize, largest: i64) -> Vec<Vec<i64>> {
    let mut random = fastrand::Rng::with_seed(2016);
    (0..agents).map(|_| (0..objects).map(|_| random.i64(0..=largest)).collect()).collect()
}

fn shapes() -> impl Strategy<Value = Vec<Vec<i64>>> {
    let any = prop_oneof![rows(2, 10), rows(3, 7), rows(4, 5), rows(5, 5), rows(11, 3)];
    any.prop_filter("one agent needs no CEEI test", |rows| rows.len() > 1)
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn counts_match_exhaustion(rows in shapes()) {
        let expected = by_exhaustion(&rows);
        let found = counted(&rows, OPTIONS);
        prop_assert_eq!(found.counts, expected);
        prop_assert_eq!(found.unsettled.len() as u128, expected[2][4] + expected[3][4]);
        for entry in &found.unsettled {
            let own = utilities(&rows, &entry.owners);
            let beaten = allocations(&rows).any(|other| dominates(&utilities(&rows, &other), &own));
            prop_assert!(sequenceable(&rows, &entry.owners));
            prop_assert_eq!(entry.efficiency, if beaten { 2 } else { 3 });
        }

        let without_swap = counted(&rows, Options { swap: false, ..OPTIONS }).counts;
        let merged = std::array::from_fn(|level| expected[0][level] + expected[1][level]);
        prop_assert_eq!(without_swap, [merged, Row::default(), expected[2], expected[3]]);

        let efficiency = counted(&rows, Options { fairness: false, ..OPTIONS }).counts;
        prop_assert_eq!(efficiency, expected.map(|row| [row.iter().sum(), 0, 0, 0, 0, 0]));
    }
}

/// Sizes at which a front has many blocks, and many claims go through the search together.
#[test]
fn larger_counts_match_exhaustion() {
    let sizes = [(3, 9, 1000), (4, 7, 2), (4, 8, 100), (5, 7, 3), (5, 7, 100_000), (6, 6, 1)];
    let mut cases = sizes.map(|(n, m, largest)| random_rows(n, m, largest)).to_vec();
    // Agents who nearly agree have large fronts, with ties if the noise is small.
    for (agents, objects, unit, noise) in [(2, 12, 1 << 40, 1 << 30), (3, 8, 3, 1), (4, 6, 200, 60)]
    {
        let common = &random_rows(1, objects, 20)[0];
        let near = |row: Vec<i64>| row.iter().zip(common).map(|(a, b)| a + b * unit).collect();
        cases.push(random_rows(agents, objects, noise).into_iter().map(near).collect());
    }
    // Each has her own favourite, so that six agents can divide seven objects without envy.
    let mut apart = random_rows(6, 7, 3);
    (0..6).for_each(|agent| apart[agent][agent] += 2);
    cases.push(apart);
    for rows in cases {
        assert_eq!(counted(&rows, OPTIONS).counts, by_exhaustion(&rows), "{rows:?}");
    }
}

#[test]
fn quick_refutations_agree_with_the_search_for_prices() {
    let mut verdicts = [0; 2];
    for (agents, objects, largest) in
        [(2, 16, 100), (3, 11, 4), (3, 12, 100), (4, 11, 9), (5, 12, 100)]
    {
        let rows = random_rows(agents, objects, largest);
        let settled = |mut census: Census| {
            let found = census.unsettled.iter().map(|entry| {
                let holds = ceei::holds(&instance(&rows), &entry.owners, &Budget::unlimited());
                (entry.efficiency, holds.expect("so small a market is decided"))
            });
            let found: Vec<_> = found.collect();
            for &(efficiency, holds) in &found {
                census.counts[efficiency][4] -= u128::from(holds);
                census.counts[efficiency][5] += u128::from(holds);
            }
            (census.counts, found)
        };
        let [(expected, found), (quick, _)] = [false, true]
            .map(|settle_ceei| settled(counted(&rows, Options { settle_ceei, ..OPTIONS })));
        assert_eq!(quick, expected);
        found.iter().for_each(|&(_, holds)| verdicts[usize::from(holds)] += 1);
    }
    assert!(verdicts.iter().all(|&count| count > 50), "{verdicts:?}");
}

#[test]
fn every_width_of_weights_gives_the_same_counts() {
    let rows = random_rows(4, 7, 30);
    let expected = by_exhaustion(&rows);
    let greatest: i64 = rows.iter().map(|row| row.iter().sum()).max().unwrap();
    let edges = [14, 15, 30, 31, 124].map(|bits| ((1i128 << bits) - 1) / i128::from(greatest));
    for factor in edges.into_iter().flat_map(|edge| [edge, edge + 1]) {
        let weights = rows.concat().into_iter().map(|weight| i128::from(weight) * factor);
        let scaled = Instance::new(weights.collect(), 7).unwrap();
        assert_eq!(census(&scaled, &OPTIONS, &Budget::unlimited()).unwrap().counts, expected);
    }
}

#[test]
fn threads_do_not_change_the_result() {
    let rows = random_rows(4, 11, 20);
    let (instance, budget) = (instance(&rows), Budget::unlimited());
    let results = [1, 3].map(|threads| {
        let options = Options { threads, ..OPTIONS };
        (counted(&rows, options), sample(&instance, 20_000, 7, &options, &budget).unwrap())
    });
    assert_eq!(results[0], results[1]);
    assert_eq!(results[0].1.counts.as_flattened().iter().sum::<u128>(), 20_000);
}

#[test]
fn counts_beyond_64_bits_follow_their_closed_forms() {
    let efficiency = Options { swap: false, fairness: false, ..OPTIONS };
    let totals = |rows: &[Vec<i64>]| counted(rows, efficiency).counts.map(|row| row[0]);
    // Between equal agents, nothing is dominated.
    let rising: Vec<i64> = (1..=127).collect();
    assert_eq!(totals(&[rising.clone(), rising.clone()]), [0, 0, 0, 1 << 127]);
    // Between opposite agents, a sequence gives each a run from her own end.
    let falling = rising.iter().rev().copied().collect();
    assert_eq!(totals(&[rising, falling]), [(1 << 127) - 128, 0, 0, 128]);
}

#[test]
fn what_cannot_be_counted_stops() {
    let stopped = |agents, objects, budget| {
        census(&instance(&random_rows(agents, objects, 100)), &OPTIONS, &budget).unwrap_err()
    };
    assert_eq!(stopped(3, 38, Budget::unlimited()), Stopped::Memory);
    assert_eq!(stopped(100, 1000, Budget::unlimited()), Stopped::Memory);
    assert_eq!(stopped(4, 12, Budget::seconds(0.0)), Stopped::Time);
}
