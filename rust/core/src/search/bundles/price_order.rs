//! What the bundles placed so far say about the prices of a CEEI.
//!
//! Every bundle costs the budget, and what an agent prefers to her own costs more. Call two lots
//! dear together if they are known to cost more. If X is dear with one half of a bundle, and Y with
//! the other, then X and Y are dear together. This is the closure of an octagon (Miné, 2006, "The
//! octagon abstract domain"), and it finds most reasons for having no prices long before a leaf.

use super::node::{Bundle, Node};
use super::{Mask, worth};
use crate::Instance;
use crate::support::bits::{members, subsets};

/// A set of lots. The first lots are the single objects, so the low bits are a [`Mask`].
type Lots = u128;
const MOST_LOTS: usize = Lots::BITS as usize;
/// Enough for all the ways to cut four objects in two.
const CUTS_PER_BUNDLE: usize = 7;

struct PriceOrder {
    agents: usize,
    lots: Vec<Mask>,
    /// Two lots that make up a placed bundle.
    halves: Vec<[usize; 2]>,
    /// A row per lot.
    worths: Vec<i64>,
    dear: [Lots; MOST_LOTS],
}

/// Strikes out the bundles that no prices support. Returns whether everybody has one left.
pub(super) fn propagate(instance: &Instance<i64>, node: &mut Node) -> bool {
    let mut order = PriceOrder::new(instance, node);
    if order.halves.is_empty() {
        return true;
    }
    let greatest = |list: &Vec<Bundle>| list.iter().map(|bundle| bundle.utility).max();
    let ceilings = Vec::from_iter(node.lists.iter().map(|list| greatest(list).unwrap_or(0)));
    order.note_preferences(&ceilings);
    if !order.close() {
        return false;
    }
    let (agents, needs) = (order.agents, order.needs());
    // What each agent would gain by giving a free object for a cheaper lot, and where she would.
    let (mut gains, mut overpriced) = (vec![0; instance.objects() * agents], vec![0; agents]);
    for object in members(node.open_objects) {
        let gains = &mut gains[object * agents..][..agents];
        order.best_cheaper(object, 0, gains);
        for (agent, gain) in gains.iter_mut().enumerate() {
            *gain = (*gain - instance.weight(agent, object)).max(0);
            overpriced[agent] |= Mask::from(*gain > 0) << object;
        }
    }
    let is_affordable = |mask: Mask| {
        let by_swap = |agent: usize| {
            let gain = members(mask).map(|object| gains[object * agents + agent]).max();
            worth(instance.row(agent), mask) + gain.unwrap_or(0) <= ceilings[agent]
        };
        members(mask).all(|object| order.dear[object] as Mask & mask & !(1 << object) == 0)
            && (mask.count_ones() < 3
                || (0..agents).all(|agent| mask & overpriced[agent] == 0 || by_swap(agent)))
    };
    members(node.open_agents).all(|agent| {
        node.lists[agent].retain(|bundle| {
            bundle.utility >= needs[agent]
                && bundle.mask & overpriced[agent] == 0
                && is_affordable(bundle.mask)
        });
        !node.lists[agent].is_empty()
    })
}

impl PriceOrder {
    fn new(instance: &Instance<i64>, node: &Node) -> Self {
        let agents = instance.agents();
        let mut lots = Vec::from_iter((0..instance.objects()).map(|object| 1 << object));
        let mut halves = Vec::new();
        for agent in (0..agents).filter(|agent| node.open_agents >> agent & 1 == 0) {
            let held = node.lists[agent][0].mask;
            let parts = subsets(held & (held - 1)).filter(|&part| part != 0);
            for part in parts.take(CUTS_PER_BUNDLE.min((MOST_LOTS - lots.len()) / 2)) {
                halves.push([part, held ^ part].map(|lot| {
                    if lot.is_power_of_two() {
                        return lot.trailing_zeros() as usize;
                    }
                    lots.push(lot);
                    lots.len() - 1
                }));
            }
        }
        let row = |&lot: &Mask| (0..agents).map(move |agent| worth(instance.row(agent), lot));
        let worths = lots.iter().flat_map(row).collect();
        Self { agents, lots, halves, worths, dear: [0; MOST_LOTS] }
    }

    fn worths(&self, lot: usize) -> &[i64] {
        &self.worths[lot * self.agents..][..self.agents]
    }

    /// Two lots are dear if they are worth more to an agent than she can end with.
    fn note_preferences(&mut self, ceilings: &[i64]) {
        for (one, &lot) in self.lots.iter().enumerate() {
            let mut dear: Lots = 0;
            for (agent, (&own, &ceiling)) in self.worths(one).iter().zip(ceilings).enumerate() {
                if 2 * own > ceiling {
                    let others = self.worths[agent..].iter().step_by(self.agents).rev();
                    dear |=
                        others.fold(0, |all, other| all << 1 | Lots::from(own + other > ceiling));
                }
            }
            for other in members(dear).filter(|&other| lot & self.lots[other] == 0) {
                self.dear[one] |= 1 << other;
                self.dear[other] |= 1 << one;
            }
        }
    }

    /// Returns false if a bundle would cost more than the budget.
    fn close(&mut self) -> bool {
        for &[one, other] in &self.halves {
            let with = [self.dear[one], self.dear[other]];
            for (near, far, half) in [(with[0], with[1], other), (with[1], with[0], one)] {
                // A half that is dear with itself costs more than the other, which is a way back.
                let reached = if far >> half & 1 == 1 { far | near } else { far };
                members(near).for_each(|lot| self.dear[lot] |= reached);
            }
        }
        self.halves.iter().all(|&[one, other]| self.dear[one] >> other & 1 == 0)
    }

    /// For each agent, the most that a lot is worth which is cheaper than this and not in `avoid`.
    fn best_cheaper(&self, lot: usize, avoid: Mask, best: &mut [i64]) {
        best.fill(0);
        for (half, rest) in self.halves.iter().flat_map(|&[a, b]| [(a, b), (b, a)]) {
            if self.dear[lot] >> half & 1 == 1 && self.lots[rest] & avoid == 0 {
                best.iter_mut().zip(self.worths(rest)).for_each(|(best, &w)| *best = w.max(*best));
            }
        }
    }

    /// Everybody can afford a placed bundle in which one half is changed for something cheaper.
    fn needs(&self) -> Vec<i64> {
        let (mut needs, mut best) = (vec![0; self.agents], vec![0; self.agents]);
        for (changed, kept) in self.halves.iter().flat_map(|&[a, b]| [(a, b), (b, a)]) {
            self.best_cheaper(changed, self.lots[kept], &mut best);
            for ((need, best), kept) in needs.iter_mut().zip(&best).zip(self.worths(kept)) {
                *need = (best + kept).max(*need);
            }
        }
        needs
    }
}
