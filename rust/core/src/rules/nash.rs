//! Nash welfare: the most agents with a positive utility, then the greatest product.

use num_bigint::BigInt;

use super::Optimum;
use crate::engines::lagrangian::greatest_product;
use crate::engines::matching::{can_have_more, maximise_product, maximum_matching};
use crate::{Budget, Instance, Weight};

/// The value is the product of the positive utilities, each times its agent's positive unit.
///
/// The agents who can have at most one object make a matching problem, and the rest a search.
pub fn nash<W: Weight>(instance: &Instance<W>, units: &[BigInt], budget: &Budget) -> Optimum {
    let mut holders = maximum_matching(instance);
    let is_flexible = can_have_more(instance, &holders);
    let (flexible, tight): (Vec<usize>, Vec<usize>) =
        (0..units.len()).partition(|&a| is_flexible[a]);
    let mut rematch =
        |budget: &Budget| maximise_product(instance, units, &tight, &mut holders, budget);
    let share = if flexible.is_empty() { 1.0 } else { 0.5 };
    let proven =
        rematch(&Budget::grace()).or_else(|_| rematch(&budget.part(share, f64::INFINITY))).is_ok();

    let owners = holders.iter().map(|holder| holder.unwrap_or(0)).collect();
    let mut optimum = Optimum { owners, value: 1.into(), bound: 1.into(), proven };
    let mut rest = Vec::new();
    for (object, holder) in holders.iter().enumerate() {
        let value = |&agent: &usize| instance.weight(agent, object).big() * &units[agent];
        let Some(holder) = holder.filter(|&holder| !is_flexible[holder]) else {
            rest.push(object);
            continue;
        };
        let bidders = if proven { &[holder][..] } else { &tight };
        optimum.value *= value(&holder);
        optimum.bound *= bidders.iter().map(value).max().expect("her holder is among them");
    }
    let row = |&agent: &usize| rest.iter().map(move |&object| instance.weight(agent, object));
    if let Some(part) = Instance::new(flexible.iter().flat_map(row).collect(), rest.len()) {
        let place = |&o: &usize| flexible.binary_search(&optimum.owners[o]).unwrap_or(0);
        let found = greatest_product(&part, rest.iter().map(place).collect(), budget);
        rest.iter()
            .zip(found.owners)
            .for_each(|(&object, at)| optimum.owners[object] = flexible[at]);
        let unit: BigInt = flexible.iter().map(|&agent| &units[agent]).product();
        optimum.value *= found.value * &unit;
        optimum.bound *= found.bound * unit;
        optimum.proven &= found.proven;
    }
    optimum
}
