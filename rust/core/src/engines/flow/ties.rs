//! Choosing among allocations that a rule finds equally good.

use super::network::Flow;
use super::tree::ROOT as HUB;
use crate::{Assignment, Budget, Decided, Problem};

impl Flow<'_> {
    /// Among the allocations that are optimal by the gains just maximised, one whose loads are the
    /// most even; then one that gives the most objects to agents who value them, and the fewest to
    /// others. So nobody gets an optional copy that is worth nothing to her.
    pub fn break_ties(mut self, budget: &Budget) -> Decided<Assignment> {
        self.keep_optimal();
        if !self.problem.terms().is_one_each() {
            self.even_out_loads(budget)?;
            self.keep_optimal();
        }
        let problem = self.problem;
        self.maximise(
            |agent, object| if problem.weight(agent, object) > 0 { 1 } else { -1 },
            budget,
        )?;
        Ok(self.assignment())
    }

    /// Each of an agent's objects costs as many as she has already, by an arc of its own.
    fn even_out_loads(&mut self, budget: &Budget) -> Decided<()> {
        let loads: Vec<_> =
            self.load_arcs.iter().map(|&arc| self.simplex.loads[arc as usize]).collect();
        let mut reach: Vec<(u32, u32)> = loads.iter().map(|load| (load.flow, load.flow)).collect();
        for (agent, _, held) in self.free_pairs() {
            reach[agent] = (reach[agent].0 - u32::from(held), reach[agent].1 + u32::from(!held));
        }
        // The most even loads have no greater maximum than any others.
        let heaviest = loads.iter().map(|load| load.flow).fold(1, u32::max);
        let simplex = &mut self.simplex;
        simplex.live.iter().for_each(|&arc| simplex.arcs[arc as usize].cost = 0);
        for ((&arc, load), reach) in self.load_arcs.iter().zip(loads).zip(reach) {
            let (least, most) = (load.lower.max(reach.0), load.upper.min(reach.1).min(heaviest));
            let free = most.min(least.max(1));
            simplex.set_bounds(arc, least, free);
            for held in free..most {
                let step = simplex.add_arc(HUB, simplex.arcs[arc as usize].head, 0, 1);
                simplex.arcs[step as usize].cost = held.into();
                simplex.set_flow(step, u32::from(held < load.flow));
            }
        }
        simplex.minimise(budget).map(drop)
    }
}

/// The same utilities, with the copies that are worth 0 to their holders dropped or spread as in
/// [`Flow::break_ties`]. Others may value those copies, so envy can change.
pub fn tidy(problem: &Problem, assignment: &[Vec<usize>], budget: &Budget) -> Decided<Assignment> {
    let mut flow = near(problem, assignment, |agent, object| problem.weight(agent, object) == 0);
    for (agent, bundle) in assignment.iter().enumerate() {
        for &object in bundle.iter().filter(|&&object| problem.weight(agent, object) != 0) {
            flow.fix(agent, object, Some(true));
        }
    }
    flow.maximise(|_, _| 0, budget)?;
    flow.break_ties(budget)
}

/// A flow over a feasible allocation's pairs and those that `keep` chooses, but for enough of the
/// latter that no clash can be broken.
pub(super) fn near<'a>(
    problem: &'a Problem,
    assignment: &[Vec<usize>],
    keep: impl Fn(usize, usize) -> bool,
) -> Flow<'a> {
    let mut flow =
        Flow::over(problem, |a, o| keep(a, o) || assignment[a].binary_search(&o).is_ok());
    for position in flow.nesting.overlapping.clone() {
        let clash = &problem.terms().clashes[position];
        for (agent, bundle) in assignment.iter().enumerate() {
            let (held, mut others): (Vec<usize>, Vec<usize>) =
                clash.objects.iter().partition(|object| bundle.binary_search(object).is_ok());
            others.retain(|&object| flow.fixed(agent, object).is_none());
            for &object in others.iter().skip(clash.at_most - held.len()) {
                flow.fix(agent, object, Some(false));
            }
        }
    }
    flow
}
