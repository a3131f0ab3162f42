// Finding where a ray meets the solid, by the rule of `picture/marcher.rs`. All is in the slice's space.

const SHORTEST_STEP = 2e-4;
const SHORTEST_IN_PIXELS = 0.5;
// The shortest step grows by this with each step, so that a crawling ray gets on. Only in a close-up
// can a ray reach the cap, and then it is a miss.
const IMPATIENCE = 1.004;
const MOST_STEPS = 1500;
const OCCLUSION_PROBES = 24.0;

// The part of a ray within the bounds and cuts.
struct Stretch {
    enter: f32,
    leave: f32,
    // The normal of the plane at `enter`.
    cap: vec3f,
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
}

fn longest_side() -> f32 {
    let size = field.high - field.low;
    return max(size.x, max(size.y, size.z));
}

fn within_bounds(origin: vec3f, direction: vec3f) -> Stretch {
    let safe = select(direction, vec3f(1e-20), abs(direction) < vec3f(1e-20));
    let to_low = (field.low - origin) / safe;
    let to_high = (field.high - origin) / safe;
    let near = min(to_low, to_high);
    let far = max(to_low, to_high);
    let enter = max(near.x, max(near.y, near.z));
    return Stretch(enter, min(far.x, min(far.y, far.z)), select(vec3f(0.0), -sign(safe), near == vec3f(enter)));
}

fn within_cuts(origin: vec3f, direction: vec3f, whole: Stretch) -> Stretch {
    var stretch = whole;
    for (var n = 0; n < i32(field.cut_count); n++) {
        let cut = stored_field.cuts[n];
        let excess = dot(cut.xyz, origin) - cut.w;
        let approach = dot(cut.xyz, direction);
        if approach == 0.0 {
            stretch.leave = select(stretch.leave, -FAR, excess > 0.0);
        } else if approach > 0.0 {
            stretch.leave = min(stretch.leave, -excess / approach);
        } else if -excess / approach > stretch.enter {
            stretch = Stretch(-excess / approach, stretch.leave, cut.xyz);
        }
    }
    return stretch;
}

// How far a point is within the bounds and cuts.
fn clearance_at(point: vec3f) -> f32 {
    let room = min(point - field.low, field.high - point);
    var clearance = min(room.x, min(room.y, room.z));
    for (var n = 0; n < i32(field.cut_count); n++) {
        clearance = min(clearance, stored_field.cuts[n].w - dot(stored_field.cuts[n].xyz, point));
    }
    return clearance;
}

// The point of the plain solid that is shown at `point`, as in `surface/warp.rs`.
fn source_of(point: vec3f) -> vec3f {
    let fade = saturate(clearance_at(point) / (3.0 * abs(surface.displacement)));
    return point - fade * surface.displacement * noise_at(point, surface.warp_octaves, 1.0).yzw;
}

// Callers pass a constant, so that the loops of a plain solid hold no noise at all.
fn shown(point: vec3f, is_warped: bool) -> vec3f {
    if is_warped {
        return source_of(point);
    }
    return point;
}

// `start` is where the ray enters, and `footprint` the width of a pixel there.
fn march(start: vec3f, direction: vec3f, length: f32, footprint: f32) -> Hit {
    if surface.warp_octaves > 0.0 {
        return march_through(start, direction, length, footprint, true);
    }
    return march_through(start, direction, length, footprint, false);
}

