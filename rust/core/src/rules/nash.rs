//! Nash welfare: the most agents with a positive utility, then the greatest product.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::{Optimum, one_each};
use crate::engines::lagrangian::{Exponents, greatest_product};
use crate::engines::matching::{Matching, can_have_more, maximise_product, maximum_matching};
use crate::model::Terms;
use crate::support::logarithm::{ONE, ln_floor};
use crate::{Budget, Decided, Instance, Matrix, Problem, Stopped, Weight};

/// The value is the product of the positive utilities, each times its agent's positive unit.
pub fn nash<W: Weight>(instance: &Instance<W>, units: &[BigInt], budget: &Budget) -> Optimum {
    weighted_nash(instance, units, &1.into(), &Exponents::new(vec![1; units.len()]), budget)
}

/// For goods only. Each factor is raised to its agent's exponent. Where not all can have something,
/// it then matters that the units are multiples of 1 / `denominator`; the value and the bound leave
/// that out, and are 0 where they would be too long.
///
/// The agents who can have at most one object make a matching problem, and the rest a search.
pub(super) fn weighted_nash<W: Weight>(
    matrix: &Matrix<W>,
    units: &[BigInt],
    denominator: &BigInt,
    exponents: &Exponents,
    budget: &Budget,
) -> Optimum {
    let mut holders = maximum_matching(matrix);
    let is_flexible = can_have_more(matrix, &holders);
    let (flexible, tight): (Vec<usize>, Vec<usize>) =
        (0..units.len()).partition(|&a| is_flexible[a]);
    let mut rematch = |budget: &Budget| {
        if exponents.are_ones() {
            return maximise_product(matrix, units, &tight, &mut holders, budget);
        }
        let units = tight.iter().map(|&a| BigRational::new(units[a].clone(), denominator.clone()));
        match_by_flow(matrix, &Vec::from_iter(units), exponents, &tight, &mut holders, budget)
    };
    let share = if flexible.is_empty() { 1.0 } else { 0.5 };
    let proven =
        rematch(&Budget::grace()).or_else(|_| rematch(&budget.part(share, f64::INFINITY))).is_ok();

    let owners = holders.iter().map(|holder| holder.unwrap_or(0)).collect();
    let known = proven || exponents.are_ones();
    let mut optimum = Optimum { owners, value: 1.into(), bound: u8::from(known).into(), proven };
    let mut rest = Vec::new();
    for (object, holder) in holders.iter().enumerate() {
        let worth = |agent: usize| matrix.weight(agent, object).big() * &units[agent];
        let value = |&agent: &usize| exponents.product([(agent, worth(agent))].into_iter());
        let Some(holder) = holder.filter(|&holder| !is_flexible[holder]) else {
            rest.push(object);
            continue;
        };
        let bidders = if proven || !known { &[holder][..] } else { &tight };
        optimum.value *= value(&holder);
        optimum.bound *= bidders.iter().map(value).max().expect("her holder is among them");
    }
    let row = |&agent: &usize| rest.iter().map(move |&object| matrix.weight(agent, object));
    if let Some(part) = Instance::new(flexible.iter().flat_map(row).collect(), rest.len()) {
        let place = |&o: &usize| flexible.binary_search(&optimum.owners[o]).unwrap_or(0);
        let theirs = Exponents::new(flexible.iter().map(|&agent| exponents.of(agent)).collect());
        let logs = flexible.iter().zip(&theirs.relative).map(|(&agent, exponent)| {
            exponent * (ln_floor(&units[agent]) - ln_floor(denominator)) as f64 / ONE as f64
        });
        let mean_unit = (logs.sum::<f64>() / theirs.relative.iter().sum::<f64>()).exp();
        let budget = &budget.reporting_in(tight.is_empty().then_some(mean_unit));
        let found = greatest_product(&part, &theirs, rest.iter().map(place).collect(), budget);
        rest.iter()
            .zip(found.owners)
            .for_each(|(&object, at)| optimum.owners[object] = flexible[at]);
        let unit = exponents.product(flexible.iter().map(|&agent| (agent, units[agent].clone())));
        optimum.value *= found.value * &unit;
        optimum.bound *= found.bound * unit;
        optimum.proven &= found.proven;
    }
    optimum
}

/// Rematches the objects held by `agents`, among them, who have these units.
fn match_by_flow<W: Weight>(
    matrix: &Matrix<W>,
    units: &[BigRational],
    exponents: &Exponents,
    agents: &[usize],
    holders: &mut Matching,
    budget: &Budget,
) -> Decided<()> {
    let among = |holder: usize| agents.binary_search(&holder).is_ok();
    let objects = Vec::from_iter((0..holders.len()).filter(|&o| holders[o].is_some_and(among)));
    if objects.is_empty() {
        return Ok(());
    }
    let row =
        |&agent: &usize| Vec::from_iter(objects.iter().map(|&o| matrix.weight(agent, o).into()));
    let terms = Terms {
        max_objects: vec![1; agents.len()],
        entitlements: agents.iter().map(|&agent| exponents.of(agent)).collect(),
        ..Terms::plain(agents.len(), objects.len())
    };
    let problem = Problem::from_rows(&Vec::from_iter(agents.iter().map(row)), terms);
    let found = one_each::nash(&problem.expect("it is part of a matrix"), units, budget)?;
    let found = found.expect("the holders are a solution");
    for (bundle, &agent) in found.assignment.iter().zip(agents) {
        bundle.iter().for_each(|&at| holders[objects[at]] = Some(agent));
    }
    found.proven.then_some(()).ok_or(Stopped::Time)
}
