//! Taking turns under terms, with entitlements, and with values of any sign.
//!
//! On her turn an agent takes her best object, of those that leave the terms possible to meet and
//! that she values above 0 or that a minimum still needs. A tie goes to the first. With none, she
//! passes.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use crate::engines::flow::Completion;
use crate::{Budget, Decided, Problem};

/// Whose turn it is. Under a policy, the next turn goes to the least turns over entitlement, and a
/// tie goes by the order of the first round, which the policy holds.
#[derive(Clone, Copy, Debug)]
pub enum Order<'a> {
    Given(&'a [usize]),
    /// With goods and chores, the double round robin of Aziz, Caragiannis, Igarashi and Walsh.
    RoundRobin(&'a [usize]),
    /// Ties are reversed in every other round of the least entitled.
    Snake(&'a [usize]),
}

/// The agent and the object of each pick; `None` if the counts cannot be met. A policy goes on until
/// everyone passes, and the terms are then met.
pub fn take_turns(
    problem: &Problem,
    order: Order,
    budget: &Budget,
) -> Decided<Option<Vec<(usize, usize)>>> {
    let Some(completion) = Completion::new(problem, budget)? else { return Ok(None) };
    let mut table = Table::new(problem, completion, budget);
    match order {
        Order::Given(turns) => {
            turns.iter().try_for_each(|&agent| table.pick(agent, Wanted::Any).map(drop))?
        }
        Order::Snake(seats) => table.rounds(seats, true, 0, Wanted::Any)?,
        Order::RoundRobin(seats) => {
            let is_valued = |object| {
                (0..problem.agents())
                    .any(|a| problem.allows(a, object) && problem.weight(a, object) > 0)
            };
            let valued: Vec<bool> = (0..problem.objects()).map(is_valued).collect();
            if problem.has_chores() && valued.contains(&true) {
                table.double_round_robin(seats, &valued)?;
            }
            table.rounds(seats, false, 0, Wanted::Any)?;
        }
    }
    Ok(Some(table.picks))
}

#[derive(Clone, Copy)]
enum Wanted<'a> {
    Any,
    Valued,
    /// The objects that must go, of those that nobody values.
    Chores {
        valued: &'a [bool],
    },
}

struct Table<'a> {
    problem: &'a Problem,
    completion: Completion<'a>,
    budget: &'a Budget,
    /// For each agent, her objects from the best, once she has had a turn.
    rankings: Vec<Vec<u32>>,
    /// For each agent, how many of them she has taken or passed over.
    seen: Vec<usize>,
    picks: Vec<(usize, usize)>,
}

impl<'a> Table<'a> {
    fn new(problem: &'a Problem, completion: Completion<'a>, budget: &'a Budget) -> Self {
        let (rankings, seen) = (vec![Vec::new(); problem.agents()], vec![0; problem.agents()]);
        Self { problem, completion, budget, rankings, seen, picks: Vec::new() }
    }

    /// The chores, with the first turns passed so that all have as many; then the goods, in reverse.
    fn double_round_robin(&mut self, seats: &[usize], valued: &[bool]) -> Decided<()> {
        let terms = self.problem.terms();
        let copies: usize =
            (0..valued.len()).filter(|&o| !valued[o]).map(|o| terms.min_owners[o]).sum();
        let passes = if terms.has_equal_entitlements() {
            copies.next_multiple_of(seats.len()) - copies
        } else {
            0
        };
        self.rounds(seats, false, passes, Wanted::Chores { valued })?;
        self.rounds(&seats.iter().rev().copied().collect::<Vec<_>>(), false, 0, Wanted::Valued)
    }

    fn rounds(
        &mut self,
        seats: &[usize],
        is_snake: bool,
        passes: usize,
        wanted: Wanted,
    ) -> Decided<()> {
        let shares = &self.problem.terms().entitlements;
        let least = shares.iter().copied().min().map_or(1, u128::from);
        let turn = |seat: usize, taken: u128| {
            let share = u128::from(shares[seats[seat]]);
            let is_reversed = is_snake && taken * least / share % 2 == 1;
            Reverse(Turn { taken, share, seat, is_reversed })
        };
        let mut waiting: BinaryHeap<_> =
            (0..seats.len()).map(|seat| turn(seat, u128::from(seat < passes))).collect();
        self.seen.fill(0);
        while let Some(Reverse(Turn { seat, taken, .. })) = waiting.pop() {
            if self.pick(seats[seat], wanted)? {
                waiting.push(turn(seat, taken + 1));
            }
        }
        Ok(())
    }

    /// What she passes over once, she always would: needs only shrink, and refusals are for good.
    fn pick(&mut self, agent: usize, wanted: Wanted) -> Decided<bool> {
        let (problem, terms) = (self.problem, self.problem.terms());
        let held = self.completion.taken(agent).len();
        if held == terms.max_objects[agent] {
            return Ok(false);
        }
        let ranking = &mut self.rankings[agent];
        if ranking.is_empty() {
            ranking.extend(
                (0..problem.objects() as u32).filter(|&o| problem.allows(agent, o as usize)),
            );
            ranking.sort_by_key(|&object| Reverse(problem.weight(agent, object as usize)));
        }
        while let Some(object) = ranking.get(self.seen[agent]).map(|&object| object as usize) {
            self.seen[agent] += 1;
            let is_valued = problem.weight(agent, object) > 0;
            let must_go = self.completion.owners(object) < terms.min_owners[object];
            let is_wanted = match wanted {
                Wanted::Any => is_valued || must_go || held < terms.min_objects[agent],
                Wanted::Valued => is_valued,
                Wanted::Chores { valued } => must_go && !valued[object],
            };
            if is_wanted && self.completion.try_take(agent, object, self.budget)? {
                self.picks.push((agent, object));
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// An agent's place in the queue.
#[derive(PartialEq, Eq)]
struct Turn {
    taken: u128,
    share: u128,
    seat: usize,
    /// The same for all who are tied.
    is_reversed: bool,
}

impl Ord for Turn {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_seat = self.seat.cmp(&other.seat);
        let by_turns = (self.taken * other.share).cmp(&(other.taken * self.share));
        by_turns.then(if self.is_reversed { by_seat.reverse() } else { by_seat })
    }
}

impl PartialOrd for Turn {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
