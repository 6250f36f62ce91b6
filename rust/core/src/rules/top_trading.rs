//! Envy-cycle elimination for weights of any sign (Bhaskar, Sricharan and Vaish, 2021, "On
//! approximate envy-freeness for indivisible chores and mixed resources"), which ends EF1.
//!
//! Resolving just any cycle could break that once there are chores: only top-trading ones are safe.

use crate::support::budget::check_memory;
use crate::{Budget, Decided, Matrix, Owners, Weight};

/// Bundles keep their numbers as they change hands.
struct Bundles<'a, W> {
    matrix: &'a Matrix<W>,
    /// For each bundle, its worth to every agent, and its size.
    worths: Vec<Vec<W>>,
    sizes: Vec<usize>,
    /// For each agent, and for each object.
    held: Vec<usize>,
    bundle_of: Vec<Option<usize>>,
}

impl<W: Weight> Bundles<'_, W> {
    fn envies(&self, agent: usize, other: usize) -> bool {
        self.worths[self.held[other]][agent] > self.worths[self.held[agent]][agent]
    }

    /// Of the agents who qualify, the first with the fewest objects.
    fn least_loaded(&self, agents: &[usize], qualifies: impl Fn(usize) -> bool) -> Option<usize> {
        let mut agents = agents.to_vec();
        agents.sort_by_key(|&agent| self.sizes[self.held[agent]]);
        agents.into_iter().find(|&agent| qualifies(agent))
    }

    /// The agents of the cycle that `next` leads into, in its order.
    fn cycle(&self, start: usize, next: impl Fn(usize) -> usize) -> Vec<usize> {
        let (mut path, mut place, mut agent) = (Vec::new(), vec![None; self.held.len()], start);
        loop {
            if let Some(first) = place[agent].replace(path.len()) {
                return path.split_off(first);
            }
            path.push(agent);
            agent = next(agent);
        }
    }

    /// Each agent gets the bundle of the one after her.
    fn rotate(&mut self, cycle: &[usize]) {
        cycle.windows(2).for_each(|pair| self.held.swap(pair[0], pair[1]));
    }

    fn give(&mut self, agent: usize, object: usize) {
        let bundle = self.held[agent];
        (self.bundle_of[object], self.sizes[bundle]) = (Some(bundle), self.sizes[bundle] + 1);
        for (judge, worth) in self.worths[bundle].iter_mut().enumerate() {
            *worth += self.matrix.weight(judge, object);
        }
    }
}

/// Each good goes to one who values it and whom none of those envy. Then an agent who envies nobody
/// picks her lightest chore, until none is left.
pub fn top_trading<W: Weight>(matrix: &Matrix<W>, budget: &Budget) -> Decided<Owners> {
    let (agents, objects) = (matrix.agents(), matrix.objects());
    check_memory(agents * agents * size_of::<W>())?;
    let everybody = Vec::from_iter(0..agents);
    let mut bundles = Bundles {
        matrix,
        worths: vec![vec![W::ZERO; agents]; agents],
        sizes: vec![0; agents],
        held: everybody.clone(),
        bundle_of: vec![None; objects],
    };
    let (chores, goods): (Vec<usize>, Vec<usize>) = (0..objects).partition(|&o| matrix.is_chore(o));
    for good in goods {
        let at_least =
            |least| Vec::from_iter((0..agents).filter(|&a| matrix.weight(a, good) >= least));
        let keen = at_least(W::ONE);
        let takers = if keen.is_empty() { at_least(W::ZERO) } else { keen.clone() };
        loop {
            budget.check()?;
            let envier = |of| keen.iter().copied().find(|&agent| bundles.envies(agent, of));
            if let Some(taker) = bundles.least_loaded(&takers, |agent| envier(agent).is_none()) {
                break bundles.give(taker, good);
            }
            let mut cycle = bundles.cycle(keen[0], |agent| envier(agent).expect("all are envied"));
            cycle.reverse();
            bundles.rotate(&cycle);
        }
    }
    let mut rankings: Vec<_> = (0..agents).map(|agent| matrix.ranking(agent).iter()).collect();
    for _ in chores {
        let picker = loop {
            budget.check()?;
            let is_content = |agent| (0..agents).all(|other| !bundles.envies(agent, other));
            if let Some(picker) = bundles.least_loaded(&everybody, is_content) {
                break picker;
            }
            let favourite = |agent: usize| {
                (0..agents).max_by_key(|&of| bundles.worths[bundles.held[of]][agent])
            };
            let cycle = bundles.cycle(0, |agent| favourite(agent).expect("there is an agent"));
            bundles.rotate(&cycle);
        };
        let lightest = rankings[picker].find(|&&chore| bundles.bundle_of[chore as usize].is_none());
        bundles.give(picker, *lightest.expect("a chore is left") as usize);
    }
    let mut holder = everybody;
    bundles.held.iter().enumerate().for_each(|(agent, &bundle)| holder[bundle] = agent);
    Ok(bundles.bundle_of.into_iter().flatten().map(|bundle| holder[bundle]).collect())
}
