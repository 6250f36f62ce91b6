//! The network of a problem.

use std::ops::Range;
use std::sync::Arc;

use super::exact::Exact;
use super::nesting::Nesting;
use super::simplex::{PATH_BITS, Simplex};
use super::tree::ROOT as HUB;
use crate::model::Terms;
use crate::{Assignment, Budget, Decided, Problem};

/// The largest gain, in absolute value, that [`Flow::maximise`] takes. It is a power of two.
pub fn gain_limit(problem: &Problem) -> i64 {
    let groups = problem.terms().clashes.len().min(problem.objects());
    let nodes = 1 + problem.objects() + problem.agents() * (1 + groups);
    1 << (PATH_BITS - nodes.next_power_of_two().ilog2())
}

/// The pairs that welfare has a use for. Where no minimum must be met, only the valued ones.
pub fn useful(problem: &Problem) -> impl Fn(usize, usize) -> bool {
    let must_fill = problem.terms().has_minimums();
    move |agent, object| must_fill || problem.weight(agent, object) > 0
}

/// The allocations that meet the counts, the forbidden pairs and the clashes that nest. Each
/// maximisation starts from the last one's result.
///
/// ```
/// use fairpick_core::engines::flow::Flow;
/// use fairpick_core::model::{Problem, Terms};
/// use fairpick_core::Budget;
///
/// let terms = Terms { max_objects: vec![1, 1], ..Terms::plain(2, 2) };
/// let problem = Problem::from_rows(&[[9, 8], [5, 1]], terms).unwrap();
/// let gain = |agent, object| problem.weight(agent, object) as i64;
/// let mut flow = Flow::new(&problem);
/// assert_eq!(flow.maximise(gain, &Budget::unlimited()), Ok(true));
/// assert_eq!(flow.assignment(), [[1], [0]]);
/// flow.fix(0, 0, Some(true));
/// assert_eq!(flow.maximise(gain, &Budget::unlimited()), Ok(true));
/// assert_eq!(flow.assignment(), [[0], [1]]);
/// ```
#[derive(Clone, Debug)]
pub struct Flow<'a> {
    pub(super) problem: &'a Problem,
    pub(super) simplex: Simplex,
    pub(super) nesting: Arc<Nesting>,
    /// For each object, the arc to the hub.
    owner_arcs: Vec<u32>,
    /// For each agent, the arc from the hub.
    pub(super) load_arcs: Vec<u32>,
    /// For each agent, her arcs to objects, in the objects' order.
    pub(super) pair_arcs: Vec<Range<u32>>,
    /// The group, and the arc that limits one agent's part of it.
    pub(super) group_arcs: Vec<(usize, u32)>,
    /// For each node after the objects', its agent.
    agents: Vec<u32>,
    /// After an exact maximisation, the arcs outside the tree that optimal allocations may change.
    tight: Option<Vec<u32>>,
}

