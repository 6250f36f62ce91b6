//! Products of powers, compared exactly however large the exponents are.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;

/// A positive base, and an exponent of up to 80 bits.
pub type Power = (BigInt, i128);

/// Products of up to so many bits are simply multiplied out.
const SHORT: u128 = 2048;

/// How the product of the powers compares with 1.
pub fn sign(powers: &[Power]) -> Ordering {
    let bits = |(base, exponent): &Power| u128::from(base.bits()) * exponent.unsigned_abs();
    if powers.iter().map(bits).sum::<u128>() <= SHORT {
        let raised = |(base, exponent): (&BigInt, u128)| base.pow(exponent as u32);
        let product = |sign| side(powers, sign).map(raised).product::<BigInt>();
        return product(1).cmp(&product(-1));
    }
    at_precision(powers, 128).unwrap_or_else(|| {
        // Powers of coprime bases cannot cancel, so enough digits tell the two sides apart.
        let powers = over_coprime_bases(powers.to_vec());
        let mut precisions = (8..).take_while(|_| !powers.is_empty());
        precisions.find_map(|log| at_precision(&powers, 1 << log)).unwrap_or(Ordering::Equal)
    })
}

/// The powers above the line (1) or below it (-1).
fn side(powers: &[Power], sign: i128) -> impl Iterator<Item = (&BigInt, u128)> {
    let on_it = powers.iter().filter(move |power| power.1.signum() == sign);
    on_it.map(|(base, exponent)| (base, exponent.unsigned_abs()))
}

/// Interval arithmetic on mantissas of so many bits.
fn at_precision(powers: &[Power], bits: u64) -> Option<Ordering> {
    // A float is a shift, and a mantissa of exactly that many bits. So they compare as tuples.
    let rounded = |shift: i128, mantissa: BigInt, up: bool| {
        let padded = (mantissa << bits) + u8::from(up) * (BigInt::one() << bits);
        let extra = padded.bits() - bits;
        (shift + i128::from(extra) - i128::from(bits), padded >> extra)
    };
    let bound = |sign: i128, up: bool| {
        let times = |a: &(i128, BigInt), b: &(i128, BigInt)| {
            // Adding 1 in the last place that is kept makes up for all that is cut off.
            let product = &a.1 * &b.1;
            let cut = product.bits() - bits;
            rounded(a.0 + b.0 + i128::from(cut), product >> cut, up)
        };
        let mut product = rounded(0, BigInt::one(), false);
        for (base, mut exponent) in side(powers, sign) {
            let cut = base.bits().saturating_sub(bits);
            let mut square = rounded(cut.into(), base >> cut, up && cut > 0);
            while exponent > 0 {
                if exponent % 2 == 1 {
                    product = times(&product, &square);
                }
                (square, exponent) = (times(&square, &square), exponent / 2);
            }
        }
        product
    };
    let exceeds = |sign: i128| bound(sign, false) > bound(-sign, true);
    exceeds(1).then_some(Ordering::Greater).or_else(|| exceeds(-1).then_some(Ordering::Less))
}

/// The same product, by factor refinement (Bach, Driscoll and Shallit, 1993).
fn over_coprime_bases(mut pending: Vec<Power>) -> Vec<Power> {
    let mut coprime: Vec<Power> = Vec::new();
    while let Some((base, exponent)) = pending.pop() {
        if exponent == 0 || base.is_one() {
            continue;
        }
        let Some(at) = coprime.iter().position(|other| !other.0.gcd(&base).is_one()) else {
            coprime.push((base, exponent));
            continue;
        };
        let (other, times) = coprime.swap_remove(at);
        let common = other.gcd(&base);
        pending.extend([(other / &common, times), (base / &common, exponent)]);
        pending.push((common, times + exponent));
    }
    coprime
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Raising both sides to a power changes nothing, and takes them out of reach of multiplying.
    #[test]
    fn long_products_compare_as_their_roots_do() {
        let (mut rng, mut seen) = (fastrand::Rng::with_seed(0), [0; 3]);
        for _ in 0..400 {
            let roots = Vec::from_iter((0..3).map(|_| (rng.u32(1..=6), rng.i32(-2..=2))));
            let product = |sign: i32| -> u64 {
                roots.iter().map(|&(b, e)| u64::from(b).pow((sign * e).max(0) as u32)).product()
            };
            let (expected, times) = (product(1).cmp(&product(-1)), rng.i128(1..1 << 62));
            let powers = Vec::from_iter(roots.iter().map(|&(b, e)| (b.into(), e as i128 * times)));
            assert_eq!(sign(&powers), expected, "{powers:?}");
            seen[(expected as i8 + 1) as usize] += 1;
        }
        assert!(seen.iter().all(|&count| count > 10));
    }

    #[test]
    fn a_difference_in_the_six_hundredth_bit_counts() {
        let (large, times) = (BigInt::from(2).pow(300), 1i128 << 60);
        let powers = [(&large - 1, times), (&large + 1, times), (large, -2 * times)];
        assert_eq!(sign(&powers), Ordering::Less);
    }
}
