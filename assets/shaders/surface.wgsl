// The look of a surface. `SurfaceData`, `perlin` and `look_with_noise` are generated before this.

// A point of the surface, in the slice's space.
struct Spot {
    position: vec3f,
    normal: vec3f,
    trap: f32,
}

// Colours are linear light.
struct Look {
    color: vec3f,
    emission: vec3f,
    normal: vec3f,
    roughness: f32,
    metallic: f32,
}

// The sum of the octaves, then that of their gradients, as `Packed::noise` has them.
fn noise_at(position: vec3f, octaves: f32, sharpening: f32) -> vec4f {
    let frequency = vec3f(surface.frequency_x, surface.frequency_y, surface.frequency_z);
    let falloff = surface.persistence * vec4f(1.0, vec3f(sharpening));
    var point = position * frequency;
    var weights = vec4f(surface.first_amplitude);
    var sum = vec4f(0.0);
    for (var octave = 0.0; octave < octaves; octave += 1.0) {
        sum += weights * perlin(point);
        weights *= falloff;
        point = point * surface.lacunarity + 17.371;
    }
    return sum * vec4f(1.0, frequency / max(frequency.x, max(frequency.y, frequency.z)));
}

fn look_of(spot: Spot) -> Look {
    let noise = noise_at(spot.position, surface.look_octaves, surface.lacunarity);
    let parts = look_with_noise(spot, noise.x, noise.yzw);
    let color = vec3f(parts[0], parts[1], parts[2]);
    let normal = vec3f(parts[4], parts[5], parts[6]);
    return customize(spot, Look(color, color * surface.emission, normal, parts[3], surface.metallic));
}
