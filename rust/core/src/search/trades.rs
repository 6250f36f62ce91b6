//! Trades among the objects placed so far. No later object can undo one, so they prune.

use super::Criterion;
use crate::Weight;

/// The trades that the criteria rule out; each kind includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum TradeClass {
    Nothing,
    /// One object for one, where both gain.
    Swaps,
    /// The same around a cycle of any length.
    Cycles,
    /// Several objects for several, where both gain.
    BundleSwaps,
    /// The same where one gains and the other does not lose.
    WeakBundleSwaps,
}

impl TradeClass {
    pub fn by(holds: &[Criterion]) -> Self {
        holds.iter().map(|&criterion| Self::by_one(criterion)).max().unwrap_or(Self::Nothing)
    }

    fn by_one(criterion: Criterion) -> Self {
        match criterion {
            Criterion::SwapOptimal => Self::Swaps,
            Criterion::Sequenceable => Self::Cycles,
            Criterion::Ceei => Self::BundleSwaps,
            Criterion::ParetoOptimal | Criterion::FractionallyParetoOptimal => {
                Self::WeakBundleSwaps
            }
            _ => Self::Nothing,
        }
    }

    /// Whether a trade in which two agents gain these amounts is ruled out.
    #[inline]
    pub fn covers<W: Weight>(self, one: W, other: W) -> bool {
        match self {
            Self::Nothing => false,
            Self::WeakBundleSwaps => one.min(other) >= W::ZERO && one.max(other) > W::ZERO,
            _ => one.min(other) > W::ZERO,
        }
    }
}

pub(super) struct Trades<W> {
    pub ruled_out: TradeClass,
    /// For each agent, subsets of her bundle from the empty one on, each as its worth to everybody.
    subsets: Vec<Vec<W>>,
    lengths_before: Vec<usize>,
    /// For the cycle search: the least that each agent reached would give up, and who is to do.
    offered: Vec<W>,
    pending: Vec<usize>,
}

impl<W: Weight> Trades<W> {
    /// Past this many subsets of a bundle, new objects are only traded alone.
    const SUBSETS: usize = 32;

    pub fn new(ruled_out: TradeClass, agents: usize) -> Self {
        let kept = if ruled_out >= TradeClass::BundleSwaps { agents } else { 0 };
        Self {
            ruled_out,
            subsets: vec![vec![W::ZERO; agents]; kept],
            lengths_before: Vec::new(),
            offered: vec![W::LIMIT; agents],
            pending: Vec::new(),
        }
    }

    /// Notes the last of `owners`, and says whether all is still well. `weights` has a row per
    /// object. Every call needs its `pop`.
    pub fn push(&mut self, weights: &[W], owners: &[usize]) -> bool {
        let (agents, newest) = (self.offered.len(), owners.len() - 1);
        let object = &weights[newest * agents..][..agents];
        (self.subsets.is_empty() || !self.opens_a_trade(owners[newest], object))
            && (self.ruled_out < TradeClass::Cycles || !self.closes_a_cycle(weights, owners))
    }

    pub fn pop(&mut self, agent: usize) {
        if let Some(length) = self.lengths_before.pop() {
            self.subsets[agent].truncate(length);
        }
    }

    fn opens_a_trade(&mut self, agent: usize, object: &[W]) -> bool {
        let (agents, own) = (object.len(), &mut self.subsets[agent]);
        let before = own.len();
        self.lengths_before.push(before);
        own.extend_from_within(..if before <= Self::SUBSETS * agents { before } else { agents });
        for subset in own[before..].chunks_exact_mut(agents) {
            subset.iter_mut().zip(object).for_each(|(worth, &weight)| *worth += weight);
        }
        self.subsets[agent][before..].chunks_exact(agents).any(|gives| {
            (0..agents).filter(|&other| other != agent).any(|other| {
                self.subsets[other].chunks_exact(agents).any(|gets| {
                    self.ruled_out.covers(gets[agent] - gives[agent], gives[other] - gets[other])
                })
            })
        })
    }

    fn closes_a_cycle(&mut self, weights: &[W], owners: &[usize]) -> bool {
        let (agents, newest) = (self.offered.len(), owners.len() - 1);
        let first = owners[newest];
        self.offered.fill(W::LIMIT);
        self.offered[first] = weights[newest * agents + first];
        self.pending.clear();
        self.pending.push(first);
        while let Some(agent) = self.pending.pop() {
            let offered = self.offered[agent];
            if weights[newest * agents + agent] > offered {
                return true;
            }
            for (object, &owner) in weights.chunks_exact(agents).zip(owners) {
                if object[agent] > offered && object[owner] < self.offered[owner] {
                    self.offered[owner] = object[owner];
                    if !self.pending.contains(&owner) {
                        self.pending.push(owner);
                    }
                }
            }
        }
        false
    }
}
