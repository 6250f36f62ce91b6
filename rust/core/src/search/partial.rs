//! An allocation in the making: the dearest objects placed, and what is still open to the rest.

use std::cmp::Reverse;

use super::scale::Scale;
use super::trades::{Forbidden, Trades};
use super::{Criterion, Goal};
use crate::criteria::envy::Overlook;
use crate::{Instance, Owners, Weight};

/// Objects are numbered here by the order in which they are placed.
pub(super) struct Partial<W> {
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
    overlooks: Vec<Overlook>,
    trades: Trades<W>,
    /// What each agent lacks, on the common scale.
    deficits: Vec<i64>,
    pub scales: Vec<Scale<W>>,
    pub utilities: Vec<W>,
    /// After `survey`: the most that each agent can end with.
    pub ceilings: Vec<W>,
    /// After `survey`: the most that the objects left can bring, on the common scale.
    pub supply: i64,
}

impl<W: Weight> Partial<W> {
    /// Agents of different `groups` are never taken for copies.
    pub fn new(instance: &Instance<W>, goal: &Goal, needs: Vec<W>, groups: &[usize]) -> Self {
        let (agents, scales) = (instance.agents(), Scale::for_agents(instance));
        let worths_of = |object| {
            scales.iter().enumerate().map(move |(i, scale)| scale.above(instance.weight(i, object)))
        };
        let kinds = instance.object_kinds();
        let mut order: Vec<usize> = (0..instance.objects()).collect();
        order.sort_by_cached_key(|&object| (Reverse(worths_of(object).max()), kinds[object]));
        let column = |&object: &usize| (0..agents).map(move |i| instance.weight(i, object));
        let repeats =
            |at: usize| goal.skip_copies && at > 0 && kinds[order[at]] == kinds[order[at - 1]];
        let agent_kinds = instance.agent_kinds();
        let twin = |i: usize| {
            let same = |&j: &usize| (agent_kinds[j], groups[j]) == (agent_kinds[i], groups[i]);
            (0..i).rfind(same).filter(|_| goal.skip_copies)
        };
        let envy_free = |criterion: &Criterion| match criterion {
            Criterion::Ceei => Some(Overlook::Nothing),
            other => other.overlook(),
        };
        let forbidden = goal.holds.iter().map(|&criterion| Forbidden::by(criterion)).max();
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
            overlooks: goal.holds.iter().filter_map(envy_free).collect(),
            trades: Trades::new(forbidden.unwrap_or(Forbidden::Nothing), agents),
            deficits: vec![0; agents],
            scales,
            utilities: vec![W::ZERO; agents],
            ceilings: vec![W::ZERO; agents],
            supply: 0,
        };
        partial.close_pointless_cells(goal);
        partial
    }

    fn close_pointless_cells(&mut self, goal: &Goal) {
        // Only EFX0 can tell who holds an object that nobody values.
        let sees_junk = goal.holds.iter().chain(&goal.fails).any(|&c| c == Criterion::Efx0);
        let rows = self.weights.chunks(self.agents).zip(self.open.chunks_mut(self.agents));
        for (weights, open) in rows {
            if weights.iter().all(W::is_zero) {
                open[1..].fill(sees_junk || !goal.skip_copies);
            } else if self.trades.forbidden == Forbidden::HarmlessParcels {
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

    /// Appends the agents who may get the next object, with their worths for it, the keenest last.
    /// Those who would bring more than `slack` less than the keenest are left out; says if any was.
    pub fn list_takers(&self, slack: i64, takers: &mut Vec<(i64, usize)>) -> bool {
        let (next, start) = (self.owners.len(), takers.len());
        let first = if self.repeats[next] { self.owners[next - 1] } else { 0 };
        let waits = |agent: usize| self.twins[agent].is_some_and(|i| self.bundles[i].is_empty());
        let cells = next * self.agents;
        let open = (first..self.agents).filter(|&agent| self.open[cells + agent] && !waits(agent));
        takers.extend(open.map(|agent| (self.worths[cells + agent], agent)));
        takers[start..].sort_unstable_by_key(|&(worth, agent)| (worth, Reverse(agent)));
        let keenest = takers[start..].last().map_or(0, |taker| taker.0);
        let wasteful = takers[start..].partition_point(|taker| keenest - taker.0 > slack);
        takers.drain(start..start + wasteful);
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
        for &overlook in &self.overlooks {
            for (other, need) in self.needs[(object + 1) * agents..].iter_mut().enumerate() {
                let seen = self.bundles[agent].iter().map(|&o| self.weights[o * agents + other]);
                let dropped = match overlook {
                    Overlook::Nothing => None,
                    Overlook::BestObject => seen.clone().max(),
                    Overlook::AnyValuedObject => seen.clone().filter(|w| !w.is_zero()).min(),
                    Overlook::AnyObject => seen.clone().min(),
                };
                *need = (seen.sum::<W>() - dropped.unwrap_or(W::ZERO)).max(*need);
            }
        }
        self.close_swaps(object, agent);
        true
    }

    fn close_swaps(&mut self, object: usize, agent: usize) {
        let (agents, forbidden) = (self.agents, self.trades.forbidden);
        if forbidden == Forbidden::Nothing {
            return;
        }
        let gives = &self.weights[object * agents..][..agents];
        for (later, gets) in self.weights.chunks_exact(agents).enumerate().skip(object + 1) {
            let gain = gets[agent] - gives[agent];
            for other in (0..agents).take_while(|_| gain >= W::ZERO) {
                let cell = later * agents + other;
                if self.open[cell] && forbidden.covers(gain, gives[other] - gets[other]) {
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
    pub fn survey(&mut self) -> bool {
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
