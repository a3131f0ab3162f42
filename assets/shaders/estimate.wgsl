// How far a ray can go without entering the solid, for any formula: the loop of `field/estimate.rs`.
// The distance is negative where the orbit gives no estimate.

// As a share of the bounds. The estimate is linear, so it is not trusted far.
const LONGEST_STEP = 0.03;

struct Estimate {
    is_inside: bool,
    distance: f32,
}

fn estimate_at(point: vec3f, direction: vec3f) -> Estimate {
    var orbit = first_point(point, direction);
    var distance = -1.0;
    var next_jump = FAR;
    var leeway = FAR;
    var last_size = 0.0;
    var was_out = false;
    for (var left = field.iterations; ; left -= 1.0) {
        let escapes = has_escaped(orbit);
        for (var n = 0; n < GAPS; n++) {
            let gap = orbit.gaps[n];
            let to_flip = select(-gap.x / gap.y, FAR, gap.y == 0.0);
            next_jump = select(next_jump, min(next_jump, to_flip), to_flip > 0.0);
            if SETTLES {
                leeway = min(leeway, 0.25 * abs(gap.x) / max(orbit.speed, 1e-30));
            } else if escapes {
                leeway = min(leeway, 0.5 * abs(to_flip));
            }
        }
        var is_done = escapes || orbit.settles > 0.5;
        if !HAS_OWN_RULE {
            let size = sqrt(orbit.size);
            let counts = escapes && (!was_out || last_size < size);
            let reach = min(0.5 * (size - field.limit) / max(orbit.speed, 1e-30), next_jump);
            distance = select(distance, max(distance, reach), counts && size < FAR);
            is_done = (was_out || escapes) && !(counts && size < 4.0 * field.limit);
            last_size = size;
        }
        was_out = was_out || escapes;
        if is_done || left <= 0.0 {
            break;
        }
        orbit = next_point(orbit);
    }
    let is_inside = !was_out && (!SETTLES || orbit.settles > 0.5);
    return Estimate(is_inside, select(distance, min(leeway, next_jump), HAS_OWN_RULE));
}
