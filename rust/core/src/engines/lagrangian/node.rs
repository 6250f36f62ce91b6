//! A set of allocations: some objects are given, and the rest are open to some of the agents.

use crate::{Instance, Weight};

pub const NOBODY: usize = usize::MAX;

/// A level that an agent may be the one to reach, and the utility that it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Threshold<W> {
    pub level: usize,
    pub need: W,
}

#[derive(Clone)]
pub struct Node<W> {
    pub owners: Vec<usize>,
    /// What each agent has from the objects given.
    pub held: Vec<W>,
    /// For each agent, the objects that she values and may still get.
    pub open: Vec<Vec<u32>>,
    /// The objects that are open to several agents.
    pub contested: Vec<usize>,
    pub prices: Vec<i64>,
    /// For each agent, lowest first; empty where the relaxation has no levels.
    pub thresholds: Vec<Vec<Threshold<W>>>,
}

impl<W: Weight> Node<W> {
    pub fn root(
        instance: &Instance<W>,
        prices: Vec<i64>,
        thresholds: Vec<Vec<Threshold<W>>>,
    ) -> Self {
        let (agents, objects) = (instance.agents(), instance.objects());
        let valued = |agent| {
            (0..objects as u32).filter(|&o| instance.weight(agent, o as usize) > W::ZERO).collect()
        };
        Self {
            owners: vec![NOBODY; objects],
            held: vec![W::ZERO; agents],
            open: (0..agents).map(valued).collect(),
            contested: (0..objects).collect(),
            prices,
            thresholds,
        }
    }

    /// The number of choices left.
    pub fn size(&self) -> usize {
        self.open.iter().map(Vec::len).chain(self.thresholds.iter().map(Vec::len)).sum()
    }

    pub fn bytes(&self) -> usize {
        let count: usize = self.thresholds.iter().map(Vec::len).sum();
        4 * self.size()
            + size_of::<Threshold<W>>() * count
            + 24 * self.owners.len()
            + 96 * self.held.len()
    }

    pub fn give(&mut self, instance: &Instance<W>, agent: usize, object: usize) {
        self.owners[object] = agent;
        self.held[agent] += instance.weight(agent, object);
    }

    /// Hands over what only one agent claims, and may drop the claims of those who have enough.
    pub fn propagate(&mut self, instance: &Instance<W>, stop_at_needs: bool) {
        let mut claims = vec![(0, 0); self.owners.len()];
        loop {
            for (agent, open) in self.open.iter_mut().enumerate() {
                let content = stop_at_needs
                    && self.thresholds[agent]
                        .last()
                        .is_some_and(|top| top.need <= self.held[agent]);
                open.retain(|&object| !content && self.owners[object as usize] == NOBODY);
                for &object in open.iter() {
                    claims[object as usize] = (claims[object as usize].0 + 1, agent);
                }
            }
            let mut gave = false;
            let mut contested = std::mem::take(&mut self.contested);
            contested.retain(|&object| {
                let (count, agent) = std::mem::take(&mut claims[object]);
                if count == 1 {
                    self.give(instance, agent, object);
                    gave = true;
                }
                count > 1
            });
            self.contested = contested;
            if !gave {
                return;
            }
        }
    }

    /// Keeps an object from an agent, once the case in which she gets it is covered. That also
    /// covers the agents who are just like her, and the objects that are just like it.
    pub fn exclude(&mut self, instance: &Instance<W>, agent: usize, object: usize) {
        let claims = |agent: usize| {
            let mut claims = vec![W::ZERO; self.owners.len()];
            for &open in &self.open[agent] {
                claims[open as usize] = instance.weight(agent, open as usize);
            }
            claims
        };
        let own = claims(agent);
        let mut alike: Vec<bool> = own.iter().map(|&weight| weight == own[object]).collect();
        let mut twins = Vec::new();
        for other in 0..self.held.len() {
            let theirs = claims(other);
            alike.iter_mut().zip(&theirs).for_each(|(same, &w)| *same &= w == theirs[object]);
            if (self.held[other], &self.thresholds[other], &theirs)
                == (self.held[agent], &self.thresholds[agent], &own)
            {
                twins.push(other);
            }
        }
        for twin in twins {
            self.open[twin].retain(|&open| !alike[open as usize]);
        }
    }
}
