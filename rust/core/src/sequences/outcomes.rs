//! Algorithm 1 with every choice followed: the allocations of a sequence, once each.
//!
//! An allocation fixes the tie class that each turn takes from. So the search first picks a class
//! for each turn, then an owner for each object. A matching of turns to objects witnesses that the
//! choices so far can be completed, which leaves no dead ends and a polynomial delay.

use std::ops::Range;
use std::sync::Arc;

use crate::support::budget::Meter;
use crate::{Budget, Decided, Instance, Owners, Weight};

const NONE: usize = usize::MAX;

/// A turn's tie class, as a stretch of its agent's ranking.
struct Class<W> {
    span: Range<usize>,
    weight: W,
    due_before: usize,
}

pub struct Outcomes<W> {
    instance: Arc<Instance<W>>,
    sequence: Vec<usize>,
    turns_of: Vec<Vec<usize>>,
    /// The agents who have a turn.
    pickers: Vec<usize>,
    classes: Vec<Class<W>>,
    /// The turn before which each object must be gone.
    deadline: Vec<usize>,
    due: Vec<usize>,
    object_at: Vec<usize>,
    turn_of: Vec<usize>,
    /// For the first objects, the owner chosen and the owner first tried.
    pinned: Vec<(usize, usize)>,
    /// Whether the choices so far have been given out as an allocation, and so must change.
    listed: bool,
    /// Steps that the meter has yet to hear of.
    work: usize,
    /// For path searches: the object or turn from which each turn or object was reached.
    reached_from: Vec<usize>,
    reached: Vec<usize>,
}

impl<W: Weight> Outcomes<W> {
    pub fn new(instance: Arc<Instance<W>>, sequence: Vec<usize>) -> Self {
        let unset = vec![NONE; instance.objects()];
        let turns_of = instance.bundles(&sequence);
        Self {
            pickers: (0..turns_of.len()).filter(|&agent| !turns_of[agent].is_empty()).collect(),
            turns_of,
            instance,
            sequence,
            classes: Vec::new(),
            deadline: unset.clone(),
            due: Vec::new(),
            object_at: unset.clone(),
            turn_of: unset.clone(),
            pinned: Vec::new(),
            listed: false,
            work: 0,
            reached_from: unset,
            reached: Vec::new(),
        }
    }

    fn class_at(&self, agent: usize, start: usize) -> Option<(Range<usize>, W)> {
        let ranking = &self.instance.ranking(agent)[start..];
        let row = self.instance.row(agent);
        let weight = row[*ranking.first()? as usize];
        let length = ranking.partition_point(|&object| row[object as usize] == weight);
        Some((start..start + length, weight))
    }

    /// Adds the next turn, with the first class from `start` on that it can take from.
    /// What the agent passes over between `skipped` and that class falls due.
    fn push_class(&mut self, mut skipped: usize, mut start: usize, due_before: usize) -> bool {
        let turn = self.classes.len();
        let agent = self.sequence[turn];
        while let Some((span, weight)) = self.class_at(agent, start) {
            if !(skipped..start).all(|rank| self.fall_due(agent, rank)) {
                break;
            }
            (skipped, start) = (span.start, span.end);
            self.classes.push(Class { span, weight, due_before });
            if self.fill_turn(turn) {
                return true;
            }
            self.classes.pop();
        }
        for object in self.due.drain(due_before..) {
            self.deadline[object] = NONE;
        }
        false
    }

    fn fall_due(&mut self, agent: usize, rank: usize) -> bool {
        let object = self.instance.ranking(agent)[rank] as usize;
        if self.deadline[object] != NONE {
            return true;
        }
        self.deadline[object] = self.classes.len();
        self.due.push(object);
        self.turn_of[object] != NONE
            || self.place(object, |this, turn| this.deadline[this.object_at[turn]] == NONE)
    }

