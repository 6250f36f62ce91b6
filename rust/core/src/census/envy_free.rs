//! Counting envy-free allocations, a bundle at a time.
//!
//! All that matters of the bundles given so far is their *claims*: the utilities of their owners,
//! and for everybody else the least that leaves her content. These confine what the next bundle may
//! be worth to each agent. All the ways in which the first two agents can share a set go through
//! the search together, and in the end are matched with the ways for the last two.

use num_traits::{CheckedMul, One, Saturating, Zero};

use super::bundle_values::{BundleValues, SHARES};
use super::check_memory;
use super::parallel::{TaskMeter, run_tasks};
use super::vector::{Lane, Vector};
use crate::support::bits::{members, subsets};
use crate::{Budget, Decided};

pub(super) fn count<V: Vector>(
    values: &BundleValues<V>,
    held: usize,
    budget: &Budget,
) -> Decided<u64> {
    let agents = values.agents;
    let held = check_size::<V>(agents, values.objects, held)?;
    let ones = |is_set: bool| if is_set { -V::Lane::one() } else { V::Lane::zero() };
    let before = (0..agents).map(|agent| V::from_fn(agents, |other| ones(other < agent)));
    let but = (0..agents).map(|agent| V::from_fn(agents, |other| ones(other != agent)));
    let search = Search {
        values,
        held,
        served: served(values, budget)?,
        before: before.collect(),
        but: but.collect(),
    };
    let parts = run_tasks(budget, 1, values.high.len(), |high, meter| search.task(high, meter))?;
    Ok(parts.iter().sum())
}

/// The memory in use with the table of [`served`], if that fits. Two agents need none.
pub(super) fn check_size<V: Vector>(agents: usize, objects: usize, held: usize) -> Decided<usize> {
    let entry = if agents > 2 { size_of::<(u16, V::Lane)>() + size_of::<u16>() } else { 0 };
    let bytes = held + (entry << objects);
    check_memory(bytes).map(|()| bytes)
}

/// For each set, the first agent from whom on all can have their minmax shares out of it.
fn served<V: Vector>(values: &BundleValues<V>, budget: &Budget) -> Decided<Vec<u16>> {
    if values.agents == 2 {
        return Ok(Vec::new());
    }
    // Objects are handed out in the best order, from the last agent back. A state is the number of
    // agents who still wait, and what the last of them lacks.
    let settled = |(mut waiting, mut lack): (u16, V::Lane)| {
        while waiting > 0 && lack <= V::Lane::zero() {
            waiting -= 1;
            lack = values.shares[SHARES - 1].at(usize::from(waiting.max(1)) - 1);
        }
        (waiting, lack)
    };
    let mut states = Vec::with_capacity(values.everything() + 1);
    states.push(settled((values.agents as u16 + 1, V::Lane::zero())));
    let mut meter = budget.meter();
    for set in 1..=values.everything() {
        meter.spend(1)?;
        let ending_with = |object: usize| match states[set ^ 1 << object] {
            (0, lack) => (0, lack),
            (waiting, lack) => {
                (waiting, lack - values.worth(usize::from(waiting) - 1, 1 << object))
            }
        };
        states.push(settled(members(set).map(ending_with).min().expect("the set is not empty")));
    }
    Ok(states.iter().map(|&(waiting, _)| waiting).collect())
}

struct Search<'a, V> {
    values: &'a BundleValues<V>,
    served: Vec<u16>,
    /// The memory in use, but for the lists of claims.
    held: usize,
    /// By agent, all bits set in the lanes before hers, and in all lanes but hers.
    before: Vec<V>,
    but: Vec<V>,
}

/// An agent's choice of a bundle out of what is left, and the bounds on its worth to everybody.
struct Turn<V> {
    agent: usize,
    left: usize,
    least: V,
    most: V,
}

/// The claims of several ways to give out the same objects. The lanes of those who have their
/// bundles are inverted, so that less is easier to meet in every lane.
type Claims<V> = Vec<V>;

