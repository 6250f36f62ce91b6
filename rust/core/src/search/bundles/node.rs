//! The bundles that each agent may still get, and the ways to strike some out.

use super::Mask;
use super::pairs::Pairs;
use crate::support::bits::members;
use crate::support::budget::Meter;
use crate::support::logarithm::ONE;
use crate::{Decided, Instance};

/// Prices are improved for so many steps, on so many of each agent's bundles.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub steps: usize,
    pub bundles: usize,
}

/// A change for each object, and none for the padding of [`Bundle::first`].
type PriceChanges = [i64; 128];

#[derive(Clone, Copy)]
pub(super) struct Bundle {
    pub mask: Mask,
    pub utility: i64,
    pub loss: i64,
    /// Its place in [`Pairs`].
    pub number: u32,
    /// Its first objects, which are priced without a branch.
    first: [u8; 4],
}

impl Bundle {
    pub fn new(mask: Mask, utility: i64, loss: i64) -> Self {
        let mut objects = members(mask);
        let first = [(); 4].map(|()| objects.next().unwrap_or(64) as u8);
        Self { mask, utility, loss, number: 0, first }
    }

    #[inline]
    fn loss_after(&self, changes: &PriceChanges) -> i64 {
        let change = |at: usize| changes[usize::from(self.first[at] & 127)];
        let mut loss = self.loss + change(0) + change(1) + change(2) + change(3);
        if self.first[3] < 63 {
            let rest = self.mask & Mask::MAX << (self.first[3] + 1);
            loss += members(rest).map(|object| changes[object]).sum::<i64>();
        }
        loss
    }
}

#[derive(Clone)]
pub(super) struct Node {
    /// For each agent, by rising loss. An allocation is worth the bound, less its bundles' losses.
    pub lists: Vec<Vec<Bundle>>,
    pub bound: i64,
    /// An agent is closed once she has one bundle, and all that conflict with it are struck out.
    pub open_agents: u64,
    pub open_objects: Mask,
}

impl Node {
    /// A search for a bundle's support gives up after so many.
    const LONGEST_SCAN: usize = 400;

    pub fn root(instance: &Instance<i64>, mut lists: Vec<Vec<Bundle>>, bound: i64) -> Self {
        lists.iter_mut().for_each(|list| list.sort_unstable_by_key(|bundle| bundle.loss));
        let all = |count: usize| u64::MAX >> (64 - count);
        let (open_agents, open_objects) = (all(instance.agents()), all(instance.objects()));
        Self { lists, bound, open_agents, open_objects }
    }

    pub fn size(&self) -> usize {
        members(self.open_agents).map(|agent| self.lists[agent].len()).sum()
    }

    /// The part of this node in which the agent holds the bundle.
    pub fn with(&self, agent: usize, held: &Bundle, pairs: &Pairs, target: i64) -> Self {
        let (bound, open_agents) = (self.bound - held.loss, self.open_agents & !(1 << agent));
        let narrowed = |(other, list): (usize, &Vec<Bundle>)| match other {
            _ if other == agent => vec![Bundle { loss: 0, ..*held }],
            _ if open_agents >> other & 1 == 0 => list.clone(),
            _ => {
                let near = &list[..list.partition_point(|bundle| bundle.loss <= bound - target)];
                let fits = pairs.beside(agent, held, other);
                let mut kept = Vec::with_capacity(near.len());
                kept.extend(near.iter().filter(|bundle| fits(bundle)));
                kept
            }
        };
        let lists = self.lists.iter().enumerate().map(narrowed).collect();
        let open_objects = self.open_objects & !held.mask;
        Self { lists, bound, open_agents, open_objects }
    }

    /// Closes the agents who have one bundle, and binds an agent to what only she can take.
    pub fn propagate(&mut self, pairs: &Pairs, target: i64) -> bool {
        loop {
            let (mut reach, mut once, mut twice, mut least) = ([0; 64], 0, 0, 0);
            for agent in members(self.open_agents) {
                let Some(first) = self.lists[agent].first() else { return false };
                reach[agent] = self.lists[agent].iter().fold(0, |all, bundle| all | bundle.mask);
                (twice, once) = (twice | once & reach[agent], once | reach[agent]);
                least += first.loss;
            }
            if once != self.open_objects || self.bound - least < target {
                return false;
            }
            let before = self.open_agents;
            for agent in members(before) {
                let hers = reach[agent] & !twice;
                if hers != 0 {
                    self.lists[agent].retain(|bundle| bundle.mask & hers == hers);
                }
                if let [held] = self.lists[agent][..] {
                    self.open_agents &= !(1 << agent);
                    self.open_objects &= !held.mask;
                    self.bound -= held.loss;
                    for other in members(self.open_agents) {
                        self.lists[other].retain(pairs.beside(agent, &held, other));
                    }
                }
            }
            if self.open_agents == before {
                return members(before).all(|agent| !self.lists[agent].is_empty());
            }
        }
    }

