// The GPU's loop along a ray, in the slice's space. Its rules are recorded in `src/wgsl/solid.rs`.

// Only in a close-up can a ray reach this, and then it is a miss.
const MOST_STEPS = 1500;

// The part of a ray within the bounds and cuts.
struct Span {
    enter: f32,
    leave: f32,
    // The normal of the plane at `enter`.
    cap: vec3f,
}

struct StepLimits {
    shortest: f32,
    longest: f32,
    tolerance: f32,
}

struct Hit {
    is_found: bool,
    is_on_cap: bool,
    outside: vec3f,
    inside: vec3f,
    // The points of the plain solid that are shown at those two.
    outside_source: vec3f,
    inside_source: vec3f,
    shortest_step: f32,
    // How far off the set the surface lies there.
    detail: f32,
}

// Software Vulkan gives a shader 65,535 turns in all, and then ends each loop after its first.
// `unforeseen` is any number that the compiler cannot know.
fn loops_still_run(unforeseen: f32) -> bool {
    var left = select(16.0, 32.0, unforeseen > 0.0);
    var turns = 0;
    while left > 1.0 {
        left *= 0.5;
        turns++;
    }
    return turns >= 4;
}

// Callers pass a constant, so that the loops of a plain solid hold no noise at all.
fn shown(point: vec3f, is_warped: bool) -> vec3f {
    if is_warped {
        return source_of(point);
    }
    return point;
}

// `start` is where the ray enters, and `footprint` the width of a pixel there and its growth with each unit of length.
fn march(start: vec3f, direction: vec3f, length: f32, footprint: vec2f) -> Hit {
    if surface.warp_octaves > 0.0 {
        return march_through(start, direction, length, footprint, true);
    }
    return march_through(start, direction, length, footprint, false);
}

fn march_through(start: vec3f, direction: vec3f, length: f32, footprint: vec2f, is_warped: bool) -> Hit {
    let limits = step_limits(footprint.x, field.detail * footprint.x);
    // Its length, and the shortest that it may be.
    var stride = vec2f(limits.longest, limits.shortest);
    var behind = 0.0;
    var ahead = 0.0;
    var is_found = false;
    let step_scale = select(1.0, surface.step_scale, is_warped);
    // Only a warped march keeps these as it goes, which saves working out the noise again at its end.
    var outside = start;
    var inside = start;
    var tried = 0.0;
    var detail = 0.0;
    // One loop steps and then bisects, so that a ray that has hit does not wait for its neighbours.
    for (var count = 0; count < MOST_STEPS; count++) {
        let point = shown(start + tried * direction, is_warped);
        detail = field.detail * (footprint.x + tried * footprint.y);
        let bound = stride_at(point, direction, detail);
        let is_inside = bound < 0.0;
        is_found |= is_inside;
        outside = select(point, outside, is_inside);
        inside = select(inside, point, is_inside);
        behind = select(tried, behind, is_inside);
        ahead = select(ahead, tried, is_inside);
        if select(tried >= length, ahead - behind <= limits.tolerance, is_found) {
            break;
        }
        stride = next_stride(stride, bound * step_scale, limits.longest);
        tried = select(min(tried + stride.x, length), 0.5 * (behind + ahead), is_found);
    }
    let ends = array(start + behind * direction, start + ahead * direction);
    if is_warped {
        return Hit(is_found, ahead == 0.0, ends[0], ends[1], outside, inside, limits.shortest, detail);
    }
    return Hit(is_found, ahead == 0.0, ends[0], ends[1], ends[0], ends[1], limits.shortest, detail);
}

// `needs_trap` saves an orbit where the colour does not depend on it.
fn spot_of(hit: Hit, cap: vec3f, direction: vec3f, needs_trap: bool) -> Spot {
    let is_warped = surface.warp_octaves > 0.0;
    let outside = hit.outside_source;
    var normal = normal_at(outside, hit.detail);
    if is_warped {
        let plain = normal;
        for (var axis = 0; axis < 3; axis++) {
            let is_along = vec3(axis) == vec3(0, 1, 2);
            let beside = hit.outside + select(vec3f(0.0), vec3f(surface.nudge), is_along);
            normal = select(normal, vec3f(dot(source_of(beside) - outside, plain)), is_along);
        }
    }
    normal = select(facing(normal, direction), cap, hit.is_on_cap);
    var trap = 0.0;
    if needs_trap {
        trap = trap_at(hit.inside_source);
    }
    return Spot(hit.outside, normal, trap);
}
