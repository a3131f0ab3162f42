// The orbits of a formula. `first_point`, `next_point` and the constants are generated before this.

struct FieldData {
    origin: vec4f,
    axes: array<vec4f, 3>,
    c: vec4f,
    low: vec3f,
    limit: f32,
    high: vec3f,
    iterations: f32,
    bailout: f32,
    cut_count: f32,
    occlusion: f32,
    is_hidden: f32,
    cuts: array<vec4f, MAX_CUTS>,
    parameters: array<vec4f, MAX_PARAMETERS>,
}

// A copy of the uniform `stored_field`, since software drivers would read that again in every loop.
// Cuts are read from the uniform itself: a copy that is indexed would not stay in registers.
var<private> field: FieldData;

// One point of an orbit, with derivatives along a direction.
struct Orbit {
    values: array<vec4f, CARRIED>,
    slopes: array<vec4f, CARRIED>,
    // For each comparison, left minus right and its derivative. An array cannot be empty.
    gaps: array<vec2f, max(GAPS, 1)>,
    // The square of what is held against the limit.
    size: f32,
    size_slope: f32,
    speed: f32,
    z_size: f32,
    escapes: f32,
    settles: f32,
}

const FAR = 1e30;

// WGSL leaves these two undefined at the edges of their domains.
fn logarithm(x: f32) -> f32 {
    return select(-FAR, log(x), x > 0.0);
}

fn angle_of(y: f32, x: f32) -> f32 {
    let off_the_x_axis = select(atan2(y, x), sign(y) * 1.5707964, x == 0.0);
    return select(off_the_x_axis, select(0.0, 3.1415927, x < 0.0), y == 0.0);
}

fn has_escaped(orbit: Orbit) -> bool {
    return !(orbit.size <= field.limit * field.limit) | (orbit.escapes > 0.5);
}

fn contains(point: vec3f) -> bool {
    var orbit = first_point(point, vec3f(0.0));
    for (var left = field.iterations; (left > 0.0) & !has_escaped(orbit) & (orbit.settles < 0.5); left -= 1.0) {
        orbit = next_point(orbit);
    }
    return !has_escaped(orbit) && (!SETTLES || orbit.settles > 0.5);
}

// The nearest that the orbit comes to the origin after its start.
fn trap_at(point: vec3f) -> f32 {
    var orbit = first_point(point, vec3f(0.0));
    var nearest = FAR;
    for (var left = field.iterations; (left > 0.0) & !has_escaped(orbit) & (orbit.settles < 0.5); left -= 1.0) {
        orbit = next_point(orbit);
        nearest = min(nearest, orbit.z_size);
    }
    return sqrt(nearest);
}

// The normal, of any length and sign, where the surface crosses the way `inward` from `outside`.
// It is that of a comparison that flips on the way, or else of the first value that escapes.
fn gradient_at(outside: vec3f, inward: vec3f) -> vec3f {
    var x = first_point(outside, vec3f(1.0, 0.0, 0.0));
    var y = first_point(outside, vec3f(0.0, 1.0, 0.0));
    var z = first_point(outside, vec3f(0.0, 0.0, 1.0));
    for (var left = field.iterations; ; left -= 1.0) {
        for (var n = 0; n < GAPS; n++) {
            let gap = x.gaps[n].x;
            let gradient = vec3f(x.gaps[n].y, y.gaps[n].y, z.gaps[n].y);
            let change = 2.0 * dot(gradient, inward);
            if gap * change <= 0.0 && abs(gap) < abs(change) {
                return gradient;
            }
        }
        if left <= 0.0 || has_escaped(x) {
            break;
        }
        // The three have the same values, and saying so lets the compiler work them out once.
        y.values = x.values;
        z.values = x.values;
        x = next_point(x);
        y = next_point(y);
        z = next_point(z);
    }
    return vec3f(x.size_slope, y.size_slope, z.size_slope);
}
