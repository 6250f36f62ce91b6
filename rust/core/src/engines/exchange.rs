//! Changes to an allocation under terms, and the difference of two allocations as cycles.

use crate::{Assignment, Problem};

/// An agent takes a copy of an object, or gives hers up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Change {
    pub agent: usize,
    pub object: usize,
    pub takes: bool,
}

/// Changes that are made together, in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exchange(Vec<Change>);

impl Exchange {
    pub fn new(mut changes: Vec<Change>) -> Self {
        changes.sort_unstable();
        Self(changes)
    }

    /// All that differs.
    pub fn between(from: &[Vec<usize>], to: &[Vec<usize>]) -> Self {
        let mut changes = Vec::new();
        for (agent, (old, new)) in from.iter().zip(to).enumerate() {
            for (bundle, other, takes) in [(old, new, false), (new, old, true)] {
                let only = bundle.iter().filter(|object| other.binary_search(object).is_err());
                changes.extend(only.map(|&object| Change { agent, object, takes }));
            }
        }
        Self::new(changes)
    }

    pub fn changes(&self) -> &[Change] {
        &self.0
    }

    fn by_agent(&self) -> impl Iterator<Item = &[Change]> {
        self.0.chunk_by(|first, second| first.agent == second.agent)
    }

    pub fn agents(&self) -> impl Iterator<Item = usize> {
        self.by_agent().map(|hers| hers[0].agent)
    }

    /// Each agent who takes part, with what she gains.
    pub fn gains(&self, problem: &Problem) -> impl Iterator<Item = (usize, i128)> {
        let gain = |change: &Change| {
            let weight = problem.weight(change.agent, change.object);
            if change.takes { weight } else { -weight }
        };
        self.by_agent().map(move |hers| (hers[0].agent, hers.iter().map(gain).sum()))
    }

    /// Whether it is better for someone and worse for nobody.
    pub fn is_improving(&self, problem: &Problem) -> bool {
        self.gains(problem).all(|(_, gain)| gain >= 0) && self.gains(problem).any(|(_, g)| g > 0)
    }

    /// Makes it, unless a bundle would break the terms. The objects' counts are the caller's care.
    pub fn apply(&self, problem: &Problem, assignment: &mut Assignment) -> bool {
        self.toggle(assignment);
        let is_allowed = self.agents().all(|agent| {
            assignment[agent].len() >= problem.terms().min_objects[agent]
                && problem.may_hold(agent, &assignment[agent])
        });
        if !is_allowed {
            self.toggle(assignment);
        }
        is_allowed
    }

    /// Makes it, or undoes it if it has been made.
    pub fn toggle(&self, assignment: &mut Assignment) {
        for &Change { agent, object, .. } in &self.0 {
            match assignment[agent].binary_search(&object) {
                Ok(at) => drop(assignment[agent].remove(at)),
                Err(at) => assignment[agent].insert(at, object),
            }
        }
    }

    /// Its cycles and paths. If the counts are met before and after it, they are after any of these.
    pub fn decomposed(&self, problem: &Problem) -> Vec<Self> {
        // Nodes are the agents, the objects and a hub. Taking leads from an agent to an object.
        let (agents, hub) = (problem.agents(), problem.agents() + problem.objects());
        let (mut edges, mut surplus) = (vec![Vec::new(); hub + 1], vec![0isize; hub]);
        for change in &self.0 {
            let ends = (change.agent, agents + change.object);
            let (tail, head) = if change.takes { ends } else { (ends.1, ends.0) };
            edges[tail].push(head);
            surplus[tail] -= 1;
            surplus[head] += 1;
        }
        for (node, &surplus) in surplus.iter().enumerate() {
            let (tail, head) = if surplus > 0 { (node, hub) } else { (hub, node) };
            edges[tail].extend(std::iter::repeat_n(head, surplus.unsigned_abs()));
        }
        let object_at = |node: usize| (agents..hub).contains(&node).then(|| node - agents);
        let change = |ends: &[usize]| match (object_at(ends[0]), object_at(ends[1])) {
            (Some(object), _) if ends[1] < agents => {
                Some(Change { agent: ends[1], object, takes: false })
            }
            (_, Some(object)) if ends[0] < agents => {
                Some(Change { agent: ends[0], object, takes: true })
            }
            _ => None,
        };
        let (mut cycles, mut places) = (Vec::new(), vec![None; hub + 1]);
        for start in (0..=hub).rev() {
            let mut path = vec![start];
            places[start] = Some(0);
            while let Some(&node) = path.last().filter(|&&node| !edges[node].is_empty()) {
                let given = path.len().checked_sub(2).and_then(|at| object_at(path[at]));
                let misfit = |&at: &usize| misfit(problem, node, given, object_at(edges[node][at]));
                let choices = 0..edges[node].len().min(if node < agents { 32 } else { 1 });
                let chosen = choices.min_by_key(misfit).expect("it has an edge");
                let next = edges[node].swap_remove(chosen);
                path.push(next);
                match places[next] {
                    None => places[next] = Some(path.len() - 1),
                    Some(first) => {
                        cycles
                            .push(Self::new(path[first..].windows(2).filter_map(change).collect()));
                        path.drain(first + 1..).for_each(|node| places[node] = None);
                        places[next] = Some(first);
                    }
                }
            }
            places[start] = None;
        }
        cycles
    }
}

/// How badly one object replaces another: those of one clash go together, then those of like worth.
fn misfit(
    problem: &Problem,
    agent: usize,
    given: Option<usize>,
    taken: Option<usize>,
) -> (isize, i128) {
    if agent >= problem.agents() {
        return (0, 0);
    }
    let clashes = |object: Option<usize>| object.map_or(&[][..], |o| problem.clashes_of(o));
    let weight = |object: Option<usize>| object.map_or(0, |o| problem.weight(agent, o));
    let strain = |clash| if clashes(given).contains(clash) { -2 } else { 1 };
    (clashes(taken).iter().map(strain).sum(), (weight(given) - weight(taken)).abs())
}
