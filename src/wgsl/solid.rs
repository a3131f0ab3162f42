//! The clipping, displacement, steps and occlusion of a solid as WGSL.

use super::field::Marched;
use super::sculpting::sculpting_source;
use super::surface::packed;
use super::text::function;
use crate::algebra::Real;
use crate::solid::clip::{Cuboid, HalfSpace, Span};
use crate::solid::occlusion;
use crate::solid::stepping::{Precision, SECONDARY_DETAIL, Scale, Stride, facing};
use crate::tape::{Carried, Recorded, Tape, carried};

const MARCHING: &str = include_str!("../../assets/shaders/march.wgsl");

carried! { 't; Span<Recorded<'t>> { from, to, cap } }

fn bounds(tape: &Tape) -> Cuboid<Recorded<'_>> {
    Cuboid { low: tape.input("field.low").vector(), high: tape.input("field.high").vector() }
}

fn for_each_cut<'t, S: Carried<'t>>(
    tape: &'t Tape,
    state: &mut S,
    apply: impl Fn(&mut S, HalfSpace<Recorded<'t>>),
) {
    tape.repeat(tape.input("field.cut_count"), state, |state, n| {
        let cut = tape.line(format!("stored_field.cuts[i32({n})]"), &[n]);
        apply(state, HalfSpace { normal: cut.vector(), offset: cut.member("w") });
    });
}

/// `march.wgsl`, and the functions that it calls.
pub(super) fn solid_source(marched: &Marched) -> String {
    let span = function("span_of(origin: vec3f, direction: vec3f, start: f32) -> Span", |tape| {
        let (origin, direction, from) =
            (tape.input("origin").vector(), tape.input("direction").vector(), tape.input("start"));
        let mut span = Span { from, to: from.constant(f64::INFINITY), cap: -direction };
        span.keep_within(bounds(tape), origin, direction);
        for_each_cut(tape, &mut span, |span, cut| span.keep_behind(cut, origin, direction));
        tape.call("Span", &[span.from, span.to, tape.vec3(span.cap)])
    });
    let clearance = function("clearance_at(point: vec3f) -> f32", |tape| {
        let point = tape.input("point").vector();
        let mut clearance = bounds(tape).clearance(point);
        for_each_cut(tape, &mut clearance, |clearance, cut| {
            *clearance = clearance.lesser(-cut.excess(point))
        });
        clearance
    });
    let source = function("source_of(point: vec3f) -> vec3f", |tape| {
        let (surface, point) = (packed(tape), tape.input("point"));
        let gradient =
            tape.call("noise_at", &[point, surface.warp_octaves, point.one()]).member("yzw").vector();
        tape.vec3(point.vector() - surface.shift(gradient, tape.call("clearance_at", &[point])))
    });
    let limits = function("step_limits(footprint: f32, detail: f32) -> StepLimits", |tape| {
        let scale = Scale::new(bounds(tape), f32::EPSILON.into());
        let shortest = Precision::FRAME.shortest_step(tape.input("footprint"), scale);
        let longest = scale.longest_step(marched.accuracy.is_along_the_ray(&marched.program, false));
        tape.call("StepLimits", &[shortest, longest, scale.tolerance(shortest, tape.input("detail"))])
    });
    let stride = function("next_stride(last: vec2f, estimate: f32, longest: f32) -> vec2f", |tape| {
        let [length, shortest, estimate, longest] =
            ["last.x", "last.y", "estimate", "longest"].map(|name| tape.input(name));
        let mut stride = Stride { length, shortest, growth: length.constant(Precision::FRAME.growth) };
        stride.adjust(estimate, longest);
        tape.call("vec2f", &[stride.length, stride.shortest])
    });
    // `seen` is the height of the picture there. In a close view, nothing farther darkens it.
    let openness =
        function("openness_at(base: vec3f, normal: vec3f, detail: f32, seen: f32) -> f32", |tape| {
            let (base, normal, detail) =
                (tape.input("base").vector(), tape.input("normal").vector(), tape.input("detail"));
            let (one, mut sums) = (detail.one(), [detail.one(), detail.zero()]);
            tape.repeat(one.constant(occlusion::PROBES), &mut sums, |[passes, blocked], n| {
                let (way, is_last) = occlusion::probe(normal, n);
                let way = way.scale(
                    bounds(tape).longest_side().lesser(tape.input("seen").times(1.0 / occlusion::REACH)),
                );
                let point = tape.vec3(base + way);
                let estimate = tape.call("estimate_at", &[point, detail.times(SECONDARY_DETAIL)]);
                let estimate = estimate.greater(-tape.call("clearance_at", &[point]));
                let least = passes.lesser(occlusion::passing(estimate, way.dot(normal)));
                (*passes, *blocked) = (
                    Real::select(is_last, one, least),
                    Real::select(is_last, *blocked + one - least, *blocked),
                );
            });
            occlusion::openness(sums[1].times(1.0 / occlusion::RAYS) * tape.input("field.occlusion"))
        });
    let facing = function("facing(normal: vec3f, direction: vec3f) -> vec3f", |tape| {
        tape.vec3(facing(tape.input("normal").vector(), tape.input("direction").vector()))
    });
    sculpting_source(marched)
        + &facing
        + &span
        + &clearance
        + &source
        + &limits
        + &stride
        + &openness
        + MARCHING
}
