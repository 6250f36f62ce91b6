//! The exact census: a row of counts for each efficiency level and those above it, then differences.

use rustc_hash::FxHashSet;

use super::bundle_values::{BundleValues, columns};
use super::swap_optimal::{CeeiTest, Enumerator, Found};
use super::thresholds::{self, Thresholds};
use super::vector::Vector;
use super::{
    CEEI, Census, ENVY_FREE, MINMAX_SHARE, Options, PARETO_OPTIMAL, Row, SEQUENCEABLE, Unsettled,
    add, envy_free, pareto_front, sequenceable,
};
use crate::{Budget, Decided, Instance, Stopped, Weight};

/// Beyond this, there are too many bundles to go through.
const MOST_OBJECTS_FOR_FAIRNESS: usize = 40;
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
    let too_many_bundles = objects > MOST_OBJECTS_FOR_FAIRNESS || all > u64::MAX.into();
    let beyond_a_mask = objects > u64::BITS as usize;
    if agents > MOST_AGENTS || options.fairness && too_many_bundles || options.swap && beyond_a_mask
    {
        return Err(Stopped::Memory);
    }
    if options.fairness {
        thresholds::check_size(agents, objects)?;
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
    let count = match greatest.bits() {
        ..16 if agents <= 8 => count_in::<W, [i16; 8]>,
        ..32 if agents <= 8 => count_in::<W, [i32; 8]>,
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
    let values = options.fairness.then(|| BundleValues::<V>::new(instance, budget)).transpose()?;
    let values = values.as_ref();
    // The listing comes first, since it tells soonest when an instance is too large.
    let mut found = Found::nothing();
    if options.fairness || options.swap {
        found = Enumerator::new(instance, values, options.swap, ceei).run(budget)?;
    }
    let mut any = values.map_or(Ok(Row::default()), |values| fair_allocations(values, budget))?;
    let (optimal, unsettled) =
        optimal(instance.agents(), &columns(instance), values, &found, budget)?;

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
fn fair_allocations<V: Vector>(values: &BundleValues<V>, budget: &Budget) -> Decided<Row> {
    let thresholds = Thresholds::new(values, budget)?;
    let [maxmin, proportional, minmax] = thresholds.count(budget)?;
    let envy_free = envy_free::count(values, &thresholds, budget)?;
    let exactly =
        [0, maxmin - proportional, proportional - minmax, minmax - envy_free, envy_free, 0];
    Ok(exactly.map(u128::from))
}

/// Utilities decide Pareto-optimality and the shares; the listing knows the levels above those.
fn optimal<V: Vector>(
    agents: usize,
    columns: &[V],
    values: Option<&BundleValues<V>>,
    found: &Found<V>,
    budget: &Budget,
) -> Decided<(Row, Vec<Unsettled>)> {
    let parts =
        pareto_front::fold(agents, columns, budget, |(row, met): &mut (Row, Vec<V>), point| {
            let level = values.map_or(0, |values| values.level(&point.utilities));
            row[level] += point.count;
            if level == MINMAX_SHARE && found.envy_free.contains_key(&point.utilities) {
                met.push(point.utilities);
            }
        })?;
    let mut row = Row::default();
    parts.iter().for_each(|(part, _)| add(&mut row, part));
    let met: FxHashSet<&V> = parts.iter().flat_map(|(_, met)| met).collect();
    let mut unsettled = Vec::new();
    for (utilities, class) in &found.envy_free {
        let is_optimal = met.contains(utilities);
        if is_optimal {
            row[MINMAX_SHARE] -= class.counts.iter().sum::<u128>();
            add(&mut row, &class.counts);
        }
        let efficiency = if is_optimal { PARETO_OPTIMAL } else { SEQUENCEABLE };
        unsettled
            .extend(class.unsettled.iter().cloned().map(|owners| Unsettled { owners, efficiency }));
    }
    Ok((row, unsettled))
}
