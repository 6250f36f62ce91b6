//! Natural logarithms in fixed point, with a known error, so that bounds on products are proofs.

use std::sync::LazyLock;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

pub const FRACTION_BITS: u32 = 40;
/// The fixed-point 1.
pub const ONE: i64 = 1 << FRACTION_BITS;
/// No logarithm from this module is further than this from the true one.
pub const ERROR: i64 = 2;

const TABLE_BITS: u32 = 10;
const WORKING_BITS: u32 = 56;

/// For each k up to 1024: ln(1 + k/1024) at `WORKING_BITS`, and 1/(1 + k/1024) at 63 bits.
static TABLE: LazyLock<Vec<(u64, u64)>> = LazyLock::new(|| {
    let steps = 1u128 << TABLE_BITS;
    let entry = |k: u128| {
        // ln x = 2 atanh z, with z = (x - 1) / (x + 1) at most 1/3: 20 terms reach 2^-63.
        let z = (k << 63) / (2 * steps + k);
        let powers = std::iter::successors(Some(z), |power| Some((((power * z) >> 63) * z) >> 63));
        let atanh: u128 = powers.zip((1..40).step_by(2)).map(|(power, odd)| power / odd).sum();
        (((2 * atanh) >> (63 - WORKING_BITS)) as u64, ((steps << 63) / (steps + k)) as u64)
    };
    (0..=steps).map(entry).collect()
});

/// `ln(number · 2^shift)`, for a positive number.
#[inline(always)]
pub fn ln_shifted(number: u64, shift: u64) -> i64 {
    debug_assert!(number > 0);
    let table = &*TABLE;
    let zeros = number.leading_zeros();
    let mantissa = number << zeros;
    let low_bits = 63 - TABLE_BITS;
    let (logarithm, inverse) = table[(mantissa >> low_bits) as usize & ((1 << TABLE_BITS) - 1)];
    let product = |a: u64, b: u64| ((u128::from(a) * u128::from(b)) >> 63) as u64;
    // x is below 2^-10, so three terms of ln(1 + x) are within 2^-42.
    let x = product(mantissa & ((1 << low_bits) - 1), inverse);
    let square = product(x, x);
    let series = (x - square / 2 + product(square, x) / 3) >> (63 - WORKING_BITS);
    let doublings =
        u128::from(u64::from(63 - zeros) + shift) * u128::from(table[1 << TABLE_BITS].0);
    ((doublings + u128::from(logarithm + series)) >> (WORKING_BITS - FRACTION_BITS)) as i64
}

#[inline]
pub fn ln(number: i64) -> i64 {
    ln_shifted(number as u64, 0)
}

/// The logarithm of any positive weight.
pub fn ln_weight(weight: impl Into<i128>) -> i64 {
    let weight = weight.into();
    let shift = 64u32.saturating_sub(weight.leading_zeros());
    ln_shifted((weight >> shift) as u64, shift.into())
}

/// A lower bound on the logarithm of a positive big integer.
pub fn ln_floor(number: &BigInt) -> i64 {
    let shift = number.bits().saturating_sub(64);
    // The table's ln 2 is rounded down, so a long shift errs on the safe side.
    ln_shifted((number >> shift).to_u64().expect("64 bits are left"), shift) - ERROR
}

/// An integer whose logarithm is at least `log`, and not much more.
pub fn exp_ceiling(log: i64) -> BigInt {
    const MANTISSA_BITS: f64 = 52.0;
    let bits = log as f64 / ONE as f64 / std::f64::consts::LN_2;
    let shift = (bits - MANTISSA_BITS).max(0.0).floor();
    let mut number = BigInt::from((bits - shift).exp2() as u64 + 1) << shift as u64;
    while ln_floor(&number) < log {
        number += (&number >> 32) + 1;
    }
    number
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stays_within_the_stated_error() {
        let mut rng = fastrand::Rng::with_seed(1);
        let random = (0..200_000).map(|_| rng.i128(1..i128::MAX >> 2) >> rng.u32(0..120));
        for number in (1..5000).chain(random).filter(|&number| number > 0) {
            // f64 is good to 2^-46 here, far finer than the error under test.
            let error = ln_weight(number) as f64 - (number as f64).ln() * ONE as f64;
            assert!(error.abs() < ERROR as f64 - 0.1, "ln {number} is off by {error}");
        }
    }

    #[test]
    fn floor_is_below_and_close() {
        let truth = 300.0 * 7f64.ln() * ONE as f64;
        let floor = ln_floor(&BigInt::from(7).pow(300)) as f64;
        assert!(floor <= truth && floor > truth - 8.0);
    }
}
