//! Goods only, which most algorithms take for granted.

use std::borrow::Borrow;
use std::cmp::Reverse;
use std::ops::Deref;

use num_traits::PrimInt;

use super::Matrix;
use crate::Weight;
use crate::support::bits::mask_of;

/// For each object, the agent who holds it.
pub type Owners = Vec<usize>;

/// A [`Matrix`] without negative weights.
///
/// ```
/// let instance = fairpick_core::Instance::from_rows(&[[5i64, 1, 2], [4, 2, 3]]).unwrap();
/// assert_eq!(instance.utilities(&[0, 1, 1]), [5, 5]);
/// ```
#[derive(Clone, Debug)]
pub struct Instance<W>(Matrix<W>);

impl<W> Deref for Instance<W> {
    type Target = Matrix<W>;

    #[inline]
    fn deref(&self) -> &Matrix<W> {
        &self.0
    }
}

impl<W: Weight> Instance<W> {
    /// As [`Matrix::new`], and `None` if a weight is negative.
    pub fn new(weights: Vec<W>, objects: usize) -> Option<Self> {
        Matrix::new(weights, objects).filter(|matrix| !matrix.has_negatives()).map(Self)
    }

    pub fn from_rows<R: Borrow<[W]>>(rows: &[R]) -> Option<Self> {
        let objects = rows.first()?.borrow().len();
        rows.iter()
            .all(|row| row.borrow().len() == objects)
            .then(|| Self::new(rows.concat(), objects))?
    }

    /// The least whole utility that is proportional.
    pub fn proportional_share(&self, agent: usize) -> W {
        self.total(agent).share_of(self.agents())
    }

    /// An agent's ranking, cut into runs of equal weight.
    pub fn tie_classes(&self, agent: usize) -> impl DoubleEndedIterator<Item = &[u32]> {
        let row = self.row(agent);
        self.ranking(agent).chunk_by(move |&a, &b| row[a as usize] == row[b as usize])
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
