//! An allocation in the making: the dearest objects placed, and what is still open to the rest.

use std::cmp::Reverse;

use super::scale::Scale;
use super::trades::{TradeClass, Trades};
use super::{Criterion, Query};
use crate::criteria::envy::UpTo;
use crate::{Instance, Owners, Weight};

/// Objects are numbered here by the order in which they are placed.
pub(super) struct PartialAllocation<W> {
    agents: usize,
    order: Vec<usize>,
    /// A row per object: its weights, its worths on the common scale, and who may still get it.
    weights: Vec<W>,
    worths: Vec<i64>,
    open: Vec<bool>,
    /// The cells closed so far, and how many there were before each placement.
    closed: Vec<usize>,
    closed_before: Vec<usize>,
    /// Whether each object is a copy of the one before, and each agent's last earlier copy.
    /// Of the allocations that differ only by exchanging copies, one is visited.
    repeats: Vec<bool>,
    twins: Vec<Option<usize>>,
    owners: Vec<usize>,
    bundles: Vec<Vec<usize>>,
    /// A row per placement: the least utility that each agent must end with.
    needs: Vec<W>,
    up_to_each: Vec<UpTo>,
    trades: Trades<W>,
    /// What each agent lacks, on the common scale.
    deficits: Vec<i64>,
    pub scales: Vec<Scale<W>>,
    pub utilities: Vec<W>,
    /// After `propagate`: the most that each agent can end with.
    pub ceilings: Vec<W>,
    /// After `propagate`: the most that the objects left can bring, on the common scale.
    pub supply: i64,
}

impl<W: Weight> PartialAllocation<W> {
    /// Agents of different `groups` are never taken for copies.
    pub fn new(instance: &Instance<W>, query: &Query, needs: Vec<W>, groups: &[usize]) -> Self {
        let (agents, scales) = (instance.agents(), Scale::for_agents(instance));
        let worths_of = |object| {
            scales.iter().enumerate().map(move |(i, scale)| scale.above(instance.weight(i, object)))
        };
        let kinds = instance.object_kinds();
        let mut order: Vec<usize> = (0..instance.objects()).collect();
        order.sort_by_cached_key(|&object| (Reverse(worths_of(object).max()), kinds[object]));
        let column = |&object: &usize| (0..agents).map(move |i| instance.weight(i, object));
        let repeats =
            |at: usize| query.skip_copies && at > 0 && kinds[order[at]] == kinds[order[at - 1]];
        let agent_kinds = instance.agent_kinds();
        let twin = |i: usize| {
            let same = |&j: &usize| (agent_kinds[j], groups[j]) == (agent_kinds[i], groups[i]);
            (0..i).rfind(same).filter(|_| query.skip_copies)
        };
        let envy_free = |criterion: &Criterion| match criterion {
            Criterion::Ceei => Some(UpTo::Nothing),
            other => other.up_to(),
        };
        let mut partial = Self {
            agents,
            weights: order.iter().flat_map(column).collect(),
            worths: order.iter().flat_map(|&object| worths_of(object)).collect(),
            open: vec![true; agents * order.len()],
            closed: Vec::new(),
            closed_before: Vec::new(),
            repeats: (0..order.len()).map(repeats).collect(),
            twins: (0..agents).map(twin).collect(),
            order,
            owners: Vec::new(),
            bundles: vec![Vec::new(); agents],
            needs,
            up_to_each: query.holds.iter().filter_map(envy_free).collect(),
            trades: Trades::new(TradeClass::by(&query.holds), agents),
            deficits: vec![0; agents],
            scales,
            utilities: vec![W::ZERO; agents],
            ceilings: vec![W::ZERO; agents],
            supply: 0,
        };
        partial.close_pointless_cells(query);
        partial
    }

    fn close_pointless_cells(&mut self, query: &Query) {
        // Only EFX0 can tell who holds an object that nobody values.
        let sees_worthless = query.holds.iter().chain(&query.fails).any(|&c| c == Criterion::Efx0);
        let rows = self.weights.chunks(self.agents).zip(self.open.chunks_mut(self.agents));
        for (weights, open) in rows {
            if weights.iter().all(W::is_zero) {
                open[1..].fill(sees_worthless || !query.skip_copies);
            } else if self.trades.ruled_out == TradeClass::WeakBundleSwaps {
                open.iter_mut().zip(weights).for_each(|(open, weight)| *open = !weight.is_zero());
            }
        }
    }

    pub fn cells_left(&self) -> usize {
        self.open.len() - self.owners.len() * self.agents
    }

    pub fn needs(&self) -> &[W] {
        &self.needs[self.needs.len() - self.agents..]
    }

    /// Once every object is placed.
    pub fn allocation(&self) -> Owners {
        let mut owners = vec![0; self.order.len()];
        self.order.iter().zip(&self.owners).for_each(|(&object, &owner)| owners[object] = owner);
        owners
    }

