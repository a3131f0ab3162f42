// A ray-marched fractal: its bounding box, in the main pass, prepasses and shadows.

#import bevy_pbr::{mesh_bindings, mesh_functions, mesh_view_bindings::view, pbr_functions, view_transformations}
#ifdef PREPASS_PIPELINE
#import bevy_pbr::prepass_bindings
#else
#import bevy_pbr::{decal::clustered, pbr_types}
#ifdef SCREEN_SPACE_AMBIENT_OCCLUSION
#import bevy_pbr::{mesh_view_bindings::screen_space_ambient_occlusion_texture, ssao_utils::ssao_multibounce}
#endif
#endif

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> stored_field: FieldData;
@group(#{MATERIAL_BIND_GROUP}) @binding(1) var stored_joins: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(100) var<uniform> surface: SurfaceData;

fn join_texel(number: f32) -> vec4f {
    return textureLoad(stored_joins, vec2(u32(number) % JOINS_WIDTH, u32(number) / JOINS_WIDTH), 0);
}

// The instance's data comes through here. Software drivers read its buffer one pixel at a time.
struct Corner {
    @builtin(position) position: vec4f,
    // The rows of the two transforms.
    @location(0) @interpolate(flat) local_x: vec4f,
    @location(1) @interpolate(flat) local_y: vec4f,
    @location(2) @interpolate(flat) local_z: vec4f,
    @location(3) @interpolate(flat) world_x: vec4f,
    @location(4) @interpolate(flat) world_y: vec4f,
    @location(5) @interpolate(flat) world_z: vec4f,
    @location(6) @interpolate(flat) flags: u32,
    @location(7) @interpolate(flat) instance: u32,
    @location(8) @interpolate(flat) fading: i32,
}

@vertex
fn vertex(@builtin(instance_index) instance: u32, @location(0) position: vec3f) -> Corner {
    let world_from_local = mesh_functions::get_world_from_local(instance);
    var clip = view_transformations::position_world_to_clip((world_from_local * vec4f(position, 1.0)).xyz);
#ifdef CASTS_FROM_BEHIND
    clip.z = min(clip.z, 1.0);
#endif
    let local = transpose(mesh_functions::get_local_from_world(instance));
    let world = transpose(world_from_local);
    var fading = 0;
#ifdef VISIBILITY_RANGE_DITHER
    fading = mesh_functions::get_visibility_range_dither_level(instance, world_from_local[3]);
#endif
    let flags = mesh_bindings::mesh[instance].flags;
    return Corner(clip, local[0], local[1], local[2], world[0], world[1], world[2], flags, instance, fading);
}

fn of_rows(x: vec4f, y: vec4f, z: vec4f) -> mat4x4f {
    return transpose(mat4x4f(x, y, z, vec4f(0.0, 0.0, 0.0, 1.0)));
}

fn normal_in_world(normal: vec3f, in: Corner) -> vec3f {
    return normalize(normal.x * in.local_x.xyz + normal.y * in.local_y.xyz + normal.z * in.local_z.xyz);
}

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
    let place = (pixel - view.main_pass_viewport.xy) / view.main_pass_viewport.zw;
    let near = view_transformations::position_ndc_to_view(vec3f(view_transformations::uv_to_ndc(place), 1.0));
    let way = select(normalize(near), vec3f(0.0, 0.0, -1.0), is_orthographic());
    return Ray((local_from_view * vec4f(near, 1.0)).xyz, normalize((local_from_view * vec4f(way, 0.0)).xyz));
}

@fragment
fn fragment(in: Corner) -> Fragment {
#ifdef VISIBILITY_RANGE_DITHER
    pbr_functions::visibility_range_dither(in.position, in.fading);
#endif
    field = stored_field;
    let local_from_view = of_rows(in.local_x, in.local_y, in.local_z) * view.world_from_view;
    let ray = ray_through(in.position.xy, local_from_view);
#ifdef CASTS_FROM_BEHIND
    let span = span_of(ray.origin, ray.direction, -FAR);
#else
    let span = span_of(ray.origin, ray.direction, 0.0);
#endif
    if field.is_hidden > 0.5 || !(span.enter < span.leave) {
        discard;
    }

    let start = ray.origin + span.enter * ray.direction;
    let beside = ray_through(in.position.xy + vec2f(0.0, 1.0), local_from_view);
    let footprint = vec2f(distance(start, beside.origin + span.enter * beside.direction), distance(ray.direction, beside.direction));
#ifdef PREPASS_PIPELINE
#ifndef VIEW_PROJECTION_NONSTANDARD
    // Only lights tell a prepass their projection. A shadow map's texels are not the picture's
    // pixels, and the surface must not shade itself.
    field.detail = 0.0;
#endif
#endif
    let hit = march(start, ray.direction, span.leave - span.enter, footprint);
    if !hit.is_found && loops_still_run(hit.outside.x) {
        discard;
    }

    let world_from_local = of_rows(in.world_x, in.world_y, in.world_z);
    let position = world_from_local * vec4f(hit.inside, 1.0);
    var out: Fragment;
#ifdef PREPASS_PIPELINE
    // A hair farther than the main pass will be, or rounding would punch holes in it.
    let farther = world_from_local * vec4f(hit.inside + hit.shortest_step * ray.direction, 1.0);
    out.depth = saturate(view_transformations::position_world_to_ndc(farther.xyz).z) * 0.999999;
#ifdef NORMAL_PREPASS
    let normal = spot_of(hit, span.cap, ray.direction, false).normal;
    out.normal = vec4f(0.5 + 0.5 * normal_in_world(normal, in), 1.0);
#endif
#ifdef MOTION_VECTOR_PREPASS
    let was = mesh_functions::get_previous_world_from_local(in.instance) * vec4f(hit.inside, 1.0);
    let now = view.unjittered_clip_from_world * position;
    let before = prepass_bindings::previous_view_uniforms.clip_from_world * was;
    out.motion = (now.xy / now.w - before.xy / before.w) * vec2f(0.5, -0.5);
#endif
#else
    out.depth = saturate(view_transformations::position_world_to_ndc(position.xyz).z);
    let spot = spot_of(hit, span.cap, ray.direction, surface.coloring == ORBIT_TRAP);
    var pbr = pbr_types::pbr_input_new();
    pbr.material.flags |= pbr_types::STANDARD_MATERIAL_FLAGS_FOG_ENABLED_BIT;
    pbr.flags = select(0u, in.flags, RECEIVES_SHADOWS);
    pbr.frag_coord = vec4f(in.position.xy, out.depth, 1.0);
    pbr.world_position = position;
    pbr.world_normal = normal_in_world(spot.normal, in);
    pbr.is_orthographic = is_orthographic();
    pbr.V = pbr_functions::calculate_view(position, pbr.is_orthographic);
    if field.occlusion > 0.0 {
        // The probes start in the plain solid, since displacement moves a neighbourhood nearly as one.
        let seen = (footprint.x + footprint.y * distance(start, hit.outside)) * view.main_pass_viewport.w;
        pbr.specular_occlusion = openness_at(hit.outside_source, spot.normal, hit.detail, seen);
    }
    pbr.diffuse_occlusion = vec3f(pbr.specular_occlusion);
    let look = look_of(spot);
    out.color = lit(pbr, look, normal_in_world(look.normal, in));
    if !loops_still_run(out.color.x) {
        out.color = vec4f(vec3f(UNFINISHED), 1.0);
    }
#endif
    return out;
}
