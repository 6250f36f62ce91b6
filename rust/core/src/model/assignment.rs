//! Allocations under terms, in which an object may have any number of owners.

use super::Problem;

/// For each agent, her objects in order.
pub type Assignment = Vec<Vec<usize>>;

impl Problem {
    pub fn utility(&self, agent: usize, bundle: &[usize]) -> i128 {
        bundle.iter().map(|&object| self.weight(agent, object)).sum()
    }

    pub fn utilities(&self, assignment: &[Vec<usize>]) -> Vec<i128> {
        assignment.iter().enumerate().map(|(agent, bundle)| self.utility(agent, bundle)).collect()
    }

    /// For each object, the agents who hold it, in order.
    pub fn holders(&self, assignment: &[Vec<usize>]) -> Vec<Vec<usize>> {
        let mut holders = vec![Vec::new(); self.objects()];
        for (agent, bundle) in assignment.iter().enumerate() {
            bundle.iter().for_each(|&object| holders[object].push(agent));
        }
        holders
    }

    /// The position of a clash that has too many of these distinct objects.
    pub fn broken_clash(&self, bundle: &[usize]) -> Option<usize> {
        let mut touched: Vec<usize> =
            bundle.iter().flat_map(|&object| self.clashes_of(object)).copied().collect();
        touched.sort_unstable();
        let mut runs = touched.chunk_by(usize::eq);
        runs.find(|run| run.len() > self.terms().clashes[run[0]].at_most).map(|run| run[0])
    }

    /// Whether distinct objects keep to her `max_objects`, her forbidden pairs and the clashes.
    pub fn may_hold(&self, agent: usize, bundle: &[usize]) -> bool {
        bundle.len() <= self.terms().max_objects[agent]
            && bundle.iter().all(|&object| self.allows(agent, object))
            && self.broken_clash(bundle).is_none()
    }

    /// Whether a bundle that she may hold, in any order, can also take this object.
    pub fn may_add(&self, agent: usize, bundle: &[usize], object: usize) -> bool {
        let has_room = |&index: &usize| {
            let clash = &self.terms().clashes[index];
            let inside = bundle.iter().filter(|held| clash.objects.binary_search(held).is_ok());
            inside.count() < clash.at_most
        };
        bundle.len() < self.terms().max_objects[agent]
            && self.allows(agent, object)
            && !bundle.contains(&object)
            && self.clashes_of(object).iter().all(has_room)
    }

    /// Whether this is an [`Assignment`] that meets all the terms.
    pub fn is_feasible(&self, assignment: &[Vec<usize>]) -> bool {
        let terms = self.terms();
        let suits_agent = |(agent, bundle): (usize, &Vec<usize>)| {
            bundle.is_sorted_by(|a, b| a < b)
                && bundle.last().is_none_or(|&object| object < self.objects())
                && bundle.len() >= terms.min_objects[agent]
                && self.may_hold(agent, bundle)
        };
        let suits_object = |(object, holders): (usize, &Vec<usize>)| {
            (terms.min_owners[object]..=terms.max_owners[object]).contains(&holders.len())
        };
        assignment.len() == self.agents()
            && assignment.iter().enumerate().all(suits_agent)
            && self.holders(assignment).iter().enumerate().all(suits_object)
    }
}
