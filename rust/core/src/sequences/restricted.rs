//! Whether an allocation can come from a restricted class of sequences, ties included.
//!
//! In rounds, an agent's r-th pick is worth her r-th best object. So each object has a last round,
//! the first in which somebody takes something worse, and matters to the order of a round only
//! when it is picked in that very round.

use rustc_hash::FxHashSet;

use crate::sequences::{generates, sequence};
use crate::support::budget::{Meter, check_memory};
use crate::{Budget, Decided, Instance, Weight};

/// Where the agents do not divide the objects evenly, the last round is cut short.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SequenceClass {
    Any,
    /// The numbers of turns differ by at most one.
    Balanced,
    /// Everyone picks once a round.
    RecursivelyBalanced,
    /// Every round has the same order.
    StrictAlternation,
    /// Every round reverses the one before.
    BalancedAlternation,
}

/// The objects in the order picked, under a sequence of the class that generates the allocation.
pub fn picks_in_class<W: Weight>(
    instance: &Instance<W>,
    owners: &[usize],
    class: SequenceClass,
    budget: &Budget,
) -> Decided<Option<Vec<usize>>> {
    let Ok(picks) = sequence(instance, owners) else { return Ok(None) };
    if class == SequenceClass::Any {
        return Ok(Some(picks));
    }
    let bundles = instance.ranked_bundles(owners);
    let (full_rounds, rounds) =
        (owners.len() / bundles.len(), owners.len().div_ceil(bundles.len()));
    if bundles.iter().any(|bundle| !(full_rounds..=rounds).contains(&bundle.len())) {
        return Ok(None);
    }
    if class == SequenceClass::Balanced {
        return Ok(Some(picks));
    }
    let Some(needs) = needs(instance, &bundles) else { return Ok(None) };
    let reversed = |round: usize| class == SequenceClass::BalancedAlternation && round % 2 == 1;
    let mut meter = budget.meter();
    let mut turns = Vec::with_capacity(rounds * bundles.len());
    let mut order = Vec::new();
    for round in 0..rounds {
        if round == 0 || class == SequenceClass::RecursivelyBalanced {
            let end = if class == SequenceClass::RecursivelyBalanced { round + 1 } else { rounds };
            let mut search = OrderSearch::new(&needs, round..end, reversed);
            if !search.complete(&mut meter)? {
                return Ok(None);
            }
            order = search.order;
        }
        let start = turns.len();
        turns.extend(order.iter().filter(|&&agent| round < bundles[agent].len()));
        if reversed(round) {
            turns[start..].reverse();
        }
    }
    Ok(Some(generates(instance, &turns, owners).expect("the order meets every need")))
}

/// An agent must come before all the agents of at least one of these groups.
type Need = Vec<Vec<usize>>;

/// For each agent, her needs with their rounds. `None` if an object cannot make its last round.
fn needs<W: Weight>(
    instance: &Instance<W>,
    bundles: &[Vec<usize>],
) -> Option<Vec<Vec<(usize, Need)>>> {
    // For each object, its last round and the agents who would otherwise take it in that round.
    let mut last: Vec<(usize, Vec<usize>)> = vec![(usize::MAX, Vec::new()); instance.objects()];
    for (agent, bundle) in bundles.iter().enumerate() {
        let row = instance.row(agent);
        for (object, (last_round, rivals)) in last.iter_mut().enumerate() {
            let round = bundle.partition_point(|&own| row[own] >= row[object]);
            if round < bundle.len() && round <= *last_round {
                if round < std::mem::replace(last_round, round) {
                    rivals.clear();
                }
                rivals.push(agent);
            }
        }
    }
    let full_rounds = instance.objects() / bundles.len();
    let short: Vec<usize> =
        (0..bundles.len()).filter(|&a| bundles[a].len() == full_rounds).collect();
    let needs_of = |(agent, bundle): (usize, &Vec<usize>)| {
        let mut schedule = bundle.clone();
        schedule.sort_by_key(|&object| (-instance.weight(agent, object), last[object].0));
        let mut needs = Vec::new();
        for (round, &object) in schedule.iter().enumerate() {
            if last[object].0 < round {
                return None;
            }
            if last[object].0 == round {
                let alike = schedule[..=round].iter().rev().take_while(|&&other| {
                    last[other].0 == round
                        && instance.weight(agent, other) == instance.weight(agent, object)
                });
                needs.push((round, alike.map(|&other| last[other].1.clone()).collect()));
            }
        }
        if bundle.len() > full_rounds {
            needs.push((full_rounds, vec![short.clone()]));
        }
        Some(needs)
    };
    bundles.iter().enumerate().map(needs_of).collect()
}

