// The quaternion Julia set of z² + c, where c is `given.number`.

// Half of pq + qp.
fn symmetric_product(p: vec4f, q: vec4f) -> vec4f {
    return vec4f(p.x * q.x - dot(p.yzw, q.yzw), p.x * q.yzw + q.x * p.yzw);
}

// Negative inside.
fn estimate(point: vec3f) -> f32 {
    var z = vec4f(point, 0.0);
    var size = dot(z, z);
    var stretch = 1.0;
    for (var n = 0u; n < given.iterations && size <= 4.0; n++) {
        stretch *= 4.0 * size;
        z = vec4f(2.0 * z.x * z.x - size, 2.0 * z.x * z.yzw) + given.number;
        size = dot(z, z);
    }
    return select(0.25 * sqrt(size / stretch) * log(size), -1.0, size <= 4.0);
}

fn normal_at(point: vec3f) -> vec3f {
    var z = vec4f(point, 0.0);
    var dx = vec4f(1.0, 0.0, 0.0, 0.0);
    var dy = vec4f(0.0, 1.0, 0.0, 0.0);
    var dz = vec4f(0.0, 0.0, 1.0, 0.0);
    for (var n = 0u; n < given.iterations && dot(z, z) <= 4.0; n++) {
        dx = symmetric_product(z, dx);
        dy = symmetric_product(z, dy);
        dz = symmetric_product(z, dz);
        z = symmetric_product(z, z) + given.number;
    }
    return normalize(vec3f(dot(z, dx), dot(z, dy), dot(z, dz)));
}