    /// Lowers the bound by subgradient steps, and strikes out what loses too much.
    pub fn reprice(&mut self, target: i64, effort: Effort) -> bool {
        if self.lists.iter().any(Vec::is_empty) {
            return false;
        }
        let mut changes = self.descend(target, effort);
        let (mut leasts, mut bound) = self.bound_after(&changes);
        if bound > self.bound {
            changes.fill(0);
            (leasts, bound) = self.bound_after(&changes);
        }
        self.bound = bound;
        for agent in members(self.open_agents).take_while(|_| bound >= target) {
            self.lists[agent].retain_mut(|bundle| {
                bundle.loss = bundle.loss_after(&changes) - leasts[agent];
                bundle.loss <= bound - target
            });
            self.lists[agent].sort_unstable_by_key(|bundle| bundle.loss);
        }
        bound >= target
    }

    /// Each agent's least loss, and the bound.
    fn bound_after(&self, changes: &PriceChanges) -> ([i64; 64], i64) {
        let mut leasts = [0; 64];
        for agent in members(self.open_agents) {
            let losses = self.lists[agent].iter().map(|bundle| bundle.loss_after(changes));
            leasts[agent] = losses.min().unwrap_or(0);
        }
        (leasts, self.bound + changes.iter().sum::<i64>() - leasts.iter().sum::<i64>())
    }

    fn descend(&self, target: i64, effort: Effort) -> PriceChanges {
        let (mut changes, mut direction) = ([0; 128], [0.0f32; 64]);
        let (mut best, mut least, mut scale, mut stalls) = (changes, i64::MAX, 1.0, 0);
        for _ in 0..effort.steps {
            let mut slack = self.bound - target + changes[..64].iter().sum::<i64>();
            direction.iter_mut().for_each(|excess| *excess *= 0.6);
            members(self.open_objects).for_each(|object| direction[object] -= 1.0);
            for agent in members(self.open_agents) {
                let near = self.lists[agent].iter().take(effort.bundles);
                let choices = near.map(|bundle| (bundle.loss_after(&changes), bundle.mask));
                let (loss, mask) = choices.min_by_key(|choice| choice.0).unwrap_or_default();
                slack -= loss;
                members(mask).for_each(|object| direction[object] += 1.0);
            }
            stalls += 1;
            if slack < least {
                (best, least, stalls) = (changes, slack, 0);
            } else if stalls % 3 == 0 {
                scale *= 0.7;
            }
            let norm: f32 = direction.iter().map(|excess| excess * excess).sum();
            if slack < 0 || norm < 0.5 {
                break;
            }
            let length = scale * (least + ONE / 256).min(ONE / 3) as f32 / norm;
            changes
                .iter_mut()
                .zip(direction)
                .for_each(|(c, excess)| *c += (length * excess) as i64);
        }
        best
    }

    /// Strikes out each bundle beside which the others would lose too much, or have nothing.
    pub fn probe(&mut self, pairs: &Pairs, target: i64, meter: &mut Meter) -> Decided<bool> {
        let mut order = Vec::from_iter(members(self.open_agents));
        order.sort_by_key(|&agent| self.lists[agent].len());
        for &agent in &order {
            let mut list = std::mem::take(&mut self.lists[agent]);
            meter.spend(list.len() * order.len())?;
            list.retain(|held| {
                let mut left = self.bound - target - held.loss;
                order.iter().filter(|&&other| other != agent).all(|&other| {
                    let fits = pairs.beside(agent, held, other);
                    let mut near = self.lists[other].iter().enumerate();
                    let support = near.find(|&(at, bundle)| {
                        bundle.loss > left || at == Self::LONGEST_SCAN || fits(bundle)
                    });
                    support.is_some_and(|(_, bundle)| {
                        left -= bundle.loss;
                        left >= 0
                    })
                })
            });
            self.lists[agent] = list;
            if self.lists[agent].is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A dear object, as a mask, that parts the agent's bundles about evenly.
    pub fn pivot(&self, agent: usize, prices: &[i64]) -> Mask {
        let (list, mut counts) = (&self.lists[agent], [0; 64]);
        list.iter().flat_map(|bundle| members(bundle.mask)).for_each(|object| counts[object] += 1);
        let merit = |&o: &usize| counts[o].min(list.len() - counts[o]) as i128 * prices[o] as i128;
        members(self.open_objects).max_by_key(merit).map_or(0, |object| 1 << object)
    }
}
