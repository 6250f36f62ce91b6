//! One row for each rule that divides without constraints.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::nash::weighted_nash;
use super::{Optimum, egalitarian, envy_cycle, leximin, utilitarian};
use crate::engines::lagrangian::Exponents;
use crate::{Budget, Decided, Matrix, Owners, Weight};

#[derive(Clone, Debug)]
pub struct Solution {
    pub owners: Owners,
    /// What a search maximises is nowhere greater. `None` if that number is too long.
    pub bound: Option<BigRational>,
    pub proven: bool,
}

/// `None` if no rule has this name, or it has no meaning for such weights or entitlements.
///
/// ```
/// use fairpick_core::{Budget, Matrix, rules::solve};
/// let (matrix, units) = (Matrix::new(vec![1i64; 6], 3).unwrap(), [1, 1].map(|u| num_bigint::BigInt::from(u).into()));
/// let found = solve("nash", &matrix, &units, &[2, 1], &Budget::unlimited()).unwrap().unwrap();
/// assert_eq!(matrix.utilities(&found.owners), [2, 1]);
/// ```
pub fn solve<W: Weight>(
    rule: &str,
    matrix: &Matrix<W>,
    units: &[BigRational],
    entitlements: &[u64],
    budget: &Budget,
) -> Option<Decided<Solution>> {
    let unmeasured = |owners| Solution { owners, bound: None, proven: false };
    let by_ratios = |search: fn(&Matrix<W>, &[BigInt], &Budget) -> Optimum| {
        let ratios =
            units.iter().zip(entitlements).map(|(unit, &share)| unit / BigInt::from(share));
        let (units, denominator) = whole(&Vec::from_iter(ratios));
        let budget = &budget.reporting_in(denominator.to_f64().map(f64::recip));
        let Optimum { owners, bound, proven, .. } = search(matrix, &units, budget);
        Solution { owners, bound: Some(BigRational::new_raw(bound, denominator)), proven }
    };
    Some(match rule {
        "nash" if !matrix.has_negatives() => Ok(nash(matrix, units, entitlements, budget)),
        "leximin" => Ok(by_ratios(leximin)),
        "egalitarian" => Ok(by_ratios(egalitarian)),
        "utilitarian" => Ok(unmeasured(utilitarian(matrix, &whole(units).0))),
        "envy-cycle" if entitlements.iter().all(|&share| share == entitlements[0]) => {
            envy_cycle(matrix, budget).map(unmeasured)
        }
        _ => return None,
    })
}

fn nash<W: Weight>(
    matrix: &Matrix<W>,
    units: &[BigRational],
    entitlements: &[u64],
    budget: &Budget,
) -> Solution {
    let ((units, denominator), exponents) = (whole(units), Exponents::new(entitlements.to_vec()));
    let Optimum { owners, bound, proven, .. } =
        weighted_nash(matrix, &units, &denominator, &exponents, budget);
    let utilities = matrix.utilities(&owners).into_iter().enumerate();
    let positive = utilities.filter(|(_, utility)| utility.is_positive());
    let below = exponents.product(positive.map(|(agent, _)| (agent, denominator.clone())));
    let known = bound != BigInt::ZERO && below != BigInt::ZERO;
    Solution { owners, bound: known.then(|| BigRational::new_raw(bound, below)), proven }
}

/// The units as multiples of 1 over their least common denominator, and that denominator.
pub(super) fn whole(units: &[BigRational]) -> (Vec<BigInt>, BigInt) {
    let denominator = units.iter().fold(BigInt::from(1), |all, unit| all.lcm(unit.denom()));
    (units.iter().map(|unit| &denominator / unit.denom() * unit.numer()).collect(), denominator)
}

/// Each object that nobody values goes to whoever has the fewest objects, of those whom it does
/// not harm.
pub fn spread_worthless<W: Weight>(matrix: &Matrix<W>, owners: &mut [usize]) {
    let agents = || 0..matrix.agents();
    let is_worthless =
        |&o: &usize| agents().map(|agent| matrix.weight(agent, o)).max() == Some(W::ZERO);
    let (worthless, others): (Vec<usize>, Vec<usize>) = (0..owners.len()).partition(is_worthless);
    let mut counts = vec![0; matrix.agents()];
    others.into_iter().for_each(|object| counts[owners[object]] += 1);
    for object in worthless {
        let unharmed = agents().filter(|&agent| matrix.weight(agent, object).is_zero());
        owners[object] = unharmed.min_by_key(|&agent| counts[agent]).expect("a weight is 0");
        counts[owners[object]] += 1;
    }
}
