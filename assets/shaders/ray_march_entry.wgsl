// A ray-marched fractal: the fragment stage of its bounding box, in the main pass, prepasses and shadows.

#import bevy_pbr::{mesh_functions, mesh_view_bindings::view, view_transformations}
#ifdef PREPASS_PIPELINE
#import bevy_pbr::{prepass_bindings, prepass_io::VertexOutput}
#else
#import bevy_pbr::{forward_io::VertexOutput, mesh_bindings, pbr_functions, pbr_types}
#endif

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> field: FieldData;
@group(#{MATERIAL_BIND_GROUP}) @binding(100) var<uniform> surface: SurfaceData;

struct Fragment {
    @builtin(frag_depth) depth: f32,
#ifdef PREPASS_PIPELINE
#ifdef NORMAL_PREPASS
    @location(0) normal: vec4f,
#endif
#ifdef MOTION_VECTOR_PREPASS
    @location(1) motion: vec2f,
#endif
#else
    @location(0) color: vec4f,
#endif
}

// From the near plane, in the slice's space.
struct Ray {
    origin: vec3f,
    direction: vec3f,
}

fn is_orthographic() -> bool {
    return view.clip_from_view[3].w == 1.0;
}

fn ray_through(pixel: vec2f, local_from_view: mat4x4f) -> Ray {
    let near = view_transformations::position_ndc_to_view(view_transformations::frag_coord_to_ndc(vec4f(pixel, 1.0, 1.0)));
    let way = select(normalize(near), vec3f(0.0, 0.0, -1.0), is_orthographic());
    return Ray((local_from_view * vec4f(near, 1.0)).xyz, normalize((local_from_view * vec4f(way, 0.0)).xyz));
}

@fragment
fn fragment(in: VertexOutput) -> Fragment {
    let local_from_world = mesh_functions::get_local_from_world(in.instance_index);
    let local_from_view = local_from_world * view.world_from_view;
    let ray = ray_through(in.position.xy, local_from_view);
    var stretch = within_bounds(ray.origin, ray.direction);

    // Only the box's far faces march: they are there even when the camera is inside it. Culling
    // would pick the wrong ones under a mirroring transform.
    let on_face = dot((local_from_world * in.world_position).xyz - ray.origin, ray.direction);
    if field.is_hidden > 0.5 || on_face < 0.5 * (stretch.enter + stretch.leave) {
        discard;
    }
#ifndef CASTS_FROM_BEHIND
    if stretch.enter < 0.0 {
        stretch = Stretch(0.0, stretch.leave, -ray.direction);
    }
#endif
    stretch = within_cuts(ray.origin, ray.direction, stretch);
    if !(stretch.enter < stretch.leave) {
        discard;
    }

    let start = ray.origin + stretch.enter * ray.direction;
    let beside = ray_through(in.position.xy + vec2f(0.0, 1.0), local_from_view);
    let footprint = distance(start, beside.origin + stretch.enter * beside.direction);
    let hit = march(start, ray.direction, stretch.leave - stretch.enter, footprint);
    if !hit.is_found {
        discard;
    }

    let world_from_local = mesh_functions::get_world_from_local(in.instance_index);
    let position = world_from_local * vec4f(hit.inside, 1.0);
    var out: Fragment;
#ifdef PREPASS_PIPELINE
    // A hair farther than the main pass will be, or rounding would punch holes in it.
    let farther = world_from_local * vec4f(hit.inside + hit.shortest_step * ray.direction, 1.0);
    out.depth = saturate(view_transformations::position_world_to_ndc(farther.xyz).z) * 0.999999;
#ifdef NORMAL_PREPASS
    let normal = spot_of(hit, stretch.cap, ray.direction, false).normal;
    out.normal = vec4f(0.5 + 0.5 * mesh_functions::mesh_normal_local_to_world(normal, in.instance_index), 1.0);
#endif
#ifdef MOTION_VECTOR_PREPASS
    let was = mesh_functions::get_previous_world_from_local(in.instance_index) * vec4f(hit.inside, 1.0);
    let now = view.unjittered_clip_from_world * position;
    let before = prepass_bindings::previous_view_uniforms.clip_from_world * was;
    out.motion = (now.xy / now.w - before.xy / before.w) * vec2f(0.5, -0.5);
#endif
#else
    out.depth = saturate(view_transformations::position_world_to_ndc(position.xyz).z);
    let spot = spot_of(hit, stretch.cap, ray.direction, surface.coloring == ORBIT_TRAP);
    var pbr = pbr_types::pbr_input_new();
    pbr.material.flags |= pbr_types::STANDARD_MATERIAL_FLAGS_FOG_ENABLED_BIT;
    pbr.flags = mesh_bindings::mesh[in.instance_index].flags;
    pbr.frag_coord = vec4f(in.position.xy, out.depth, 1.0);
    pbr.world_position = position;
    pbr.world_normal = mesh_functions::mesh_normal_local_to_world(spot.normal, in.instance_index);
    pbr.is_orthographic = is_orthographic();
    pbr.V = pbr_functions::calculate_view(position, pbr.is_orthographic);
    if field.occlusion > 0.0 {
        // The projection's offset is mixed in so that the grain differs between jittered samples.
        let turn = fract(dot(in.position.xy, vec2f(0.7548777, 0.5698403)) + 977.0 * view.clip_from_view[2].x);
        pbr.specular_occlusion = openness_at(spot, turn);
        pbr.diffuse_occlusion = vec3f(pbr.specular_occlusion);
    }
    out.color = lit(pbr, look_of(spot), in.instance_index);
#endif
    return out;
}
