//! Local search for a greater product of utilities.

use crate::{Budget, Decided, Matrix, Weight};

/// Stands in for a utility of 0, so that anything is an improvement on nothing.
const EPSILON: f64 = 1e-60;
/// Smaller gains may be rounding errors, which could go round in circles.
const GAIN: f64 = 1.0 + 1e-13;

/// Moves and swaps single objects for as long as that raises the product of the utilities, each
/// to the power of its exponent. For goods only.
pub fn hill_climb<W: Weight>(
    matrix: &Matrix<W>,
    exponents: &[f64],
    owners: &mut [usize],
    budget: &Budget,
) -> Decided<()> {
    let mut meter = budget.meter();
    let mut utilities = matrix.utilities(owners);
    let worth = |utility: W| utility.approx().max(EPSILON);
    let alike = exponents.iter().all(|&exponent| exponent == exponents[0]);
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
        let row = matrix.row(owner);
        let (before, left) = (worth(utilities[owner]), utilities[owner] - row[object]);
        let moves = (0..utilities.len()).map(|taker| (taker, None));
        let exchanges = (0..partners).map(|back| (owners[back], Some(back)));
        let (mut top, mut best) = (GAIN, None);
        moves.chain(exchanges).for_each(|(taker, back): (usize, Option<usize>)| {
            let theirs = matrix.row(taker);
            let (gets, gives) = back.map_or((W::ZERO, W::ZERO), |back| (row[back], theirs[back]));
            let (mine, hers) =
                (worth(left + gets), worth(utilities[taker] + theirs[object] - gives));
            let (after, before) = if alike {
                (mine * hers, before * worth(utilities[taker]))
            } else {
                let factors = [
                    (mine / before, exponents[owner]),
                    (hers / worth(utilities[taker]), exponents[taker]),
                ];
                // The tangent rules out most moves without a logarithm.
                if factors.iter().map(|(ratio, power)| power * (ratio - 1.0)).sum::<f64>() <= 0.0 {
                    return;
                }
                (factors.iter().map(|&(ratio, power)| ratio.powf(power)).product(), 1.0)
            };
            if after > top * before && taker != owner {
                (top, best) = (after / before, Some((taker, back)));
            }
        });
        unchanged += 1;
        if let Some((taker, back)) = best {
            for (object, to) in back.map(|back| (back, owner)).into_iter().chain([(object, taker)])
            {
                let from = std::mem::replace(&mut owners[object], to);
                utilities[from] -= matrix.weight(from, object);
                utilities[to] += matrix.weight(to, object);
            }
            unchanged = 0;
        }
    }
    Ok(())
}
