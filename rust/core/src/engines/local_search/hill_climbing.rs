//! Local search for a greater product of utilities.

use crate::{Budget, Decided, Instance, Weight};

/// Stands in for a utility of 0, so that anything is an improvement on nothing.
const EPSILON: f64 = 1e-60;
/// Smaller gains may be rounding errors, which could go round in circles.
const GAIN: f64 = 1.0 + 1e-13;

/// Moves and swaps single objects for as long as that raises the product.
pub fn hill_climb<W: Weight>(
    instance: &Instance<W>,
    owners: &mut [usize],
    budget: &Budget,
) -> Decided<()> {
    let mut meter = budget.meter();
    let mut utilities = instance.utilities(owners);
    let worth = |utility: W| utility.approx().max(EPSILON);
    let (mut swaps, mut unchanged) = (false, 0);
    for object in (0..owners.len()).cycle() {
        if unchanged == owners.len() {
            if swaps {
                break;
            }
            (swaps, unchanged) = (true, 0);
        }
        let partners = if swaps { owners.len() } else { 0 };
        meter.spend(utilities.len() + partners)?;
        let owner = owners[object];
        let row = instance.row(owner);
        let (before, left) = (worth(utilities[owner]), utilities[owner] - row[object]);
        let moves = (0..utilities.len()).map(|taker| (taker, None));
        let exchanges = (0..partners).map(|back| (owners[back], Some(back)));
        let (mut top, mut best) = (GAIN, None);
        moves.chain(exchanges).for_each(|(taker, back): (usize, Option<usize>)| {
            let theirs = instance.row(taker);
            let (gets, gives) = back.map_or((W::ZERO, W::ZERO), |back| (row[back], theirs[back]));
            let after = worth(left + gets) * worth(utilities[taker] + theirs[object] - gives);
            let before = before * worth(utilities[taker]);
            if after > top * before && taker != owner {
                (top, best) = (after / before, Some((taker, back)));
            }
        });
        unchanged += 1;
        if let Some((taker, back)) = best {
            for (object, to) in back.map(|back| (back, owner)).into_iter().chain([(object, taker)])
            {
                let from = std::mem::replace(&mut owners[object], to);
                utilities[from] -= instance.weight(from, object);
                utilities[to] += instance.weight(to, object);
            }
            unchanged = 0;
        }
    }
    Ok(())
}
