//! The distance to a solid, from that to its set, as WGSL.

use super::field::Marched;
use super::text::function;
use crate::algebra::Real;
use crate::field::{Distance, Join};
use crate::solid::sculpting::{Accuracy, Primitive};
use crate::solid::walk::{STEPS, Walk};
use crate::tape::{Carried, Condition, Recorded, Tape, Visitor, carried};
use crate::{Field, Operation, ShapeKind};

carried! { 't;
    Distance<Recorded<'t>> { estimate, bound, normal }
    Walk<Recorded<'t>> { at, shortest, normal }
}

/// A distance on its way through the joins.
#[derive(Clone)]
struct Joining<'t> {
    distance: Distance<Recorded<'t>>,
    next: Recorded<'t>,
    goes_on: Condition<'t>,
}

impl<'t> Carried<'t> for Joining<'t> {
    fn visit(&mut self, visitor: &mut Visitor<'_, 't>) {
        self.distance.visit(visitor);
        self.next.visit(visitor);
        self.goes_on.visit(visitor);
    }

    fn goes_on(&self) -> Option<Condition<'t>> {
        Some(self.goes_on)
    }
}

/// What `join_texel` must give. A join has a centre and a radius, then an extent and its other numbers in base 4.
pub(crate) fn join_texels(field: &Field) -> Vec<[f32; 4]> {
    let texels = field.sculpting.joins().iter().flat_map(|&Join { shape, members }| {
        let code = 16 * members + 4 * shape.operation as usize + shape.kind as usize;
        [shape.center.extend(shape.radius), shape.extent.extend(code as f64)].map(|row| row.as_vec4().into())
    });
    texels.collect()
}

/// Each function's `detail` is how far off the set the surface lies.
pub(super) fn sculpting_source(marched: &Marched) -> String {
    let walked = function("walked_distance(point: vec3f) -> Distance", |tape| {
        let (point, reach) = (tape.input("point"), tape.input("field.thicken") + tape.input("field.blend"));
        let estimate = |point| Distance::unpacked(tape.call("distance_to_the_set", &[point]));
        let mut walk = Walk::new(point.vector(), estimate(point));
        let steps = Real::select(walk.is_needed(reach), reach.constant(STEPS.into()), reach.zero());
        tape.repeat(steps, &mut walk, |walk, _| walk.step(estimate(tape.vec3(walk.at))));
        walk.distance(reach).packed()
    });
    let is_walked = marched.accuracy == Accuracy::Walked;
    let stride = function("stride_at(point: vec3f, direction: vec3f, detail: f32) -> f32", |tape| {
        let set = if is_walked { "walked_distance(point)" } else { "rough_distance(point, direction)" };
        sculpted(tape, marched, Distance::unpacked(tape.input(set))).bound
    });
    let normal = function("normal_at(point: vec3f, detail: f32) -> vec3f", |tape| {
        let set = if is_walked { "walked_distance(point)" } else { "distance_to_the_set(point)" };
        tape.vec3(sculpted(tape, marched, Distance::unpacked(tape.input(set))).normal)
    });
    // It is asked many times for each pixel's occlusion, so it does without a walk.
    let estimate = function("estimate_at(point: vec3f, detail: f32) -> f32", |tape| {
        let is_along_the_ray = marched.accuracy.is_along_the_ray(&marched.program, false);
        let set =
            if is_along_the_ray { "distance_to_the_set(point)" } else { "rough_distance(point, vec3f(1.0))" };
        sculpted(tape, marched, Distance::unpacked(tape.input(set))).estimate
    });
    walked + &stride + &normal + &estimate
}

fn sculpted<'t>(
    tape: &'t Tape,
    marched: &Marched,
    mut distance: Distance<Recorded<'t>>,
) -> Distance<Recorded<'t>> {
    let [thicken, blend] = ["field.thicken", "field.blend"]
        .map(|name| if marched.accuracy == Accuracy::Walked { tape.input(name) } else { tape.constant(0.0) });
    if marched.accuracy != Accuracy::Side {
        distance = distance.offset(thicken, tape.input("detail"));
    }
    if !marched.has_shapes {
        return distance;
    }
    let (count, point) = (tape.input("field.join_count"), tape.input("point").vector());
    let mut joining = Joining { distance, next: count.zero(), goes_on: count.always() };
    tape.repeat(count, &mut joining, |Joining { distance, next, goes_on }, _| {
        let [first, second] =
            [count.zero(), count.one()].map(|texel| tape.call("join_texel", &[*next + *next + texel]));
        let primitive =
            Primitive { center: first.vector(), extent: second.vector(), radius: first.member("w") };
        let last_digit = |number: Recorded<'t>| {
            let rest = number.times(0.25).floor();
            (rest, number - rest.times(4.0))
        };
        let (rest, kind) = last_digit(second.member("w"));
        let (members, operation) = last_digit(rest);
        let is = |number: Recorded<'t>, choice: u8| (number - count.constant(choice.into())).is_zero();
        let shape = [ShapeKind::Box, ShapeKind::Cylinder]
            .into_iter()
            .fold(primitive.distance(ShapeKind::Capsule, point), |shape, other| {
                Distance::select(is(kind, other as u8), primitive.distance(other, point), shape)
            });
        let does = [Operation::Add, Operation::Subtract].map(|it| is(operation, it as u8));
        let joined = distance.joined(shape, does, (marched.accuracy == Accuracy::Walked).then_some(blend));
        let is_opened = !members.is_zero() & primitive.is_near(point, blend);
        *distance = Distance::select(is_opened, *distance, joined);
        *next = *next + count.one() + Real::select(is_opened, count.zero(), members);
        *goes_on = next.less(count);
    });
    joining.distance
}
