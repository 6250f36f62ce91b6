//! Depth-first searches side by side, with the same result on any number of cores.
//!
//! Each lane has its own stack. In a round it does a fixed amount of work and sees no other lane.
//! Between rounds the lanes share their finds in order, and the idle ones steal a node. So the
//! cores only decide when a lane runs, and never what it does.

use std::iter::once;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::branching::{BranchAndBound, NODE_STEPS};
use super::{Node, Relaxation};
use crate::support::budget::check_memory;
use crate::support::crew::{self, Crew};
use crate::{Decided, Weight};

const MOST_LANES: usize = 16;
/// A lane's work in a round, which takes a few milliseconds. In tests, small searches get lanes too.
const QUANTUM: usize = if cfg!(test) { 1 } else { 60_000 };
/// The cells of the matrix that all lanes together may keep averages for.
const MOST_CELLS: usize = 1 << 24;

struct Lane<'a, W, R> {
    search: BranchAndBound<'a, W, R>,
    stack: Vec<Node<W>>,
    outcome: Decided<()>,
}

impl<W: Weight, R: Relaxation<W>> Lane<'_, W, R> {
    fn advance(&mut self, is_wanted: impl Fn() -> bool) -> Decided<()> {
        let until = self.search.work + QUANTUM;
        while self.search.work < until && !self.search.relaxation.is_met() && is_wanted() {
            let Some(mut node) = self.stack.pop() else { break };
            if self.search.tighten(&mut node, NODE_STEPS)? {
                self.stack.extend(self.search.branch(node)?);
            }
        }
        Ok(())
    }
}

/// Searches a root that has just been tightened, until the problem is solved or nothing is left.
/// The relaxation holds the best that was found, even if the search was stopped.
pub fn explore<W: Weight, R: Relaxation<W>>(
    mut search: BranchAndBound<W, R>,
    root: Node<W>,
    crew: &Crew,
) -> (R, Decided<()>) {
    let (stack, outcome) = match search.branch(root) {
        Ok(halves) => (halves.into(), Ok(())),
        Err(stopped) => (Vec::new(), Err(stopped)),
    };
    let mut lanes = vec![Lane { search, stack, outcome }];
    let outcome = outcome.and_then(|()| run(&mut lanes, crew));
    (lanes.swap_remove(0).search.relaxation, outcome)
}

fn run<W: Weight, R: Relaxation<W>>(lanes: &mut Vec<Lane<W, R>>, crew: &Crew) -> Decided<()> {
    let cells = lanes[0].search.matrix.agents() * lanes[0].search.matrix.objects();
    let most = (MOST_CELLS / cells).clamp(1, MOST_LANES);
    while lanes.iter().any(|lane| !lane.stack.is_empty()) {
        let met = crew.run(|| round(lanes));
        // The lanes after the first to solve the problem may have been cut short.
        let (first, others) = lanes.split_first_mut().expect("there is a lane");
        others
            .iter()
            .take(met)
            .for_each(|lane| first.search.relaxation.absorb(&lane.search.relaxation));
        if first.search.relaxation.is_met() {
            return Ok(());
        }
        others.iter_mut().for_each(|lane| lane.search.relaxation.absorb(&first.search.relaxation));
        lanes.iter().try_for_each(|lane| lane.outcome)?;
        let nodes = lanes.iter().flat_map(|lane| &lane.stack);
        check_memory(once(4 * cells * lanes.len()).chain(nodes.map(Node::bytes)).sum())?;
        // One more each round, so that a search that is soon over hardly strays from its best guess.
        if lanes.len() < most {
            let BranchAndBound { matrix, relaxation, budget, branchings, .. } = &lanes[0].search;
            let mut search = BranchAndBound::new(matrix, relaxation.clone(), budget);
            search.branchings = *branchings;
            lanes.push(Lane { search, stack: Vec::new(), outcome: Ok(()) });
        }
        share_out(lanes);
    }
    Ok(())
}

/// Advances every lane. Returns the first that has solved the problem, or else their number.
fn round<W: Weight, R: Relaxation<W>>(lanes: &mut [Lane<W, R>]) -> usize {
    let met = AtomicUsize::new(lanes.len());
    let advance = |(at, lane): (usize, &mut Lane<W, R>)| {
        lane.outcome = lane.advance(|| at < met.load(Relaxed));
        if lane.search.relaxation.is_met() {
            met.fetch_min(at, Relaxed);
        }
    };
    if crew::is_at_hand() {
        lanes.iter_mut().enumerate().par_bridge().for_each(advance);
    } else {
        lanes.iter_mut().enumerate().for_each(advance);
    }
    met.into_inner()
}

/// Each idle lane takes the node nearest the root from the longest stack.
fn share_out<W, R>(lanes: &mut [Lane<W, R>]) {
    for idle in 0..lanes.len() {
        if lanes[idle].stack.is_empty()
            && let Some(longest) = lanes.iter_mut().max_by_key(|lane| lane.stack.len())
            && longest.stack.len() > 1
        {
            let node = longest.stack.remove(0);
            lanes[idle].stack.push(node);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::{Arc, Mutex};

    use super::*;
    use crate::engines::lagrangian::Purchase;
    use crate::support::budget::Meter;
    use crate::{Budget, Matrix, Owners};

    /// Prunes nothing, and notes every whole allocation that it is shown.
    #[derive(Clone)]
    struct Exhaustion(Arc<Mutex<Vec<Owners>>>);

    impl Relaxation<i64> for Exhaustion {
        const SCALE_FREE: bool = true;
        const OVERSHOOT: i64 = 1;

        fn bound(
            &mut self,
            node: &Node<i64>,
            bought: &mut Vec<Purchase>,
            _: &mut Meter,
        ) -> Decided<i64> {
            for (agent, open) in node.open.iter().enumerate() {
                bought.extend(open.iter().map(|&object| (agent, object as usize)));
            }
            Ok(1)
        }

        fn fix_variables(&mut self, _: &mut Node<i64>, _: i64, _: &mut Meter) -> Decided<bool> {
            Ok(true)
        }

        fn try_primal(&mut self, owners: &[usize], effort: usize) -> Decided<()> {
            self.0.lock().unwrap().extend((effort == 0).then(|| owners.to_vec()));
            Ok(())
        }

        fn absorb(&mut self, _: &Self) {}
    }

    #[test]
    fn the_lanes_reach_each_allocation_once() {
        let (matrix, budget) = (Matrix::new((1..=18).collect(), 6).unwrap(), Budget::unlimited());
        let seen = Exhaustion(Arc::default());
        let mut search = BranchAndBound::new(&matrix, seen.clone(), &budget);
        let mut root = Node::root(&matrix, vec![0; 6], vec![Vec::new(); 3]);
        assert_eq!(search.open(&mut root), Ok(true));
        assert_eq!(explore(search, root, &Crew::new()).1, Ok(()));
        let mut seen = seen.0.lock().unwrap();
        let count = seen.len();
        seen.sort();
        seen.dedup();
        assert_eq!([count, seen.len()], [3usize.pow(6); 2]);
    }
}
