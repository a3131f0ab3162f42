//! The step of escape as a real number that varies smoothly.

use crate::algebra::Real;

/// An escaped orbit is followed to this magnitude, for at most this many more steps, before its
/// growth is read. At the bailout itself, c still bends it.
pub(crate) const FAR: f64 = 100.0;
pub(crate) const EXTRA_STEPS: u32 = 12;

#[derive(Clone, Copy)]
pub(crate) struct Growth<T: Real> {
    pub(crate) is_near: T::Mask,
    /// To the first point that is far.
    pub(super) steps: T,
    /// The squared magnitudes of the point before that one, and of that one.
    pub(crate) sizes: [T; 2],
}

impl<T: Real> Growth<T> {
    /// From the squared magnitude of z₀.
    #[inline(always)]
    pub(crate) fn new(size: T) -> Self {
        Self { is_near: size.always(), steps: size.zero(), sizes: [size.zero(), size] }
    }

    #[inline(always)]
    pub(crate) fn advance(&mut self, size: T) {
        let [before, after] = self.sizes;
        self.steps = self.steps + T::select(self.is_near, size.one(), size.zero());
        self.sizes = [T::select(self.is_near, after, before), T::select(self.is_near, size, after)];
        self.is_near = self.sizes[1].less(size.constant(FAR * FAR));
    }

    /// n − log(ln|zₙ| / ln FAR), to the base of the degree that the last step showed. An orbit that
    /// never got far has only its `whole` step.
    #[inline(always)]
    pub(crate) fn smooth_step(&self, whole: T) -> T {
        let [before, after] = self.sizes;
        let after = whole.constant(1e37).lesser(after).greater(whole.constant(FAR * FAR)).ln();
        let degree = (after / before.greater(whole.constant(2.0)).ln()).greater(whole.constant(1.01));
        let excess = after.times(1.0 / (FAR * FAR).ln()).ln() / degree.ln();
        T::select(self.is_near, whole, self.steps - excess.saturate())
    }
}
