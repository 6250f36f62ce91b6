//! The search's pruning, symmetry and steering lose nothing that exhaustion finds.

use std::sync::Arc;

use crate::common::{allocations, config, dominates, instance, rows, utilities};
use fairpick_core::rules::envy_cycle;
use fairpick_core::search::{
    Criterion, NashObjective, Query, Search, ascend_by_bundles, repair_envy,
};
use fairpick_core::{Budget, Owners};
use num_bigint::BigInt;
use num_rational::BigRational;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

const CRITERIA: [Criterion; 5] = [
    Criterion::EnvyFree,
    Criterion::Ef1,
    Criterion::Proportional,
    Criterion::SwapOptimal,
    Criterion::ParetoOptimal,
];

fn meets(rows: &[Vec<i64>], owners: &[usize], criterion: Criterion) -> bool {
    let (own, objects) = (utilities(rows, owners), 0..owners.len());
    let mut agents = rows.iter().zip(&own);
    let no_envy = |(row, &utility): (&Vec<i64>, &i64)| {
        (0..rows.len()).all(|other| {
            let seen = objects.clone().filter(|&o| owners[o] == other).map(|o| row[o]);
            let dropped = seen.clone().max().filter(|_| criterion == Criterion::Ef1);
            seen.sum::<i64>() - dropped.unwrap_or(0) <= utility
        })
    };
    let covets = |a: usize, b: usize| rows[owners[a]][b] > rows[owners[a]][a];
    match criterion {
        Criterion::Proportional => agents.all(|(row, u)| u * rows.len() as i64 >= row.iter().sum()),
        Criterion::SwapOptimal => {
            !objects.clone().any(|a| (0..a).any(|b| covets(a, b) && covets(b, a)))
        }
        Criterion::ParetoOptimal => {
            !allocations(rows).any(|o| dominates(&utilities(rows, &o), &own))
        }
        _ => agents.all(no_envy),
    }
}

fn exhaustion(rows: &[Vec<i64>], holds: &[Criterion]) -> Vec<Owners> {
    allocations(rows).filter(|owners| holds.iter().all(|&c| meets(rows, owners, c))).collect()
}

fn finds(rows: &[Vec<i64>], query: Query) -> Vec<Owners> {
    let budget = Budget::unlimited();
    let mut search = Search::new(Arc::new(instance(rows)), query, &budget).unwrap();
    let next = || {
        let owners = search.batch(1, &budget).unwrap().pop()?.owners;
        search.set_incumbent(&owners);
        Some(owners)
    };
    std::iter::from_fn(next).collect()
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn lists_all_that_meets_the_goal(rows in rows(3, 6), holds in subsequence(&CRITERIA, 0..3)) {
        let mut expected = exhaustion(&rows, &holds);
        let mut listed = finds(&rows, Query { holds, ..Query::default() });
        expected.sort();
        listed.sort();
        prop_assert_eq!(listed, expected);
    }

    #[test]
    fn ascends_to_the_greatest_nash_welfare(
        rows in prop_oneof![rows(3, 6), rows(5, 4)],
        holds in subsequence(&CRITERIA, 0..3),
        units in prop::collection::vec(1..3i64, 5),
    ) {
        let welfare = |owners: &Owners| {
            let values = utilities(&rows, owners).into_iter().zip(&units).map(|(u, unit)| u * unit);
            let positive: Vec<i64> = values.filter(|&value| value > 0).collect();
            (positive.len(), positive.iter().product::<BigInt>())
        };
        let best = exhaustion(&rows, &holds).iter().map(welfare).max();
        let units = units[..rows.len()].iter().map(|&u| BigRational::from(BigInt::from(u)));
        let objective = Some(NashObjective { units: units.collect(), most_positive: rows.len() });
        let found = finds(&rows, Query { holds, fails: Vec::new(), skip_copies: true, objective });
        prop_assert_eq!(found.last().map(welfare), best);
    }

    /// The search an object at a time is the oracle here, at sizes that exhaustion cannot reach.
    #[test]
    fn both_searches_reach_the_same_welfare(
        rows in prop_oneof![rows(3, 7), rows(5, 10)],
        fairness in select(&[Criterion::Ceei, Criterion::EnvyFree, Criterion::Proportional, Criterion::MaxminShare]),
        efficiency in subsequence(&[Criterion::Sequenceable, Criterion::ParetoOptimal], 0..2),
    ) {
        let (holds, mut found) = ([&[fairness], &efficiency[..]].concat(), Vec::new());
        if ascend_by_bundles(&instance(&rows), &holds, None, &mut found, &Budget::unlimited()).is_ok() {
            let product = |owners: &Owners| utilities(&rows, owners).iter().product::<BigInt>();
            let units = vec![BigRational::from(BigInt::from(1)); rows.len()];
            let objective = Some(NashObjective { units, most_positive: rows.len() });
            let expected = finds(&rows, Query { holds, fails: Vec::new(), skip_copies: true, objective });
            prop_assert_eq!(found.last().map(|found| product(&found.owners)), expected.last().map(product));
        }
    }

    #[test]
    fn the_heuristics_keep_their_promises(rows in rows(6, 25)) {
        let (instance, budget) = (instance(&rows), Budget::unlimited());
        let start = envy_cycle(&instance, &budget).unwrap();
        prop_assert!(meets(&rows, &start, Criterion::Ef1));
        let mended = repair_envy(&instance, &start, 0, &budget);
        prop_assert!(mended.is_none_or(|owners| meets(&rows, &owners, Criterion::EnvyFree)));
    }
}
