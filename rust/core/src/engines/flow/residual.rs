//! Searches of the residual network: why the terms cannot be met, and what can still be taken.

use super::network::{Flow, object_node};
use super::simplex::Simplex;
use super::tree::ROOT as HUB;
use crate::{Assignment, Budget, Decided, Problem};

/// Objects that cannot have their `min_owners`, or agents who cannot have their `min_objects`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shortfall {
    pub of_objects: bool,
    pub members: Vec<usize>,
    /// The most copies that they can have together.
    pub available: usize,
}

/// A breadth-first search along the arcs that have room.
struct Paths {
    /// For each node, the real arcs at it that can change, and the nodes at their other ends.
    neighbours: Vec<Vec<(u32, u32)>>,
    /// A cycle stays within one region.
    regions: Vec<u32>,
    /// For each node reached, the arc that led to it.
    entries: Vec<Option<u32>>,
    reached: Vec<u32>,
}

impl Paths {
    fn new(simplex: &Simplex) -> Self {
        let nodes = simplex.nodes();
        let mut neighbours = vec![Vec::new(); nodes];
        for &arc in &simplex.live {
            let ends = simplex.arcs[arc as usize];
            neighbours[ends.tail as usize].push((arc, ends.head));
            neighbours[ends.head as usize].push((arc, ends.tail));
        }
        Self {
            neighbours,
            regions: vec![0; nodes],
            entries: vec![None; nodes],
            reached: Vec::new(),
        }
    }

    /// Spreads from `start`, with the flow or against it, and says whether it came to `goal`.
    fn search(&mut self, simplex: &Simplex, start: u32, goal: Option<u32>, forward: bool) -> bool {
        self.reached.drain(..).for_each(|node| self.entries[node as usize] = None);
        let region = self.regions[start as usize];
        let has_room = |arc: u32, from: u32| {
            simplex.loads[arc as usize].room((simplex.arcs[arc as usize].tail == from) == forward)
                > 0
        };
        // Looking one step back from the goal spares a whole level of the search.
        let mut last_steps = vec![None; if goal.is_some() { self.entries.len() } else { 0 }];
        for &(arc, node) in goal.iter().flat_map(|&goal| &self.neighbours[goal as usize]) {
            last_steps[node as usize] = has_room(arc, node).then_some(arc);
        }
        let arrives = |node: u32, entries: &mut [Option<u32>], reached: &mut Vec<u32>| {
            let Some((goal, arc)) = goal.and_then(|goal| Some((goal, last_steps[node as usize]?)))
            else {
                return false;
            };
            entries[goal as usize] = Some(arc);
            reached.push(goal);
            true
        };
        self.entries[start as usize] = Some(u32::MAX);
        self.reached.push(start);
        let mut next = 0;
        while let Some(&node) = self.reached.get(next) {
            next += 1;
            for &(arc, other) in &self.neighbours[node as usize] {
                let is_new = self.entries[other as usize].is_none();
                if is_new && self.regions[other as usize] == region && has_room(arc, node) {
                    self.entries[other as usize] = Some(arc);
                    self.reached.push(other);
                    if arrives(other, &mut self.entries, &mut self.reached) {
                        return true;
                    }
                }
            }
        }
        false
    }
}

impl Flow<'_> {
    /// After a maximisation that found no allocation, with no pair fixed.
    pub(super) fn shortfall(&self) -> Shortfall {
        let (simplex, problem) = (&self.simplex, self.problem);
        let mut nodes = 1..simplex.nodes() as u32;
        let lacking = nodes.clone().find(|&node| simplex.surplus(node) < 0);
        let start = lacking.or_else(|| nodes.find(|&node| simplex.surplus(node) > 0));
        let (mut paths, of_objects) = (Paths::new(simplex), lacking.is_some());
        paths.search(simplex, start.expect("some node is out of balance"), None, !of_objects);
        debug_assert!(paths.entries[HUB as usize].is_none());
        let is_reached = |node: u32| paths.entries[node as usize].is_some();
        let members: Vec<usize> = if of_objects {
            (0..problem.objects()).filter(|&object| is_reached(object_node(object))).collect()
        } else {
            (0..problem.agents()).filter(|&agent| is_reached(self.agent_node(agent))).collect()
        };
        let needed = |&member: &usize| match of_objects {
            true => problem.terms().min_owners[member].min(problem.agents() + 1),
            false => problem.terms().min_objects[member].min(problem.objects() + 1),
        };
        let missing: i64 = paths.reached.iter().map(|&node| simplex.surplus(node)).sum();
        let available = members.iter().map(needed).sum::<usize>() - missing.unsigned_abs() as usize;
        Shortfall { of_objects, members, available }
    }
}

