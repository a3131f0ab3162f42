// One set at w = 0 in the cube ±1.5, and nothing else: no transform, slice, cut or noise. It steps, bisects and
// lights as finely as the generated shader does. Another file gives `estimate` and `normal_at`.

#import bevy_pbr::{forward_io::VertexOutput, mesh_view_bindings::view, pbr_functions, pbr_types, view_transformations}

struct Given {
    number: vec4f,
    iterations: u32,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> given: Given;

struct Fragment {
    @builtin(frag_depth) depth: f32,
    @location(0) color: vec4f,
}

const SHORTEST_STEP = 6e-4;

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
