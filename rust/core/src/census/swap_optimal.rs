//! Listing swap-optimal allocations, among which are all the sequenceable ones.
//!
//! Whether a swap helps depends on just two objects and their owners. So each choice of an owner
//! strikes objects off the other agents' lists, which also bounds what they can still get.

use rustc_hash::FxHashMap;

use super::bundle_values::BundleValues;
use super::parallel::{TASKS, TaskMeter, run_tasks};
use super::vector::Vector;
use super::{CEEI, ENVY_FREE, MINMAX_SHARE, Options, Row, Unsettled, price_cycle};
use crate::sequences::is_sequenceable;
use crate::{Budget, Decided, Instance, Owners, Weight};

/// Whether an envy-free allocation is CEEI, if that can be told.
pub(super) type CeeiTest<'a> = &'a (dyn Fn(&[usize]) -> Decided<Option<bool>> + Sync);

pub(super) struct Enumerator<'a, V> {
    agents: usize,
    objects: usize,
    /// At `agent * objects + object`, what she strictly prefers to it, and what she prefers it to.
    better: Vec<u64>,
    worse: Vec<u64>,
    /// None when fairness is of no interest.
    values: Option<&'a BundleValues<V>>,
    /// Whether to go on where somebody cannot have her maxmin share.
    unfair_too: bool,
    settle_ceei: bool,
    ceei: CeeiTest<'a>,
}

pub(super) struct Found<V> {
    /// Sequenceable or not. Complete only with `unfair_too`.
    pub swap_optimal: Row,
    /// Leaves out those at the lowest level.
    pub sequenceable: Row,
    /// By their utilities, the envy-free sequenceable allocations: not known to be CEEI, and CEEI.
    pub envy_free: FxHashMap<V, [u64; 2]>,
    /// Counted as envy-free, but perhaps CEEI.
    pub unsettled: Vec<(V, Owners)>,
}

impl<V: Vector> Found<V> {
    pub fn nothing() -> Self {
        let (envy_free, unsettled) = (FxHashMap::default(), Vec::new());
        Self { swap_optimal: Row::default(), sequenceable: Row::default(), envy_free, unsettled }
    }

    /// The table has room to spare, and holds its old and its new storage while it grows.
    fn bytes(&self) -> usize {
        let class =
            self.envy_free.keys().next().map_or(0, |key| key.bytes() + size_of::<[u64; 2]>());
        let unsettled = self
            .unsettled
            .first()
            .map_or(0, |(key, owners)| key.bytes() + Unsettled::bytes(owners.len()));
        4 * class * self.envy_free.len() + unsettled * self.unsettled.len()
    }

    fn merge(&mut self, other: Self) {
        super::add(&mut self.swap_optimal, &other.swap_optimal);
        super::add(&mut self.sequenceable, &other.sequenceable);
        for (utilities, counts) in other.envy_free {
            let own = self.envy_free.entry(utilities).or_default();
            *own = [own[0] + counts[0], own[1] + counts[1]];
        }
        self.unsettled.extend(other.unsettled);
    }
}

/// One task's search, from the last object to the first.
struct Traversal<'a, 'b, V> {
    enumerator: &'a Enumerator<'a, V>,
    /// At `left * agents + agent`, with `left` objects to go: what she has, or may still get.
    reach: Vec<u64>,
    owners: Owners,
    /// The objects from here on have their owners fixed by the task.
    fixed: usize,
    found: Found<V>,
    /// The memory in use elsewhere.
    held: usize,
    meter: &'a mut TaskMeter<'b>,
}

impl<'a, V: Vector> Enumerator<'a, V> {
    pub fn new<W: Weight>(
        instance: &Instance<W>,
        values: Option<&'a BundleValues<V>>,
        options: &Options,
        ceei: CeeiTest<'a>,
    ) -> Self {
        let better = instance.masks(|other, own| other > own);
        let worse = instance.masks(|other, own| other < own);
        let (agents, objects) = (instance.agents(), instance.objects());
        let Options { swap: unfair_too, settle_ceei, .. } = *options;
        Self { agents, objects, better, worse, values, unfair_too, settle_ceei, ceei }
    }

