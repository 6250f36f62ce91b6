//! The parts that the auction seldom leaves anything to, or that a verdict would hide.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::separation::{Query, SeparationOracle};
use super::{Evidence, PriceSearch, Rows, holds};
use crate::sequences::pick;
use crate::support::bits::members;
use crate::support::null_space::solution_near;
use crate::{Budget, Instance, Owners};

fn numbers(random: &mut fastrand::Rng, count: usize) -> Vec<i64> {
    let largest = random.choice([1, 4, 100, 1_000_000_000_000]).unwrap();
    (0..count).map(|_| random.i64(0..=largest)).collect()
}

#[test]
fn the_oracle_finds_the_cheapest_bundle() {
    let (mut random, budget) = (fastrand::Rng::with_seed(1), Budget::unlimited());
    let mut oracle = SeparationOracle::new();
    for _ in 0..3_000 {
        let objects = random.usize(1..=11);
        let (weights, mut prices) = (numbers(&mut random, objects), numbers(&mut random, objects));
        if random.bool() {
            prices = weights.iter().map(|weight| weight + random.i64(0..2)).collect();
        }
        let sum = |of: &[i64], set: u32| members(set).map(|object| of[object]).sum::<i64>();
        let need = sum(&weights, random.u32(..1 << objects)) + 1;
        let ceiling = sum(&prices, random.u32(..1 << objects)) + random.i64(0..2);
        let enough = (0..1 << objects).filter(|&set| sum(&weights, set) >= need);
        let cheapest = enough.map(|set| sum(&prices, set)).filter(|&cost| cost < ceiling).min();

        let query = Query { ceiling, count: random.usize(1..4), effort: usize::MAX };
        let complete = oracle.search((&weights, need), &prices, query, &mut budget.meter());
        assert_eq!((complete, oracle.least_cost()), (Ok(true), cheapest));
        oracle.for_each_found(&mut vec![false; objects], |holds| {
            let set = (0..objects).map(|object| u32::from(holds[object]) << object).sum();
            assert!(sum(&weights, set) >= need && sum(&prices, set) < ceiling);
        });
    }
}

/// Three agents who have picked ten objects in turns.
fn picked(random: &mut fastrand::Rng) -> (Instance<i64>, Owners) {
    let instance = Instance::new(numbers(random, 30), 10).unwrap();
    let mut turns: Vec<_> = (0..10).map(|turn| turn % 3).collect();
    random.shuffle(&mut turns);
    let mut owners = vec![0; 10];
    pick(&instance, &turns).into_iter().zip(turns).for_each(|(taken, by)| owners[taken] = by);
    (instance, owners)
}

#[test]
fn the_linear_program_alone_agrees_with_the_auction() {
    let (mut random, budget) = (fastrand::Rng::with_seed(2), Budget::unlimited());
    let mut seen = [0, 0];
    while seen.iter().any(|&count| count < 40) {
        let (instance, owners) = picked(&mut random);
        let mut search = PriceSearch::new(&instance, &owners, &budget);
        if search.screen().unwrap().is_none() {
            let verdict = search.generate_rows(&mut Rows::default()).unwrap().unwrap().holds();
            assert_eq!(Some(verdict), holds(&instance, &owners, &budget));
            seen[usize::from(verdict)] += 1;
        }
    }
}

#[test]
fn exact_multipliers_are_recovered_from_blurred_ones() {
    let (mut random, budget) = (fastrand::Rng::with_seed(3), Budget::unlimited());
    let mut beyond_rounding = 0;
    while beyond_rounding < 5 {
        let (instance, owners) = picked(&mut random);
        let mut search = PriceSearch::new(&instance, &owners, &budget);
        if search.screen().unwrap().is_none()
            && let Ok(Some(Evidence::Multipliers(proof))) = search.settle(&mut Rows::default())
        {
            let (bundles, exact): (Vec<_>, Vec<_>) = proof.bundles.into_iter().unzip();
            let has_no_slack = proof.budgets.iter().sum::<BigInt>() == exact.iter().sum();
            beyond_rounding += usize::from(has_no_slack && exact.iter().max() == Some(&7.into()));
            let blur = |times: &BigInt| times.to_f64().unwrap() / 999.0 + 1e-12 * random.f64();
            let blurred: Vec<_> = exact.iter().map(blur).collect();
            assert!(search.confirm_multipliers(bundles, &blurred).unwrap().is_some());
        }
    }
}

#[test]
fn a_solution_follows_the_guess_where_it_is_free() {
    let big = |numbers: [i64; 4]| numbers.map(BigInt::from).to_vec();
    // 7b = 3a and c = a + b, one of them twice over; d is free.
    let equations = [[3, -7, 0, 0], [1, 1, -1, 0], [4, -6, -1, 0]].map(big);
    let guess = big([700, 300, 1000, 200]);
    let near = |guess| solution_near(equations.iter().cloned(), guess, &Budget::unlimited());
    assert_eq!(near(&guess), Ok(big([7, 3, 10, 2])));
    let rough = big([701, 299, 1001, 0]);
    assert_eq!(near(&rough), Ok(big([7, 3, 10, 0])));
}
