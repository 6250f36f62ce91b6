//! Cycles along which exact ratios multiply to more than 1, by Bellman-Ford (Bellman, 1958).

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::One;

use crate::support::logarithm::{ERROR, ln_floor};
use crate::{Budget, Decided};

/// A positive numerator and denominator, in any terms.
pub type Ratio = (BigInt, BigInt);

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub to: u32,
    /// What the edge stands for, to the caller.
    pub label: u32,
    /// The logarithm of its gain, within four times [`ERROR`].
    pub log: i64,
}

pub enum Gains {
    /// Edges with their starts, each ending where the next starts, whose gains exceed 1 in all.
    Cycle(Vec<(usize, Edge)>),
    /// No such cycle exists: each edge's end has at least its start's potential times its gain.
    Potentials(Vec<Ratio>),
}

/// Logarithms that are further apart than this are in the right order.
pub const TOLERANCE: i64 = 32 * ERROR;

/// Bellman and Ford's algorithm, on logarithms where they can tell and exactly where they cannot.
pub fn gainful_cycle(
    edges: &[Vec<Edge>],
    gain: impl Fn(usize, Edge) -> Ratio,
    budget: &Budget,
) -> Decided<Gains> {
    let mut meter = budget.meter();
    let mut potentials = vec![(BigInt::one(), BigInt::one()); edges.len()];
    let mut logs = vec![0; edges.len()];
    let mut parents = vec![None; edges.len()];
    let mut raised = vec![true; edges.len()];
    while raised.contains(&true) {
        for (from, edges) in edges.iter().enumerate() {
            if !std::mem::take(&mut raised[from]) {
                continue;
            }
            meter.spend(edges.len())?;
            for &edge in edges {
                let to = edge.to as usize;
                let excess = logs[from] + edge.log - logs[to];
                if excess < -TOLERANCE {
                    continue;
                }
                meter.spend(16)?;
                let (above, below) = gain(from, edge);
                let offer = (above * &potentials[from].0, below * &potentials[from].1);
                if excess > TOLERANCE || compare(&offer, &potentials[to]).is_gt() {
                    logs[to] = ln_floor(&offer.0) - ln_floor(&offer.1);
                    (potentials[to], parents[to], raised[to]) = (offer, Some((from, edge)), true);
                }
            }
        }
        if let Some(cycle) = shortest_cycle(&parents) {
            return Ok(Gains::Cycle(cycle));
        }
    }
    Ok(Gains::Potentials(potentials))
}

fn compare(first: &Ratio, second: &Ratio) -> Ordering {
    (&first.0 * &second.1).cmp(&(&second.0 * &first.1))
}

/// Any cycle among the edges that last raised a potential is gainful.
fn shortest_cycle(parents: &[Option<(usize, Edge)>]) -> Option<Vec<(usize, Edge)>> {
    let mut reached_from = vec![usize::MAX; parents.len()];
    let walk = |start: usize| {
        let mut node = start;
        while reached_from[node] == usize::MAX {
            reached_from[node] = start;
            node = parents[node]?.0;
        }
        let back = |&(from, _): &(usize, Edge)| parents[from].filter(|_| from != node);
        let closed = reached_from[node] == start;
        closed.then(|| std::iter::successors(parents[node], back).collect::<Vec<_>>())
    };
    let mut cycle =
        (0..parents.len()).filter_map(walk).filter(|c| !c.is_empty()).min_by_key(Vec::len)?;
    cycle.reverse();
    Some(cycle)
}
