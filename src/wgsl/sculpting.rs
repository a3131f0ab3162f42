//! The distance to a solid, from that to its set, as WGSL.

use super::field::Marched;
use super::text::function;
use crate::algebra::Real;
use crate::field::Distance;
use crate::solid::sculpting::{Accuracy, Primitive};
use crate::solid::walk::{STEPS, Walk};
use crate::tape::{Recorded, Tape, carried};
use crate::{Operation, ShapeKind};

carried! { 't;
    Distance<Recorded<'t>> { estimate, bound, normal }
    Walk<Recorded<'t>> { at, shortest, normal }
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
    if marched.has_shapes {
        tape.repeat(tape.input("field.shape_count"), &mut distance, |distance, n| {
            let [first, second] =
                [0, 1].map(|row| tape.line(format!("stored_field.shapes[i32({n})][{row}]"), &[n]));
            let primitive =
                Primitive { center: first.vector(), extent: second.vector(), radius: first.member("w") };
            let (code, point) = (second.member("w"), tape.input("point").vector());
            let operation = code.times(0.25).floor();
            let is = |number: Recorded<'t>, choice: u8| (number - n.constant(choice.into())).is_zero();
            let shape = [ShapeKind::Box, ShapeKind::Cylinder].into_iter().fold(
                primitive.distance(ShapeKind::Capsule, point),
                |shape, kind| {
                    Distance::select(
                        is(code - operation.times(4.0), kind as u8),
                        primitive.distance(kind, point),
                        shape,
                    )
                },
            );
            *distance = distance.joined(
                shape,
                [Operation::Add, Operation::Subtract].map(|it| is(operation, it as u8)),
                blend,
            );
        });
    }
    distance
}
