//! The greatest sum of values.

use num_bigint::BigInt;

use crate::engines::gain_cycles::TOLERANCE;
use crate::support::logarithm::{ln_floor, ln_weight};
use crate::{Matrix, Owners, Weight};

/// Each object goes to an agent whose weight times her positive unit is greatest. A tie goes to
/// whoever has the fewest objects so far, then to the first agent.
pub fn utilitarian<W: Weight>(matrix: &Matrix<W>, units: &[BigInt]) -> Owners {
    let logs: Vec<i64> = units.iter().map(ln_floor).collect();
    let mut counts = vec![0; units.len()];
    let assign = |object: usize| {
        let compare = |a: usize, b: usize| {
            let (first, second) = (matrix.weight(a, object), matrix.weight(b, object));
            if first.signum() * second.signum() <= W::ZERO {
                return first.cmp(&second);
            }
            let lead = ln_weight(first.abs()) + logs[a] - ln_weight(second.abs()) - logs[b];
            if lead.abs() > TOLERANCE {
                return if first > W::ZERO { lead.cmp(&0) } else { 0.cmp(&lead) };
            }
            (first.big() * &units[a]).cmp(&(second.big() * &units[b]))
        };
        let owner = (0..units.len()).min_by(|&a, &b| compare(b, a).then(counts[a].cmp(&counts[b])));
        let owner = owner.expect("there is an agent");
        counts[owner] += 1;
        owner
    };
    (0..matrix.objects()).map(assign).collect()
}
