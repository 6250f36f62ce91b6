//! The rules under entitlements and with chores, against exhaustion.

use fairpick_core::engines::lagrangian::cover;
use fairpick_core::rules::{Solution, solve};
use fairpick_core::{Budget, Instance, Matrix, Weight};
use num_bigint::BigInt;
use num_rational::BigRational;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::common::{config, utilities};
use crate::rules::{outcomes, rows};

/// All chores, some columns of chores, or everything lowered so that signs differ within a column.
fn signed_rows() -> impl Strategy<Value = Vec<Vec<i64>>> {
    (rows(), 0..4usize).prop_map(|(rows, kind)| {
        let middle = rows.concat().iter().sum::<i64>() / rows.concat().len() as i64;
        let signed = |(object, &weight): (usize, &i64)| match kind {
            0 => -weight,
            1 => {
                if object % 2 == 0 {
                    -weight
                } else {
                    weight
                }
            }
            2 => weight - middle,
            _ => weight - middle - middle / 2,
        };
        rows.iter().map(|row| row.iter().enumerate().map(signed).collect()).collect()
    })
}

fn entitlements() -> impl Strategy<Value = Vec<u64>> {
    prop_oneof![Just(vec![1; 6]), vec(1..=2u64, 6), vec(1..=7u64, 6)]
}

fn units(agents: usize, spread: usize) -> Vec<BigRational> {
    (0..agents)
        .map(|agent| BigRational::new((1 + agent * spread % 3).into(), (1 + 9 * spread).into()))
        .collect()
}

fn solved(
    rule: &str,
    rows: &[Vec<i64>],
    units: &[BigRational],
    shares: &[u64],
    seconds: f64,
) -> Solution {
    let matrix = Matrix::new(rows.concat(), rows[0].len()).unwrap();
    solve(rule, &matrix, units, &shares[..rows.len()], &Budget::seconds(seconds)).unwrap().unwrap()
}

fn values(utilities: &[i64], units: &[BigRational]) -> Vec<BigRational> {
    utilities.iter().zip(units).map(|(&utility, unit)| unit * BigInt::from(utility)).collect()
}

/// The outcomes that no other has beaten in a quick pass, since exact welfare is slow.
fn contenders(rows: &[Vec<i64>], rough: impl Fn(&[i64]) -> f64) -> Vec<Vec<i64>> {
    let all = outcomes(rows);
    let top = all.iter().map(|outcome| rough(&outcome.0)).fold(f64::MIN, f64::max);
    let near = all
        .into_iter()
        .map(|outcome| outcome.0)
        .filter(|u| rough(u) >= top - 1e-9 * top.abs() - 1e-9);
    near.collect()
}

fn is_ef1(rows: &[Vec<i64>], owners: &[usize]) -> bool {
    rows.iter().enumerate().all(|(agent, row)| {
        let bundle = |of| (0..row.len()).filter(move |&o| owners[o] == of).map(|o| row[o]);
        (0..rows.len()).all(|other| {
            let relief = bundle(other).chain(bundle(agent).map(|own| -own)).fold(0, i64::max);
            bundle(other).sum::<i64>() - bundle(agent).sum::<i64>() <= relief
        })
    })
}