impl<'a> Flow<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self::over(problem, |_, _| true)
    }

    /// With only the pairs of an agent and an object that `keep` chooses.
    pub fn over(problem: &'a Problem, keep: impl Fn(usize, usize) -> bool) -> Self {
        let mut flow = Self::of_objects(problem);
        let mut objects = Vec::with_capacity(problem.objects());
        for agent in 0..problem.agents() {
            objects.clear();
            objects.extend(
                (0..problem.objects()).filter(|&o| problem.allows(agent, o) && keep(agent, o)),
            );
            flow.add_agent(agent, &objects);
        }
        flow
    }

    fn of_objects(problem: &'a Problem) -> Self {
        let (terms, agents, objects) = (problem.terms(), problem.agents(), problem.objects());
        let mut simplex = Simplex::with_capacity((agents + 2) * (objects + 2));
        let mut owner_arcs = Vec::with_capacity(objects);
        for (&least, &most) in terms.min_owners.iter().zip(&terms.max_owners) {
            let (node, (lower, upper)) = (simplex.add_node(), bounds(least, most, agents));
            let arc = simplex.add_arc(node, HUB, lower, upper);
            simplex.suggest(arc);
            owner_arcs.push(arc);
        }
        Self {
            problem,
            simplex,
            nesting: Arc::new(Nesting::of(problem)),
            owner_arcs,
            load_arcs: Vec::with_capacity(agents),
            pair_arcs: Vec::with_capacity(agents),
            group_arcs: Vec::new(),
            agents: Vec::with_capacity(agents),
            tight: None,
        }
    }

    fn add_agent(&mut self, agent: usize, objects: &[usize]) {
        let (terms, nesting) = (self.problem.terms(), Arc::clone(&self.nesting));
        let most = terms.max_objects[agent];
        let (lower, upper) = bounds(terms.min_objects[agent], most, self.problem.objects());
        let node = self.add_node(agent);
        self.load_arcs.push(self.simplex.add_arc(HUB, node, lower, upper));

        let mut sizes = vec![0; nesting.groups.len()];
        if !sizes.is_empty() {
            let groups = objects.iter().flat_map(|&object| nesting.around(object));
            groups.for_each(|group| sizes[group] += 1);
        }
        // A group that cannot bind her shares the node of the one around it.
        let mut nodes = Vec::with_capacity(sizes.len());
        for (position, group) in nesting.groups.iter().enumerate() {
            let outer = group.parent.map_or(node, |parent| nodes[parent]);
            let binds = group.at_most < most.min(sizes[position]);
            nodes.push(if binds { self.add_node(agent) } else { outer });
            if binds {
                let arc = self.simplex.add_arc(outer, nodes[position], 0, group.at_most as u32);
                self.group_arcs.push((position, arc));
            }
        }
        let first = self.simplex.arcs.len() as u32;
        self.simplex.add_empty_arcs(objects.iter().map(|&object| {
            let tail = nesting.innermost[object].map_or(node, |group| nodes[group]);
            (tail, object_node(object), capacity(terms, agent, object))
        }));
        self.pair_arcs.push(first..self.simplex.arcs.len() as u32);
    }

    fn add_node(&mut self, agent: usize) -> u32 {
        self.agents.push(agent as u32);
        self.simplex.add_node()
    }

    /// Whether every allocation of this flow also keeps to all the clashes.
    pub fn enforces_clashes(&self) -> bool {
        self.nesting.overlapping.is_empty()
    }

    /// Makes her hold an object, keeps her from it, or with `None` frees the pair again. A pair that
    /// is not in the flow, or that [`Self::keep_optimal`] has settled, must not be made or freed.
    pub fn fix(&mut self, agent: usize, object: usize, held: Option<bool>) {
        let Some(arc) = self.arc(agent, object) else {
            return assert!(held != Some(true), "the pair is not in the flow");
        };
        let free = (0, capacity(self.problem.terms(), agent, object));
        let (lower, upper) = held.map_or(free, |held| (held.into(), held.into()));
        self.simplex.set_bounds(arc, lower, upper);
    }

    /// Whether she must hold an object, or must not; `None` if the pair is free.
    pub fn fixed(&self, agent: usize, object: usize) -> Option<bool> {
        let Some(arc) = self.arc(agent, object) else { return Some(false) };
        let load = self.simplex.loads[arc as usize];
        (load.lower == load.upper).then_some(load.lower > 0)
    }

    /// The fewest and the most objects that she may still have.
    pub fn load_range(&self, agent: usize) -> (usize, usize) {
        self.range(self.load_arcs[agent])
    }

    /// The fewest and the most owners that it may still have.
    pub fn owner_range(&self, object: usize) -> (usize, usize) {
        self.range(self.owner_arcs[object])
    }

    fn range(&self, arc: u32) -> (usize, usize) {
        let load = self.simplex.loads[arc as usize];
        (load.lower as usize, load.upper as usize)
    }

    /// Finds the greatest sum of gains, each within [`gain_limit`]. False if there is no allocation.
    pub fn maximise(
        &mut self,
        gain: impl Fn(usize, usize) -> i64,
        budget: &Budget,
    ) -> Decided<bool> {
        // Rounding may overshoot the limit a little.
        let limit = 2 * gain_limit(self.problem);
        for position in 0..self.simplex.live.len() {
            let arc = self.simplex.live[position];
            let gain = self.pair(arc).map_or(0, |(agent, object)| gain(agent, object));
            assert!(gain.abs() <= limit, "the gain is beyond the limit");
            self.simplex.arcs[arc as usize].cost = -gain;
        }
        self.tight = None;
        self.simplex.minimise(budget)
    }

    /// The same for gains of any length, given also `rounded`: on a common scale, within `error`.
    pub fn maximise_exactly<G: Exact>(
        &mut self,
        rounded: impl Fn(usize, usize) -> i64,
        error: i64,
        gain: impl Fn(usize, usize) -> G,
        budget: &Budget,
    ) -> Decided<bool> {
        if !self.maximise(rounded, budget)? {
            return Ok(false);
        }
        let cost = exact_cost(self.problem, &self.agents, gain);
        self.tight = Some(self.simplex.finish_exactly(error, &cost, budget)?);
        Ok(true)
    }

    /// The potentials of the nodes under exact gains, and a penalty on their scale.
    pub(super) fn exact_potentials<G: Exact>(
        &mut self,
        gain: impl Fn(usize, usize) -> G,
        penalty: &G,
    ) -> Vec<G> {
        self.simplex.exact_potentials(&exact_cost(self.problem, &self.agents, gain), penalty)
    }

    /// From now on, allows only the allocations that are optimal by the gains just maximised. Pairs
    /// that are fixed stay so.
    pub fn keep_optimal(&mut self) {
        match self.tight.take() {
            Some(tight) => self.simplex.freeze(|_, arc| tight.binary_search(&arc).is_err()),
            None => self.simplex.freeze(|simplex, arc| simplex.reduced_cost(arc) != 0),
        }
    }

    /// After [`Self::maximise`], at least how much of the sum is lost if this free pair must change.
    pub fn reduced_cost(&self, agent: usize, object: usize) -> Option<i64> {
        self.arc(agent, object).map(|arc| self.simplex.slope(arc))
    }

    pub fn assignment(&self) -> Assignment {
        (0..self.problem.agents()).map(|agent| self.bundle(agent)).collect()
    }

    pub fn bundle(&self, agent: usize) -> Vec<usize> {
        let held =
            self.pair_arcs[agent].clone().filter(|&arc| self.simplex.loads[arc as usize].flow > 0);
        held.map(|arc| self.simplex.arcs[arc as usize].head as usize - 1).collect()
    }

    /// The pairs that are not fixed, each with whether she holds the object.
    pub fn free_pairs(&self) -> impl Iterator<Item = (usize, usize, bool)> {
        self.simplex.live.iter().filter_map(|&arc| {
            let ((agent, object), load) = (self.pair(arc)?, self.simplex.loads[arc as usize]);
            (load.lower < load.upper).then_some((agent, object, load.flow > 0))
        })
    }

    pub(super) fn arc(&self, agent: usize, object: usize) -> Option<u32> {
        let Range { start, end } = self.pair_arcs[agent];
        let arcs = &self.simplex.arcs[start as usize..end as usize];
        arcs.binary_search_by_key(&object_node(object), |arc| arc.head)
            .ok()
            .map(|at| start + at as u32)
    }

    #[inline]
    fn pair(&self, arc: u32) -> Option<(usize, usize)> {
        pair(self.problem, &self.agents, &self.simplex, arc)
    }

    pub(super) fn agent_at(&self, node: u32) -> usize {
        self.agents[node as usize - 1 - self.problem.objects()] as usize
    }

    pub(super) fn agent_node(&self, agent: usize) -> u32 {
        self.simplex.arcs[self.load_arcs[agent] as usize].head
    }
}

