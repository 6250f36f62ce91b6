//! The cheapest way to put each agent on a level, when each level takes a fixed number of agents:
//! successive shortest paths with potentials (Edmonds and Karp, 1972).

use crate::Decided;
use crate::support::budget::Meter;

/// More than any real cost, and safe to add to one.
const INFINITE: i64 = i64::MAX / 4;

/// The levels that an agent can be on, and what each costs.
pub type Options = Vec<(usize, i64)>;

/// In a matching, the level of those who get nothing. Object `o` is level `o + 1`.
pub const NO_OBJECT: usize = 0;

#[derive(Clone, Default)]
pub struct MinCostAssignment {
    /// Each agent's level, and its cost.
    pub assigned: Vec<(usize, i64)>,
    members: Vec<Vec<usize>>,
    /// What a full level charges on top of its cost; every agent is on her cheapest level.
    potentials: Vec<i64>,
}

impl MinCostAssignment {
    /// The options and quotas under which each object that has a cost for somebody goes to an agent
    /// of its own. There must be a way to do that.
    pub fn matching(
        agents: usize,
        objects: usize,
        cost: impl Fn(usize, usize) -> Option<i64>,
        meter: &mut Meter,
    ) -> Decided<(Vec<Options>, Vec<usize>)> {
        let (mut options, mut quotas) = (Vec::new(), vec![0; objects + 1]);
        for agent in 0..agents {
            meter.spend(objects)?;
            let wanted = (0..objects).filter_map(|object| Some((object + 1, cost(agent, object)?)));
            options.push(
                wanted.inspect(|option| quotas[option.0] = 1).chain([(NO_OBJECT, 0)]).collect(),
            );
        }
        quotas[NO_OBJECT] = agents - quotas.iter().sum::<usize>();
        Ok((options, quotas))
    }

    /// The agents of a solved [`Self::matching`] who have an object, and their objects.
    pub fn matches(&self) -> impl Iterator<Item = (usize, usize)> {
        self.assigned
            .iter()
            .enumerate()
            .filter_map(|(agent, place)| Some((agent, place.0.checked_sub(1)?)))
    }

    /// Drops options, so that exactly the cheapest assignments remain possible.
    pub fn keep_optimal(&self, costs: &mut [Options]) {
        let charge = |&(level, cost): &(usize, i64)| cost + self.potentials[level];
        for (options, place) in costs.iter_mut().zip(&self.assigned) {
            options.retain(|option| charge(option) == charge(place));
        }
    }

    /// The least total cost, by successive shortest paths, or `None` if the quotas cannot be met.
    pub fn solve(
        &mut self,
        costs: &[Options],
        quotas: &[usize],
        meter: &mut Meter,
    ) -> Decided<Option<i64>> {
        self.assigned.resize(costs.len(), (0, 0));
        self.members.resize(quotas.len(), Vec::new());
        self.members.iter_mut().for_each(Vec::clear);
        self.potentials.clear();
        self.potentials.resize(quotas.len(), 0);
        for (agent, options) in costs.iter().enumerate() {
            let cheapest = options
                .iter()
                .min_by_key(|&&(level, cost)| (cost + self.potentials[level], !level));
            let Some(&place) = cheapest else { return Ok(None) };
            if self.members[place.0].len() < quotas[place.0] {
                self.assigned[agent] = place;
                self.members[place.0].push(agent);
            } else if !self.augment(agent, costs, quotas, meter)? {
                return Ok(None);
            }
        }
        Ok(Some(self.assigned.iter().map(|place| place.1).sum()))
    }

    /// Dijkstra's algorithm over the levels, from a new agent to one that is not full.
    fn augment(
        &mut self,
        agent: usize,
        costs: &[Options],
        quotas: &[usize],
        meter: &mut Meter,
    ) -> Decided<bool> {
        // For each level: its distance, who enters it and at what cost, and whether that is final.
        let mut paths = vec![(INFINITE, agent, 0, false); quotas.len()];
        for &(level, cost) in &costs[agent] {
            paths[level] = (cost + self.potentials[level], agent, cost, false);
        }
        let (mut level, reach) = loop {
            let pending = paths.iter().enumerate().filter(|(_, path)| !path.3 && path.0 < INFINITE);
            let Some((level, &(distance, ..))) = pending.min_by_key(|(_, path)| path.0) else {
                return Ok(false);
            };
            if self.members[level].len() < quotas[level] {
                break (level, distance);
            }
            paths[level].3 = true;
            meter.spend(quotas.len() * (1 + quotas[level]) / 4)?;
            for &member in &self.members[level] {
                let start = distance - self.assigned[member].1 - self.potentials[level];
                for &(next, cost) in &costs[member] {
                    if start + cost + self.potentials[next] < paths[next].0 {
                        paths[next] = (start + cost + self.potentials[next], member, cost, false);
                    }
                }
            }
        };
        self.potentials
            .iter_mut()
            .zip(&paths)
            .for_each(|(potential, path)| *potential += (reach - path.0).max(0));
        loop {
            let (_, mover, cost, _) = paths[level];
            self.members[level].push(mover);
            level = std::mem::replace(&mut self.assigned[mover], (level, cost)).0;
            if mover == agent {
                return Ok(true);
            }
            self.members[level].retain(|&member| member != mover);
        }
    }

    /// At `[a][b]`, the least that it costs to make room on level `a` by filling a gap on `b`.
    pub fn distances(&self, costs: &[Options], meter: &mut Meter) -> Decided<Vec<Vec<i64>>> {
        let levels = self.members.len();
        let mut distances = vec![vec![INFINITE; levels]; levels];
        (0..levels).for_each(|level| distances[level][level] = 0);
        for (options, &(from, paid)) in costs.iter().zip(&self.assigned) {
            options
                .iter()
                .for_each(|&(to, cost)| distances[from][to] = distances[from][to].min(cost - paid));
        }
        for via in 0..levels {
            meter.spend(levels * levels / 4)?;
            let onward = distances[via].clone();
            for row in distances.iter_mut().filter(|row| row[via] < INFINITE) {
                let first = row[via];
                for (distance, &rest) in
                    row.iter_mut().zip(&onward).filter(|(_, rest)| **rest < INFINITE)
                {
                    *distance = (*distance).min(first + rest);
                }
            }
        }
        Ok(distances)
    }
}
