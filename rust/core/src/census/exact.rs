//! The exact census: a row of counts for each efficiency level and those above it, then differences.

use rustc_hash::FxHashSet;

use super::bundle_values::{BundleValues, columns};
use super::kd_tree::Point;
use super::pareto_front::Front;
use super::swap_optimal::{CeeiTest, Enumerator, Found};
use super::vector::Vector;
use super::{
    CEEI, Census, ENVY_FREE, MINMAX_SHARE, Options, PARETO_OPTIMAL, Row, SEQUENCEABLE, Unsettled,
    add, envy_free, sequenceable, thresholds,
};
use crate::{Budget, Decided, Instance, Stopped, Weight};

/// Beyond these, there are too many bundles to go through: for two agents, and for more.
const MOST_OBJECTS_FOR_FAIRNESS: [usize; 2] = [40, 26];
/// The searches hold a vector of all agents for each agent.
const MOST_AGENTS: usize = 1 << 10;

pub(super) fn count<W: Weight>(
    instance: &Instance<W>,
    options: &Options,
    budget: &Budget,
) -> Decided<Census> {
    let (agents, objects) = (instance.agents(), instance.objects());
    if agents == 1 {
        let mut census = Census::default();
        census.counts[PARETO_OPTIMAL][if options.fairness { CEEI } else { 0 }] = 1;
        return Ok(census);
    }
    let all = (agents as u128).checked_pow(objects as u32).ok_or(Stopped::Memory)?;
    let too_many_bundles =
        objects > MOST_OBJECTS_FOR_FAIRNESS[usize::from(agents > 2)] || all > u64::MAX.into();
    let beyond_a_mask = objects > u64::BITS as usize;
    if agents > MOST_AGENTS || options.fairness && too_many_bundles || options.swap && beyond_a_mask
    {
        return Err(Stopped::Memory);
    }
    let order = by_rising_worth(instance);
    let weights = (0..agents).flat_map(|a| order.iter().map(move |&o| instance.weight(a, o)));
    let sorted = Instance::new(weights.collect(), objects).expect("it has the same weights");
    let restored = |owners: &[usize]| {
        let mut original = vec![0; objects];
        order.iter().zip(owners).for_each(|(&object, &owner)| original[object] = owner);
        original
    };
    let ceei = |owners: &[usize]| options.ceei(&sorted, owners, budget);
    let greatest = (0..agents).map(|agent| instance.total(agent)).max().expect("there are agents");
    // A lane has a bit to spare, beside its sign.
    let count = match greatest.bits() {
        ..15 if agents <= 8 => count_in::<W, [i16; 8]>,
        ..31 if agents <= 8 => count_in::<W, [i32; 8]>,
        _ => count_in::<W, Vec<W>>,
    };
    let mut census = count(&sorted, all, options, &ceei, budget)?;
    census.unsettled.iter_mut().for_each(|entry| entry.owners = restored(&entry.owners));
    census.unsettled.sort_unstable();
    Ok(census)
}

/// The searches start from the last object, and prune best when that matters most.
fn by_rising_worth<W: Weight>(instance: &Instance<W>) -> Vec<usize> {
    let part = |a, o| instance.weight(a, o).approx() / instance.total(a).approx().max(1.0);
    let worth = |object| (0..instance.agents()).map(|agent| part(agent, object)).sum::<f64>();
    let mut order: Vec<usize> = (0..instance.objects()).collect();
    order.sort_by_cached_key(|&object| worth(object).to_bits());
    order
}

fn count_in<W: Weight, V: Vector>(
    instance: &Instance<W>,
    all: u128,
    options: &Options,
    ceei: CeeiTest,
    budget: &Budget,
) -> Decided<Census> {
    if options.fairness {
        envy_free::check_size::<V>(instance.agents(), instance.objects(), 0)?;
    }
    let values = options.fairness.then(|| BundleValues::<V>::new(instance, budget)).transpose()?;
    let values = values.as_ref();
    // What may run out of memory comes first, then what takes longest: both tell soon if they fail.
    let columns = columns(instance);
    let front = Front::new(instance.agents(), &columns, budget)?;
    let held = front.bytes();
    let fair = values.map(|values| fair_allocations(values, held, budget));
    let mut any = fair.transpose()?.unwrap_or_default();
    let mut found = Found::nothing();
    if options.fairness || options.swap {
        found = Enumerator::new(instance, values, options, ceei).run(held, budget)?;
    }
    let (optimal, unsettled) = optimal(front, values, &found, budget)?;

    let mut sequenceable = found.sequenceable;
    sequenceable[0] = sequenceable::count(instance, budget)? - sequenceable.iter().sum::<u128>();
    // Every CEEI allocation is sequenceable.
    any[CEEI] = sequenceable[CEEI];
    any[ENVY_FREE] -= any[CEEI];
    any[0] = all - any.iter().sum::<u128>();
    let swap_optimal = if options.swap { found.swap_optimal } else { sequenceable };
    let rows = [any, swap_optimal, sequenceable, optimal, Row::default()];
    let counts = std::array::from_fn(|e| std::array::from_fn(|f| rows[e][f] - rows[e + 1][f]));
    Ok(Census { counts, unsettled })
}

/// All allocations from the maxmin share up, with those that are CEEI among the envy-free.
fn fair_allocations<V: Vector>(
    values: &BundleValues<V>,
    held: usize,
    budget: &Budget,
) -> Decided<Row> {
    let envy_free = envy_free::count(values, held, budget)?;
    let [maxmin, proportional, minmax] = thresholds::count(values, budget)?;
    let exactly =
        [0, maxmin - proportional, proportional - minmax, minmax - envy_free, envy_free, 0];
    Ok(exactly.map(u128::from))
}

/// Utilities decide Pareto-optimality and the shares; the listing knows the levels above those.
fn optimal<V: Vector>(
    front: Front<V>,
    values: Option<&BundleValues<V>>,
    found: &Found<V>,
    budget: &Budget,
) -> Decided<(Row, Vec<Unsettled>)> {
    let open: FxHashSet<&V> = found.unsettled.iter().map(|(utilities, _)| utilities).collect();
    let visit = |(row, met): &mut (Row, Vec<V>), Point { utilities, mut count }| {
        let level = values.map_or(0, |values| values.level(&utilities));
        if level == MINMAX_SHARE
            && let Some(&[envy_free, ceei]) = found.envy_free.get(&utilities)
        {
            row[ENVY_FREE] += u128::from(envy_free);
            row[CEEI] += u128::from(ceei);
            count -= u128::from(envy_free + ceei);
            met.extend(open.contains(&utilities).then_some(utilities));
        }
        row[level] += count;
    };
    let parts = front.complete(budget, visit)?;
    let mut row = Row::default();
    parts.iter().for_each(|(part, _)| add(&mut row, part));
    let met: FxHashSet<&V> = parts.iter().flat_map(|(_, met)| met).collect();
    let unsettled = found.unsettled.iter().map(|(utilities, owners)| {
        let efficiency = if met.contains(utilities) { PARETO_OPTIMAL } else { SEQUENCEABLE };
        Unsettled { owners: owners.clone(), efficiency }
    });
    Ok((row, unsettled.collect()))
}
