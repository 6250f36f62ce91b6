//! Exact solutions of homogeneous linear equations.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::support::budget::check_memory;
use crate::{Budget, Decided};

/// A whole solution of `equations` that is proportional to `guess` wherever they leave a choice.
pub fn solution_near(
    equations: impl Iterator<Item = Vec<BigInt>>,
    guess: &[BigInt],
    budget: &Budget,
) -> Decided<Vec<BigInt>> {
    check_memory(guess.len().pow(2).saturating_mul(4 * size_of::<BigInt>()))?;
    let mut echelon: Vec<(usize, Vec<BigInt>)> = Vec::new();
    for mut equation in equations {
        for (pivot, earlier) in &echelon {
            if !equation[*pivot].is_zero() {
                budget.check()?;
                let factor = equation[*pivot].clone();
                for (term, other) in equation.iter_mut().zip(earlier) {
                    *term = &*term * &earlier[*pivot] - other * &factor;
                }
                reduce(&mut equation);
            }
        }
        let terms = (0..guess.len()).filter(|&at| !equation[at].is_zero());
        let pivot = terms.min_by_key(|&at| equation[at].magnitude());
        echelon.extend(pivot.map(|pivot| (pivot, equation)));
    }
    let mut solution = guess.to_vec();
    for (pivot, equation) in echelon.iter().rev() {
        budget.check()?;
        solution[*pivot].set_zero();
        let rest: BigInt = equation.iter().zip(&solution).map(|(term, value)| term * value).sum();
        let scale = equation[*pivot].abs() / rest.gcd(&equation[*pivot]);
        solution.iter_mut().for_each(|value| *value *= &scale);
        solution[*pivot] = -rest * scale / &equation[*pivot];
    }
    reduce(&mut solution);
    Ok(solution)
}

/// Divides out the common factor.
fn reduce(numbers: &mut [BigInt]) {
    let mut divisor = BigInt::zero();
    for number in numbers.iter() {
        divisor = divisor.gcd(number);
        if divisor.is_one() {
            return;
        }
    }
    if !divisor.is_zero() {
        numbers.iter_mut().for_each(|number| *number /= &divisor);
    }
}
