//! Orbital branching: what is refuted of one pair is refuted of those that look the same.

use std::hash::{BuildHasher, Hash};

use num_rational::BigRational;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Domains;
use crate::Problem;

/// For each agent and each object, the first that is identical to it.
pub struct Symmetry {
    agents: Vec<usize>,
    objects: Vec<usize>,
}

impl Symmetry {
    pub fn of(problem: &Problem, units: &[BigRational]) -> Self {
        let terms = problem.terms();
        let cell = |agent, object| (problem.weight(agent, object), problem.allows(agent, object));
        let agent = |a: usize| {
            let row = Vec::from_iter((0..problem.objects()).map(|object| cell(a, object)));
            (row, &units[a], terms.entitlements[a], terms.min_objects[a], terms.max_objects[a])
        };
        let object = |o: usize| {
            let column = Vec::from_iter((0..problem.agents()).map(|agent| cell(agent, o)));
            (column, problem.clashes_of(o), terms.min_owners[o], terms.max_owners[o])
        };
        Self { agents: firsts(problem.agents(), agent), objects: firsts(problem.objects(), object) }
    }

    pub fn orbit(&self, domains: &Domains, (agent, object): (usize, usize)) -> Vec<(usize, usize)> {
        let (agents, objects) = (0..self.agents.len(), 0..self.objects.len());
        let range = |agent| (domains.least(agent), domains.most(agent));
        let twins = agents.clone().filter(|&other| {
            self.agents[other] == self.agents[agent]
                && range(other) == range(agent)
                && objects.clone().all(|o| domains.state(other, o) == domains.state(agent, o))
        });
        let copies = Vec::from_iter(objects.clone().filter(|&other| {
            self.objects[other] == self.objects[object]
                && agents.clone().all(|a| domains.state(a, other) == domains.state(a, object))
        }));
        twins.flat_map(|twin| copies.iter().map(move |&copy| (twin, copy))).collect()
    }
}

/// Only the keys' hashes are kept, since the keys together are as large as the table.
fn firsts<K: Hash + Eq>(count: usize, key: impl Fn(usize) -> K) -> Vec<usize> {
    let mut seen = FxHashMap::default();
    let first = |position: usize| {
        let own = key(position);
        let first = *seen.entry(FxBuildHasher.hash_one(&own)).or_insert(position);
        if first == position || key(first) == own { first } else { position }
    };
    (0..count).map(first).collect()
}
