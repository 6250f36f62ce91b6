//! The greatest sum of values.

use num_rational::BigRational;

use crate::engines::gain_cycles::DOUBT;
use crate::support::logarithm::{ln_floor, ln_weight};
use crate::{Instance, Owners, Weight};

/// Each object goes to an agent whose weight times her positive unit is greatest. A tie goes to
/// whoever has the fewest objects so far, then to the first agent.
pub fn utilitarian<W: Weight>(instance: &Instance<W>, units: &[BigRational]) -> Owners {
    let logs: Vec<i64> =
        units.iter().map(|unit| ln_floor(unit.numer()) - ln_floor(unit.denom())).collect();
    let mut counts = vec![0; units.len()];
    let assign = |object: usize| {
        let compare = |a: usize, b: usize| {
            let (first, second) = (instance.weight(a, object), instance.weight(b, object));
            if first == W::ZERO || second == W::ZERO {
                return first.cmp(&second);
            }
            let lead = ln_weight(first) + logs[a] - ln_weight(second) - logs[b];
            if lead.abs() > DOUBT {
                return lead.cmp(&0);
            }
            let first = first.big() * units[a].numer() * units[b].denom();
            first.cmp(&(second.big() * units[b].numer() * units[a].denom()))
        };
        let owner = (0..units.len()).min_by(|&a, &b| compare(b, a).then(counts[a].cmp(&counts[b])));
        let owner = owner.expect("there is an agent");
        counts[owner] += 1;
        owner
    };
    (0..instance.objects()).map(assign).collect()
}
