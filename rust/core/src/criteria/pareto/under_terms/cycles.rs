//! Cycles in which each agent trades one object for one that is no worse, and someone gains.
//!
//! An edge from one object towards another says that a holder would give the first for the second.
//! It leads through her classes of equally good objects, so that the graph is no larger than the
//! table. A hub stands for nothing, and for the free copies. Where nobody may hold two objects, every
//! improvement is made of such cycles.

use std::collections::VecDeque;

use crate::engines::exchange::{Change, Exchange};
use crate::support::budget::Meter;
use crate::{Budget, Decided, Problem};

/// Nodes are the objects, the hub, and then the classes.
struct Graph {
    hub: usize,
    edges: Vec<Vec<u32>>,
    /// For each class, its agent.
    agents: Vec<u32>,
    /// The edges along which an agent gains.
    gainful: Vec<(usize, usize)>,
}

/// Up to `most` improving cycles, which can be made one after another.
pub fn improving_cycles(
    problem: &Problem,
    assignment: &[Vec<usize>],
    most: usize,
    budget: &Budget,
) -> Decided<Vec<Exchange>> {
    let mut meter = budget.meter();
    let graph = Graph::of(problem, assignment, &mut meter)?;
    let components = components(&graph.edges);
    let (mut found, mut current) = (Vec::new(), assignment.to_vec());
    let mut owners = Vec::from_iter(problem.holders(assignment).iter().map(Vec::len));
    let (mut has_traded, mut parents) = (vec![false; assignment.len()], Vec::new());
    // Failures come of clashes, and of cycles made before. Other tests deal with what is left.
    let mut patience = 64;
    for &(tail, head) in &graph.gainful {
        let is_open = |node: usize| {
            components[node] == components[tail] && graph.agent(node).is_none_or(|a| !has_traded[a])
        };
        if !is_open(tail) || !is_open(head) {
            continue;
        }
        let path = graph.shortest_path(head, tail, is_open, &mut parents, &mut meter)?;
        let cycle = path.map(|path| graph.exchange(&path)).filter(|cycle| {
            has_copies(problem, &owners, cycle)
                && cycle.is_improving(problem)
                && cycle.apply(problem, &mut current)
        });
        if let Some(cycle) = cycle {
            for change in cycle.changes().iter().filter(|change| change.takes) {
                owners[change.object] += 1;
            }
            for change in cycle.changes().iter().filter(|change| !change.takes) {
                owners[change.object] -= 1;
            }
            cycle.agents().for_each(|agent| has_traded[agent] = true);
            found.push(cycle);
        } else {
            patience -= 1;
        }
        if found.len() == most || patience == 0 {
            break;
        }
    }
    Ok(found)
}

fn has_copies(problem: &Problem, owners: &[usize], cycle: &Exchange) -> bool {
    let (terms, changes) = (problem.terms(), cycle.changes());
    changes.iter().all(|&Change { object, takes, .. }| {
        let limit = if takes { terms.max_owners[object] } else { terms.min_owners[object] };
        owners[object] != limit || changes.iter().any(|c| c.object == object && c.takes != takes)
    })
}

impl Graph {
    fn of(problem: &Problem, assignment: &[Vec<usize>], meter: &mut Meter) -> Decided<Self> {
        let (hub, terms) = (problem.objects(), problem.terms());
        let (edges, agents, gainful) = (vec![Vec::new(); hub + 1], Vec::new(), Vec::new());
        let mut graph = Self { hub, edges, agents, gainful };
        for (object, holders) in problem.holders(assignment).iter().enumerate() {
            if holders.len() < terms.max_owners[object] {
                graph.edges[object].push(hub as u32);
            }
            if holders.len() > terms.min_owners[object] {
                graph.edges[hub].push(object as u32);
            }
        }
        for (agent, bundle) in assignment.iter().enumerate() {
            meter.spend(hub)?;
            graph.add_agent(problem, agent, bundle);
        }
        Ok(graph)
    }

