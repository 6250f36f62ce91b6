//! Algorithm 1, with every tie going to the first object.

use crate::{Instance, Weight};

/// Up to this many picks per agent, scanning what is left beats sorting her row.
const SCANS_PER_SORT: usize = 16;

/// The object taken at each turn.
///
/// ```
/// let instance = fairpick_core::Instance::from_rows(&[[5i64, 1, 2], [4, 2, 3]]).unwrap();
/// assert_eq!(fairpick_core::sequences::pick(&instance, &[1, 0, 1]), [0, 2, 1]);
/// ```
pub fn pick<W: Weight>(instance: &Instance<W>, sequence: &[usize]) -> Vec<usize> {
    if instance.objects() <= SCANS_PER_SORT * instance.agents() {
        let mut left: Vec<usize> = (0..instance.objects()).collect();
        let take = |&agent: &usize| {
            let row = instance.row(agent);
            let (mut top, mut top_weight) = (0, -W::ONE);
            for (position, &object) in left.iter().enumerate() {
                if row[object] > top_weight {
                    (top, top_weight) = (position, row[object]);
                }
            }
            left.remove(top)
        };
        return sequence.iter().map(take).collect();
    }
    let mut gone = vec![false; instance.objects()];
    let mut rankings: Vec<_> = (0..instance.agents()).map(|a| instance.ranking(a).iter()).collect();
    let take = |&agent: &usize| {
        let top = rankings[agent].find(|&&object| !gone[object as usize]);
        let object = *top.expect("there are no more turns than objects") as usize;
        gone[object] = true;
        object
    };
    sequence.iter().map(take).collect()
}
