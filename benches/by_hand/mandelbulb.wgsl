// The Mandelbulb whose power is `given.number.x`.

// The last radius and its derivative.
fn orbit(point: vec3f) -> vec2f {
    let power = given.number.x;
    var z = point;
    var radius = length(z);
    var stretch = 1.0;
    for (var n = 0u; n < given.iterations && radius <= 2.0; n++) {
        let down = power * acos(z.z / radius);
        let around = power * atan2(z.y, z.x);
        let gain = pow(radius, power - 1.0);
        stretch = power * gain * stretch + 1.0;
        z = gain * radius * vec3f(sin(down) * cos(around), sin(down) * sin(around), cos(down)) + point;
        radius = length(z);
    }
    return vec2f(radius, stretch);
}

fn length_of(last: vec2f) -> f32 {
    return 0.5 * last.x * log(last.x) / last.y;
}

// Negative inside.
fn estimate(point: vec3f) -> f32 {
    let last = orbit(point);
    return select(length_of(last), -1.0, last.x <= 2.0);
}

// From the corners of a tetrahedron.
fn normal_at(point: vec3f) -> vec3f {
    var sum = vec3f();
    for (var n = 0u; n < 4u; n++) {
        let corner = select(vec3f(-1.0), vec3f(1.0), (vec3(n) == vec3(0u, 1u, 2u)) | vec3(n == 3u));
        sum += corner * length_of(orbit(point + 1e-4 * corner));
    }
    return normalize(sum);
}