/// Where a count already allows one copy only, a bound of 1 would add pivots that move nothing.
#[inline]
fn capacity(terms: &Terms, agent: usize, object: usize) -> u32 {
    let is_single = |least: usize, most: usize| least <= 1 && most <= 1;
    1 + u32::from(
        is_single(terms.min_objects[agent], terms.max_objects[agent])
            || is_single(terms.min_owners[object], terms.max_owners[object]),
    )
}

#[inline]
pub(super) fn object_node(object: usize) -> u32 {
    object as u32 + 1
}

/// The agent and the object that a real arc joins, if it is such an arc.
#[inline]
fn pair(problem: &Problem, agents: &[u32], simplex: &Simplex, arc: u32) -> Option<(usize, usize)> {
    let (ends, objects) = (simplex.arcs[arc as usize], problem.objects());
    let object = (ends.head as usize).wrapping_sub(1);
    (object < objects).then(|| (agents[ends.tail as usize - 1 - objects] as usize, object))
}

fn exact_cost<G: Exact>(
    problem: &Problem,
    agents: &[u32],
    gain: impl Fn(usize, usize) -> G,
) -> impl Fn(&Simplex, u32) -> G {
    move |simplex, arc| {
        pair(problem, agents, simplex, arc).map_or_else(G::default, |(a, o)| -gain(a, o))
    }
}

/// A range of counts, of which those above `all` are out of reach alike.
fn bounds(least: usize, most: usize, all: usize) -> (u32, u32) {
    (least.min(all + 1) as u32, most.max(least).min(all + 1) as u32)
}