/// Objects taken one at a time, together with a way to go on from them and meet the terms.
pub struct Completion<'a> {
    problem: &'a Problem,
    taken: Assignment,
    owners: Vec<usize>,
    /// Where the terms have no minimum, stopping is always a way.
    rest: Option<(Flow<'a>, Paths)>,
    regions: u32,
    is_constrained: bool,
}

impl<'a> Completion<'a> {
    /// `None` if the counts cannot be met.
    pub fn new(problem: &'a Problem, budget: &Budget) -> Decided<Option<Self>> {
        let (mut rest, is_constrained) = (None, problem.terms().is_constrained());
        if is_constrained && problem.terms().has_minimums() {
            let mut flow = Flow::new(problem);
            if !flow.maximise(|_, _| 0, budget)? {
                return Ok(None);
            }
            let paths = Paths::new(&flow.simplex);
            rest = Some((flow, paths));
        }
        let (taken, owners) = (vec![Vec::new(); problem.agents()], vec![0; problem.objects()]);
        Ok(Some(Self { problem, taken, owners, rest, regions: 1, is_constrained }))
    }

    /// Her objects, in the order taken.
    pub fn taken(&self, agent: usize) -> &[usize] {
        &self.taken[agent]
    }

    pub fn owners(&self, object: usize) -> usize {
        self.owners[object]
    }

    /// Gives her the object, unless that breaks a term or makes one impossible to meet. A pair that
    /// is refused once is refused for good.
    pub fn try_take(&mut self, agent: usize, object: usize, budget: &Budget) -> Decided<bool> {
        let fits = self.owners[object] < self.problem.terms().max_owners[object]
            && (!self.is_constrained || self.problem.may_add(agent, &self.taken[agent], object));
        if !fits || !self.make_way(agent, object, budget)? {
            return Ok(false);
        }
        self.taken[agent].push(object);
        self.owners[object] += 1;
        Ok(true)
    }

    fn make_way(&mut self, agent: usize, object: usize, budget: &Budget) -> Decided<bool> {
        let Some((flow, paths)) = &mut self.rest else { return Ok(true) };
        let arc = flow.arc(agent, object).expect("the pair is allowed");
        let simplex = &mut flow.simplex;
        let ends = simplex.arcs[arc as usize];
        if simplex.loads[arc as usize].flow == 0 {
            if paths.regions[ends.tail as usize] != paths.regions[ends.head as usize] {
                return Ok(false);
            }
            budget.check()?;
            if !paths.search(simplex, ends.head, Some(ends.tail), true) {
                // No path leaves what was reached, so no cycle will ever enter it.
                paths.reached.iter().for_each(|&node| paths.regions[node as usize] = self.regions);
                self.regions += 1;
                return Ok(false);
            }
            let mut node = ends.tail;
            while node != ends.head {
                let step = paths.entries[node as usize].expect("the path leads back");
                let (link, flow) = (simplex.arcs[step as usize], simplex.loads[step as usize].flow);
                simplex.set_flow(step, if link.head == node { flow + 1 } else { flow - 1 });
                node = if link.head == node { link.tail } else { link.head };
            }
        }
        flow.fix(agent, object, Some(true));
        if flow.enforces_clashes() {
            return Ok(true);
        }
        let is_possible = flow.keep_to_clashes(budget)?.is_some();
        if !is_possible {
            flow.fix(agent, object, None);
        }
        if !flow.simplex.is_balanced() {
            flow.maximise(|_, _| 0, budget)?;
        }
        Ok(is_possible)
    }
}
