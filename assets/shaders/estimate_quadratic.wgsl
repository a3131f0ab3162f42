// The classical estimate, for z² + c alone: the loop of `field/kernel.rs`.

// It can be trusted at any length.
const LONGEST_STEP = 1.0;

struct Estimate {
    is_inside: bool,
    distance: f32,
}

fn estimate_at(point: vec3f, direction: vec3f) -> Estimate {
    var orbit = first_point(point, vec3f(0.0));
    var stretch = FIRST_STRETCH;
    for (var left = field.iterations; (left > 0.0) & !has_escaped(orbit); left -= 1.0) {
        stretch = next_stretch(stretch, orbit.size);
        orbit = next_point(orbit);
    }
    return Estimate(!has_escaped(orbit), classical_estimate(orbit.size, stretch, point));
}