proptest! {
    #![proptest_config(config(120))]

    #[test]
    fn nash_takes_entitlements(rows in rows(), shares in entitlements(), spread in 0..2usize, sparse in 0..3i64) {
        let thin = |row: &Vec<i64>| Vec::from_iter(row.iter().map(|&w| if w % 3 < sparse { 0 } else { w }));
        let (rows, units) = (Vec::from_iter(rows.iter().map(thin)), units(rows.len(), spread));
        let welfare = |utilities: &[i64]| {
            let terms = values(utilities, &units).into_iter().zip(&shares);
            let powers = terms.filter(|term| *term.0.numer() > 0.into()).map(|(v, &e)| v.pow(e as i32));
            (utilities.iter().filter(|&&u| u > 0).count(), powers.product::<BigRational>())
        };
        let rough = |utilities: &[i64]| {
            let log = |a: usize| (utilities[a] as f64 * (1 + a * spread % 3) as f64 / (1 + 9 * spread) as f64).ln();
            (0..rows.len()).filter(|&a| utilities[a] > 0).map(|a| 1e4 + shares[a] as f64 * log(a)).sum()
        };
        let best = contenders(&rows, rough).iter().map(|u| welfare(u)).max().unwrap();
        let found = solved("nash", &rows, &units, &shares, f64::INFINITY);
        prop_assert!(found.proven && found.bound.as_ref() == Some(&best.1));
        prop_assert_eq!(&welfare(&utilities(&rows, &found.owners)), &best);
        prop_assert!(solved("nash", &rows, &units, &shares, 0.0).bound.is_none_or(|bound| bound >= best.1));
        // Only the ratios matter, however long the numbers.
        let long = Vec::from_iter(shares.iter().map(|share| share * 999_999_999_999_999_989));
        let found = solved("nash", &rows, &units, &long, f64::INFINITY);
        prop_assert!(found.proven && welfare(&utilities(&rows, &found.owners)) == best);
    }

    #[test]
    fn leximin_takes_any_signs(rows in prop_oneof![1 => rows(), 4 => signed_rows()], shares in entitlements(), spread in 0..2usize) {
        let units = units(rows.len(), spread);
        // 420 is a multiple of every entitlement.
        let ranked = |utilities: &[i64]| {
            let ratio = |a: usize| utilities[a] * (1 + a * spread % 3) as i64 * (420 / shares[a] as i64);
            let mut ratios = Vec::from_iter((0..rows.len()).map(ratio));
            ratios.sort_unstable();
            ratios
        };
        let best = outcomes(&rows).iter().map(|outcome| ranked(&outcome.0)).max().unwrap();
        let least = Some(BigRational::new(best[0].into(), (420 * (1 + 9 * spread)).into()));
        let found = solved("leximin", &rows, &units, &shares, f64::INFINITY);
        prop_assert!(found.proven && found.bound == least);
        prop_assert_eq!(ranked(&utilities(&rows, &found.owners)), best);
        prop_assert_eq!(&solved("egalitarian", &rows, &units, &shares, f64::INFINITY).bound, &least);
        prop_assert!(solved("leximin", &rows, &units, &shares, 0.0).bound >= least);
    }

    #[test]
    fn signed_needs_are_covered_exactly_when_some_allocation_does(rows in signed_rows(), pick: usize) {
        let (all, matrix) = (outcomes(&rows), Matrix::new(rows.concat(), rows[0].len()).unwrap());
        // The best outcome for some weighted sum is Pareto-optimal, and so hard to beat.
        let sum = |u: &[i64]| u.iter().enumerate().map(|(a, u)| u * (4 + (pick >> (2 * a)) % 4) as i64).sum::<i64>();
        let mut needs = all.iter().max_by_key(|outcome| sum(&outcome.0)).unwrap().0.clone();
        needs[pick % rows.len()] += (pick / 7 % 2) as i64;
        needs[0] -= (pick / 17 % 3) as i64;
        let covers = |utilities: &[i64]| utilities.iter().zip(&needs).all(|(u, need)| u >= need);
        let found = cover(&matrix, &needs, &all[pick % all.len()].1, &Budget::unlimited()).unwrap();
        prop_assert_eq!(found.is_some(), all.iter().any(|outcome| covers(&outcome.0)));
        prop_assert!(found.is_none_or(|owners| covers(&utilities(&rows, &owners))));
    }

    #[test]
    fn utilitarian_and_envy_cycles_take_any_signs(rows in signed_rows(), spread in 0..2usize) {
        let units = units(rows.len(), spread);
        let owners = solved("utilitarian", &rows, &units, &[1; 6], 0.0).owners;
        for (object, &owner) in owners.iter().enumerate() {
            let column = values(&Vec::from_iter(rows.iter().map(|row| row[object])), &units);
            prop_assert_eq!(column.iter().max(), Some(&column[owner]));
        }
        prop_assert!(is_ef1(&rows, &solved("envy-cycle", &rows, &units, &[1; 6], f64::INFINITY).owners));
    }
}

#[test]
fn a_width_holds_absolute_values_and_not_just_their_sum() {
    let half = i64::LIMIT / 2;
    assert!(Matrix::new(vec![half, -half], 2).is_none());
    assert!(Matrix::new(vec![i64::MIN], 1).is_none());
    assert!(Matrix::new(vec![half, 1 - half], 2).is_some());
}

#[test]
fn code_for_goods_refuses_negative_weights() {
    assert!(Instance::new(vec![1i64, -1], 2).is_none());
    let (matrix, budget) = (Matrix::new(vec![1i64, -1], 1).unwrap(), Budget::unlimited());
    assert!(solve("nash", &matrix, &units(2, 0), &[1, 1], &budget).is_none());
    assert!(solve("envy-cycle", &matrix, &units(2, 0), &[2, 1], &budget).is_none());
}

#[test]
#[cfg(debug_assertions)]
#[should_panic]
fn the_unsigned_product_refuses_a_negative_factor() {
    (-1i64).times(1);
}

#[test]
fn wide_chores_are_told_apart_by_their_last_digit() {
    let large = -(1i128 << 120);
    let matrix = Matrix::new(vec![large, large - 1, large - 1, large], 2).unwrap();
    let found = solve("leximin", &matrix, &units(2, 0), &[1, 1], &Budget::unlimited());
    assert_eq!(found.unwrap().unwrap().owners, [0, 1]);
}