    /// Finds an object for the newest turn, moving earlier turns within their classes.
    fn fill_turn(&mut self, newest: usize) -> bool {
        let (mut turn, mut next) = (newest, 0);
        let free = 'search: loop {
            let ranking = self.instance.ranking(self.sequence[turn]);
            self.work += self.classes[turn].span.len();
            for object in ranking[self.classes[turn].span.clone()].iter().map(|&o| o as usize) {
                if self.reached_from[object] == NONE && turn < self.deadline[object] {
                    self.reached_from[object] = turn;
                    self.reached.push(object);
                    if self.turn_of[object] == NONE {
                        break 'search object;
                    }
                }
            }
            let Some(&object) = self.reached.get(next) else { break NONE };
            (turn, next) = (self.turn_of[object], next + 1);
        };
        let mut object = free;
        while object != NONE {
            let turn = self.reached_from[object];
            self.turn_of[object] = turn;
            object = std::mem::replace(&mut self.object_at[turn], object);
        }
        self.forget_search();
        free != NONE
    }

    /// Moves `first` to another turn, displacing objects in a chain that ends at a `goal` turn.
    fn place(&mut self, first: usize, goal: impl Fn(&Self, usize) -> bool) -> bool {
        let (mut object, mut next) = (first, 0);
        let end = 'search: loop {
            let own = self.pinned.get(object).map(|(agent, _)| std::slice::from_ref(agent));
            let takers = own.unwrap_or(&self.pickers);
            let before = self.deadline[object].min(self.classes.len());
            self.work += takers.len();
            for &agent in takers {
                // Her classes only get worse, so the turns that can take the object are adjacent,
                // and those that the search has reached already are the earliest of them.
                let (turns, weight) = (&self.turns_of[agent], self.instance.weight(agent, object));
                let not_too_late =
                    |&turn: &usize| turn < before && self.classes[turn].weight >= weight;
                for &turn in turns[..turns.partition_point(not_too_late)].iter().rev() {
                    if self.reached_from[turn] != NONE || self.classes[turn].weight != weight {
                        break;
                    }
                    self.reached_from[turn] = object;
                    self.reached.push(turn);
                    if goal(self, turn) {
                        break 'search turn;
                    }
                }
            }
            let Some(&turn) = self.reached.get(next) else { break NONE };
            (object, next) = (self.object_at[turn], next + 1);
        };
        if end != NONE {
            self.turn_of[self.object_at[end]] = NONE;
        }
        let mut turn = end;
        while turn != NONE {
            let object = self.reached_from[turn];
            self.object_at[turn] = object;
            turn = std::mem::replace(&mut self.turn_of[object], turn);
        }
        self.forget_search();
        end != NONE
    }

    fn forget_search(&mut self) {
        for index in self.reached.drain(..) {
            self.reached_from[index] = NONE;
        }
    }

    fn report_work(&mut self, meter: &mut Meter) -> Decided<()> {
        meter.spend(1 + std::mem::take(&mut self.work))
    }

    /// Gives the last object that allows it another owner.
    fn change_an_owner(&mut self, meter: &mut Meter) -> Decided<bool> {
        while let Some(&(current, first_tried)) = self.pinned.last() {
            let (object, agents) = (self.pinned.len() - 1, self.instance.agents());
            let vacated = self.turn_of[object];
            let others = (current + 1..agents).chain(0..current);
            for agent in others.take_while(|&agent| agent != first_tried) {
                self.pinned[object].0 = agent;
                if self.place(object, |_, turn| turn == vacated) {
                    return Ok(true);
                }
            }
            self.pinned.pop();
            self.report_work(meter)?;
        }
        Ok(false)
    }

    /// Moves the last turn that allows it to a later class.
    fn change_a_class(&mut self, meter: &mut Meter) -> Decided<bool> {
        while let Some(class) = self.classes.pop() {
            let object = std::mem::replace(&mut self.object_at[self.classes.len()], NONE);
            self.turn_of[object] = NONE;
            if self.push_class(class.span.start, class.span.end, class.due_before) {
                return Ok(true);
            }
            self.report_work(meter)?;
        }
        Ok(false)
    }

    /// The next allocation, if any is left. Once stopped, it can be called again and goes on.
    pub fn advance(&mut self, budget: &Budget) -> Decided<Option<Owners>> {
        let meter = &mut budget.meter();
        if self.listed && !self.change_an_owner(meter)? && !self.change_a_class(meter)? {
            return Ok(None);
        }
        self.listed = false;
        for turn in self.classes.len()..self.sequence.len() {
            let turns = &self.turns_of[self.sequence[turn]];
            let previous = turns[..turns.partition_point(|&other| other < turn)].last();
            let start = previous.map_or(0, |&previous| self.classes[previous].span.start);
            let pushed = self.push_class(start, start, self.due.len());
            assert!(pushed, "an agent can always pick something");
            self.report_work(meter)?;
        }
        for object in self.pinned.len()..self.sequence.len() {
            let owner = self.sequence[self.turn_of[object]];
            self.pinned.push((owner, owner));
        }
        self.listed = true;
        Ok(Some(self.pinned.iter().map(|&(owner, _)| owner).collect()))
    }
}

impl<W: Weight> Iterator for Outcomes<W> {
    type Item = Owners;

    fn next(&mut self) -> Option<Owners> {
        self.advance(&Budget::unlimited()).expect("nothing limits it")
    }
}