fn march_through(start: vec3f, direction: vec3f, length: f32, footprint: f32, is_warped: bool) -> Hit {
    let longest = LONGEST_STEP * longest_side();
    let reach = max(abs(field.low), abs(field.high));
    let least = 5e-7 * max(reach.x, max(reach.y, reach.z));
    let shortest = max(min(SHORTEST_IN_PIXELS * footprint, SHORTEST_STEP * longest_side()), least);
    var at_least = shortest;
    var stride = longest;
    var behind = 0.0;
    var ahead = 0.0;
    var is_found = false;
    let step_scale = select(1.0, surface.step_scale, is_warped);
    // Only a warped march keeps these as it goes, which saves working out the noise again at its end.
    var outside = start;
    var inside = start;
    let tight = max(shortest / 16.0, least);
    var tried = 0.0;
    // One loop steps and then bisects, so that a ray that has hit does not wait for its neighbours.
    for (var count = 0; count < MOST_STEPS; count++) {
        let point = shown(start + tried * direction, is_warped);
        let estimate = estimate_at(point, direction);
        is_found |= estimate.is_inside;
        outside = select(point, outside, estimate.is_inside);
        inside = select(inside, point, estimate.is_inside);
        behind = select(tried, behind, estimate.is_inside);
        ahead = select(ahead, tried, estimate.is_inside);
        if select(tried >= length, ahead - behind <= tight, is_found) {
            break;
        }
        let safe = select(stride, estimate.distance * step_scale, estimate.distance >= 0.0);
        stride = max(min(safe, min(longest, 2.0 * stride)), at_least);
        at_least *= IMPATIENCE;
        tried = select(min(tried + stride, length), 0.5 * (behind + ahead), is_found);
    }
    let ends = array(start + behind * direction, start + ahead * direction);
    if is_warped {
        return Hit(is_found, ahead == 0.0, ends[0], ends[1], outside, inside, shortest);
    }
    return Hit(is_found, ahead == 0.0, ends[0], ends[1], ends[0], ends[1], shortest);
}

// `needs_trap` saves an orbit where the colour does not depend on it.
fn spot_of(hit: Hit, cap: vec3f, direction: vec3f, needs_trap: bool) -> Spot {
    let is_warped = surface.warp_octaves > 0.0;
    let outside = hit.outside_source;
    let inside = hit.inside_source;
    var normal = gradient_at(outside, inside - outside);
    if is_warped {
        let nudge = 2e-3 / max(surface.frequency_x, max(surface.frequency_y, surface.frequency_z));
        let plain = normal;
        for (var axis = 0; axis < 3; axis++) {
            let is_along = vec3(axis) == vec3(0, 1, 2);
            let beside = hit.outside + select(vec3f(0.0), vec3f(nudge), is_along);
            normal = select(normal, vec3f(dot(source_of(beside) - outside, plain)), is_along);
        }
    }
    let largest = max(abs(normal.x), max(abs(normal.y), abs(normal.z)));
    normal = select(-direction, normal / largest, largest > 0.0 && largest < FAR);
    normal = select(select(-normal, normal, dot(normal, direction) < 0.0), cap, hit.is_on_cap);
    var trap = 0.0;
    if needs_trap {
        trap = trap_at(inside);
    }
    return Spot(hit.outside, normalize(normal), trap);
}

// The share of ambient light that reaches a spot, from how much of the space above it is solid.
// That needs no distance estimate, so it is even for every formula. `turn` varies the probes by pixel.
// The probes start from the `base` that is shown there, since displacement moves a neighbourhood nearly as one.
fn openness_at(base: vec3f, normal: vec3f, turn: f32) -> f32 {
    let u = normalize(cross(normal, select(vec3f(1.0, 0.0, 0.0), vec3f(0.0, 1.0, 0.0), abs(normal.x) > 0.7)));
    let v = cross(normal, u);
    var solid = 0.0;
    for (var n = 0.0; n < OCCLUSION_PROBES; n += 1.0) {
        let tilt = (n + 0.5) / OCCLUSION_PROBES;
        let angle = 2.399963 * n + 6.2831853 * turn;
        let way = sqrt(tilt) * (cos(angle) * u + sin(angle) * v) + sqrt(1.0 - tilt) * normal;
        let probe = base + way * longest_side() * 0.2 * exp2(-4.0 * fract(0.7548777 * n + turn));
        solid += f32(contains(probe) && clearance_at(probe) >= 0.0);
    }
    return 1.0 - field.occlusion * min(2.5 * solid / OCCLUSION_PROBES, 0.85);
}
