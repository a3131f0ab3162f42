//! The exact normal of the solid's surface, from dual numbers.

use crate::{
    Progress,
    algebra::{Dual, Packet, Quad},
    field::{Field, GROUP, frame::Frame},
    formula::{Machine, Program},
};

/// Follows each orbit with derivatives along x, y and z, in three slots of the machine. It has a fourth only so that it shares its code with the estimator.
pub(crate) struct Gradient<'a, T> {
    field: &'a Field,
    progress: &'a Progress,
    frame: Frame<Dual<T>>,
    machine: Machine<Dual<T>, GROUP>,
}

impl<'a, T: Packet> Gradient<'a, T> {
    pub(crate) fn new(like: T, field: &'a Field, progress: &'a Progress) -> Self {
        let like = Dual::fixed(like);
        Self { field, progress, frame: field.frame.cast(like), machine: Machine::new(like, &field.program) }
    }

    /// The outward normal, of any length, where the surface crosses the short way `inward` from
    /// the point `outside`. It is zero where the orbit gives none.
    ///
    /// If a comparison flips on that way, the surface is that comparison's. Otherwise it is a level
    /// of the first value that escapes; later values have gradients that point anywhere.
    #[inline(always)]
    pub(crate) fn normal(&mut self, outside: [T; 3], inward: [T; 3]) -> [T; 3] {
        outside[0].out_of_line(
            #[inline(always)]
            || {
                let zero = outside[0].zero();
                for axis in 0..3 {
                    let mut point =
                        [Dual::fixed(outside[0]), Dual::fixed(outside[1]), Dual::fixed(outside[2])];
                    point[axis].slope = zero.one();
                    self.machine.register_mut(Program::POINT)[axis] = self.frame.number_at(point);
                }
                let inward = Quad([inward[0], inward[1], inward[2], zero]);
                let normal = self.first_boundary(inward);
                let [x, y, z, _] = Quad::select(normal.dot(inward).is_negative(), normal, -normal).0;
                [x, y, z]
            },
        )
    }

    #[inline(always)]
    fn first_boundary(&mut self, inward: Quad<T>) -> Quad<T> {
        let (program, zero) = (&self.field.program, inward.re().zero());
        let limit_squared = zero.constant(self.field.limit * self.field.limit);
        let mut normal = Quad([zero; 4]);
        let mut searching = zero.mask(u64::MAX);
        let mut section = &program.start;
        for _ in 0..=self.field.iterations {
            self.machine.run(section);
            for comparison in section.comparisons() {
                let [x, y, z, _] = self.machine.register(comparison);
                let gap = x.0[1].value;
                let gradient = Quad([x.0[1].slope, y.0[1].slope, z.0[1].slope, zero]);
                // Twice the way, to allow for rounding and curvature.
                let change = gradient.dot(inward).times(2.0);
                let flips = (gap * change).at_most(zero) & gap.abs().less(change.abs());
                normal = Quad::select(searching & flips, gradient, normal);
                searching = searching & !flips;
            }
            let [x, y, z, _] = self.machine.register(program.gauge);
            let size = x.norm_squared();
            let gradient = Quad([size.slope, y.norm_squared().slope, z.norm_squared().slope, zero]);
            let bounded = size.value.at_most(limit_squared);
            normal = Quad::select(searching & !bounded, gradient, normal);
            searching = searching & bounded;
            if let Some(escapes) = section.escapes {
                searching = searching & !self.machine.holds(escapes, 0);
            }
            if T::bits(searching) == 0 || self.progress.is_cancelled() {
                break;
            }
            section = &program.step;
        }
        normal
    }
}
