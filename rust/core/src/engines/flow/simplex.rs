//! The network simplex method, for the cheapest circulation within bounds.
//!
//! The tree outlives changes of costs and of bounds, so that every solution starts from the last.
//! What the real arcs cannot carry yet goes by an artificial arc to or from the root, at a penalty.
//! Every node can always send more flow up the tree, which rules out cycling (Cunningham, 1976).

use super::tree::{ROOT, Tree};

/// The number of nodes times the largest cost must not exceed two to this power.
pub const PATH_BITS: u32 = 56;
/// The cost of an artificial arc: more than any path of real ones.
pub const PENALTY: i64 = 1 << (PATH_BITS + 3);

#[derive(Clone, Copy, Debug)]
pub struct Arc {
    pub tail: u32,
    pub head: u32,
    pub cost: i64,
}

impl Arc {
    #[inline]
    pub fn reduced(self, potentials: &[i64]) -> i64 {
        self.cost + potentials[self.tail as usize] - potentials[self.head as usize]
    }

    #[inline]
    pub fn is_at_root(self) -> bool {
        self.tail == ROOT || self.head == ROOT
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Load {
    pub lower: u32,
    pub upper: u32,
    pub flow: u32,
}

impl Load {
    /// How much more can pass along the arc, or against it.
    #[inline]
    pub fn room(self, along: bool) -> u32 {
        if along { self.upper - self.flow } else { self.flow - self.lower }
    }

    /// The way in which the flow on an arc outside the tree can change.
    fn direction(self) -> i8 {
        i8::from(self.flow < self.upper) - i8::from(self.flow > self.lower)
    }
}

#[derive(Clone, Debug)]
pub struct Simplex {
    pub arcs: Vec<Arc>,
    pub loads: Vec<Load>,
    /// The real arcs that have not been frozen.
    pub live: Vec<u32>,
    /// Those of them that are at the root, and some that have been frozen since.
    pub(super) root_arcs: Vec<u32>,
    /// 1 at the lower bound, -1 at the upper, and 0 for an arc that is fixed or in the tree.
    pub(super) directions: Vec<i8>,
    pub(super) tree: Tree,
    pub(super) potentials: Vec<i64>,
    /// Each node's artificial arc.
    pub(super) artificial: Vec<u32>,
    /// For each node, what changes have sent in and not yet out.
    excess: Vec<i64>,
    /// The arcs whose flow or bounds changed from outside since the last solution.
    changed: Vec<u32>,
}

impl Simplex {
    /// A network of the root alone.
    pub fn with_capacity(arcs: usize) -> Self {
        Self {
            arcs: Vec::with_capacity(arcs),
            loads: Vec::with_capacity(arcs),
            live: Vec::with_capacity(arcs),
            root_arcs: Vec::new(),
            directions: Vec::with_capacity(arcs),
            tree: Tree::with_root(),
            potentials: vec![0],
            artificial: vec![u32::MAX],
            excess: vec![0],
            changed: Vec::new(),
        }
    }

    pub fn nodes(&self) -> usize {
        self.tree.len()
    }

    pub fn add_node(&mut self) -> u32 {
        let (node, arc) = (self.nodes() as u32, self.arcs.len() as u32);
        self.arcs.push(Arc { tail: node, head: ROOT, cost: PENALTY });
        self.loads.push(Load { lower: 0, upper: u32::MAX, flow: 0 });
        self.directions.push(0);
        self.tree.add_node(arc);
        self.potentials.push(0);
        self.artificial.push(arc);
        self.excess.push(0);
        node
    }

    /// A new arc that costs nothing, at its lower bound.
    #[inline]
    pub fn add_arc(&mut self, tail: u32, head: u32, lower: u32, upper: u32) -> u32 {
        let arc = self.arcs.len() as u32;
        self.arcs.push(Arc { tail, head, cost: 0 });
        self.loads.push(Load { lower, upper, flow: 0 });
        self.directions.push(i8::from(lower < upper));
        if lower < upper {
            self.live.push(arc);
            if self.arcs[arc as usize].is_at_root() {
                self.root_arcs.push(arc);
            }
        }
        if lower > 0 {
            self.set_flow(arc, lower);
        }
        arc
    }

    /// New arcs between other nodes than the root, each as its tail, its head and a capacity above 0.
    #[inline]
    pub fn add_empty_arcs(&mut self, arcs: impl Iterator<Item = (u32, u32, u32)> + Clone) {
        let first = self.arcs.len() as u32;
        self.arcs.extend(arcs.clone().map(|(tail, head, _)| Arc { tail, head, cost: 0 }));
        self.loads.extend(arcs.map(|(_, _, upper)| Load { lower: 0, upper, flow: 0 }));
        self.directions.resize(self.arcs.len(), 1);
        self.live.extend(first..self.arcs.len() as u32);
    }

    /// Starts a node in the tree by a real arc to the root, which saves a pivot.
    pub fn suggest(&mut self, arc: u32) {
        self.tree.hang(self.arcs[arc as usize].tail, ROOT, arc, true);
        self.directions[arc as usize] = 0;
    }

    pub fn set_bounds(&mut self, arc: u32, lower: u32, upper: u32) {
        let load = &mut self.loads[arc as usize];
        (load.lower, load.upper) = (lower, upper);
        let flow = load.flow.clamp(lower, upper);
        self.set_flow(arc, flow);
    }

    pub fn set_flow(&mut self, arc: u32, flow: u32) {
        self.carry(arc, flow);
        self.changed.push(arc);
    }

    fn carry(&mut self, arc: u32, flow: u32) {
        let before = std::mem::replace(&mut self.loads[arc as usize].flow, flow);
        let (more, ends) = (i64::from(flow) - i64::from(before), self.arcs[arc as usize]);
        self.excess[ends.tail as usize] -= more;
        self.excess[ends.head as usize] += more;
    }

    /// What a node receives and cannot pass on; below 0, what it lacks.
    pub fn surplus(&self, node: u32) -> i64 {
        let arc = self.artificial[node as usize] as usize;
        let flow = i64::from(self.loads[arc].flow);
        if self.arcs[arc].tail == node { flow } else { -flow }
    }

    /// Whether the real arcs carry a circulation.
    pub fn is_balanced(&self) -> bool {
        (1..self.nodes()).all(|node| self.surplus(node as u32) == 0 && self.excess[node] == 0)
    }

    #[inline]
    pub fn reduced_cost(&self, arc: u32) -> i64 {
        self.arcs[arc as usize].reduced(&self.potentials)
    }

    /// What it costs to move the flow on an arc by one, away from its bound.
    #[inline]
    pub(super) fn slope(&self, arc: u32) -> i64 {
        i64::from(self.directions[arc as usize]) * self.reduced_cost(arc)
    }

    /// Fixes the flow for good on the arcs outside the tree that `is_settled` chooses.
    pub fn freeze(&mut self, is_settled: impl Fn(&Self, u32) -> bool) {
        let mut live = std::mem::take(&mut self.live);
        live.retain(|&arc| {
            let settled = self.directions[arc as usize] != 0 && is_settled(self, arc);
            let load = &mut self.loads[arc as usize];
            if settled {
                (load.lower, load.upper, self.directions[arc as usize]) = (load.flow, load.flow, 0);
            }
            load.lower < load.upper
        });
        self.live = live;
    }

    pub(super) fn price_tree(&mut self) {
        self.tree.descend(ROOT, |node, link| {
            let cost = self.arcs[link.arc as usize].cost;
            self.potentials[node as usize] =
                self.potentials[link.parent as usize] + if link.points_up { -cost } else { cost };
        });
    }

    /// Sends flow round the cycle that an arc closes. Gives the top of the subtree that has moved,
    /// whose depths and potentials the caller must set.
    pub(super) fn pivot(&mut self, entering: u32) -> Option<u32> {
        let Arc { tail, head, .. } = self.arcs[entering as usize];
        let along = self.directions[entering as usize] > 0;
        let (from, to) = if along { (tail, head) } else { (head, tail) };
        // Flow comes down the tree to `from`, and goes up from `to`. The last arc to block leaves.
        let (mut down, mut up) = ((u32::MAX, from), (u32::MAX, to));
        let (mut before, mut after) = (from, to);
        while before != after {
            let (first, second) = (&self.tree[before], &self.tree[after]);
            if first.depth > second.depth {
                let room = self.loads[first.arc as usize].room(!first.points_up);
                down = if room < down.0 { (room, before) } else { down };
                before = first.parent;
            } else {
                let room = self.loads[second.arc as usize].room(second.points_up);
                up = if room <= up.0 { (room, after) } else { up };
                after = second.parent;
            }
        }
        let own = self.loads[entering as usize].room(along);
        let amount = own.min(down.0).min(up.0);
        if amount > 0 {
            self.send(entering, along, amount);
            for (mut node, upward) in [(from, false), (to, true)] {
                while node != before {
                    let link = self.tree[node];
                    self.send(link.arc, link.points_up == upward, amount);
                    node = link.parent;
                }
            }
        }
        let (top, inner, outer) = if up.0 == amount {
            (up.1, to, from)
        } else if own == amount {
            self.directions[entering as usize] *= -1;
            return None;
        } else {
            (down.1, from, to)
        };
        let leaving = self.tree[top].arc;
        if leaving != self.artificial[top as usize] {
            self.directions[leaving as usize] = self.loads[leaving as usize].direction();
        }
        self.directions[entering as usize] = 0;
        self.tree.rehang(top, inner, outer, entering, inner == tail);
        Some(inner)
    }

    #[inline]
    fn send(&mut self, arc: u32, along: bool, amount: u32) {
        let flow = &mut self.loads[arc as usize].flow;
        *flow = if along { *flow + amount } else { *flow - amount };
    }

    /// Passes each node's excess up the tree, and by an artificial arc where that has no room.
    pub(super) fn repair_tree(&mut self) {
        for arc in std::mem::take(&mut self.changed) {
            let (Arc { tail, head, .. }, load) =
                (self.arcs[arc as usize], self.loads[arc as usize]);
            if self.tree[tail].arc != arc && self.tree[head].arc != arc {
                self.rest(arc, if load.flow == load.upper { load.upper } else { load.lower });
            }
        }
        let mut order = Vec::with_capacity(self.nodes());
        self.tree.descend(ROOT, |node, _| order.push(node));
        for &node in order.iter().rev() {
            let (link, artificial) = (self.tree[node], self.artificial[node as usize]);
            if link.arc != artificial {
                let (load, excess) = (self.loads[link.arc as usize], self.excess[node as usize]);
                let wanted = i64::from(load.flow) + if link.points_up { excess } else { -excess };
                let flow = wanted.clamp(load.lower.into(), load.upper.into()) as u32;
                if wanted == i64::from(flow) && (Load { flow, ..load }).room(link.points_up) > 0 {
                    self.carry(link.arc, flow);
                    continue;
                }
                self.rest(link.arc, flow);
            }
            let surplus = self.surplus(node) + std::mem::take(&mut self.excess[node as usize]);
            let (tail, head) = if surplus >= 0 { (node, ROOT) } else { (ROOT, node) };
            self.arcs[artificial as usize] = Arc { tail, head, cost: PENALTY };
            self.loads[artificial as usize].flow = surplus.unsigned_abs() as u32;
            self.tree.hang(node, ROOT, artificial, surplus >= 0);
        }
    }

    /// Puts an arc outside the tree at one of its bounds.
    fn rest(&mut self, arc: u32, bound: u32) {
        self.carry(arc, bound);
        self.directions[arc as usize] = self.loads[arc as usize].direction();
    }
}
