//! The integer types that weights come in.

use std::fmt::Debug;
use std::hash::Hash;
use std::iter::Sum;

use num_bigint::BigInt;
use num_traits::{NumAssign, PrimInt, Signed};

/// `i64` where an agent's total fits it, and `i128` where it does not.
pub trait Weight:
    PrimInt + Signed + NumAssign + Sum + Hash + Debug + Send + Sync + From<i64> + Into<i128> + 'static
{
    const ZERO: Self;
    const ONE: Self;
    /// An agent's total stays below this, which leaves room to add a few totals.
    const LIMIT: Self;
    /// Wide enough for the product of two weights.
    type Product: Ord;

    /// The exact product of two numbers that are not negative.
    fn times(self, other: Self) -> Self::Product;
    /// For heuristics only: no verdict may depend on it.
    fn approx(self) -> f64;

    fn of(number: i64) -> Self {
        number.into()
    }

    fn count(count: usize) -> Self {
        Self::of(count as i64)
    }

    fn big(self) -> BigInt {
        BigInt::from(self.into())
    }

    /// The number of binary digits.
    fn bits(self) -> u32 {
        Self::ZERO.leading_zeros() - self.leading_zeros()
    }

    /// `self / count`, rounded up.
    fn share_of(self, count: usize) -> Self {
        (self + Self::count(count - 1)) / Self::count(count)
    }

    /// `self * count`, or twice `LIMIT`, which exceeds every total, if that is less.
    fn repeated(self, count: usize) -> Self {
        let cap = Self::LIMIT + Self::LIMIT;
        self.checked_mul(&Self::count(count)).map_or(cap, |product| product.min(cap))
    }
}

impl Weight for i64 {
    const ZERO: Self = 0;
    const ONE: Self = 1;
    const LIMIT: Self = 1 << 61;
    type Product = u128;

    #[inline]
    fn times(self, other: Self) -> u128 {
        debug_assert!(self >= 0 && other >= 0);
        u128::from(self as u64) * u128::from(other as u64)
    }

    #[inline]
    fn approx(self) -> f64 {
        self as f64
    }
}

impl Weight for i128 {
    const ZERO: Self = 0;
    const ONE: Self = 1;
    const LIMIT: Self = 1 << 125;
    /// The high half, then the low half.
    type Product = (u128, u128);

    #[inline]
    fn times(self, other: Self) -> (u128, u128) {
        debug_assert!(self >= 0 && other >= 0);
        let halves = |number: i128| (number as u128 >> 64, u128::from(number as u64));
        let ((a, b), (c, d)) = (halves(self), halves(other));
        // Both high halves are below 2^63, so the middle terms cannot overflow.
        let middle = a * d + b * c;
        let (low, carry) = (b * d).overflowing_add(middle << 64);
        (a * c + (middle >> 64) + u128::from(carry), low)
    }

    #[inline]
    fn approx(self) -> f64 {
        // Much quicker than the correctly rounded conversion.
        match i64::try_from(self) {
            Ok(small) => small as f64,
            Err(_) => {
                (self >> 63) as i64 as f64 * (1u64 << 63) as f64 + (self as i64 & i64::MAX) as f64
            }
        }
    }
}
