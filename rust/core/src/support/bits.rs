//! Sets of objects as bit masks.

use num_traits::PrimInt;

/// The positions of the set bits, lowest first.
#[inline]
pub(crate) fn members<M: PrimInt>(mut mask: M) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        (!mask.is_zero()).then(|| {
            let position = mask.trailing_zeros() as usize;
            mask = mask & (mask - M::one());
            position
        })
    })
}

/// Every subset, from the set itself down to the empty one.
#[inline]
pub(crate) fn subsets<M: PrimInt>(set: M) -> impl Iterator<Item = M> {
    std::iter::successors(Some(set), move |&subset| {
        (!subset.is_zero()).then(|| (subset - M::one()) & set)
    })
}

pub(crate) fn mask_of<M: PrimInt>(positions: impl IntoIterator<Item = usize>) -> M {
    positions.into_iter().fold(M::zero(), |mask, position| mask | M::one() << position)
}
