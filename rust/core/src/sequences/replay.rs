//! Which sequences generate a given allocation, ties included.
//!
//! An agent takes her objects best first, so each of her turns serves a known tie class of her
//! bundle. At that turn every object that she strictly prefers falls due. The turns so far are
//! sincere exactly when no class has more objects due than it has had turns.

use std::sync::Arc;

use crate::sequences::sequence;
use crate::{Instance, Weight};

struct Replay {
    /// Each agent's objects, best first.
    bundles: Vec<Vec<usize>>,
    /// For each object, the first object of its tie class within its owner's bundle.
    class: Vec<usize>,
    /// For each class, its turns so far less its objects due.
    spare_turns: Vec<isize>,
    is_due: Vec<bool>,
    /// The objects due, in the order in which they fell due.
    due: Vec<usize>,
    /// For each agent, her turns so far and how much of her ranking is due.
    progress: Vec<(usize, usize)>,
    turns: Vec<Turn>,
}

struct Turn {
    agent: usize,
    due_before: usize,
    cursor_before: usize,
}

impl Replay {
    fn new<W: Weight>(instance: &Instance<W>, owners: &[usize]) -> Self {
        let bundles = instance.ranked_bundles(owners);
        let mut class = vec![0; owners.len()];
        for (agent, bundle) in bundles.iter().enumerate() {
            let row = instance.row(agent);
            for tied in bundle.chunk_by(|&a, &b| row[a] == row[b]) {
                tied.iter().for_each(|&object| class[object] = tied[0]);
            }
        }
        Self {
            bundles,
            class,
            spare_turns: vec![0; owners.len()],
            is_due: vec![false; owners.len()],
            due: Vec::new(),
            progress: vec![(0, 0); instance.agents()],
            turns: Vec::new(),
        }
    }

    /// Gives the agent the next turn, if she can use it.
    fn push<W: Weight>(&mut self, instance: &Instance<W>, agent: usize) -> bool {
        let (taken, cursor_before) = self.progress[agent];
        let Some(&own) = self.bundles[agent].get(taken) else { return false };
        let (row, due_before) = (instance.row(agent), self.due.len());
        let mut cursor = cursor_before;
        let ranking = instance.ranking(agent)[cursor..].iter().map(|&object| object as usize);
        for object in ranking.take_while(|&object| row[object] > row[own]) {
            cursor += 1;
            if self.is_due[object] {
                continue;
            }
            if self.spare_turns[self.class[object]] == 0 {
                self.release(due_before);
                return false;
            }
            self.spare_turns[self.class[object]] -= 1;
            self.is_due[object] = true;
            self.due.push(object);
        }
        self.spare_turns[self.class[own]] += 1;
        self.progress[agent] = (taken + 1, cursor);
        self.turns.push(Turn { agent, due_before, cursor_before });
        true
    }

    /// Takes back the last turn, and says whose it was.
    fn pop(&mut self) -> Option<usize> {
        let turn = self.turns.pop()?;
        let taken = self.progress[turn.agent].0 - 1;
        self.progress[turn.agent] = (taken, turn.cursor_before);
        self.spare_turns[self.class[self.bundles[turn.agent][taken]]] -= 1;
        self.release(turn.due_before);
        Some(turn.agent)
    }

    fn release(&mut self, keep: usize) {
        for object in self.due.drain(keep..) {
            self.is_due[object] = false;
            self.spare_turns[self.class[object]] += 1;
        }
    }
}

/// The object taken at each turn, if `sequence` generates the allocation.
pub fn generates<W: Weight>(
    instance: &Instance<W>,
    sequence: &[usize],
    owners: &[usize],
) -> Option<Vec<usize>> {
    let mut replay = Replay::new(instance, owners);
    if sequence.len() != owners.len() || !sequence.iter().all(|&a| replay.push(instance, a)) {
        return None;
    }
    let mut urgency = vec![usize::MAX; owners.len()];
    for (position, &object) in replay.due.iter().enumerate() {
        urgency[object] = position;
    }
    for (agent, bundle) in replay.bundles.iter_mut().enumerate() {
        bundle.sort_by_key(|&object| (-instance.weight(agent, object), urgency[object]));
        bundle.reverse();
    }
    sequence.iter().map(|&agent| replay.bundles[agent].pop()).collect()
}

/// Every sequence that generates an allocation, once each, in lexicographic order.
pub struct Sequences<W> {
    instance: Arc<Instance<W>>,
    replay: Replay,
    /// The next agent to try at the next turn, or `None` when all is listed.
    next_agent: Option<usize>,
}

impl<W: Weight> Sequences<W> {
    pub fn new(instance: Arc<Instance<W>>, owners: &[usize]) -> Self {
        // Any sincere start of a sequenceable allocation can be finished, so there are no dead ends.
        let next_agent = sequence(&instance, owners).is_ok().then_some(0);
        Self { replay: Replay::new(&instance, owners), instance, next_agent }
    }
}

impl<W: Weight> Iterator for Sequences<W> {
    type Item = Vec<usize>;

    fn next(&mut self) -> Option<Vec<usize>> {
        loop {
            let mut agents = self.next_agent?..self.instance.agents();
            if !agents.any(|agent| self.replay.push(&self.instance, agent)) {
                self.next_agent = self.replay.pop().map(|agent| agent + 1);
                continue;
            }
            self.next_agent = Some(0);
            if self.replay.turns.len() == self.instance.objects() {
                return Some(self.replay.turns.iter().map(|turn| turn.agent).collect());
            }
        }
    }
}
