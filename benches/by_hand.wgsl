// The quaternion Julia set of z² + c at w = 0 in the cube ±1.5, and nothing else: no transform, slice,
// cut or noise. It steps, bisects and lights as finely as the generated shader does.

#import bevy_pbr::{forward_io::VertexOutput, mesh_view_bindings::view, pbr_functions, pbr_types, view_transformations}

struct Julia {
    c: vec4f,
    iterations: u32,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> julia: Julia;

struct Fragment {
    @builtin(frag_depth) depth: f32,
    @location(0) color: vec4f,
}

const SHORTEST_STEP = 6e-4;

// Half of pq + qp.
fn symmetric_product(p: vec4f, q: vec4f) -> vec4f {
    return vec4f(p.x * q.x - dot(p.yzw, q.yzw), p.x * q.yzw + q.x * p.yzw);
}

// Negative inside.
fn estimate(point: vec3f) -> f32 {
    var z = vec4f(point, 0.0);
    var size = dot(z, z);
    var stretch = 1.0;
    for (var n = 0u; n < julia.iterations && size <= 4.0; n++) {
        stretch *= 4.0 * size;
        z = vec4f(2.0 * z.x * z.x - size, 2.0 * z.x * z.yzw) + julia.c;
        size = dot(z, z);
    }
    return select(0.25 * sqrt(size / stretch) * log(size), -1.0, size <= 4.0);
}

fn normal_at(point: vec3f) -> vec3f {
    var z = vec4f(point, 0.0);
    var dx = vec4f(1.0, 0.0, 0.0, 0.0);
    var dy = vec4f(0.0, 1.0, 0.0, 0.0);
    var dz = vec4f(0.0, 0.0, 1.0, 0.0);
    for (var n = 0u; n < julia.iterations && dot(z, z) <= 4.0; n++) {
        dx = symmetric_product(z, dx);
        dy = symmetric_product(z, dy);
        dz = symmetric_product(z, dz);
        z = symmetric_product(z, z) + julia.c;
    }
    return normalize(vec3f(dot(z, dx), dot(z, dy), dot(z, dz)));
}

@fragment
fn fragment(in: VertexOutput) -> Fragment {
    let eye = view.world_position;
    let way = normalize(in.world_position.xyz - eye);
    let near = (-1.5 * sign(way) - eye) / way;
    let end = distance(in.world_position.xyz, eye);
    var ahead = max(max(near.x, near.y), max(near.z, 0.0));
    var behind = ahead;
    var is_hit = false;
    for (var n = 0; n < 1500 && ahead < end; n++) {
        let safe = estimate(eye + ahead * way);
        if safe < 0.0 {
            is_hit = true;
            break;
        }
        behind = ahead;
        ahead += max(safe, SHORTEST_STEP);
    }
    if !is_hit {
        discard;
    }
    while ahead - behind > SHORTEST_STEP / 16.0 {
        let middle = 0.5 * (behind + ahead);
        if estimate(eye + middle * way) < 0.0 {
            ahead = middle;
        } else {
            behind = middle;
        }
    }

    var pbr = pbr_types::pbr_input_new();
    pbr.material.base_color = vec4f(0.75, 0.35, 0.12, 1.0);
    pbr.frag_coord = in.position;
    pbr.world_position = vec4f(eye + behind * way, 1.0);
    pbr.N = normal_at(pbr.world_position.xyz);
    pbr.world_normal = pbr.N;
    pbr.V = -way;
    let color = pbr_functions::main_pass_post_lighting_processing(pbr, pbr_functions::apply_pbr_lighting(pbr));
    return Fragment(view_transformations::position_world_to_ndc(pbr.world_position.xyz).z, color);
}
