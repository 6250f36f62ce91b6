//! Weights of any sign, under terms.

use std::sync::Arc;

use super::{Instance, Matrix, Terms, Weight};

/// The rows of a matrix laid end to end, in the width that its largest row needs.
#[derive(Debug)]
pub enum Weights {
    Narrow(Vec<i64>),
    Wide(Vec<i128>),
}

/// A problem that plain-only code can take.
pub enum Plain {
    Narrow(Instance<i64>),
    Wide(Instance<i128>),
}

/// The weights of a problem without constraints.
pub enum Unconstrained {
    Narrow(Matrix<i64>),
    Wide(Matrix<i128>),
}

/// What each object is worth to each agent, and the terms of the division.
///
/// ```
/// use fairpick_core::model::{Problem, Terms};
///
/// let terms = Terms { max_objects: vec![1, 1], ..Terms::plain(2, 2) };
/// let problem = Problem::from_rows(&[[3, -1], [2, 2]], terms).unwrap();
/// assert!(problem.is_feasible(&[vec![0], vec![1]]));
/// assert!(!problem.is_feasible(&[vec![], vec![0, 1]]));
/// ```
#[derive(Clone, Debug)]
pub struct Problem {
    objects: usize,
    weights: Arc<Weights>,
    /// For each agent, her largest weight in absolute value.
    largest: Vec<i128>,
    has_chores: bool,
    terms: Terms,
    /// At `agent * objects + object`.
    allowed: Vec<bool>,
    clashes_of: Vec<Vec<usize>>,
}

impl Problem {
    /// `None` if the matrix or the terms are malformed, or the absolute values in a row add up to
    /// the [`Weight::LIMIT`] of their width.
    pub fn new(weights: impl Into<Arc<Weights>>, terms: Terms) -> Option<Self> {
        let (weights, objects) = (weights.into(), terms.min_owners.len());
        let (largest, has_chores) = match &*weights {
            Weights::Narrow(weights) => extremes(weights, objects)?,
            Weights::Wide(weights) => extremes(weights, objects)?,
        };
        Self::of(weights, objects, largest, has_chores, terms)
    }

    pub fn from_rows<R: AsRef<[i128]>>(rows: &[R], terms: Terms) -> Option<Self> {
        let objects = terms.min_owners.len();
        rows.iter().all(|row| row.as_ref().len() == objects).then_some(())?;
        let wide: Vec<i128> = rows.iter().flat_map(|row| row.as_ref()).copied().collect();
        let narrow: Option<Vec<i64>> = wide.iter().map(|&weight| weight.try_into().ok()).collect();
        let narrow = narrow.filter(|narrow| extremes(narrow, objects).is_some());
        Self::new(narrow.map_or(Weights::Wide(wide), Weights::Narrow), terms)
    }

    /// The same weights, which are shared, under other terms. `None` if those are malformed.
    pub fn with_terms(&self, terms: Terms) -> Option<Self> {
        let weights = Arc::clone(&self.weights);
        Self::of(weights, self.objects, self.largest.clone(), self.has_chores, terms)
    }

    fn of(
        weights: Arc<Weights>,
        objects: usize,
        largest: Vec<i128>,
        has_chores: bool,
        terms: Terms,
    ) -> Option<Self> {
        terms.are_well_formed(largest.len(), objects).then_some(())?;
        let mut clashes_of = vec![Vec::new(); objects];
        let mut open = vec![true; objects];
        for (index, clash) in terms.clashes.iter().enumerate() {
            for &object in &clash.objects {
                clashes_of[object].push(index);
                open[object] &= clash.at_most > 0;
            }
        }
        let mut allowed = open.repeat(largest.len());
        for (row, barred) in allowed.chunks_mut(objects).zip(&terms.forbidden) {
            barred.iter().for_each(|&object| row[object] = false);
        }
        Some(Self { objects, weights, largest, has_chores, terms, allowed, clashes_of })
    }

    /// `None` unless the terms are the plain ones and no weight is below 0.
    pub fn as_plain(&self) -> Option<Plain> {
        if self.has_chores || self.terms.is_constrained() || !self.terms.has_equal_entitlements() {
            return None;
        }
        Some(match &*self.weights {
            Weights::Narrow(all) => Plain::Narrow(Instance::new(all.clone(), self.objects)?),
            Weights::Wide(all) => Plain::Wide(Instance::new(all.clone(), self.objects)?),
        })
    }

    /// `None` unless each object goes to exactly one agent, who may be any. The entitlements are
    /// left to the caller.
    pub fn as_unconstrained(&self) -> Option<Unconstrained> {
        (!self.terms.is_constrained()).then_some(())?;
        Some(match &*self.weights {
            Weights::Narrow(all) => Unconstrained::Narrow(Matrix::new(all.clone(), self.objects)?),
            Weights::Wide(all) => Unconstrained::Wide(Matrix::new(all.clone(), self.objects)?),
        })
    }

    #[inline]
    pub fn agents(&self) -> usize {
        self.largest.len()
    }

    #[inline]
    pub fn objects(&self) -> usize {
        self.objects
    }

    #[inline]
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    #[inline]
    pub fn weight(&self, agent: usize, object: usize) -> i128 {
        let cell = agent * self.objects + object;
        match &*self.weights {
            Weights::Narrow(weights) => weights[cell].into(),
            Weights::Wide(weights) => weights[cell],
        }
    }

    pub fn row(&self, agent: usize) -> impl DoubleEndedIterator<Item = i128> + ExactSizeIterator {
        (0..self.objects).map(move |object| self.weight(agent, object))
    }

    pub(crate) fn weights(&self) -> &Weights {
        &self.weights
    }

    /// Her largest weight in absolute value.
    pub fn largest_weight(&self, agent: usize) -> i128 {
        self.largest[agent]
    }

    pub fn has_chores(&self) -> bool {
        self.has_chores
    }

    /// Whether the pair is neither forbidden nor in a clash that allows none of its objects.
    #[inline]
    pub fn allows(&self, agent: usize, object: usize) -> bool {
        self.allowed[agent * self.objects + object]
    }

    /// The positions of the clashes that an object is in.
    #[inline]
    pub fn clashes_of(&self, object: usize) -> &[usize] {
        &self.clashes_of[object]
    }
}

/// Each row's largest absolute value, and whether any weight is negative.
fn extremes<W: Weight>(weights: &[W], objects: usize) -> Option<(Vec<i128>, bool)> {
    if weights.is_empty() || !weights.len().is_multiple_of(objects) {
        return None;
    }
    let (size, mut has_negative) = (|weight: W| weight.into().unsigned_abs(), false);
    let largest = |row: &[W]| {
        let widen = |(low, high): (W, W), &weight: &W| (low.min(weight), high.max(weight));
        let (low, high) = row.iter().fold((W::ZERO, W::ZERO), widen);
        let (largest, limit) = (size(low).max(size(high)), size(W::LIMIT));
        has_negative |= low.is_negative();
        let total = || row.iter().fold(0, |total, &weight| size(weight).saturating_add(total));
        (largest.saturating_mul(objects as u128) < limit || total() < limit)
            .then_some(largest as i128)
    };
    let largest = weights.chunks(objects).map(largest).collect::<Option<_>>()?;
    Some((largest, has_negative))
}
