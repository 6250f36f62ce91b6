//! The welfare optima and Pareto-optimality against a table of all utility vectors, at sizes where
//! the searches have to branch.

use std::collections::HashMap;

use crate::common::{allocations, config, dominates, instance, utilities};
use fairpick_core::criteria::pareto::{dominating, improved};
use fairpick_core::engines::{fisher::market_rates, lagrangian::cover};
use fairpick_core::rules::{egalitarian, leximin, nash};
use fairpick_core::{Budget, Instance, Owners};
use num_bigint::BigInt;
use proptest::collection::vec;
use proptest::prelude::*;

/// Rows that are unrelated, close to each other or equal, with repeated columns now and then.
pub fn rows() -> impl Strategy<Value = Vec<Vec<i64>>> {
    let shape = prop::sample::select(vec![(2, 13), (3, 9), (4, 7), (5, 6), (6, 5), (1, 3)]);
    let spread = || prop::sample::select(vec![0i64, 1, 3, 10, 100, 1_000_000_000_000]);
    (shape, spread(), spread()).prop_flat_map(|((agents, objects), common, own)| {
        let parts = (vec(0..=common, objects), vec(vec(0..=own, objects), agents), 0..objects * 3);
        parts.prop_map(move |(common, own, repeats)| {
            let column = |object| if object < objects - objects.min(repeats) { 0 } else { object };
            let weight = |own: &[i64], object: usize| common[column(object)] + own[column(object)];
            own.iter().map(|own| (0..objects).map(|object| weight(own, object)).collect()).collect()
        })
    })
}

/// Every vector of utilities, with an allocation that has it.
pub fn outcomes(rows: &[Vec<i64>]) -> Vec<(Vec<i64>, Owners)> {
    let all = allocations(rows).map(|owners| (utilities(rows, &owners), owners));
    let mut outcomes: Vec<_> = all.collect::<HashMap<_, _>>().into_iter().collect();
    outcomes.sort();
    outcomes
}

fn units(rows: &[Vec<i64>], spread: usize) -> Vec<i64> {
    (0..rows.len()).map(|agent| 1 + (agent * spread % 4) as i64).collect()
}

fn big(numbers: &[i64]) -> Vec<BigInt> {
    numbers.iter().map(|&number| number.into()).collect()
}

fn sorted_values(utilities: &[i64], units: &[i64]) -> Vec<i64> {
    let mut values: Vec<i64> = utilities.iter().zip(units).map(|(u, unit)| u * unit).collect();
    values.sort_unstable();
    values
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn nash_is_the_greatest_product(rows in rows(), spread in 0..2usize) {
        let units = units(&rows, spread);
        let welfare = |utilities: &[i64]| {
            let mut values = sorted_values(utilities, &units);
            values.retain(|&value| value > 0);
            (values.len(), big(&values).into_iter().product::<BigInt>())
        };
        let best = outcomes(&rows).iter().map(|outcome| welfare(&outcome.0)).max().unwrap();
        let found = nash(&instance(&rows), &big(&units), &Budget::unlimited());
        prop_assert!(found.proven);
        prop_assert_eq!((&found.value, &found.bound), (&best.1, &best.1));
        prop_assert_eq!(&welfare(&utilities(&rows, &found.owners)), &best);
        let hurried = nash(&instance(&rows), &big(&units), &Budget::seconds(0.0));
        prop_assert!(hurried.value <= best.1 && best.1 <= hurried.bound);
    }

    #[test]
    fn leximin_is_the_greatest_sorted_vector(rows in rows(), spread in 0..2usize) {
        let (units, instance) = (units(&rows, spread), instance(&rows));
        let all = outcomes(&rows);
        let best = all.iter().map(|outcome| sorted_values(&outcome.0, &units)).max().unwrap();
        let found = leximin(&instance, &big(&units), &Budget::unlimited());
        prop_assert!(found.proven);
        prop_assert_eq!(&sorted_values(&utilities(&rows, &found.owners), &units), &best);
        let least = egalitarian(&instance, &big(&units), &Budget::unlimited());
        prop_assert_eq!([least.value, least.bound], [best[0].into(), best[0].into()]);
    }

    /// Needs at or just above a real outcome are the hardest to decide.
    #[test]
    fn needs_are_covered_exactly_when_some_allocation_does(rows in rows(), pick: usize) {
        let all = outcomes(&rows);
        let start = vec![0; rows[0].len()];
        let owners = improved(&instance(&rows), all[pick % all.len()].1.clone(), &Budget::unlimited());
        let mut needs = utilities(&rows, &owners);
        needs[pick % rows.len()] += (pick / 7 % 2) as i64;
        needs[0] -= (pick / 17 % 3) as i64;
        let covers = |utilities: &[i64]| utilities.iter().zip(&needs).all(|(u, need)| u >= need);
        let found = cover(&instance(&rows), &needs, &start, &Budget::unlimited()).unwrap();
        prop_assert_eq!(found.is_some(), all.iter().any(|outcome| covers(&outcome.0)));
        prop_assert!(found.is_none_or(|owners| covers(&utilities(&rows, &owners))));
    }

    /// The last steps before an optimum are the hardest to find.
    #[test]
    fn trades_end_exactly_at_a_pareto_optimum(rows in rows(), pick: usize) {
        let all = outcomes(&rows);
        let (mut own, mut owners) = all[pick % all.len()].clone();
        while let Some(better) = dominating(&instance(&rows), &owners, &Budget::unlimited()).unwrap() {
            prop_assert!(dominates(&utilities(&rows, &better), &own));
            (own, owners) = (utilities(&rows, &better), better);
        }
        prop_assert!(!all.iter().any(|outcome| dominates(&outcome.0, &own)));
    }
}

#[test]
fn market_rates_are_near_the_inverse_utilities() {
    // The first agent buys the first object and a sixth of the second: 10 for her, 5 for the other.
    let instance = Instance::from_rows(&[vec![8i64, 12], vec![1, 6], vec![0, 0]]).unwrap();
    let rates = market_rates(&instance);
    assert!(
        (rates[0] * 10.0 - 1.0).abs() < 0.02 && (rates[1] * 5.0 - 1.0).abs() < 0.02,
        "{rates:?}"
    );
    assert_eq!(rates[2], 0.0);
}
