//! Every CEEI verdict comes with evidence, which is rechecked here from the definition.

use crate::common::{allocations, config, instance, rows, utilities};
use fairpick_core::criteria::ceei::{self, Evidence, Multipliers, PriceSearch, Rows};
use fairpick_core::{Budget, Instance};
use num_bigint::BigInt;
use num_rational::BigRational;
use proptest::prelude::*;

fn check_prices(rows: &[Vec<i64>], owners: &[usize], prices: &[(i64, i64)]) {
    assert!(prices.iter().all(|&(top, bottom)| 0 <= top && top <= bottom));
    let one = BigRational::from_integer(1.into());
    let own = utilities(rows, owners);
    for set in 0..1usize << owners.len() {
        let objects = || (0..owners.len()).filter(move |object| set >> object & 1 == 1);
        let price =
            |object: usize| BigRational::new(prices[object].0.into(), prices[object].1.into());
        let affordable = objects().map(price).sum::<BigRational>() <= one;
        for (agent, row) in rows.iter().enumerate() {
            assert!(affordable || objects().any(|object| owners[object] != agent));
            assert!(!affordable || objects().map(|object| row[object]).sum::<i64>() <= own[agent]);
        }
    }
}

fn check_multipliers(rows: &[Vec<i64>], owners: &[usize], proof: &Multipliers) {
    let own = utilities(rows, owners);
    let mut loads = vec![BigInt::ZERO; owners.len()];
    for (bundle, times) in &proof.bundles {
        let objects = (0..owners.len()).filter(|object| bundle.objects.contains(object));
        let worth: i64 = objects.clone().map(|object| rows[bundle.agent][object]).sum();
        assert!(worth > own[bundle.agent] && *times > BigInt::ZERO);
        objects.for_each(|object| loads[object] += times);
    }
    assert!(loads.iter().zip(owners).all(|(load, &owner)| *load <= proof.budgets[owner]));
    assert!(!proof.bundles.is_empty() && proof.budgets.iter().all(|times| *times >= BigInt::ZERO));
    let total: BigInt = proof.bundles.iter().map(|(_, times)| times).sum();
    assert!(proof.budgets.iter().sum::<BigInt>() <= total);
}

fn check(rows: &[Vec<i64>], owners: &[usize], evidence: &Evidence<i64>) {
    let own = utilities(rows, owners);
    match evidence {
        Evidence::Prices(prices) => check_prices(rows, owners, prices),
        Evidence::Multipliers(proof) => check_multipliers(rows, owners, proof),
        Evidence::Envy(envy) => {
            let theirs = (0..owners.len()).filter(|&object| owners[object] == envy.towards);
            assert!(theirs.map(|object| rows[envy.agent][object]).sum::<i64>() > own[envy.agent]);
        }
        Evidence::Trade(traded) => {
            let after = utilities(rows, traded);
            let moved: Vec<_> = owners.iter().zip(traded).filter(|(from, to)| from != to).collect();
            assert!(!moved.is_empty());
            assert!(moved.iter().all(|&(&a, &b)| after[a] > own[a] && after[b] > own[b]));
        }
        other => panic!("{other:?} says nothing of prices"),
    }
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn every_allocation_gets_sound_evidence(rows in rows(3, 6)) {
        let (instance, budget) = (instance(&rows), Budget::unlimited());
        let widen = |row: &Vec<i64>| -> Vec<i128> { row.iter().map(|&w| i128::from(w) * 10i128.pow(24)).collect() };
        let wide = Instance::from_rows(&rows.iter().map(widen).collect::<Vec<_>>()).unwrap();
        for owners in allocations(&rows) {
            let mut market = PriceSearch::new(&instance, &owners, &budget);
            let screened = market.screen().unwrap();
            let evidence = screened.or_else(|| market.settle(&mut Rows::default()).unwrap());
            let evidence = evidence.expect("Rust alone settles instances this small");
            check(&rows, &owners, &evidence);
            check(&rows, &owners, &market.simplify(evidence.clone()));
            prop_assert_eq!(ceei::holds(&wide, &owners, &budget), Some(evidence.holds()));
        }
    }

    #[test]
    fn any_numbers_from_a_solver_give_sound_evidence_or_none(
        rows in rows(3, 6),
        junk in prop::collection::vec(prop_oneof![any::<f64>(), 0.0..1.0, Just(f64::NAN)], 64),
    ) {
        let (instance, budget) = (instance(&rows), Budget::unlimited());
        for owners in allocations(&rows).step_by(3) {
            let mut market = PriceSearch::new(&instance, &owners, &budget);
            if market.screen().unwrap().is_none() {
                let mut found = Rows::default();
                market.seed(&mut found).unwrap();
                let evidence = market.consider(&mut found, &junk[..owners.len()], &junk).unwrap();
                evidence.inspect(|evidence| check(&rows, &owners, evidence));
            }
        }
    }
}

fn equilibria(rows: &[Vec<i64>]) -> usize {
    let (instance, budget) = (instance(rows), Budget::unlimited());
    allocations(rows).filter(|owners| ceei::holds(&instance, owners, &budget).unwrap()).count()
}

#[test]
fn known_numbers_of_equilibria() {
    let tied = [[0, 1, 1, 0, 1, 1, 1, 1], [0, 0, 2, 0, 3, 0, 3, 1], [1, 0, 1, 0, 0, 2, 2, 1]];
    assert_eq!(equilibria(&tied.map(Vec::from)), 144);
    let same_order = [
        [1, 16, 18, 46, 47, 61, 77, 81, 94, 97, 99, 100],
        [3, 15, 29, 37, 41, 58, 58, 67, 73, 81, 89, 93],
    ];
    assert_eq!(equilibria(&same_order.map(Vec::from)), 8);
}

#[test]
fn a_spent_budget_gives_no_verdict() {
    let instance = instance(&[vec![2, 3, 3, 2], vec![2, 3, 4, 1], vec![0, 4, 2, 4]]);
    assert_eq!(ceei::holds(&instance, &[0, 2, 1, 0], &Budget::unlimited()), Some(true));
    assert_eq!(ceei::holds(&instance, &[0, 2, 1, 0], &Budget::seconds(0.0)), None);
}
