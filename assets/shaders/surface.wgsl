// What a user's `customize` function takes and gives. The functions are recorded in `src/wgsl/surface.rs`.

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