    /// Appends the agents who may get the next object, with their worths for it, the greatest last.
    /// Those who would bring more than `slack` less than the greatest are left out; says if any was.
    pub fn list_branches(&self, slack: i64, branches: &mut Vec<(i64, usize)>) -> bool {
        let (next, start) = (self.owners.len(), branches.len());
        let first = if self.repeats[next] { self.owners[next - 1] } else { 0 };
        let waits = |agent: usize| self.twins[agent].is_some_and(|i| self.bundles[i].is_empty());
        let cells = next * self.agents;
        let open = (first..self.agents).filter(|&agent| self.open[cells + agent] && !waits(agent));
        branches.extend(open.map(|agent| (self.worths[cells + agent], agent)));
        branches[start..].sort_unstable_by_key(|&(worth, agent)| (worth, Reverse(agent)));
        let top = branches[start..].last().map_or(0, |taker| taker.0);
        let wasteful = branches[start..].partition_point(|taker| top - taker.0 > slack);
        branches.drain(start..start + wasteful);
        wasteful > 0
    }

    /// Gives the next object to an agent. `false` if that allows a forbidden trade.
    /// Either way, `unplace` takes it back.
    pub fn place(&mut self, agent: usize) -> bool {
        let (agents, object) = (self.agents, self.owners.len());
        self.owners.push(agent);
        self.bundles[agent].push(object);
        self.utilities[agent] += self.weights[object * agents + agent];
        self.closed_before.push(self.closed.len());
        self.needs.extend_from_within(object * agents..);
        if !self.trades.push(&self.weights, &self.owners) {
            return false;
        }
        for &up_to in &self.up_to_each {
            for (other, need) in self.needs[(object + 1) * agents..].iter_mut().enumerate() {
                let seen = self.bundles[agent].iter().map(|&o| self.weights[o * agents + other]);
                let dropped = match up_to {
                    UpTo::Nothing => None,
                    UpTo::BestObject => seen.clone().max(),
                    UpTo::AnyValuedObject => seen.clone().filter(|w| !w.is_zero()).min(),
                    UpTo::AnyObject => seen.clone().min(),
                };
                *need = (seen.sum::<W>() - dropped.unwrap_or(W::ZERO)).max(*need);
            }
        }
        self.close_swaps(object, agent);
        true
    }

    fn close_swaps(&mut self, object: usize, agent: usize) {
        let (agents, ruled_out) = (self.agents, self.trades.ruled_out);
        if ruled_out == TradeClass::Nothing {
            return;
        }
        let gives = &self.weights[object * agents..][..agents];
        for (later, gets) in self.weights.chunks_exact(agents).enumerate().skip(object + 1) {
            let gain = gets[agent] - gives[agent];
            for other in (0..agents).take_while(|_| gain >= W::ZERO) {
                let cell = later * agents + other;
                if self.open[cell] && ruled_out.covers(gain, gives[other] - gets[other]) {
                    self.open[cell] = false;
                    self.closed.push(cell);
                }
            }
        }
    }

    pub fn unplace(&mut self) {
        let (Some(agent), Some(kept)) = (self.owners.pop(), self.closed_before.pop()) else {
            return;
        };
        self.bundles[agent].pop();
        self.utilities[agent] -= self.weights[self.owners.len() * self.agents + agent];
        self.needs.truncate(self.needs.len() - self.agents);
        self.trades.pop(agent);
        self.closed.drain(kept..).for_each(|cell| self.open[cell] = true);
    }

    /// Whether the objects left might meet every need, singly and together.
    pub fn propagate(&mut self) -> bool {
        let (agents, start) = (self.agents, self.owners.len() * self.agents);
        let needs = &self.needs[start..];
        let mut demand = 0;
        for (agent, deficit) in self.deficits.iter_mut().enumerate() {
            *deficit =
                self.scales[agent].below((needs[agent] - self.utilities[agent]).max(W::ZERO));
            demand += *deficit;
        }
        self.ceilings.copy_from_slice(&self.utilities);
        self.supply = 0;
        for cells in (start..self.open.len()).step_by(agents).map(|row| row..row + agents) {
            let (weights, worths) = (&self.weights[cells.clone()], &self.worths[cells.clone()]);
            let (mut price, mut useful) = (-1, 0);
            for (agent, &open) in self.open[cells].iter().enumerate() {
                let worth = if open { worths[agent] } else { -1 };
                self.ceilings[agent] += if open { weights[agent] } else { W::ZERO };
                price = price.max(worth);
                useful = useful.max(worth.min(self.deficits[agent]));
            }
            if price < 0 {
                return false;
            }
            self.supply += price;
            demand -= useful;
        }
        demand <= 0 && self.ceilings.iter().zip(needs).all(|(ceiling, need)| ceiling >= need)
    }
}
