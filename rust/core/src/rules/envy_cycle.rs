//! Envy-cycle elimination (Lipton, Markakis, Mossel and Saberi, 2004), which ends EF1.

use crate::{Budget, Decided, Matrix, Owners, Weight};

/// Bundles keep their numbers as they change hands.
struct EnvyGraph<W> {
    /// For each bundle, its worth to every agent, and how many agents envy it.
    worths: Vec<Vec<W>>,
    envious: Vec<usize>,
    holder: Vec<usize>,
    utilities: Vec<W>,
}

impl<W: Weight> EnvyGraph<W> {
    fn set_utility(&mut self, agent: usize, utility: W) {
        let before = std::mem::replace(&mut self.utilities[agent], utility);
        for (worths, envious) in self.worths.iter().zip(&mut self.envious) {
            *envious -= usize::from(worths[agent] > before && worths[agent] <= utility);
        }
    }

    /// With every bundle envied, walking from a bundle to one who envies it must come full circle.
    fn rotate_a_cycle(&mut self) {
        let mut held = vec![0; self.holder.len()];
        self.holder.iter().enumerate().for_each(|(bundle, &agent)| held[agent] = bundle);
        let (mut wanted_by, mut bundle) = (vec![None; held.len()], 0);
        while wanted_by[bundle].is_none() {
            let envies = |&agent: &usize| self.worths[bundle][agent] > self.utilities[agent];
            let agent = (0..held.len()).find(envies).expect("every bundle is envied");
            wanted_by[bundle] = Some(agent);
            bundle = held[agent];
        }
        while let Some(agent) = wanted_by[bundle].take() {
            self.holder[bundle] = agent;
            self.set_utility(agent, self.worths[bundle][agent]);
            bundle = held[agent];
        }
    }
}

/// The unenvied agent with the fewest objects picks next, and a tie goes to the first bundle.
pub fn envy_cycle<W: Weight>(matrix: &Matrix<W>, budget: &Budget) -> Decided<Owners> {
    if matrix.has_negatives() {
        return super::top_trading::top_trading(matrix, budget);
    }
    let (agents, objects) = (matrix.agents(), matrix.objects());
    // An empty bundle is never envied, so with more agents than objects the last ones never pick.
    let bundles = agents.min(objects);
    let mut graph = EnvyGraph {
        worths: vec![vec![W::ZERO; agents]; bundles],
        envious: vec![0; bundles],
        holder: (0..bundles).collect(),
        utilities: vec![W::ZERO; agents],
    };
    let mut rankings: Vec<_> = (0..bundles).map(|agent| matrix.ranking(agent).iter()).collect();
    let (mut sizes, mut bundle_of) = (vec![0; bundles], vec![None; objects]);
    for _ in 0..objects {
        let bundle = loop {
            budget.check()?;
            match (0..bundles).filter(|&b| graph.envious[b] == 0).min_by_key(|&b| sizes[b]) {
                Some(bundle) => break bundle,
                None => graph.rotate_a_cycle(),
            }
        };
        let picker = graph.holder[bundle];
        let top = rankings[picker].find(|&&object| bundle_of[object as usize].is_none());
        let object = *top.expect("an object is left") as usize;
        bundle_of[object] = Some(bundle);
        sizes[bundle] += 1;
        graph.set_utility(picker, graph.utilities[picker] + matrix.weight(picker, object));
        for (agent, worth) in graph.worths[bundle].iter_mut().enumerate() {
            *worth += matrix.weight(agent, object);
            graph.envious[bundle] += usize::from(*worth > graph.utilities[agent]);
        }
    }
    Ok(bundle_of.into_iter().flatten().map(|bundle| graph.holder[bundle]).collect())
}
