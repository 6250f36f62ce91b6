//! Properties of the preferences themselves: strictness and same order, with witnesses.

use std::cmp::Reverse;

use crate::support::bits::members;
use crate::{Budget, Decided, Instance, Stopped, Weight};

/// An agent and two objects that she values alike.
pub fn tied_objects<W: Weight>(instance: &Instance<W>) -> Option<(usize, [usize; 2])> {
    (0..instance.agents()).find_map(|agent| {
        let class = instance.tie_classes(agent).find(|class| class.len() > 1)?;
        Some((agent, [class[0] as usize, class[1] as usize]))
    })
}

/// Two agents and two objects, each agent strictly preferring the object in her own position.
pub fn opposite_rankings<W: Weight>(instance: &Instance<W>) -> Option<([usize; 2], [usize; 2])> {
    let agents = 0..instance.agents();
    let column = |object| agents.clone().map(move |agent| instance.weight(agent, object));
    // If any order suits everybody, the lexicographic one does.
    let mut order: Vec<usize> = (0..instance.objects()).collect();
    order.sort_by(|&a, &b| column(b).cmp(column(a)));
    order.windows(2).find_map(|pair| {
        let prefers =
            |a, b| agents.clone().find(|&i| instance.weight(i, a) > instance.weight(i, b));
        Some(([prefers(pair[0], pair[1])?, prefers(pair[1], pair[0])?], [pair[0], pair[1]]))
    })
}

/// Two disjoint sets of objects.
pub type Sides = [Vec<usize>; 2];

/// An agent and two different bundles that she values alike. NP-hard.
pub fn tied_bundles<W: Weight>(
    instance: &Instance<W>,
    budget: &Budget,
) -> Decided<Option<(usize, Sides)>> {
    if let Some((agent, [first, second])) = tied_objects(instance) {
        return Ok(Some((agent, [vec![first], vec![second]])));
    }
    // Small searches for everybody come first, since one witness is enough.
    let mut complete = true;
    for width in [8, 16, 22, 26, WIDEST_SEARCH] {
        complete = true;
        for agent in 0..instance.agents() {
            let (terms, all) = terms(instance.row(agent), width);
            if let Some(sides) = zero_sum(&terms, budget)? {
                return Ok(Some((agent, sides)));
            }
            complete &= all;
        }
        if complete {
            break;
        }
    }
    if complete { Ok(None) } else { Err(Stopped::Memory) }
}

/// Each half of the search holds 3^(width / 2) / 2 sums.
const WIDEST_SEARCH: usize = 30;

/// The first side's worth less the second's.
struct Term<W> {
    difference: W,
    sides: Sides,
}

/// At most `width` terms over disjoint objects, and whether they cover every possible tie.
fn terms<W: Weight>(row: &[W], width: usize) -> (Vec<Term<W>>, bool) {
    let single = |(object, &difference)| Term { difference, sides: [vec![object], vec![]] };
    let mut terms: Vec<Term<W>> = row.iter().enumerate().map(single).collect();
    terms.sort_by_key(|term| term.difference);
    let mut total: W = row.iter().copied().sum();
    // An object that outweighs all smaller ones together is in no tie.
    while let Some(term) = terms.pop_if(|term| term.difference > total - term.difference) {
        total -= term.difference;
    }
    let all = terms.len() <= width;
    // Differences of neighbours are small, which makes a zero sum far likelier.
    while terms.len() >= 2 * width && terms[0].difference > W::ZERO {
        let subtract = |pair: &[Term<W>]| Term {
            difference: pair[1].difference - pair[0].difference,
            sides: [0, 1].map(|side| [&pair[1].sides[side][..], &pair[0].sides[1 - side]].concat()),
        };
        terms = terms.chunks_exact(2).map(subtract).collect();
        terms.sort_by_key(|term| term.difference);
    }
    terms.truncate(width);
    (terms, all)
}

/// A sum that is not negative, with the terms added and the terms subtracted.
type Signed<W> = (W, [u32; 2]);

/// Meets in the middle: a tie is one sum reached in two ways.
fn zero_sum<W: Weight>(terms: &[Term<W>], budget: &Budget) -> Decided<Option<Sides>> {
    let sides = |signs: [u32; 2]| {
        Some([0, 1].map(|side| {
            let added = members(signs[side]).flat_map(|term| &terms[term].sides[0]);
            let subtracted = members(signs[1 - side]).flat_map(|term| &terms[term].sides[1]);
            let mut objects: Vec<usize> = added.chain(subtracted).copied().collect();
            objects.sort_unstable();
            objects
        }))
    };
    let mut halves: [Vec<Signed<W>>; 2] = [Vec::new(), Vec::new()];
    for (index, term) in terms.iter().enumerate() {
        budget.check()?;
        let (sums, bit, step) = (&mut halves[index % 2], 1 << index, term.difference);
        let known = sums.len();
        sums.reserve_exact(2 * known + 1);
        sums.push((step, [bit, 0]));
        for position in 0..known {
            let (sum, [plus, minus]) = sums[position];
            sums.push((sum + step, [plus | bit, minus]));
        }
        for position in 0..known {
            let (sum, [plus, minus]) = sums[position];
            let signs = if sum >= step { [plus, minus | bit] } else { [minus | bit, plus] };
            sums.push(((sum - step).abs(), signs));
        }
        // A stable sort merges the four sorted runs in linear time.
        sums.sort_by_key(|&(sum, _)| Reverse(sum));
        if let Some(&(_, signs)) = sums.last().filter(|(sum, _)| sum.is_zero()) {
            return Ok(sides(signs));
        }
    }
    let mut others = halves[1].iter().peekable();
    for &(sum, [plus, minus]) in &halves[0] {
        while others.next_if(|other| other.0 > sum).is_some() {}
        if let Some((_, other)) = others.next_if(|other| other.0 == sum) {
            return Ok(sides([plus | other[1], minus | other[0]]));
        }
    }
    Ok(None)
}
