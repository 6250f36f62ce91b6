//! The greatest Nash welfare under envy-freeness or shares, where bundles are small: a set
//! partitioning problem over all the bundles of low reduced cost (Baldacci, Christofides and
//! Mingozzi, 2008, "An exact algorithm for the vehicle routing problem based on the set
//! partitioning formulation with additional cuts").
//!
//! At Lagrangian prices, an allocation falls short of the bound by the sum of its bundles' losses.
//! So one near the bound has only bundles of small loss, which can be listed. Envy and trades are
//! then conflicts between two bundles. Each pass looks further below the bound than the one before.

mod listing;
mod node;
mod pairs;
mod price_order;

use num_bigint::BigInt;

use super::trades::TradeClass;
use crate::support::bits::members;
use crate::support::budget::Meter;
use crate::support::logarithm::{ERROR, ONE, ln, ln_floor};
use crate::{Budget, Decided, Instance, Owners};
use listing::Pricing;
use node::{Effort, Node};
use pairs::Pairs;

/// A set of objects.
pub(super) type Mask = u64;

/// What is known of every wanted allocation before it is judged.
pub(super) struct Conditions {
    /// Each agent's least utility, which is above 0.
    pub needs: Vec<i64>,
    pub envy_free: bool,
    /// Whether it is a CEEI.
    pub has_prices: bool,
    pub ruled_out: TradeClass,
}

pub(super) type Judge<'a> = dyn FnMut(Owners) -> Decided<bool> + 'a;

struct BundleSearch<'a> {
    instance: &'a Instance<i64>,
    conditions: &'a Conditions,
    judge: &'a mut Judge<'a>,
    meter: Meter<'a>,
    prices: Vec<i64>,
    pairs: Pairs,
    record: BigInt,
    /// The sum of logarithms, as they are computed here, that an allocation must reach to beat the
    /// record, and to belong to this pass.
    to_beat: i64,
    floor: i64,
    /// A clock that is the same on any machine.
    work: usize,
}

/// How far below the bound the first pass looks, in the logarithm of the product.
const FIRST_WIDTH: f64 = 0.02;
const ROOT_EFFORT: Effort = Effort { steps: 100, bundles: 400 };
const NODE_EFFORT: Effort = Effort { steps: 8, bundles: 48 };

/// Shows `judge` allocations of a greater product than `record` and than any that it has accepted,
/// until none is left. Every object is of value to somebody, and there are at most 64.
pub(super) fn maximise<'a>(
    instance: &'a Instance<i64>,
    conditions: &'a Conditions,
    record: BigInt,
    judge: &'a mut Judge<'a>,
    budget: &'a Budget,
) -> Decided<()> {
    if conditions.needs.iter().enumerate().any(|(agent, &need)| need > instance.total(agent)) {
        return Ok(());
    }
    let mut meter = budget.meter();
    let pricing = Pricing::new(instance, conditions, &mut meter)?;
    let bottom = conditions.needs.iter().map(|&need| ln(need) - 2 * ERROR).sum();
    let mut search = BundleSearch {
        instance,
        conditions,
        judge,
        meter,
        prices: pricing.prices.clone(),
        pairs: Pairs::default(),
        record: BigInt::ZERO,
        to_beat: bottom,
        floor: i64::MAX,
        work: 0,
    };
    search.raise_record(record);
    let (mut width, mut growth, mut work_before) = (FIRST_WIDTH, 1.5f64, 0);
    while search.floor > search.to_beat {
        search.floor = pricing.bound - (width * ONE as f64) as i64;
        let lists = pricing.list(pricing.bound - search.target(), &mut search.meter)?;
        let mut root = Node::root(instance, lists, pricing.bound);
        search.work = 0;
        if root.reprice(search.target(), ROOT_EFFORT) {
            search.pairs = Pairs::new(instance, conditions, &mut root.lists)?;
            search.explore(root)?;
        }
        // A pass repeats those before it, so each should be some four times as much work.
        let factor = (search.work + 10_000) as f64 / (work_before + 10_000) as f64;
        growth = growth.powf((4f64.ln() / factor.max(2.0).ln()).min(1.2)).clamp(1.1, 1.6);
        (width, work_before) = (width * growth, search.work);
    }
    Ok(())
}

impl BundleSearch<'_> {
    /// Beyond so many bundles for every agent, a branching is on one object.
    const MOST_BRANCHES: usize = if cfg!(test) { 2 } else { 16 };

    fn target(&self) -> i64 {
        self.floor.max(self.to_beat)
    }

    fn raise_record(&mut self, product: BigInt) {
        let rounding = ERROR * self.instance.agents() as i64;
        self.to_beat = self.to_beat.max(ln_floor(&(&product + 1)) - rounding);
        self.record = product;
    }

    fn explore(&mut self, mut node: Node) -> Decided<()> {
        while self.tighten(&mut node)? {
            let Some(agent) = members(node.open_agents).min_by_key(|&i| node.lists[i].len()) else {
                return self.examine(node);
            };
            let list = &node.lists[agent];
            if list.len() > Self::MOST_BRANCHES {
                let object = node.pivot(agent, &self.prices);
                let mut with = node.clone();
                with.lists[agent].retain(|bundle| bundle.mask & object != 0);
                self.explore(with)?;
                node.lists[agent].retain(|bundle| bundle.mask & object == 0);
                continue;
            }
            for bundle in list {
                if node.bound - bundle.loss >= self.target() {
                    self.work += node.size();
                    self.explore(node.with(agent, bundle, &self.pairs, self.target()))?;
                }
            }
            break;
        }
        Ok(())
    }

    /// Whether the node may still hold an allocation of interest.
    fn tighten(&mut self, node: &mut Node) -> Decided<bool> {
        loop {
            let (size, target) = (node.size(), self.target());
            self.work += 16 * size + 500;
            self.meter.spend(16 * size + 500)?;
            let is_alive = node.propagate(&self.pairs, target)
                && self.may_have_prices(node)
                && node.reprice(target, NODE_EFFORT)
                && node.probe(&self.pairs, target, &mut self.meter)?
                && node.propagate(&self.pairs, target);
            if !is_alive || node.open_agents == 0 || 5 * node.size() > 4 * size {
                return Ok(is_alive);
            }
        }
    }

    fn may_have_prices(&self, node: &mut Node) -> bool {
        !self.conditions.has_prices || price_order::propagate(self.instance, node)
    }

    fn examine(&mut self, mut node: Node) -> Decided<()> {
        let product: BigInt = node.lists.iter().map(|list| BigInt::from(list[0].utility)).product();
        if product <= self.record || !self.may_have_prices(&mut node) {
            return Ok(());
        }
        let mut owners = vec![0; self.instance.objects()];
        for (agent, list) in node.lists.iter().enumerate() {
            members(list[0].mask).for_each(|object| owners[object] = agent);
        }
        self.work += 100 * owners.len() * node.lists.len();
        if (self.judge)(owners)? {
            self.raise_record(product);
        }
        Ok(())
    }
}

fn worth(row: &[i64], mask: Mask) -> i64 {
    members(mask).map(|object| row[object]).sum()
}
