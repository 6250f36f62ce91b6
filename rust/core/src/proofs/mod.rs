//! The pricing step of the branch and price that writes proofs (Barnhart and others, 1998).
//!
//! It only proposes bundles, in floating point. The verifier's own knapsack closes each leaf.

use crate::engines::knapsack::{Item, Knapsack, Objective, State};

/// The steps after which a knapsack settles for the best bundle so far.
const EFFORT: usize = 200_000;
/// Weights and prices are scaled to totals of at most this.
const RANGE: f64 = (1u64 << 52) as f64;

/// What an agent has, and what her utility earns.
pub struct Demand<'a> {
    /// Her utility before she buys anything.
    pub held: f64,
    /// One bundle is proposed for each of these least utilities.
    pub needs: &'a [f64],
    /// A higher utility earns no more.
    pub highest: f64,
    /// A utility earns this times its logarithm.
    pub log_factor: f64,
}

/// For each need within reach, the offers to buy for the greatest earnings less price. An offer is
/// a weight and a price, of any sign.
///
/// ```
/// use fairpick_core::proofs::{Demand, best_bundles};
///
/// let offers = [(6.0, 5.0), (5.0, 3.0), (4.0, 3.0), (-1.0, -2.0)];
/// let demand = Demand { held: 0.0, needs: &[4.0, 8.0, 99.0], highest: 15.0, log_factor: 0.0 };
/// assert_eq!(best_bundles(&offers, &demand), [vec![1, 3], vec![1, 2, 3]]);
/// ```
pub fn best_bundles(offers: &[(f64, f64)], demand: &Demand) -> Vec<Vec<usize>> {
    let total =
        |of: fn(&(f64, f64)) -> f64| offers.iter().map(|offer| of(offer).abs()).sum::<f64>();
    let per_weight = (RANGE / total(|offer| offer.0)).min(1.0);
    let per_price = RANGE / total(|offer| offer.1).max(1.0);
    // An offer that pays her is taken, and then it is giving it up that has a weight and a price.
    let taken: Vec<bool> = offers
        .iter()
        .map(|&(weight, price)| price < 0.0 || (price == 0.0 && weight > 0.0))
        .collect();
    let gained: f64 = offers.iter().zip(&taken).filter(|pair| *pair.1).map(|pair| pair.0.0).sum();
    let items = offers.iter().zip(&taken).zip(0..).map(|((&(weight, price), &taken), object)| {
        let weight = if taken { -weight } else { weight } * per_weight;
        Item { weight: weight.round() as i64, price: (price.abs() * per_price) as i64, object }
    });
    let mut knapsack = Knapsack::new();
    knapsack.sorted.load(items.filter(|item| item.weight > 0));
    let best_for = |need: &f64| {
        let mut surplus = Surplus {
            held: (demand.held + gained) * per_weight,
            need: need * per_weight,
            highest: demand.highest * per_weight,
            log_factor: demand.log_factor * per_price,
            best: f64::NEG_INFINITY,
            found: None,
        };
        knapsack.search(&mut surplus, None, EFFORT);
        let (mut changed, mut bought) = (Vec::new(), taken.clone());
        knapsack.list(&surplus.found?, &mut changed);
        changed.iter().for_each(|&position| bought[knapsack.object(position)] ^= true);
        Some((0..offers.len()).filter(|&offer| bought[offer]).collect())
    };
    demand.needs.iter().filter_map(best_for).collect()
}

struct Surplus {
    held: f64,
    need: f64,
    highest: f64,
    log_factor: f64,
    best: f64,
    found: Option<State<i64>>,
}

impl Surplus {
    fn earnings(&self, utility: f64) -> f64 {
        self.log_factor * utility.min(self.highest).max(1.0).ln()
    }
}

impl Objective<i64> for Surplus {
    /// A price per weight, the utility that is best at that rate, and what it earns.
    type Rates = [Option<(f64, f64, f64)>; 2];

    fn is_greedy_for(&self, item: &Item<i64>, weight: i64) -> bool {
        let utility = self.held + weight as f64;
        let pays = item.price as f64 * utility < self.log_factor * item.weight as f64;
        utility < self.need || (pays && utility <= self.highest)
    }

    fn rates(&self, next_in: Option<&Item<i64>>, next_out: Option<&Item<i64>>) -> Self::Rates {
        [next_in, next_out].map(|item| {
            let rate = item.map(|item| item.price as f64 / item.weight as f64)?;
            let peak = (self.log_factor / rate).min(self.highest).max(self.need);
            Some((rate, peak, self.earnings(peak)))
        })
    }

    fn is_promising(&self, state: &State<i64>, [next_in, next_out]: &Self::Rates) -> bool {
        let utility = self.held + state.weight as f64;
        let top_up = next_in.filter(|&(_, peak, _)| utility < peak);
        let bound = match top_up.or(next_out.filter(|&(_, peak, _)| utility > peak)) {
            Some((rate, peak, earnings)) => earnings - rate * (peak - utility),
            None if utility >= self.need => self.earnings(utility),
            None => return false,
        };
        bound - state.cost as f64 > self.best
    }

    fn consider(&mut self, state: State<i64>) {
        let utility = self.held + state.weight as f64;
        let surplus = self.earnings(utility) - state.cost as f64;
        if utility >= self.need && surplus > self.best {
            (self.best, self.found) = (surplus, Some(state));
        }
    }
}
