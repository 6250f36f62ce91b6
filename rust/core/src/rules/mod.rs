//! The allocations of the greatest welfare.
//!
//! Agents are compared through `units`: what one of each agent's weights is worth on a common scale.

mod envy_cycle;
mod leximin;
mod nash;
pub mod one_each;
mod utilitarian;

use num_bigint::BigInt;

pub use crate::engines::lagrangian::Optimum;
use crate::{Budget, Decided, Instance, Weight};
pub use envy_cycle::envy_cycle;
pub use leximin::{egalitarian, leximin};
pub use nash::nash;
pub use utilitarian::utilitarian;

/// One row for each rule; `None` if none has this name.
///
/// ```
/// use fairpick_core::{Budget, Instance, rules::solve};
/// let instance = Instance::from_rows(&[[5i64, 4], [3, 1]]).unwrap();
/// let found = solve("nash", &instance, &[1.into(), 1.into()], &Budget::unlimited());
/// assert_eq!(found.unwrap().unwrap().owners, [1, 0]);
/// ```
pub fn solve<W: Weight>(
    rule: &str,
    instance: &Instance<W>,
    units: &[BigInt],
    budget: &Budget,
) -> Option<Decided<Optimum>> {
    let unmeasured = |owners| Optimum { owners, ..Optimum::default() };
    Some(match rule {
        "nash" => Ok(nash(instance, units, budget)),
        "leximin" => Ok(leximin(instance, units, budget)),
        "egalitarian" => Ok(egalitarian(instance, units, budget)),
        "utilitarian" => Ok(unmeasured(utilitarian(instance, units))),
        "envy-cycle" => envy_cycle(instance, budget).map(unmeasured),
        _ => return None,
    })
}
