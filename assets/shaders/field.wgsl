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
    shape_count: f32,
    cuts: array<vec4f, MAX_CUTS>,
    parameters: array<vec4f, MAX_PARAMETERS>,
    // The centre and the radius; then the extent, and four times the operation plus the kind.
    shapes: array<array<vec4f, 2>, MAX_SHAPES>,
}

// A copy of the uniform `stored_field`, since software drivers would read that again in every loop.
// Cuts and shapes are read from the uniform itself: a copy that is indexed would not stay in registers.
var<private> field: FieldData;

struct Distance {
    estimate: f32,
    bound: f32,
    normal: vec3f,
}

const FAR = 1e30;

// WGSL leaves these undefined at the edges of their domains.
fn logarithm(x: f32) -> f32 {
    return select(-FAR, log(x), x > 0.0);
}

fn arc_cosine(x: f32) -> f32 {
    return select(FAR, angle_of(sqrt((1.0 - x) * (1.0 + x)), x), abs(x) <= 1.0);
}

fn angle_of(y: f32, x: f32) -> f32 {
    let off_the_x_axis = select(atan2(y, x), sign(y) * 1.5707964, x == 0.0);
    return select(off_the_x_axis, select(0.0, 3.1415927, x < 0.0), y == 0.0);
}
