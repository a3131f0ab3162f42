// A surface on a mesh: the fragment stage of an extended `StandardMaterial`.

#import bevy_pbr::{decal::clustered, forward_io::VertexOutput, mesh_functions, pbr_fragment, pbr_functions, pbr_types}
#ifdef SCREEN_SPACE_AMBIENT_OCCLUSION
#import bevy_pbr::{mesh_view_bindings::screen_space_ambient_occlusion_texture, ssao_utils::ssao_multibounce}
#endif

@group(#{MATERIAL_BIND_GROUP}) @binding(100) var<uniform> surface: SurfaceData;

@fragment
fn fragment(in: VertexOutput) -> @location(0) vec4f {
#ifdef VISIBILITY_RANGE_DITHER
    pbr_functions::visibility_range_dither(in.position, in.visibility_range_dither);
#endif
    let position = mesh_functions::get_local_from_world(in.instance_index) * in.world_position;
    let normal = vec4f(in.world_normal, 0.0) * mesh_functions::get_world_from_local(in.instance_index);
    var spot = Spot(position.xyz, normalize(normal.xyz), 0.0);
#ifdef VERTEX_UVS_A
    spot.trap = in.uv.x;
#endif
#ifdef VERTEX_UVS_B
    // A chunk's origin.
    spot.position += vec3f(in.uv.y, in.uv_b);
#endif
    let look = look_of(spot);
    let bumped = mesh_functions::mesh_normal_local_to_world(look.normal, in.instance_index);
    return lit(pbr_fragment::pbr_input_from_standard_material(in, true), look, bumped);
}
