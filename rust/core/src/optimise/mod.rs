//! The allocations of the greatest welfare.
//!
//! Agents are compared through `units`: what one of each agent's weights is worth on a common scale.

mod alike;
mod ascent;
pub(crate) mod gains;
mod lagrange;
mod leximin;
mod market;
mod matching;
mod nash;
mod placement;
mod repair;
mod utilitarian;

use num_bigint::BigInt;

use crate::{Budget, Decided, Instance, Owners, Weight};
pub(crate) use lagrange::cover::{Cover, Levels};
pub use leximin::{egalitarian, leximin};
pub use market::market_rates;
pub use nash::nash;
pub(crate) use repair::Repair;
pub use utilitarian::utilitarian;

/// The best allocation that a search found within its budget.
#[derive(Clone, Debug)]
pub struct Optimum {
    pub owners: Owners,
    pub value: BigInt,
    /// No allocation has a greater value.
    pub bound: BigInt,
    pub proven: bool,
}

/// An allocation that gives each agent at least her need, if there is any. The search begins near
/// `start`.
pub fn cover<W: Weight>(
    instance: &Instance<W>,
    needs: &[W],
    start: &[usize],
    budget: &Budget,
) -> Decided<Option<Owners>> {
    let need = |(agent, &need): (usize, &W)| need.clamp(W::ZERO, instance.total(agent) + W::ONE);
    let needs: Vec<W> = needs.iter().enumerate().map(need).collect();
    let mut repair = Repair::new(instance, &needs, budget);
    if let Some(found) = repair.run(start, &needs, repair::STEPS_PER_OBJECT * instance.objects())? {
        return Ok(Some(found));
    }
    let levels =
        Levels { quotas: vec![needs.len()], needs: needs.iter().map(|&need| vec![need]).collect() };
    Ok(Cover::new(instance, budget).solve(&levels, &mut repair, start)?.found)
}

/// The time that first guesses get whatever the budget, so that there is always a decent answer.
pub(crate) fn opening() -> Budget {
    Budget::seconds(0.1)
}
