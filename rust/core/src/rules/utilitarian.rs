//! The greatest sum of values.

use num_bigint::BigInt;

use crate::engines::gain_cycles::TOLERANCE;
use crate::support::logarithm::{ln_floor, ln_weight};
use crate::{Instance, Owners, Weight};

/// Each object goes to an agent whose weight times her positive unit is greatest. A tie goes to
/// whoever has the fewest objects so far, then to the first agent.
pub fn utilitarian<W: Weight>(instance: &Instance<W>, units: &[BigInt]) -> Owners {
    let logs: Vec<i64> = units.iter().map(ln_floor).collect();
    let mut counts = vec![0; units.len()];
    let assign = |object: usize| {
        let compare = |a: usize, b: usize| {
            let (first, second) = (instance.weight(a, object), instance.weight(b, object));
            if first == W::ZERO || second == W::ZERO {
                return first.cmp(&second);
            }
            let lead = ln_weight(first) + logs[a] - ln_weight(second) - logs[b];
            if lead.abs() > TOLERANCE {
                return lead.cmp(&0);
            }
            (first.big() * &units[a]).cmp(&(second.big() * &units[b]))
        };
        let owner = (0..units.len()).min_by(|&a, &b| compare(b, a).then(counts[a].cmp(&counts[b])));
        let owner = owner.expect("there is an agent");
        counts[owner] += 1;
        owner
    };
    (0..instance.objects()).map(assign).collect()
}
