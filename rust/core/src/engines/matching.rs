//! One valued object each, for as many agents as possible, by augmenting paths (Berge, 1957).

use num_bigint::BigInt;
use num_traits::One;

use super::assignment::MinCostAssignment;
use super::gain_cycles::{Edge, Gains, TOLERANCE, gainful_cycle};
use crate::support::logarithm::{ln_floor, ln_weight};
use crate::{Budget, Decided, Matrix, Weight};

/// For each object, the agent who is matched to it.
pub type Matching = Vec<Option<usize>>;

/// A largest matching. Each agent, the choosiest first, takes her best free object or else makes
/// others move.
pub fn maximum_matching<W: Weight>(matrix: &Matrix<W>) -> Matching {
    let mut holders: Matching = vec![None; matrix.objects()];
    // The object that the agent who wants this one would give up. What a failed search reached can
    // never help another, so those marks stay.
    let mut reached: Vec<Option<Option<usize>>> = vec![None; holders.len()];
    let mut agents: Vec<usize> = (0..matrix.agents()).collect();
    agents.sort_by_cached_key(|&agent| matrix.row(agent).iter().filter(|w| **w > W::ZERO).count());
    for agent in agents {
        let mut queue = vec![None];
        let mut next = 0;
        while let Some(&given_up) = queue.get(next) {
            next += 1;
            let row =
                matrix.row(given_up.and_then(|object: usize| holders[object]).unwrap_or(agent));
            let wanted = |object: &usize| row[*object] > W::ZERO;
            let free = (0..row.len()).filter(|&object| holders[object].is_none()).filter(wanted);
            if let Some(mut object) = free.rev().max_by_key(|&object| row[object]) {
                let mut step = given_up;
                while let Some(previous) = step {
                    holders[object] = holders[previous];
                    (object, step) = (previous, reached[previous].flatten());
                }
                holders[object] = Some(agent);
                queue.into_iter().flatten().for_each(|object| reached[object] = None);
                break;
            }
            for object in (0..row.len()).filter(wanted) {
                if reached[object].is_none() {
                    reached[object] = Some(given_up);
                    queue.push(Some(object));
                }
            }
        }
    }
    holders
}

/// Which agents could have a second object while as many agents as now keep one. The others value
/// only objects that they need all of, one each, among themselves.
pub fn can_have_more<W: Weight>(matrix: &Matrix<W>, holders: &Matching) -> Vec<bool> {
    let mut own = vec![None; matrix.agents()];
    holders
        .iter()
        .enumerate()
        .for_each(|(o, holder)| holder.iter().for_each(|&a| own[a] = Some(o)));
    let mut spare: Vec<usize> = (0..holders.len()).filter(|&o| holders[o].is_none()).collect();
    let mut flexible = vec![false; own.len()];
    while let Some(object) = spare.pop() {
        for (agent, flexible) in flexible.iter_mut().enumerate().filter(|(_, flexible)| !**flexible)
        {
            *flexible = matrix.weight(agent, object) > W::ZERO;
            spare.extend(own[agent].filter(|_| *flexible));
        }
    }
    flexible
}

/// Rematches the objects held by `agents`, among them, for the greatest product of values.
pub fn maximise_product<W: Weight>(
    matrix: &Matrix<W>,
    units: &[BigInt],
    agents: &[usize],
    holders: &mut Matching,
    budget: &Budget,
) -> Decided<()> {
    let among = |holder: usize| agents.binary_search(&holder).is_ok();
    let objects: Vec<usize> =
        (0..holders.len()).filter(|&o| holders[o].is_some_and(among)).collect();
    let value = |agent: usize, at: usize| matrix.weight(agent, objects[at]).big() * &units[agent];
    let unit_logs: Vec<i64> = units.iter().map(ln_floor).collect();
    let log = |agent: usize, at: usize| {
        let weight = matrix.weight(agent, objects[at]);
        (weight > W::ZERO).then(|| ln_weight(weight) + unit_logs[agent])
    };
    // Rounded logarithms give a matching that is the best but for near ties.
    let cost = |at: usize, object| log(agents[at], object).map(|log| -log >> 12);
    let (options, quotas) =
        MinCostAssignment::matching(agents.len(), objects.len(), cost, &mut budget.meter())?;
    let mut assignment = MinCostAssignment::default();
    assignment.solve(&options, &quotas, &mut budget.meter())?.expect("the holders are a solution");
    drop(options);
    assignment.matches().for_each(|(at, object)| holders[objects[object]] = Some(agents[at]));

    // A node stands for an object whose holder moves on; the last one, for having no object.
    let outside = objects.len();
    loop {
        let mut meter = budget.meter();
        let mut edges = Vec::with_capacity(outside + 1);
        let mut matched = vec![false; units.len()];
        for (from, &object) in objects.iter().enumerate() {
            meter.spend(outside)?;
            let holder = holders[object].expect("these objects stay matched");
            matched[holder] = true;
            let own = log(holder, from).expect("she values her object");
            let edge = |to: usize| {
                let gained = if to == outside { 0 } else { log(holder, to)? };
                Some(Edge { to: to as u32, label: holder as u32, log: gained - own })
            };
            edges.push((0..=outside).filter(|&to| to != from).filter_map(edge).collect());
        }
        let mut entries = Vec::new();
        for to in 0..outside {
            meter.spend(agents.len())?;
            let waiting = agents.iter().filter(|&&agent| !matched[agent]);
            let bids = waiting.filter_map(|&agent| Some((log(agent, to)?, agent)));
            let top = bids.max_by(|a, b| {
                if (a.0 - b.0).abs() > TOLERANCE {
                    a.0.cmp(&b.0)
                } else {
                    value(a.1, to).cmp(&value(b.1, to))
                }
            });
            entries.extend(top.map(|(log, agent)| Edge {
                to: to as u32,
                label: agent as u32,
                log,
            }));
        }
        edges.push(entries);
        let gain = |from: usize, edge: Edge| {
            let worth =
                |at| if at == outside { BigInt::one() } else { value(edge.label as usize, at) };
            (worth(edge.to as usize), worth(from))
        };
        let Gains::Cycle(cycle) = gainful_cycle(&edges, gain, budget)? else { return Ok(()) };
        for (_, edge) in cycle.into_iter().filter(|(_, edge)| edge.to as usize != outside) {
            holders[objects[edge.to as usize]] = Some(edge.label as usize);
        }
    }
}
