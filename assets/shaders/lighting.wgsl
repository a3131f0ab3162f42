// Bevy's lighting of a `Look`, for both materials. Their entry files have the imports.

#ifndef PREPASS_PIPELINE
@group(#{MATERIAL_BIND_GROUP}) @binding(101) var mirror_texture: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(102) var mirror_sampler: sampler;

fn lit(geometry: pbr_types::PbrInput, look: Look, normal: vec3f) -> vec4f {
    var pbr = geometry;
    pbr.N = normal;
    pbr.material.base_color = vec4f(look.color, 1.0);
    pbr.material.perceptual_roughness = look.roughness;
    pbr.material.metallic = look.metallic;
    pbr.material.emissive = vec4f(0.0);
#ifdef SCREEN_SPACE_AMBIENT_OCCLUSION
    let on_screen = textureLoad(screen_space_ambient_occlusion_texture, vec2i(pbr.frag_coord.xy), 0).r;
    pbr.diffuse_occlusion = min(pbr.diffuse_occlusion, ssao_multibounce(on_screen, look.color));
    pbr.specular_occlusion = min(pbr.specular_occlusion, on_screen);
#endif
    clustered::apply_decals(&pbr);
    // A hair short, since Bevy's lighting gives NaN where rounding puts N · V above 1.
    pbr.N *= 0.99999;
    var light = pbr_functions::apply_pbr_lighting(pbr).rgb;
    if surface.mirror > 0.0 {
        let way = reflect(-pbr.V, pbr.N);
        let place = vec2f(0.5 + atan2(way.x, way.z) / 6.2831853, acos(clamp(way.y, -1.0, 1.0)) / 3.1415927);
        light = mix(light, look.color * textureSampleLevel(mirror_texture, mirror_sampler, place, 0.0).rgb, surface.mirror);
    }
    return pbr_functions::main_pass_post_lighting_processing(pbr, vec4f(light + look.emission, 1.0));
}
#endif
