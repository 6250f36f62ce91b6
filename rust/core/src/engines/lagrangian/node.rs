//! A set of allocations: some objects are given, and the rest are open to some of the agents.
//!
//! Nothing is lost by keeping an object from those who lose by it, unless all do. Of such a chore,
//! what an agent wants is to be spared it, so that counts as a good that all but one can have.

use crate::{Matrix, Weight};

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
    /// What each agent has at worst: the objects given, and every chore that is open to her.
    pub held: Vec<W>,
    /// For each agent, the chores, and the objects that she values, that she may still get.
    pub open: Vec<Vec<u32>>,
    /// The objects that are open to several agents.
    pub contested: Vec<usize>,
    pub prices: Vec<i64>,
    /// For each agent, lowest first; empty where the relaxation has no levels.
    pub thresholds: Vec<Vec<Threshold<W>>>,
}

impl<W: Weight> Node<W> {
    pub fn root(matrix: &Matrix<W>, prices: Vec<i64>, thresholds: Vec<Vec<Threshold<W>>>) -> Self {
        let (agents, objects) = (matrix.agents(), matrix.objects());
        let valued = |agent| {
            let wanted = |&o: &usize| matrix.weight(agent, o) > W::ZERO || matrix.is_chore(o);
            (0..objects).filter(wanted).map(|object| object as u32).collect()
        };
        let chores = Vec::from_iter((0..objects).filter(|&object| matrix.is_chore(object)));
        let worst = |agent| chores.iter().map(|&chore| matrix.weight(agent, chore)).sum();
        Self {
            owners: vec![NOBODY; objects],
            held: (0..agents).map(worst).collect(),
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

    /// It stays in the open lists until [`Self::propagate`].
    pub fn give(&mut self, matrix: &Matrix<W>, agent: usize, object: usize) {
        self.owners[object] = agent;
        self.held[agent] += matrix.weight(agent, object).max(W::ZERO);
    }

    /// Takes objects off an agent's open list, which spares her the chores that are not hers.
    pub fn close(
        &mut self,
        matrix: &Matrix<W>,
        agent: usize,
        is_closed: impl Fn(usize, usize) -> bool,
    ) {
        let (row, held) = (matrix.row(agent), &mut self.held[agent]);
        self.open[agent].retain(|&object| {
            let (object, owner) = (object as usize, self.owners[object as usize]);
            let closed = is_closed(object, owner);
            if closed && owner != agent {
                *held -= row[object].min(W::ZERO);
            }
            !closed
        });
    }

    /// Closes the chores that would keep her from her lowest threshold, whatever else she gets.
    pub fn spare_unbearable_chores(&mut self, matrix: &Matrix<W>, agent: usize) {
        let Some(lowest) = self.thresholds[agent].first() else { return };
        let row = matrix.row(agent);
        let open: W = self.open[agent].iter().map(|&object| row[object as usize].abs()).sum();
        let room = self.held[agent] + open - lowest.need;
        self.close(matrix, agent, |object, _| matrix.is_chore(object) && -row[object] > room);
    }

    /// Hands over what only one agent claims. Those who have enough at worst may take their chores
    /// and drop their other claims. Returns false if a chore is left that nobody can take.
    pub fn propagate(&mut self, matrix: &Matrix<W>, stop_at_needs: bool) -> bool {
        let mut claims = vec![(0, 0); self.owners.len()];
        loop {
            let mut gave = false;
            for agent in 0..self.open.len() {
                let content = stop_at_needs
                    && self.thresholds[agent]
                        .last()
                        .is_some_and(|top| top.need <= self.held[agent]);
                for &object in self.open[agent].iter().take_while(|_| content) {
                    let owner = &mut self.owners[object as usize];
                    if matrix.is_chore(object as usize) && *owner == NOBODY {
                        (*owner, gave) = (agent, true);
                    }
                }
                self.close(matrix, agent, |_, owner| content || owner != NOBODY);
                for &object in &self.open[agent] {
                    claims[object as usize] = (claims[object as usize].0 + 1, agent);
                }
            }
            let mut stranded = false;
            let mut contested = std::mem::take(&mut self.contested);
            contested.retain(|&object| {
                let (count, agent) = std::mem::take(&mut claims[object]);
                if self.owners[object] != NOBODY {
                    return false;
                }
                stranded |= count == 0 && matrix.is_chore(object);
                if count == 1 {
                    self.give(matrix, agent, object);
                    gave = true;
                }
                count > 1
            });
            self.contested = contested;
            if stranded || !gave {
                return !stranded;
            }
        }
    }

    /// Keeps an object from an agent, once the case in which she gets it is covered. That also
    /// covers those of her peers who are just like her, and the objects that are just like it.
    pub fn exclude(
        &mut self,
        matrix: &Matrix<W>,
        (agent, object): (usize, usize),
        is_peer: impl Fn(usize) -> bool,
    ) {
        let claims = |agent: usize| {
            let mut claims = vec![W::ZERO; self.owners.len()];
            for &open in &self.open[agent] {
                claims[open as usize] = matrix.weight(agent, open as usize);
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
                && is_peer(other)
            {
                twins.push(other);
            }
        }
        for twin in twins {
            self.close(matrix, twin, |object, _| alike[object]);
        }
    }
}
