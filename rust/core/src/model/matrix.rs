//! The weight matrix.

use std::cmp::Reverse;
use std::sync::OnceLock;

use super::ranking::rankings;
use crate::Weight;

/// What each object is worth to each agent, of any sign. Code that takes one allows for chores.
///
/// ```
/// let matrix = fairpick_core::Matrix::new(vec![5i64, -1, -2, -3], 2).unwrap();
/// assert_eq!((matrix.least(0), matrix.total(0)), (-1, 5));
/// assert!(!matrix.is_chore(0) && matrix.is_chore(1));
/// ```
#[derive(Clone, Debug)]
pub struct Matrix<W> {
    pub(super) objects: usize,
    pub(super) weights: Vec<W>,
    totals: Vec<W>,
    leasts: Vec<W>,
    /// For each object, whether every weight is negative. Empty if none in the matrix is.
    chores: Vec<bool>,
    rankings: OnceLock<Vec<u32>>,
}

impl<W: Weight> Matrix<W> {
    /// From the rows laid end to end. `None` if the matrix is empty or ragged, or the absolute
    /// values in a row add up to [`Weight::LIMIT`].
    pub fn new(weights: Vec<W>, objects: usize) -> Option<Self> {
        if weights.is_empty() || !weights.len().is_multiple_of(objects) {
            return None;
        }
        let sums = |row: &[W]| {
            let add = |total: W, &weight: &W| {
                (weight >= W::ZERO && weight < W::LIMIT - total).then(|| total + weight)
            };
            let add_signed = |(total, least): (W, W), &weight: &W| {
                let room = W::LIMIT - total + least;
                (-room < weight && weight < room)
                    .then(|| (total + weight.max(W::ZERO), least + weight.min(W::ZERO)))
            };
            let of_goods = row.iter().try_fold(W::ZERO, add).map(|total| (total, W::ZERO));
            of_goods.or_else(|| row.iter().try_fold((W::ZERO, W::ZERO), add_signed))
        };
        let (totals, leasts): (Vec<W>, Vec<W>) =
            weights.chunks(objects).map(sums).collect::<Option<_>>()?;
        let is_chore = |object| weights[object..].iter().step_by(objects).all(W::is_negative);
        let columns = if leasts.iter().any(W::is_negative) { objects } else { 0 };
        let chores = (0..columns).map(is_chore).collect();
        Some(Self { objects, weights, totals, leasts, chores, rankings: OnceLock::new() })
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

    /// The most that she can have: the sum of her positive weights.
    #[inline]
    pub fn total(&self, agent: usize) -> W {
        self.totals[agent]
    }

    /// The least that she can have: the sum of her negative weights.
    #[inline]
    pub fn least(&self, agent: usize) -> W {
        self.leasts[agent]
    }

    #[inline]
    pub fn has_negatives(&self) -> bool {
        !self.chores.is_empty()
    }

    /// Whether it costs whoever gets it.
    #[inline]
    pub fn is_chore(&self, object: usize) -> bool {
        self.chores.get(object) == Some(&true)
    }

    /// An agent's objects, best first; a tie goes to the first object.
    #[inline]
    pub fn ranking(&self, agent: usize) -> &[u32] {
        let rankings = self.rankings.get_or_init(|| {
            if !self.has_negatives() {
                return rankings(&self.weights, self.objects);
            }
            let mut rankings = Vec::from_iter(0..self.objects as u32).repeat(self.agents());
            for (ranking, row) in
                rankings.chunks_mut(self.objects).zip(self.weights.chunks(self.objects))
            {
                ranking.sort_by_key(|&object| Reverse(row[object as usize]));
            }
            rankings
        });
        &rankings[agent * self.objects..][..self.objects]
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
}
