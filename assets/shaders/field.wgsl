// What the functions that are recorded in `src/wgsl/field.rs` need.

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
    degree: f32,
    jumps: f32,
    side: f32,
    detail: f32,
    thicken: f32,
    blend: f32,
    join_count: f32,
    cuts: array<vec4f, MAX_CUTS>,
    parameters: array<vec4f, MAX_PARAMETERS>,
}

// A copy of the uniform `stored_field`, since software drivers would read that again in every loop.
// Cuts are read from the uniform itself: a copy that is indexed would not stay in registers.
var<private> field: FieldData;

struct Distance {
    estimate: f32,
    bound: f32,
    normal: vec3f,
}

const FAR = 1e30;

// WGSL leaves it undefined at 0 and below.
fn logarithm(x: f32) -> f32 {
    return select(-FAR, log(x), x > 0.0);
}

// These two are Abramowitz and Stegun's 4.4.46 and 4.4.49. Drivers' own may be good to only four digits.
fn arc_cosine(x: f32) -> f32 {
    let a = abs(x);
    let high = -0.0501743046 + a * (0.030891881 + a * (-0.0170881256 + a * (0.0066700901 - a * 0.0012624911)));
    let angle = sqrt(max(1.0 - a, 0.0)) * (1.570796305 + a * (-0.2145988016 + a * (0.0889789874 + a * high)));
    return select(FAR, select(angle, 3.1415927 - angle, x < 0.0), a <= 1.0);
}

fn angle_of(y: f32, x: f32) -> f32 {
    let slope = min(abs(x), abs(y)) / max(max(abs(x), abs(y)), 1e-37);
    let s = slope * slope;
    let high = 0.1065626393 + s * (-0.07528964 + s * (0.0429096138 + s * (-0.0161657367 + s * 0.0028662257)));
    var angle = slope * (1.0 + s * (-0.3333314528 + s * (0.1999355085 + s * (-0.1420889944 + s * high))));
    angle = select(angle, 1.5707964 - angle, abs(x) < abs(y));
    angle = select(angle, 3.1415927 - angle, x < 0.0);
    return select(angle, -angle, y < 0.0);
}