    fn add_agent(&mut self, problem: &Problem, agent: usize, bundle: &[usize]) {
        let (terms, hub) = (problem.terms(), self.hub);
        let worth = |node: usize| if node == hub { 0 } else { problem.weight(agent, node) };
        let room = (bundle.len() < terms.max_objects[agent]).then_some(hub);
        let given = Vec::from_iter(bundle.iter().copied().chain(room));
        let Some(worst) = given.iter().map(|&node| worth(node)).min() else { return };
        let is_full = |&clash: &usize| {
            let inside = bundle.iter().filter(|&&held| problem.clashes_of(held).contains(&clash));
            inside.count() >= terms.clashes[clash].at_most
        };
        let wanted = (0..hub).filter(|&object| {
            worth(object) >= worst
                && problem.allows(agent, object)
                && bundle.binary_search(&object).is_err()
        });
        let (clashing, mut taken): (Vec<usize>, Vec<usize>) =
            wanted.partition(|&object| problem.clashes_of(object).iter().any(is_full));
        taken.extend((bundle.len() > terms.min_objects[agent]).then_some(hub));
        let mut levels = Vec::from_iter(given.iter().map(|&node| worth(node)));
        levels.sort_unstable();
        levels.dedup();
        // Each level has a class of its equals, and then one of what is better, short of the next.
        let first = self.edges.len();
        for class in first..first + 2 * levels.len() {
            self.add_class(agent);
            if class > first {
                self.edges[class - 1].push(class as u32);
                self.gainful.extend(((class - first) % 2 == 1).then_some((class - 1, class)));
            }
        }
        let class = |node: usize| match levels.binary_search(&worth(node)) {
            Ok(level) => Some(first + 2 * level),
            Err(above) => (above > 0).then(|| first + 2 * above - 1),
        };
        for (node, class) in given.iter().filter_map(|&node| Some((node, class(node)?))) {
            self.edges[node].push(class as u32);
        }
        for (node, class) in taken.iter().filter_map(|&node| Some((node, class(node)?))) {
            self.edges[class].push(node as u32);
        }
        for object in clashing {
            let full = Vec::from_iter(problem.clashes_of(object).iter().copied().filter(is_full));
            let frees = |held: usize| full.iter().all(|c| problem.clashes_of(held).contains(c));
            for &held in bundle.iter().filter(|&&h| worth(h) <= worth(object) && frees(h)) {
                let class = self.add_class(agent);
                self.edges[held].push(class as u32);
                self.edges[class].push(object as u32);
                self.gainful.extend((worth(held) < worth(object)).then_some((class, object)));
            }
        }
    }

    fn add_class(&mut self, agent: usize) -> usize {
        self.agents.push(agent as u32);
        self.edges.push(Vec::new());
        self.edges.len() - 1
    }

    fn agent(&self, node: usize) -> Option<usize> {
        node.checked_sub(self.hub + 1).map(|class| self.agents[class] as usize)
    }

    fn shortest_path(
        &self,
        from: usize,
        to: usize,
        is_open: impl Fn(usize) -> bool,
        parents: &mut Vec<Option<u32>>,
        meter: &mut Meter,
    ) -> Decided<Option<Vec<usize>>> {
        parents.clear();
        parents.resize(self.edges.len(), None);
        parents[from] = Some(from as u32);
        let mut queue = VecDeque::from([from]);
        while let Some(node) = queue.pop_front().filter(|_| parents[to].is_none()) {
            meter.spend(self.edges[node].len())?;
            for next in self.edges[node].iter().map(|&next| next as usize) {
                if parents[next].is_none() && is_open(next) {
                    parents[next] = Some(node as u32);
                    queue.push_back(next);
                }
            }
        }
        let back = |&node: &usize| parents[node].filter(|_| node != from).map(|p| p as usize);
        let mut path = Vec::from_iter(std::iter::successors(Some(to), back));
        path.reverse();
        Ok(parents[to].map(|_| path))
    }

    /// What a closed path stands for.
    fn exchange(&self, path: &[usize]) -> Exchange {
        let steps = path.iter().zip(path.iter().cycle().skip(1));
        let change = |(&tail, &head): (&usize, &usize)| match (self.agent(tail), self.agent(head)) {
            (Some(agent), _) if head < self.hub => {
                Some(Change { agent, object: head, takes: true })
            }
            (_, Some(agent)) if tail < self.hub => {
                Some(Change { agent, object: tail, takes: false })
            }
            _ => None,
        };
        Exchange::new(steps.filter_map(change).collect())
    }
}

/// For each node, a number that names its strongly connected component (Gabow, 2000).
fn components(edges: &[Vec<u32>]) -> Vec<usize> {
    const UNSEEN: usize = usize::MAX;
    // A node's place on the stack, and then its component, which is beyond every place.
    let mut marks = vec![UNSEEN; edges.len()];
    let (mut stack, mut roots, mut calls) = (Vec::new(), Vec::new(), Vec::new());
    for start in 0..edges.len() {
        calls.extend((marks[start] == UNSEEN).then_some((start, 0)));
        while let Some((node, edge)) = calls.pop() {
            if edge == 0 {
                marks[node] = stack.len();
                roots.push(stack.len());
                stack.push(node);
            }
            if let Some(&next) = edges[node].get(edge) {
                calls.push((node, edge + 1));
                match marks[next as usize] {
                    UNSEEN => calls.push((next as usize, 0)),
                    mark => roots.truncate(roots.partition_point(|&root| root <= mark)),
                }
            } else if let Some(root) = roots.pop_if(|root| *root == marks[node]) {
                stack.drain(root..).for_each(|member| marks[member] = edges.len() + node);
            }
        }
    }
    marks
}
