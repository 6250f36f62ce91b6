//! Variable fixing by probing: what an agent cannot afford to take, or to leave.

use super::node::{NOBODY, Node};
use crate::engines::knapsack::Item;
use crate::{Decided, Matrix, Weight};

/// For each of an agent's items, whether it is in all bundles that she can afford, or in none.
pub type Fixings = Vec<Option<bool>>;

/// `best` holds the positions among her items of one bundle that she can afford, and `find` looks
/// for another, with or without the item at a position.
pub fn probe(
    items: usize,
    best: &[usize],
    mut find: impl FnMut(usize, bool, &mut Vec<usize>) -> Decided<bool>,
) -> Decided<Fixings> {
    // In how many of the bundles found each item is.
    let (mut uses, mut bundles) = (vec![0; items], 1);
    best.iter().for_each(|&position| uses[position] += 1);
    let (mut fixings, mut bundle) = (vec![None; items], Vec::new());
    for position in (0..items).rev() {
        let with = uses[position] == 0;
        bundle.clear();
        if (with || uses[position] == bundles) && !find(position, with, &mut bundle)? {
            fixings[position] = Some(!with);
        } else if !bundle.is_empty() {
            bundle.iter().for_each(|&position| uses[position] += 1);
            bundles += 1;
        }
    }
    Ok(fixings)
}

/// Closes the objects that each agent cannot take, and gives her those that she cannot leave. A
/// chore is in a bundle when she is spared it. Returns false on a contradiction.
pub fn fix<'a, W: Weight, V: 'a>(
    matrix: &Matrix<W>,
    node: &mut Node<W>,
    by_agent: impl Iterator<Item = (&'a Vec<Item<V>>, &'a Fixings)>,
) -> bool {
    for (agent, (items, fixings)) in by_agent.enumerate() {
        node.open[agent].clear();
        for (item, fixing) in items.iter().zip(fixings) {
            let object = item.object as usize;
            match fixing.map(|in_bundle| in_bundle != matrix.is_chore(object)) {
                Some(false) => {
                    node.held[agent] -= matrix.weight(agent, object).min(W::ZERO);
                    continue;
                }
                Some(true) if node.owners[object] != NOBODY => return false,
                Some(true) => node.give(matrix, agent, object),
                None => {}
            }
            node.open[agent].push(item.object);
        }
    }
    true
}
