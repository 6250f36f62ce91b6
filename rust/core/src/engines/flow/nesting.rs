//! The clashes that a flow can hold: a family of groups that are disjoint or nested.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use crate::Problem;
use crate::model::Clash;

#[derive(Debug)]
pub struct Group {
    pub at_most: usize,
    /// Its position among the clashes, unless it joins several of them.
    pub clash: Option<usize>,
    /// The next larger group around it, which comes before it.
    pub parent: Option<usize>,
}

#[derive(Debug)]
pub struct Nesting {
    pub groups: Vec<Group>,
    /// For each object, the smallest group that it is in.
    pub innermost: Vec<Option<usize>>,
    /// The positions of the clashes that the groups do not enforce.
    pub overlapping: Vec<usize>,
}

impl Nesting {
    pub fn of(problem: &Problem) -> Self {
        let terms = problem.terms();
        let largest_bundle = terms.max_objects.iter().copied().max().unwrap_or(0);
        let binds =
            |clash: &Clash| (1..largest_bundle.min(clash.objects.len())).contains(&clash.at_most);
        let binding: Vec<usize> =
            (0..terms.clashes.len()).filter(|&at| binds(&terms.clashes[at])).collect();
        let as_given = binding.iter().map(|&at| (terms.clashes[at].clone(), Some(at))).collect();
        let nesting = Self::greedy(problem, as_given, &binding);
        if nesting.overlapping.is_empty() {
            return nesting;
        }
        Self::greedy(problem, cliques(problem, &binding), &binding)
    }

    /// Takes, from the largest down, each group that lies within one of those taken, or none.
    fn greedy(
        problem: &Problem,
        mut offered: Vec<(Clash, Option<usize>)>,
        binding: &[usize],
    ) -> Self {
        offered.sort_by_key(|(clash, _)| (Reverse(clash.objects.len()), clash.at_most));
        let mut nesting = Self {
            groups: Vec::new(),
            innermost: vec![None; problem.objects()],
            overlapping: Vec::new(),
        };
        for (offer, clash) in offered {
            let parent = nesting.innermost[offer.objects[0]];
            let nests = offer.objects.iter().all(|&object| nesting.innermost[object] == parent);
            if nests && !nesting.enforces(&offer) {
                let position = Some(nesting.groups.len());
                offer.objects.iter().for_each(|&object| nesting.innermost[object] = position);
                nesting.groups.push(Group { at_most: offer.at_most, clash, parent });
            }
        }
        let is_left = |&at: &usize| !nesting.enforces(&problem.terms().clashes[at]);
        nesting.overlapping = binding.iter().copied().filter(is_left).collect();
        nesting
    }

    /// The groups that an object is in, from the smallest.
    pub fn around(&self, object: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.innermost[object], |&group| self.groups[group].parent)
    }

    fn enforces(&self, clash: &Clash) -> bool {
        self.around(clash.objects[0]).any(|group| {
            self.groups[group].at_most <= clash.at_most
                && clash.objects.iter().all(|&object| self.around(object).any(|g| g == group))
        })
    }
}

/// The clashes, with each that allows one object grown while more objects clash with all of it. A
/// timetable that was listed pair by pair thus becomes a group for each hour.
fn cliques(problem: &Problem, binding: &[usize]) -> Vec<(Clash, Option<usize>)> {
    let clashes = &problem.terms().clashes;
    let rivals = |object: usize| {
        let exclusive = problem.clashes_of(object).iter().filter(|&&at| clashes[at].at_most == 1);
        exclusive.flat_map(|&at| &clashes[at].objects).copied().collect::<FxHashSet<usize>>()
    };
    let mut grown: Vec<(Clash, Option<usize>)> = Vec::new();
    // For each object, the last clique that it joined.
    let mut joined = vec![None; problem.objects()];
    for &at in binding {
        let mut clash = clashes[at].clone();
        if clash.at_most == 1 {
            let first = joined[clash.objects[0]];
            if first.is_some() && clash.objects.iter().all(|&object| joined[object] == first) {
                continue;
            }
            let mut candidates: Vec<usize> = rivals(clash.objects[0]).into_iter().collect();
            candidates.sort_unstable();
            candidates.retain(|object| clashes[at].objects.binary_search(object).is_err());
            for candidate in candidates {
                let opposed = rivals(candidate);
                if clash.objects.iter().all(|object| opposed.contains(object)) {
                    clash.objects.push(candidate);
                }
            }
            clash.objects.iter().for_each(|&object| joined[object] = Some(grown.len()));
        }
        let is_as_given = clash.objects.len() == clashes[at].objects.len();
        grown.push((clash, is_as_given.then_some(at)));
    }
    grown
}