impl<V: Vector> Search<'_, V> {
    /// The allocations in which `high` is the high half of what the first agent gets, or of what
    /// the first two get, if there are two more.
    fn task(&self, high: usize, meter: &mut TaskMeter) -> Decided<u64> {
        let (values, agents) = (self.values, self.values.agents);
        let shares = &values.shares[SHARES - 1];
        let mut lists = vec![Claims::new(); agents];
        if agents < 4 {
            lists[0].push(shares.clone());
            let turn = self.turn(0, agents, values.everything(), shares);
            return self.completions(&turn, [high], &mut lists, meter);
        }
        let mut count = 0;
        for set in (0..values.low.len()).map(|low| high << values.low_bits | low) {
            let left = values.everything() ^ set;
            meter.spend(1)?;
            if self.served[left] > 2 {
                continue;
            }
            // Nobody else can get more than all that is left.
            let (whole, mut limits) = (values.worths(set), values.worths(left));
            for agent in 0..2 {
                limits.as_mut()[agent] =
                    shares.at(agent).max(average(limits.at(agent), agents - 2));
            }
            let pairs = &mut lists[0];
            pairs.clear();
            self.bundles(&self.turn(0, 2, set, &limits), subsets(high), meter, |_, worths, _| {
                let mut claims = self.of_pair(0, worths, &whole);
                claims.combine(shares, Ord::max);
                claims.combine(&self.before[2], |a, b| a ^ b);
                pairs.push(claims);
                if pairs.len() == pairs.capacity() {
                    // Each thread has a list for each turn but the last, which may grow to double.
                    let copies = 2 * (agents - 3) * rayon::current_num_threads();
                    check_memory(self.held + copies * pairs.len() * whole.bytes())?;
                }
                Ok(())
            })?;
            count += self.onwards(2, left, &mut lists, meter)?;
        }
        Ok(count)
    }

    /// The turn of the first of `takers` agents, who share all that is left.
    #[inline]
    fn turn(&self, agent: usize, takers: usize, left: usize, claims: &V) -> Turn<V> {
        let (zero, agents) = (V::Lane::zero(), self.values.agents);
        let after: V::Lane = num_traits::cast(takers - 1).expect("the agents fit a lane");
        let worths = self.values.worths(left);
        let (mut least, mut most) = (V::zeros(agents), V::zeros(agents));
        for other in 0..agents {
            let (worth, claim) = (worths.at(other), claims.at(other));
            (least.as_mut()[other], most.as_mut()[other]) = if other == agent {
                (claim.max(average(worth, takers)), worth)
            } else if (agent..agent + takers).contains(&other) {
                (zero, (worth - claim).min(worth >> 1))
            } else {
                (claim.checked_mul(&after).map_or(zero, |others| (worth - others).max(zero)), claim)
            };
        }
        Turn { agent, left, least, most }
    }

    /// The envy-free ways to go on from any of the claims in the first list. The others are spare.
    fn onwards(
        &self,
        agent: usize,
        left: usize,
        lists: &mut [Claims<V>],
        meter: &mut TaskMeter,
    ) -> Decided<u64> {
        let Some(mut easiest) = lists[0].first().cloned() else { return Ok(0) };
        lists[0].iter().for_each(|claims| easiest.combine(claims, Ord::min));
        easiest.combine(&self.before[agent], |a, b| a ^ b);
        let turn = self.turn(agent, self.values.agents - agent, left, &easiest);
        self.completions(&turn, subsets(self.values.halves(left).1), lists, meter)
    }

    fn completions(
        &self,
        turn: &Turn<V>,
        highs: impl IntoIterator<Item = usize>,
        lists: &mut [Claims<V>],
        meter: &mut TaskMeter,
    ) -> Decided<u64> {
        let (agent, mut count) = (turn.agent, 0);
        let (list, spare) = lists.split_first_mut().expect("there is a list for each agent");
        let (before, whole) = (&self.before[agent], self.values.worths(turn.left));
        if agent + 2 < self.values.agents {
            self.bundles(turn, highs, meter, |bundle, worths, meter| {
                let left = turn.left ^ bundle;
                if usize::from(self.served[left]) <= agent + 1 {
                    self.narrow(list, agent, worths, left, &mut spare[0]);
                    count += self.onwards(agent + 1, left, spare, meter)?;
                }
                meter.spend(list.len())
            })?;
        } else if list.len() == 1 {
            // The bounds are then all that envy-freeness asks.
            self.bundles(turn, highs, meter, |_, _, _| {
                count += 1;
                Ok(())
            })?;
        } else {
            self.bundles(turn, highs, meter, |_, worths, meter| {
                let mut offer = self.of_pair(agent, worths, &whole);
                offer.combine(before, |a, b| a ^ b);
                count += list.iter().filter(|claims| offer.covers(claims)).count() as u64;
                meter.spend(list.len())
            })?;
        }
        Ok(count)
    }

    /// The claims that go with the agent's bundle, and what they become once she has it.
    #[inline]
    fn narrow(&self, list: &[V], agent: usize, worths: &V, left: usize, next: &mut Claims<V>) {
        let (before, after) = (&self.before[agent], &self.before[agent + 1]);
        let mut offer = self.values.worths(left);
        offer.combine(after, |a, b| a & !b);
        offer.combine(&masked(worths, after), |a, b| a | b);
        offer.combine(before, |a, b| a ^ b);
        next.clear();
        next.extend(list.iter().filter(|claims| offer.covers(claims)).cloned());
        for claims in next {
            claims.combine(before, |a, b| a ^ b);
            claims.combine(worths, Ord::max);
            claims.combine(after, |a, b| a ^ b);
        }
    }

    /// The claims when the agent has a bundle of these worths, and the next one the rest of `whole`.
    #[inline]
    fn of_pair(&self, agent: usize, worths: &V, whole: &V) -> V {
        let mut claims = whole.clone();
        claims.combine(worths, |a, b| a - b);
        claims.combine(&self.but[agent], |a, b| a & b);
        claims.combine(&masked(worths, &self.but[agent + 1]), Ord::max);
        claims
    }

    /// Visits the bundles within the bounds of the turn, with their worths.
    #[inline]
    fn bundles(
        &self,
        Turn { left, least, most, .. }: &Turn<V>,
        highs: impl IntoIterator<Item = usize>,
        meter: &mut TaskMeter,
        mut visit: impl FnMut(usize, &V, &mut TaskMeter) -> Decided<()>,
    ) -> Decided<()> {
        let values = self.values;
        let lows = values.halves(*left).0;
        let (mut floor, mut ceiling, mut worths) = (least.clone(), most.clone(), most.clone());
        let (row, mut work) = (1 << lows.count_ones(), 0);
        for high in highs {
            let base = &values.high[high];
            floor.clone_from(least);
            floor.combine(base, |a, b| a.saturating_sub(b));
            ceiling.clone_from(most);
            ceiling.combine(base, |a, b| a.saturating_sub(b));
            // Some set that is worth between `smallest` and `largest` could lie within the bounds.
            let within = |smallest: &V, largest: &V| {
                floor.all(|a| (smallest.at(a) <= ceiling.at(a)) & (largest.at(a) >= floor.at(a)))
            };
            work += 1;
            if !within(&values.low[0], &values.low[lows]) {
                continue;
            }
            for low in subsets(lows) {
                if within(&values.low[low], &values.low[low]) {
                    worths.clone_from(base);
                    worths.combine(&values.low[low], |a, b| a + b);
                    visit(high << values.low_bits | low, &worths, meter)?;
                }
            }
            meter.spend(row)?;
        }
        meter.spend(work * values.agents)
    }
}

#[inline]
fn masked<V: Vector>(vector: &V, mask: &V) -> V {
    let mut masked = vector.clone();
    masked.combine(mask, |a, b| a & b);
    masked
}

/// Rounded up.
#[inline]
fn average<L: Lane>(worth: L, parts: usize) -> L {
    let parts: L = num_traits::cast(parts).expect("the agents fit a lane");
    if worth > L::zero() { (worth - L::one()) / parts + L::one() } else { L::zero() }
}
