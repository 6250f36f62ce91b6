//! The weight matrix.

use std::borrow::Borrow;
use std::cmp::Reverse;
use std::sync::OnceLock;

use num_traits::PrimInt;

use super::ranking::rankings;
use crate::Weight;
use crate::support::bits::mask_of;

/// For each object, the agent who holds it.
pub type Owners = Vec<usize>;

/// What each object is worth to each agent.
///
/// ```
/// let instance = fairpick_core::Instance::from_rows(&[[5i64, 1, 2], [4, 2, 3]]).unwrap();
/// assert_eq!(instance.utilities(&[0, 1, 1]), [5, 5]);
/// ```
#[derive(Clone, Debug)]
pub struct Instance<W> {
    objects: usize,
    weights: Vec<W>,
    totals: Vec<W>,
    rankings: OnceLock<Vec<u32>>,
}

impl<W: Weight> Instance<W> {
    /// From the rows laid end to end. `None` if the matrix is empty or ragged, a weight is
    /// negative, or a row's total reaches [`Weight::LIMIT`].
    pub fn new(weights: Vec<W>, objects: usize) -> Option<Self> {
        if weights.is_empty() || !weights.len().is_multiple_of(objects) {
            return None;
        }
        let add = |total: W, &weight: &W| {
            (weight >= W::ZERO && weight < W::LIMIT - total).then(|| total + weight)
        };
        let rows = weights.chunks(objects);
        let totals = rows.map(|row| row.iter().try_fold(W::ZERO, add)).collect::<Option<_>>()?;
        Some(Self { objects, weights, totals, rankings: OnceLock::new() })
    }

    pub fn from_rows<R: Borrow<[W]>>(rows: &[R]) -> Option<Self> {
        let objects = rows.first()?.borrow().len();
        rows.iter()
            .all(|row| row.borrow().len() == objects)
            .then(|| Self::new(rows.concat(), objects))?
    }

    #[inline]
    pub fn agents(&self) -> usize {
        self.totals.len()
    }

    #[inline]
    pub fn objects(&self) -> usize {
        self.objects
    }

    #[inline]
    pub fn weight(&self, agent: usize, object: usize) -> W {
        self.weights[agent * self.objects + object]
    }

    #[inline]
    pub fn row(&self, agent: usize) -> &[W] {
        &self.weights[agent * self.objects..][..self.objects]
    }

    #[inline]
    pub fn total(&self, agent: usize) -> W {
        self.totals[agent]
    }

    /// The least whole utility that is proportional.
    pub fn proportional_share(&self, agent: usize) -> W {
        self.total(agent).share_of(self.agents())
    }

    /// An agent's objects, best first; a tie goes to the first object.
    #[inline]
    pub fn ranking(&self, agent: usize) -> &[u32] {
        let rankings = self.rankings.get_or_init(|| rankings(&self.weights, self.objects));
        &rankings[agent * self.objects..][..self.objects]
    }

    /// An agent's ranking, cut into runs of equal weight.
    pub fn tie_classes(&self, agent: usize) -> impl DoubleEndedIterator<Item = &[u32]> {
        let row = self.row(agent);
        self.ranking(agent).chunk_by(move |&a, &b| row[a as usize] == row[b as usize])
    }

    pub fn utilities(&self, owners: &[usize]) -> Vec<W> {
        let mut utilities = vec![W::ZERO; self.agents()];
        for (object, &owner) in owners.iter().enumerate() {
            utilities[owner] += self.weight(owner, object);
        }
        utilities
    }

    pub fn bundles(&self, owners: &[usize]) -> Vec<Vec<usize>> {
        let mut bundles = vec![Vec::new(); self.agents()];
        for (object, &owner) in owners.iter().enumerate() {
            bundles[owner].push(object);
        }
        bundles
    }

    /// Each agent's bundle, her best object first.
    pub fn ranked_bundles(&self, owners: &[usize]) -> Vec<Vec<usize>> {
        let mut bundles = self.bundles(owners);
        for (agent, bundle) in bundles.iter_mut().enumerate() {
            bundle.sort_by_cached_key(|&object| Reverse(self.weight(agent, object)));
        }
        bundles
    }

    /// At `agent * objects + object`, the objects whose weight stands in `relation` to that one's.
    pub(crate) fn masks<M: PrimInt>(&self, relation: impl Fn(W, W) -> bool) -> Vec<M> {
        let mut masks = Vec::with_capacity(self.weights.len());
        for row in self.weights.chunks(self.objects) {
            masks.extend(row.iter().map(|&own| {
                mask_of::<M>((0..self.objects).filter(|&other| relation(row[other], own)))
            }));
        }
        masks
    }

    /// For each agent, the first agent with the same weights.
    pub(crate) fn agent_kinds(&self) -> Vec<usize> {
        first_equal((0..self.agents()).map(|agent| self.row(agent)))
    }

    /// For each object, the first object that everybody values alike.
    pub(crate) fn object_kinds(&self) -> Vec<usize> {
        let column = |object| (0..self.agents()).map(move |agent| self.weight(agent, object));
        first_equal((0..self.objects).map(|object| column(object).collect::<Vec<_>>()))
    }
}

fn first_equal<K: std::hash::Hash + Eq>(keys: impl Iterator<Item = K>) -> Vec<usize> {
    let mut firsts = rustc_hash::FxHashMap::default();
    keys.enumerate().map(|(position, key)| *firsts.entry(key).or_insert(position)).collect()
}
