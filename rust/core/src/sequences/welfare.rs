//! The best and the worst welfare among the outcomes of a sequence, or of a class of sequences.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use crate::sequences::SequenceClass;
use crate::support::budget::{Meter, check_memory};
use crate::{Budget, Decided, Instance, Weight};

/// These compare agents, so the instance must have all of them on one scale.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Welfare {
    /// The sum of the utilities.
    Utilitarian,
    /// The least utility.
    Egalitarian,
    /// The product of the utilities.
    Nash,
}

impl Welfare {
    pub fn of<W: Weight>(self, utilities: impl Iterator<Item = W>) -> BigInt {
        let utilities = utilities.map(Into::<i128>::into);
        match self {
            Self::Utilitarian => utilities.sum(),
            Self::Egalitarian => utilities.min().unwrap_or(0).into(),
            Self::Nash => utilities.product(),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Among<'a> {
    Sequence(&'a [usize]),
    Class(SequenceClass),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extreme {
    Best,
    Worst,
}

/// The turns, as (agent, object), of an outcome with the highest or the lowest welfare.
pub fn extreme_outcome<W: Weight>(
    instance: &Instance<W>,
    among: Among,
    welfare: Welfare,
    extreme: Extreme,
    budget: &Budget,
) -> Decided<Vec<(usize, usize)>> {
    let (agents, objects) = (instance.agents(), instance.objects());
    let turn_limits = match among {
        Among::Sequence(turns) => {
            instance.bundles(turns).iter().map(|t| (t.len(), t.len())).collect()
        }
        Among::Class(SequenceClass::Any) => vec![(0, objects); agents],
        Among::Class(_) => vec![(objects / agents, objects.div_ceil(agents)); agents],
    };
    let mut search = Search {
        instance,
        among,
        welfare,
        extreme,
        turn_limits,
        kinds: instance.object_kinds(),
        turns: Vec::new(),
        taken: vec![0; agents],
        utilities: vec![W::ZERO; agents],
        gone: vec![false; objects],
        seen: FxHashMap::default(),
        incumbent: None,
        meter: budget.meter(),
    };
    search.descend()?;
    Ok(search.incumbent.expect("every class holds a sequence").1)
}

struct Search<'a, W> {
    instance: &'a Instance<W>,
    among: Among<'a>,
    welfare: Welfare,
    extreme: Extreme,
    /// The fewest and the most turns that each agent has in all.
    turn_limits: Vec<(usize, usize)>,
    kinds: Vec<usize>,
    turns: Vec<(usize, usize)>,
    taken: Vec<usize>,
    utilities: Vec<W>,
    gone: Vec<bool>,
    /// The most promising utilities with which each position has been reached.
    seen: FxHashMap<Vec<u32>, Vec<Vec<W>>>,
    incumbent: Option<(BigInt, Vec<(usize, usize)>)>,
    meter: Meter<'a>,
}

impl<W: Weight> Search<'_, W> {
    const KEPT_PER_POSITION: usize = 16;

    fn beats<T: Ord>(&self, one: &T, other: &T) -> bool {
        if self.extreme == Extreme::Best { one > other } else { one < other }
    }

    fn descend(&mut self) -> Decided<()> {
        let instance = self.instance;
        self.meter.spend(instance.agents() * instance.objects())?;
        let finished = self.turns.len() == instance.objects();
        if finished || self.incumbent.is_some() {
            let bound =
                self.welfare.of((0..instance.agents()).map(|agent| self.utility_bounds(agent)));
            if self.incumbent.as_ref().is_some_and(|(incumbent, _)| !self.beats(&bound, incumbent))
            {
                return Ok(());
            }
            if finished {
                self.incumbent = Some((bound, self.turns.clone()));
            }
            if finished || self.is_dominated() {
                return Ok(());
            }
        }
        for agent in self.next_agents() {
            let row = instance.row(agent);
            let mut left = self.left(agent).peekable();
            let top = row[*left.peek().expect("an object is left")];
            let mut tops: Vec<usize> = left.take_while(|&object| row[object] == top).collect();
            tops.sort_by_key(|&object| self.kinds[object]);
            tops.dedup_by_key(|object| self.kinds[*object]);
            for object in tops {
                self.turns.push((agent, object));
                self.taken[agent] += 1;
                self.utilities[agent] += top;
                self.gone[object] = true;
                self.descend()?;
                self.gone[object] = false;
                self.utilities[agent] -= top;
                self.taken[agent] -= 1;
                self.turns.pop();
            }
        }
        Ok(())
    }

    fn left(&self, agent: usize) -> impl Iterator<Item = usize> {
        self.instance.ranking(agent).iter().map(|&o| o as usize).filter(|&o| !self.gone[o])
    }

    /// The most, or the least, that an agent can end with.
    fn utility_bounds(&self, agent: usize) -> W {
        let (fewest, most) = self.turn_limits[agent];
        let (skip, turns) = match self.extreme {
            Extreme::Best => (0, most - self.taken[agent]),
            Extreme::Worst => {
                let turns = fewest.saturating_sub(self.taken[agent]);
                (self.gone.len() - self.turns.len() - turns, turns)
            }
        };
        let gains = self.left(agent).skip(skip).take(turns).map(|o| self.instance.weight(agent, o));
        self.utilities[agent] + gains.sum()
    }

    /// The agents who may have the next turn, the most promising first.
    fn next_agents(&self) -> Vec<usize> {
        let (agents, turn) = (self.instance.agents(), self.turns.len());
        let (round, seat) = (turn / agents, turn % agents);
        let class = match self.among {
            Among::Sequence(sequence) => return vec![sequence[turn]],
            Among::Class(class) => class,
        };
        let mut allowed: Vec<usize> = match class {
            SequenceClass::Any | SequenceClass::Balanced => {
                let owed =
                    |agent: usize| self.turn_limits[agent].0.saturating_sub(self.taken[agent]);
                let spare = self.gone.len() - turn > (0..agents).map(owed).sum();
                let may =
                    |&a: &usize| owed(a) > 0 || spare && self.taken[a] < self.turn_limits[a].1;
                (0..agents).filter(may).collect()
            }
            SequenceClass::StrictAlternation if round > 0 => vec![self.turns[seat].0],
            SequenceClass::BalancedAlternation if round > 0 => {
                vec![self.turns[round * agents - 1 - seat].0]
            }
            _ => (0..agents).filter(|&agent| self.taken[agent] == round).collect(),
        };
        allowed.sort_by_key(|&agent| self.utilities[agent]);
        if self.extreme == Extreme::Worst {
            allowed.reverse();
        }
        allowed
    }

    /// Whether the same position was reached before with utilities at least as promising.
    fn is_dominated(&mut self) -> bool {
        let word = |bits: &[bool]| bits.iter().fold(0, |word, &bit| word << 1 | u32::from(bit));
        let mut key: Vec<u32> = self.gone.chunks(32).map(word).collect();
        match self.among {
            Among::Sequence(_) | Among::Class(SequenceClass::Any) => {}
            Among::Class(SequenceClass::Balanced | SequenceClass::RecursivelyBalanced) => {
                key.extend(self.taken.iter().map(|&taken| taken as u32));
            }
            Among::Class(_) => {
                key.extend(self.turns.iter().take(self.taken.len()).map(|turn| turn.0 as u32));
            }
        }
        let sum = self.utilities.iter().try_fold(W::ZERO, |sum, utility| sum.checked_add(utility));
        let standing = match sum {
            Some(sum) if self.welfare == Welfare::Utilitarian => vec![sum],
            _ => self.utilities.clone(),
        };
        let covers = |earlier: &Vec<W>| {
            earlier.len() == standing.len()
                && standing.iter().zip(earlier).all(|(now, before)| !self.beats(now, before))
        };
        if self.seen.get(&key).is_some_and(|earlier| earlier.iter().any(covers)) {
            return true;
        }
        let entry_bytes = 4 * key.len() + Self::KEPT_PER_POSITION * (16 * standing.len() + 48);
        if check_memory(self.seen.len() * entry_bytes).is_ok() {
            let earlier = self.seen.entry(key).or_default();
            earlier.truncate(Self::KEPT_PER_POSITION - 1);
            earlier.insert(0, standing);
        }
        false
    }
}