    pub fn run(&self, held: usize, budget: &Budget) -> Decided<Found<V>> {
        let Self { agents, objects, .. } = *self;
        let depth = ((4 * TASKS).ilog(agents) as usize).min(objects / 2);
        let parts = run_tasks(budget, 1, agents.pow(depth as u32), |mut task, meter| {
            let mut owners = vec![0; objects];
            for owner in &mut owners[objects - depth..] {
                (*owner, task) = (task % agents, task / agents);
            }
            let reach = vec![u64::MAX >> (64 - objects); (objects + 1) * agents];
            let (fixed, found) = (objects - depth, Found::nothing());
            let mut traversal =
                Traversal { enumerator: self, reach, owners, fixed, found, held, meter };
            traversal.descend(objects, self.values).map(|()| traversal.found)
        })?;
        let mut found = Found::nothing();
        for part in parts {
            budget.check()?;
            found.merge(part);
        }
        Ok(found)
    }
}

impl<V: Vector> Traversal<'_, '_, V> {
    /// `fair` is None once somebody cannot have her maxmin share.
    fn descend(&mut self, left: usize, fair: Option<&BundleValues<V>>) -> Decided<()> {
        let Enumerator { agents, objects, better, worse, unfair_too, .. } = self.enumerator;
        let Some(object) = left.checked_sub(1) else {
            return fair.map_or(Ok(()), |values| self.classify(values));
        };
        let (bit, owner) = (1u64 << object, self.owners[object]);
        for taker in if object < self.fixed { 0..*agents } else { owner..owner + 1 } {
            let (after, before) = self.reach[object * agents..].split_at_mut(*agents);
            if before[taker] & bit == 0 {
                continue;
            }
            self.meter.spend(*agents)?;
            let (wanted, mut placeable) = (better[taker * objects + object], 0);
            for (agent, (after, before)) in after.iter_mut().zip(&*before).enumerate() {
                *after = before & !(wanted & worse[agent * objects + object] | bit);
                placeable |= *after;
            }
            after[taker] |= bit;
            if !placeable & (bit - 1) != 0 {
                continue;
            }
            let fair = fair.filter(|values| {
                let enough = |(a, &set)| values.worth(a, set as usize) >= values.shares[0].at(a);
                after.iter().enumerate().all(enough)
            });
            self.found.swap_optimal[0] += u128::from(object == 0 && fair.is_none());
            if fair.is_some() || *unfair_too {
                self.owners[object] = taker;
                self.descend(object, fair)?;
            }
        }
        Ok(())
    }

    fn classify(&mut self, values: &BundleValues<V>) -> Decided<()> {
        let Enumerator { agents, objects, better, settle_ceei, ceei, .. } = self.enumerator;
        let (bundles, owners) = (&self.reach[..*agents], &self.owners);
        let utilities = V::from_fn(*agents, |agent| values.worth(agent, bundles[agent] as usize));
        let unenvied = |&bundle: &u64| {
            let (low, high) = values.halves(bundle as usize);
            let (low, high) = (&values.low[low], &values.high[high]);
            utilities.all(|a| low.at(a) + high.at(a) <= utilities.at(a))
        };
        let mut level = values.level(&utilities);
        level += usize::from(level == MINMAX_SHARE && bundles.iter().all(unenvied));
        if is_sequenceable(values.everything() as u64, |object| {
            better[owners[object] * objects + object]
        }) {
            if level == ENVY_FREE {
                let is_refuted = *settle_ceei && price_cycle::exists(values, bundles, &utilities);
                let verdict = if is_refuted { Some(false) } else { ceei(owners)? };
                self.meter.spend(1 << 10)?;
                let (is_ceei, before) = (verdict == Some(true), self.found.bytes());
                level = if is_ceei { CEEI } else { ENVY_FREE };
                if verdict.is_none() {
                    self.found.unsettled.push((utilities.clone(), owners.clone()));
                }
                self.found.envy_free.entry(utilities).or_default()[usize::from(is_ceei)] += 1;
                self.meter.hold(self.found.bytes() - before, self.held)?;
            }
            self.found.sequenceable[level] += 1;
        }
        self.found.swap_optimal[level] += 1;
        Ok(())
    }
}
