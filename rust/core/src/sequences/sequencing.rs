//! Algorithm 2, and the trading cycle inside a frustrating sub-allocation.

use std::array::from_fn;

use num_traits::PrimInt;

use crate::model::rankings_above;
use crate::support::bits::members;
use crate::{Instance, Owners, Weight};

/// The objects in an order in which their owners can sincerely pick them, or else the objects of
/// the largest frustrating sub-allocation.
///
/// A pointer per agent into her ranking makes this O(N·M), where the paper rescans in O(N·M²).
///
/// ```
/// let instance = fairpick_core::Instance::from_rows(&[[2i64, 1], [1, 2]]).unwrap();
/// assert_eq!(fairpick_core::sequences::sequence(&instance, &[1, 0]), Err(vec![0, 1]));
/// ```
pub fn sequence<W: Weight>(
    instance: &Instance<W>,
    owners: &[usize],
) -> Result<Vec<usize>, Vec<usize>> {
    let picker =
        |(agent, bundle)| Picker::new(instance.row(agent), instance.ranking(agent), bundle);
    pick_in_turn(
        instance.ranked_bundles(owners).into_iter().enumerate().map(picker).collect(),
        owners,
    )
}

/// As [`sequence`], with the trading cycle of a failure, on rows that stay where they are.
///
/// An agent only ever waits for objects that she prefers to one of her own, so only those are
/// ranked. For one question about a large matrix, that saves most of the time.
///
/// ```
/// let rows: [&[i64]; 2] = [&[3, 1, 2], &[3, 2, 1]];
/// assert_eq!(fairpick_core::sequences::sequence_rows(&rows, &[1, 1, 0]), Ok(vec![0, 2, 1]));
/// ```
pub fn sequence_rows<W: Weight>(
    rows: &[&[W]],
    owners: &[usize],
) -> Result<Vec<usize>, (Vec<Exchange>, Vec<usize>)> {
    let mut bundles = vec![Vec::new(); rows.len()];
    owners.iter().enumerate().for_each(|(object, &owner)| bundles[owner].push(object));
    let rankings = rankings_above(rows, &mut bundles);
    let picker = |(agent, bundle): (usize, _)| Picker::new(rows[agent], &rankings[agent], bundle);
    pick_in_turn(bundles.into_iter().enumerate().map(picker).collect(), owners)
        .map_err(|stuck| (cycle_among(|agent| rows[agent], owners, &stuck), stuck))
}

struct Picker<'a, W> {
    row: &'a [W],
    /// From her best object that may be left, at least as far as her worst own one.
    ranking: &'a [u32],
    /// What she has yet to pick, best last.
    bundle: Vec<usize>,
    waits_for: Option<usize>,
}

impl<'a, W: Weight> Picker<'a, W> {
    fn new(row: &'a [W], ranking: &'a [u32], mut bundle: Vec<usize>) -> Self {
        bundle.reverse();
        Self { row, ranking, bundle, waits_for: None }
    }
}

fn pick_in_turn<W: Weight>(
    mut pickers: Vec<Picker<W>>,
    owners: &[usize],
) -> Result<Vec<usize>, Vec<usize>> {
    let mut gone = vec![false; owners.len()];
    let mut picks = Vec::with_capacity(owners.len());
    while picks.len() < owners.len() {
        let before = picks.len();
        pickers.retain_mut(|picker| {
            let Some(&own) = picker.bundle.last() else { return false };
            if picker.waits_for.is_some_and(|object| !gone[object]) {
                return true;
            }
            let skipped = picker.ranking.iter().take_while(|&&o| gone[o as usize]).count();
            picker.ranking = &picker.ranking[skipped..];
            let top = picker.ranking.first().map_or(own, |&top| top as usize);
            if top == own || picker.row[top] <= picker.row[own] {
                gone[own] = true;
                picks.extend(picker.bundle.pop());
            } else {
                picker.waits_for = Some(top);
            }
            true
        });
        if picks.len() == before {
            return Err((0..owners.len()).filter(|&object| !gone[object]).collect());
        }
    }
    Ok(picks)
}

/// One agent's part in a trading cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exchange {
    pub agent: usize,
    pub gives: usize,
    pub gets: usize,
}

/// The cycle of Proposition 7: within `frustrating`, each agent gets a top object from the next.
pub fn trading_cycle<W: Weight>(
    instance: &Instance<W>,
    owners: &[usize],
    frustrating: &[usize],
) -> Vec<Exchange> {
    cycle_among(|agent| instance.row(agent), owners, frustrating)
}