/// Builds an order of the agents from its end. Needs from forward rounds only get easier as more
/// agents are placed, so the search branches only over ties in reversed rounds.
struct OrderSearch<'a> {
    /// For each agent, the needs for which a whole group must be placed before she is.
    placed_needs: Vec<Vec<&'a Need>>,
    /// For each agent, the needs for which a whole group must still be unplaced.
    unplaced_needs: Vec<Vec<&'a Need>>,
    placed: Vec<bool>,
    order: Vec<usize>,
    dead_ends: FxHashSet<Vec<bool>>,
}

impl<'a> OrderSearch<'a> {
    fn new(
        needs: &'a [Vec<(usize, Need)>],
        rounds: std::ops::Range<usize>,
        reversed: impl Fn(usize) -> bool,
    ) -> Self {
        let select = |in_reversed: bool| {
            let wanted = |round: &usize| rounds.contains(round) && reversed(*round) == in_reversed;
            let own = |needs: &'a Vec<(usize, Need)>| {
                needs.iter().filter(|(round, _)| wanted(round)).map(|(_, need)| need).collect()
            };
            needs.iter().map(own).collect()
        };
        Self {
            placed_needs: select(false),
            unplaced_needs: select(true),
            placed: vec![false; needs.len()],
            order: Vec::new(),
            dead_ends: FxHashSet::default(),
        }
    }

    fn met(&self, needs: &[&Need], placed: bool) -> bool {
        let whole = |group: &Vec<usize>| group.iter().all(|&agent| self.placed[agent] == placed);
        needs.iter().all(|need| need.iter().any(whole))
    }

    fn complete(&mut self, meter: &mut Meter) -> Decided<bool> {
        let agents = self.placed.len();
        meter.spend(agents)?;
        let open: Vec<usize> = (0..agents).rev().filter(|&agent| !self.placed[agent]).collect();
        if open.is_empty() {
            self.order.reverse();
            return Ok(true);
        }
        if self.dead_ends.contains(&self.placed)
            || !open.iter().all(|&agent| self.met(&self.unplaced_needs[agent], false))
        {
            return Ok(false);
        }
        let mut wanted_unplaced = vec![false; agents];
        for need in open.iter().flat_map(|&agent| &self.unplaced_needs[agent]) {
            need.iter().flatten().for_each(|&agent| wanted_unplaced[agent] = true);
        }
        let mut ready = open;
        ready.retain(|&agent| self.met(&self.placed_needs[agent], true));
        let harmless: Vec<usize> = ready.iter().copied().filter(|&a| !wanted_unplaced[a]).collect();
        let steps =
            if harmless.is_empty() { ready.chunks(1).collect() } else { vec![&harmless[..]] };
        for step in steps {
            step.iter().for_each(|&agent| self.placed[agent] = true);
            self.order.extend(step);
            if self.complete(meter)? {
                return Ok(true);
            }
            step.iter().for_each(|&agent| self.placed[agent] = false);
            self.order.truncate(self.order.len() - step.len());
        }
        check_memory(self.dead_ends.len() * (agents + 96))?;
        self.dead_ends.insert(self.placed.clone());
        Ok(false)
    }
}