fn cycle_among<'a, W: Weight>(
    row_of: impl Fn(usize) -> &'a [W],
    owners: &[usize],
    frustrating: &[usize],
) -> Vec<Exchange> {
    let mut path: Vec<(usize, usize)> = Vec::new();
    let mut agent = owners[frustrating[0]];
    let start = loop {
        if let Some(start) = path.iter().position(|&(seen, _)| seen == agent) {
            break start;
        }
        let row = row_of(agent);
        let top = *frustrating.iter().rev().max_by_key(|&&o| row[o]).expect("it is not empty");
        path.push((agent, top));
        agent = owners[top];
    };
    let cycle = &path[start..];
    let previous = cycle.iter().cycle().skip(cycle.len() - 1);
    let exchange = |(&(agent, gets), &(_, gives))| Exchange { agent, gives, gets };
    cycle.iter().zip(previous).map(exchange).collect()
}

/// The allocation that a cycle leads to.
pub fn after_cycle(owners: &[usize], cycle: &[Exchange]) -> Owners {
    let mut owners = owners.to_vec();
    for exchange in cycle {
        owners[exchange.gets] = exchange.agent;
    }
    owners
}

/// Whether all of `left` can be picked, when each object must wait for those in `waits_for`.
#[inline]
pub(crate) fn is_sequenceable<M: PrimInt>(mut left: M, waits_for: impl Fn(usize) -> M) -> bool {
    loop {
        let before = left;
        for object in members(left) {
            let free = M::from(u8::from((waits_for(object) & left).is_zero()));
            left = left ^ (free.expect("0 and 1 fit") << object);
        }
        if left.is_zero() || left == before {
            return left.is_zero();
        }
    }
}

/// Algorithm 2's yes or no, for many allocations of one instance.
pub struct BatchSequencer<'a, W> {
    instance: &'a Instance<W>,
    better: Better,
}

/// The objects that each agent strictly prefers to each object, in the narrowest masks that fit.
enum Better {
    Short(Vec<[u16; 16]>),
    Long(Vec<u64>),
    TooMany,
}

impl<'a, W: Weight> BatchSequencer<'a, W> {
    pub fn new(instance: &'a Instance<W>) -> Self {
        let padded = |row: &[u16]| from_fn(|object| row.get(object).copied().unwrap_or(0));
        let better = match instance.objects() {
            objects @ ..=16 => {
                Better::Short(instance.masks(|a, b| a > b).chunks(objects).map(padded).collect())
            }
            ..=64 => Better::Long(instance.masks(|a, b| a > b)),
            _ => Better::TooMany,
        };
        Self { instance, better }
    }

    /// Appends a verdict for each allocation in `owners`, where they lie end to end. `None` if an
    /// owner is no agent: a pass of its own to check that would cost a third of the time.
    #[must_use]
    pub fn extend(&self, owners: &[usize], verdicts: &mut Vec<bool>) -> Option<()> {
        let objects = self.instance.objects();
        let each = owners.chunks(objects);
        match &self.better {
            Better::Short(better) => {
                for group in owners.chunks(objects * LANES) {
                    peel_side_by_side(better, objects, group, verdicts)?;
                }
            }
            _ if owners.iter().any(|&owner| owner >= self.instance.agents()) => return None,
            Better::Long(better) => {
                let all = u64::MAX >> (64 - objects);
                verdicts.extend(
                    each.map(|owners| is_sequenceable(all, |o| better[owners[o] * objects + o])),
                );
            }
            Better::TooMany => {
                verdicts.extend(each.map(|owners| sequence(self.instance, owners).is_ok()));
            }
        }
        Some(())
    }
}

const LANES: usize = 32;

/// Peels small allocations in step, which the compiler turns into vector instructions.
fn peel_side_by_side(
    better: &[[u16; 16]],
    objects: usize,
    group: &[usize],
    verdicts: &mut Vec<bool>,
) -> Option<()> {
    let mut waits_for = [[0u16; LANES]; 16];
    for (lane, owners) in group.chunks_exact(objects).take(LANES).enumerate() {
        for object in 0..owners.len().min(16) {
            waits_for[object][lane] = better.get(owners[object])?[object];
        }
    }
    let mut left = [u16::MAX >> (16 - objects); LANES];
    loop {
        let before = left;
        for (object, lanes) in waits_for[..objects].iter().enumerate() {
            for lane in 0..LANES {
                left[lane] &= if left[lane] & lanes[lane] == 0 { !(1 << object) } else { u16::MAX };
            }
        }
        if left == before {
            break;
        }
    }
    verdicts.extend(left[..group.len() / objects].iter().map(|&left| left == 0));
    Some(())
}
